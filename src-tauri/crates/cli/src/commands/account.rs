use clap::{Args, Subcommand};
use duebook_engine::accounts::{Account, AccountInput, AccountName};
use duebook_engine::notifications::{MerchantId, NotificationAddress};
use duebook_engine::{Engine, Environment, Provider, ProviderOptions};
use serde::Serialize;
use serde_json::{Value, json};

use super::credentials;
use crate::arguments::one_of;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::table::{Column, Table};

const EXAMPLES: &str = "\
Examples:
  duebook-cli account add shop --provider tpay
  duebook-cli account test shop";

const ADD_EXAMPLES: &str = "\
Without --secrets-env, the credentials are asked for and kept in the system keychain.

Examples:
  duebook-cli account add shop --provider tpay
  duebook-cli account add tbilisi --provider tbc --secrets-env TBC
  duebook-cli account add trial --provider tpay --environment sandbox --secrets-env TRIAL";

const EDIT_EXAMPLES: &str = "\
What is left out stays as it is. A new address needs --credentials or --secrets-env with it.

Examples:
  duebook-cli account edit shop --credentials
  duebook-cli account edit shop --merchant-id 123456
  duebook-cli account edit shop --concurrency 8 --timeout 60";

/// Add, list, test, edit or remove provider accounts
#[derive(Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum Command {
    /// Add an account. The provider is not contacted
    #[command(after_help = ADD_EXAMPLES)]
    Add {
        /// What other commands call it
        name: String,
        /// Whose account it is
        #[arg(long, value_parser = one_of(Provider::ALL, Provider::as_str))]
        provider: Provider,
        #[command(flatten)]
        settings: Settings,
    },
    /// List the accounts and their problems
    List,
    /// Log in to the provider and compare clocks. Nothing is charged
    Test { name: String },
    /// Change an account's settings or credentials
    #[command(after_help = EDIT_EXAMPLES)]
    Edit {
        name: String,
        /// Ask for the credentials and keep them in the system keychain
        #[arg(long, conflicts_with = "secrets_env")]
        credentials: bool,
        #[command(flatten)]
        settings: Settings,
    },
    /// Remove an account that has no subscriptions
    Remove { name: String },
}

#[derive(Args)]
pub struct Settings {
    /// Which of the provider's own systems to use [default: production]
    #[arg(long, value_parser = one_of(Environment::ALL, Environment::as_str))]
    environment: Option<Environment>,
    /// Replace the provider's whole base address. HTTPS, except on loopback
    #[arg(long, value_name = "URL")]
    base_url: Option<String>,
    /// Read PREFIX_CLIENT_ID, PREFIX_CLIENT_SECRET and, for TBC, PREFIX_API_KEY when needed
    #[arg(long, value_name = "PREFIX")]
    secrets_env: Option<String>,
    /// The zone of new subscriptions' dates [default: the provider's home zone]
    #[arg(long, value_name = "ZONE")]
    timezone: Option<String>,
    /// The most requests in flight, 1 to 256 [default: 4]
    #[arg(long, value_name = "N")]
    concurrency: Option<u32>,
    /// How long to wait for a reply, 1 to 300 [default: 30]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<u32>,
    /// Tpay: the number in its merchant panel, without which its notifications are not accepted
    #[arg(long, value_name = "ID")]
    merchant_id: Option<String>,
    /// One of the provider's own settings, such as Tpay's callback_url. May be repeated
    #[arg(long = "option", value_name = "KEY=VALUE")]
    options: Vec<String>,
}

/// Scripts depend on these field names.
#[derive(Serialize)]
struct AccountJson {
    name: String,
    provider: Provider,
    environment: Environment,
    base_url: String,
    timezone: String,
    secrets_env: Option<String>,
    concurrency: u32,
    timeout_seconds: u32,
    options: ProviderOptions,
    problem: Option<String>,
    merchant_id: Option<String>,
    notification_url: Option<String>,
}

const COLUMNS: &[Column<AccountJson>] = &[
    Column::left("NAME", |it| it.name.clone()),
    Column::left("PROVIDER", |it| it.provider.to_string()),
    Column::left("ADDRESS", |it| it.base_url.clone()),
    Column::left("TIME ZONE", |it| it.timezone.clone()),
    Column::left("CREDENTIALS", |it| match &it.secrets_env {
        Some(prefix) => format!("{prefix}_*"),
        None => "keychain".to_owned(),
    }),
    Column::left("PROBLEM", |it| it.problem.clone().unwrap_or_default()),
];

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let (engine, out) = (context.engine().await?, &context.out);
        match self {
            Self::Add { name, provider, settings } => {
                let merchant_id = settings.merchant_id(&name, provider)?;
                let mut input = settings.input(name, provider, provider.default_options())?;
                if input.secrets_env.is_none() {
                    input.credentials = Some(credentials::ask(engine, provider).await?);
                }
                let added = finish(engine, engine.add_account(input).await?, merchant_id).await?;
                out.result(&added, format_args!("Added {}, at {}.", added.name, added.base_url));
            }
            Self::List => {
                let accounts = engine.list_accounts(()).await?;
                let addresses = engine.notification_addresses(()).await?;
                let lines: Vec<_> =
                    accounts.into_iter().map(|it| AccountJson::new(it, &addresses)).collect();
                Table::print(out, COLUMNS, &lines, "There are no accounts.");
            }
            Self::Test { name } => {
                engine.test_connection(AccountName { account: name.clone() }).await?;
                let tested = line(engine, named(engine, &name).await?).await?;
                out.result(&tested, format_args!("Logged in to {}.", tested.base_url));
            }
            Self::Edit { name, credentials, settings } => {
                let Account { provider, options, .. } = named(engine, &name).await?;
                let merchant_id = settings.merchant_id(&name, provider)?;
                let mut input = settings.input(name, provider, options)?;
                if credentials {
                    input.credentials = Some(credentials::ask(engine, provider).await?);
                }
                let edited = finish(engine, engine.edit_account(input).await?, merchant_id).await?;
                out.result(&edited, format_args!("Changed {}.", edited.name));
            }
            Self::Remove { name } => {
                engine.remove_account(AccountName { account: name.clone() }).await?;
                out.result(&json!({ "name": name }), format_args!("Removed {name}."));
            }
        }
        Ok(())
    }
}

async fn named(engine: &Engine, name: &str) -> Outcome<Account> {
    let mut accounts = engine.list_accounts(()).await?.into_iter();
    let account = accounts.find(|account| account.name.eq_ignore_ascii_case(name.trim()));
    account.ok_or_else(|| Failure::new(format_args!("There is no account called “{name}”.")))
}

/// Gives a saved account its merchant ID, if one was given.
async fn finish(engine: &Engine, account: Account, id: Option<MerchantId>) -> Outcome<AccountJson> {
    if let Some(id) = id {
        engine.save_merchant_id(id).await?;
    }
    line(engine, account).await
}

async fn line(engine: &Engine, account: Account) -> Outcome<AccountJson> {
    Ok(AccountJson::new(account, &engine.notification_addresses(()).await?))
}

impl Settings {
    /// Checked before the account is saved, so that a wrong one changes nothing.
    fn merchant_id(&self, account: &str, provider: Provider) -> Outcome<Option<MerchantId>> {
        let Some(merchant_id) = self.merchant_id.clone() else { return Ok(None) };
        let id = MerchantId { account: account.to_owned(), merchant_id };
        id.checked(provider)?;
        Ok(Some(id))
    }

    fn input(
        self,
        name: String,
        provider: Provider,
        options: ProviderOptions,
    ) -> Outcome<AccountInput> {
        Ok(AccountInput {
            options: Some(with_options(options, &self.options)?),
            environment: self.environment,
            base_url: self.base_url,
            secrets_env: self.secrets_env,
            timezone: self.timezone,
            concurrency: self.concurrency,
            timeout_seconds: self.timeout,
            ..AccountInput::new(name, provider)
        })
    }
}

/// A setting that is not text, such as a switch or a list, is written as JSON. `map.name=text`
/// sets one entry of a map.
fn with_options(options: ProviderOptions, changes: &[String]) -> Outcome<ProviderOptions> {
    let mut fields = json!(options);
    for change in changes {
        let (key, text) = change.split_once('=').unwrap_or((change, ""));
        let (key, entry) = key.split_once('.').map_or((key, None), |(map, name)| (map, Some(name)));
        let Some(field) = fields.get_mut(key).filter(|_| key != "provider" && change.contains('='))
        else {
            let keys = fields.as_object().into_iter().flat_map(|it| it.keys().map(String::as_str));
            let keys: Vec<&str> = keys.filter(|key| *key != "provider").collect();
            return Err(match keys.join(", ").as_str() {
                "" => Failure::new("This provider has no settings of its own."),
                keys => {
                    Failure::new(format_args!("Write --option KEY=VALUE, with one of: {keys}."))
                }
            });
        };
        let typed = serde_json::from_str::<Value>(text).ok().filter(|_| !field.is_string());
        match entry.zip(field.as_object_mut()) {
            Some((name, map)) => drop(map.insert(name.to_owned(), json!(text))),
            None if entry.is_some() => {
                return Err(Failure::new(format_args!("{key} has no entries.")));
            }
            None => *field = typed.unwrap_or_else(|| json!(text)),
        }
    }
    serde_json::from_value(fields)
        .map_err(|error| Failure::new(format_args!("An --option cannot be read: {error}.")))
}

impl AccountJson {
    fn new(account: Account, addresses: &[NotificationAddress]) -> Self {
        let address = addresses.iter().find(|it| it.account == account.name);
        Self {
            merchant_id: address.and_then(|it| it.merchant_id.clone()),
            notification_url: address.and_then(|it| it.url.clone()),
            name: account.name,
            provider: account.provider,
            environment: account.environment,
            base_url: account.base_url,
            timezone: account.timezone.to_string(),
            secrets_env: account.secrets_env,
            concurrency: account.concurrency,
            timeout_seconds: account.timeout_seconds,
            options: account.options,
            problem: account.problem.map(|problem| problem.message.to_string()),
        }
    }
}
