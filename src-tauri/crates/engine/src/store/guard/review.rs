//! What a person is shown before they let a restored database charge again.

use duebook_billing::{Change, Currency, Time};
use serde::Serialize;
use sqlx::Row;
use ts_rs::TS;

use super::StopCause;
use super::position::Position;
use crate::store::Columns;
use crate::{Engine, Result};

const MAX_REAPPLIED_SHOWN: i64 = 200;

/// A person's decision from the gap, applied again.
#[derive(Clone, Debug, Serialize, TS)]
pub struct Reapplied {
    pub subscription: String,
    pub reference: String,
    pub name: String,
    pub currency: Currency,
    pub change: Change,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct RestoreReview {
    pub cause: StopCause,
    pub stopped_at: Time,
    /// The last charge that this database knows of.
    pub gap_start: Option<Time>,
    /// The last time at which another copy may have charged.
    pub gap_end: Option<Time>,
    /// Iterations that will be looked up at the provider before anything is charged.
    pub to_look_up: i64,
    /// Iterations held for a person, because their provider cannot be asked.
    pub held: i64,
    /// Decisions made since the snapshot, the first 200 of them.
    pub reapplied: Vec<Reapplied>,
}

pub(super) async fn review(engine: &Engine, (): ()) -> Result<Option<RestoreReview>> {
    if engine.store().is_writable() {
        super::inspect(engine).await?;
    }
    let mut read = engine.read().await?;
    let position = Position::load(&mut read).await?;
    let Some(stop) = position.stop else { return Ok(None) };
    let (to_look_up, held) = sqlx::query_as(
        "SELECT count(*) FILTER (WHERE doubted), count(*) FILTER (WHERE hold = 'restored')
         FROM iterations WHERE live = 1",
    )
    .fetch_one(&mut *read)
    .await?;
    let rows = sqlx::query(
        "SELECT s.ulid, s.reference, s.currency, p.name, e.change FROM events e
         JOIN subscriptions s ON s.id = e.subscription_id JOIN payers p ON p.id = s.payer_id
         WHERE e.id > ? AND e.operator IS NOT NULL
           AND e.change->>'kind' NOT IN (
               'created', 'payment_allocated', 'allocation_removed', 'iteration_held')
           -- Marking an iteration as paid elsewhere is one decision, though it records a payment.
           AND NOT (e.change->>'kind' = 'payment_recorded' AND EXISTS (
               SELECT 1 FROM events n WHERE n.id = e.id + 2 AND n.subscription_id = e.subscription_id
                 AND n.change->>'kind' = 'paid_elsewhere'))
         ORDER BY e.id LIMIT ?",
    );
    let mut reapplied = Vec::new();
    for row in rows.bind(stop.last_event).bind(MAX_REAPPLIED_SHOWN).fetch_all(&mut *read).await? {
        reapplied.push(Reapplied {
            subscription: row.try_get("ulid")?,
            reference: row.try_get("reference")?,
            name: row.try_get("name")?,
            currency: row.parsed("currency")?,
            change: row.json("change")?,
        });
    }
    Ok(Some(RestoreReview {
        cause: stop.cause,
        stopped_at: stop.at,
        gap_start: position.charged_until,
        gap_end: stop.gap_end,
        to_look_up,
        held,
        reapplied,
    }))
}
