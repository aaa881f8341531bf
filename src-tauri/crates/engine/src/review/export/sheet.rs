//! A table on its way to a file. The file gets its name only once it is whole.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use duebook_billing::message;

use super::CsvDialect;
use super::csv_sheet::CsvSheet;
use super::format::Format;
use super::xlsx_sheet::XlsxSheet;
use crate::base::cell::Column;
use crate::base::files::{open_private, publish};
use crate::{Error, Result};

pub(super) struct Sheet {
    format: Box<dyn Format>,
    path: PathBuf,
    draft: PathBuf,
    rows: u64,
    /// The first failure to write, which `finish` reports.
    failure: Option<io::Error>,
}

impl Sheet {
    pub fn create(path: &Path, dialect: CsvDialect) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if extension != "csv" && extension != "xlsx" {
            return Err(Error::field(
                "path",
                message!("The file's name must end in .csv or .xlsx."),
            ));
        }
        let draft = path.with_added_extension(format!("{}.partial", fastrand::u32(..)));
        let file = open_private(&draft).map_err(|_| {
            Error::field(
                "path",
                message!("No file can be made in that folder. Check that it exists."),
            )
        })?;
        let format: Box<dyn Format> = if extension == "csv" {
            Box::new(CsvSheet::new(file, dialect))
        } else {
            Box::new(XlsxSheet::new(file))
        };
        Ok(Self { format, path: path.to_owned(), draft, rows: 0, failure: None })
    }

    pub fn header<Row>(&mut self, columns: &[Column<Row>]) {
        let titles: Vec<_> = columns.iter().map(|(title, _)| *title).collect();
        self.failure = self.format.header(&titles).err();
    }

    pub fn add<Row>(&mut self, columns: &[Column<Row>], row: &Row) -> ControlFlow<()> {
        if self.failure.is_none() {
            self.rows += 1;
            self.failure = self.format.row(&mut columns.iter().map(|(_, cell)| cell(row))).err();
        }
        if self.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub fn finish(mut self) -> Result<u64> {
        let written = self.failure.take().map_or_else(|| self.format.finish(), Err);
        written.map_err(|error| Error::file(&self.path, &error))?;
        publish(&self.draft, &self.path)?;
        Ok(self.rows)
    }
}

impl Drop for Sheet {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.draft);
    }
}
