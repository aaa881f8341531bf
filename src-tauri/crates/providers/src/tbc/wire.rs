//! TBC's requests and replies.

use serde::{Deserialize, Serialize};

use crate::json::{Amount, Text, or_default};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Execute<'a> {
    pub rec_id: &'a str,
    pub money: Money,
    pub initiator: &'static str,
    pub merchant_payment_id: &'a str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub pre_auth: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extra: Option<&'a str>,
    pub extra2: &'a str,
}

#[derive(Serialize)]
pub struct Money {
    pub amount: Amount,
    pub currency: &'static str,
}

/// The reply to execute and to details.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Details {
    pub pay_id: Text,
    pub status: Text,
    pub amount: Text,
    pub confirmed_amount: Text,
    pub returned_amount: Text,
    #[serde(deserialize_with = "or_default")]
    pub pre_auth: serde_json::Value,
    pub result_code: Text,
    pub extra2: Text,
    #[serde(deserialize_with = "or_default")]
    pub recurring_card: Card,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Card {
    pub rec_id: Text,
    pub card_mask: Text,
    /// The bank's own table misspells it.
    #[serde(alias = "expirtyDate")]
    pub expiry_date: Text,
}

/// The reply to completion, cancel and delete.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Envelope {
    pub http_status_code: Text,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Problem {
    pub title: Text,
    pub detail: Text,
    pub result_code: Text,
    pub pay_id: Text,
}
