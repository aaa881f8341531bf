use clap::Subcommand;
use duebook_engine::api::{ApiToken, ApiTokenTarget, NewApiToken};
use serde_json::json;

use crate::context::Context;
use crate::failure::Outcome;
use crate::output::{tell, time};
use crate::table::{Column, Table};

const EXAMPLES: &str = "\
A token lets a shop create, read and cancel the subscriptions of one account.

Examples:
  duebook-cli token create --account shop --name website
  duebook-cli token list
  duebook-cli token revoke 3fa85f64c1d2";

/// Create, list or revoke bearer tokens for the engine API
#[derive(Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum Command {
    /// Print a new token. It cannot be shown again
    Create {
        #[arg(long, value_name = "NAME")]
        account: String,
        /// What will use it
        #[arg(long)]
        name: Option<String>,
    },
    /// List the tokens that work
    List,
    /// Stop a token from working, at once
    Revoke {
        /// From `token list`
        id: String,
    },
}

const COLUMNS: &[Column<ApiToken>] = &[
    Column::left("ID", |it| it.id.clone()),
    Column::left("ACCOUNT", |it| it.account.clone()),
    Column::left("TOKEN", |it| it.masked.clone()),
    Column::left("CREATED", |it| time(it.created_at)),
    Column::left("NAME", |it| it.name.clone()),
];

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let (engine, out) = (context.engine().await?, &context.out);
        match self {
            Self::Create { account, name } => {
                let new = NewApiToken { account, name: name.unwrap_or_default() };
                let issued = engine.create_api_token(new).await?;
                out.result(&issued, &issued.token);
                tell(format_args!("Created token {}. It cannot be shown again.", issued.id));
            }
            Self::List => {
                let tokens = engine.list_api_tokens(()).await?;
                Table::print(out, COLUMNS, &tokens, "There are no tokens.");
            }
            Self::Revoke { id } => {
                engine.revoke_api_token(ApiTokenTarget { id: id.clone() }).await?;
                out.result(&json!({ "id": id }), "Revoked.");
            }
        }
        Ok(())
    }
}
