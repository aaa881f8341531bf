//! Reading requests strictly. Every broken rule is reported at its field, in one 412.

use std::ops::RangeInclusive;

use chrono::{Datelike, NaiveDate, Weekday};
use serde_json::{Map, Value, json};

use super::customers::{self, Method, SEC_CODES};
use super::subscriptions::{Dates, End, Terms};
use super::{error, reply};
use crate::call::{BadBody, Call};
use crate::reply::Reply;

const UNKNOWN_TPN: &str = "999999999999";
const WEEKDAYS: [&str; 6] = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY"];

pub struct Fields {
    /// Each is taken out as it is read, so those left over are not allowed.
    left: Map<String, Value>,
    errors: Vec<Value>,
}

impl Fields {
    pub fn of(call: &Call) -> Result<Self, Reply> {
        let left = call.json().map_err(|bad| match bad {
            BadBody::ContentType => error(400, "The content type must be application/json"),
            BadBody::Shape(text) => error(400, &text),
        })?;
        Ok(Self { left, errors: Vec::new() })
    }

    pub fn has(&self, name: &str) -> bool {
        self.left.contains_key(name)
    }

    pub fn skip(&mut self, name: &str) {
        self.left.remove(name);
    }

    fn refuse(&mut self, name: &str, rule: &str) {
        self.errors.push(json!({ "field": name, "messages": [format!("{name} {rule}")] }));
    }

    fn take<T>(&mut self, name: &str, rule: &str, read: impl Fn(&Value) -> Option<T>) -> Option<T> {
        let value = self.left.remove(name);
        let read = value.as_ref().and_then(read);
        if read.is_none() {
            self.refuse(name, if value.is_some() { rule } else { "is required" });
        }
        read
    }

    fn text(&mut self, name: &str, rule: &str, fits: impl Fn(&str) -> bool) -> Option<String> {
        self.take(name, rule, |value| value.as_str().filter(|it| fits(it)).map(str::to_owned))
    }

    pub fn id(&mut self, name: &str) -> Option<String> {
        self.text(name, "must be a non-empty string", |it| !it.is_empty())
    }

    pub fn word(&mut self, name: &str, words: &[&str]) -> Option<String> {
        self.text(name, &format!("must be one of {}", words.join(", ")), |it| words.contains(&it))
    }

    fn number(&mut self, name: &str, range: RangeInclusive<u32>) -> Option<u32> {
        let rule = format!("must be a whole number from {} to {}", range.start(), range.end());
        self.take(name, &rule, |it| it.as_u64()?.try_into().ok().filter(|it| range.contains(it)))
    }

    fn date(&mut self, name: &str, after: Option<NaiveDate>) -> Option<NaiveDate> {
        let bound = after.map(|day| format!(" after {day}")).unwrap_or_default();
        self.take(name, &format!("must be a date (YYYY-MM-DD){bound}"), |value| {
            let text = value.as_str()?;
            let date: NaiveDate = text.parse().ok()?;
            (text.len() == 10 && Some(date) > after).then_some(date)
        })
    }

    /// `value` is `None` only if a field was refused.
    pub fn finish<T>(mut self, value: Option<T>) -> Result<T, Reply> {
        if value.is_some() {
            for name in std::mem::take(&mut self.left).keys() {
                self.refuse(name, "is not allowed");
            }
        }
        let refusal = || reply(412, "Validation failed", json!({ "errors": self.errors }));
        value.filter(|_| self.errors.is_empty()).ok_or_else(refusal)
    }

    pub fn terms(&mut self, customer: &str, today: NaiveDate) -> Option<Terms> {
        let amount = self.number("amount", 1..=999_999);
        let currency = self.word("currency", &["USD"]);
        let tpn = self.text("tpn", "is not a terminal of this merchant", |it| {
            it.len() == 12 && it.bytes().all(|byte| byte.is_ascii_digit()) && it != UNKNOWN_TPN
        });
        let frequency = self.id("recurring_frequency");
        let dates = frequency.as_deref().and_then(|it| self.dates(it, today));
        let end = self.end(today);
        let method = self.method(customer);
        let reference_id = match self.has("reference_id") {
            true => self.text("reference_id", "must be at most 12 letters and digits", |it| {
                it.len() <= 12 && it.bytes().all(|byte| byte.is_ascii_alphanumeric())
            }),
            false => Some(String::new()),
        };
        currency?;
        Some(Terms {
            amount_minor: amount?.into(),
            tpn: tpn?,
            frequency: frequency?,
            dates: dates?,
            end: end?,
            token: method?.token(customer),
            reference_id: reference_id?,
        })
    }

    fn dates(&mut self, frequency: &str, today: NaiveDate) -> Option<Dates> {
        let mut start = || self.date("start_date", Some(today));
        Some(match frequency {
            "WEEKLY" | "BI_WEEKLY" => {
                let (start, day) = (start(), self.word("preferred_day", &WEEKDAYS));
                let day: Weekday = day?.parse().ok()?;
                let first = start?.iter_days().find(|it| it.weekday() == day)?;
                Dates::Days { first, apart: if frequency == "WEEKLY" { 7 } else { 14 } }
            }
            "MONTHLY" => Dates::Months { first: start()?, apart: 1 },
            "QUARTERLY" => Dates::Months { first: start()?, apart: 3 },
            "ANNUALLY" => Dates::Months { first: start()?, apart: 12 },
            "CUSTOM" => {
                let (first, apart) = (start(), self.number("custom_interval_days", 1..=999));
                Dates::Days { first: first?, apart: apart? }
            }
            "BI_MONTHLY" => {
                let [one, other] = ["day_1", "day_2"].map(|name| self.number(name, 1..=31));
                Dates::OfMonth([one?, other?])
            }
            "BI_ANNUALLY" => {
                let [one, other] = ["day_1", "day_2"].map(|name| self.date(name, None));
                Dates::OfYear([one?, other?])
            }
            _ => {
                self.refuse("recurring_frequency", "is not a known frequency");
                return None;
            }
        })
    }

    fn end(&mut self, today: NaiveDate) -> Option<End> {
        match self.word("end_criteria", &["NEVER", "COUNT", "DATE"])?.as_str() {
            "COUNT" => self.number("end_value", 1..=100).map(End::Count),
            "DATE" => self.date("end_value", Some(today)).map(End::Date),
            _ => Some(End::Never),
        }
    }

    fn method(&mut self, customer: &str) -> Option<&'static Method> {
        let is_ach = self.has("ach_token");
        let name = if is_ach { "ach_token" } else { "card_token" };
        let method = self.take(name, "is not one of this customer's", |value| {
            customers::find(customer, value.as_str()?).filter(|it| it.brand.is_none() == is_ach)
        })?;
        if is_ach && self.has("sec_code") {
            let enabled = SEC_CODES.into_iter().filter(|code| method.sec_codes.contains(code));
            self.word("sec_code", &enabled.collect::<Vec<_>>())?;
        }
        Some(method)
    }
}
