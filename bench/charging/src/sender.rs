//! The programs that are compared: how each is given its charges, started, and asked afterwards.

use std::collections::HashMap;
use std::env;
use std::fmt::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::Deserialize;
use tokio::process::Command;

use crate::{IN_FLIGHT, Setup};

const SCHEDULER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/scheduler.py");
const DUE_ON: &str = "2027-01-05";
const ENTERED_AT: &str = "2027-01-04T12:00:00Z";
const CHARGED_AT: &str = "2027-01-05T12:00:00Z";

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
            Sender::Duebook => self.duebook(folder, CHARGED_AT),
            Sender::Apalis32 | Sender::Apalis2048 => peer("apalis")?,
            Sender::Apscheduler => self.scheduler("run", folder),
        };
        match self.sender {
            Sender::Bare => command.arg(self.url).arg(self.charges.to_string()),
            Sender::Duebook => command.arg("run"),
            Sender::Apalis32 => command.arg(self.url).arg(folder).arg("32"),
            Sender::Apalis2048 => command.arg(self.url).arg(folder).arg("2048"),
            Sender::Apscheduler => command.arg(self.url).arg(IN_FLIGHT.to_string()),
        };
        Ok(command)
    }

    /// The status of each card's attempt, from the one sender that keeps such a record.
    pub async fn attempts(self, folder: &Path) -> Result<Option<HashMap<String, String>>> {
        if self.sender != Sender::Duebook {
            return Ok(None);
        }
        output(self.duebook(folder, CHARGED_AT).arg("check")).await?;
        let list = ["--json", "list", "attempts"];
        let listed = output(self.duebook(folder, CHARGED_AT).args(list)).await?;
        let attempts: Vec<Attempt> = serde_json::from_slice(&listed)?;
        Ok(Some(attempts.into_iter().map(|it| (it.reference, it.status)).collect()))
    }

    async fn import(self, folder: &Path) -> Result<()> {
        let mut rows = "reference,name,email,amount,currency,every,first_charge,\
                        instrument_type,instrument\n"
            .to_owned();
        for number in 0..self.charges {
            let (card, payer) = (card(number), format!("Payer {number},p{number}@example.com"));
            writeln!(rows, "{card},{payer},49.00,GEL,1 month,{DUE_ON},card_token,{card}")?;
        }
        let file = tempfile::Builder::new().suffix(".csv").tempfile_in(folder)?;
        std::fs::write(&file, rows)?;
        let duebook = || self.duebook(folder, ENTERED_AT);
        let account = ["account", "add", "bank", "--provider", "tbc", "--secrets-env", "BENCH"];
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
