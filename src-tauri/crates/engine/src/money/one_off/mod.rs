//! Attempts outside a schedule: one-off payments, and those taken while enrolling an instrument.
//! They follow the state machine of every attempt, and screens call them payments.

mod enrolment;
mod list;
mod lookups;
mod polling;
mod results;
mod start;

use duebook_billing::{PaidBy, message, words};
use serde::Deserialize;
use sqlx::SqliteConnection;
use ts_rs::TS;

pub(crate) use enrolment::take_up;
use list::PaymentFilter;
pub use list::PaymentRow;
pub(crate) use list::row;
pub(crate) use lookups::{
    accounts_of, amount_of, any_unsettled, enrolment_unpaid, unpaid_among, unsettled_on,
};
pub(crate) use polling::{check_soon, poll_due, refresh, withdraw_links};
pub(crate) use results::{Sent, record};
pub(crate) use start::{NewPayment, add, add_reported, set_instrument};

use crate::base::commands::commands;
use crate::store::Write;
use crate::{Engine, Error, ErrorCode, Page, Result};

words! {
    pub enum PaymentPurpose {
        OneOff = "one_off",
        /// Taken at enrolment, and settles a subscription's first iteration.
        FirstCharge = "first_charge",
        /// Taken at enrolment, and settles nothing.
        Fee = "fee",
    }
}

words! {
    pub enum PaymentMethod {
        BlikCode = "blik_code",
        BlikLink = "blik_link",
        BlikAlias = "blik_alias",
        Card = "card",
        BankTransfer = "bank_transfer",
    }
}

impl PaymentMethod {
    fn paid_by(self) -> PaidBy {
        match self {
            Self::BlikCode | Self::BlikLink | Self::BlikAlias => PaidBy::Blik,
            Self::Card => PaidBy::Card,
            Self::BankTransfer => PaidBy::Transfer,
        }
    }
}

/// The columns of `m`, with those that an attempt on a schedule has besides.
macro_rules! attempt_columns {
    () => {
        "m.*, 1 AS number, 'payer' AS trigger, m.created_at AS started_at, NULL AS reservation"
    };
}
use attempt_columns;

/// Whether `m` is a first payment that the next subscription to take its instrument would get.
macro_rules! without_subscription {
    () => {
        "m.purpose = 'first_charge' AND m.subscription_id IS NULL
         AND m.status IN ('pending', 'unknown', 'correct')
         AND NOT EXISTS (SELECT 1 FROM payments WHERE public_id = m.ulid AND subscription_id NOT NULL)
         AND m.amount_minor > (SELECT coalesce(sum(amount_minor), 0) FROM refunds
                               WHERE payment = m.ulid AND status != 'failed')"
    };
}
use without_subscription;

#[derive(Clone, Debug, Deserialize, TS)]
pub struct PaymentTarget {
    pub payment: String,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct PaymentSettlement {
    pub payment: String,
    pub charged: bool,
}

commands! {
    for Engine;
    /// Newest first.
    list_payments(PaymentFilter) -> Page<PaymentRow> = list::list;
    show_payment(PaymentTarget) -> PaymentRow = list::show;
    /// Asks the provider about it now.
    refresh_payment(PaymentTarget) -> PaymentRow = polling::refresh_named;
    /// Stops waiting for the payer, where the provider allows that.
    cancel_payment(PaymentTarget) -> PaymentRow = polling::cancel;
    /// Settles an unknown payment as charged or not charged.
    settle_payment(PaymentSettlement) -> () = results::settle;
    /// Keeps a payment taken at enrolment that has settled no iteration from ever settling one.
    mark_payment_as_fee(PaymentTarget) -> () = enrolment::mark_as_fee;
}

async fn find(connection: &mut SqliteConnection, ulid: &str) -> Result<i64> {
    let query =
        sqlx::query_scalar("SELECT id FROM one_off_attempts WHERE ulid = ?").bind(ulid.trim());
    query.fetch_optional(connection).await?.ok_or_else(|| {
        Error::new(ErrorCode::NotFound, message!("No payment has the id “{id}”.", id = ulid))
    })
}

pub(crate) async fn erase(write: &mut Write, payer: i64) -> Result<()> {
    let statement = "
        UPDATE one_off_attempts SET description = '(erased)', tax_id = NULL, link = NULL, note = NULL
        WHERE payer_id = ?";
    write.run_for(payer, statement).await
}
