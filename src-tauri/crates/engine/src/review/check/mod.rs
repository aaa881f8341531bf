//! Checking a database: SQLite's own integrity, then the ledger's invariants. It changes no record.

mod clock;
mod invariants;
mod ledger;

use std::collections::HashMap;

use duebook_billing::{Message, message, words};
use serde::Serialize;
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

pub use clock::clock_allowed;

use crate::base::commands::commands;
use crate::store::{self, Scope, json};
use crate::{Engine, Error, ErrorCode, Result};
use invariants::StoredColumns;

const BATCH: i64 = 200;
const MAX_FAULTS_NAMED: usize = 1000;

words! {
    /// What must hold in every database.
    pub enum Invariant {
        Integrity = "integrity",
        ForeignKeys = "foreign_keys",
        Readable = "readable",
        /// An iteration is paid once, unless a person has been told.
        PaidOnce = "paid_once",
        /// An iteration is paid exactly when its payments cover it.
        PaidHasPayment = "paid_has_payment",
        /// Billed = paid + written off + forgiven + owed.
        BilledSum = "billed_sum",
        /// Received = allocated + credit + set aside + given back.
        ReceivedSum = "received_sum",
        Numbering = "numbering",
        DueDates = "due_dates",
        Counters = "counters",
        OneInFlight = "one_in_flight",
        NothingAfterCancel = "nothing_after_cancel",
        /// Every attempt in the history is in the ledger.
        History = "history",
        /// Columns that are worked out from others agree with the rules.
        Derived = "derived",
        /// Refunds are of money that was taken, and come to no more than it.
        Refunds = "refunds",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct CheckFault {
    pub invariant: Invariant,
    /// The subscription's id and reference, unless the fault is the whole database's.
    pub subscription: Option<String>,
    pub reference: Option<String>,
    pub message: Message,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct CheckReport {
    /// How many of each were checked.
    pub subscriptions: u64,
    pub iterations: u64,
    pub attempts: u64,
    pub fault_count: u64,
    /// The first thousand.
    pub faults: Vec<CheckFault>,
}

commands! {
    for Engine;
    /// Checks one consistent view, so it may run while charging goes on.
    check(()) -> CheckReport = check;
}

impl CheckReport {
    fn add(&mut self, invariant: Invariant, subscription: Option<&SqliteRow>, message: Message) {
        self.fault_count += 1;
        if self.faults.len() < MAX_FAULTS_NAMED {
            let text = |column: &str| subscription?.try_get(column).ok();
            let (subscription, reference) = (text("ulid"), text("reference"));
            self.faults.push(CheckFault { invariant, subscription, reference, message });
        }
    }
}

async fn check(engine: &Engine, (): ()) -> Result<CheckReport> {
    let (mut read, mut report) = (engine.read().await?, CheckReport::default());
    match check_all(engine, &mut read, &mut report).await {
        Err(error) if error.code == ErrorCode::Damaged => {
            report.add(Invariant::Integrity, None, error.message);
        }
        other => other?,
    }
    if let Some(fault) = report.faults.iter().find(|it| it.invariant == Invariant::Integrity) {
        engine.damage().set(Some(fault.message.clone()));
    }
    Ok(report)
}

async fn check_all(
    engine: &Engine,
    connection: &mut SqliteConnection,
    report: &mut CheckReport,
) -> Result<()> {
    check_file(connection, report).await?;
    for message in crate::money::refunds::faults(connection).await? {
        report.add(Invariant::Refunds, None, message);
    }
    let mut after = i64::MIN;
    loop {
        let query = sqlx::query(
            "SELECT id, ulid, account_id, reference, unreadable, next_charge_at, wake_at
             FROM subscriptions WHERE id > ? ORDER BY id LIMIT ?",
        );
        let rows = query.bind(after).bind(BATCH).fetch_all(&mut *connection).await?;
        let Some(last) = rows.last() else { return Ok(()) };
        after = last.try_get("id")?;
        check_batch(engine, connection, &rows, report).await?;
    }
}

async fn check_file(connection: &mut SqliteConnection, report: &mut CheckReport) -> Result<()> {
    let verdicts: Vec<String> =
        sqlx::query_scalar("PRAGMA integrity_check").fetch_all(&mut *connection).await?;
    for verdict in verdicts.into_iter().filter(|verdict| verdict != "ok") {
        report.add(Invariant::Integrity, None, Error::damaged(verdict).message);
    }
    let orphans: Vec<(String, String, i64)> = sqlx::query_as(
        r#"SELECT "table", parent, count(*) FROM pragma_foreign_key_check GROUP BY 1, 2"#,
    )
    .fetch_all(connection)
    .await?;
    for (table, parent, count) in orphans {
        let message = message!(
            "Rows of {table} that refer to a missing row of {parent}: {count}.",
            table = table,
            parent = parent,
            count = count
        );
        report.add(Invariant::ForeignKeys, None, message);
    }
    Ok(())
}

async fn check_batch(
    engine: &Engine,
    connection: &mut SqliteConnection,
    subscriptions: &[SqliteRow],
    report: &mut CheckReport,
) -> Result<()> {
    let ids = subscriptions.iter().map(|row| row.try_get("id"));
    let ids = ids.collect::<sqlx::Result<Vec<i64>>>()?;
    let loaded = store::load(connection, &ids, Scope::All, engine.now()).await?;
    let derived = "SELECT subscription_id, live, attention, account_id, failure FROM iterations
                   WHERE subscription_id IN (SELECT value FROM json_each(?))
                   ORDER BY subscription_id, number";
    let mut iterations = by_subscription(connection, derived, &ids).await?;
    let history = "SELECT subscription_id, change FROM events
                   WHERE subscription_id IN (SELECT value FROM json_each(?))
                   ORDER BY subscription_id, id";
    let mut events = by_subscription(connection, history, &ids).await?;
    for (id, subscription) in ids.iter().zip(subscriptions) {
        report.subscriptions += 1;
        let Some(record) = loaded.records.iter().find(|record| record.id == *id) else {
            let message = match loaded.unreadable.iter().find(|(other, _)| other == id) {
                Some((_, error)) => error.message.clone(),
                None => message!("Its payer or its account is missing."),
            };
            report.add(Invariant::Readable, Some(subscription), message);
            continue;
        };
        let timeline = &record.state.iterations;
        report.iterations += timeline.len() as u64;
        report.attempts += timeline.iter().map(|it| it.attempts.len() as u64).sum::<u64>();
        let stored = StoredColumns {
            subscription,
            iterations: iterations.remove(id).unwrap_or_default(),
            events: events.remove(id).unwrap_or_default(),
        };
        for (invariant, message) in
            ledger::faults(record).into_iter().chain(invariants::faults(&record.state, &stored))
        {
            report.add(invariant, Some(subscription), message);
        }
    }
    Ok(())
}

async fn by_subscription(
    connection: &mut SqliteConnection,
    query: &'static str,
    ids: &[i64],
) -> Result<HashMap<i64, Vec<SqliteRow>>> {
    let mut groups = HashMap::<i64, Vec<SqliteRow>>::new();
    for row in sqlx::query(query).bind(json(ids)?).fetch_all(connection).await? {
        groups.entry(row.try_get("subscription_id")?).or_default().push(row);
    }
    Ok(groups)
}
