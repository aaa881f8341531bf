//! Bringing the facts up to date with the ledger, in short transactions.

use chrono::Days;

use super::fact::Facts;
use super::{FORECAST_DAYS, derive};
use crate::store::json;
use crate::{Engine, Result, settings};

const EVENTS_AT_ONCE: i64 = 20_000;
const ORIGINS_AT_ONCE: i64 = 500;
const CURSOR: &str = "reported_to_event";

/// What has changed without an event: a date that only fell due, and a forecast that has run short.
const QUIET_CHANGES: &str = "
    SELECT subscription_id, number FROM iterations i
    WHERE live = 1 AND status = 'open' AND attention IS NULL AND NOT EXISTS (
        SELECT 1 FROM facts f
        WHERE (f.source, f.id, f.number, f.kind) = ('subscription', i.subscription_id, i.number, 'owed'))
    UNION ALL SELECT subscription_id, 0 FROM forecast_ends WHERE day < ?";

/// Covers what was committed before the call, so a busy charger cannot keep it going.
pub(super) async fn catch_up(engine: &Engine) -> Result<()> {
    let mut read = engine.read().await?;
    let needed_until = engine.now().date_naive() + Days::new(FORECAST_DAYS + 1);
    let quiet: Vec<(i64, i64)> =
        sqlx::query_as(QUIET_CHANGES).bind(needed_until.to_string()).fetch_all(&mut *read).await?;
    let (last_event, queued): (i64, bool) = sqlx::query_as(
        "SELECT coalesce(max(id), 0), EXISTS (SELECT 1 FROM report_queue) FROM events",
    )
    .fetch_one(&mut *read)
    .await?;
    let cursor = settings::get(&mut read, CURSOR).await?.unwrap_or(0);
    drop(read);
    if quiet.is_empty() && !queued && cursor >= last_event {
        return Ok(());
    }
    while enqueue(engine, &quiet, last_event).await? {}
    while derive_some(engine).await? {}
    Ok(())
}

/// Returns whether there are more events to read.
async fn enqueue(engine: &Engine, quiet: &[(i64, i64)], last_event: i64) -> Result<bool> {
    let mut write = engine.write().await?;
    let from = settings::get(&mut write, CURSOR).await?.unwrap_or(0);
    let to = last_event.min(from + EVENTS_AT_ONCE).max(from);
    let more = to < last_event;
    sqlx::query(
        "INSERT OR IGNORE INTO report_queue
         SELECT 'subscription', subscription_id, coalesce(iif(json_valid(change), change->>'iteration'), 0)
         FROM events WHERE id > ?1 AND id <= ?2 AND subscription_id IS NOT NULL
         UNION ALL SELECT 'subscription', value->>0, value->>1 FROM jsonb_each(?3)",
    )
    .bind(from)
    .bind(to)
    .bind(json(if more { &[][..] } else { quiet })?)
    .execute(&mut *write)
    .await?;
    settings::set(&mut write, CURSOR, to).await?;
    write.commit_quietly().await?;
    Ok(more)
}

/// Returns whether the queue may hold more.
async fn derive_some(engine: &Engine) -> Result<bool> {
    let mut write = engine.write().await?;
    let taken: Vec<(String, i64, i64)> = sqlx::query_as(
        "DELETE FROM report_queue WHERE (source, id, number) IN (SELECT * FROM report_queue LIMIT ?)
         RETURNING source, id, number",
    )
    .bind(ORIGINS_AT_ONCE)
    .fetch_all(&mut *write)
    .await?;
    let of = |wanted: &str| {
        let taken = taken.iter().filter(|(source, ..)| source == wanted);
        taken.map(|(_, id, number)| (*id, *number)).collect::<Vec<_>>()
    };
    let mut facts = Facts::default();
    derive::subscriptions(&mut write, &of("subscription"), &mut facts).await?;
    derive::payments(&mut write, &of("payment"), &mut facts).await?;
    derive::refunds(&mut write, &of("refund"), &mut facts).await?;
    facts.store(&mut write).await?;
    write.commit_quietly().await?;
    Ok(taken.len() as i64 == ORIGINS_AT_ONCE)
}
