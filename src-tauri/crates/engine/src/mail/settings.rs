//! The merchant's server and sender, and which kinds of mail are on.

use std::collections::BTreeMap;
use std::net::IpAddr;

use duebook_billing::{Message, Time, message};
use duebook_providers::{CredentialField, Secret};
use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;
use ts_rs::TS;

use super::{MailKind, MailLanguage, MailSecurity, letter, outbox};
use crate::accounts::keychain;
use crate::error::Checks;
use crate::settings::{get_text, set_text};
use crate::{Clock, Engine, Error, Result, store, text};

const KEY: &str = "mail";
/// Where in its keychain entry the password is.
const PASSWORD: CredentialField = CredentialField::ClientSecret;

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

#[derive(Clone, Deserialize, TS)]
pub struct MailSetup {
    #[serde(flatten)]
    pub settings: MailSettings,
    /// Goes to the keychain. Empty keeps the one that is there for this server and user.
    pub password: String,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Stored {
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
            port: 587,
            security: MailSecurity::Starttls,
            username: String::new(),
            password_env: String::new(),
            from_name: String::new(),
            from_address: String::new(),
            language: MailLanguage::En,
        }
    }
}

impl Stored {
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

    /// It names the server, so that a changed host is never sent the old one's password.
    async fn keychain_key(&self, engine: &Engine) -> Result<Option<String>> {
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

    fn checked(&self) -> Result<Self> {
        let mut checks = Checks::default();
        let mut tidy = self.clone();
        let mut field = |name, checked: Result<&str, Message>| {
            checks.at(name, checked).unwrap_or_default().to_owned()
        };
        tidy.host = field("host", check_host(&self.host)).to_lowercase();
        tidy.username = field("username", optional_line(&self.username));
        tidy.password_env = field("password_env", check_variable(&self.password_env));
        tidy.from_name = field("from_name", text::one_line(&self.from_name, 100));
        let address = text::email(&self.from_address);
        tidy.from_address =
            field("from_address", address.and_then(|it| letter::address(it).map(|_| it)));
        checks.at("port", text::within(self.port, 1..=65535));
        if !tidy.host.is_empty() {
            checks.at("security", tidy.check_security());
        }
        checks.finish(Some(tidy))
    }
}

fn optional_line(text: &str) -> Result<&str, Message> {
    if text.trim().is_empty() { Ok("") } else { text::one_line(text, 254) }
}

fn check_host(text: &str) -> Result<&str, Message> {
    let host = text::one_line(text, 253)?;
    match rustls_pki_types::ServerName::try_from(host) {
        Ok(_) => Ok(host),
        Err(_) => Err(message!("Write only the server's name, like smtp.example.com.")),
    }
}

fn check_variable(text: &str) -> Result<&str, Message> {
    let name = optional_line(text)?;
    if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err(message!("Write the variable's name, like SMTP_PASSWORD, not its value."));
    }
    Ok(name)
}

pub(super) async fn show(engine: &Engine, (): ()) -> Result<MailSettings> {
    Ok(Stored::load(&mut *engine.read().await?).await?.settings)
}

pub(super) async fn save(engine: &Engine, input: MailSetup) -> Result<()> {
    let settings = input.settings.checked()?;
    let old_key = show(engine, ()).await?.keychain_key(engine).await?;
    let key = settings.keychain_key(engine).await?;
    let uses_keychain = engine.options().sends_mail;
    if let Some(key) = key.clone().filter(|_| uses_keychain) {
        if !input.password.is_empty() {
            let fields = keychain::Fields::from([(PASSWORD, input.password)]);
            keychain::off_thread(move || keychain::write(&key, &fields)).await?;
        } else if old_key != Some(key) {
            return Err(Error::field("password", message!("This is required.")));
        }
    }
    let mut write = engine.write().await?;
    let (before, now) = (Stored::load(&mut write).await?.since, write.now);
    let on = settings.kinds.iter().filter(|_| settings.enabled);
    let since = on.map(|kind| (*kind, before.get(kind).copied().unwrap_or(now))).collect();
    let note = match settings.enabled {
        true => message!("Mail to payers is set to go through {host}.", host = settings.host),
        false => message!("Mail to payers is set to be off."),
    };
    let stored = Stored { settings, since };
    stored.save(&mut write).await?;
    outbox::follow_settings(&mut write, &stored).await?;
    write.note(Some(engine.operator()), note).await?;
    write.commit().await?;
    if let Some(old_key) = old_key.filter(|it| uses_keychain && Some(it) != key.as_ref()) {
        // The settings are saved, whether or not the old password can be removed.
        let _ = keychain::off_thread(move || keychain::delete(&old_key)).await;
    }
    Ok(())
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
