//! What one subscription's results mean for the others on the same card.

use std::collections::{BTreeMap, BTreeSet};

use duebook_billing::{Attempt, AttemptStatus};

use super::rows::{Rows, Statement, add_row};
use super::{Record, Scope, load};
use crate::Result;
use crate::store::{Write, json};

const DECLINING: Statement = (
    "UPDATE instruments SET declining = column2 FROM (",
    ") WHERE id = column1 AND declining != column2",
);

const WAITING: &str = "
    SELECT s.id FROM json_each(?) card CROSS JOIN subscriptions s
    INDEXED BY subscriptions_waiting_for_card ON s.instrument_id = card.value
    WHERE s.card_wait IS NOT NULL";

/// A subscription with a request under way is left alone: that request has an answer of its own.
const ASKED_TO_RETRY: &str = "
    SELECT s.id FROM json_each(?) card CROSS JOIN subscriptions s ON s.instrument_id = card.value
    WHERE s.runner = 'local'
      AND EXISTS (SELECT 1 FROM iterations WHERE subscription_id = s.id AND requested_at IS NOT NULL)
      AND NOT EXISTS (SELECT 1 FROM attempts WHERE subscription_id = s.id AND sending = 1)";

/// The results that one save writes, by instrument.
#[derive(Default)]
pub(super) struct CardResults {
    declining: BTreeMap<i64, bool>,
    /// Cards on which an attempt turned out not to be a decline, so that they may be under the cap
    /// again.
    eased: BTreeSet<i64>,
    blocked: BTreeSet<i64>,
}

fn accepted(attempt: &Attempt) -> bool {
    attempt.status == AttemptStatus::Correct || attempt.reserved().is_some()
}

impl CardResults {
    pub fn add(&mut self, record: &Record, stored: Option<&Attempt>, attempt: &Attempt) {
        let Some(card) = attempt.instrument_id else { return };
        let became =
            |status| attempt.status == status && stored.is_none_or(|it| it.status != status);
        if accepted(attempt) && !stored.is_some_and(accepted) {
            self.declining.insert(card, false);
            // No subscription waits for a card that has no decline.
            let present = record.instrument.as_ref().map(|it| it.facts).filter(|it| it.id == card);
            self.eased.extend(present.is_none_or(|it| it.declines > 0).then_some(card));
        } else if became(AttemptStatus::Failed) {
            // If a payment and a decline of one card are saved together, the card does not count as
            // declining.
            self.declining.entry(card).or_insert(true);
        } else if became(AttemptStatus::Canceled) {
            self.eased.insert(card);
        }
    }

    pub fn add_block(&mut self, instrument_id: i64) {
        self.blocked.insert(instrument_id);
    }

    pub fn rows(&self) -> Rows {
        let mut rows = Rows::new(DECLINING);
        for (card, declining) in &self.declining {
            add_row!(rows, [*card, *declining]);
        }
        rows
    }

    /// The other subscriptions that these results affect, changed and ready to be saved. Call it
    /// once the results are written.
    pub async fn affected(&self, write: &mut Write) -> Result<Vec<Record>> {
        let waiting = select(write, WAITING, &self.eased).await?;
        let asked = select(write, ASKED_TO_RETRY, &self.blocked).await?;
        let (ids, now): (Vec<i64>, _) = (waiting.union(&asked).copied().collect(), write.now);
        let mut records = load(write, &ids, Scope::Live, now).await?.records;
        for record in &mut records {
            record.state.card_wait = None;
            if asked.contains(&record.id) {
                record.state.withdraw_retries();
                record.advance(now);
            }
        }
        Ok(records)
    }
}

async fn select(
    write: &mut Write,
    sql: &'static str,
    cards: &BTreeSet<i64>,
) -> Result<BTreeSet<i64>> {
    if cards.is_empty() {
        return Ok(BTreeSet::new());
    }
    let ids: Vec<i64> = sqlx::query_scalar(sql).bind(json(cards)?).fetch_all(&mut **write).await?;
    Ok(ids.into_iter().collect())
}
