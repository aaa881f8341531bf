//! Importing subscriptions from a file: all or nothing, and safe to repeat.
//!
//! The file is read once into a [`table`]. What it leaves open is [`settle`]d or asked, every row
//! is [`check`]ed, and only then is the writer taken to [`save`] them.

mod amounts;
mod check;
mod choices;
mod columns;
mod csv_file;
mod dates;
mod encoding;
mod fields;
mod look_alikes;
mod memory;
mod other_charger;
mod progress;
mod report;
mod row;
mod save;
mod settle;
mod source;
mod stored;
mod table;
mod words;
mod xlsx_file;

use std::path::PathBuf;

use duebook_billing::{Runner, message};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub use choices::{
    DateOrder, DecimalMark, ImportAnswer, ImportChoices, ImportQuestion, SimilarReferences,
    TextEncoding,
};
pub use columns::ImportColumn;
pub use fields::{ImportField, ImportLayout};
pub(crate) use progress::ImportTracker;
pub use progress::{ImportProgress, ImportStage};
pub use report::{DueTotal, ImportReport, ImportedRow, LeftOut, LeftOutCount};

use crate::base::commands::commands;
use crate::{Engine, Error, ErrorCode, FieldError, Result, accounts};
use row::Reader;
use source::{Opened, unreadable};
use table::Table;

/// Errors and warnings past this many are not listed.
const MAX_LISTED: usize = 50;
/// Each statement keeps a copy of every page that it changes, so more would take more memory.
const BATCH_ROWS: usize = 400;

/// The `field` under which a refused import lists its open questions.
pub const QUESTION: &str = "question";

#[derive(Clone, Debug, Deserialize, TS)]
pub struct ImportFile {
    pub account: String,
    pub path: PathBuf,
    #[serde(default)]
    pub choices: ImportChoices,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct ImportRequest {
    #[serde(flatten)]
    pub file: ImportFile,
    /// Check everything, and store nothing.
    pub dry_run: bool,
    /// An inspection's: a file that has changed since is refused.
    #[ts(optional)]
    pub fingerprint: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, TS)]
pub struct ImportInspection {
    /// Absent, like the columns, until the code page and the sheet are known.
    pub layout: Option<ImportLayout>,
    pub columns: Vec<ImportColumn>,
    /// Columns were matched as in an earlier import with the same headings.
    pub remembered: bool,
    pub questions: Vec<ImportQuestion>,
    pub errors: Vec<FieldError>,
    /// What importing would do, once there is no question and no error.
    pub report: Option<ImportReport>,
    pub fingerprint: String,
}

commands! {
    for Engine;
    /// How a file is understood, and what importing it would do. Stores nothing.
    inspect_import(ImportFile) -> ImportInspection = inspect;
    import_subscriptions(ImportRequest) -> ImportReport = import;
    /// How far the inspection or import under way has come.
    import_progress(()) -> Option<ImportProgress> = progress::show;
}

/// A file that has passed every check.
struct CheckedFile {
    reader: Reader,
    /// The places in the table of the rows that are new.
    new_rows: Vec<usize>,
}

async fn inspect(engine: &Engine, file: ImportFile) -> Result<ImportInspection> {
    let tracker = engine.shared::<ImportTracker>();
    let _showing = tracker.begin();
    Ok(examine(engine, file).await?.0)
}

async fn examine(
    engine: &Engine,
    file: ImportFile,
) -> Result<(ImportInspection, Option<CheckedFile>)> {
    let mut read = engine.read().await?;
    let account = accounts::named(&mut read, &file.account).await?;
    account.require(Runner::Local)?;
    let memory = memory::load(&mut read, &account).await?;
    drop(read);

    let (choices, worker) = (file.choices.clone(), engine.clone());
    let reading =
        move || Table::read(&file.path, &file.choices, &memory, &worker.shared::<ImportTracker>());
    let table = match tokio::task::spawn_blocking(reading).await.map_err(unreadable)?? {
        Opened::Ready(table) => table,
        Opened::Asks(question) => {
            return Ok((
                ImportInspection { questions: vec![question], ..Default::default() },
                None,
            ));
        }
    };
    let mapping = &table.mapping;
    let mut inspection = ImportInspection {
        layout: Some(mapping.layout),
        columns: mapping.columns.clone(),
        remembered: mapping.remembered,
        questions: mapping.questions.clone(),
        fingerprint: table.fingerprint(),
        ..Default::default()
    };
    if inspection.questions.is_empty() {
        inspection.errors = mapping.missing();
    }
    if !inspection.questions.is_empty() || !inspection.errors.is_empty() {
        return Ok((inspection, None));
    }
    let settled = settle::settle(&table, &choices, &account, &mut inspection.questions);
    if !inspection.questions.is_empty() {
        return Ok((inspection, None));
    }
    let reader = Reader { table, settled, account, now: engine.now() };
    let checked = check::check(engine, &reader).await?;
    if !checked.errors.is_empty() {
        return Ok((ImportInspection { errors: checked.errors, ..inspection }, None));
    }
    if let Some(question) = checked.question {
        return Ok((ImportInspection { questions: vec![question], ..inspection }, None));
    }
    inspection.report = Some(checked.report);
    Ok((inspection, Some(CheckedFile { reader, new_rows: checked.new_rows })))
}

async fn import(engine: &Engine, request: ImportRequest) -> Result<ImportReport> {
    let tracker = engine.shared::<ImportTracker>();
    let _showing = tracker.begin();
    let (inspection, ready) = examine(engine, request.file).await?;
    if request.fingerprint.is_some_and(|seen| seen != inspection.fingerprint) {
        return Err(Error::refused(message!(
            "The file has changed since it was checked. Check it again."
        )));
    }
    let Some((report, ready)) = inspection.report.zip(ready) else {
        let asked = inspection.questions.into_iter().map(|question| FieldError {
            field: QUESTION.to_owned(),
            row: None,
            message: question.message,
        });
        return Err(nothing_imported(asked.chain(inspection.errors).collect()));
    };
    if request.dry_run { Ok(report) } else { save::save(engine, ready, report).await }
}

fn nothing_imported(fields: Vec<FieldError>) -> Error {
    Error { code: ErrorCode::Invalid, message: message!("Nothing was imported."), fields }
}
