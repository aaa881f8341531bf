//! A query's rows fetched as one text, with a JSON array a line. sqlx copies each value by itself
//! and sends each row between threads, which for wide rows costs several times the query.

use serde_json::Value;
use sqlx::{AssertSqlSafe, SqliteConnection};

use crate::store::columns::{Columns, unreadable};

/// The names of the columns to fetch, and a query that has them.
pub(super) struct Select {
    pub names: &'static [&'static str],
    pub sql: &'static str,
}

pub(super) struct PackedRow {
    names: &'static [&'static str],
    values: Vec<Value>,
}

impl Select {
    /// Its parameters are the rows `wanted`, as JSON, and the times `?2` and `?3`, which need not
    /// be used. The order is not kept.
    pub async fn fetch(
        &self,
        connection: &mut SqliteConnection,
        wanted: &str,
        times: [i64; 2],
    ) -> sqlx::Result<Vec<PackedRow>> {
        let (names, sql) = (self.names.join(","), self.sql);
        let sql = format!("SELECT group_concat(json_array({names}), char(10)) FROM ({sql})");
        let query =
            sqlx::query_scalar(AssertSqlSafe(sql)).bind(wanted).bind(times[0]).bind(times[1]);
        let packed: Option<Vec<u8>> = query.fetch_one(connection).await?;
        let lines = packed.iter().flat_map(|bytes| bytes.split(|byte| *byte == b'\n'));
        lines.map(|line| Ok(PackedRow { names: self.names, values: values(line)? })).collect()
    }
}

/// Text that is not UTF-8 becomes a value that no column can have, so only its own row fails.
fn values(line: &[u8]) -> sqlx::Result<Vec<Value>> {
    let parse = |text: &str| serde_json::from_str(text).map_err(|error| unreadable("row", error));
    if let Ok(text) = str::from_utf8(line) {
        return parse(text);
    }
    let spoilt = |value: &Value| value.as_str().is_some_and(|text| text.contains('\u{fffd}'));
    let mut values: Vec<Value> = parse(&String::from_utf8_lossy(line))?;
    values.iter_mut().filter(|value| spoilt(value)).for_each(|value| *value = Value::Bool(false));
    Ok(values)
}

impl PackedRow {
    fn value(&self, column: &str) -> sqlx::Result<Option<&Value>> {
        let place = self.names.iter().position(|name| *name == column);
        let value = place.and_then(|place| self.values.get(place));
        let value = value.ok_or_else(|| sqlx::Error::ColumnNotFound(column.to_owned()))?;
        Ok(Some(value).filter(|value| !value.is_null()))
    }
}

impl Columns for PackedRow {
    fn maybe_text(&self, column: &str) -> sqlx::Result<Option<&str>> {
        let wrong = || unreadable(column, "it is not text");
        self.value(column)?.map(|value| value.as_str().ok_or_else(wrong)).transpose()
    }

    fn maybe_integer(&self, column: &str) -> sqlx::Result<Option<i64>> {
        let wrong = || unreadable(column, "it is not a whole number");
        self.value(column)?.map(|value| value.as_i64().ok_or_else(wrong)).transpose()
    }
}
