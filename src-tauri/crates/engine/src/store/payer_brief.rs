//! A payer as other lists name them.

use serde::Serialize;
use sqlx::Row;
use sqlx::sqlite::SqliteRow;
use ts_rs::TS;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct PayerBrief {
    pub id: i64,
    pub name: String,
    pub email: String,
}

impl PayerBrief {
    pub(crate) fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get("payer_id")?,
            name: row.try_get("payer_name")?,
            email: row.try_get("payer_email")?,
        })
    }
}
