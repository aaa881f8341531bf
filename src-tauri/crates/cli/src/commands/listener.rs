use clap::{ArgGroup, Subcommand};
use duebook_engine::listener::ListenerSettings;
use duebook_engine::notifications::{NotificationAddress, ReceivedNotification};
use serde::Serialize;
use serde_json::json;

use crate::arguments::Switch;
use crate::context::Context;
use crate::failure::Outcome;
use crate::output::{shell_word, tell, time};
use crate::table::{Column, Table};

const EXAMPLES: &str = "\
`serve` always listens. The window listens only while the listener is on.

Examples:
  duebook-cli listener set --public-url https://pay.example.com
  duebook-cli listener show
  duebook-cli listener received";

/// Set or show where providers' notifications arrive
#[derive(Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum Command {
    /// Change the settings that are given
    #[command(after_help = EXAMPLES)]
    #[command(group(
        ArgGroup::new("changes").args(["public_url", "address", "on", "off"]).multiple(true).required(true)
    ))]
    Set {
        /// The HTTPS address of the tunnel or reverse proxy before Duebook. Empty removes it
        #[arg(long, value_name = "URL")]
        public_url: Option<String>,
        /// The IP address and port to listen on, at first 127.0.0.1:8417
        #[arg(long, value_name = "ADDR")]
        address: Option<String>,
        #[command(flatten)]
        switch: Switch,
        /// Check the settings, and save nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Show the settings, and the address to give to each provider
    Show,
    /// List the latest notifications that were accepted
    Received,
}

/// Scripts depend on these field names.
#[derive(Serialize)]
struct NotificationJson {
    received_at: String,
    account: String,
    kind: String,
    deliveries: u32,
    outcome: String,
}

const COLUMNS: &[Column<NotificationJson>] = &[
    Column::left("RECEIVED", |it| it.received_at.clone()),
    Column::left("ACCOUNT", |it| it.account.clone()),
    Column::left("KIND", |it| it.kind.clone()),
    Column::right("DELIVERIES", |it| it.deliveries.to_string()),
    Column::left("OUTCOME", |it| it.outcome.clone()),
];

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let engine = context.engine().await?;
        let saved = engine.listener_settings(()).await?;
        match self {
            Self::Set { public_url, address, switch, dry_run } => {
                let wanted = ListenerSettings {
                    enabled: switch.or(saved.enabled),
                    address: address.unwrap_or(saved.address),
                    public_url: public_url.unwrap_or(saved.public_url),
                };
                let settings = wanted.checked()?;
                if dry_run {
                    tell("Nothing was saved.");
                } else {
                    engine.save_listener_settings(settings.clone()).await?;
                }
                show(context, &settings).await
            }
            Self::Show => show(context, &saved).await,
            Self::Received => {
                let received = engine.list_notifications(()).await?;
                let lines: Vec<NotificationJson> =
                    received.into_iter().map(NotificationJson::from).collect();
                Table::print(&context.out, COLUMNS, &lines, "No notification has been accepted.");
                Ok(())
            }
        }
    }
}

async fn show(context: &Context, settings: &ListenerSettings) -> Outcome {
    let (out, public) = (&context.out, Some(&settings.public_url).filter(|it| !it.is_empty()));
    let mut accounts = context.engine().await?.notification_addresses(()).await?;
    // A dry run's public address is not the stored one.
    accounts.iter_mut().for_each(|it| it.url = public.map(|public| format!("{public}{}", it.path)));
    if out.json {
        out.value(&json!({
            "enabled": settings.enabled, "address": settings.address, "public_url": public,
            "accounts": accounts,
        }));
        return Ok(());
    }
    let when = if settings.enabled { "`serve` or the window" } else { "`serve`" };
    out.line(format_args!("Listens on {} while {when} runs.", settings.address));
    out.line(format_args!("Public address: {}", public.map_or("none", String::as_str)));
    accounts.iter().for_each(|account| out.line(describe(context, account)));
    Ok(())
}

fn describe(context: &Context, it: &NotificationAddress) -> String {
    let merchant = match &it.merchant_id {
        Some(id) => format!(" (merchant ID {id})"),
        None if it.needs_merchant_id => {
            let edit = format!("account edit {} --merchant-id ID", shell_word(&it.account));
            format!(" (needs: {})", context.suggest(&edit))
        }
        None => String::new(),
    };
    format!("{}: {}{merchant}", it.account, it.url.as_ref().unwrap_or(&it.path))
}

impl From<ReceivedNotification> for NotificationJson {
    fn from(it: ReceivedNotification) -> Self {
        Self {
            received_at: time(it.received_at),
            account: it.account,
            kind: it.kind.to_string(),
            deliveries: it.deliveries,
            outcome: it.outcome.to_string(),
        }
    }
}
