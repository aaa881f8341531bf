//! Tpay's recurring engine, which schedules, charges and retries by itself.

use async_trait::async_trait;
use chrono::{DateTime, FixedOffset};
use duebook_billing::{
    Cadence, Currency, Ending, Execution, InstrumentKind, Money, RetryPolicy, Snapshot, message,
};
use reqwest::Method;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::TpayClient;
use super::recurring_wire::{self as wire, Attempts, Plan};
use crate::reply::Reply;
use crate::{ChargeInstrument, Fault, FaultKind, Hosted, Remote, Secret};

#[derive(Clone, Debug)]
pub struct NewRecurring {
    /// A ULID. Sending the same one with the same data again creates nothing.
    pub id: String,
    /// Shown to the payer. Never empty.
    pub description: String,
    pub hidden_description: String,
    pub payer_name: String,
    pub payer_email: String,
    pub payer: PayerDetails,
    pub money: Money,
    pub first_charge: DateTime<FixedOffset>,
    pub cadence: Cadence,
    /// `None` for no end.
    pub count: Option<u32>,
    pub retry_policy: RetryPolicy,
    pub instrument: RecurringInstrument,
    pub callback_url: String,
}

/// What Tpay can be told about a payer besides the name and address. Empty fields are not sent.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
#[ts(rename = "TpayPayerDetails")]
pub struct PayerDetails {
    pub phone: String,
    pub address: String,
    pub postal_code: String,
    pub city: String,
    pub country: String,
    pub tax_id: String,
}

#[derive(Clone, Debug)]
pub struct RecurringInstrument {
    pub instrument: ChargeInstrument,
    /// BLIK model A: decline at once rather than wait for the payer. Model O always does.
    pub no_delay: bool,
}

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

/// What Tpay tells of a recurring payment, which is neither its dates nor its retry intervals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recurring {
    pub description: String,
    pub hidden_description: String,
    pub payer_name: String,
    pub payer_email: String,
    pub currency: Option<Currency>,
    pub cadence: Option<Cadence>,
    pub ending: Ending,
    pub instrument_kind: Option<InstrumentKind>,
    pub snapshot: Snapshot,
}

impl RecurringInstrument {
    fn secret(&self) -> &Secret {
        let (ChargeInstrument::Card { token: secret }
        | ChargeInstrument::BlikPayid { alias: secret, .. }) = &self.instrument;
        secret
    }
}

impl TpayClient {
    pub async fn create_recurring(&self, new: &NewRecurring) -> Result<RecurringCreation, Fault> {
        let body = wire::create(new).map_err(|why| Fault::new(FaultKind::Refused, why))?;
        let sent =
            self.session.send(|http| Ok(http.request(Method::POST, &["recurring"])?.json(&body)));
        let reply = sent.await?.hiding([new.instrument.secret()]);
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
        let reply = self.session.send(|http| http.request(Method::GET, &["recurring", id])).await?;
        if reply.status == 404 {
            return Ok(None);
        }
        let mut recurring = reply.json::<Plan>()?.read(id).ok_or_else(|| reply.unreadable())?;
        // Read second, so that the attempts are at least as new as the status.
        recurring.snapshot.executions = self.recurring_attempts(id).await?;
        Ok(Some(recurring))
    }

    async fn recurring_attempts(&self, id: &str) -> Result<Vec<Execution>, Fault> {
        let path = ["recurring", id, "transactions"];
        let reply = self.session.send(|http| http.request(Method::GET, &path)).await?;
        // One that cannot be read fails them all: left out, it could be a payment that is missed.
        reply.json::<Attempts>()?.read().ok_or_else(|| reply.unreadable())
    }

    /// Queues one more attempt. It moves money, so it must not be repeated after a fault.
    pub async fn retry_recurring(&self, id: &str) -> Result<(), Fault> {
        let path = ["recurring", id, "retry"];
        let reply = self.session.send(|http| http.request(Method::POST, &path)).await?;
        if reply.status == 406 {
            let why = message!(
                "Tpay refused the retry: the subscription is not active, its last attempt did not fail, or it has no retries left."
            );
            return Err(Fault::new(FaultKind::Refused, why));
        }
        accepted(&reply)
    }

    pub async fn cancel_recurring(&self, id: &str) -> Result<(), Fault> {
        let path = ["recurring", id, "cancel"];
        accepted(&self.session.send(|http| http.request(Method::POST, &path)).await?)
    }

    pub async fn replace_recurring_instrument(
        &self,
        id: &str,
        instrument: &RecurringInstrument,
    ) -> Result<(), Fault> {
        let (path, body) = (["recurring", id, "payment_instrument"], wire::replace(instrument));
        let sent = self.session.send(|http| Ok(http.request(Method::POST, &path)?.json(&body)));
        accepted(&sent.await?.hiding([instrument.secret()]))
    }
}

/// The bodies of these replies are not documented.
fn accepted(reply: &Reply) -> Result<(), Fault> {
    if reply.is_success() { Ok(()) } else { Err(reply.fault()) }
}

#[async_trait]
impl Hosted for TpayClient {
    async fn snapshot(&self, remote: &Remote) -> Result<Option<Snapshot>, Fault> {
        Ok(self.read_recurring(&remote.id).await?.map(|recurring| recurring.snapshot))
    }
}
