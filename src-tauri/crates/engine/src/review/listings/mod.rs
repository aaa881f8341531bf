//! Whole listings, streamed a row at a time from one consistent view, so memory stays flat.

mod rows;

use std::ops::ControlFlow;

use futures_util::TryStreamExt;
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};

pub use crate::money::payments::{PaymentOrigin, ReceivedFilter, ReceivedPayment};
pub use rows::{AttemptLine, IterationLine, SubscriptionLine};

use crate::store::target;
use crate::subscriptions::arrears_of;
use crate::{Engine, Result, accounts};

/// How many subscriptions have their arrears worked out together.
const BATCH: i64 = 500;

#[derive(Clone, Debug, Default)]
pub struct LedgerFilter {
    /// The status of the rows being listed.
    pub status: Option<String>,
    pub account: Option<String>,
    /// An id or a reference.
    pub subscription: Option<String>,
}

// Each takes a range of subscription ids, an account id and a status. `CROSS JOIN` fixes the order
// of the loops, so that the primary keys give the order and nothing is sorted. The left joins keep
// a row whose parent is missing.

const SUBSCRIPTIONS: &str = "
    SELECT s.*, a.name AS account, a.timezone AS account_timezone, a.provider,
           p.name, p.email, n.kind, n.value
    FROM subscriptions s
    LEFT JOIN accounts a ON a.id = s.account_id
    LEFT JOIN payers p ON p.id = s.payer_id
    LEFT JOIN instruments n ON n.id = s.instrument_id
    WHERE s.id BETWEEN ?1 AND ?2 AND (?3 IS NULL OR +s.account_id = ?3)
      AND (?4 IS NULL OR s.status = ?4)
    ORDER BY s.id LIMIT ?5";

const ITERATIONS: &str = "
    SELECT i.*, s.ulid, s.reference, s.currency, s.every, s.anchor, s.timezone, a.name AS account,
           a.timezone AS account_timezone, p.name
    FROM subscriptions s
    LEFT JOIN accounts a ON a.id = s.account_id
    LEFT JOIN payers p ON p.id = s.payer_id
    CROSS JOIN iterations i ON i.subscription_id = s.id
    WHERE s.id BETWEEN ?1 AND ?2 AND (?3 IS NULL OR s.account_id = ?3)
      AND (?4 IS NULL OR i.status = ?4)
    ORDER BY s.id, i.number";

const ATTEMPTS: &str = "
    SELECT t.*, s.ulid, s.reference, s.currency, a.name AS account, a.timezone AS account_timezone,
           p.name, n.value
    FROM subscriptions s
    LEFT JOIN accounts a ON a.id = s.account_id
    LEFT JOIN payers p ON p.id = s.payer_id
    CROSS JOIN attempts t ON t.subscription_id = s.id
    LEFT JOIN instruments n ON n.id = t.instrument_id
    WHERE s.id BETWEEN ?1 AND ?2 AND (?3 IS NULL OR s.account_id = ?3)
      AND (?4 IS NULL OR t.status = ?4)
    ORDER BY s.id, t.iteration, t.number";

/// Each calls `visit` for every row until it breaks, with subscriptions in the order of creation.
impl Engine {
    pub async fn each_subscription(
        &self,
        filter: &LedgerFilter,
        mut visit: impl FnMut(SubscriptionLine) -> ControlFlow<()>,
    ) -> Result<()> {
        let (mut read, now) = (self.read().await?, self.now());
        let (mut first, last, account) = bounds(&mut read, filter).await?;
        loop {
            let query = sqlx::query(SUBSCRIPTIONS).bind(first).bind(last).bind(account);
            let rows = query.bind(&filter.status).bind(BATCH).fetch_all(&mut *read).await?;
            let ids: Vec<i64> =
                rows.iter().map(|it| it.try_get("id")).collect::<sqlx::Result<_>>()?;
            let mut arrears = arrears_of(&mut read, &ids, now).await?;
            let flow = rows.iter().zip(&ids).try_for_each(|(row, id)| {
                visit(SubscriptionLine::new(row, arrears.remove(id).unwrap_or_default()))
            });
            match ids.last() {
                Some(id) if *id < last && flow.is_continue() => first = id + 1,
                _ => return Ok(()),
            }
        }
    }

    pub async fn each_iteration(
        &self,
        filter: &LedgerFilter,
        mut visit: impl FnMut(IterationLine) -> ControlFlow<()>,
    ) -> Result<()> {
        stream(self, ITERATIONS, filter, |row| visit(IterationLine::new(row))).await
    }

    pub async fn each_attempt(
        &self,
        filter: &LedgerFilter,
        mut visit: impl FnMut(AttemptLine) -> ControlFlow<()>,
    ) -> Result<()> {
        stream(self, ATTEMPTS, filter, |row| visit(AttemptLine::new(row))).await
    }
}

async fn stream(
    engine: &Engine,
    query: &'static str,
    filter: &LedgerFilter,
    mut visit: impl FnMut(&SqliteRow) -> ControlFlow<()>,
) -> Result<()> {
    let mut read = engine.read().await?;
    let (first, last, account) = bounds(&mut read, filter).await?;
    let query = sqlx::query(query).bind(first).bind(last).bind(account).bind(&filter.status);
    let mut rows = query.fetch(&mut *read);
    while let Some(row) = rows.try_next().await? {
        if visit(&row).is_break() {
            break;
        }
    }
    Ok(())
}

/// The first and last subscription id that the filter allows, and its account's id.
async fn bounds(
    connection: &mut SqliteConnection,
    filter: &LedgerFilter,
) -> Result<(i64, i64, Option<i64>)> {
    let account = match &filter.account {
        Some(name) => Some(accounts::named(connection, name).await?.id),
        None => None,
    };
    Ok(match &filter.subscription {
        Some(key) => target::find(connection, key).await.map(|id| (id, id, account))?,
        None => (i64::MIN, i64::MAX, account),
    })
}
