//! Churn: the share of the revenue from before a period that was lost in it.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use duebook_billing::Currency;
use sqlx::Row;

use super::FactReader;
use super::revenue::Movement;
use crate::Result;
use crate::store::Columns;

/// Each subscription counts once, at its worth when the period began. One that began to pay later
/// has no such worth, and is left out.
const LOSSES: &str = "
    SELECT currency, part, sum(max(worth, 0)) AS active, sum(iif(worth > 0, 0, lost)) AS resting
    FROM (SELECT f.currency, f.part, max(-f.amount_minor) AS lost,
                 (SELECT sum(e.amount_minor) FROM facts e
                  WHERE (e.source, e.id, e.number) = (f.source, f.id, f.number) AND +e.day < ?1) AS worth
          FROM facts f INDEXED BY facts_by_total
          WHERE f.kind = 'revenue' AND f.day BETWEEN ?1 AND ?2 AND f.part IN ('canceled', 'failed')
            AND (?3 IS NULL OR f.account_id = ?3)
          GROUP BY f.id, f.part)
    WHERE worth IS NOT NULL GROUP BY 1, 2";

#[derive(Clone, Copy, Default)]
struct Loss {
    active_minor: i64,
    /// From subscriptions that were paused or failed when the period began.
    resting_minor: i64,
}

pub(super) struct Churn(BTreeMap<(Currency, Movement), Loss>);

impl FactReader {
    pub(super) async fn churn(&mut self, from: NaiveDate, to: NaiveDate) -> Result<Churn> {
        let query = sqlx::query(LOSSES).bind(from.to_string()).bind(to.to_string());
        let mut losses = BTreeMap::new();
        for row in query.bind(self.account_id()).fetch_all(&mut *self.read).await? {
            let loss = Loss {
                active_minor: row.try_get("active")?,
                resting_minor: row.try_get("resting")?,
            };
            losses.insert((row.parsed("currency")?, row.parsed("part")?), loss);
        }
        Ok(Churn(losses))
    }
}

impl Churn {
    /// Paused or failed subscriptions that left are added to the starting revenue too, so a rate
    /// never passes 1.
    pub fn rate(&self, currency: Currency, how: Movement, at_start_minor: i64) -> Option<f64> {
        let loss = self.0.get(&(currency, how)).copied().unwrap_or_default();
        let whole = at_start_minor + loss.resting_minor;
        (whole > 0).then(|| (loss.active_minor + loss.resting_minor) as f64 / whole as f64)
    }
}
