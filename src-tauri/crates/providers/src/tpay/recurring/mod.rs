//! Tpay's recurring engine, which schedules, charges and retries by itself.

mod payer;
mod reply;
mod request;

use async_trait::async_trait;
use duebook_billing::{Execution, Snapshot, message};

pub use payer::PayerDetails;
pub use reply::Recurring;
pub use request::NewRecurring;

use super::{TpayClient, dialect};
use crate::calls::accepted;
use crate::{ChargeInstrument, Fault, FaultKind, Hosted, Remote};
use reply::{Attempts, Item, Plan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecurringCreation {
    /// 201.
    Created,
    /// 200: it existed, with the same data.
    Repeated,
    /// 409: it exists, with other data.
    Conflict,
    /// 403, 404 or 405: the id is another merchant's, or the account has no recurring engine.
    Denied,
}

/// An engine that runs a subscription under an id of Duebook's choosing.
#[async_trait]
pub trait RecurringEngine: Send + Sync {
    /// Safe to repeat with the same data.
    async fn create_recurring(&self, new: &NewRecurring) -> Result<RecurringCreation, Fault>;

    /// With all its attempts. `None` if the provider does not know the id.
    async fn read_recurring(&self, id: &str) -> Result<Option<Recurring>, Fault>;

    /// Queues one more attempt. It moves money, so it must not be repeated after a fault.
    async fn retry_recurring(&self, id: &str) -> Result<(), Fault>;

    async fn cancel_recurring(&self, id: &str) -> Result<(), Fault>;

    async fn replace_recurring_instrument(
        &self,
        id: &str,
        instrument: &ChargeInstrument,
    ) -> Result<(), Fault>;
}

impl TpayClient {
    pub async fn create_recurring(&self, new: &NewRecurring) -> Result<RecurringCreation, Fault> {
        let body = request::create(new).map_err(|why| Fault::new(FaultKind::Refused, why))?;
        let reply =
            self.session.post(&["recurring"], &body).await?.hiding([new.instrument.secret()]);
        match reply.status {
            201 => Ok(RecurringCreation::Created),
            200 => Ok(RecurringCreation::Repeated),
            409 => Ok(RecurringCreation::Conflict),
            403..=405 => Ok(RecurringCreation::Denied),
            _ => Err(reply.fault()),
        }
    }

    /// With all its attempts. `None` if Tpay does not know the id.
    pub async fn read_recurring(&self, id: &str) -> Result<Option<Recurring>, Fault> {
        let reply = self.session.get(&["recurring", id]).await?;
        if reply.status == 404 {
            return Ok(None);
        }
        let mut recurring = reply.json::<Plan>()?.read(id).ok_or_else(|| reply.unreadable())?;
        // Read second, so that the attempts are at least as new as the status.
        recurring.snapshot.executions = self.recurring_attempts(id).await?;
        Ok(Some(recurring))
    }

    async fn recurring_attempts(&self, id: &str) -> Result<Vec<Execution>, Fault> {
        let reply = self.session.get(&["recurring", id, "transactions"]).await?;
        let items = dialect::rows(&reply, reply.json::<Attempts>()?.items, 0)?;
        // An attempt that cannot be read fails the whole list: left out, it could be a missed
        // payment.
        items.iter().map(Item::read).collect::<Option<_>>().ok_or_else(|| reply.unreadable())
    }

    /// Queues one more attempt. It moves money, so it must not be repeated after a fault.
    pub async fn retry_recurring(&self, id: &str) -> Result<(), Fault> {
        let reply = self.session.post_empty(&["recurring", id, "retry"]).await?;
        if reply.status == 406 {
            let why = message!(
                "Tpay refused the retry: the subscription is not active, its last attempt did not fail, or it has no retries left."
            );
            return Err(Fault::new(FaultKind::Refused, why));
        }
        accepted(&reply)
    }

    pub async fn cancel_recurring(&self, id: &str) -> Result<(), Fault> {
        accepted(&self.session.post_empty(&["recurring", id, "cancel"]).await?)
    }

    pub async fn replace_recurring_instrument(
        &self,
        id: &str,
        instrument: &ChargeInstrument,
    ) -> Result<(), Fault> {
        let (path, body) = (["recurring", id, "payment_instrument"], request::replace(instrument));
        accepted(&self.session.post(&path, &body).await?.hiding([instrument.secret()]))
    }
}

#[async_trait]
impl RecurringEngine for TpayClient {
    async fn create_recurring(&self, new: &NewRecurring) -> Result<RecurringCreation, Fault> {
        Self::create_recurring(self, new).await
    }

    async fn read_recurring(&self, id: &str) -> Result<Option<Recurring>, Fault> {
        Self::read_recurring(self, id).await
    }

    async fn retry_recurring(&self, id: &str) -> Result<(), Fault> {
        Self::retry_recurring(self, id).await
    }

    async fn cancel_recurring(&self, id: &str) -> Result<(), Fault> {
        Self::cancel_recurring(self, id).await
    }

    async fn replace_recurring_instrument(
        &self,
        id: &str,
        instrument: &ChargeInstrument,
    ) -> Result<(), Fault> {
        Self::replace_recurring_instrument(self, id, instrument).await
    }
}

#[async_trait]
impl Hosted for TpayClient {
    async fn snapshot(&self, remote: &Remote) -> Result<Option<Snapshot>, Fault> {
        Ok(self.read_recurring(&remote.id).await?.map(|recurring| recurring.snapshot))
    }
}
