//! One run of one sender, on a fresh copy of its loaded folder.

use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;
use tokio::process::Command;
use tokio::time::timeout;

use crate::IN_FLIGHT;
use crate::provider::Provider;
use crate::sender::{Work, card, output};

const LONGEST_RUN: Duration = Duration::from_secs(900);

pub struct Timing {
    /// As the provider saw it, without the run's start and tail.
    pub charges_per_second: f64,
    /// From starting the program until it has ended.
    pub whole_seconds: f64,
    pub peak_megabytes: f64,
}

#[derive(Default)]
pub struct Damage {
    pub duplicates: usize,
    /// Never sent and not flagged, or with a record that disagrees with the provider's.
    pub unaccounted: usize,
    /// Flagged as unknown, for a person to settle.
    pub flagged: usize,
}

pub async fn timed(work: Work<'_>, loaded: &Path, provider: &Provider) -> Result<Timing> {
    let folder = copy(work, loaded).await?;
    let (command, memory) = (work.command(folder.path())?, folder.path().join("memory"));
    let mut measured = Command::new("time");
    measured.args(["--format", "%M", "--output"]).arg(&memory).kill_on_drop(true);
    measured.arg(command.as_std().get_program()).args(command.as_std().get_args());
    measured.envs(command.as_std().get_envs().filter_map(|(name, value)| Some((name, value?))));
    let started = Instant::now();
    timeout(LONGEST_RUN, output(&mut measured)).await??;
    let (whole_seconds, traffic) = (started.elapsed().as_secs_f64(), provider.take_traffic());
    let (title, requests_per_charge) = (work.sender.title(), work.protocol.requests_per_charge());
    let once = traffic.ledger.charges_by_card.values().filter(|times| **times == 1).count();
    ensure!(once == work.charges, "{title} sent {once} charges exactly once");
    // Either of these would raise the rate without any charge being faster.
    let (requests, most) = (traffic.arrivals.len(), traffic.most_in_flight);
    ensure!(requests == once * requests_per_charge, "{title} made {requests} requests");
    ensure!(most <= IN_FLIGHT, "{title} had {most} requests in flight");
    let charges_per_second = traffic.requests_per_second()? / requests_per_charge as f64;
    let kibibytes: f64 = fs::read_to_string(memory)?.trim().parse()?;
    let peak_megabytes = kibibytes * 1024.0 / 1e6;
    Ok(Timing { charges_per_second, whole_seconds, peak_megabytes })
}

/// Kills the sender when the provider has half of the requests, and starts it again.
pub async fn killed(work: Work<'_>, loaded: &Path, provider: &Provider) -> Result<Damage> {
    let folder = copy(work, loaded).await?;
    let halfway = provider.halfway.notified();
    let mut first = work.command(folder.path())?.stdout(Stdio::null()).spawn()?;
    tokio::select! {
        () = halfway => first.kill().await?,
        status = first.wait() => bail!("{} ended before the kill: {}", work.sender.title(), status?),
    }
    timeout(LONGEST_RUN, output(work.command(folder.path())?.kill_on_drop(true))).await??;
    let attempts = work.settle(folder.path()).await?;
    let charges_by_card = provider.take_traffic().ledger.charges_by_card;
    let mut damage = Damage::default();
    for card in (0..work.charges).map(card) {
        let times = charges_by_card.get(&card).copied().unwrap_or(0);
        damage.duplicates += usize::from(times > 1);
        let statuses = attempts.as_ref().and_then(|attempts| attempts.get(&card));
        let has = |status| statuses.is_some_and(|all| all.iter().any(|it| it == status));
        if has("unknown") {
            damage.flagged += 1;
        } else if times == 0 || (attempts.is_some() && !has("correct")) {
            damage.unaccounted += 1;
        }
    }
    Ok(damage)
}

/// Synced, so that no run pays for writing its own copy out.
async fn copy(work: Work<'_>, loaded: &Path) -> Result<TempDir> {
    let folder = TempDir::new_in(work.setup.scratch.canonicalize()?)?;
    let copied = output(Command::new("cp").arg("-aT").arg(loaded).arg(folder.path())).await;
    copied.context("copying the loaded folder")?;
    output(Command::new("sync").arg("--file-system").arg(folder.path())).await?;
    Ok(folder)
}
