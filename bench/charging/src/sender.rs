//! The programs that are compared: how each is given its charges, started, and asked afterwards.

use std::collections::HashMap;
use std::env;
use std::fmt::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::Deserialize;
use tokio::process::Command;

use crate::protocol::Protocol;
use crate::{IN_FLIGHT, Setup};

const SCHEDULER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/scheduler.py");
const ENTERED_AT: &str = "2027-01-04T12:00:00Z";
/// Duebook runs at this time too: it would first look for a late charge in Tpay's list.
const DUE_AT: &str = "2027-01-05T12:00:00Z";
/// When Duebook cancels a Tpay transaction that a kill left unpaid, and when it charges that again.
/// Both are within the hour, after which it would also look for refunds.
const LATER_PASSES_AT: [&str; 2] = ["2027-01-05T12:20:00Z", "2027-01-05T12:40:00Z"];
const RETRY_AFTER: &str = "10 minutes";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Sender {
    Bare,
    Duebook,
    Apalis32,
    Apalis2048,
    Apscheduler,
}

/// One sender's share of a scenario.
#[derive(Clone, Copy)]
pub struct Work<'a> {
    pub setup: &'a Setup,
    pub sender: Sender,
    pub protocol: Protocol,
    pub url: &'a str,
    pub charges: usize,
}

#[derive(Deserialize)]
struct Attempt {
    reference: String,
    status: String,
}

/// The saved card of a charge, which is also its subscription's reference.
pub fn card(number: usize) -> String {
    format!("card-{number:07}")
}

impl Sender {
    pub fn title(self) -> &'static str {
        match self {
            Self::Bare => "Bare reqwest loop",
            Self::Duebook => "Duebook",
            Self::Apalis32 => "apalis-sqlite, batches of 32",
            Self::Apalis2048 => "apalis-sqlite, batches of 2,048",
            Self::Apscheduler => "APScheduler",
        }
    }
}

impl Work<'_> {
    /// Fills `folder` with the due charges.
    pub async fn load(self, folder: &Path) -> Result<()> {
        let charges = self.charges.to_string();
        match self.sender {
            Sender::Bare => Ok(()),
            Sender::Duebook => self.import(folder).await,
            Sender::Apalis32 | Sender::Apalis2048 => {
                output(peer("apalis-load")?.arg(folder).arg(charges)).await.map(drop)
            }
            Sender::Apscheduler => {
                output(self.scheduler("load", folder).arg(charges)).await.map(drop)
            }
        }
    }

    /// Sends whatever is still due in `folder`, and exits.
    pub fn command(self, folder: &Path) -> Result<Command> {
        let mut command = match self.sender {
            Sender::Bare => peer("bare")?,
            Sender::Duebook => self.duebook(folder, DUE_AT),
            Sender::Apalis32 | Sender::Apalis2048 => peer("apalis")?,
            Sender::Apscheduler => self.scheduler("run", folder),
        };
        let provider = [self.protocol.name(), self.url];
        match self.sender {
            Sender::Bare => command.args(provider).arg(self.charges.to_string()),
            Sender::Duebook => command.arg("run"),
            Sender::Apalis32 => command.args(provider).arg(folder).arg("32"),
            Sender::Apalis2048 => command.args(provider).arg(folder).arg("2048"),
            Sender::Apscheduler => command.arg(self.url).arg(IN_FLIGHT.to_string()),
        };
        Ok(command)
    }

    /// Lets Duebook finish what a kill interrupted, and returns the statuses of each card's
    /// attempts. No other sender keeps such a record.
    pub async fn settle(self, folder: &Path) -> Result<Option<HashMap<String, Vec<String>>>> {
        if self.sender != Sender::Duebook {
            return Ok(None);
        }
        for now in LATER_PASSES_AT {
            output(self.duebook(folder, now).arg("run")).await?;
        }
        let [.., now] = LATER_PASSES_AT;
        output(self.duebook(folder, now).arg("check")).await?;
        let listed = output(self.duebook(folder, now).args(["--json", "list", "attempts"])).await?;
        let mut statuses = HashMap::<_, Vec<_>>::new();
        for attempt in serde_json::from_slice::<Vec<Attempt>>(&listed)? {
            statuses.entry(attempt.reference).or_default().push(attempt.status);
        }
        Ok(Some(statuses))
    }

    async fn import(self, folder: &Path) -> Result<()> {
        let mut rows = "reference,name,email,amount,currency,every,first_charge,retry_intervals,\
                        instrument_type,instrument\n"
            .to_owned();
        let (provider, currency) = (self.protocol.name(), self.protocol.currency());
        let terms = format!("49.00,{currency},1 month,{DUE_AT},{RETRY_AFTER}");
        for number in 0..self.charges {
            let (card, payer) = (card(number), format!("Payer {number},p{number}@example.com"));
            writeln!(rows, "{card},{payer},{terms},card_token,{card}")?;
        }
        let file = tempfile::Builder::new().suffix(".csv").tempfile_in(folder)?;
        std::fs::write(&file, rows)?;
        let duebook = || self.duebook(folder, ENTERED_AT);
        let account = ["account", "add", "bank", "--provider", provider, "--secrets-env", "BENCH"];
        let line = ["--base-url", self.url, "--concurrency", &IN_FLIGHT.to_string()];
        output(duebook().args(account).args(line)).await?;
        output(duebook().arg("import").arg(file.path()).args(["--account", "bank"])).await?;
        Ok(())
    }

    fn duebook(self, folder: &Path, now: &str) -> Command {
        let mut command = Command::new(&self.setup.cli);
        command.arg("--data").arg(folder.join("data")).args(["--now", now]);
        command.env("XDG_STATE_HOME", folder.join("state"));
        let secrets = ["BENCH_CLIENT_ID", "BENCH_CLIENT_SECRET", "BENCH_API_KEY"];
        command.envs(secrets.map(|name| (name, "bench")));
        command
    }

    fn scheduler(self, action: &str, folder: &Path) -> Command {
        let mut command = Command::new(&self.setup.python);
        command.args([SCHEDULER, action]).arg(folder);
        command
    }
}

fn peer(name: &str) -> Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.arg(name);
    Ok(command)
}

pub async fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().await?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{:?} failed: {complaint}", command.as_std());
    Ok(output.stdout)
}
