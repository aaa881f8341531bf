//! Callbacks: the notifications that Duebook posts to a shop after each attempt. Their outbox is
//! filled by `store::save`, in the transaction that records the result.

mod address;
mod deliver;
mod outbox;
mod post;
mod secret;
pub(crate) mod wire;

use duebook_billing::message;
use duebook_providers::Provider;
use serde::Deserialize;
use sqlx::SqliteConnection;
use ts_rs::TS;

pub(crate) use address::{check_url, parse_url};
pub(crate) use deliver::deliver_due;
pub(crate) use outbox::prune;
pub use outbox::{Callback, CallbackFilter, CallbackStatus, CallbackTarget};
pub use secret::CallbackSecretRequest;
pub(crate) use secret::{ensure_secret, random};

use crate::accounts::{self, Account};
use crate::base::commands::commands;
use crate::store::settings;
use crate::{Engine, Page, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct CallbackRule {
    pub account: String,
    /// Loopback and private addresses.
    pub allow_private: bool,
}

commands! {
    for Engine;
    /// Newest first.
    list_callbacks(CallbackFilter) -> Page<Callback> = outbox::list;
    /// Returns how many the charger will send next.
    resend_callbacks(CallbackTarget) -> u64 = outbox::resend;
    /// The account's signing secret, made if this computer has none.
    callback_secret(CallbackSecretRequest) -> String = secret::reveal;
    save_callback_rule(CallbackRule) -> () = save_rule;
}

fn rule_key(account: &Account) -> String {
    format!("callbacks_private:{}", account.ulid)
}

pub(crate) async fn allows_private(
    connection: &mut SqliteConnection,
    account: &Account,
) -> Result<bool> {
    let chosen = settings::get(connection, &rule_key(account)).await?;
    Ok(chosen.map_or_else(|| Provider::is_loopback(&account.base_url), |chosen| chosen == 1))
}

async fn save_rule(engine: &Engine, rule: CallbackRule) -> Result<()> {
    let mut write = engine.write().await?;
    let account = accounts::named(&mut write, &rule.account).await?;
    settings::set(&mut write, &rule_key(&account), rule.allow_private.into()).await?;
    let name = account.name;
    let note = match rule.allow_private {
        true => message!("Callbacks of {name} may now go to private addresses.", name = name),
        false => message!("Callbacks of {name} may now go only to public addresses.", name = name),
    };
    write.note(Some(engine.operator()), note).await?;
    write.commit().await
}
