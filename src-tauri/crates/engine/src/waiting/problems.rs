//! What is wrong with whole subscriptions. Every screen, count and alert reads it from here.

use duebook_billing::{Message, Money, Time, message, words};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

use crate::base::page::{Cursor, PAGE_LIMIT, cut};
use crate::store::{Columns, json};
use crate::{Engine, Error, Page, Result};

words! {
    pub enum SubscriptionProblemKind {
        /// The provider refuses it, or its records cannot be read.
        Stopped = "stopped",
        /// Nothing can be charged as things stand.
        Unusable = "unusable",
        /// Its instrument was declined for good, and none of its own charges says so.
        Rejected = "rejected",
        /// A charge to come will not be made as things stand.
        Foreseen = "foreseen",
        /// It has ended with credit, which nothing is left to pay.
        StrayPayment = "stray_payment",
        /// It repeats an earlier subscription. That holds no charge.
        Duplicate = "duplicate",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct SubscriptionProblem {
    pub kind: SubscriptionProblemKind,
    /// The subscription's.
    pub id: String,
    pub reference: String,
    pub name: String,
    pub problem: Message,
    /// The id of the subscription that a duplicate repeats.
    pub repeats: Option<String>,
    /// The id of a stray payment.
    pub payment: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct ProblemFilter {
    pub cursor: Option<String>,
}

/// The problems of the subscriptions `s` that meet a condition, at the time `?1`. A subscription
/// has at most one reason why it is not charged, the first by `rank`. `other` is the row of the
/// payment or subscription concerned.
///
/// A rejected instrument and a duplicate depend on other subscriptions, so they are looked up
/// here: a stored warning would go stale.
macro_rules! problems {
    ($among:literal) => {
        concat!(
            "SELECT 0 AS section, id, 0 AS other, kind, min(rank) FROM (
    SELECT s.id, 'stopped' AS kind, 0 AS rank FROM subscriptions s
    WHERE s.problem IS NOT NULL AND ",
            $among,
            "
    UNION ALL
    SELECT s.id, iif(s.warning_from = 0, 'unusable', 'foreseen'), iif(s.warning_from = 0, 1, 3)
    FROM subscriptions s WHERE s.warning_from <= ?1 AND ",
            $among,
            "
    UNION ALL
    SELECT s.id, 'rejected', 2 FROM instruments n INDEXED BY instruments_blocked
    CROSS JOIN subscriptions s INDEXED BY subscriptions_by_instrument ON s.instrument_id = n.id
    WHERE n.blocked AND s.status NOT IN ('canceled', 'finished') AND ",
            $among,
            "
      AND NOT EXISTS (
          SELECT 1 FROM iterations i INDEXED BY iterations_live
          WHERE i.subscription_id = s.id AND i.live = 1
            AND (i.attention = 'waiting' OR i.hold = 'instrument_unusable'
                 OR i.attention = 'unpaid' AND s.status = 'failed'))
      -- A provider goes on trying it, and may be paid after all.
      AND (s.runner = 'local' OR NOT EXISTS (
          SELECT 1 FROM attempts t
          WHERE t.subscription_id = s.id AND t.status = 'correct' AND t.started_at > (
              SELECT max(started_at) FROM attempts WHERE instrument_id = n.id
                -- The list repeats a partial index's condition, so that SQLite can use it.
                AND status IN ('pending', 'unknown', 'failed') AND status = 'failed')))
) GROUP BY +id
UNION ALL
SELECT 1, s.id, m.id, 'stray_payment', 0 FROM payments m INDEXED BY payments_with_surplus
CROSS JOIN subscriptions s ON s.id = m.subscription_id
WHERE m.surplus_minor > 0 AND NOT m.set_aside AND s.status IN ('canceled', 'finished') AND ",
            $among,
            "
UNION ALL
SELECT 2, s.id, s.earlier_id, 'duplicate', 0 FROM possible_duplicates d
CROSS JOIN repetitions s ON s.id = d.subscription_id
WHERE NOT d.dismissed AND ",
            $among,
            " AND s.earlier_id IS NOT NULL"
        )
    };
}

/// Adds what [`problem`] reads to the rows of `problems!`, and puts them in order.
macro_rules! described {
    ($found:expr) => {
        concat!(
            "SELECT f.section, f.id, f.other, f.kind, s.ulid, s.reference, p.name,
                    coalesce(s.problem, s.warning) AS stored, m.public_id AS payment,
                    m.surplus_minor AS amount_minor,
                    m.currency, o.ulid AS repeats, o.reference AS repeated_reference
             FROM (",
            $found,
            ") f CROSS JOIN subscriptions s ON s.id = f.id JOIN payers p ON p.id = s.payer_id
             LEFT JOIN payments m ON f.kind = 'stray_payment' AND m.id = f.other
             LEFT JOIN subscriptions o ON f.kind = 'duplicate' AND o.id = f.other
             ORDER BY 1, 2, 3"
        )
    };
}

/// The order of the list: section, subscription and other row.
type Place = (i64, i64, i64);

fn problem(row: &SqliteRow) -> sqlx::Result<SubscriptionProblem> {
    let kind = row.parsed("kind")?;
    let problem = match kind {
        SubscriptionProblemKind::Stopped
        | SubscriptionProblemKind::Unusable
        | SubscriptionProblemKind::Foreseen => {
            row.json("stored").unwrap_or_else(|error| Error::from(error).message)
        }
        SubscriptionProblemKind::Rejected => message!(
            "The bank has rejected this payment method as expired, invalid or blocked. Replace it to go on charging."
        ),
        SubscriptionProblemKind::StrayPayment => message!(
            "{amount} of a payment is left over, and the subscription has ended. Refund it or keep it.",
            amount =
                Money { minor: row.try_get("amount_minor")?, currency: row.parsed("currency")? }
        ),
        SubscriptionProblemKind::Duplicate => repeats(row.try_get("repeated_reference")?),
    };
    Ok(SubscriptionProblem {
        kind,
        id: row.try_get("ulid")?,
        reference: row.try_get("reference")?,
        name: row.try_get("name")?,
        problem,
        repeats: row.try_get("repeats")?,
        payment: row.try_get("payment")?,
    })
}

fn problems(rows: &[SqliteRow]) -> Result<Vec<SubscriptionProblem>> {
    Ok(rows.iter().map(problem).collect::<sqlx::Result<_>>()?)
}

pub(crate) async fn all(
    connection: &mut SqliteConnection,
    now: Time,
) -> Result<Vec<SubscriptionProblem>> {
    let query = sqlx::query(described!(problems!("true"))).bind(now.timestamp());
    problems(&query.fetch_all(connection).await?)
}

pub(crate) async fn of(
    connection: &mut SqliteConnection,
    subscriptions: &[i64],
    now: Time,
) -> Result<Vec<SubscriptionProblem>> {
    let query = sqlx::query(described!(problems!("s.id IN (SELECT value FROM json_each(?2))")));
    let query = query.bind(now.timestamp()).bind(json(subscriptions)?);
    problems(&query.fetch_all(connection).await?)
}

pub(crate) async fn page(
    connection: &mut SqliteConnection,
    cursor: Option<&str>,
    now: Time,
) -> Result<Page<SubscriptionProblem>> {
    let Cursor::<Place> { count, after } = Cursor::parse(cursor)?;
    let count = match count {
        Some(count) => count,
        None => {
            let query = concat!("SELECT count(*) FROM (", problems!("true"), ")");
            let query = sqlx::query_scalar::<_, i64>(query).bind(now.timestamp());
            query.fetch_one(&mut *connection).await?.into()
        }
    };
    let query = sqlx::query(described!(concat!(
        "SELECT * FROM (",
        problems!("true"),
        ") WHERE (section, id, other) > (?2, ?3, ?4) ORDER BY 1, 2, 3 LIMIT ?5"
    )));
    let (section, id, other) = after.unwrap_or((-1, 0, 0));
    let query = query.bind(now.timestamp()).bind(section).bind(id).bind(other).bind(PAGE_LIMIT);
    let mut rows = query.fetch_all(connection).await?;
    let place = |row: &SqliteRow| -> sqlx::Result<Place> {
        Ok((row.try_get("section")?, row.try_get("id")?, row.try_get("other")?))
    };
    let page = cut(&mut rows, count, place)?;
    Ok(page.with(problems(&rows)?))
}

pub(crate) async fn list(
    engine: &Engine,
    filter: ProblemFilter,
) -> Result<Page<SubscriptionProblem>> {
    page(&mut *engine.read().await?, filter.cursor.as_deref(), engine.now()).await
}

/// How many payers have a subscription that waits for an instrument, or for their consent.
pub(crate) async fn awaiting_payers(connection: &mut SqliteConnection) -> Result<i64> {
    let query =
        "SELECT count(DISTINCT payer_id) FROM subscriptions INDEXED BY subscriptions_awaiting
                 WHERE status = 'awaiting_payer'";
    Ok(sqlx::query_scalar(query).fetch_one(connection).await?)
}

pub fn awaiting_payers_title(count: i64) -> Message {
    match count {
        1 => message!("1 payer cannot be charged yet"),
        _ => message!("{count} payers cannot be charged yet", count = count),
    }
}

impl Engine {
    /// The whole of [`Self::list_problems`], from one consistent view.
    pub async fn all_problems(&self) -> Result<Vec<SubscriptionProblem>> {
        all(&mut *self.read().await?, self.now()).await
    }
}

pub(crate) fn repeats(reference: &str) -> Message {
    message!(
        "“{reference}” has the same payer or payment method, amount and rhythm. Both are charged, so cancel one if it was entered twice.",
        reference = reference
    )
}
