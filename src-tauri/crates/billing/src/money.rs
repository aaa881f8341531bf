//! Money is a whole number of minor units. Every supported currency has two decimals.

use std::fmt;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Message, message, words};

/// Keeps totals over millions of charges exact in the window's 53-bit numbers.
const MAX_AMOUNT_MINOR: i64 = 999_999_999;

words! {
    pub enum Currency { Pln = "PLN", Gel = "GEL", Usd = "USD", Eur = "EUR", Gbp = "GBP" }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Money {
    pub minor: i64,
    pub currency: Currency,
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", decimal_amount(self.minor), self.currency)
    }
}

/// Writes 820 as `8.20`.
pub fn decimal_amount(minor: i64) -> String {
    let sign = if minor < 0 { "-" } else { "" };
    format!("{sign}{}.{:02}", minor.unsigned_abs() / 100, minor.unsigned_abs() % 100)
}

/// Reads `8.2` or `8.20` as 820. Zero is allowed; a sign or a third decimal is not.
pub fn parse_decimal(text: &str) -> Result<i64, Message> {
    let text = text.trim();
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if whole.strip_prefix('-').is_some_and(digits) {
        return Err(not_positive());
    }
    if !digits(whole) || !digits(fraction) {
        return Err(message!("“{value}” is not an amount. Write it like 49.00.", value = text));
    }
    if fraction.len() > 2 {
        return Err(message!("“{value}” has more than two decimals.", value = text));
    }
    let minor = format!("{whole}{fraction:0<2}").parse().ok();
    minor.filter(|minor| *minor <= MAX_AMOUNT_MINOR).ok_or_else(|| {
        message!("The amount must be at most {max}.", max = decimal_amount(MAX_AMOUNT_MINOR))
    })
}

/// Reads an amount to charge, which must be above zero.
pub fn parse_amount(text: &str) -> Result<i64, Message> {
    match parse_decimal(text)? {
        0 => Err(not_positive()),
        minor => Ok(minor),
    }
}

fn not_positive() -> Message {
    message!("The amount must be above zero.")
}
