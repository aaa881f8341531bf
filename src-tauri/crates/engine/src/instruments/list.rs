//! Instruments as screens show them: with their terms and uses, and never their values.

use chrono_tz::Tz;
use duebook_billing::{InstrumentStatus, Mandate, Message, SubscriptionStatus, Time};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

use super::InstrumentTarget;
use crate::page::{PAGE_SIZE, offset};
use crate::payments::{self, PaymentRow};
use crate::store::{self, Columns};
use crate::subscriptions::InstrumentView;
use crate::text::fold;
use crate::{Engine, Error, Page, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct InstrumentFilter {
    pub account: Option<String>,
    pub payer: Option<i64>,
    /// The payer's whole address.
    pub email: Option<String>,
    /// Only BLIK aliases, or only the others.
    pub blik: Option<bool>,
    pub status: Option<InstrumentStatus>,
    /// Part of the payer's name or address.
    pub search: Option<String>,
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct PayerBrief {
    pub id: i64,
    pub name: String,
    pub email: String,
}

/// A subscription that has the instrument now.
#[derive(Clone, Debug, Serialize, Deserialize, TS)]
pub struct InstrumentUse {
    pub id: String,
    pub reference: String,
    pub status: SubscriptionStatus,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct InstrumentRow {
    pub id: String,
    #[serde(flatten)]
    pub view: InstrumentView,
    pub account: String,
    pub provider: Provider,
    #[ts(type = "string")]
    pub timezone: Tz,
    pub payer: PayerBrief,
    /// Why it has its status.
    pub note: Option<Message>,
    pub created_at: Time,
    pub refreshed_at: Option<Time>,
    pub mandate: Option<Mandate>,
    pub no_delay: bool,
    /// The names to choose from, by position, while an alias is not unique.
    pub alternatives: Vec<String>,
    pub subscriptions: Vec<InstrumentUse>,
    /// Taken while it was enrolled.
    pub payment: Option<PaymentRow>,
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

pub(super) async fn list(engine: &Engine, filter: InstrumentFilter) -> Result<Page<InstrumentRow>> {
    let (mut read, offset) = (engine.read().await?, offset(filter.cursor.as_deref())?);
    let found: Vec<(i64, i64)> = sqlx::query_as(
        "SELECT n.id, count(*) OVER () FROM instruments n
         JOIN accounts a ON a.id = n.account_id JOIN payers p ON p.id = n.payer_id
         WHERE (?1 IS NULL OR a.name = ?1) AND (?2 IS NULL OR p.id = ?2)
           AND (?3 IS NULL OR p.email = ?3) AND (?4 IS NULL OR (n.kind GLOB 'blik*') = ?4)
           AND (?5 IS NULL OR n.status = ?5) AND (?6 IS NULL OR instr(p.search_text, ?6))
         ORDER BY n.id DESC LIMIT ?7 OFFSET ?8",
    )
    .bind(filter.account)
    .bind(filter.payer)
    .bind(filter.email.as_deref().map(str::trim))
    .bind(filter.blik)
    .bind(filter.status.map(InstrumentStatus::as_str))
    .bind(filter.search.map(|text| fold(text.trim())))
    .bind(PAGE_SIZE)
    .bind(offset)
    .fetch_all(&mut *read)
    .await?;
    let ids: Vec<i64> = found.iter().map(|(id, _)| *id).collect();
    let total = found.first().map_or(0, |(_, total)| *total);
    Ok(Page::at(offset, rows(&mut read, &ids).await?, total))
}

pub(super) async fn show(engine: &Engine, input: InstrumentTarget) -> Result<InstrumentRow> {
    let mut read = engine.read().await?;
    let id = super::find(&mut read, &input.instrument).await?.id;
    rows(&mut read, &[id]).await?.pop().ok_or_else(|| Error::damaged("a payer is missing"))
}

async fn rows(connection: &mut SqliteConnection, ids: &[i64]) -> Result<Vec<InstrumentRow>> {
    let query = sqlx::query(concat!(
        "SELECT n.*, a.name AS account, a.provider, a.timezone, p.name AS payer_name,
                p.email AS payer_email,",
        store::mandate_use!(),
        ",      (SELECT json_group_array(json_object('id', ulid, 'reference', reference,
                                                     'status', status))
                 FROM subscriptions WHERE instrument_id = n.id) AS uses,
                (SELECT max(id) FROM payments
                 WHERE instrument_id = n.id AND purpose != 'one_off') AS payment
         FROM json_each(?) wanted CROSS JOIN instruments n ON n.id = wanted.value
         JOIN accounts a ON a.id = n.account_id JOIN payers p ON p.id = n.payer_id
         ORDER BY wanted.key"
    ));
    let mut rows = Vec::new();
    for row in query.bind(store::json(ids)?).fetch_all(&mut *connection).await? {
        let payment = match row.try_get("payment")? {
            Some(id) => Some(payments::row(connection, id).await?),
            None => None,
        };
        let alternatives: Vec<(String, String)> =
            row.maybe_json("alternatives")?.unwrap_or_default();
        rows.push(InstrumentRow {
            id: row.try_get("public_id")?,
            view: InstrumentView::from_row(&row)?,
            account: row.try_get("account")?,
            provider: row.parsed("provider")?,
            timezone: row.parsed("timezone")?,
            payer: PayerBrief::from_row(&row)?,
            note: row.maybe_json("note")?,
            created_at: row.time("created_at")?,
            refreshed_at: row.maybe_time("refreshed_at")?,
            mandate: store::mandate(&row)?,
            no_delay: row.try_get("no_delay")?,
            alternatives: alternatives.into_iter().map(|(name, _)| name).collect(),
            subscriptions: row.json("uses")?,
            payment,
        });
    }
    Ok(rows)
}
