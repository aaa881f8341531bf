//! Writing many rows with one statement, because each statement is a trip to SQLite's thread.

use sqlx::sqlite::SqliteArguments;
use sqlx::{Arguments, AssertSqlSafe, Encode, Sqlite, SqliteConnection, Type};

use crate::{Error, Result};

/// Each count of rows is a prepared statement of its own, so the counts are kept few.
const ROWS_AT_ONCE: usize = 32;

/// The SQL before and after a `VALUES` list.
pub(super) type Statement = (&'static str, &'static str);

pub(super) struct Rows {
    statement: Statement,
    /// The values of up to `ROWS_AT_ONCE` rows, and how many they are.
    chunks: Vec<(SqliteArguments, usize)>,
}

/// Adds a row of values to `Rows`, and returns early if one cannot be encoded.
macro_rules! add_row {
    ($rows:expr, [$($value:expr),+ $(,)?]) => {{
        let row = $rows.next_row();
        $($crate::store::rows::bind(row, $value)?;)+
    }};
}
pub(super) use add_row;

pub(super) fn bind<'a>(
    row: &mut SqliteArguments,
    value: impl Encode<'a, Sqlite> + Type<Sqlite>,
) -> Result<()> {
    row.add(value).map_err(Error::damaged)
}

impl Rows {
    pub fn new(statement: Statement) -> Self {
        Self { statement, chunks: Vec::new() }
    }

    pub fn next_row(&mut self) -> &mut SqliteArguments {
        if self.chunks.last().is_none_or(|(_, rows)| *rows == ROWS_AT_ONCE) {
            self.chunks.push(Default::default());
        }
        let last = self.chunks.len() - 1;
        let (values, rows) = &mut self.chunks[last];
        *rows += 1;
        values
    }

    pub async fn write(self, connection: &mut SqliteConnection) -> Result<()> {
        let (before, after) = self.statement;
        for (values, rows) in self.chunks {
            let row = format!("(?{})", ",?".repeat(values.len() / rows - 1));
            let sql = format!("{before} VALUES {} {after}", vec![row.as_str(); rows].join(","));
            sqlx::query_with(AssertSqlSafe(sql), values).execute(&mut *connection).await?;
        }
        Ok(())
    }
}
