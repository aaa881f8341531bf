//! Adding, changing and removing accounts.

use std::collections::BTreeMap;

use duebook_billing::{Message, message, parse_zone};
use duebook_providers::{CredentialField, Environment, Provider, ProviderOptions};
use serde::Deserialize;
use ts_rs::TS;
use ulid::Ulid;

use super::{Account, AccountName, keychain};
use crate::base::error::Checks;
use crate::base::text;
use crate::store::{Write, json};
use crate::{Engine, Error, ErrorCode, Result};

const DEFAULT_CONCURRENCY: u32 = 4;
const DEFAULT_TIMEOUT_SECONDS: u32 = 30;

/// No `Debug`: it carries credentials.
#[derive(Clone, Deserialize, TS)]
#[ts(optional_fields)]
pub struct AccountInput {
    pub name: String,
    pub provider: Provider,
    pub environment: Option<Environment>,
    /// Replaces the provider's whole base address. Empty means the environment's own.
    pub base_url: Option<String>,
    /// For reports, and for subscriptions entered from now on. The provider's home zone by default.
    pub timezone: Option<String>,
    /// Give this or `credentials`.
    pub secrets_env: Option<String>,
    /// To be kept in the OS keychain.
    pub credentials: Option<BTreeMap<CredentialField, String>>,
    pub concurrency: Option<u32>,
    pub timeout_seconds: Option<u32>,
    /// Replaces all of the provider's own settings.
    pub options: Option<ProviderOptions>,
}

impl AccountInput {
    pub fn new(name: impl Into<String>, provider: Provider) -> Self {
        Self {
            name: name.into(),
            provider,
            environment: None,
            base_url: None,
            timezone: None,
            secrets_env: None,
            credentials: None,
            concurrency: None,
            timeout_seconds: None,
            options: None,
        }
    }

    /// Lays the input over `account`.
    fn applied_to(&self, account: Account) -> Result<Account> {
        let mut checks = Checks::default();
        let environment = self.environment.unwrap_or(account.environment);
        let name = checks.at("name", text::one_line(&account.name, 64)).map(str::to_owned);
        let base_url = checks.at("base_url", self.base_url(&account, environment));
        let zone = self.timezone.as_deref().map_or(Ok(account.timezone), parse_zone);
        let timezone = checks.at("timezone", zone);
        let secrets_env = checks.at("secrets_env", self.secrets_env(&account));
        let concurrency = text::within(self.concurrency.unwrap_or(account.concurrency), 1..=256);
        let concurrency = checks.at("concurrency", concurrency);
        let timeout =
            text::within(self.timeout_seconds.unwrap_or(account.timeout_seconds), 1..=300);
        let timeout_seconds = checks.at("timeout_seconds", timeout);
        let mut options = self.options.clone().unwrap_or_else(|| account.options.clone());
        for (field, problem) in options.check(account.provider) {
            checks.at::<()>(field, Err(problem));
        }
        if let Some(credentials) = &self.credentials {
            for field in account.provider.credential_fields() {
                let value = credentials.get(field).map_or("", String::as_str);
                checks.at(field.as_str(), text::one_line(value, 512));
            }
        }
        let build = || {
            Some(Account {
                name: name?,
                environment,
                base_url: base_url?,
                timezone: timezone?,
                secrets_env: secrets_env?,
                concurrency: concurrency?,
                timeout_seconds: timeout_seconds?,
                options,
                revision: account.revision + 1,
                problem: None,
                ..account
            })
        };
        checks.finish(build())
    }

    fn base_url(&self, account: &Account, environment: Environment) -> Result<String, Message> {
        let kept = (environment == account.environment).then_some(account.base_url.as_str());
        match self.base_url.as_deref().or(kept).unwrap_or_default().trim() {
            "" => account.provider.base_url(environment).map(str::to_owned).ok_or_else(|| {
                message!(
                    "{provider} documents no such environment. Give its address.",
                    provider = account.provider.title()
                )
            }),
            address => Provider::check_base_url(text::one_line(address, 2000)?),
        }
    }

    fn secrets_env(&self, account: &Account) -> Result<Option<String>, Message> {
        let is_new = account.revision == 0;
        match (&self.secrets_env, &self.credentials) {
            (None, Some(_)) => Ok(None),
            (None, None) if !is_new => Ok(account.secrets_env.clone()),
            (None, None) | (Some(_), Some(_)) => Err(message!(
                "Give either the credentials or the prefix of their environment variables."
            )),
            (Some(prefix), None) => {
                let prefix = text::one_line(prefix, 64)?;
                let plain = prefix.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
                if !plain || prefix.starts_with(|c: char| c.is_ascii_digit()) {
                    return Err(message!("Use letters, digits and underscores, like MY_SHOP."));
                }
                Ok(Some(prefix.to_owned()))
            }
        }
    }
}

pub(super) async fn add(engine: &Engine, input: AccountInput) -> Result<Account> {
    let account = input.applied_to(Account {
        id: 0,
        ulid: Ulid::generate().to_string(),
        revision: 0,
        name: input.name.clone(),
        provider: input.provider,
        environment: Environment::Production,
        base_url: String::new(),
        timezone: input.provider.home_zone(),
        secrets_env: None,
        concurrency: DEFAULT_CONCURRENCY,
        timeout_seconds: DEFAULT_TIMEOUT_SECONDS,
        options: input.provider.default_options(),
        problem: None,
    })?;
    match super::named(&mut *engine.read().await?, &account.name).await {
        Ok(_) => {
            return Err(Error::field(
                "name",
                message!("An account with this name already exists."),
            ));
        }
        Err(error) if error.code == ErrorCode::NotFound => {}
        Err(error) => return Err(error),
    }
    let note = message!("Account {name} was added.", name = account.name);
    store(engine, account, input, note).await
}

pub(super) async fn edit(engine: &Engine, input: AccountInput) -> Result<Account> {
    let before = super::named(&mut *engine.read().await?, &input.name).await?;
    if before.provider != input.provider {
        return Err(Error::field("provider", message!("An account's provider cannot be changed.")));
    }
    let account = input.applied_to(before.clone())?;
    // Otherwise whoever can edit an account could have its stored secrets sent to their own server.
    if account.addresses() != before.addresses()
        && input.credentials.is_none()
        && input.secrets_env.is_none()
    {
        return Err(Error::field(
            "base_url",
            message!("Give the credentials again to change the address."),
        ));
    }
    let note = message!("Account {name} was changed.", name = account.name);
    store(engine, account, input, note).await
}

async fn store(
    engine: &Engine,
    account: Account,
    input: AccountInput,
    note: Message,
) -> Result<Account> {
    account.check_clock(engine.clock())?;
    if let Some(mut fields) = input.credentials {
        fields.values_mut().for_each(|value| *value = value.trim().to_owned());
        let key = account.ulid.clone();
        keychain::off_thread(move || keychain::write(&key, &fields)).await?;
    }
    let mut write = engine.write().await?;
    upsert(&mut write, &account).await?;
    write.note(Some(engine.operator()), note).await?;
    let account = super::named(&mut write, &account.name).await?;
    write.commit().await?;
    Ok(account)
}

async fn upsert(write: &mut Write, account: &Account) -> Result<()> {
    sqlx::query(
        "INSERT INTO accounts (ulid, name, provider, environment, base_url, timezone, secrets_env,
                               concurrency, timeout_seconds, created_at, options)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)
         ON CONFLICT (ulid) DO UPDATE SET
             environment = ?4, base_url = ?5, timezone = ?6, secrets_env = ?7, concurrency = ?8,
             timeout_seconds = ?9, options = ?11, revision = revision + 1, problem = NULL",
    )
    .bind(&account.ulid)
    .bind(&account.name)
    .bind(account.provider.as_str())
    .bind(account.environment.as_str())
    .bind(&account.base_url)
    .bind(account.timezone.name())
    .bind(&account.secrets_env)
    .bind(account.concurrency)
    .bind(account.timeout_seconds)
    .bind(write.now.timestamp())
    .bind(json(&account.options)?)
    .execute(&mut **write)
    .await?;
    Ok(())
}

pub(super) async fn remove(engine: &Engine, input: AccountName) -> Result<()> {
    let mut write = engine.write().await?;
    let account = super::named(&mut write, &input.account).await?;
    let deleted = sqlx::query("DELETE FROM accounts WHERE id = ?").bind(account.id);
    match deleted.execute(&mut *write).await {
        Err(sqlx::Error::Database(error)) if error.is_foreign_key_violation() => {
            return Err(Error::refused(message!(
                "This account has records, so it cannot be removed."
            )));
        }
        other => other?,
    };
    let note = message!("Account {name} was removed.", name = account.name);
    write.note(Some(engine.operator()), note).await?;
    write.commit().await?;
    if account.secrets_env.is_none()
        && let Err(error) = keychain::off_thread(move || keychain::delete(&account.ulid)).await
    {
        tracing::warn!(%error, "a removed account's credentials stay in the keychain");
    }
    Ok(())
}
