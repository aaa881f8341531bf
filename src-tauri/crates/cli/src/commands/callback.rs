use clap::{Subcommand, ValueEnum};
use duebook_engine::callbacks::{
    Callback, CallbackFilter, CallbackRule, CallbackSecretRequest, CallbackTarget,
};
use serde_json::json;

use crate::context::Context;
use crate::failure::Outcome;
use crate::output::{count, time};
use crate::pages;
use crate::table::{Column, Table};

const EXAMPLES: &str = "\
A subscription created through the engine API has each attempt's result posted to its callbackUrl.

Examples:
  duebook-cli callback secret --account shop
  duebook-cli callback private allow --account shop
  duebook-cli callback list --undelivered
  duebook-cli callback resend --all";

/// Manage the notifications that are posted to a shop
#[derive(Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum Command {
    /// Print the secret with which the shop checks signatures
    Secret {
        #[arg(long, value_name = "NAME")]
        account: String,
        /// Replace it first. The old one signs nothing more
        #[arg(long)]
        renew: bool,
    },
    /// Allow or refuse loopback and private addresses
    Private {
        rule: Rule,
        #[arg(long, value_name = "NAME")]
        account: String,
    },
    /// List them, newest first
    List {
        #[arg(long)]
        undelivered: bool,
    },
    /// Have the next pass send one again
    Resend {
        #[arg(required_unless_present = "all", conflicts_with = "all")]
        id: Option<i64>,
        /// All that are not delivered
        #[arg(long)]
        all: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Rule {
    Allow,
    Refuse,
}

const COLUMNS: &[Column<Callback>] = &[
    Column::right("ID", |it| it.id.to_string()),
    Column::left("REFERENCE", |it| it.reference.clone()),
    Column::left("ATTEMPT", |it| format!("{}.{} {}", it.iteration, it.attempt, it.result)),
    Column::left("STATUS", |it| it.status.to_string()),
    Column::right("TRIES", |it| it.tries.to_string()),
    Column::left("NEXT TRY", |it| time(it.send_at)),
    Column::left("PROBLEM", |it| it.problem.iter().map(ToString::to_string).collect()),
];

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let (engine, out) = (context.engine().await?, &context.out);
        match self {
            Self::Secret { account, renew } => {
                let secret =
                    engine.callback_secret(CallbackSecretRequest { account, renew }).await?;
                out.result(&json!({ "secret": secret }), &secret);
            }
            Self::Private { rule, account } => {
                let allow_private = rule == Rule::Allow;
                engine.save_callback_rule(CallbackRule { account, allow_private }).await?;
                out.result(&json!({ "allow_private": allow_private }), "Saved.");
            }
            Self::List { undelivered } => {
                let mut table = Table::new(out, COLUMNS);
                let page = async |cursor| {
                    engine.list_callbacks(CallbackFilter { undelivered, cursor }).await
                };
                pages::each(page, |row| table.add(&row)).await?;
                table.finish("There are no callbacks.");
            }
            Self::Resend { id, all: _ } => {
                let queued = engine.resend_callbacks(CallbackTarget { id }).await?;
                let text = format!("Queued {}.", count(queued, "callback"));
                out.result(&json!({ "queued": queued }), text);
            }
        }
        Ok(())
    }
}
