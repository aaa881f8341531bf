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
    /// Set if the card or bank account is not known, so that `masked` ends in this piece of its
    /// token. It must not be shown as a card's number.
    pub token_tail: Option<String>,
    pub status: InstrumentStatus,
    /// Declined as invalid or fraudulent, so it is not tried automatically.
    pub blocked: bool,
    pub blik_model: Option<BlikModel>,
    pub label: Option<String>,
    pub card_brand: Option<String>,
    pub expires_at: Option<Time>,
}

/// The end of a token that stands for a card or a bank account. A BLIK alias is nobody's number.
pub(super) fn token_tail(kind: InstrumentKind, value: &Secret) -> Option<String> {
    let has_number = matches!(kind, InstrumentKind::CardToken | InstrumentKind::AchToken);
    has_number.then(|| value.masked().trim_start_matches('•').to_owned())
}

impl InstrumentView {
    pub(crate) fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        let value = Secret::new(row.try_get::<String, _>("value")?);
        let card_mask: Option<String> = row.try_get("card_mask")?;
        let kind = row.parsed("kind")?;
        Ok(Self {
            kind,
            token_tail: token_tail(kind, &value).filter(|_| card_mask.is_none()),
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
