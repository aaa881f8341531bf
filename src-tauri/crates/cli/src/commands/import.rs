use std::path::PathBuf;

use clap::Args;
use duebook_engine::import::ImportRequest;

use crate::context::Context;
use crate::failure::Outcome;
use crate::output::count;

const EXAMPLES: &str = "\
The first row names the columns: reference, name, email, amount, currency, every, first_charge,
instrument_type and instrument; optionally description, next_charge, count, end_date, blik_model,
retry_intervals and keep_billing. Importing the same rows again changes nothing.

Examples:
  duebook-cli import subscriptions.csv --account shop --dry-run
  duebook-cli import subscriptions.csv --account shop";

/// Import subscriptions from a file: all of them, or none
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Command {
    /// A CSV file
    file: PathBuf,
    /// The account that will charge them
    #[arg(long, value_name = "NAME")]
    account: String,
    /// Check every row, and store nothing
    #[arg(long)]
    dry_run: bool,
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let Self { file, account, dry_run } = self;
        let request = ImportRequest { account, path: file, dry_run };
        let report = context.engine().await?.import_subscriptions(request).await?;
        let verb = if dry_run { "Would import" } else { "Imported" };
        let created = count(report.created, "subscription");
        let text = match report.unchanged {
            0 => format!("{verb} {created}."),
            unchanged => format!("{verb} {created}; {unchanged} already there."),
        };
        context.out.result(&report, text);
        Ok(())
    }
}
