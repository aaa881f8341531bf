//! Refunds and chargebacks, of an attempt or of any other payment. They never reopen an iteration.

mod ask;
mod invariants;
mod payment;
mod send;
mod views;
mod watch;

use duebook_billing::{RefundStatus, message};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub(crate) use ask::check_soon;
pub(crate) use invariants::faults;
pub(crate) use payment::{any_unsettled, erase, standing};
use views::PaymentRefunds;
pub use views::{RefundFilter, RefundView};
pub(crate) use views::{TO_REVIEW, view_by_row};
pub(crate) use watch::watch;

use crate::base::commands::commands;
use crate::store::target::Target;
use crate::{Engine, Error, ErrorCode, Page, Result};
use payment::RefundablePayment;

#[derive(Clone, Debug, Deserialize, TS)]
pub struct PaidTarget {
    /// The reference that the provider was given: an attempt's, or another payment's.
    pub payment: String,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct RefundRequest {
    pub payment: String,
    /// By default, all that is left.
    pub amount: Option<String>,
    /// What the person knows to have gone back already; by default nothing. It tells a further
    /// refund from a repeated request.
    pub already_returned: Option<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct Refunded {
    pub refund: RefundView,
    /// The same request was made before, so nothing was sent now.
    pub repeated: bool,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct RefundTarget {
    pub payment: String,
    pub number: u32,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct RefundSettlement {
    pub payment: String,
    pub number: u32,
    pub refunded: bool,
}

commands! {
    for Engine;
    /// Sends a refund at once. If its reply is lost, it is returned as `unknown`.
    refund(RefundRequest) -> Refunded = send::refund;
    /// What has gone back from a payment, and whether more can.
    payment_refunds(PaidTarget) -> PaymentRefunds = views::of_payment;
    /// Asks the provider now what has gone back from a payment.
    check_refunds(PaidTarget) -> () = watch::check_now;
    /// All of a subscription's, oldest first.
    subscription_refunds(Target) -> Vec<RefundView> = views::of_subscription;
    /// Newest first.
    list_refunds(RefundFilter) -> Page<RefundView> = views::list;
    /// Settles an unknown refund as made or not made.
    settle_refund(RefundSettlement) -> () = settle;
    /// Takes a chargeback, or a refund that failed later, out of Needs attention.
    mark_refund_reviewed(RefundTarget) -> () = mark_reviewed;
}

fn no_such_refund(number: u32) -> Error {
    Error::new(
        ErrorCode::NotFound,
        message!("The payment has no refund {number}.", number = number),
    )
}

async fn settle(engine: &Engine, input: RefundSettlement) -> Result<()> {
    let mut write = engine.write().await?;
    let mut book = RefundablePayment::load(&mut write, &input.payment).await?;
    let refund = book.refund_mut(input.number)?;
    if refund.status != RefundStatus::Unknown {
        return Err(Error::refused(message!("That refund's result is not unknown.")));
    }
    let (status, note) = match input.refunded {
        true => (RefundStatus::Done, message!("A person confirmed that it was made.")),
        false => (RefundStatus::Failed, message!("A person confirmed that it was not made.")),
    };
    refund.set(status, Some(note), write.now);
    book.save(&mut write, Some(engine.operator())).await?;
    write.commit().await
}

async fn mark_reviewed(engine: &Engine, input: RefundTarget) -> Result<()> {
    let mut write = engine.write().await?;
    let mut book = RefundablePayment::load(&mut write, &input.payment).await?;
    book.refund_mut(input.number)?.unreviewed = false;
    book.save(&mut write, Some(engine.operator())).await?;
    write.commit().await
}
