//! iPOSpays' card and ACH subscriptions: creating, editing and adopting them.

mod adopt;
mod driver;
mod input;
mod methods;
mod schedule;
mod setup;
mod view;

use std::sync::Arc;

use chrono::NaiveDate;
use duebook_billing::message;
use duebook_providers::ipospays::{IposClient, Memory, Plan, SecCode};
use duebook_providers::{Fault, Provider};
use serde::{Deserialize, Serialize};

use adopt::IposAdoption;
pub(super) use driver::IposDriver;
use input::IposEdit;
pub(crate) use input::{IposPayer, IposTermsInput, NewIposSubscription};
pub(crate) use methods::IposCustomer;
use methods::IposMethod;
use schedule::IposPreview;
pub(crate) use schedule::IposScheduleInput;
use view::IposView;

use crate::accounts::{self, Account};
use crate::base::commands::commands;
use crate::store::target::Target;
use crate::subscriptions::hosted::{self, HostedSubscription};
use crate::{Engine, Error, Result};

commands! {
    for Engine;
    /// A customer's cards and bank accounts, without their tokens.
    list_ipospays_methods(IposCustomer) -> Vec<IposMethod> = methods::list;
    preview_ipospays_schedule(IposPreview) -> Vec<NaiveDate> = schedule::preview;
    /// Returns the id, also when the reply is lost and the subscription waits for a person.
    create_ipospays_subscription(NewIposSubscription) -> String = setup::create;
    edit_ipospays_subscription(IposEdit) -> () = setup::edit;
    /// Starts mirroring a subscription made elsewhere, and returns its id here.
    adopt_ipospays_subscription(IposAdoption) -> String = adopt::adopt;
    show_ipospays_subscription(Target) -> IposView = view::show;
}

/// Stored with each subscription. What iPOSpays does not report of an adopted one is empty.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Details {
    customer_id: String,
    /// An [`IposMethod::key`].
    method: String,
    tpn: String,
    reference_id: String,
    /// What was last sent.
    plan: Option<Plan>,
    /// The code that iPOSpays picks if the plan names none.
    default_sec_code: Option<SecCode>,
    #[serde(flatten)]
    memory: Memory,
}

fn require_ipospays(account: &Account) -> Result<()> {
    if account.provider == Provider::Ipospays {
        return Ok(());
    }
    Err(Error::refused(message!("{account} is not an iPOSpays account.", account = account.name)))
}

async fn account(engine: &Engine, name: &str) -> Result<Account> {
    let account = accounts::named(&mut *engine.read().await?, name).await?;
    require_ipospays(&account).map(|()| account)
}

async fn subscription(engine: &Engine, key: &str) -> Result<HostedSubscription> {
    let it = hosted::get(engine, key).await?;
    require_ipospays(&it.account).map(|()| it)
}

fn client(engine: &Engine, account: &Account) -> Result<Arc<IposClient>, Fault> {
    engine.client_as(account)
}

fn today(engine: &Engine, account: &Account) -> NaiveDate {
    engine.now().with_timezone(&account.timezone).date_naive()
}
