//! Reading a UTF-8 CSV file whose first row names the columns.

use std::io::Cursor;
use std::path::Path;

use csv::StringRecord;
use duebook_billing::{Message, message};

use crate::subscriptions::{InstrumentInput, ScheduleInput, SubscriptionInput};
use crate::{Error, Result};

const MAX_FILE_MEGABYTES: u64 = 100;
const MAX_ROWS: u64 = 250_000;
const REQUIRED: [&str; 9] = [
    "reference",
    "name",
    "email",
    "amount",
    "currency",
    "every",
    "first_charge",
    "instrument_type",
    "instrument",
];

pub(super) struct CsvFile {
    reader: csv::Reader<Cursor<Vec<u8>>>,
    columns: Vec<String>,
    rows_read: u64,
}

fn bad_file(message: Message) -> Error {
    Error::field("path", message)
}

fn unreadable(error: csv::Error) -> Error {
    bad_file(match error.kind() {
        csv::ErrorKind::Utf8 { pos, .. } => message!(
            "Line {line} is not UTF-8 text. Save the file as CSV UTF-8.",
            line = pos.as_ref().map_or(1, csv::Position::line)
        ),
        _ => message!("The file cannot be read: {cause}.", cause = error),
    })
}

impl CsvFile {
    pub fn open(path: &Path) -> Result<Self> {
        let cannot = |error| bad_file(Error::file(path, &error).message);
        let metadata = path.metadata().map_err(cannot)?;
        if !metadata.is_file() || metadata.len() > MAX_FILE_MEGABYTES << 20 {
            return Err(bad_file(message!(
                "Choose a file of at most {max} MB.",
                max = MAX_FILE_MEGABYTES
            )));
        }
        let file = Cursor::new(std::fs::read(path).map_err(cannot)?);
        let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(file);
        let headers = reader.headers().map_err(unreadable)?;
        let columns: Vec<String> = headers.iter().map(|name| name.trim().to_lowercase()).collect();
        let missing: Vec<&str> =
            REQUIRED.into_iter().filter(|name| !columns.iter().any(|it| it == name)).collect();
        if !missing.is_empty() {
            return Err(bad_file(message!(
                "The first row lacks these columns: {columns}.",
                columns = missing.join(", ")
            )));
        }
        let mut seen = std::collections::HashSet::new();
        if let Some(twice) = columns.iter().find(|name| !name.is_empty() && !seen.insert(*name)) {
            return Err(bad_file(message!("The column “{column}” appears twice.", column = twice)));
        }
        Ok(Self { reader, columns, rows_read: 0 })
    }

    /// The next row that is not blank, with its number. The inner error is that row's alone.
    pub fn next_row(&mut self) -> Result<Option<(u64, Result<SubscriptionInput>)>> {
        let mut record = StringRecord::new();
        while self.reader.read_record(&mut record).map_err(unreadable)? {
            self.rows_read += 1 + self.empty_lines_before(&record);
            if self.rows_read > MAX_ROWS {
                return Err(bad_file(message!(
                    "The file has more than {max} rows.",
                    max = MAX_ROWS
                )));
            }
            if record.iter().any(|cell| !cell.trim().is_empty()) {
                return Ok(Some((self.rows_read + 1, self.input(&record))));
            }
        }
        Ok(None)
    }

    /// The reader passes over empty lines, which a spreadsheet shows as rows.
    fn empty_lines_before(&self, record: &StringRecord) -> u64 {
        // One byte back is where the previous row's line break begins.
        let start = record.position().map_or(0, csv::Position::byte).saturating_sub(1);
        let bytes = self.reader.get_ref().get_ref().get(start as usize..).unwrap_or_default();
        let breaks = bytes.iter().take_while(|byte| matches!(byte, b'\r' | b'\n'));
        breaks.filter(|byte| **byte == b'\n').skip(1).count() as u64
    }

    fn input(&self, record: &StringRecord) -> Result<SubscriptionInput> {
        if record.iter().skip(self.columns.len()).any(|cell| !cell.trim().is_empty()) {
            let message = message!(
                "The row has more cells than the header. Put quotes around text with a comma."
            );
            return Err(Error::field(&(self.columns.len() + 1).to_string(), message));
        }
        let cell = |name: &str| {
            let index = self.columns.iter().position(|column| column == name);
            index.and_then(|index| record.get(index)).unwrap_or_default().to_owned()
        };
        let keep_billing = match cell("keep_billing").trim().to_lowercase().as_str() {
            "" | "no" | "false" => false,
            "yes" | "true" => true,
            _ => return Err(Error::field("keep_billing", message!("Write yes or no."))),
        };
        Ok(SubscriptionInput {
            reference: cell("reference"),
            name: cell("name"),
            email: cell("email"),
            description: cell("description"),
            amount: cell("amount"),
            currency: cell("currency"),
            schedule: ScheduleInput {
                every: cell("every"),
                first_charge: cell("first_charge"),
                next_charge: cell("next_charge"),
                count: cell("count"),
                end_date: cell("end_date"),
            },
            instrument: InstrumentInput {
                instrument_id: None,
                instrument_type: cell("instrument_type"),
                instrument: cell("instrument"),
                blik_model: cell("blik_model"),
            },
            retry_intervals: cell("retry_intervals"),
            keep_billing,
            card_options: crate::reservations::CardOptionsInput {
                pre_authorise: Some(cell("pre_authorise")),
                statement_text: Some(cell("statement_text")),
            },
        })
    }
}
