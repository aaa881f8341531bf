//! Payments that are not attempts: one-off ones, and those taken while enrolling an instrument.
//! Like an attempt, each is committed before it is sent and is never sent again.

mod claim;
mod list;
mod polling;
mod progress;
mod results;
mod start;

use duebook_billing::{message, words};
use serde::Deserialize;
use sqlx::SqliteConnection;
use ts_rs::TS;

pub(crate) use claim::take_up;
use list::PaymentFilter;
pub use list::PaymentRow;
pub(crate) use list::row;
pub(crate) use polling::{check_soon, poll_due, refresh, withdraw_links};
pub(crate) use results::{Sent, record};
pub(crate) use start::{NewPayment, add, set_instrument};

use crate::base::commands::commands;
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
    mark_payment_as_fee(PaymentTarget) -> () = claim::mark_as_fee;
}

async fn find(connection: &mut SqliteConnection, ulid: &str) -> Result<i64> {
    let query = sqlx::query_scalar("SELECT id FROM payments WHERE ulid = ?").bind(ulid.trim());
    query.fetch_optional(connection).await?.ok_or_else(|| {
        Error::new(ErrorCode::NotFound, message!("No payment has the id “{id}”.", id = ulid))
    })
}
