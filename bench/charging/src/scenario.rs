//! What is measured: a protocol, a latency and a number of charges, sent by each sender in turn.

use std::time::Duration;

use anyhow::Result;
use clap::ValueEnum;
use tempfile::TempDir;

use crate::Setup;
use crate::protocol::Protocol;
use crate::provider::Provider;
use crate::report::{self, Row, Target};
use crate::sender::Sender::{self, Apalis32, Apalis2048, Apscheduler, Bare, Duebook};
use crate::sender::Work;
use crate::trial;

#[derive(Clone, Copy, ValueEnum)]
pub enum Scenario {
    /// TBC's one request a charge, with replies of about 100 ms
    Tbc,
    /// Tpay's two requests a charge, with replies of about 100 ms
    Tpay,
    /// TBC's protocol with no latency
    Instant,
    /// The same with ten times the charges
    Tenfold,
}

struct Plan {
    title: &'static str,
    protocol: Protocol,
    charges: usize,
    mean_latency: Duration,
    /// Each with its number of timed runs.
    senders: &'static [(Sender, usize)],
    with_kill: bool,
    targets: &'static [Target],
}

const TBC: Plan = Plan {
    title: "TBC, replies of about 100 ms",
    protocol: Protocol::Tbc,
    charges: 1_200,
    mean_latency: Duration::from_millis(100),
    senders: &[(Bare, 3), (Duebook, 3), (Apalis32, 3)],
    with_kill: true,
    targets: &[Target::Rate(Bare, 0.98), Target::Rate(Apalis32, 1.0), Target::SafeKill],
};

const TPAY: Plan =
    Plan { title: "Tpay, replies of about 100 ms", protocol: Protocol::Tpay, charges: 600, ..TBC };

/// With no latency the processor sets the rate, which varies far more, so there are more runs.
const INSTANT: Plan = Plan {
    title: "TBC, no latency",
    protocol: Protocol::Tbc,
    charges: 10_000,
    mean_latency: Duration::ZERO,
    senders: &[(Bare, 11), (Duebook, 11), (Apalis32, 11), (Apalis2048, 11), (Apscheduler, 1)],
    with_kill: true,
    targets: &[Target::Rate(Apalis32, 0.7), Target::SafeKill],
};

const TENFOLD: Plan = Plan {
    charges: 100_000,
    senders: &[(Bare, 1), (Duebook, 1), (Apalis32, 1)],
    with_kill: false,
    targets: &[Target::PeakMegabytes(100.0)],
    ..INSTANT
};

impl Scenario {
    pub async fn run(self, setup: &Setup, senders: &[Sender]) -> Result<()> {
        let plan = match self {
            Self::Tbc => TBC,
            Self::Tpay => TPAY,
            Self::Instant => INSTANT,
            Self::Tenfold => TENFOLD,
        };
        let rows = plan.measure(setup, senders).await?;
        if !rows.is_empty() {
            println!("\n### {}: {} charges", plan.title, plan.charges);
            report::print(&rows, plan.targets);
        }
        Ok(())
    }
}

impl Plan {
    async fn measure(&self, setup: &Setup, senders: &[Sender]) -> Result<Vec<Row>> {
        let Self { protocol, charges, .. } = *self;
        let provider = Provider::start(protocol, charges, self.mean_latency)?;
        let (mut entries, mut rounds) = (Vec::new(), 0);
        for &(sender, runs) in self.senders.iter().filter(|(it, _)| senders.contains(it)) {
            let work = Work { setup, sender, protocol, url: &provider.url, charges };
            let loaded = TempDir::new_in(setup.scratch.canonicalize()?)?;
            work.load(loaded.path()).await?;
            let runs = setup.runs.map_or(runs, usize::from);
            rounds = rounds.max(runs);
            entries.push((work, loaded, runs, Row { sender, timings: Vec::new(), damage: None }));
        }
        // In rounds, so that a slow minute of the machine falls on every sender.
        for round in 0..rounds {
            for (work, loaded, runs, row) in &mut entries {
                if round < *runs {
                    row.timings.push(trial::timed(*work, loaded.path(), &provider).await?);
                }
            }
        }
        for (work, loaded, _, row) in &mut entries {
            if self.with_kill && !setup.no_kill && work.sender != Bare {
                row.damage = Some(trial::killed(*work, loaded.path(), &provider).await?);
            }
        }
        Ok(entries.into_iter().map(|(.., row)| row).collect())
    }
}
