//! Accounts: one set of provider credentials each, with an environment and a time zone.

mod clients;
mod credentials;
mod edit;
mod health;
pub(crate) mod keychain;
pub(crate) mod listener;

use chrono_tz::Tz;
use duebook_billing::{Currency, InstrumentKind, Message, Runner, Time, message};
use duebook_providers::{CredentialField, Environment, Provider, ProviderOptions};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, Row, SqliteConnection};
use ts_rs::TS;

pub use edit::AccountInput;
pub use health::ProblemKind;
pub(crate) use health::{
    AccountProblem, BackOffRule, ClockOffset, connect, must_wait, set_problem,
};

use crate::base::commands::commands;
use crate::store::Columns;
use crate::{Clock, Engine, Error, ErrorCode, Result};

#[derive(Clone, Debug, Serialize, TS)]
pub struct Account {
    #[serde(skip)]
    pub(crate) id: i64,
    /// Names its keychain entry, which data folders share.
    #[serde(skip)]
    pub(crate) ulid: String,
    #[serde(skip)]
    pub(crate) revision: i64,
    pub name: String,
    pub provider: Provider,
    pub environment: Environment,
    pub base_url: String,
    #[ts(type = "string")]
    pub timezone: Tz,
    /// The prefix of the variables that hold its credentials. Without one they are in the keychain.
    pub secrets_env: Option<String>,
    pub concurrency: u32,
    pub timeout_seconds: u32,
    pub options: ProviderOptions,
    pub problem: Option<AccountProblem>,
}

/// What a provider needs and can do, so that forms offer nothing else.
#[derive(Clone, Debug, Serialize, TS)]
pub struct ProviderInfo {
    pub provider: Provider,
    pub title: String,
    pub environments: Vec<Environment>,
    #[ts(type = "string")]
    pub home_zone: Tz,
    /// Who can start the charges, the default first.
    pub runners: Vec<Runner>,
    pub currencies: Vec<Currency>,
    pub instrument_kinds: Vec<InstrumentKind>,
    pub credential_fields: Vec<CredentialField>,
    /// It offers pre-authorisation and a statement text.
    pub card_options: bool,
    pub default_options: ProviderOptions,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct AccountName {
    pub account: String,
}

commands! {
    for Engine;
    list_providers(()) -> Vec<ProviderInfo> = providers;
    list_accounts(()) -> Vec<Account> = list;
    /// Why the OS keychain cannot be used, if it cannot.
    keychain_problem(()) -> Option<Message> = keychain_problem;
    add_account(AccountInput) -> Account = edit::add;
    /// Changes the account of that name. What is left out stays as it is.
    edit_account(AccountInput) -> Account = edit::edit;
    /// Only an account with no subscriptions can be removed.
    remove_account(AccountName) -> () = edit::remove;
    /// Logs in afresh and compares clocks. Success clears the account's problem.
    test_connection(AccountName) -> () = health::test_connection;
}

impl Account {
    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        let provider: Provider = row.parsed("provider")?;
        Ok(Self {
            id: row.try_get("id")?,
            ulid: row.try_get("ulid")?,
            revision: row.try_get("revision")?,
            name: row.try_get("name")?,
            provider,
            environment: row.parsed("environment")?,
            base_url: row.try_get("base_url")?,
            timezone: row.parsed("timezone")?,
            secrets_env: row.try_get("secrets_env")?,
            concurrency: row.try_get("concurrency")?,
            timeout_seconds: row.try_get("timeout_seconds")?,
            options: row.maybe_json("options")?.unwrap_or_else(|| provider.default_options()),
            problem: row.maybe_json("problem")?,
        })
    }

    /// Every address that its credentials are sent to.
    fn addresses(&self) -> Vec<&str> {
        [self.base_url.as_str()].into_iter().chain(self.options.login_address()).collect()
    }

    /// Whether chores must skip the account for now, because of its problem.
    pub(crate) fn backs_off(&self, now: Time) -> bool {
        self.problem.as_ref().is_some_and(|problem| problem.waits(now))
    }

    pub(crate) fn offers(&self, runner: Runner) -> bool {
        self.provider.runners().contains(&runner)
    }

    pub(crate) fn require(&self, runner: Runner) -> Result<()> {
        let provider = self.provider.title();
        match runner {
            _ if self.offers(runner) => Ok(()),
            Runner::Local => Err(Error::refused(message!(
                "{provider} runs its subscriptions itself, so Duebook cannot charge or import them. Create one in the window, or adopt one by its id.",
                provider = provider
            ))),
            Runner::Provider => Err(Error::refused(runs_none(self.provider))),
        }
    }

    /// A clock that is wrong on purpose must never reach a real provider.
    pub(crate) fn check_clock(&self, clock: &Clock) -> Result<()> {
        if clock.is_rehearsal() && !self.addresses().into_iter().all(Provider::is_loopback) {
            return Err(Error::refused(message!(
                "The clock can be moved (by --now or in the demo) only if every account points at loopback, and {account} does not.",
                account = self.name
            )));
        }
        Ok(())
    }
}

pub(crate) fn runs_none(provider: Provider) -> Message {
    message!(
        "{provider} does not run subscriptions. Let Duebook run it instead.",
        provider = provider.title()
    )
}

pub(crate) async fn all(connection: &mut SqliteConnection) -> Result<Vec<Account>> {
    let rows = sqlx::query("SELECT * FROM accounts ORDER BY name").fetch_all(connection).await?;
    Ok(rows.iter().map(Account::from_row).collect::<sqlx::Result<_>>()?)
}

/// The accounts that a chore has work for, except those that are backing off. `owners` selects
/// their ids, given the time. This one query is all that the chore costs when it has nothing to do.
pub(crate) async fn with_work(engine: &Engine, owners: &'static str) -> Result<Vec<Account>> {
    let (sql, now) =
        (format!("SELECT * FROM accounts WHERE id IN ({owners}) ORDER BY name"), engine.now());
    let query = sqlx::query(AssertSqlSafe(sql)).bind(now.timestamp());
    let rows = query.fetch_all(&mut *engine.store().reader().await?).await?;
    let mut accounts = rows.iter().map(Account::from_row).collect::<sqlx::Result<Vec<_>>>()?;
    accounts.retain(|it| !it.backs_off(now));
    Ok(accounts)
}

pub(crate) async fn named(connection: &mut SqliteConnection, name: &str) -> Result<Account> {
    let query = sqlx::query("SELECT * FROM accounts WHERE name = ?").bind(name.trim());
    let row = query.fetch_optional(connection).await?.ok_or_else(|| {
        Error::new(
            ErrorCode::NotFound,
            message!("There is no account called “{name}”.", name = name),
        )
    })?;
    Ok(Account::from_row(&row)?)
}

pub(crate) async fn with_id(connection: &mut SqliteConnection, id: i64) -> Result<Account> {
    let query = sqlx::query("SELECT * FROM accounts WHERE id = ?").bind(id);
    Ok(Account::from_row(&query.fetch_one(connection).await?)?)
}

async fn list(engine: &Engine, (): ()) -> Result<Vec<Account>> {
    all(&mut *engine.read().await?).await
}

async fn providers(_: &Engine, (): ()) -> Result<Vec<ProviderInfo>> {
    let info = |&provider: &Provider| ProviderInfo {
        provider,
        title: provider.title().to_owned(),
        environments: (Environment::ALL.iter().copied())
            .filter(|environment| provider.base_url(*environment).is_some())
            .collect(),
        home_zone: provider.home_zone(),
        runners: provider.runners().to_vec(),
        currencies: provider.currencies().to_vec(),
        instrument_kinds: provider.instrument_kinds().to_vec(),
        credential_fields: provider.credential_fields().to_vec(),
        card_options: provider.has_card_options(),
        default_options: provider.default_options(),
    };
    Ok(Provider::ALL.iter().map(info).collect())
}

async fn keychain_problem(_: &Engine, (): ()) -> Result<Option<Message>> {
    Ok(keychain::off_thread(keychain::probe).await.err().map(|error| error.message))
}
