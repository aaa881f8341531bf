//! Storing the checked rows, in one transaction.

use super::ImportTracker;
use std::sync::Arc;

use duebook_billing::SubscriptionStatus;
use tokio::task::spawn_blocking;

use super::row::RowOutcome;
use super::{BATCH_ROWS, CheckedFile, ImportReport, ImportStage, memory, nothing_imported};
use crate::base::error::crashed;
use crate::store::guard::Guard;
use crate::store::{self, Scope, SortingIndexes, Write};
use crate::subscriptions::entry::{Entered, Entry, enter};
use crate::{Engine, Error, Result};

/// A row's number in the file, and whether its subscription starts paused.
type Origin = (u64, bool);

impl CheckedFile {
    /// The batch of new rows that starts at `first`.
    fn batch(&self, first: usize) -> Result<(Vec<Origin>, Vec<Entry>)> {
        let (mut rows, mut entries) = (Vec::new(), Vec::new());
        let places = self.new_rows.iter().skip(first).take(BATCH_ROWS);
        for row in places.map(|place| self.reader.table.row(*place)) {
            if let RowOutcome::Enter(wanted) = self.reader.read(&row).map_err(nothing_imported)? {
                rows.push((row.number, wanted.paused));
                entries.push(wanted.entry);
            }
        }
        Ok((rows, entries))
    }
}

pub(super) async fn save(
    engine: &Engine,
    ready: CheckedFile,
    mut report: ImportReport,
) -> Result<ImportReport> {
    let ready = Arc::new(ready);
    let CheckedFile { reader, new_rows } = &*ready;
    // Each batch is read while the one before is stored.
    let start_reading = |first| {
        let ready = ready.clone();
        spawn_blocking(move || ready.batch(first))
    };
    let (mut next, mut write) = (start_reading(0), engine.write().await?);
    let guard = Guard::inspect(engine, &mut write).await?;
    let indexes = SortingIndexes::set_aside_for(&mut write, new_rows.len()).await?;
    for first in (0..new_rows.len()).step_by(BATCH_ROWS) {
        engine.shared::<ImportTracker>().set(ImportStage::Storing, first, Some(new_rows.len()));
        let (rows, entries) = next.await.map_err(crashed)??;
        next = start_reading(first + BATCH_ROWS);
        let results = enter(&guard, engine, &mut write, &reader.account, &entries, None).await?;
        let mut to_pause = Vec::new();
        for ((row, paused), result) in rows.into_iter().zip(results) {
            match result {
                Entered::Created(id) => to_pause.extend(paused.then_some(id)),
                // Somebody else entered this subscription after its row was checked.
                Entered::Unchanged(_) => {
                    (report.created, report.unchanged) = (report.created - 1, report.unchanged + 1)
                }
                Entered::Refused { field, message } => {
                    return Err(nothing_imported(vec![reader.at(row, field, message)]));
                }
            }
        }
        pause(&mut write, &to_pause, engine.operator()).await?;
    }
    memory::keep(&mut write, &reader.account, &reader.table.mapping.matched).await?;
    indexes.put_back(&mut write).await?;
    write.commit().await?;
    Ok(ImportReport { dry_run: false, ..report })
}

async fn pause(write: &mut Write, ulids: &[String], operator: &str) -> Result<()> {
    if ulids.is_empty() {
        return Ok(());
    }
    let ids: Vec<i64> = sqlx::query_scalar(
        "SELECT s.id FROM json_each(?) wanted CROSS JOIN subscriptions s ON ulid = wanted.value",
    )
    .bind(store::json(&ulids)?)
    .fetch_all(&mut **write)
    .await?;
    let now = write.now;
    let mut records = store::load(write, &ids, Scope::Live, now).await?.records;
    records.retain(|record| record.state.status != SubscriptionStatus::Finished);
    for record in &mut records {
        record.state.pause().map_err(Error::refused)?;
        record.attribute(Some(operator));
    }
    store::save(write, &mut records).await
}
