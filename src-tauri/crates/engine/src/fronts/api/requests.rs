//! What a shop sends. The doc comments here are published in the OpenAPI document.

use duebook_billing::{Message, message};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::base::error::Checks;
use crate::base::text;
use crate::subscriptions::{InstrumentInput, ScheduleInput, SubscriptionInput};

pub(super) const ULID_PATTERN: &str = "^[0-7][0-9A-HJKMNP-TV-Za-hjkmnp-tv-z]{25}$";

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct NewRecurring {
    /// A ULID of your own making. It becomes the subscription's id and reference, in upper case.
    #[schemars(extend("pattern" = ULID_PATTERN, "examples" = ["01JQ8Z5N3V7C2K9M4T6W1XHB0D"]))]
    pub id: String,
    /// Shown to the payer.
    #[schemars(length(min = 1, max = 128), extend("examples" = ["Club fee"]))]
    pub description: String,
    /// Returned in replies and notifications, and never sent to the provider.
    #[schemars(length(max = 255))]
    pub hidden_description: Option<String>,
    pub payer: NewPayer,
    pub schedule: NewSchedule,
    pub payment_instrument: NewInstrument,
    /// Where each attempt's result is posted.
    #[schemars(url, length(max = 255), extend("examples" = ["https://shop.example/duebook"]))]
    pub callback_url: String,
}

/// Only the name and e-mail address are kept. The rest counts when a request is repeated.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct NewPayer {
    #[schemars(email, length(max = 254), extend("examples" = ["payer@example.com"]))]
    email: String,
    #[schemars(length(min = 1, max = 255), extend("examples" = ["Made-up Payer"]))]
    name: String,
    phone: Option<String>,
    address: Option<String>,
    code: Option<String>,
    city: Option<String>,
    country: Option<String>,
    tax_id: Option<String>,
}

/// An unknown field is refused, since a misspelt one would change what is charged.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct NewSchedule {
    /// A number or text, with at most two decimals and no exponent. It is never read as a float.
    #[schemars(with = "f64", range(min = 0.01, max = 9_999_999.99))]
    #[schemars(extend("type" = ["number", "string"], "examples" = [25.5]))]
    amount: Box<RawValue>,
    /// PLN on a Tpay account. GEL, USD or EUR on a TBC account.
    #[schemars(extend("enum" = ["PLN", "GEL", "USD", "EUR"]))]
    currency: String,
    /// A charge dated before today is held for a person to approve or skip.
    #[schemars(extend("format" = "date-time", "examples" = ["2027-01-15T09:00:00+01:00"]))]
    pub first_charge_date: String,
    #[schemars(range(min = 1, max = 999))]
    interval: u32,
    interval_type: IntervalType,
    /// Null or absent for no end.
    #[schemars(range(min = 1, max = 9999))]
    charge_count: Option<u32>,
    /// Only the day of the month in `firstChargeDate`, which the later dates keep anyway.
    #[schemars(range(min = 1, max = 31))]
    anchor_day: Option<u32>,
    /// The delay before each retry. Absent for 14 retries a day apart, and empty for none.
    #[schemars(length(max = 30))]
    retry_intervals: Option<Vec<RetryInterval>>,
}

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum IntervalType {
    Days,
    Months,
}

/// At most 366 days, or 12 months.
#[derive(Deserialize, JsonSchema)]
struct RetryInterval {
    #[schemars(range(min = 1, max = 527_040))]
    value: u32,
    unit: RetryUnit,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum RetryUnit {
    Minutes,
    Hours,
    Days,
    Months,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Replacement {
    pub payment_instrument: NewInstrument,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct NewInstrument {
    /// A TBC saved card's `recId` is a `card_token`.
    #[schemars(extend("enum" = ["card_token", "blik_payid"]))]
    payment_type: String,
    /// The card token or BLIK alias.
    #[schemars(length(min = 1, max = 255), extend("examples" = ["made-up-token"]))]
    value: String,
    blik: Option<Blik>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Blik {
    /// M if absent.
    #[schemars(extend("enum" = ["A", "M", "O", null]))]
    model: Option<String>,
    /// For models A and O. It is kept with the alias, for every subscription that uses it.
    no_delay: Option<bool>,
}

impl NewRecurring {
    /// As if typed into the window, so that both are held to the same rules.
    pub fn input(&self, checks: &mut Checks) -> SubscriptionInput {
        let schedule = &self.schedule;
        checks.at("schedule.anchorDay", schedule.check_anchor_day());
        let unit = match schedule.interval_type {
            IntervalType::Days => "days",
            IntervalType::Months => "months",
        };
        SubscriptionInput {
            reference: self.id.to_ascii_uppercase(),
            name: self.payer.name.clone(),
            email: self.payer.email.clone(),
            description: self.description.clone(),
            amount: schedule.amount_text(),
            currency: schedule.currency.clone(),
            schedule: ScheduleInput {
                every: format!("{} {unit}", schedule.interval),
                first_charge: schedule.first_charge_date.clone(),
                count: schedule.charge_count.map(|count| count.to_string()).unwrap_or_default(),
                ..ScheduleInput::default()
            },
            instrument: self.payment_instrument.input(checks),
            retry_intervals: schedule.retry_text(),
            ..SubscriptionInput::default()
        }
    }
}

/// Decimal libraries write 12.34 as `12.3400`.
fn without_extra_zeros(mut amount: &str) -> &str {
    while amount.split_once('.').is_some_and(|(_, it)| it.len() > 2 && it.ends_with('0')) {
        amount = &amount[..amount.len() - 1];
    }
    amount
}

impl NewSchedule {
    fn amount_text(&self) -> String {
        let written = self.amount.get();
        let text: Option<String> = serde_json::from_str(written).ok();
        without_extra_zeros(text.as_deref().unwrap_or(written).trim()).to_owned()
    }

    /// Tpay's library has the field and does not say what another day would do.
    fn check_anchor_day(&self) -> Result<(), Message> {
        let first_day = self.first_charge_date.trim().get(8..10).and_then(|day| day.parse().ok());
        if self.anchor_day.is_some() && self.anchor_day != first_day {
            return Err(message!("Give the day of the first charge, or leave this out."));
        }
        Ok(())
    }

    fn retry_text(&self) -> String {
        let delay = |RetryInterval { value, unit }: &RetryInterval| match unit {
            RetryUnit::Minutes => format!("{value} minutes"),
            RetryUnit::Hours => format!("{value} hours"),
            RetryUnit::Days => format!("{value} days"),
            RetryUnit::Months => format!("{value} months"),
        };
        match self.retry_intervals.as_deref() {
            None => String::new(),
            Some([]) => "none".to_owned(),
            Some(intervals) => intervals.iter().map(delay).collect::<Vec<_>>().join("|"),
        }
    }
}

impl NewInstrument {
    pub fn no_delay(&self) -> Option<bool> {
        self.blik.as_ref()?.no_delay
    }

    /// Checks what the window's form would let pass.
    pub fn input(&self, checks: &mut Checks) -> InstrumentInput {
        let model = self.blik.as_ref().and_then(|it| it.model.as_deref()).unwrap_or_default();
        if self.value.trim().is_empty() {
            checks.at("paymentInstrument.value", text::required("", 0));
        }
        let unconfirmed = ["A", "O"].iter().any(|it| it.eq_ignore_ascii_case(model.trim()));
        if self.no_delay() == Some(true) && !unconfirmed {
            let why = message!("Only BLIK models A and O can be charged without delay.");
            checks.at::<()>("paymentInstrument.blik.noDelay", Err(why));
        }
        InstrumentInput {
            instrument_type: self.payment_type.clone(),
            instrument: self.value.clone(),
            blik_model: model.to_owned(),
            ..InstrumentInput::default()
        }
    }
}
