//! A number of charges and a provider's latency, run with each sender and printed as a table.

use std::time::Duration;

use anyhow::Result;
use clap::ValueEnum;
use tempfile::TempDir;

use crate::Setup;
use crate::provider::Provider;
use crate::sender::{Sender, Work};
use crate::trial::{self, Damage, Timing};

#[derive(Clone, Copy, ValueEnum)]
pub enum Scenario {
    Instant,
    Latency,
    Tenfold,
}

impl Scenario {
    /// Short runs vary most. A queue's long ones take minutes, and no target rests on them.
    fn runs(self, sender: Sender) -> usize {
        match (self, sender) {
            (Self::Instant, _) => 11,
            (_, Sender::Bare | Sender::Duebook) => 3,
            _ => 1,
        }
    }

    pub async fn run(self, setup: &Setup, senders: &[Sender]) -> Result<()> {
        let (charges, latency_ms) = match self {
            Self::Instant => (10_000, 0),
            Self::Latency => (10_000, 100),
            Self::Tenfold => (100_000, 0),
        };
        let provider = Provider::start(charges, Duration::from_millis(latency_ms))?;
        let mut entries = Vec::new();
        for &sender in senders {
            let work = Work { setup, sender, url: &provider.url, charges };
            let loaded = TempDir::new_in(setup.scratch.canonicalize()?)?;
            work.load(loaded.path()).await?;
            entries.push((work, loaded, Vec::new()));
        }
        // In turns, so that a slow minute of the machine falls on every sender.
        let runs = |sender| setup.runs.map_or(self.runs(sender), usize::from);
        for turn in 0..senders.iter().map(|sender| runs(*sender)).max().unwrap_or(0) {
            for (work, loaded, timings) in &mut entries {
                if turn < runs(work.sender) {
                    timings.push(trial::timed(*work, loaded.path(), &provider).await?);
                }
            }
        }
        println!("\n{charges} charges, {latency_ms} ms of latency, medians:\n");
        println!(
            "| Sender | Runs | Charges a second | Range | Whole run, s | Peak MB \
             | Kill: sent twice | Unaccounted | Flagged |\n|---|{}",
            "--:|".repeat(8)
        );
        for (work, loaded, timings) in &entries {
            let damage = match work.sender {
                Sender::Bare => None,
                _ => Some(trial::killed(*work, loaded.path(), &provider).await?),
            };
            print_row(*work, timings, damage);
        }
        Ok(())
    }
}

fn print_row(work: Work<'_>, timings: &[Timing], damage: Option<Damage>) {
    let [slowest, rate, fastest] = spread(timings, |it| work.charges as f64 / it.charging_seconds);
    let [_, whole, _] = spread(timings, |it| it.whole_seconds);
    let [_, peak, _] = spread(timings, |it| it.peak_megabytes);
    let damage = damage.map_or("| |".to_owned(), |it| {
        format!("{} | {} | {}", it.duplicates, it.unaccounted, it.flagged)
    });
    let (title, runs) = (work.sender.title(), timings.len());
    println!(
        "| {title} | {runs} | {rate:.0} | {slowest:.0}–{fastest:.0} | {whole:.2} | {peak:.0} | {damage} |"
    );
}

/// The least, the median and the greatest.
fn spread(timings: &[Timing], figure: impl Fn(&Timing) -> f64) -> [f64; 3] {
    let mut figures: Vec<f64> = timings.iter().map(figure).collect();
    figures.sort_by(f64::total_cmp);
    [0, figures.len() / 2, figures.len() - 1].map(|index| figures[index])
}
