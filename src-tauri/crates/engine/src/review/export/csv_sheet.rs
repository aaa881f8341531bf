//! CSV as Excel expects it: UTF-8 with a byte-order mark, and CRLF.

use std::fs::File;
use std::io::{self, Write};

use super::CsvDialect;
use super::format::Format;
use crate::base::cell::Cell;
use crate::base::formulas;

pub(super) struct CsvSheet {
    writer: csv::Writer<File>,
    decimal_mark: &'static str,
}

impl CsvSheet {
    pub fn new(file: File, dialect: CsvDialect) -> Self {
        let (delimiter, decimal_mark) = match dialect {
            CsvDialect::English => (b',', "."),
            CsvDialect::Polish => (b';', ","),
        };
        let mut builder = csv::WriterBuilder::new();
        builder
            .delimiter(delimiter)
            .terminator(csv::Terminator::CRLF)
            .quote_style(csv::QuoteStyle::NonNumeric);
        Self { writer: builder.from_writer(file), decimal_mark }
    }
}

impl Format for CsvSheet {
    fn header(&mut self, titles: &[&'static str]) -> io::Result<()> {
        self.writer.get_ref().write_all("\u{feff}".as_bytes())?;
        Ok(self.writer.write_record(titles)?)
    }

    fn row(&mut self, cells: &mut dyn Iterator<Item = Cell>) -> io::Result<()> {
        let text = |cell: Cell| match cell {
            Cell::Text(text) => formulas::guard(text),
            Cell::Amount(_) | Cell::Rate(_) => cell.to_string().replace('.', self.decimal_mark),
            Cell::Empty | Cell::Count(_) | Cell::Day(_) | Cell::Moment(_) => cell.to_string(),
        };
        Ok(self.writer.write_record(cells.map(text))?)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
