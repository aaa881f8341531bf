//! Inserting rows some hundreds to a statement.

use duebook_billing::Time;
use sqlx::{AssertSqlSafe, SqliteConnection};

use crate::Result;

const ROWS_AT_ONCE: usize = 500;

pub enum Cell {
    Null,
    Number(i64),
    Text(String),
}

macro_rules! cells {
    ($($type:ty => $cell:expr,)+) => {$(
        impl From<$type> for Cell {
            fn from(value: $type) -> Self {
                $cell(value)
            }
        }
    )+};
}

cells! {
    i64 => Cell::Number,
    u32 => |it: u32| Cell::Number(it.into()),
    bool => |it: bool| Cell::Number(it.into()),
    Time => |it: Time| Cell::Number(it.timestamp()),
    String => Cell::Text,
    &str => |it: &str| Cell::Text(it.to_owned()),
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

macro_rules! row {
    ($($cell:expr),+ $(,)?) => { [$($crate::generate::rows::Cell::from($cell)),+] };
}
pub(super) use row;

pub struct Rows {
    /// The table with its columns.
    into: &'static str,
    /// One row, with a `?` for each cell.
    values: &'static str,
    count: usize,
    cells: Vec<Cell>,
}

impl Rows {
    pub fn new(into: &'static str, values: &'static str) -> Self {
        Self { into, values, count: 0, cells: Vec::new() }
    }

    pub fn add<const N: usize>(&mut self, row: [Cell; N]) {
        self.count += 1;
        self.cells.extend(row);
    }

    /// Leaves what does not fill a statement, unless it is the `last` call.
    pub async fn write(&mut self, database: &mut SqliteConnection, last: bool) -> Result {
        while self.count >= if last { 1 } else { ROWS_AT_ONCE } {
            let (count, width) = (self.count.min(ROWS_AT_ONCE), self.cells.len() / self.count);
            let values = vec![self.values; count].join(",");
            let mut query =
                sqlx::query(AssertSqlSafe(format!("INSERT INTO {} VALUES {values}", self.into)));
            for cell in self.cells.drain(..count * width) {
                query = match cell {
                    Cell::Null => query.bind(None::<i64>),
                    Cell::Number(number) => query.bind(number),
                    Cell::Text(text) => query.bind(text),
                };
            }
            query.execute(&mut *database).await?;
            self.count -= count;
        }
        Ok(())
    }
}
