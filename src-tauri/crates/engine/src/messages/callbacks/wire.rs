//! How a shop is told of an attempt, in a callback and in the engine API alike. The doc comments on
//! the types are published in the OpenAPI document.

use chrono::SecondsFormat;
use chrono_tz::Tz;
use duebook_billing::{AttemptStatus, Reason, Time};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;
use sha2::{Digest, Sha256};
use ulid::Ulid;

use crate::store::attempt_reference;

/// An attempt whose result is unknown is `pending`. One that never reached the bank is `canceled`.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PaymentStatus {
    Pending,
    Correct,
    Failed,
    Canceled,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Notification {
    pub recurring_id: String,
    pub transaction_id: String,
    pub hidden_description: Option<String>,
    pub iteration_count: u32,
    pub iteration_attempt_count: u32,
    pub status: PaymentStatus,
    /// The next attempt, as planned when this one ended. Null if there was none.
    #[schemars(extend("format" = "date-time"))]
    pub next_charge_date: Option<String>,
    #[schemars(schema_with = "reason")]
    pub reason: Option<Reason>,
}

pub(crate) fn reason(_: &mut SchemaGenerator) -> Schema {
    let choices: Vec<_> = Reason::ALL.iter().map(Some).chain([None]).collect();
    json_schema!({ "type": ["string", "null"], "enum": choices })
}

impl From<AttemptStatus> for PaymentStatus {
    fn from(status: AttemptStatus) -> Self {
        match status {
            AttemptStatus::Pending | AttemptStatus::Unknown => Self::Pending,
            AttemptStatus::Correct => Self::Correct,
            AttemptStatus::Failed => Self::Failed,
            AttemptStatus::Canceled => Self::Canceled,
        }
    }
}

/// Shops store it, so its recipe must not change. It is the same in any copy of the database.
pub(crate) fn transaction_id(subscription: &str, iteration: u32, attempt: u32) -> String {
    let digest = Sha256::digest(attempt_reference(subscription, iteration, attempt));
    let bits = digest[..10].iter().fold(0, |bits, byte| bits << 8 | u128::from(*byte));
    let made = Ulid::from_string(subscription).map_or(0, |id| id.timestamp_ms());
    Ulid::from_parts(made, bits).to_string()
}

pub(crate) fn with_offset(time: Time, zone: Tz) -> String {
    time.with_timezone(&zone).to_rfc3339_opts(SecondsFormat::Secs, false)
}
