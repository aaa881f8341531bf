//! `duebook-cli`: the engine's commands without a window.

mod arguments;
mod commands;
mod context;
mod failure;
mod output;
mod pages;
mod signals;
mod table;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use context::{Context, Globals};

/// A run of charges frees on one thread what it allocated on another, which glibc does slowly.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXAMPLES: &str = "\
Examples:
  duebook-cli account add shop --provider tpay --secrets-env SHOP
  duebook-cli import subscriptions.csv --account shop
  duebook-cli run
  duebook-cli attention
  duebook-cli list attempts --status failed --json

Exit status: 0 on success, 1 on a refusal or failure, 2 on bad usage.
Results go to stdout, and messages to stderr.";

/// Collect recurring payments from this computer
#[derive(Parser)]
#[command(name = "duebook-cli", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

#[tokio::main]
async fn main() -> ExitCode {
    let Cli { command, globals } = Cli::parse();
    let context = Context::new(globals);
    let outcome = command.run(&context).await;
    let flushed = context.out.flush();
    context.close().await;
    match outcome.and(flushed) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.report();
            ExitCode::FAILURE
        }
    }
}
