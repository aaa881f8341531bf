//! Subscriptions run by Tpay's recurring engine: entering a new one, and adopting one by its id.

mod adopt;
mod create;
mod driver;

use duebook_billing::message;
use duebook_providers::PayerDetails;
use serde::{Deserialize, Serialize};

pub use adopt::TpayAdoption;
pub use create::NewTpaySubscription;
pub(super) use driver::TpayDriver;

use crate::accounts::{self, Account, listener};
use crate::base::commands::commands;
use crate::{Engine, Error, ProviderOptions, Result};

/// Kept with the subscription, so that a create can be repeated word for word.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Details {
    payer: PayerDetails,
    no_delay: bool,
    callback_url: String,
}

commands! {
    for Engine;
    /// Has Tpay's engine run a new subscription. Returns its id.
    create_tpay_subscription(NewTpaySubscription) -> String = create::create;
    /// Starts mirroring one that Tpay's engine runs already. Returns its id here.
    adopt_tpay_subscription(TpayAdoption) -> String = adopt::adopt;
}

/// The account, with its callback address: its own setting, or else the listener's.
async fn tpay_account(engine: &Engine, name: &str) -> Result<(Account, String)> {
    let account = accounts::named(&mut *engine.read().await?, name).await?;
    let ProviderOptions::Tpay(options) = account.options.clone() else {
        return Err(Error::field("account", message!("This is not a Tpay account.")));
    };
    let listening = listener::notification_url(&mut *engine.read().await?, &account).await?;
    let given = Some(options.callback_url).filter(|address| !address.is_empty());
    Ok((account, given.or(listening).unwrap_or_default()))
}
