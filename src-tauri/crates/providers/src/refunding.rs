//! Giving money back, and finding out what has been given back.

use async_trait::async_trait;
use duebook_billing::{Message, Returned, Time, message};

use crate::{Fault, Provider, RefundRule};

/// A row of an account's list of refunds, which does not name its payment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedRefund {
    pub id: String,
    pub amount_minor: i64,
    pub created_at: Option<Time>,
}

#[async_trait]
pub trait Refunder: Send + Sync {
    /// Moves the money, once. `whole` says that this is all of a payment with no earlier refund.
    /// `Ok` means that it was accepted; [`Self::returned`] says what became of it.
    async fn refund(&self, payment: &str, amount_minor: i64, whole: bool) -> Result<(), Fault>;

    /// `None` if the provider does not know the payment.
    async fn returned(&self, payment: &str) -> Result<Option<Returned>, Fault>;

    fn lists(&self) -> Option<&dyn RefundLists>;
}

/// For a provider that can list an account's refunds. Very long lists are cut short.
#[async_trait]
pub trait RefundLists: Send + Sync {
    /// The refunds made since then that have not failed.
    async fn refunds(&self, since: Time) -> Result<Vec<ListedRefund>, Fault>;

    /// The ids of the payments made since then that were refunded in one piece.
    async fn refunded_payments(&self, since: Time) -> Result<Vec<String>, Fault>;
}

impl Provider {
    /// Says what to do instead, unless its client has [`crate::Client::refunder`].
    pub fn check_refunds(self) -> Result<(), Message> {
        if self.profile().refunds != RefundRule::NotOffered {
            return Ok(());
        }
        Err(message!(
            "Duebook cannot make refunds through {provider}. Use the provider's portal, or pay the money back by bank transfer.",
            provider = self.title()
        ))
    }

    /// Whether it allows no second refund on the day of the payment.
    pub fn refunds_once_on_the_day(self) -> bool {
        self.profile().refunds == RefundRule::OnceOnTheDay
    }
}
