use std::path::PathBuf;

use clap::Subcommand;
use duebook_engine::backups::{self, Backup, BackupKind, BackupRequest};
use duebook_engine::check::clock_allowed;
use duebook_engine::start_logging;
use serde_json::json;

use crate::context::Context;
use crate::failure::Outcome;
use crate::output::{tell, time};
use crate::table::{Column, Table};

const EXAMPLES: &str = "\
A backup holds payers and their tokens, but no credentials. Keep it as private as the data folder.

Examples:
  duebook-cli backup create /media/usb/duebook.db
  duebook-cli backup list
  duebook-cli backup restore /media/usb/duebook.db";

/// Create, list or restore backups
#[derive(Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum Command {
    /// Write a consistent snapshot, even while charging goes on
    Create {
        /// A new file [default: one in the data folder]
        file: Option<PathBuf>,
    },
    /// List the backups in the data folder, newest first
    List,
    /// Replace the database with a backup, keeping the present one
    Restore { file: PathBuf },
    /// Go back to the database that the last restore replaced
    Undo,
}

const COLUMNS: &[Column<Backup>] = &[
    Column::left("MADE", |it| time(it.made_at)),
    Column::left("KIND", |it| it.kind.to_string()),
    Column::right("SIZE", |it| format!("{} kB", it.bytes.div_ceil(1000))),
    Column::left("FILE", |it| it.path.display().to_string()),
];

impl Command {
    /// Only `create` opens the engine: the others must work on a damaged database.
    pub async fn run(self, context: &Context) -> Outcome {
        let (options, out) = (context.options()?, &context.out);
        let (folder, now) = (&options.data_dir, context.clock.now());
        match self {
            Self::Create { file } => {
                let path = context.engine().await?.back_up(BackupRequest { path: file }).await?;
                out.result(&json!({ "path": path.to_string_lossy() }), path.display());
            }
            Self::List => {
                clock_allowed(&options, None).await?;
                Table::print(out, COLUMNS, &backups::list(folder), "There are no backups.");
            }
            Self::Restore { file } => {
                clock_allowed(&options, Some(&file)).await?;
                start_logging(folder);
                restored(context, backups::restore(folder, &file, now).await?).await?;
            }
            Self::Undo => {
                let last =
                    backups::list(folder).into_iter().find(|it| it.kind == BackupKind::Replaced);
                clock_allowed(&options, last.as_ref().map(|it| it.path.as_path())).await?;
                start_logging(folder);
                restored(context, backups::undo_restore(folder, now).await?).await?;
            }
        }
        Ok(())
    }
}

async fn restored(context: &Context, replaced: Option<PathBuf>) -> Outcome {
    let replaced = replaced.map(|path| path.display().to_string());
    if let Some(replaced) = &replaced {
        tell(format_args!("The replaced database is kept at {replaced}."));
    }
    let stopped = context.engine().await?.restore_review(()).await?.is_some();
    let text = match stopped {
        true => format!("Restored. Charging is stopped. See: {}", context.suggest("guard status")),
        false => "Restored.".to_owned(),
    };
    context.out.result(&json!({ "replaced": replaced, "stopped": stopped }), text);
    Ok(())
}
