//! The money taken and given back, and amounts on the wire.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::{Provider, Time};

/// Keeps every amount exact as a JSON number.
const MAX_WHOLE_DIGITS: usize = 9;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Taken {
    pub provider: Provider,
    /// Tpay's `hiddenDescription` or TBC's `merchantPaymentId`.
    pub reference: String,
    pub instrument: String,
    pub amount_minor: i64,
    pub currency: String,
    pub at: Time,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GivenBack {
    pub provider: Provider,
    /// The reference of the payment, as in [`Taken`].
    pub reference: String,
    pub amount_minor: i64,
    pub currency: String,
    pub at: Time,
}

#[derive(Serialize)]
pub struct Total<'a> {
    provider: Provider,
    currency: &'a str,
    count: u64,
    amount_minor: i64,
}

pub fn totals(ledger: &[Taken]) -> Vec<Total<'_>> {
    let mut totals = BTreeMap::new();
    for taken in ledger {
        let (provider, currency) = (taken.provider, taken.currency.as_str());
        let empty = Total { provider, currency, count: 0, amount_minor: 0 };
        let total = totals.entry((provider, currency)).or_insert(empty);
        total.count += 1;
        total.amount_minor += taken.amount_minor;
    }
    totals.into_values().collect()
}

/// Reads a JSON number above zero with at most two decimals.
pub fn read_amount(number: &RawValue) -> Option<i64> {
    let (whole, fraction) = number.get().split_once('.').unwrap_or((number.get(), ""));
    let plain = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    if !plain || whole.len() > MAX_WHOLE_DIGITS || fraction.len() > 2 {
        return None;
    }
    format!("{whole}{fraction:0<2}").parse().ok().filter(|minor| *minor > 0)
}

/// Drops trailing zeros, as the providers do: 990 is `9.9` and 500 is `5`.
pub fn write_amount(minor: i64) -> Value {
    if minor % 100 == 0 { json!(minor / 100) } else { json!(minor as f64 / 100.0) }
}
