//! Exact amounts, and fields that are read whichever way a provider writes them.

use duebook_billing::{decimal_amount, parse_decimal};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};
use serde_json::value::RawValue;

use crate::checks::cut;

const MAX_CODE_BYTES: usize = 64;

/// Minor units, written as a JSON number with two decimals.
pub struct Amount(pub i64);

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let number = RawValue::from_string(decimal_amount(self.0)).map_err(ser::Error::custom)?;
        number.serialize(serializer)
    }
}

/// A string, or a number as it was written. Anything else, and an empty string, is absent.
#[derive(Default)]
pub struct Text(Option<String>);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = <&RawValue>::deserialize(deserializer)?.get();
        let is_number = raw.starts_with(|first: char| first == '-' || first.is_ascii_digit());
        let text = if is_number { Some(raw.to_owned()) } else { serde_json::from_str(raw).ok() };
        Ok(Self(text.filter(|text| !text.is_empty())))
    }
}

impl Text {
    pub fn get(&self) -> Option<&str> {
        self.0.as_deref()
    }

    pub fn owned(&self) -> Option<String> {
        self.0.clone()
    }

    /// A status or error code, short and printable enough to store and show.
    pub fn code(&self) -> Option<String> {
        Some(cut(self.get()?.trim(), MAX_CODE_BYTES).replace(char::is_control, " "))
    }

    /// Compares without regard to case.
    pub fn is(&self, word: &str) -> bool {
        self.get().is_some_and(|text| text.eq_ignore_ascii_case(word))
    }

    pub fn number(&self) -> Option<u64> {
        self.get()?.trim().parse().ok()
    }

    /// An amount in minor units. A fraction of one is absent rather than rounded.
    pub fn minor(&self) -> Option<i64> {
        let text = self.get()?.trim();
        let short = match text.contains('.') {
            true => text.trim_end_matches('0').trim_end_matches('.'),
            false => text,
        };
        parse_decimal(short).ok()
    }
}

/// An array, or one item without the brackets. Items of another shape are left out.
pub struct Many<T>(pub Vec<T>);

impl<T> Default for Many<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Many<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = <&RawValue>::deserialize(deserializer)?;
        let items: Vec<&RawValue> = serde_json::from_str(raw.get()).unwrap_or_else(|_| vec![raw]);
        Ok(Self(items.iter().filter_map(|item| serde_json::from_str(item.get()).ok()).collect()))
    }
}

/// For a nested object that may come as `null` or in another shape.
pub fn or_default<'de, D, T>(deserializer: D) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: DeserializeOwned + Default,
{
    Ok(serde_json::from_str(<&RawValue>::deserialize(deserializer)?.get()).unwrap_or_default())
}
