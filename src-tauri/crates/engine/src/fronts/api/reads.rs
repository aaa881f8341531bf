//! The routes that only read.

use axum::Json;
use axum::extract::RawQuery;
use duebook_billing::{Cadence, SubscriptionStatus, Unit, decimal_amount, message};
use serde_json::value::RawValue;
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use super::access::{Caller, Owned};
use super::failure::Failure;
use super::replies::{
    Instrument, Payer, Recurring, RecurringPage, Schedule, Transaction, Transactions,
};
use super::requests::IntervalType;
use crate::base::error::Checks;
use crate::base::text;
use crate::messages::callbacks::wire::{transaction_id, with_offset};
use crate::store::Columns;
use crate::{Engine, Error, Result};

pub(super) const DEFAULT_LIMIT: u32 = 35;
pub(super) const MAX_LIMIT: u32 = 100;
pub(super) const STATUSES: [&str; 4] = ["active", "finished", "failed", "canceled"];

/// The columns given, of the subscription `s`'s last attempt that may have reached the bank.
macro_rules! last_attempt {
    ($columns:literal) => {
        concat!(
            "(SELECT ",
            $columns,
            " FROM attempts t WHERE t.subscription_id = s.id AND t.status != 'canceled'
              ORDER BY t.started_at DESC, t.iteration DESC, t.number DESC LIMIT 1)"
        )
    };
}

macro_rules! select {
    ($rest:expr) => {
        concat!(
            "SELECT s.*, p.name, p.email, n.kind, x.hidden_description, x.callback_url, ",
            last_attempt!("t.reason"),
            " AS reason FROM subscriptions s JOIN payers p ON p.id = s.payer_id
             LEFT JOIN instruments n ON n.id = s.instrument_id
             LEFT JOIN api_subscriptions x ON x.subscription_id = s.id ",
            $rest
        )
    };
}

macro_rules! listed {
    () => {
        " FROM subscriptions WHERE account_id = ?1 AND runner = 'local' AND (?2 IS NULL
          OR ?2 = iif(status IN ('finished', 'failed', 'canceled'), status, 'active'))"
    };
}

fn interval(cadence: Cadence) -> Option<(u32, IntervalType)> {
    match cadence {
        Cadence::Every { count, unit: Unit::Day } => Some((count, IntervalType::Days)),
        Cadence::Every { count, unit: Unit::Week } => Some((count * 7, IntervalType::Days)),
        Cadence::Every { count, unit: Unit::Month } => Some((count, IntervalType::Months)),
        Cadence::Every { count, unit: Unit::Year } => Some((count * 12, IntervalType::Months)),
        Cadence::LastDayOfMonth => Some((1, IntervalType::Months)),
        Cadence::TwiceMonthly { .. } | Cadence::TwiceYearly { .. } => None,
    }
}

fn from_row(row: &SqliteRow) -> Result<Recurring> {
    let (interval, interval_type) = interval(row.parsed("every")?).unzip();
    let (amount, zone) = (decimal_amount(row.try_get("amount_minor")?), row.parsed("timezone")?);
    Ok(Recurring {
        id: row.try_get("ulid")?,
        description: row.try_get("description")?,
        hidden_description: row.try_get("hidden_description")?,
        status: row.parsed::<SubscriptionStatus>("status")?.into(),
        payer: Payer { email: row.try_get("email")?, name: row.try_get("name")? },
        schedule: Schedule {
            amount: RawValue::from_string(amount).map_err(Error::damaged)?,
            currency: row.parsed("currency")?,
            interval,
            interval_type,
            charge_count: row.try_get("ends_after")?,
            next_charge_date: row.maybe_time("next_charge_at")?.map(|at| with_offset(at, zone)),
        },
        payment_instrument: Instrument { payment_type: row.try_get("kind")? },
        callback_url: row.try_get("callback_url")?,
        reason: row.maybe_parsed("reason")?,
        warnings: Vec::new(),
    })
}

pub(super) async fn recurring(engine: &Engine, ulid: &str) -> Result<Json<Recurring>> {
    let query = sqlx::query(select!("WHERE s.ulid = ?")).bind(ulid);
    let row = query.fetch_one(&mut *engine.read().await?).await?;
    from_row(&row).map(Json)
}

/// The iteration of the last attempt, if that failed.
pub(super) async fn last_failed(it: &Owned) -> Result<Option<u32>> {
    let query = sqlx::query_scalar(concat!(
        "SELECT ",
        last_attempt!("iif(t.status = 'failed', t.iteration, NULL)"),
        " FROM subscriptions s WHERE s.id = ?"
    ));
    Ok(query.bind(it.id).fetch_one(&mut *it.engine.read().await?).await?)
}

pub(super) async fn show(it: Owned) -> Result<Json<Recurring>, Failure> {
    Ok(recurring(&it.engine, &it.ulid).await?)
}

pub(super) async fn transactions(it: Owned) -> Result<Json<Transactions>, Failure> {
    let query = sqlx::query(
        "SELECT t.*, s.timezone FROM attempts t JOIN subscriptions s ON s.id = t.subscription_id
         WHERE s.id = ? ORDER BY t.iteration, t.number",
    );
    let rows = query.bind(it.id).fetch_all(&mut *it.engine.read().await?).await?;
    let item = |row: &SqliteRow| -> sqlx::Result<Transaction> {
        let (iteration, attempt) = (row.try_get("iteration")?, row.try_get("number")?);
        Ok(Transaction {
            transaction_id: transaction_id(&it.ulid, iteration, attempt),
            created_at: with_offset(row.time("started_at")?, row.parsed("timezone")?),
            status: row.parsed::<duebook_billing::AttemptStatus>("status")?.into(),
            iteration_count: iteration,
            iteration_attempt_count: attempt,
            reason: row.maybe_parsed("reason")?,
        })
    };
    Ok(Json(Transactions { items: rows.iter().map(item).collect::<sqlx::Result<_>>()? }))
}

/// The page, its size and the status wanted.
fn paging(query: &str) -> Result<(u32, u32, Option<&'static str>)> {
    let (mut page, mut limit, mut status) = (Some(1), Some(DEFAULT_LIMIT), None);
    let mut checks = Checks::default();
    for (name, value) in url::form_urlencoded::parse(query.as_bytes()) {
        match &*name {
            "page" => page = checks.at("page", text::whole_number(&value, 1..=u32::MAX)),
            "limit" => limit = checks.at("limit", text::whole_number(&value, 1..=MAX_LIMIT)),
            "status" => {
                let known = STATUSES.into_iter().find(|it| *it == value).ok_or_else(|| {
                    let choices = STATUSES.join(", ");
                    message!(
                        "“{value}” is not one of: {choices}.",
                        value = value,
                        choices = choices
                    )
                });
                status = checks.at("status", known);
            }
            _ => {}
        }
    }
    checks.finish(page.zip(limit).map(|(page, limit)| (page, limit, status)))
}

pub(super) async fn list(
    Caller { engine, account }: Caller,
    RawQuery(query): RawQuery,
) -> Result<Json<RecurringPage>, Failure> {
    let (page, limit, status) = paging(&query.unwrap_or_default())?;
    let mut read = engine.read().await?;
    let total = sqlx::query_scalar(concat!("SELECT count(*)", listed!()));
    let total = total.bind(account.id).bind(status).fetch_one(&mut *read).await?;
    let rows = sqlx::query(select!(concat!(
        "WHERE s.id IN (SELECT id",
        listed!(),
        " ORDER BY id LIMIT ?3 OFFSET ?4) ORDER BY s.id"
    )));
    let offset = i64::from(page - 1) * i64::from(limit);
    let rows = rows.bind(account.id).bind(status).bind(limit).bind(offset);
    let items = rows.fetch_all(&mut *read).await?.iter().map(from_row).collect::<Result<_>>()?;
    Ok(Json(RecurringPage { items, page, limit, total }))
}
