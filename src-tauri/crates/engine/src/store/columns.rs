//! Reading stored values as the types that they stand for.

use std::fmt::Display;
use std::str::FromStr;

use chrono::DateTime;
use duebook_billing::Time;
use serde::de::DeserializeOwned;
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

type Result<T> = sqlx::Result<T>;

/// Far enough from chrono's limits that no date arithmetic on a stored time can overflow.
const MAX_SECONDS: i64 = 1 << 40;

pub(crate) trait Columns {
    fn maybe_text(&self, column: &str) -> Result<Option<&str>>;
    fn maybe_integer(&self, column: &str) -> Result<Option<i64>>;

    fn maybe_parsed<T: FromStr<Err: Display>>(&self, column: &str) -> Result<Option<T>> {
        let text = self.maybe_text(column)?;
        text.map(|text| text.parse().map_err(|error| unreadable(column, error))).transpose()
    }

    fn maybe_time(&self, column: &str) -> Result<Option<Time>> {
        let time =
            |seconds| stored_time(seconds).ok_or_else(|| unreadable(column, "it is out of range"));
        self.maybe_integer(column)?.map(time).transpose()
    }

    fn maybe_json<T: DeserializeOwned>(&self, column: &str) -> Result<Option<T>> {
        let text = self.maybe_text(column)?;
        text.map(|text| serde_json::from_str(text).map_err(|error| unreadable(column, error)))
            .transpose()
    }

    fn maybe_number<T: TryFrom<i64>>(&self, column: &str) -> Result<Option<T>> {
        let fit = |it| T::try_from(it).map_err(|_| unreadable(column, "it is out of range"));
        self.maybe_integer(column)?.map(fit).transpose()
    }

    fn parsed<T: FromStr<Err: Display>>(&self, column: &str) -> Result<T> {
        present(self.maybe_parsed(column)?, column)
    }

    fn time(&self, column: &str) -> Result<Time> {
        present(self.maybe_time(column)?, column)
    }

    fn json<T: DeserializeOwned>(&self, column: &str) -> Result<T> {
        present(self.maybe_json(column)?, column)
    }

    fn number<T: TryFrom<i64>>(&self, column: &str) -> Result<T> {
        present(self.maybe_number(column)?, column)
    }

    fn flag(&self, column: &str) -> Result<bool> {
        Ok(self.number::<i64>(column)? != 0)
    }
}

pub(super) fn stored_time(seconds: i64) -> Option<Time> {
    DateTime::from_timestamp(seconds, 0).filter(|_| seconds.abs() < MAX_SECONDS)
}

fn present<T>(value: Option<T>, column: &str) -> Result<T> {
    value.ok_or_else(|| unreadable(column, "it is empty"))
}

pub(super) fn unreadable(column: &str, cause: impl Display) -> sqlx::Error {
    sqlx::Error::ColumnDecode { index: column.to_owned(), source: cause.to_string().into() }
}

impl Columns for SqliteRow {
    fn maybe_text(&self, column: &str) -> Result<Option<&str>> {
        self.try_get(column)
    }

    fn maybe_integer(&self, column: &str) -> Result<Option<i64>> {
        self.try_get(column)
    }
}
