//! Checking and saving the mail settings, with the password and the mail that waits.

use duebook_billing::{Message, message};
use serde::Deserialize;
use ts_rs::TS;

use super::settings::{MailSettings, PASSWORD, SavedMailSettings, show};
use super::{letter, outbox};
use crate::accounts::keychain;
use crate::base::error::Checks;
use crate::base::text;
use crate::{Engine, Error, Result};

#[derive(Clone, Deserialize, TS)]
pub struct MailSetup {
    #[serde(flatten)]
    pub settings: MailSettings,
    /// Goes to the keychain. Empty keeps the one that is there for this server and user.
    pub password: String,
}

impl MailSettings {
    /// Tidied as they would be saved.
    pub fn checked(&self) -> Result<Self> {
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
    let (before, now) = (SavedMailSettings::load(&mut write).await?.since, write.now);
    let on = settings.kinds.iter().filter(|_| settings.enabled);
    let since = on.map(|kind| (*kind, before.get(kind).copied().unwrap_or(now))).collect();
    let note = match settings.enabled {
        true => message!("Mail to payers is set to go through {host}.", host = settings.host),
        false => message!("Mail to payers is set to be off."),
    };
    let stored = SavedMailSettings { settings, since };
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
