//! Comparing the database with the provider's record, in SQL rather than by the engine's rules.

mod bookkeeping;
mod dates;
mod one_offs;
mod payments;
mod provider_run;
mod refunds;

use chrono::TimeDelta;

use super::Shop;
use super::world::World;

/// Subscriptions and iterations that a pass with no trouble has left with nothing to show for it.
const FORGOTTEN: &str = "
    SELECT ulid, 0 FROM subscriptions WHERE wake_at <= ?1
    UNION ALL
    SELECT ulid, i.number FROM iterations i INDEXED BY iterations_live
    JOIN subscriptions s ON s.id = i.subscription_id
    WHERE i.live = 1 AND i.status = 'open' AND i.due_at <= ?1 AND i.attention IS NULL
      AND s.status != 'paused' AND s.runner = 'local'
      AND NOT EXISTS (SELECT 1 FROM one_off_attempts WHERE subscription_id = s.id AND iteration = i.number
                                               AND status IN ('pending', 'unknown'))
      AND NOT (s.wake_at IS NOT NULL AND (
        s.problem IS NOT NULL
        OR s.card_wait IS NOT NULL
        OR EXISTS (SELECT 1 FROM iterations o INDEXED BY iterations_live
                   WHERE o.subscription_id = s.id AND o.live = 1 AND (
                     o.doubted OR o.requested_at IS NOT NULL
                     OR o.status = 'open' AND o.number < i.number
                     OR EXISTS (SELECT 1 FROM attempts WHERE subscription_id = s.id
                                AND iteration = o.number AND status = 'pending')))))";

/// A pass follows enrolments and refunds after it has charged, so what they make due is for the next one.
const WOKEN_BY_CHORES: &str = "
    SELECT ulid FROM subscriptions s WHERE wake_at <= ?1 AND (
        id IN (SELECT subscription_id FROM one_off_attempts WHERE finished_at = ?1)
        OR id IN (SELECT subscription_id FROM refunds WHERE finished_at = ?1)
        OR instrument_id IN (SELECT id FROM instruments WHERE refreshed_at = ?1))";

/// Attempts that were found after a restore were sent by a database that kept its own count.
/// An approved retry is a person's, though its trigger does not say so.
const OVER_THE_CAP: &str = "
    SELECT value FROM (
        SELECT value, count(*) OVER days AS declines,
               count(*) FILTER (WHERE trigger = 'retry' AND NOT EXISTS (
                   SELECT 1 FROM events WHERE subscription_id = t.subscription_id
                     AND change->>'kind' = 'iteration_approved' AND change->>'iteration' = t.iteration
               )) OVER days AS planned_retries
        FROM attempts t JOIN instruments n ON n.id = instrument_id
        WHERE t.status = 'failed' AND kind = 'card_token' AND trigger != 'found'
          AND subscription_id NOT IN (SELECT subscription_id FROM hosted)
        WINDOW days AS (PARTITION BY n.id ORDER BY started_at RANGE 30 * 86400 PRECEDING))
    WHERE declines > 20 OR planned_retries > 15";

impl World {
    pub async fn audit(&self, settled: bool) {
        self.audit_money(settled).await;
        self.audit_dates(settled).await;
        let cards: Vec<(String,)> = self.select(OVER_THE_CAP).await;
        assert!(cards.is_empty(), "over the cap of declines in 30 days: {cards:?}");
    }

    pub async fn audit_progress(&self) {
        let mut forgotten: Vec<(String, u32)> = self.select(FORGOTTEN).await;
        if !forgotten.is_empty() {
            let woken: Vec<(String,)> = self.select(WOKEN_BY_CHORES).await;
            forgotten.retain(|(id, _)| !woken.iter().any(|(it,)| it == id));
        }
        // While the clock is behind, what was planned by the right time has not come yet.
        let behind = self.model.lock().record.skew < TimeDelta::zero();
        assert!(forgotten.is_empty() || behind, "due, not charged and not shown: {forgotten:?}");
    }

    pub async fn audit_money(&self, settled: bool) {
        if self.computer.restored {
            self.engine.restore_review(()).await.unwrap();
        }
        self.audit_payments(settled).await;
        self.audit_one_offs(settled).await;
        self.audit_provider_run(settled).await;
        self.audit_refunds(settled).await;
        self.audit_bookkeeping().await;
        // It reads every record, so a larger shop has it only at the end.
        if settled || self.size.shop == Shop::Small {
            let faults = self.engine.check(()).await.unwrap().faults;
            assert!(faults.is_empty(), "{faults:#?}");
        }
    }
}
