//! XLSX with real numbers and dates. Text is written as text, so it can never be a formula.

use std::fs::File;
use std::io;

use rust_xlsxwriter::{Format as Style, Workbook, XlsxError};

use super::format::Format;
use crate::base::cell::Cell;

/// Excel's limit. More rows go on to further sheets.
const ROWS_A_SHEET: u32 = 1 << 20;
const COLUMN_WIDTH: f64 = 18.0;

pub(super) struct XlsxSheet {
    file: File,
    workbook: Workbook,
    titles: Vec<&'static str>,
    sheets: usize,
    next_row: u32,
    amount: Style,
    rate: Style,
    day: Style,
    moment: Style,
}

impl XlsxSheet {
    pub fn new(file: File) -> Self {
        let style = |pattern: &str| Style::new().set_num_format(pattern);
        Self {
            file,
            workbook: Workbook::new(),
            titles: Vec::new(),
            sheets: 0,
            next_row: 0,
            amount: style("#,##0.00"),
            rate: style("0.0%"),
            day: style("yyyy-mm-dd"),
            moment: style("yyyy-mm-dd hh:mm"),
        }
    }

    fn add_sheet(&mut self) -> Result<(), XlsxError> {
        let sheet = self.workbook.add_worksheet_with_constant_memory()?.set_freeze_panes(1, 0)?;
        for (column, title) in (0..).zip(&self.titles) {
            sheet.set_column_width(column, COLUMN_WIDTH)?;
            sheet.write_string_with_format(0, column, *title, &Style::new().set_bold())?;
        }
        (self.sheets, self.next_row) = (self.sheets + 1, 1);
        Ok(())
    }

    fn add_row(&mut self, cells: &mut dyn Iterator<Item = Cell>) -> Result<(), XlsxError> {
        if self.next_row == ROWS_A_SHEET {
            self.add_sheet()?;
        }
        let (sheet, row) = (self.workbook.worksheet_from_index(self.sheets - 1)?, self.next_row);
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Empty => continue,
                Cell::Text(text) => sheet.write_string(row, column, text),
                Cell::Count(count) => sheet.write_number(row, column, count as f64),
                // A spreadsheet has only floats; this is the nearest one, and reads back exactly.
                Cell::Amount(minor) => {
                    sheet.write_number_with_format(row, column, minor as f64 / 100.0, &self.amount)
                }
                Cell::Rate(rate) => sheet.write_number_with_format(row, column, rate, &self.rate),
                Cell::Day(day) => sheet.write_datetime_with_format(row, column, day, &self.day),
                Cell::Moment(moment) => {
                    sheet.write_datetime_with_format(row, column, moment, &self.moment)
                }
            }?;
        }
        self.next_row += 1;
        Ok(())
    }
}

impl Format for XlsxSheet {
    fn header(&mut self, titles: &[&'static str]) -> io::Result<()> {
        self.titles = titles.to_vec();
        self.add_sheet().map_err(io::Error::other)
    }

    fn row(&mut self, cells: &mut dyn Iterator<Item = Cell>) -> io::Result<()> {
        self.add_row(cells).map_err(io::Error::other)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.workbook.save_to_writer(&mut self.file).map_err(io::Error::other)
    }
}
