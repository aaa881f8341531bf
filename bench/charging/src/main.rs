//! Sends the same due charges through Duebook and its peers, and prints what it took as Markdown.

mod latency;
mod peers;
mod protocol;
mod provider;
mod report;
mod scenario;
mod sender;
mod trial;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Parser, Subcommand};

use protocol::Protocol;
use scenario::Scenario;
use sender::Sender;

/// As in `duebook-cli`, so that the allocator is no part of the difference.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const IN_FLIGHT: usize = 32;

#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    peer: Option<Peer>,
    #[command(flatten)]
    setup: Setup,
}

#[derive(Args)]
struct Setup {
    /// The release build of `duebook-cli`
    #[arg(long, default_value = "target/release/duebook-cli")]
    cli: PathBuf,
    /// A Python that has requirements.txt installed
    #[arg(long, default_value = "target/bench/python/bin/python")]
    python: PathBuf,
    /// Where the databases go. It must be on a real disk
    #[arg(long, default_value = "target/bench")]
    scratch: PathBuf,
    /// Timed runs of each sender, in place of each scenario's own number
    #[arg(long)]
    runs: Option<std::num::NonZeroUsize>,
    /// Leave out the runs in which a sender is killed
    #[arg(long)]
    no_kill: bool,
    /// Only these scenarios
    #[arg(long, value_delimiter = ',')]
    scenarios: Vec<Scenario>,
    /// Only these of each scenario's senders
    #[arg(long, value_delimiter = ',')]
    senders: Vec<Sender>,
}

/// The peers that are written in Rust run as child processes of this same program.
#[derive(Subcommand)]
enum Peer {
    #[command(hide = true)]
    Bare { protocol: Protocol, url: String, charges: usize },
    #[command(hide = true)]
    ApalisLoad { folder: PathBuf, charges: usize },
    #[command(hide = true)]
    Apalis { protocol: Protocol, url: String, folder: PathBuf, batch: usize },
}

/// All of an enum's values, unless some were chosen.
fn chosen<T: clap::ValueEnum>(values: &[T]) -> &[T] {
    if values.is_empty() { T::value_variants() } else { values }
}

#[tokio::main]
async fn main() -> Result<()> {
    let Cli { peer, setup } = Cli::parse();
    match peer {
        Some(Peer::Bare { protocol, url, charges }) => peers::bare(protocol, &url, charges).await,
        Some(Peer::ApalisLoad { folder, charges }) => peers::load_apalis(&folder, charges).await,
        Some(Peer::Apalis { protocol, url, folder, batch }) => {
            peers::apalis(protocol, &url, &folder, batch).await
        }
        None => {
            std::fs::create_dir_all(&setup.scratch)?;
            for scenario in chosen(&setup.scenarios) {
                scenario.run(&setup, chosen(&setup.senders)).await?;
            }
            Ok(())
        }
    }
}
