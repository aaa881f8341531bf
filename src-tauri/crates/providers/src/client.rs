//! What every provider's client has. Each ability beyond that is a small trait of its own.

use std::any::Any;
use std::sync::Arc;

use async_trait::async_trait;
use duebook_billing::Time;

use crate::{
    Blik, CardPayments, CardTokens, Cards, Charger, Fault, Hosted, Notifications, RecurringEngine,
    Refunder, Reserver,
};

/// `Any`, so that a flow which only one provider has can reach that provider's own client.
#[async_trait]
pub trait Client: Any + Send + Sync {
    /// Logs in, unless a login is cached and `fresh` is false. Returns the provider's time now,
    /// from its latest `Date` header and the monotonic time since.
    async fn connect(&self, fresh: bool) -> Result<Option<Time>, Fault>;

    /// For a provider whose instruments the local runner can charge.
    fn charger(self: Arc<Self>) -> Option<Arc<dyn Charger>>;

    /// For a provider that can run subscriptions itself.
    fn hosted(self: Arc<Self>) -> Option<Arc<dyn Hosted>> {
        None
    }

    /// For a provider that can give money back through its API.
    fn refunder(&self) -> Option<&dyn Refunder> {
        None
    }

    /// For a provider that can reserve money on a card and take it later.
    fn reserver(&self) -> Option<&dyn Reserver> {
        None
    }

    /// For a provider that takes BLIK payments and keeps aliases.
    fn blik(self: Arc<Self>) -> Option<Arc<dyn Blik>> {
        None
    }

    /// For a provider that has a page on which a payer saves a card.
    fn cards(self: Arc<Self>) -> Option<Arc<dyn Cards>> {
        None
    }

    /// For a provider that describes a saved card by its token.
    fn card_tokens(self: Arc<Self>) -> Option<Arc<dyn CardTokens>> {
        None
    }

    /// For a provider that describes a saved card inside a payment.
    fn card_payments(self: Arc<Self>) -> Option<Arc<dyn CardPayments>> {
        None
    }

    /// For a provider that signs its notifications.
    fn notifications(self: Arc<Self>) -> Option<Arc<dyn Notifications>> {
        None
    }

    /// For a provider that runs a subscription under an id that Duebook chooses.
    fn recurring_engine(self: Arc<Self>) -> Option<Arc<dyn RecurringEngine>> {
        None
    }
}
