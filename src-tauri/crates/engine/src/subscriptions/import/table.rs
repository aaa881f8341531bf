//! The cells that an import needs, packed into one string. The file streams past once, so what is
//! stored is what was checked, and 100,000 rows take about 20 MB.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::ops::{ControlFlow, Range};
use std::path::Path;

use duebook_billing::message;

use super::columns::Mapping;
use super::csv_file::CsvFile;
use super::memory::RememberedColumns;
use super::source::{Cell, Kind, Opened, Source, Top, bad_cell, bad_file};
use super::xlsx_file::XlsxFile;
use super::{BATCH_ROWS, ImportChoices, ImportField, ImportStage, ImportTracker};
use crate::{Error, Result};

const MAX_FILE_MEGABYTES: u64 = 100;
const MAX_ROWS: usize = 250_000;
/// Ends each packed cell, after its text and a letter for its kind.
const END: char = '\0';

struct Packed {
    number: u64,
    /// Its part of the table's text.
    text: Range<usize>,
    /// How far its cells reach. Blank ones past the last heading do not count.
    width: usize,
}

pub(super) struct Table {
    pub mapping: Mapping,
    pub sheet: Option<String>,
    /// The field of each packed cell of a row.
    fields: Vec<ImportField>,
    rows: Vec<Packed>,
    text: String,
}

pub(super) struct Row<'a> {
    pub number: u64,
    pub width: usize,
    cells: [(&'a str, Kind); ImportField::ALL.len()],
}

impl<'a> Row<'a> {
    /// Empty if no column holds the field.
    pub fn text(&self, field: ImportField) -> &'a str {
        self.cells[field as usize].0
    }

    pub fn kind(&self, field: ImportField) -> Kind {
        self.cells[field as usize].1
    }
}

impl Table {
    pub fn read(
        path: &Path,
        choices: &ImportChoices,
        memory: &[RememberedColumns],
        progress: &ImportTracker,
    ) -> Result<Opened<Self>> {
        let mut source = match open(path, choices)? {
            Opened::Ready(source) => source,
            Opened::Asks(question) => return Ok(Opened::Asks(question)),
        };
        let (top, result) = Top::read(&mut *source);
        result?;
        let place = top.heading_row().ok_or_else(|| bad_file(message!("The file is empty.")))?;
        let (heading_row, headings) = &top.0[place];
        let mapping = Mapping::new(headings, choices, memory)?;
        refuse_rows_above(&top.0[..place], &mapping)?;
        let fields = mapping.columns.iter().filter_map(|column| column.field).collect();
        let (rows, text) = Default::default();
        let mut table = Self { mapping, sheet: source.sheet(), fields, rows, text };
        source.each_row(&mut |number, cells| {
            // Files that were joined have their headings again.
            if number > *heading_row && cells != &headings[..] {
                table.add(number, cells)?;
            }
            if table.len().is_multiple_of(BATCH_ROWS) {
                progress.set(ImportStage::Reading, table.len(), None);
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(Opened::Ready(table))
    }

    fn add(&mut self, number: u64, cells: &[Cell]) -> Result<()> {
        if self.rows.len() == MAX_ROWS {
            return Err(bad_file(message!("The file has more than {max} rows.", max = MAX_ROWS)));
        }
        if self.text.len() as u64 > MAX_FILE_MEGABYTES << 20 {
            let max = MAX_FILE_MEGABYTES;
            return Err(bad_file(message!("The file has more than {max} MB of text.", max = max)));
        }
        self.mapping.take_examples(cells);
        let columns = &self.mapping.columns;
        let filled = cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |it| it + 1);
        // A workbook leaves out blank cells, so none of its rows is short.
        let present = if self.sheet.is_some() { columns.len() } else { cells.len() };
        let width = filled.max(present.min(columns.len()));
        let (start, packed) = (self.text.len(), &mut self.text);
        for place in (0..columns.len()).filter(|place| columns[*place].field.is_some()) {
            let (text, kind) = cells.get(place).map_or(("", Kind::Text), |it| (&it.text, it.kind));
            packed.extend(text.chars().map(|c| if c == END { '\u{fffd}' } else { c }));
            let letter = match kind {
                Kind::Text => 't',
                Kind::Number => 'n',
                Kind::Date => 'd',
            };
            packed.extend([letter, END]);
        }
        self.rows.push(Packed { number, text: start..self.text.len(), width });
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, place: usize) -> Row<'_> {
        let Packed { number, ref text, width } = self.rows[place];
        let mut cells = [("", Kind::Text); ImportField::ALL.len()];
        for (field, packed) in self.fields.iter().zip(self.text[text.clone()].split(END)) {
            let (text, letter) = packed.split_at(packed.len() - 1);
            let kind = match letter {
                "n" => Kind::Number,
                "d" => Kind::Date,
                _ => Kind::Text,
            };
            cells[*field as usize] = (text, kind);
        }
        Row { number, width, cells }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|place| self.row(place))
    }

    pub fn fingerprint(&self) -> String {
        let mut hasher = DefaultHasher::new();
        self.fields.hash(&mut hasher);
        self.text.hash(&mut hasher);
        format!("{:016x}", hasher.finish())
    }
}

/// Tells the format from the file's content, because its name is often wrong.
fn open(path: &Path, choices: &ImportChoices) -> Result<Opened<Box<dyn Source>>> {
    let cannot = |error| bad_file(Error::file(path, &error).message);
    let metadata = path.metadata().map_err(cannot)?;
    if !metadata.is_file() || metadata.len() > MAX_FILE_MEGABYTES << 20 {
        let message = message!("Choose a file of at most {max} MB.", max = MAX_FILE_MEGABYTES);
        return Err(bad_file(message));
    }
    let (file, mut start) = (File::open(path).map_err(cannot)?, Vec::new());
    (&file).take(4).read_to_end(&mut start).map_err(cannot)?;
    match &start[..] {
        b"PK\x03\x04" => XlsxFile::open(file, metadata.len(), choices.sheet.as_deref()),
        b"\xd0\xcf\x11\xe0" => Err(bad_file(message!(
            "This is an old Excel file, or one with a password. Save it as XLSX or CSV, without a password."
        ))),
        _ => CsvFile::open(file, choices.encoding),
    }
}

/// Rows above the headings are skipped as titles, so one that looks like a subscription is refused.
fn refuse_rows_above(rows: &[(u64, Vec<Cell>)], mapping: &Mapping) -> Result<()> {
    let places = mapping.place(ImportField::Email).zip(mapping.place(ImportField::Amount));
    let Some((email, amount)) = places else { return Ok(()) };
    let holds = |cells: &[Cell], place: usize, wanted: fn(char) -> bool| {
        cells.get(place).is_some_and(|cell| cell.text.contains(wanted))
    };
    let found = rows.iter().find(|(_, cells)| {
        holds(cells, email, |c| c == '@') && holds(cells, amount, |c| c.is_ascii_digit())
    });
    found.map_or(Ok(()), |(row, _)| {
        Err(bad_cell(*row, email, message!("This row is above the headings. Move it below them.")))
    })
}
