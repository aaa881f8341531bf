//! Instruments: their details and lifecycle, and choosing one that an account already has.

mod alias;
mod choice;
mod input;
mod lifecycle;
mod list;
mod removal;
mod view;

use duebook_billing::{InstrumentKind, InstrumentStatus, Time, message};
use duebook_providers::Secret;
use serde::Deserialize;
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

pub(crate) use alias::{
    choose_alternative, drop_open_choices, set_mandate, set_no_delay, store_alternatives,
};
pub(crate) use choice::{assign, fill, replacement};
pub use input::InstrumentInput;
pub(crate) use input::{GivenInstrument, ids};
pub(crate) use lifecycle::{
    InstrumentDetails, NewInstrument, add, check_soon, plan_check, set_details, set_note,
    set_status, update_subscriptions,
};
pub use list::{InstrumentFilter, InstrumentRow};
pub(crate) use removal::{delete_if_unused, erase};
pub use view::InstrumentView;

use crate::base::commands::commands;
use crate::store::Columns;
use crate::{Engine, Error, ErrorCode, Page, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct InstrumentTarget {
    /// Its id, never its value.
    pub instrument: String,
}

commands! {
    for Engine;
    /// Newest first.
    list_instruments(InstrumentFilter) -> Page<InstrumentRow> = list::list;
    show_instrument(InstrumentTarget) -> InstrumentRow = list::show;
}

/// An instrument with what a request about it needs.
pub(crate) struct KnownInstrument {
    pub id: i64,
    pub public_id: String,
    pub account: String,
    pub payer_id: i64,
    pub kind: InstrumentKind,
    pub value: Secret,
    pub status: InstrumentStatus,
    pub created_at: Time,
    pub expires_at: Option<Time>,
}

pub(crate) async fn get(connection: &mut SqliteConnection, id: i64) -> Result<KnownInstrument> {
    let query = sqlx::query(
        "SELECT n.*, a.name AS account FROM instruments n JOIN accounts a ON a.id = n.account_id
         WHERE n.id = ?",
    );
    let row = query.bind(id).fetch_one(connection).await?;
    Ok(KnownInstrument {
        id,
        public_id: row.try_get("public_id")?,
        account: row.try_get("account")?,
        payer_id: row.try_get("payer_id")?,
        kind: row.parsed("kind")?,
        value: Secret::new(row.try_get::<String, _>("value")?),
        status: row.parsed("status")?,
        created_at: row.time("created_at")?,
        expires_at: row.maybe_time("expires_at")?,
    })
}

/// Finds an instrument by its public id. The error does not echo the id, because a token may have
/// been given by mistake.
pub(crate) async fn find(
    connection: &mut SqliteConnection,
    public_id: &str,
) -> Result<KnownInstrument> {
    let query = sqlx::query_scalar("SELECT id FROM instruments WHERE public_id = ?");
    match query.bind(public_id.trim()).fetch_optional(&mut *connection).await? {
        Some(id) => get(connection, id).await,
        None => Err(Error::new(ErrorCode::NotFound, message!("No instrument has this id."))),
    }
}

pub(crate) async fn by_value(
    connection: &mut SqliteConnection,
    account_id: i64,
    kind: InstrumentKind,
    value: &Secret,
) -> Result<Option<i64>> {
    let query = sqlx::query_scalar(
        "SELECT id FROM instruments WHERE (account_id, kind, value) = (?, ?, ?)",
    );
    let query = query.bind(account_id).bind(kind.as_str()).bind(value.expose());
    Ok(query.fetch_optional(connection).await?)
}
