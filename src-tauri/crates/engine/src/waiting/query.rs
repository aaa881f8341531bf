//! The one query for what needs a person: how many there are, which, and whose.

use duebook_billing::{Attention, Time};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, Row, SqliteConnection};
use ts_rs::TS;

use super::kind::NeedKind;
use super::sources::Source;
use crate::Result;
use crate::store::{Columns, json};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
pub struct NeedCount {
    pub kind: NeedKind,
    pub count: i64,
}

/// Orders and identifies the items of one kind. A field that the kind has no use for is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Position {
    /// What it is sorted by first, such as a charge's due time.
    pub since: i64,
    pub subscription: i64,
    /// The iteration's number, the number of awaiting payers, or the row of whatever else it is
    /// about: an account, a payment, a refund, or the subscription that a duplicate repeats.
    pub other: i64,
}

/// One item, without its details.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Item {
    pub kind: NeedKind,
    pub position: Position,
}

/// An item with what a notification needs.
pub(crate) struct NamedItem {
    pub item: Item,
    /// The same for as long as it waits for the same reason. It holds no name.
    pub key: String,
    /// The payer's, or empty.
    pub name: String,
}

/// One statement over the kinds. `select` writes what follows the column `kind`.
fn union(kinds: &[NeedKind], select: impl Fn(Source) -> String) -> AssertSqlSafe<String> {
    let part = |kind: &NeedKind| format!("SELECT '{kind}' AS kind, {}", select(Source::of(*kind)));
    AssertSqlSafe(kinds.iter().map(part).collect::<Vec<_>>().join("\nUNION ALL "))
}

fn position_columns(Source { since, subscription, other, .. }: &Source) -> String {
    format!("{since} AS since, {subscription} AS subscription, {other} AS other")
}

fn item(row: &SqliteRow) -> sqlx::Result<Item> {
    let position = Position {
        since: row.try_get("since")?,
        subscription: row.try_get("subscription")?,
        other: row.try_get("other")?,
    };
    Ok(Item { kind: row.parsed("kind")?, position })
}

/// Those of the kinds that have any, in the order given.
pub(crate) async fn counts(
    connection: &mut SqliteConnection,
    kinds: &[NeedKind],
    now: Time,
) -> Result<Vec<NeedCount>> {
    let mut counts = Vec::new();
    if !kinds.is_empty() {
        let query = sqlx::query(union(kinds, |it| format!("count(*) AS count FROM {}", it.rows)));
        for row in query.bind(now.timestamp()).fetch_all(connection).await? {
            counts.push(NeedCount { kind: row.parsed("kind")?, count: row.try_get("count")? });
        }
    }
    counts.retain(|it| it.count > 0);
    Ok(counts)
}

/// How many items a kind has, and the first of them, from one pass over its rows.
pub(crate) async fn first_items(
    connection: &mut SqliteConnection,
    kind: NeedKind,
    limit: i64,
    now: Time,
) -> Result<(NeedCount, Vec<Item>)> {
    let query = sqlx::query(union(&[kind], |it| {
        format!(
            "count(*) OVER () AS count, {} FROM {} ORDER BY since, subscription, other LIMIT ?2",
            position_columns(&it),
            it.rows
        )
    }));
    let rows = query.bind(now.timestamp()).bind(limit).fetch_all(connection).await?;
    let count = rows.first().map_or(Ok(0), |row| row.try_get("count"))?;
    Ok((NeedCount { kind, count }, rows.iter().map(item).collect::<sqlx::Result<_>>()?))
}

/// The items of one kind that come after a position, in order.
pub(crate) async fn items(
    connection: &mut SqliteConnection,
    kind: NeedKind,
    after: Option<Position>,
    limit: Option<i64>,
    now: Time,
) -> Result<Vec<Item>> {
    let query = sqlx::query(union(&[kind], |it| {
        format!(
            "* FROM (SELECT {} FROM {}) WHERE (since, subscription, other) > (?2, ?3, ?4)
             ORDER BY since, subscription, other LIMIT ?5",
            position_columns(&it),
            it.rows
        )
    }));
    let Position { since, subscription, other } =
        after.unwrap_or(Position { since: i64::MIN, subscription: 0, other: 0 });
    let query = query.bind(now.timestamp()).bind(since).bind(subscription).bind(other);
    let rows = query.bind(limit.unwrap_or(-1)).fetch_all(connection).await?;
    Ok(rows.iter().map(item).collect::<sqlx::Result<_>>()?)
}

/// The items of these kinds that are about one of the subscriptions, in no order.
pub(crate) async fn items_about(
    connection: &mut SqliteConnection,
    kinds: &[NeedKind],
    subscriptions: &[i64],
    now: Time,
) -> Result<Vec<Item>> {
    let query = sqlx::query(union(kinds, |it| {
        let (columns, among) = (position_columns(&it), "(SELECT value FROM json_each(?2))");
        format!("{columns} FROM {} AND {} IN {among}", it.rows, it.subscription)
    }));
    let rows = query.bind(now.timestamp()).bind(json(subscriptions)?).fetch_all(connection).await?;
    Ok(rows.iter().map(item).collect::<sqlx::Result<_>>()?)
}

/// Every item, the most urgent kind first.
pub(crate) async fn named_items(
    connection: &mut SqliteConnection,
    now: Time,
) -> Result<Vec<NamedItem>> {
    let query = sqlx::query(union(NeedKind::ALL, |it| {
        let name = format!("coalesce((SELECT name FROM payers p WHERE p.id = {}), '')", it.payer);
        format!("{}, {} AS key, {name} AS name FROM {}", position_columns(&it), it.key, it.rows)
    }));
    let rows = query.bind(now.timestamp()).fetch_all(connection).await?;
    let named = |row: &SqliteRow| {
        Ok(NamedItem { item: item(row)?, key: row.try_get("key")?, name: row.try_get("name")? })
    };
    Ok(rows.iter().map(named).collect::<sqlx::Result<_>>()?)
}

/// What follows `FROM` for the iterations `i` of a kind, for a filter to add its conditions to.
pub(crate) fn charge_rows(kind: Attention) -> String {
    Source::of(kind.into()).rows
}
