//! Bringing the facts up to date with the ledger, in short transactions.

use chrono::Days;

use super::fact::FactChanges;
use super::updater::UpdaterLink;
use super::{FORECAST_DAYS, derive};
use crate::store::{Write, json, settings};
use crate::{Engine, Result};

/// How many origins a transaction derives when nothing else wants to write.
pub(super) const LARGE_STEP: i64 = 2000;
/// Queueing an event costs about this much less than deriving an origin.
const EVENTS_AN_ORIGIN: i64 = 20;
/// A screen waits for no more events and origins than this, if an updater can take them over.
const BRIEF: i64 = 600;
const CURSOR: &str = "reported_to_event";

/// What has changed without an event: a date that only fell due, and a forecast that has run short.
const QUIET_CHANGES: &str = "
    SELECT subscription_id, number FROM iterations i
    WHERE live = 1 AND status = 'open' AND attention IS NULL AND NOT EXISTS (
        SELECT 1 FROM facts f
        WHERE (f.source, f.id, f.number, f.kind) = ('subscription', i.subscription_id, i.number, 'owed'))
    UNION ALL SELECT subscription_id, 0 FROM forecast_ends WHERE day < ?";

/// The work that was waiting when the catch-up began. Later commits are not added, so a busy
/// charger cannot keep it going.
pub(super) struct Backlog {
    quiet: Vec<(i64, i64)>,
    unread_events: i64,
    /// How many origins are queued, counted only up to one more than [`BRIEF`].
    queued: i64,
    last_event: i64,
    /// The ledger's last event at the step before.
    newest_seen: i64,
}

/// Works off the whole backlog.
pub(crate) async fn catch_up(engine: &Engine) -> Result<()> {
    Backlog::find(engine).await?.clear(engine).await
}

/// Leaves a long backlog to the updater, if there is one. Returns whether it did.
pub(super) async fn catch_up_briefly(engine: &Engine) -> Result<bool> {
    let backlog = Backlog::find(engine).await?;
    if backlog.size() > BRIEF && engine.shared::<UpdaterLink>().hand_over() {
        return Ok(true);
    }
    backlog.clear(engine).await.map(|()| false)
}

impl Backlog {
    pub async fn find(engine: &Engine) -> Result<Self> {
        let mut read = engine.read().await?;
        let needed_until = engine.now().date_naive() + Days::new(FORECAST_DAYS + 1);
        let quiet = sqlx::query_as(QUIET_CHANGES).bind(needed_until.to_string());
        let quiet = quiet.fetch_all(&mut *read).await?;
        let ends = sqlx::query_as(
            "SELECT coalesce(max(id), 0), (SELECT count(*) FROM (SELECT 1 FROM report_queue LIMIT ?))
             FROM events",
        );
        let (last_event, queued): (i64, i64) = ends.bind(BRIEF + 1).fetch_one(&mut *read).await?;
        let cursor = settings::get(&mut read, CURSOR).await?.unwrap_or(0);
        let unread_events = (last_event - cursor).max(0);
        Ok(Self { quiet, unread_events, queued, last_event, newest_seen: last_event })
    }

    fn size(&self) -> i64 {
        self.quiet.len() as i64 + self.unread_events + self.queued
    }

    pub fn remains(&self) -> bool {
        self.size() > 0
    }

    async fn clear(mut self, engine: &Engine) -> Result<()> {
        while self.remains() {
            self.step(engine, LARGE_STEP).await?;
        }
        Ok(())
    }

    /// One transaction, with the work of about `size` origins. Returns whether the ledger has
    /// changed since the one before.
    pub async fn step(&mut self, engine: &Engine, size: i64) -> Result<bool> {
        let mut write = engine.write_derived().await?;
        if self.unread_events > 0 || !self.quiet.is_empty() {
            self.enqueue(&mut write, size * EVENTS_AN_ORIGIN).await?;
        }
        // An origin that several events name is derived once, after they are all queued.
        if self.unread_events == 0 && self.quiet.is_empty() {
            self.queued = derive_some(&mut write, size).await?.into();
        }
        let newest = sqlx::query_scalar("SELECT coalesce(max(id), 0) FROM events");
        let newest: i64 = newest.fetch_one(&mut *write).await?;
        write.commit_quietly().await?;
        Ok(std::mem::replace(&mut self.newest_seen, newest) != newest)
    }

    async fn enqueue(&mut self, write: &mut Write, most: i64) -> Result<()> {
        let from = settings::get(write, CURSOR).await?.unwrap_or(0);
        let to = self.last_event.min(from + most).max(from);
        let quiet = self.quiet.split_off(self.quiet.len().saturating_sub(most as usize));
        sqlx::query(
            "INSERT OR IGNORE INTO report_queue
             SELECT 'subscription', subscription_id, coalesce(iif(json_valid(change), change->>'iteration'), 0)
             FROM events WHERE id > ?1 AND id <= ?2 AND subscription_id IS NOT NULL
             UNION ALL SELECT 'subscription', value->>0, value->>1 FROM jsonb_each(?3)",
        )
        .bind(from)
        .bind(to)
        .bind(json(&quiet)?)
        .execute(&mut **write)
        .await?;
        self.unread_events = (self.last_event - to).max(0);
        settings::set(write, CURSOR, to).await
    }
}

/// Returns whether the queue may hold more.
async fn derive_some(write: &mut Write, most: i64) -> Result<bool> {
    let taken: Vec<(String, i64, i64)> = sqlx::query_as(
        "DELETE FROM report_queue WHERE (source, id, number) IN (SELECT * FROM report_queue LIMIT ?)
         RETURNING source, id, number",
    )
    .bind(most)
    .fetch_all(&mut **write)
    .await?;
    let of = |wanted: &str| {
        let taken = taken.iter().filter(|(source, ..)| source == wanted);
        taken.map(|(_, id, number)| (*id, *number)).collect::<Vec<_>>()
    };
    let mut facts = FactChanges::default();
    derive::subscriptions(write, &of("subscription"), &mut facts).await?;
    derive::payments(write, &of("payment"), &mut facts).await?;
    derive::refunds(write, &of("refund"), &mut facts).await?;
    facts.store(write).await?;
    Ok(taken.len() as i64 == most)
}
