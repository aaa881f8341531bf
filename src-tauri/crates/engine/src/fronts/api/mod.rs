//! The engine API: the routes of Tpay's recurring engine, answered by the local runner.

mod access;
mod actions;
mod body;
mod create;
mod failure;
mod health;
mod health_cache;
mod login;
mod openapi;
mod reads;
mod replies;
mod requests;
mod router;
mod routes;
mod tokens;

use duebook_billing::{Runner, message};
use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;
use ts_rs::TS;

pub(crate) use access::ApiSwitch;
pub(crate) use create::erase;
pub(crate) use router::router;
pub use tokens::{ApiToken, ApiTokenTarget, IssuedApiToken, NewApiToken};

use crate::base::commands::commands;
use crate::messages::callbacks;
use crate::store::settings;
use crate::{Engine, Result, accounts};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct ApiSettings {
    /// In the window. A [`crate::Service`] always answers.
    pub enabled: bool,
}

/// An account that a shop can use.
#[derive(Clone, Debug, Serialize, TS)]
pub struct ApiAccount {
    pub account: String,
    /// Its callbacks may go to loopback and private addresses.
    pub allow_private: bool,
}

commands! {
    for Engine;
    api_settings(()) -> ApiSettings = show;
    /// The window starts or stops its listener to match.
    save_api_settings(ApiSettings) -> () = save;
    list_api_accounts(()) -> Vec<ApiAccount> = list_accounts;
    /// The only time that the token can be seen.
    create_api_token(NewApiToken) -> IssuedApiToken = tokens::create;
    list_api_tokens(()) -> Vec<ApiToken> = tokens::list;
    revoke_api_token(ApiTokenTarget) -> () = tokens::revoke;
}

async fn is_enabled(connection: &mut SqliteConnection) -> Result<bool> {
    Ok(settings::get(connection, "api_enabled").await? == Some(1))
}

async fn show(engine: &Engine, (): ()) -> Result<ApiSettings> {
    Ok(ApiSettings { enabled: is_enabled(&mut *engine.read().await?).await? })
}

async fn save(engine: &Engine, input: ApiSettings) -> Result<()> {
    let mut write = engine.write().await?;
    settings::set(&mut write, "api_enabled", input.enabled.into()).await?;
    let note = match input.enabled {
        true => message!("The engine API was switched on."),
        false => message!("The engine API was switched off."),
    };
    write.note(Some(engine.operator()), note).await?;
    write.commit().await
}

async fn list_accounts(engine: &Engine, (): ()) -> Result<Vec<ApiAccount>> {
    let (mut read, mut listed) = (engine.read().await?, Vec::new());
    for account in accounts::all(&mut read).await? {
        if account.offers(Runner::Local) {
            let allow_private = callbacks::allows_private(&mut read, &account).await?;
            listed.push(ApiAccount { account: account.name, allow_private });
        }
    }
    Ok(listed)
}
