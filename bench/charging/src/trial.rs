//! One run of one sender, on a fresh copy of its loaded folder.

use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;
use tokio::process::Command;
use tokio::time::timeout;

use crate::provider::Provider;
use crate::sender::{Work, card, output};

const LONGEST_RUN: Duration = Duration::from_secs(900);

pub struct Timing {
    /// From the provider's first request to its last reply.
    pub charging_seconds: f64,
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
    let (whole_seconds, ledger) = (started.elapsed().as_secs_f64(), provider.take_ledger());
    let once = ledger.by_card.values().filter(|times| **times == 1).count();
    ensure!(once == work.charges, "{} sent {once} charges exactly once", work.sender.title());
    let kibibytes: f64 = fs::read_to_string(memory)?.trim().parse()?;
    let peak_megabytes = kibibytes * 1024.0 / 1e6;
    Ok(Timing { charging_seconds: ledger.seconds(), whole_seconds, peak_megabytes })
}

/// Kills the sender when the provider has half of the charges, and starts it again.
pub async fn killed(work: Work<'_>, loaded: &Path, provider: &Provider) -> Result<Damage> {
    let folder = copy(work, loaded).await?;
    let halfway = provider.halfway.notified();
    let mut first = work.command(folder.path())?.stdout(Stdio::null()).spawn()?;
    tokio::select! {
        () = halfway => first.kill().await?,
        status = first.wait() => bail!("{} ended before the kill: {}", work.sender.title(), status?),
    }
    timeout(LONGEST_RUN, output(work.command(folder.path())?.kill_on_drop(true))).await??;
    let (ledger, attempts) = (provider.take_ledger(), work.attempts(folder.path()).await?);
    let mut damage = Damage::default();
    for card in (0..work.charges).map(card) {
        let times = ledger.by_card.get(&card).copied().unwrap_or(0);
        damage.duplicates += usize::from(times > 1);
        match attempts.as_ref().map(|attempts| attempts.get(&card).map(String::as_str)) {
            Some(Some("unknown")) => damage.flagged += 1,
            Some(Some("correct")) | None if times > 0 => {}
            _ => damage.unaccounted += 1,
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
