//! One sheet of an XLSX workbook, a cell at a time.

use std::fs::File;
use std::io::{self, BufReader, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use chrono::{NaiveDate, NaiveTime, TimeDelta};
use duebook_billing::message;

use super::source::{
    Cell, Kind, MAX_COLUMNS, MAX_ROW_BYTES, Opened, Source, Top, Visit, bad_file, row_too_large,
    trim, unreadable,
};
use super::{ImportAnswer, ImportQuestion};
use crate::Result;

const MAX_UNPACKED_MEGABYTES: u64 = 400;
/// Real workbooks unpack to between 5 and 20 times their size.
const MAX_EXPANSION: u64 = 100;
/// A workbook that unpacks to no more than this is read, however well it was compressed.
const HARMLESS_BYTES: u64 = 10 << 20;
/// Any part but a sheet is held in memory whole.
const MAX_HELD_BYTES: u64 = 100 << 20;
const MAX_SHEETS: usize = 100;
/// A spreadsheet keeps 15 digits of a number.
const INEXACT_FROM: f64 = 1e15;

pub(super) struct XlsxFile {
    workbook: Xlsx<BufReader<File>>,
    sheet: String,
}

impl XlsxFile {
    pub fn open(file: File, bytes: u64, chosen: Option<&str>) -> Result<Opened<Box<dyn Source>>> {
        check_expansion(&file, bytes)?;
        let workbook = Xlsx::new(BufReader::new(file)).map_err(not_a_workbook)?;
        let mut xlsx = Self { workbook, sheet: String::new() };
        xlsx.sheet = match &xlsx.candidates(chosen)?[..] {
            [] => return Err(bad_file(message!("The file is empty."))),
            [only] => only.clone(),
            several => return Ok(Opened::Asks(which_sheet(several))),
        };
        Ok(Opened::Ready(Box::new(xlsx)))
    }

    /// The chosen sheet, or else the visible ones that have a table on them.
    fn candidates(&mut self, chosen: Option<&str>) -> Result<Vec<String>> {
        let mut sheets = self.workbook.sheets_metadata().to_vec();
        sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
        if let Some(name) = chosen {
            let found = sheets.into_iter().find(|it| it.name.to_lowercase() == name.to_lowercase());
            let absent = || bad_file(message!("No sheet is called “{name}”.", name = name));
            return Ok(vec![found.ok_or_else(absent)?.name]);
        }
        if sheets.len() > MAX_SHEETS {
            return Err(bad_file(message!(
                "The file has more than {max} sheets.",
                max = MAX_SHEETS
            )));
        }
        let (mut tables, mut others) = (Vec::new(), Vec::new());
        for sheet in sheets.into_iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
            self.sheet.clone_from(&sheet.name);
            let (top, result) = Top::read(self);
            result?;
            if top.recognised() > 0 || top.usual_width() > 4 {
                tables.push(sheet.name);
            } else if !top.0.is_empty() {
                others.push(sheet.name);
            }
        }
        Ok(if tables.is_empty() { others } else { tables })
    }
}

fn not_a_workbook(cause: impl std::fmt::Display) -> crate::Error {
    bad_file(message!("This is not an XLSX workbook, or it is damaged ({cause}).", cause = cause))
}

fn which_sheet(names: &[String]) -> ImportQuestion {
    let answer = |name: &String| {
        ImportAnswer::new(message!("“{name}”", name = name), |it| it.sheet = Some(name.clone()))
    };
    ImportQuestion {
        message: message!("The file has several sheets. Which one should be imported?"),
        answers: names.iter().map(answer).collect(),
    }
}

/// Checks the declared sizes first, which is quick, and then that no part unpacks to more than it
/// declared.
fn check_expansion(file: &File, bytes: u64) -> Result<()> {
    let too_large = || {
        bad_file(message!(
            "The workbook unpacks to more than is allowed: {max} MB, or {times} times its size. Save it as CSV.",
            max = MAX_UNPACKED_MEGABYTES,
            times = MAX_EXPANSION,
        ))
    };
    let mut archive = zip::ZipArchive::new(BufReader::new(file)).map_err(not_a_workbook)?;
    let mut left = (bytes * MAX_EXPANSION).clamp(HARMLESS_BYTES, MAX_UNPACKED_MEGABYTES << 20);
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(not_a_workbook)?;
        let streamed = part.name_raw().starts_with(b"xl/worksheets/");
        let fits = streamed || part.size() <= MAX_HELD_BYTES;
        left = left.checked_sub(part.size()).filter(|_| fits).ok_or_else(too_large)?;
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(not_a_workbook)?;
        let declared = part.size();
        if io::copy(&mut part.take(declared + 1), &mut io::sink()).map_err(not_a_workbook)?
            > declared
        {
            return Err(too_large());
        }
    }
    Ok(())
}

impl Source for XlsxFile {
    fn each_row(&mut self, visit: Visit) -> Result<()> {
        let from_1904 = self.workbook.has_1904_epoch();
        let mut reader = self.workbook.worksheet_cells_reader(&self.sheet).map_err(unreadable)?;
        let codes = reader.styles().iter().map(|style| style.number_format.as_ref());
        let shown: Vec<Shown> =
            codes.map(|it| it.map(|it| Shown::by(&it.format_code)).unwrap_or_default()).collect();
        let (mut row, mut row_bytes, mut cells) = (0, 0, Vec::new());
        while let Some((found, style)) = reader.next_cell_with_style_id().map_err(unreadable)? {
            let cell =
                shown.get(style).copied().unwrap_or_default().cell(found.get_value(), from_1904);
            if cell.text.is_empty() {
                continue;
            }
            let (index, column) = found.get_position();
            let (number, column) = (u64::from(index) + 1, column as usize);
            if number != row {
                if !cells.is_empty() && visit(row, &cells)?.is_break() {
                    return Ok(());
                }
                (row, row_bytes) = (number, 0);
                cells.clear();
            }
            row_bytes += cell.text.len();
            if column >= MAX_COLUMNS || row_bytes > MAX_ROW_BYTES {
                return Err(row_too_large(row, column));
            }
            cells.resize(cells.len().max(column + 1), Cell::default());
            cells[column] = cell;
        }
        if cells.is_empty() { Ok(()) } else { visit(row, &cells).map(drop) }
    }

    fn sheet(&self) -> Option<String> {
        Some(self.sheet.clone())
    }
}

/// What a cell's number format adds to its value.
#[derive(Clone, Copy, Default)]
struct Shown {
    /// The format `00000` shows 7 as `00007`.
    digits: usize,
    /// The format shows a time. If it does not, midnight means that no time was given.
    time: bool,
    /// A format such as `0.00 "zł"` is the only place that names the currency.
    currency: Option<duebook_billing::Currency>,
}

impl Shown {
    fn by(code: &str) -> Self {
        let zeros = code.len() <= 64 && code.bytes().all(|byte| byte == b'0');
        Self {
            digits: if zeros { code.len() } else { 0 },
            time: code.to_ascii_lowercase().contains("h:m"),
            currency: code
                .split(['"', '[', ']', '-'])
                .map(|part| part.strip_prefix('$').filter(|it| !it.is_empty()).unwrap_or(part))
                // A bare `$` is also how a built-in format says "this computer's currency".
                .filter(|part| *part != "$")
                .find_map(super::amounts::currency),
        }
    }

    fn cell(self, value: &DataRef, from_1904: bool) -> Cell {
        let (kind, text) = match value {
            DataRef::Empty => (Kind::Text, String::new()),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                (Kind::Text, trim(text).to_owned())
            }
            DataRef::SharedString(text) => (Kind::Text, trim(text).to_owned()),
            DataRef::Bool(value) => (Kind::Text, value.to_string()),
            DataRef::Error(_) => (Kind::Text, "#VALUE!".to_owned()),
            DataRef::Int(value) => (Kind::Number, self.number(*value as f64)),
            DataRef::Float(value) => (Kind::Number, self.number(*value)),
            DataRef::DateTime(value) => {
                let days = value.as_f64();
                (Kind::Date, self.moment(days, from_1904).unwrap_or_else(|| days.to_string()))
            }
        };
        Cell { text, kind }
    }

    fn number(self, value: f64) -> String {
        if value.abs() >= INEXACT_FROM {
            return format!("{value:.5E}").replace('E', "E+");
        }
        // As the spreadsheet shows it: 8.200000000000001 is 8.2.
        let rounded: f64 = format!("{value:.14e}").parse().unwrap_or(value);
        let number = format!("{:0>width$}", rounded.to_string(), width = self.digits);
        match self.currency {
            Some(currency) => format!("{number} {currency}"),
            None => number,
        }
    }

    fn moment(self, days: f64, from_1904: bool) -> Option<String> {
        let (year, month, day) = if from_1904 { (1904, 1, 1) } else { (1899, 12, 30) };
        let epoch = NaiveDate::from_ymd_opt(year, month, day)?.and_time(NaiveTime::MIN);
        let moment =
            epoch.checked_add_signed(TimeDelta::try_seconds((days * 86_400.0).round() as i64)?)?;
        let timed = self.time || moment.time() != NaiveTime::MIN;
        Some(if timed { moment.to_string() } else { moment.date().to_string() })
    }
}
