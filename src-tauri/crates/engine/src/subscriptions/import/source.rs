//! A file as rows of cells, whatever its format.

use std::fmt::Display;
use std::ops::ControlFlow;

use duebook_billing::{Message, message};

use super::{ImportQuestion, fields, nothing_imported};
use crate::{Error, FieldError, Result};

pub(super) const MAX_COLUMNS: usize = 1000;
pub(super) const MAX_ROW_BYTES: usize = 1 << 20;
/// The headings are among this many rows at the top, blank ones aside.
const TOP_ROWS: usize = 30;

/// Only a workbook has cells that are not text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Text,
    /// Written with a decimal point.
    Number,
    /// Written as in ISO 8601.
    Date,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cell {
    /// Trimmed.
    pub text: String,
    pub kind: Kind,
}

/// Takes a row that is not blank, with the number that a spreadsheet shows beside it.
pub(super) type Visit<'a> = &'a mut dyn FnMut(u64, &[Cell]) -> Result<ControlFlow<()>>;

pub(super) trait Source {
    /// Starts at the top each time.
    fn each_row(&mut self, visit: Visit) -> Result<()>;

    /// The name of the sheet, if this is a workbook.
    fn sheet(&self) -> Option<String> {
        None
    }
}

pub(super) enum Opened<T> {
    Ready(T),
    Asks(ImportQuestion),
}

/// The first rows of a file.
#[derive(Default)]
pub(super) struct Top(pub Vec<(u64, Vec<Cell>)>);

impl Top {
    /// Keeps the rows that came before an error.
    pub fn read(source: &mut dyn Source) -> (Self, Result<()>) {
        let mut rows = Vec::new();
        let result = source.each_row(&mut |number, cells| {
            rows.push((number, cells.to_vec()));
            Ok(if rows.len() < TOP_ROWS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        });
        (Self(rows), result)
    }

    /// The most headings that are recognised in one row. One alone could be a word in a title.
    pub fn recognised(&self) -> usize {
        let most = self.0.iter().map(|(_, cells)| recognised(cells)).max();
        most.filter(|count| *count > 1).unwrap_or(0)
    }

    /// The place of the first row with the most known headings, or else with the most cells.
    pub fn heading_row(&self) -> Option<usize> {
        let filled = |cells: &[Cell]| cells.iter().filter(|cell| !cell.text.is_empty()).count();
        let score = if self.recognised() > 0 { recognised } else { filled };
        (0..self.0.len()).rev().max_by_key(|place| score(&self.0[*place].1))
    }

    pub fn usual_width(&self) -> usize {
        let mut widths: Vec<usize> = self.0.iter().map(|(_, cells)| cells.len()).collect();
        widths.sort_unstable();
        widths.get(widths.len() / 2).copied().unwrap_or(0)
    }
}

fn recognised(cells: &[Cell]) -> usize {
    cells.iter().filter(|cell| fields::is_heading(&cell.text)).count()
}

/// Also drops the invisible marks that editors and web pages leave at the ends.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace()
            || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{2060}' | '\u{1a}')
    })
}

/// `A` for 0 and `AA` for 26.
pub(super) fn column_letters(index: usize) -> String {
    let before = if index < 26 { String::new() } else { column_letters(index / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (index % 26) as u8))
}

pub(super) fn bad_file(message: Message) -> Error {
    nothing_imported(vec![FieldError { field: "path".to_owned(), row: None, message }])
}

pub(super) fn bad_cell(row: u64, column: usize, message: Message) -> Error {
    nothing_imported(vec![FieldError { field: column_letters(column), row: Some(row), message }])
}

pub(super) fn unreadable(cause: impl Display) -> Error {
    bad_file(message!("The file cannot be read: {cause}.", cause = cause))
}

pub(super) fn row_too_large(row: u64, column: usize) -> Error {
    let message =
        message!("A row may have at most {max} columns and 1 MB of text.", max = MAX_COLUMNS);
    bad_cell(row, column, message)
}
