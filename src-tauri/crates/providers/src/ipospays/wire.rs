//! iPOSpays' replies.

use serde::Deserialize;

use crate::json::{Many, Text, or_default};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Grant {
    pub token: Text,
    pub error_code: Text,
    pub error_message: Text,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Envelope {
    pub status_code: Text,
    pub message: Text,
    pub errors: Many<Violation>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Violation {
    pub field: Text,
    pub messages: Many<Text>,
    pub message: Text,
}

#[derive(Deserialize)]
pub struct Tokens {
    pub tokens: Many<Token>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Token {
    pub token: Text,
    pub r#type: Text,
    pub last4: Text,
    pub brand: Text,
    pub sec_code: Text,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Data {
    #[serde(deserialize_with = "or_default")]
    pub data: Record,
    /// The reply to a set-up is undocumented, so its id is looked for here too.
    pub subscription_id: Text,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Record {
    pub subscription_id: Text,
    pub tpn: Text,
    pub status: Text,
    pub amount: Text,
    pub currency: Text,
    pub recurring_frequency: Text,
    pub next_payment_date: Text,
    pub end_criteria: Text,
    pub end_value: Text,
    pub reference_id: Text,
    /// Not [`Many`], which would leave out a payment that it cannot read.
    pub transactions: Option<Vec<Transaction>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Transaction {
    pub transaction_id: Text,
    pub amount: Text,
    pub payment_date: Text,
    pub status: Text,
}
