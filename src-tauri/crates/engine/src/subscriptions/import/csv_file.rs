//! Delimited text. The `csv` crate forgives a quote that is never closed, which swallows the rows
//! after it, and does not count blank lines; so the splitting is done here.

use std::fs::File;
use std::io::{Read, Seek};
use std::ops::ControlFlow;

use duebook_billing::message;
use encoding_rs::Encoding;

use super::source::{
    Cell, Kind, MAX_COLUMNS, MAX_ROW_BYTES, Opened, Source, Top, Visit, bad_cell, row_too_large,
    trim, unreadable,
};
use super::{TextEncoding, encoding};
use crate::base::formulas;
use crate::{Error, Result};

/// Of two that fit equally well, the later one is taken.
const SEPARATORS: [char; 4] = ['|', '\t', ';', ','];
const CHUNK_BYTES: usize = 1 << 16;
/// A subscription's row has at least this many separators.
const SEPARATORS_IN_A_ROW: usize = 5;

pub(super) struct CsvFile {
    file: File,
    encoding: &'static Encoding,
    separator: char,
}

impl CsvFile {
    pub fn open(file: File, chosen: Option<TextEncoding>) -> Result<Opened<Box<dyn Source>>> {
        let encoding = match encoding::detect(&file, chosen)? {
            Opened::Ready(encoding) => encoding,
            Opened::Asks(question) => return Ok(Opened::Asks(question)),
        };
        let mut csv = Self { file, encoding, separator: ',' };
        let best = SEPARATORS.into_iter().max_by_key(|separator| {
            csv.separator = *separator;
            let (top, _) = Top::read(&mut csv);
            (top.recognised(), top.usual_width())
        });
        Ok(Opened::Ready(Box::new(Self { separator: best.unwrap_or(','), ..csv })))
    }
}

impl Source for CsvFile {
    fn each_row(&mut self, visit: Visit) -> Result<()> {
        self.file.rewind().map_err(unreadable)?;
        let mut decoder = self.encoding.new_decoder_with_bom_removal();
        let mut splitter = Splitter { separator: self.separator, row: 1, ..Splitter::default() };
        let (mut bytes, mut text) = (vec![0; CHUNK_BYTES], String::with_capacity(4 * CHUNK_BYTES));
        let mut first = true;
        loop {
            let length = self.file.read(&mut bytes).map_err(unreadable)?;
            text.clear();
            // The text has room for any chunk, and a byte that is no character becomes U+FFFD.
            let _ = decoder.decode_to_string(&bytes[..length], &mut text, length == 0);
            let mut rest = text.as_str();
            if let Some((separator, after)) = first.then(|| declared_separator(rest)).flatten() {
                (splitter.separator, rest) = (separator, after);
            }
            first = false;
            for character in rest.chars() {
                if splitter.take(character, visit)?.is_break() {
                    return Ok(());
                }
            }
            if length == 0 {
                return splitter.finish(visit);
            }
        }
    }
}

/// Excel's `sep=;` line, which it does not show as a row.
fn declared_separator(text: &str) -> Option<(char, &str)> {
    let (line, rest) = text.split_once(['\r', '\n'])?;
    let (word, separator) = line.trim_matches('"').split_once('=')?;
    let separator = separator.chars().next().filter(|_| word.eq_ignore_ascii_case("sep"))?;
    Some((separator, rest.strip_prefix('\n').unwrap_or(rest)))
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
    /// Nothing but spaces so far.
    #[default]
    Start,
    Bare,
    Quoted,
    /// After a quote that is doubled or else closes the cell.
    Quote,
    Closed,
}

#[derive(Default)]
struct Splitter {
    separator: char,
    row: u64,
    place: Place,
    after_return: bool,
    row_bytes: usize,
    text: String,
    cells: Vec<Cell>,
}

impl Splitter {
    fn take(&mut self, character: char, visit: Visit) -> Result<ControlFlow<()>> {
        let after_return = std::mem::replace(&mut self.after_return, character == '\r');
        self.row_bytes += character.len_utf8();
        if self.row_bytes > MAX_ROW_BYTES || self.cells.len() >= MAX_COLUMNS {
            let quoted = self.place == Place::Quoted;
            return Err(if quoted {
                self.unclosed()
            } else {
                row_too_large(self.row, self.cells.len())
            });
        }
        match (self.place, character) {
            (Place::Quoted, '"') => self.place = Place::Quote,
            (Place::Quoted, _) | (Place::Quote, '"') => self.push(Place::Quoted, character),
            (_, '\n') if after_return => {}
            (_, '\n' | '\r') => return self.end_row(visit),
            _ if character == self.separator => self.end_cell()?,
            (Place::Start, '"') => self.place = Place::Quoted,
            (Place::Start, ' ' | '\t' | '\u{feff}') => {}
            (Place::Start | Place::Bare, _) => self.push(Place::Bare, character),
            (Place::Quote | Place::Closed, ' ' | '\t') => self.place = Place::Closed,
            (Place::Quote | Place::Closed, _) => return Err(self.unclosed()),
        }
        Ok(ControlFlow::Continue(()))
    }

    fn push(&mut self, place: Place, character: char) {
        self.place = place;
        self.text.push(character);
    }

    fn end_cell(&mut self) -> Result<()> {
        // Two stray quotes, rows apart, make one well-formed cell of all that is between them.
        let holds_a_row = |line: &str| {
            let mut before_at = line.rsplit('@').skip(1);
            before_at.any(|user| user.ends_with(char::is_alphanumeric))
                && line.matches(self.separator).count() >= SEPARATORS_IN_A_ROW
        };
        if self.place != Place::Bare && self.text.split(['\n', '\r']).skip(1).any(holds_a_row) {
            return Err(self.unclosed());
        }
        self.cells.push(Cell { text: unwrapped(trim(&self.text)), kind: Kind::Text });
        self.text.clear();
        self.place = Place::Start;
        Ok(())
    }

    fn end_row(&mut self, visit: Visit) -> Result<ControlFlow<()>> {
        self.end_cell()?;
        let blank = self.cells.iter().all(|cell| cell.text.is_empty());
        let flow = if blank { ControlFlow::Continue(()) } else { visit(self.row, &self.cells)? };
        self.cells.clear();
        (self.row, self.row_bytes) = (self.row + 1, 0);
        Ok(flow)
    }

    fn finish(mut self, visit: Visit) -> Result<()> {
        if self.place == Place::Quoted {
            return Err(self.unclosed());
        }
        self.end_row(visit).map(drop)
    }

    fn unclosed(&self) -> Error {
        let message = message!(
            "A quotation mark opens this cell, and none closes it at its end. Remove it, or close it."
        );
        bad_cell(self.row, self.cells.len(), message)
    }
}

/// Undoes what keeps a spreadsheet from computing a cell: `="007"`, and the apostrophe in `'=1`.
fn unwrapped(text: &str) -> String {
    let literal = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    match literal.filter(|inner| !inner.contains('"')) {
        Some(inner) => trim(inner).to_owned(),
        None => trim(&formulas::unguard(text)).to_owned(),
    }
}
