//! Foreseeing which entries will repeat a subscription, for a preview that stores nothing. Once
//! they are stored, the view `repetitions` decides by the same rule.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use duebook_billing::{Cadence, Message, Unit, message};
use serde_json::json;
use sqlx::SqliteConnection;

use super::Entry;
use crate::base::text::fold;
use crate::waiting::problems::repeats;
use crate::{Result, store};

/// For each entry, the reference of a live subscription that it repeats. `?2` is their account.
const REPEATED: &str = "
    SELECT coalesce(
        (SELECT o.reference FROM payers q CROSS JOIN subscriptions o INDEXED BY subscriptions_by_payer
         WHERE q.id IN (SELECT id FROM payers WHERE email = e.value->>3 AND name = e.value->>4
                        UNION ALL
                        SELECT * FROM (SELECT id FROM payers WHERE email = e.value->>3 LIMIT 10))
           AND q.search_text = e.value->>5
           AND (o.payer_id, o.amount_minor, o.rhythm) = (q.id, e.value->>0, e.value->>1)
           AND o.currency = e.value->>2 AND o.status NOT IN ('canceled', 'finished')),
        (SELECT o.reference FROM instruments n
         CROSS JOIN subscriptions o INDEXED BY subscriptions_by_instrument
         WHERE (n.account_id, n.kind, n.value) = (?2, e.value->>6, e.value->>7)
           AND (o.instrument_id, o.amount_minor, o.rhythm) = (n.id, e.value->>0, e.value->>1)
           AND o.currency = e.value->>2 AND o.status NOT IN ('canceled', 'finished')))
    FROM jsonb_each(?1) e ORDER BY e.key";

/// As the column `subscriptions.rhythm` spells it.
fn rhythm(cadence: Cadence) -> String {
    match cadence {
        Cadence::Every { count, unit: Unit::Day } => format!("{count} days"),
        Cadence::Every { count, unit: Unit::Week } => format!("{} days", count * 7),
        Cadence::Every { count, unit: Unit::Month } => format!("{count} months"),
        Cadence::Every { count, unit: Unit::Year } => format!("{} months", count * 12),
        Cadence::LastDayOfMonth => "1 months".to_owned(),
        Cadence::TwiceMonthly { .. } => "twice a month".to_owned(),
        Cadence::TwiceYearly { .. } => "6 months".to_owned(),
    }
}

/// Takes a file's new rows in order, a batch at a time.
#[derive(Default)]
pub(crate) struct DuplicateFinder {
    /// The first row of each payer's and each instrument's terms. Hashes keep a large file small.
    first_rows: HashMap<u64, u64>,
    hasher: RandomState,
}

impl DuplicateFinder {
    /// A warning for each row that repeats a stored subscription or an earlier row.
    pub async fn warnings(
        &mut self,
        connection: &mut SqliteConnection,
        account_id: i64,
        rows: &[(u64, Entry)],
    ) -> Result<Vec<(u64, Message)>> {
        let (mut wanted, mut earlier_rows) = (Vec::new(), Vec::new());
        for (row, Entry { name, email, currency, terms, instrument, .. }) in rows {
            let (minor, rhythm) = (terms.amount_minor, rhythm(terms.schedule.cadence));
            let payer = fold(&format!("{name} {email}"));
            let (kind, value) = instrument.as_ref().map(|it| (it.kind, it.value.expose())).unzip();
            let mut earlier = |owner: &str| {
                let key = self.hasher.hash_one((owner, minor, &rhythm, currency));
                Some(*self.first_rows.entry(key).or_insert(*row)).filter(|first| first != row)
            };
            let (same_payer, same_instrument) = (earlier(&payer), value.and_then(earlier));
            earlier_rows.push((*row, same_payer.or(same_instrument)));
            wanted.push(json!([minor, rhythm, currency, email, name, payer, kind, value]));
        }
        let query = sqlx::query_scalar(REPEATED).bind(store::json(&wanted)?).bind(account_id);
        let stored: Vec<Option<String>> = query.fetch_all(connection).await?;
        let warning = |((row, earlier), stored): ((u64, Option<u64>), Option<String>)| {
            let in_file = |earlier: u64| {
                message!(
                    "Row {row} has the same payer or payment method, amount and rhythm. Both are charged, so keep one if it was entered twice.",
                    row = earlier
                )
            };
            Some((row, stored.as_deref().map(repeats).or(earlier.map(in_file))?))
        };
        Ok(earlier_rows.into_iter().zip(stored).filter_map(warning).collect())
    }
}
