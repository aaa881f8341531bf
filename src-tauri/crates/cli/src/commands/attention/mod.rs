mod charges;
mod rows;

use clap::Args;
use duebook_engine::health::TroubleKind;

use crate::context::Context;
use crate::failure::Outcome;
use crate::output::tell;
use rows::Row;

/// Show what needs a person, the most urgent first, with the commands to run
#[derive(Args)]
#[command(after_help = "Examples:\n  duebook-cli attention\n  duebook-cli attention --json")]
pub struct Command {}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let (engine, out) = (context.engine().await?, &context.out);
        let mut rows = Vec::from_iter(engine.restore_review(()).await?.map(|_| Row::guard()));
        for need in engine.all_needs().await? {
            rows.push(Row::of(engine, need).await?);
        }
        for command in rows.iter_mut().flat_map(|row| &mut row.commands) {
            *command = context.suggest(command);
        }
        // Accounts and the guard have rows. The rest is about the computer, not about the records.
        let mut troubles = engine.health(()).await?.troubles;
        troubles.retain(|it| !matches!(it.kind, TroubleKind::Account | TroubleKind::Restored));
        troubles.iter().for_each(|trouble| tell(format_args!("warning: {trouble}")));
        if out.json {
            out.value(&rows);
            return Ok(());
        }
        if rows.is_empty() && troubles.is_empty() {
            tell("Nothing needs attention.");
        }
        for row in rows {
            out.line(row.title);
            out.line(format_args!("  {}", row.message));
            row.commands.iter().for_each(|command| out.line(format_args!("    {command}")));
            out.line("");
        }
        Ok(())
    }
}
