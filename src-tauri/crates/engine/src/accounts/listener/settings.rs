//! Whether and where the window listens, and the address at which providers reach it.

use std::net::SocketAddr;

use duebook_billing::{Message, message};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;
use ts_rs::TS;

use crate::accounts::Account;
use crate::base::error::Checks;
use crate::base::text;
use crate::store::settings;
use crate::store::settings::{get_text, set_text};
use crate::{Engine, Result};

const DEFAULT_ADDRESS: &str = "127.0.0.1:8417";
/// With the path and the account's id, it must fit the 255 characters of Tpay's `callbackUrl`.
const MAX_PUBLIC_URL_BYTES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct ListenerSettings {
    pub enabled: bool,
    /// An IP address and a port.
    pub address: String,
    /// The tunnel's or reverse proxy's address. Empty if there is none.
    pub public_url: String,
}

/// Where the account's provider can send notifications, if there is a public address.
pub(crate) async fn notification_url(
    connection: &mut SqliteConnection,
    account: &Account,
) -> Result<Option<String>> {
    let public = get_text(connection, "listener_public_url").await?;
    Ok(public.map(|public| format!("{public}/notifications/{}", account.ulid)))
}

fn merchant_key(account: &Account) -> String {
    format!("merchant_id:{}", account.ulid)
}

/// The number by which Tpay's notifications name the account's merchant.
pub(crate) async fn merchant_id(
    connection: &mut SqliteConnection,
    account: &Account,
) -> Result<Option<String>> {
    get_text(connection, &merchant_key(account)).await
}

pub(crate) async fn set_merchant_id(
    connection: &mut SqliteConnection,
    account: &Account,
    id: &str,
) -> Result<()> {
    set_text(connection, &merchant_key(account), id).await
}

pub(super) async fn show(engine: &Engine, (): ()) -> Result<ListenerSettings> {
    let mut read = engine.read().await?;
    let address = get_text(&mut read, "listener_address").await?;
    Ok(ListenerSettings {
        enabled: settings::get(&mut read, "listener_enabled").await? == Some(1),
        address: address.unwrap_or_else(|| DEFAULT_ADDRESS.to_owned()),
        public_url: get_text(&mut read, "listener_public_url").await?.unwrap_or_default(),
    })
}

impl ListenerSettings {
    /// Tidied as they would be saved.
    pub fn checked(&self) -> Result<Self> {
        let mut checks = Checks::default();
        let address = checks.at("address", check_address(&self.address));
        let public_url = checks.at("public_url", check_public_url(&self.public_url));
        let (address, public_url) = checks.finish(address.zip(public_url))?;
        Ok(Self { enabled: self.enabled, address: address.to_string(), public_url })
    }
}

pub(super) async fn save(engine: &Engine, input: ListenerSettings) -> Result<()> {
    let ListenerSettings { enabled, address, public_url } = input.checked()?;
    let mut write = engine.write().await?;
    settings::set(&mut write, "listener_enabled", enabled.into()).await?;
    set_text(&mut write, "listener_address", &address).await?;
    set_text(&mut write, "listener_public_url", &public_url).await?;
    let note = match enabled {
        true => message!("The listener is set to run on {address}.", address = address),
        false => message!("The listener is set to be off."),
    };
    write.note(Some(engine.operator()), note).await?;
    write.commit().await
}

fn check_address(text: &str) -> Result<SocketAddr, Message> {
    text.trim().parse().ok().filter(|address: &SocketAddr| address.port() != 0).ok_or_else(|| {
        message!("Write an IP address and a port, like {example}.", example = DEFAULT_ADDRESS)
    })
}

/// Card tokens travel to it, so it is held to the same rule as a provider's address.
fn check_public_url(text: &str) -> Result<String, Message> {
    if text.trim().is_empty() {
        return Ok(String::new());
    }
    let url = Provider::check_base_url(text)?;
    text::optional(&url, MAX_PUBLIC_URL_BYTES).map(str::to_owned)
}
