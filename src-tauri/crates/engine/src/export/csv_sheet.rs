//! CSV as Excel expects it: UTF-8 with a byte-order mark, and CRLF.

use std::fs::File;
use std::io::{self, Write};

use duebook_billing::decimal_amount;

use super::CsvDialect;
use super::format::{Cell, Format};
use crate::text::could_be_formula;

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
        // Opened in the other language, an unquoted cell would split into ones that are not guarded.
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
        let text = |cell| match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) if could_be_formula(&text) => format!("'{text}"),
            Cell::Text(text) => text,
            Cell::Count(count) => count.to_string(),
            Cell::Amount(minor) => decimal_amount(minor).replace('.', self.decimal_mark),
            Cell::Rate(rate) => format!("{rate:.4}").replace('.', self.decimal_mark),
            Cell::Day(day) => day.to_string(),
            Cell::Moment(moment) => moment.to_string(),
        };
        Ok(self.writer.write_record(cells.map(text))?)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
