//! Storing the checked rows, in one transaction.

use super::row::Meaning;
use super::{BATCH_ROWS, ImportReport, ImportStage, Ready, memory, nothing_imported};
use crate::store::{self, Scope, Write};
use crate::subscriptions::{Entered, enter};
use crate::{Engine, Error, Result};

pub(super) async fn save(
    engine: &Engine,
    ready: &Ready,
    mut report: ImportReport,
) -> Result<ImportReport> {
    let Ready { reader, new_rows } = ready;
    let mut write = engine.write().await?;
    for (batch, places) in new_rows.chunks(BATCH_ROWS).enumerate() {
        engine.importing().set(ImportStage::Storing, batch * BATCH_ROWS, Some(new_rows.len()));
        let (mut rows, mut entries) = (Vec::new(), Vec::new());
        for row in places.iter().map(|place| reader.table.row(*place)) {
            if let Meaning::Enter(wanted) = reader.read(&row).map_err(nothing_imported)? {
                rows.push((row.number, wanted.paused));
                entries.push(wanted.entry);
            }
        }
        let results = enter(engine, &mut write, &reader.account, &entries).await?;
        let mut to_pause = Vec::new();
        for ((row, paused), result) in rows.into_iter().zip(results) {
            match result {
                Entered::Created(id) => to_pause.extend(paused.then_some(id)),
                // Somebody else entered it after it was checked.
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
    for record in &mut records {
        record.state.pause().map_err(Error::refused)?;
        record.attribute(Some(operator));
    }
    store::save(write, &mut records).await
}
