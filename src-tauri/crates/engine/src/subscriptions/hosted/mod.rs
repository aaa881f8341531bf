//! Subscriptions that a provider runs. Duebook creates or adopts them, mirrors them by polling and
//! passes requests on, but never charges them. Each provider has a folder here, with its driver
//! and its own commands.

mod actions;
mod create;
mod draft;
mod driver;
pub(crate) mod fena;
mod initial;
pub(crate) mod ipospays;
mod row;
mod settle;
mod sync;
pub mod tpay;

use duebook_billing::{Message, Time, message, words};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

pub(crate) use actions::{act, can_retry, cancel, offers, replace_instrument, retry};
use actions::{finish, unconfirmed};
use create::{NewHosted, adopt, create, reference_taken};
pub(crate) use driver::Action;
use driver::{CreateError, Created, Driver, Recovery, Request};
use initial::initial_payment;
use row::HostedEdit;
pub(crate) use row::{HostedSubscription, erase, find};
pub(crate) use sync::{exchange, postpone, request_sync, stops_account, sync};

use crate::accounts::runs_none;
use crate::base::commands::{Command, commands};
use crate::store::Columns;
use crate::store::target::Target;
use crate::{Engine, Error, Result};

words! {
    /// How far the provider is known to have a subscription.
    pub enum HostedStage {
        /// The request to create it has no answer yet. Duebook is finding out.
        Creating = "creating",
        /// Its answer was lost, and only a person can find out.
        Unconfirmed = "unconfirmed",
        Linked = "linked",
        /// The provider never had it.
        Absent = "absent",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct HostedView {
    pub stage: HostedStage,
    pub provider_id: Option<String>,
    /// It was made elsewhere, so only what the provider reports of it is known.
    pub adopted: bool,
    /// Where the payer authorises it.
    pub link: Option<String>,
    /// Its status in the provider's own word.
    pub raw_status: Option<String>,
    pub synced_at: Option<Time>,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct CreationSettlement {
    pub subscription: String,
    /// Its id in the provider's portal, or `None` to confirm that it is not there.
    pub provider_id: Option<String>,
}

commands! {
    for Engine;
    /// Reads a provider-run subscription from its provider now.
    sync_subscription(Target) -> () = sync_now;
    /// A person's word on a subscription whose creation got no answer.
    settle_creation(CreationSettlement) -> () = settle::settle;
}

/// The providers that run subscriptions.
const DRIVERS: &[(Provider, &dyn Driver)] = &[
    (Provider::Tpay, &tpay::TpayDriver),
    (Provider::Ipospays, &ipospays::IposDriver),
    (Provider::Fena, &fena::StandingOrders),
];

/// Their own commands, which join the command table.
pub(crate) const PROVIDER_COMMANDS: &[&[Command<Engine>]] =
    &[tpay::COMMANDS, ipospays::COMMANDS, fena::COMMANDS];

fn driver(provider: Provider) -> Result<&'static dyn Driver, Message> {
    let found = DRIVERS.iter().find(|(it, _)| *it == provider);
    found.map(|(_, driver)| *driver).ok_or_else(|| runs_none(provider))
}

/// A subscription that must be a provider-run one, by id or reference.
pub(crate) async fn get(engine: &Engine, key: &str) -> Result<HostedSubscription> {
    let local = || Error::refused(message!("Duebook runs this subscription, not the provider."));
    find(engine, key).await?.ok_or_else(local)
}

async fn sync_now(engine: &Engine, input: Target) -> Result<()> {
    sync(engine, &get(engine, &input.subscription).await?).await
}

pub(crate) async fn view(connection: &mut SqliteConnection, id: i64) -> Result<Option<HostedView>> {
    let query = sqlx::query("SELECT * FROM hosted WHERE subscription_id = ?").bind(id);
    let Some(row) = query.fetch_optional(connection).await? else { return Ok(None) };
    Ok(Some(HostedView {
        stage: row.parsed("stage")?,
        provider_id: row.try_get("provider_id")?,
        adopted: row.try_get("adopted")?,
        link: row.try_get("link")?,
        raw_status: row.try_get("raw_status")?,
        synced_at: row.maybe_time("synced_at")?,
    }))
}
