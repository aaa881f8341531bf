//! Whether charging works, and what is wrong. The sidebar, the tray, the alerts, `/health` and the
//! command line's exit status all read [`Health`], and none of them judges for itself.

use chrono::TimeDelta;
use duebook_billing::{Time, message, words};
use serde::Serialize;
use sqlx::SqliteConnection;
use ts_rs::TS;

use crate::upkeep::health::{LAST_RUN, Role, failing_jobs, record, try_recording};
pub use crate::upkeep::health::{Trouble, TroubleKind};

use crate::accounts::listener::ListenerState;
use crate::accounts::{self, Account};
use crate::base::commands::commands;
use crate::store::{guard, settings};
use crate::{Engine, Result};

/// A charger leaves a heartbeat each minute.
const MAX_SILENCE: TimeDelta = TimeDelta::minutes(5);

const CHARGING: &str = "
    SELECT id FROM accounts a WHERE EXISTS (
        SELECT 1 FROM subscriptions INDEXED BY subscriptions_due
        WHERE account_id = a.id AND wake_at IS NOT NULL AND next_charge_at IS NOT NULL)";

words! {
    pub enum ChargingStatus {
        Working = "working",
        /// Some accounts' charges go out, and others' do not.
        Partly = "partly",
        /// No charge goes out.
        Failing = "failing",
        /// It waits for a person after a restore or a copy.
        Stopped = "stopped",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Health {
    pub charging: ChargingStatus,
    /// Another process charges from this data folder.
    pub elsewhere: bool,
    pub last_run_at: Option<Time>,
    /// The most serious first.
    pub troubles: Vec<Trouble>,
}

commands! {
    for Engine;
    /// A database that cannot be read is one of its answers, not an error.
    health(()) -> Health = health;
    /// The same, after trying what a charger would need. For a process that has none running.
    probe_health(()) -> Health = probe;
}

async fn health(engine: &Engine, (): ()) -> Result<Health> {
    Ok(assess(engine).await)
}

async fn probe(engine: &Engine, (): ()) -> Result<Health> {
    let probed = async {
        crate::upkeep::backups::recheck_damage(engine).await?;
        try_recording(engine, "probed_at").await
    };
    record(engine, Trouble::charger("probe"), &probed.await);
    Ok(assess(engine).await)
}

/// What the database has to say of charging.
#[derive(Default)]
struct ChargingFacts {
    stopped: bool,
    accounts: Vec<Account>,
    /// The accounts that have a charge planned for Duebook to send.
    charging: Vec<i64>,
    last_run_at: Option<Time>,
    silent: bool,
}

impl ChargingFacts {
    async fn read(engine: &Engine) -> Result<Self> {
        let mut read = engine.read().await?;
        let last_run_at = settings::get(&mut read, LAST_RUN).await?;
        let last_run_at = last_run_at.and_then(|seconds| Time::from_timestamp(seconds, 0));
        Ok(Self {
            stopped: guard::is_stopped(&mut read).await?,
            accounts: accounts::all(&mut read).await?,
            charging: sqlx::query_scalar(CHARGING).fetch_all(&mut *read).await?,
            silent: is_silent(engine, &mut read, last_run_at).await?,
            last_run_at,
        })
    }
}

/// Whether no charger has run for a while, though a charge is due or one should be running.
async fn is_silent(
    engine: &Engine,
    connection: &mut SqliteConnection,
    last_run_at: Option<Time>,
) -> Result<bool> {
    let (monitor, lately) = (engine.monitor(), engine.now() - MAX_SILENCE);
    let expected_since = monitor.charger_expected_since();
    if last_run_at.max(expected_since) >= Some(lately) {
        return Ok(false);
    }
    // This process's own charger is silent for a moment whenever the computer wakes.
    if expected_since.is_some() && monitor.role() != Role::Charging {
        return Ok(true);
    }
    let overdue = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM subscriptions WHERE runner = 'local' AND next_charge_at < ?)",
    );
    Ok(overdue.bind(lately.timestamp()).fetch_one(connection).await?)
}

pub(crate) async fn assess(engine: &Engine) -> Health {
    let (monitor, mut troubles) = (engine.monitor(), failing_jobs(engine));
    let usable = engine.store().require_writable();
    let records = ChargingFacts::read(engine).await;
    let failure = usable.err().or_else(|| records.as_ref().err().cloned());
    troubles.extend(failure.map(|error| Trouble::charger("records").because(error.message)));
    let ChargingFacts { stopped, mut accounts, charging, last_run_at, silent } =
        records.unwrap_or_default();
    troubles.extend(stopped.then(Trouble::restored));
    if silent && !troubles.iter().any(|it| it.kind.stops_everything()) {
        let cause = message!("No Duebook is charging from this data folder.");
        troubles.push(Trouble::charger("silence").because(cause));
    }
    troubles.extend(accounts.iter().filter_map(Trouble::account));
    // Beside another process, the address is most likely taken by that one.
    if let (Role::Charging, ListenerState::Failed { problem }) =
        (monitor.role(), crate::accounts::listener::state(engine))
    {
        let title = message!("Providers' notifications and the engine API are not being received.");
        troubles.push(Trouble::job("listener", title).because(problem));
    }
    if let Ok(Some(pause)) = engine.mail_pause(()).await {
        let title = message!("Mail to payers is paused, and is tried again by itself.");
        troubles.push(Trouble::job("mail server", title).because(pause.reason));
    }
    troubles.extend(monitor.folder_warning());
    let troubles = without_echoes(troubles);
    accounts.retain(|account| charging.contains(&account.id));
    let (charging, elsewhere) = (verdict(&troubles, &accounts), monitor.role() == Role::Waiting);
    Health { charging, elsewhere, last_run_at, troubles }
}

/// Sorts them, and leaves out the jobs that fail for the same cause as charging itself.
fn without_echoes(mut troubles: Vec<Trouble>) -> Vec<Trouble> {
    troubles.sort_by_key(|it| it.kind);
    let mut kept = Vec::<Trouble>::new();
    for trouble in troubles {
        if !kept.iter().any(|it| it.kind.stops_everything() && it.cause == trouble.cause) {
            kept.push(trouble);
        }
    }
    kept
}

fn verdict(troubles: &[Trouble], charging: &[Account]) -> ChargingStatus {
    let (blocked, working): (Vec<_>, Vec<_>) =
        charging.iter().partition(|account| troubles.iter().any(|it| it.stops(account)));
    match troubles.first().map(|worst| worst.kind) {
        Some(TroubleKind::Restored) => ChargingStatus::Stopped,
        Some(worst) if worst.stops_everything() => ChargingStatus::Failing,
        _ if blocked.is_empty() => ChargingStatus::Working,
        _ if working.is_empty() => ChargingStatus::Failing,
        _ => ChargingStatus::Partly,
    }
}
