//! What every provider's client has. Each ability beyond that is a small trait of its own.

use std::any::Any;
use std::sync::Arc;

use async_trait::async_trait;
use duebook_billing::Time;

use crate::{Charger, Fault, Hosted};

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
    fn refunder(&self) -> Option<&dyn crate::Refunder> {
        None
    }

    /// For a provider that can reserve money on a card and take it later.
    fn reserver(&self) -> Option<&dyn crate::Reserver> {
        None
    }
}
