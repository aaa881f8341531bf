//! Payers as screens show them.

use std::collections::HashMap;

use duebook_billing::Time;
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite};
use ts_rs::TS;

use super::{MailLanguage, PayerBalance, PayerTarget, balance, erase, not_found};
use crate::base::availability::Availability;
use crate::base::page::{Cursor, PAGE_LIMIT, cut};
use crate::store::search::{Matches, Search};
use crate::store::{Columns, Read, json};
use crate::{Engine, Page, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct PayerFilter {
    /// Every word must be in the name or the address.
    pub search: Option<String>,
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct PayerRow {
    pub id: i64,
    pub name: String,
    pub email: String,
    /// Of their mail. `None` is the merchant's default.
    pub language: Option<MailLanguage>,
    pub created_at: Time,
    pub erased_at: Option<Time>,
    pub subscriptions: i64,
    /// Those that are neither canceled nor finished.
    pub running: i64,
    /// One for each currency of their subscriptions.
    pub balances: Vec<PayerBalance>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct PayerDetail {
    #[serde(flatten)]
    pub row: PayerRow,
    /// Cards and aliases that Duebook could no longer remove at the provider after erasing.
    pub active_instruments: i64,
    pub erase: Availability,
}

const COLUMNS: &str = "
    SELECT p.*, (SELECT count(*) FROM subscriptions WHERE payer_id = p.id) AS subscriptions,
           (SELECT count(*) FROM subscriptions
            WHERE payer_id = p.id AND status NOT IN ('canceled', 'finished')) AS running";

/// A payer's sort key: search text and id. Erased payers have no text, and come last.
type Place = (Option<String>, i64);

/// Adds a query for the ids of the payers after `after`, in order.
fn push_matching(query: &mut QueryBuilder<Sqlite>, search: &Search, after: (&str, i64)) {
    query.push("SELECT id FROM payers INDEXED BY payers_by_name WHERE erased_at IS NULL");
    query.push(" AND (search_text, id) > (").push_bind(after.0).push(", ").push_bind(after.1);
    search.push(query.push(")"), "search_text");
    query.push(" ORDER BY search_text, id");
}

async fn ids_after(read: &mut Read, search: &Search, after: Option<Place>) -> Result<Vec<i64>> {
    let (text, mut id) = after.unwrap_or((Some(String::new()), 0));
    let mut ids = Vec::new();
    if let Some(text) = text {
        let mut query = QueryBuilder::new("");
        push_matching(&mut query, search, (&text, std::mem::take(&mut id)));
        query.push(" LIMIT ").push_bind(PAGE_LIMIT);
        ids = query.build_query_scalar().fetch_all(&mut **read).await?;
    }
    if search.is_empty() {
        let erased = "SELECT id FROM payers INDEXED BY payers_erased
                      WHERE erased_at IS NOT NULL AND id > ? ORDER BY id LIMIT ?";
        let erased = sqlx::query_scalar::<_, i64>(erased).bind(id);
        ids.extend(erased.bind(PAGE_LIMIT - ids.len() as i64).fetch_all(&mut **read).await?);
    }
    Ok(ids)
}

pub(super) async fn list(engine: &Engine, filter: PayerFilter) -> Result<Page<PayerRow>> {
    let search = Search::new(filter.search.as_deref())?;
    let (mut read, cursor) = (engine.read().await?, Cursor::parse(filter.cursor.as_deref())?);
    let (count, mut ids) = if cursor.count.is_none() && !search.is_empty() {
        // One scan both counts the matches and finds the first page.
        let found = Matches::find(&mut read, |it| push_matching(it, &search, ("", 0))).await?;
        (found.count(), found.to_vec()?)
    } else {
        let count = cursor.counted(&mut read, QueryBuilder::new("SELECT count(*) FROM payers"));
        (count.await?, ids_after(&mut read, &search, cursor.after).await?)
    };
    ids.truncate(PAGE_LIMIT as usize);
    let mut query = QueryBuilder::new(COLUMNS);
    query.push(", iif(erased_at IS NULL, search_text) AS place FROM json_each(");
    query.push_bind(json(&ids)?);
    query.push(") wanted CROSS JOIN payers p ON p.id = wanted.value ORDER BY wanted.key");
    let mut rows = query.build().fetch_all(&mut *read).await?;
    let place = |row: &SqliteRow| Ok::<Place, _>((row.try_get("place")?, row.try_get("id")?));
    let page = cut(&mut rows, count, place)?;
    let balances = balance::of(&mut read, &ids, engine.now()).await?;
    Ok(page.with(rows.iter().map(|it| row(it, &balances)).collect::<sqlx::Result<_>>()?))
}

pub(super) async fn show(engine: &Engine, input: PayerTarget) -> Result<PayerDetail> {
    let mut read = engine.read().await?;
    let mut query = QueryBuilder::new(COLUMNS);
    query.push(
        ", (SELECT count(*) FROM instruments WHERE payer_id = p.id AND status = 'active') AS active
         FROM payers p WHERE id = ",
    );
    let found = query.push_bind(input.payer).build().fetch_optional(&mut *read).await?;
    let found: SqliteRow = found.ok_or_else(not_found)?;
    Ok(PayerDetail {
        row: row(&found, &balance::of(&mut read, &[input.payer], engine.now()).await?)?,
        active_instruments: found.try_get("active")?,
        erase: erase::may_erase(&mut read, input.payer).await?.into(),
    })
}

fn row(row: &SqliteRow, balances: &HashMap<i64, Vec<PayerBalance>>) -> sqlx::Result<PayerRow> {
    Ok(PayerRow {
        id: row.try_get("id")?,
        name: row.try_get("name")?,
        email: row.try_get("email")?,
        language: row.maybe_parsed("language")?,
        created_at: row.time("created_at")?,
        erased_at: row.maybe_time("erased_at")?,
        subscriptions: row.try_get("subscriptions")?,
        running: row.try_get("running")?,
        balances: balances.get(&row.try_get("id")?).cloned().unwrap_or_default(),
    })
}
