//! An instrument as screens show it, with its value masked.

use duebook_billing::{BlikModel, InstrumentKind, InstrumentStatus, Time};
use duebook_providers::Secret;
use serde::Serialize;
use sqlx::Row;
use sqlx::sqlite::SqliteRow;
use ts_rs::TS;

use crate::store::Columns;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct InstrumentView {
    pub kind: InstrumentKind,
    pub masked: String,
    pub status: InstrumentStatus,
    /// Declined as invalid or fraudulent, so it is not tried automatically.
    pub blocked: bool,
    pub blik_model: Option<BlikModel>,
    pub label: Option<String>,
    pub card_brand: Option<String>,
    pub expires_at: Option<Time>,
}

impl InstrumentView {
    pub(crate) fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        let value = Secret::new(row.try_get::<String, _>("value")?);
        let card_mask: Option<String> = row.try_get("card_mask")?;
        Ok(Self {
            kind: row.parsed("kind")?,
            masked: card_mask.unwrap_or_else(|| value.masked()),
            status: row.parsed("status")?,
            blocked: row.try_get("blocked")?,
            blik_model: row.maybe_parsed("blik_model")?,
            label: row.try_get("label")?,
            card_brand: row.try_get("card_brand")?,
            expires_at: row.maybe_time("expires_at")?,
        })
    }
}
