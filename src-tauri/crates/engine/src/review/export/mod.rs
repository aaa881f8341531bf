//! Writing lists and reports to CSV or XLSX files, a row at a time.

mod attempts;
mod attention;
mod csv_sheet;
mod figures;
mod format;
mod sheet;
mod subscriptions;
mod xlsx_sheet;

use std::path::PathBuf;

use duebook_billing::words;
use serde::Deserialize;
use ts_rs::TS;

pub use attempts::AttemptFilter;

use crate::base::commands::commands;
use crate::review::reports::{ReportRequest, Selection};
use crate::subscriptions::SubscriptionFilter;
use crate::{Engine, Result};
use sheet::Sheet;

words! {
    /// Excel reads a CSV file by its own language, and no one spelling suits both.
    pub enum CsvDialect {
        /// Commas between cells, and a decimal point.
        English = "en",
        /// Semicolons between cells, and a decimal comma.
        Polish = "pl",
    }
}

#[derive(Clone, Debug, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Exported {
    /// With `full`, the file holds whole tokens and can be imported again.
    Subscriptions {
        filter: SubscriptionFilter,
        full: bool,
    },
    Attempts {
        filter: AttemptFilter,
    },
    /// The charges in Needs attention.
    Attention {
        filter: crate::review::attention::AttentionFilter,
    },
    /// Every figure of a period.
    Report {
        request: ReportRequest,
    },
    /// The rows behind one figure.
    Figure {
        rows: Selection,
    },
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct ExportRequest {
    pub what: Exported,
    /// Ends in `.csv` or `.xlsx`. A file that is already there is replaced.
    pub path: PathBuf,
    pub dialect: CsvDialect,
}

commands! {
    for Engine;
    /// Returns the number of rows written.
    export(ExportRequest) -> u64 = export;
}

async fn export(engine: &Engine, request: ExportRequest) -> Result<u64> {
    let mut sheet = Sheet::create(&request.path, request.dialect)?;
    match request.what {
        Exported::Subscriptions { filter, full } => {
            subscriptions::write(engine, &filter, full, &mut sheet).await?
        }
        Exported::Attempts { filter } => attempts::write(engine, filter, &mut sheet).await?,
        Exported::Attention { filter } => attention::write(engine, filter, &mut sheet).await?,
        Exported::Report { request } => figures::write_report(engine, request, &mut sheet).await?,
        Exported::Figure { rows } => figures::write_rows(engine, &rows, &mut sheet).await?,
    }
    sheet.finish()
}
