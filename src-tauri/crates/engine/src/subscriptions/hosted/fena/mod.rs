//! Fena's standing orders: what can be done to one before its payer authorises it.

mod adopt;
mod driver;
mod duplicates;
mod input;
mod orders;
mod rules;
mod view;

use std::sync::Arc;

use chrono::NaiveDate;
use duebook_billing::message;
use duebook_providers::fena::{Calendar, FenaBank, FenaClient};
use duebook_providers::{Provider, ProviderOptions};
use serde::{Deserialize, Serialize};

use adopt::{FenaAdoption, FenaListing, FenaPage};
pub(super) use driver::StandingOrders;
use input::{FenaDate, FenaEdit, FenaPreview};
pub(crate) use input::{FenaTermsInput, NewFenaOrder};
use orders::FenaInitiation;
use view::{FenaOrderView, FenaRoute};

use crate::accounts::{self, Account, AccountName};
use crate::base::commands::commands;
use crate::store::target::Target;
use crate::subscriptions::hosted::{self, HostedSubscription};
use crate::{Engine, Error, Result};

commands! {
    for Engine;
    /// Returns the id. To delete an order that is not authorised, cancel its subscription.
    create_fena_order(NewFenaOrder) -> String = orders::create;
    edit_fena_order(FenaEdit) -> () = orders::edit;
    /// Turns a draft into an order with a link for its payer.
    process_fena_order(Target) -> () = orders::process;
    /// Returns a link that opens the order at the chosen bank.
    initiate_fena_order(FenaInitiation) -> String = orders::initiate;
    show_fena_order(Target) -> FenaOrderView = view::show;
    preview_fena_order(FenaPreview) -> Vec<FenaDate> = input::preview;
    earliest_fena_date(AccountName) -> NaiveDate = input::earliest;
    /// One page of the orders at Fena, including those made elsewhere.
    list_fena_orders(FenaListing) -> FenaPage = adopt::list;
    /// Starts mirroring an order made elsewhere, and returns its id here.
    adopt_fena_order(FenaAdoption) -> String = adopt::adopt;
    list_fena_banks(AccountName) -> Vec<FenaBank> = orders::banks;
    /// What each call uses unless an account replaces it.
    list_fena_routes(()) -> Vec<FenaRoute> = view::routes;
}

/// Stored with each order.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Details {
    initial_minor: Option<i64>,
    /// It was created as a draft.
    draft: bool,
}

fn require_fena(account: &Account) -> Result<()> {
    let other = || message!("{account} is not a Fena account.", account = account.name);
    (account.provider == Provider::Fena).then_some(()).ok_or_else(|| Error::refused(other()))
}

async fn account(engine: &Engine, name: &str) -> Result<Account> {
    let account = accounts::named(&mut *engine.read().await?, name).await?;
    require_fena(&account).map(|()| account)
}

async fn order(engine: &Engine, key: &str) -> Result<HostedSubscription> {
    let it = hosted::get(engine, key).await?;
    require_fena(&it.account).map(|()| it)
}

fn client(engine: &Engine, account: &Account) -> Result<Arc<FenaClient>, duebook_providers::Fault> {
    engine.client_as::<FenaClient>(account)
}

fn calendar(account: &Account) -> Result<Calendar> {
    match &account.options {
        ProviderOptions::Fena(options) => options.calendar().map_err(Error::damaged),
        _ => Ok(Calendar::default()),
    }
}
