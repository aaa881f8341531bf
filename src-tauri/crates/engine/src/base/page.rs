//! Lists are handed out a page at a time. A cursor holds the sort key of the last row shown, so a
//! late page costs no more than the first, and a change above it makes no row repeat or go missing.

use duebook_billing::message;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite, SqliteConnection};
use ts_rs::TS;

use crate::base::text::json;
use crate::{Error, Result};

pub(crate) const PAGE_SIZE: usize = 100;
/// The `LIMIT` of a page's query. One extra row shows whether there is a next page.
pub(crate) const PAGE_LIMIT: i64 = PAGE_SIZE as i64 + 1;

#[derive(Clone, Debug, Serialize, TS)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// How many rows matched, on all pages, when the first was read. A search of subscriptions,
    /// payers or instruments stops counting at 10,000.
    pub total: i64,
    /// Set if more rows match than were counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub more: Option<bool>,
    /// Opaque. Pass it as `cursor` to get the next page.
    pub next: Option<String>,
}

#[derive(Clone, Copy, Serialize, serde::Deserialize)]
pub(crate) struct Count {
    pub total: i64,
    pub more: bool,
}

impl From<i64> for Count {
    fn from(total: i64) -> Self {
        Self { total, more: false }
    }
}

/// Both are `None` on the first page.
pub(crate) struct Cursor<Key> {
    pub count: Option<Count>,
    pub after: Option<Key>,
}

impl<Key: DeserializeOwned> Cursor<Key> {
    pub fn parse(text: Option<&str>) -> Result<Self> {
        let parsed = text.map(serde_json::from_str::<(Count, Key)>).transpose();
        let parsed =
            parsed.map_err(|_| Error::field("cursor", message!("This is not a page cursor.")))?;
        let (count, after) = parsed.unzip();
        Ok(Self { count, after })
    }
}

impl<Key> Cursor<Key> {
    /// Runs `query` only for the first page.
    pub async fn counted(
        &self,
        connection: &mut SqliteConnection,
        mut query: QueryBuilder<Sqlite>,
    ) -> Result<Count> {
        match self.count {
            Some(count) => Ok(count),
            None => Ok(query.build_query_scalar::<i64>().fetch_one(connection).await?.into()),
        }
    }
}

/// Cuts up to [`PAGE_LIMIT`] rows down to a page, and returns it without its items.
pub(crate) fn cut<Found, Key: Serialize>(
    rows: &mut Vec<Found>,
    count: Count,
    key: impl Fn(&Found) -> sqlx::Result<Key>,
) -> Result<Page<()>> {
    let last = (rows.len() > PAGE_SIZE).then(|| key(&rows[PAGE_SIZE - 1])).transpose()?;
    rows.truncate(PAGE_SIZE);
    let next = last.map(|key| json(&(count, key))).transpose()?;
    Ok(Page { items: Vec::new(), total: count.total, more: count.more.then_some(true), next })
}

impl Page<()> {
    pub(crate) fn with<T>(self, items: Vec<T>) -> Page<T> {
        Page { items, total: self.total, more: self.more, next: self.next }
    }
}

/// Ends a query that has a `WHERE` clause with a page of its newest rows, by the column `id`.
pub(crate) fn push_newest(query: &mut QueryBuilder<Sqlite>, id: &'static str, after: Option<i64>) {
    query.push(format_args!(" AND {id} < ")).push_bind(after.unwrap_or(i64::MAX));
    query.push(format_args!(" ORDER BY {id} DESC LIMIT {PAGE_LIMIT}"));
}

/// The page of a query that [`push_newest`] ended.
pub(crate) fn newest<T>(
    mut rows: Vec<SqliteRow>,
    count: Count,
    item: impl Fn(&SqliteRow) -> sqlx::Result<T>,
) -> Result<Page<T>> {
    let page = cut(&mut rows, count, |row| row.try_get::<i64, _>("id"))?;
    Ok(page.with(rows.iter().map(item).collect::<sqlx::Result<_>>()?))
}
