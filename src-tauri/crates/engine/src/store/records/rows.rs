//! Writing many rows with few queries, because each query is a trip to SQLite's thread.

use sqlx::sqlite::SqliteArguments;
use sqlx::{Arguments, AssertSqlSafe, SqliteConnection};

use crate::{Error, Result};

/// Each count of rows is a prepared statement of its own, so the counts are kept few.
const ROWS_AT_ONCE: usize = 32;

/// The SQL before and after a `VALUES` list.
pub(super) type Statement = (&'static str, &'static str);

pub(super) enum Value {
    Null,
    Integer(i64),
    Text(String),
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Integer(value)
    }
}

impl From<u32> for Value {
    fn from(value: u32) -> Self {
        Self::Integer(value.into())
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Integer(value.into())
    }
}

impl From<String> for Value {
    fn from(value: String) -> Self {
        Self::Text(value)
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Self::Text(value.to_owned())
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

pub(super) struct Rows {
    statement: Statement,
    values: Vec<Value>,
    count: usize,
}

/// Adds a row of values of any types to `Rows`.
macro_rules! add_row {
    ($rows:expr, [$($value:expr),+ $(,)?]) => {
        $rows.add([$($value.into()),+])
    };
}
pub(super) use add_row;

impl Rows {
    pub fn new(statement: Statement) -> Self {
        Self { statement, values: Vec::new(), count: 0 }
    }

    pub fn add<const COLUMNS: usize>(&mut self, row: [Value; COLUMNS]) {
        self.values.extend(row);
        self.count += 1;
    }
}

/// Statements that go in one trip. They have as many rows each, or the queries to keep prepared
/// would be too many.
#[derive(Default)]
struct Query {
    sql: String,
    arguments: SqliteArguments,
    rows: usize,
}

impl Query {
    fn push(&mut self, (before, after): Statement, values: Vec<Value>, rows: usize) -> Result<()> {
        let row = format!("({}?)", "?,".repeat(values.len() / rows - 1));
        let more = format!(",{row}").repeat(rows - 1);
        self.sql.extend([before, " VALUES ", &row, &more, " ", after, ";"]);
        self.rows = rows;
        self.arguments.reserve(values.len(), 0);
        let bind = |value| match value {
            Value::Null => self.arguments.add(None::<i64>),
            Value::Integer(integer) => self.arguments.add(integer),
            Value::Text(text) => self.arguments.add(text),
        };
        values.into_iter().try_for_each(bind).map_err(Error::damaged)
    }

    async fn send(&mut self, connection: &mut SqliteConnection) -> Result<()> {
        let Self { sql, arguments, rows } = std::mem::take(self);
        if rows > 0 {
            sqlx::query_with(AssertSqlSafe(sql), arguments).execute(connection).await?;
        }
        Ok(())
    }
}

/// Writes them in the order given.
pub(super) async fn write(connection: &mut SqliteConnection, all: Vec<Rows>) -> Result<()> {
    let mut query = Query::default();
    for Rows { statement, values, count } in all {
        let columns = values.len() / count.max(1);
        let mut values = values.into_iter();
        for done in (0..count).step_by(ROWS_AT_ONCE) {
            let rows = ROWS_AT_ONCE.min(count - done);
            if rows != query.rows || done > 0 {
                query.send(connection).await?;
            }
            query.push(statement, values.by_ref().take(rows * columns).collect(), rows)?;
        }
    }
    query.send(connection).await
}
