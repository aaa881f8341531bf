//! Applying the rules to many subscriptions, with no request to a provider.

use duebook_billing::Time;

use super::PassReport;
use crate::store::{self, Record, Scope, Write};
use crate::{Engine, Result};

const SWEEP_BATCH: usize = 500;

/// Loads subscriptions, changes and saves them, and counts what became of them.
pub(super) async fn update(
    write: &mut Write,
    ids: &[i64],
    report: &mut PassReport,
    mut change: impl FnMut(&mut Record, Time),
) -> Result<Vec<Record>> {
    let now = write.now;
    let mut loaded = store::load(write, ids, Scope::Live, now).await?;
    loaded.records.iter_mut().for_each(|record| change(record, now));
    store::save(write, &mut loaded.records).await?;
    report.count(&loaded.records);
    report.subscription_problems += loaded.unreadable.len() as u64;
    store::stop_unreadable(write, loaded.unreadable).await?;
    Ok(loaded.records)
}

async fn sweep(engine: &Engine, ids: &[i64], change: fn(&mut Record, Time)) -> Result<PassReport> {
    let mut report = PassReport::default();
    for ids in ids.chunks(SWEEP_BATCH) {
        let mut write = engine.write().await?;
        update(&mut write, ids, &mut report, change).await?;
        write.commit().await?;
    }
    Ok(report)
}

/// Turns attempts that nothing is waiting on any more into `unknown` ones, and gives unreadable
/// records another chance. The caller holds the charger lock, and the account has no running lane.
pub(super) async fn recover(engine: &Engine, account_id: Option<i64>) -> Result<PassReport> {
    let ids: Vec<i64> = sqlx::query_scalar(
        "SELECT id FROM subscriptions
         WHERE id IN (SELECT subscription_id FROM attempts WHERE sending = 1
                      UNION SELECT id FROM subscriptions WHERE problem IS NOT NULL AND unreadable)
           AND (?1 IS NULL OR account_id = ?1)",
    )
    .bind(account_id)
    .fetch_all(&mut *engine.read().await?)
    .await?;
    sweep(engine, &ids, |record, now| record.state.record_crash(&record.context(now))).await
}

/// Keeps the books of an account that cannot be reached, so that what it misses is seen. Paused
/// subscriptions wait: nobody vouches for the clock, and a skipped date cannot be brought back.
pub(super) async fn advance_only(engine: &Engine, account_id: i64) -> Result<PassReport> {
    let ids: Vec<i64> = sqlx::query_scalar(
        "SELECT id FROM subscriptions WHERE account_id = ? AND wake_at <= ? AND status != 'paused'",
    )
    .bind(account_id)
    .bind(engine.now().timestamp())
    .fetch_all(&mut *engine.read().await?)
    .await?;
    sweep(engine, &ids, Record::advance).await
}

/// Wakes the subscriptions that a clock which was ahead has left asleep until a wrong time.
pub(super) async fn undo_clock_lead(engine: Engine) -> Result<()> {
    let ids: Vec<i64> = sqlx::query_scalar(
        "SELECT DISTINCT s.id FROM iterations i INDEXED BY iterations_live
         CROSS JOIN subscriptions s ON s.id = i.subscription_id
         WHERE i.live = 1 AND s.status IN ('active', 'finished') AND s.runner = 'local'
           AND (i.hold IN ('late', 'superseded') AND i.due_at > ?1
                OR iif(i.approved, i.next_attempt_at, i.requested_at) > max(?1, i.due_at))",
    )
    .bind(engine.now().timestamp())
    .fetch_all(&mut *engine.store().reader().await?)
    .await?;
    sweep(&engine, &ids, Record::advance).await.map(drop)
}
