//! Importing subscriptions from a file: all or nothing, and safe to repeat.

mod csv_file;

use std::collections::HashMap;
use std::path::PathBuf;

use duebook_billing::{Runner, message};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::accounts::{self, Account};
use crate::commands::commands;
use crate::subscriptions::{Entered, Entry, enter};
use crate::{Engine, Error, ErrorCode, FieldError, Result};
use csv_file::CsvFile;

const BATCH_ROWS: usize = 1000;
const MAX_ERRORS_SHOWN: usize = 50;

#[derive(Clone, Debug, Deserialize, TS)]
pub struct ImportRequest {
    pub account: String,
    pub path: PathBuf,
    /// Do everything but commit.
    pub dry_run: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct ImportReport {
    pub created: u64,
    /// Rows that were imported before with the same details.
    pub unchanged: u64,
    pub dry_run: bool,
}

commands! {
    for Engine;
    import_subscriptions(ImportRequest) -> ImportReport = import;
}

#[derive(Default)]
struct Checked {
    errors: Vec<FieldError>,
    /// The row on which each reference was first seen.
    references: HashMap<String, u64>,
}

impl Checked {
    /// The next good rows with their numbers; empty at the end of the file.
    fn batch(&mut self, file: &mut CsvFile, account: &Account) -> Result<(Vec<u64>, Vec<Entry>)> {
        let (mut rows, mut entries) = (Vec::new(), Vec::new());
        while entries.len() < BATCH_ROWS && self.errors.len() < MAX_ERRORS_SHOWN {
            let Some((row, input)) = file.next_row()? else { break };
            match input
                .and_then(|input| input.check(account))
                .and_then(|it| self.first_use(it, row))
            {
                Ok(entry) => {
                    rows.push(row);
                    entries.push(entry);
                }
                Err(error) => {
                    self.errors.extend(
                        error.fields.into_iter().map(|it| FieldError { row: Some(row), ..it }),
                    );
                }
            }
        }
        Ok((rows, entries))
    }

    fn first_use(&mut self, entry: Entry, row: u64) -> Result<Entry> {
        match *self.references.entry(entry.reference.clone()).or_insert(row) {
            first if first == row => Ok(entry),
            first => Err(Error::field(
                "reference",
                message!("Row {row} has the same reference.", row = first),
            )),
        }
    }
}

async fn import(engine: &Engine, request: ImportRequest) -> Result<ImportReport> {
    let mut file = CsvFile::open(&request.path)?;
    let mut write = engine.write().await?;
    let account = accounts::named(&mut write, &request.account).await?;
    account.require(Runner::Local)?;
    let mut checked = Checked::default();
    let mut report = ImportReport { dry_run: request.dry_run, ..ImportReport::default() };
    loop {
        let (rows, entries) = checked.batch(&mut file, &account)?;
        if entries.is_empty() {
            break;
        }
        let results = enter(&mut write, &account, &entries, engine.operator()).await?;
        for (row, result) in rows.into_iter().zip(results) {
            match result {
                Entered::Created(_) => report.created += 1,
                Entered::Unchanged(_) => report.unchanged += 1,
                Entered::Refused { field, message } => {
                    checked.errors.push(FieldError {
                        field: field.to_owned(),
                        row: Some(row),
                        message,
                    });
                }
            }
        }
    }
    if !checked.errors.is_empty() {
        let mut fields = checked.errors;
        fields.sort_by_key(|error| error.row);
        fields.truncate(MAX_ERRORS_SHOWN);
        return Err(Error {
            code: ErrorCode::Invalid,
            message: message!("Nothing was imported."),
            fields,
        });
    }
    if !request.dry_run {
        write.commit().await?;
    }
    Ok(report)
}
