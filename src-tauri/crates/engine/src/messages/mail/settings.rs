//! The merchant's server and sender, and which kinds of mail are on.

use std::collections::BTreeMap;
use std::net::IpAddr;

use duebook_billing::{Message, Time, message};
use duebook_providers::{CredentialField, Secret};
use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;
use ts_rs::TS;

use super::{MailKind, MailLanguage, MailSecurity};
use crate::accounts::keychain;
use crate::store::settings::{get_text, set_text};
use crate::{Clock, Engine, Error, Result, store};

const KEY: &str = "mail";
/// The field of the keychain entry that holds the password.
pub(super) const PASSWORD: CredentialField = CredentialField::ClientSecret;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct MailSettings {
    pub enabled: bool,
    pub kinds: Vec<MailKind>,
    pub host: String,
    pub port: u32,
    pub security: MailSecurity,
    /// Empty if the server needs no login.
    pub username: String,
    /// The environment variable that holds the password. Empty if it is in the keychain.
    pub password_env: String,
    pub from_name: String,
    pub from_address: String,
    /// For payers who have none of their own.
    pub language: MailLanguage,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct SavedMailSettings {
    pub settings: MailSettings,
    /// The kinds that are on, and since when. Nothing earlier is mailed about.
    pub since: BTreeMap<MailKind, Time>,
}

impl Default for MailSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            kinds: MailKind::ALL.to_vec(),
            host: String::new(),
            // lettre 0.11.23 trusts replies that were injected before STARTTLS (GHSA-q3jf-wmp2-47pg).
            port: 465,
            security: MailSecurity::Tls,
            username: String::new(),
            password_env: String::new(),
            from_name: String::new(),
            from_address: String::new(),
            language: MailLanguage::En,
        }
    }
}

impl SavedMailSettings {
    pub async fn load(connection: &mut SqliteConnection) -> Result<Self> {
        let Some(text) = get_text(connection, KEY).await? else { return Ok(Self::default()) };
        serde_json::from_str(&text).map_err(Error::damaged)
    }

    pub async fn save(&self, connection: &mut SqliteConnection) -> Result<()> {
        set_text(connection, KEY, &store::json(self)?).await
    }
}

impl MailSettings {
    fn on_loopback(&self) -> bool {
        self.host == "localhost" || self.host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    }

    /// A clock that is wrong on purpose must never write to a real payer.
    pub(super) fn check_clock(&self, clock: &Clock) -> Result<(), Message> {
        if clock.is_rehearsal() && !self.on_loopback() {
            return Err(message!("With a moved clock, mail goes only to a server on loopback."));
        }
        Ok(())
    }

    pub(super) fn check_security(&self) -> Result<(), Message> {
        if self.security == MailSecurity::None && !self.on_loopback() {
            return Err(message!("Only a server on this computer can be used without encryption."));
        }
        Ok(())
    }

    /// The key names the server, so that a changed host is never sent the old host's password.
    pub(super) async fn keychain_key(&self, engine: &Engine) -> Result<Option<String>> {
        if self.username.is_empty() || !self.password_env.is_empty() {
            return Ok(None);
        }
        let database = sqlx::query_scalar("SELECT database_id FROM guard");
        let database: String = database.fetch_one(&mut *engine.read().await?).await?;
        Ok(Some(format!("smtp:{database}:{}@{}", self.username, self.host)))
    }

    /// `None` if the server needs no login.
    pub(super) async fn password(&self, engine: &Engine) -> Result<Option<Secret>, Message> {
        let (name, key) = (&self.password_env, self.keychain_key(engine).await);
        let password = match key.map_err(|error| error.message)? {
            None if self.username.is_empty() => return Ok(None),
            None => std::env::var(name).ok().filter(|it| !it.is_empty()).ok_or_else(|| {
                message!("The environment variable {name} is not set.", name = name)
            })?,
            Some(key) => {
                let fields = keychain::off_thread(move || keychain::read(&key)).await;
                fields.map_err(|error| error.message)?.remove(&PASSWORD).ok_or_else(|| {
                    message!("This computer's keychain has no password for this server. Enter it.")
                })?
            }
        };
        Ok(Some(Secret::new(password)))
    }
}

pub(super) async fn show(engine: &Engine, (): ()) -> Result<MailSettings> {
    Ok(SavedMailSettings::load(&mut *engine.read().await?).await?.settings)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_is_trusted_with_plain_text_or_a_moved_clock() {
        let moved = Clock::starting_at(Time::UNIX_EPOCH);
        for (host, local) in [
            ("localhost", true),
            ("127.0.0.2", true),
            ("::1", true),
            ("localhost.made-up.example", false),
            ("127.0.0.1.made-up.example", false),
        ] {
            let security = MailSecurity::None;
            let settings = MailSettings { host: host.into(), security, ..Default::default() };
            assert_eq!(settings.check_security().is_ok(), local, "{host}");
            assert_eq!(settings.check_clock(&moved).is_ok(), local, "{host}");
            assert!(settings.check_clock(&Clock::system()).is_ok());
        }
    }
}
