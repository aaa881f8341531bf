//! Building the lists' indexes once after a large import, rather than adding to them in no order.

use sqlx::AssertSqlSafe;

use super::{WRITER_CACHE_KIB, Write};
use crate::Result;

/// With fewer rows than this, every index stays in the writer's cache.
const MANY_ROWS: usize = 20_000;
const SORTING_KIB: u32 = 4000;

/// The indexes that may be dropped: entering a subscription reads none of them, and none is unique.
const DEFINITIONS: &str = "
    SELECT group_concat('DROP INDEX ' || name, ';'), group_concat(sql, ';') FROM sqlite_schema
    WHERE name IN ('listing_by_name', 'listing_by_amount', 'payers_by_name')";

/// The statements that build what was dropped. A rollback undoes the dropping too, and readers
/// never see it.
#[must_use = "they must be put back before the commit"]
pub(crate) struct SortingIndexes(Option<String>);

impl SortingIndexes {
    /// Drops the indexes if the new subscriptions are many, and more than the database has.
    pub async fn set_aside_for(write: &mut Write, new: usize) -> Result<Self> {
        let stored = sqlx::query_scalar("SELECT coalesce(max(id), 0) FROM subscriptions");
        let stored: u32 = stored.fetch_one(&mut **write).await?;
        if new < MANY_ROWS.max(stored as usize) {
            return Ok(Self(None));
        }
        let (drops, definitions): (String, String) =
            sqlx::query_as(DEFINITIONS).fetch_one(&mut **write).await?;
        sqlx::raw_sql(AssertSqlSafe(drops)).execute(&mut **write).await?;
        Ok(Self(Some(definitions)))
    }

    pub async fn put_back(self, write: &mut Write) -> Result<()> {
        let Some(definitions) = self.0 else { return Ok(()) };
        // In memory, sorting would take 200 bytes a row. In a file it takes as much as the cache.
        keep_temporaries(write, "FILE", SORTING_KIB).await;
        let built = sqlx::raw_sql(AssertSqlSafe(definitions)).execute(&mut **write).await;
        keep_temporaries(write, "MEMORY", WRITER_CACHE_KIB).await;
        Ok(built.map(drop)?)
    }
}

/// SQLite may refuse this inside a transaction, which costs only memory.
async fn keep_temporaries(write: &mut Write, place: &str, cache_kib: u32) {
    let pragmas = format!("PRAGMA cache_size = -{cache_kib}; PRAGMA temp_store = {place}");
    if let Err(error) = sqlx::raw_sql(AssertSqlSafe(pragmas)).execute(&mut **write).await {
        tracing::debug!(%error, "temporary storage stays as it is");
    }
}
