//! What a shop is told. The doc comments on the types are published in the OpenAPI document.

use duebook_billing::{Currency, Reason, SubscriptionStatus};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::value::RawValue;

use super::requests::IntervalType;
use crate::messages::callbacks::wire::{PaymentStatus, reason};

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
    /// Only in the reply to a create: that it repeats another subscription, for example.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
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
