//! The recurring engine's requests and replies, and what it can express.

use std::ops::RangeInclusive;

use chrono::SecondsFormat;
use duebook_billing::{
    BlikModel, Cadence, DelayUnit, Ending, Execution, ExecutionResult, Message, RetryPolicy,
    Snapshot, SubscriptionStatus, Unit, message,
};
use serde::{Deserialize, Serialize};

use super::limits::{MAX_DESCRIPTION_BYTES, MAX_NAME_BYTES};
use super::recurring::{NewRecurring, PayerDetails, Recurring, RecurringInstrument};
use super::time;
use crate::ChargeInstrument;
use crate::checks::cut;
use crate::json::{Amount, Text, or_default};

const MAX_HIDDEN_DESCRIPTION_BYTES: usize = 255;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Create<'a> {
    id: &'a str,
    description: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    hidden_description: &'a str,
    payer: Payer<'a>,
    schedule: Schedule,
    payment_instrument: Instrument<'a>,
    callback_url: &'a str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Payer<'a> {
    email: &'a str,
    name: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    phone: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    address: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    code: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    city: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    country: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    tax_id: &'a str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Schedule {
    amount: Amount,
    currency: &'static str,
    first_charge_date: String,
    interval: u32,
    interval_type: &'static str,
    charge_count: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    retry_intervals: Option<Vec<Interval>>,
}

#[derive(Serialize)]
struct Interval {
    value: u32,
    unit: &'static str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Replace<'a> {
    payment_instrument: Instrument<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Instrument<'a> {
    payment_type: &'static str,
    value: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    blik: Option<Blik>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Blik {
    model: BlikModel,
    #[serde(skip_serializing_if = "Option::is_none")]
    no_delay: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    recommended_auth_level: Option<&'static str>,
}

pub fn create(new: &NewRecurring) -> Result<Create<'_>, Message> {
    let (interval, interval_type) = interval(new.cadence)?;
    let details = &new.payer;
    Ok(Create {
        id: &new.id,
        description: cut(&new.description, MAX_DESCRIPTION_BYTES),
        hidden_description: cut(&new.hidden_description, MAX_HIDDEN_DESCRIPTION_BYTES),
        payer: Payer {
            email: new.payer_email.trim(),
            name: cut(new.payer_name.trim(), MAX_NAME_BYTES),
            phone: details.phone.trim(),
            address: details.address.trim(),
            code: details.postal_code.trim(),
            city: details.city.trim(),
            country: details.country.trim(),
            tax_id: details.tax_id.trim(),
        },
        schedule: Schedule {
            amount: Amount(new.money.minor),
            currency: new.money.currency.as_str(),
            first_charge_date: new.first_charge.to_rfc3339_opts(SecondsFormat::Secs, false),
            interval,
            interval_type,
            charge_count: new.count,
            retry_intervals: retry_intervals(&new.retry_policy)?,
        },
        payment_instrument: instrument(&new.instrument),
        callback_url: &new.callback_url,
    })
}

pub fn replace(new: &RecurringInstrument) -> Replace<'_> {
    Replace { payment_instrument: instrument(new) }
}

fn instrument(it: &RecurringInstrument) -> Instrument<'_> {
    match &it.instrument {
        ChargeInstrument::Card { token } => {
            Instrument { payment_type: "card_token", value: token.expose(), blik: None }
        }
        ChargeInstrument::BlikPayid { alias, model, .. } => {
            // Without both, a model O charge is sent to the payer for approval.
            let unconfirmed = *model == BlikModel::O;
            let blik = Blik {
                model: *model,
                no_delay: (unconfirmed || it.no_delay && *model == BlikModel::A).then_some(true),
                recommended_auth_level: unconfirmed.then_some("NOCONFREQ"),
            };
            Instrument { payment_type: "blik_payid", value: alias.expose(), blik: Some(blik) }
        }
    }
}

fn interval(cadence: Cadence) -> Result<(u32, &'static str), Message> {
    match cadence {
        Cadence::Every { count, unit: Unit::Day } => Ok((count, "days")),
        Cadence::Every { count, unit: Unit::Week } => Ok((count.saturating_mul(7), "days")),
        Cadence::Every { count, unit: Unit::Month } => Ok((count, "months")),
        Cadence::Every { count, unit: Unit::Year } => Ok((count.saturating_mul(12), "months")),
        _ => Err(message!(
            "Tpay's engine repeats only at an interval of days, weeks, months or years. Let Duebook run this schedule."
        )),
    }
}

/// `None` for the default policy, which is Tpay's too.
fn retry_intervals(policy: &RetryPolicy) -> Result<Option<Vec<Interval>>, Message> {
    if policy.delays().is_empty() {
        return Err(message!(
            "Tpay's engine always retries. Give at least one interval, or let Duebook run it."
        ));
    }
    let intervals = policy.delays().iter().map(|delay| match delay.unit {
        DelayUnit::Minute => Interval { value: delay.count, unit: "minutes" },
        // Tpay's own library has no unit for hours.
        DelayUnit::Hour => Interval { value: delay.count.saturating_mul(60), unit: "minutes" },
        DelayUnit::Day => Interval { value: delay.count, unit: "days" },
    });
    Ok((*policy != RetryPolicy::default()).then(|| intervals.collect()))
}

impl NewRecurring {
    pub fn check_cadence(cadence: Cadence) -> Result<(), Message> {
        interval(cadence).map(drop)
    }

    pub fn check_retry_policy(policy: &RetryPolicy) -> Result<(), Message> {
        retry_intervals(policy).map(drop)
    }
}

impl PayerDetails {
    /// Each field that Tpay would refuse, with the reason.
    pub fn check(&self) -> Vec<(&'static str, Message)> {
        let fields: [(&'static str, &str, RangeInclusive<usize>); 6] = [
            ("phone", &self.phone, 3..=255),
            ("address", &self.address, 3..=255),
            ("postal_code", &self.postal_code, 3..=10),
            ("city", &self.city, 3..=64),
            ("country", &self.country, 2..=2),
            ("tax_id", &self.tax_id, 3..=255),
        ];
        let wrong = fields.into_iter().filter(|(_, text, bytes)| {
            let text = text.trim();
            !text.is_empty() && (!bytes.contains(&text.len()) || text.contains(char::is_control))
        });
        let why = |(field, _, bytes): (&'static str, &str, RangeInclusive<usize>)| match field {
            "country" => (field, message!("Give the country as two letters, like PL.")),
            _ => {
                let (min, max) = bytes.into_inner();
                (
                    field,
                    message!(
                        "Tpay takes {min} to {max} characters here, on one line.",
                        min = min,
                        max = max
                    ),
                )
            }
        };
        wrong.map(why).collect()
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Plan {
    id: Text,
    description: Text,
    hidden_description: Text,
    status: Text,
    #[serde(deserialize_with = "or_default")]
    payer: PlanPayer,
    #[serde(deserialize_with = "or_default")]
    schedule: PlanSchedule,
    #[serde(deserialize_with = "or_default")]
    payment_instrument: PlanInstrument,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct PlanPayer {
    email: Text,
    name: Text,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct PlanSchedule {
    amount: Text,
    currency: Text,
    interval: Text,
    interval_type: Text,
    charge_count: Text,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct PlanInstrument {
    payment_type: Text,
}

fn count(text: &Text) -> Option<u32> {
    text.number().and_then(|number| number.try_into().ok()).filter(|number| *number > 0)
}

impl Plan {
    /// `None` if it has no status, or is about another id.
    pub fn read(self, id: &str) -> Option<Recurring> {
        let raw_status =
            self.status.code().filter(|_| self.id.get().is_none() || self.id.is(id))?;
        let status = match raw_status.to_ascii_lowercase().as_str() {
            "active" => Some(SubscriptionStatus::Active),
            "finished" => Some(SubscriptionStatus::Finished),
            "failed" => Some(SubscriptionStatus::Failed),
            "canceled" => Some(SubscriptionStatus::Canceled),
            _ => None,
        };
        let (schedule, text) = (&self.schedule, |it: &Text| it.owned().unwrap_or_default());
        let amount_minor = schedule.amount.minor().filter(|minor| *minor > 0);
        Some(Recurring {
            description: text(&self.description),
            hidden_description: text(&self.hidden_description),
            payer_name: text(&self.payer.name),
            payer_email: text(&self.payer.email),
            currency: text(&schedule.currency).parse().ok(),
            cadence: schedule.cadence(),
            ending: count(&schedule.charge_count)
                .map_or(Ending::Never, |count| Ending::After { count }),
            instrument_kind: text(&self.payment_instrument.payment_type).parse().ok(),
            snapshot: Snapshot { status, raw_status, amount_minor, ..Snapshot::default() },
        })
    }
}

impl PlanSchedule {
    fn cadence(&self) -> Option<Cadence> {
        let text = match (count(&self.interval)?, self.interval_type.get()?) {
            (count, "days") if count % 7 == 0 => format!("{} weeks", count / 7),
            (count, "months") if count % 12 == 0 => format!("{} years", count / 12),
            (count, unit @ ("days" | "months")) => format!("{count} {unit}"),
            _ => return None,
        };
        text.parse().ok()
    }
}

#[derive(Deserialize)]
pub struct Attempts {
    /// Required: a reply without it must not pass for an empty list.
    items: Vec<Item>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Item {
    transaction_id: Text,
    created_at: Text,
    status: Text,
    iteration_count: Text,
    iteration_attempt_count: Text,
    reason: Text,
}

impl Attempts {
    pub fn read(&self) -> Option<Vec<Execution>> {
        self.items.iter().map(Item::read).collect()
    }
}

impl Item {
    fn read(&self) -> Option<Execution> {
        let (status, reason) = (self.status.code()?, self.reason.code());
        let result = match status.to_ascii_lowercase().as_str() {
            "pending" => ExecutionResult::Pending,
            "correct" => ExecutionResult::Paid,
            "failed" => ExecutionResult::Failed(reason.as_ref().and_then(|it| it.parse().ok())),
            "canceled" => ExecutionResult::Canceled,
            _ => ExecutionResult::Unrecognised,
        };
        let failed = matches!(result, ExecutionResult::Failed(_));
        Some(Execution {
            key: self.transaction_id.code()?,
            iteration: count(&self.iteration_count),
            attempt: count(&self.iteration_attempt_count),
            at: time::read(self.created_at.get()?)?,
            amount_minor: None,
            asked_minor: None,
            result,
            raw_status: reason.filter(|_| failed).unwrap_or(status),
        })
    }
}
