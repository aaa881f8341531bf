//! Payers as screens show them.

use duebook_billing::Time;
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite};
use ts_rs::TS;

use super::{PayerTarget, erase, not_found};
use crate::mail::MailLanguage;
use crate::page::{PAGE_SIZE, offset};
use crate::store::Columns;
use crate::subscriptions::Availability;
use crate::{Engine, Page, Result, text};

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

fn matching(select: &'static str, search: &str) -> QueryBuilder<Sqlite> {
    let mut query = QueryBuilder::new(select);
    query.push(" FROM payers p WHERE true");
    for word in search.split_whitespace() {
        query.push(" AND instr(search_text, ").push_bind(word).push(")");
    }
    query
}

pub(super) async fn list(engine: &Engine, filter: PayerFilter) -> Result<Page<PayerRow>> {
    let search = text::searched(filter.search.as_deref())?;
    let (mut read, offset) = (engine.read().await?, offset(filter.cursor.as_deref())?);
    let total =
        matching("SELECT count(*)", &search).build_query_scalar().fetch_one(&mut *read).await?;
    // The page is cut first, so that only its own rows are counted up.
    let mut page = matching("SELECT id", &search);
    page.push(" ORDER BY erased_at IS NOT NULL, search_text, id LIMIT ").push_bind(PAGE_SIZE);
    page.push(" OFFSET ").push_bind(offset);
    let ids: Vec<i64> = page.build_query_scalar().fetch_all(&mut *read).await?;
    let mut query = QueryBuilder::new(COLUMNS);
    query.push(" FROM json_each(").push_bind(crate::store::json(&ids)?);
    query.push(") wanted CROSS JOIN payers p ON p.id = wanted.value ORDER BY wanted.key");
    let rows = query.build().fetch_all(&mut *read).await?;
    Ok(Page::at(offset, rows.iter().map(row).collect::<sqlx::Result<_>>()?, total))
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
        row: row(&found)?,
        active_instruments: found.try_get("active")?,
        erase: erase::allowed(&mut read, input.payer).await?.into(),
    })
}

fn row(row: &SqliteRow) -> sqlx::Result<PayerRow> {
    Ok(PayerRow {
        id: row.try_get("id")?,
        name: row.try_get("name")?,
        email: row.try_get("email")?,
        language: row.maybe_parsed("language")?,
        created_at: row.time("created_at")?,
        erased_at: row.maybe_time("erased_at")?,
        subscriptions: row.try_get("subscriptions")?,
        running: row.try_get("running")?,
    })
}
