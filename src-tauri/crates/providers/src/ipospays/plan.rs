//! The terms of a subscription as iPOSpays takes them, and its limits.

use chrono::NaiveDate;
use duebook_billing::{Cadence, Ending, InstrumentKind, Message, Unit, message, words};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::Secret;

pub const MAX_AMOUNT_MINOR: i64 = 999_999;
pub const MAX_COUNT: u32 = 100;
const MAX_REFERENCE_CHARS: usize = 12;
const MAX_ID_CHARS: usize = 64;

words! {
    pub enum IposFrequency {
        Weekly = "WEEKLY",
        /// Every two weeks.
        BiWeekly = "BI_WEEKLY",
        Monthly = "MONTHLY",
        /// Twice a month.
        BiMonthly = "BI_MONTHLY",
        Quarterly = "QUARTERLY",
        /// Twice a year.
        BiAnnually = "BI_ANNUALLY",
        Annually = "ANNUALLY",
        Custom = "CUSTOM",
    }
}

words! {
    /// In the order of the week. There is no Sunday.
    pub enum IposDay {
        Monday = "MONDAY",
        Tuesday = "TUESDAY",
        Wednesday = "WEDNESDAY",
        Thursday = "THURSDAY",
        Friday = "FRIDAY",
        Saturday = "SATURDAY",
    }
}

words! {
    pub enum IposEnd { Never = "NEVER", Count = "COUNT", Date = "DATE" }
}

words! {
    /// How an ACH debit was authorised, in the order in which iPOSpays picks one by itself.
    pub enum SecCode { Ppd = "PPD", Web = "WEB", Ccd = "CCD", Tel = "TEL" }
}

impl IposFrequency {
    /// `None` for the three frequencies that also need days or an interval.
    pub fn cadence(self) -> Option<Cadence> {
        let (count, unit) = match self {
            Self::Weekly => (1, Unit::Week),
            Self::BiWeekly => (2, Unit::Week),
            Self::Monthly => (1, Unit::Month),
            Self::Quarterly => (3, Unit::Month),
            Self::Annually => (1, Unit::Year),
            Self::BiMonthly | Self::BiAnnually | Self::Custom => return None,
        };
        Some(Cadence::Every { count, unit })
    }

    pub fn of(cadence: Cadence) -> Option<Self> {
        match cadence {
            Cadence::TwiceMonthly { .. } => Some(Self::BiMonthly),
            Cadence::TwiceYearly { .. } => Some(Self::BiAnnually),
            Cadence::Every { unit: Unit::Day, .. } => Some(Self::Custom),
            _ => Self::ALL.iter().copied().find(|it| it.cadence() == Some(cadence)),
        }
    }
}

/// The fields that go with a frequency, under their names on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Rhythm {
    OnWeekday { start_date: NaiveDate, preferred_day: IposDay },
    Custom { start_date: NaiveDate, custom_interval_days: u32 },
    From { start_date: NaiveDate },
    TwoDays { day_1: u32, day_2: u32 },
    TwoDates { day_1: NaiveDate, day_2: NaiveDate },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    pub tpn: String,
    pub amount_minor: i64,
    pub frequency: IposFrequency,
    pub rhythm: Rhythm,
    pub ending: Ending,
    pub sec_code: Option<SecCode>,
    /// Empty for none.
    pub reference_id: String,
}

/// One call both creates and edits.
#[derive(Clone, Copy, Debug)]
pub enum Subject<'a> {
    NewFor { customer_id: &'a str },
    Existing { subscription_id: &'a str },
}

impl Plan {
    pub(super) fn body(&self, subject: Subject, kind: InstrumentKind, token: &Secret) -> Value {
        let mut body = json!(self.rhythm);
        match subject {
            Subject::NewFor { customer_id } => body["customer_id"] = json!(customer_id),
            Subject::Existing { subscription_id: id } => body["subscription_id"] = json!(id),
        }
        body["amount"] = json!(self.amount_minor);
        body["currency"] = json!("USD");
        body["tpn"] = json!(self.tpn);
        body["recurring_frequency"] = json!(self.frequency);
        let method = if kind == InstrumentKind::AchToken { "ach_token" } else { "card_token" };
        body[method] = json!(token.expose());
        let (criteria, value) = match self.ending {
            Ending::Never => (IposEnd::Never, None),
            Ending::After { count } => (IposEnd::Count, Some(json!(count))),
            Ending::OnDate { date } => (IposEnd::Date, Some(json!(date))),
        };
        body["end_criteria"] = json!(criteria);
        if let Some(value) = value {
            body["end_value"] = value;
        }
        if let Some(code) = self.sec_code {
            body["sec_code"] = json!(code);
        }
        // An edit sends an empty reference too, which clears it.
        if !self.reference_id.is_empty() || matches!(subject, Subject::Existing { .. }) {
            body["reference_id"] = json!(self.reference_id);
        }
        body
    }
}

pub fn check_reference_id(text: &str) -> Result<&str, Message> {
    let text = text.trim();
    if text.len() > MAX_REFERENCE_CHARS || !text.bytes().all(|it| it.is_ascii_alphanumeric()) {
        return Err(message!("Use at most {max} letters and digits.", max = MAX_REFERENCE_CHARS));
    }
    Ok(text)
}

/// A customer's or a subscription's id. The value is not echoed, since it may be a card's number.
pub fn check_id(text: &str) -> Result<&str, Message> {
    let text = text.trim();
    if text.is_empty() {
        return Err(message!("This is required."));
    }
    let is_card = crate::checks::refuse_card_number(text).is_err();
    if is_card || text.len() > MAX_ID_CHARS || !text.bytes().all(|it| it.is_ascii_graphic()) {
        return Err(message!("This is not an id from the iPOSpays portal."));
    }
    Ok(text)
}
