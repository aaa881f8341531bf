//! The cells of a table.

use std::fmt;

use chrono::{NaiveDate, NaiveDateTime};
use chrono_tz::Tz;
use duebook_billing::{Time, decimal_amount};

pub(crate) enum Cell {
    Empty,
    Text(String),
    Count(i64),
    /// Minor units.
    Amount(i64),
    /// From 0 to 1.
    Rate(f64),
    Day(NaiveDate),
    /// Wall-clock time, because a spreadsheet's dates have no zone.
    Moment(NaiveDateTime),
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn maybe_text(text: Option<impl ToString>) -> Self {
        text.map_or(Self::Empty, Self::text)
    }

    pub fn maybe_count(count: Option<u32>) -> Self {
        count.map_or(Self::Empty, |count| Self::Count(count.into()))
    }

    pub fn time(time: Option<Time>, zone: Tz) -> Self {
        time.map_or(Self::Empty, |time| Self::Moment(time.with_timezone(&zone).naive_local()))
    }
}

/// With a decimal point.
impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) => f.write_str(text),
            Self::Count(count) => write!(f, "{count}"),
            Self::Amount(minor) => f.write_str(&decimal_amount(*minor)),
            Self::Rate(rate) => write!(f, "{rate:.4}"),
            Self::Day(day) => write!(f, "{day}"),
            Self::Moment(moment) => write!(f, "{moment}"),
        }
    }
}

/// A column's title, and how to get its cell from a row.
pub(crate) type Column<Row> = (&'static str, fn(&Row) -> Cell);
