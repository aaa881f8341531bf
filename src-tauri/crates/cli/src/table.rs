//! Rows printed as they come: an aligned table, or with `--json` one array.

use std::ops::ControlFlow;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::output::{Output, printable, tell};

/// Columns are as wide as these first rows need. A wider cell later on shifts only its own row.
const ROWS_MEASURED: usize = 1000;
/// Nor does one very long cell widen its whole column.
const MAX_PADDED_WIDTH: usize = 48;

pub struct Column<T> {
    title: &'static str,
    cell: fn(&T) -> String,
    right_aligned: bool,
}

impl<T> Column<T> {
    pub const fn left(title: &'static str, cell: fn(&T) -> String) -> Self {
        Self { title, cell, right_aligned: false }
    }

    pub const fn right(title: &'static str, cell: fn(&T) -> String) -> Self {
        Self { title, cell, right_aligned: true }
    }
}

pub struct Table<'a, T> {
    out: &'a Output,
    columns: &'a [Column<T>],
    rows: usize,
    /// The titles and the first rows, until `widths` are known.
    waiting: Vec<Vec<String>>,
    widths: Option<Vec<usize>>,
}

impl<'a, T: Serialize> Table<'a, T> {
    pub fn new(out: &'a Output, columns: &'a [Column<T>]) -> Self {
        let titles = columns.iter().map(|column| column.title.to_owned()).collect();
        Self { out, columns, rows: 0, waiting: vec![titles], widths: None }
    }

    pub fn print(out: &'a Output, columns: &'a [Column<T>], rows: &[T], if_empty: &str) {
        let mut table = Self::new(out, columns);
        let _ = rows.iter().try_for_each(|row| table.add(row));
        table.finish(if_empty);
    }

    pub fn add(&mut self, row: &T) -> ControlFlow<()> {
        self.rows += 1;
        if self.out.json {
            self.out.element(if self.rows == 1 { "[\n" } else { ",\n" }, row);
        } else {
            let cell = |column: &Column<T>| printable(&(column.cell)(row)).into_owned();
            self.waiting.push(self.columns.iter().map(cell).collect());
            if self.rows >= ROWS_MEASURED {
                self.print_waiting();
            }
        }
        self.out.flow()
    }

    pub fn finish(mut self, if_empty: &str) {
        match (self.out.json, self.rows) {
            (true, 0) => self.out.line("[]"),
            (true, _) => ["", "]"].iter().for_each(|line| self.out.line(line)),
            (false, 0) => tell(if_empty),
            (false, _) => self.print_waiting(),
        }
    }

    fn print_waiting(&mut self) {
        let widest = |index: usize| {
            let widths = self.waiting.iter().map(|cells| cells[index].width());
            widths.filter(|width| *width <= MAX_PADDED_WIDTH).max().unwrap_or_default()
        };
        let widths =
            self.widths.get_or_insert_with(|| (0..self.columns.len()).map(widest).collect());
        for cells in self.waiting.drain(..) {
            let mut line = String::new();
            for ((cell, column), width) in cells.iter().zip(self.columns).zip(widths.iter()) {
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                let [first, second] =
                    if column.right_aligned { [&padding, cell] } else { [cell, &padding] };
                line.extend([first.as_str(), second.as_str(), "  "]);
            }
            self.out.line(line.trim_end());
        }
    }
}
