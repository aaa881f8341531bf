//! What a shop is told. The doc comments on the types are published in the OpenAPI document.

use chrono::SecondsFormat;
use chrono_tz::Tz;
use duebook_billing::{AttemptStatus, Currency, Reason, SubscriptionStatus, Time};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};
use ulid::Ulid;

use super::requests::IntervalType;
use crate::store::attempt_reference;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Recurring {
    pub id: String,
    pub description: String,
    pub hidden_description: Option<String>,
    pub status: RecurringStatus,
    pub payer: Payer,
    pub schedule: Schedule,
    pub payment_instrument: Instrument,
    /// Null for a subscription that was entered or imported in Duebook.
    pub callback_url: Option<String>,
    /// Only if the last attempt failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(schema_with = "reason")]
    pub reason: Option<Reason>,
}

/// One that is paused or awaits its payer in Duebook is `active`, with no `nextChargeDate`.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum RecurringStatus {
    Active,
    Finished,
    Failed,
    Canceled,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Payer {
    pub email: String,
    pub name: String,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Schedule {
    #[schemars(with = "f64")]
    pub amount: Box<RawValue>,
    #[schemars(with = "String", extend("enum" = Currency::ALL))]
    pub currency: Currency,
    /// Null, like `intervalType`, for two dates a month or a year.
    pub interval: Option<u32>,
    pub interval_type: Option<IntervalType>,
    pub charge_count: Option<u32>,
    #[schemars(extend("format" = "date-time"))]
    pub next_charge_date: Option<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Instrument {
    /// Null while the subscription awaits its payer.
    #[schemars(extend("enum" = ["card_token", "blik_payid", null]))]
    pub payment_type: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct RecurringPage {
    /// Oldest first.
    pub items: Vec<Recurring>,
    pub page: u32,
    pub limit: u32,
    /// How many match, on all pages.
    pub total: i64,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Transactions {
    /// One for each attempt, by iteration and then by attempt.
    pub items: Vec<Transaction>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Transaction {
    /// Duebook's own, and not known to the provider.
    pub transaction_id: String,
    #[schemars(extend("format" = "date-time"))]
    pub created_at: String,
    pub status: PaymentStatus,
    pub iteration_count: u32,
    pub iteration_attempt_count: u32,
    #[schemars(schema_with = "reason")]
    pub reason: Option<Reason>,
}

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

fn reason(_: &mut SchemaGenerator) -> Schema {
    let choices: Vec<_> = Reason::ALL.iter().map(Some).chain([None]).collect();
    json_schema!({ "type": ["string", "null"], "enum": choices })
}

impl From<SubscriptionStatus> for RecurringStatus {
    fn from(status: SubscriptionStatus) -> Self {
        match status {
            SubscriptionStatus::Draft
            | SubscriptionStatus::AwaitingPayer
            | SubscriptionStatus::Active
            | SubscriptionStatus::Paused => Self::Active,
            SubscriptionStatus::Finished => Self::Finished,
            SubscriptionStatus::Failed => Self::Failed,
            SubscriptionStatus::Canceled => Self::Canceled,
        }
    }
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
