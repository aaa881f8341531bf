//! Subscriptions as their list shows them.

use duebook_billing::{
    Arrears, Attention, Cadence, Currency, IterationStatus, Message, Runner, SubscriptionStatus,
    Time,
};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use sqlx::Row;
use sqlx::sqlite::SqliteRow;
use ts_rs::TS;

use super::finding::{Finder, Place};
use super::{SubscriptionFilter, arrears_of};
use crate::base::page::{Cursor, cut};
use crate::store::{Columns, json};
use crate::waiting::problems;
use crate::{Engine, Page, Result};

/// How one recent iteration went.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Mark {
    pub number: u32,
    pub status: IterationStatus,
    pub attention: Option<Attention>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct SubscriptionRow {
    pub id: String,
    pub reference: String,
    pub status: SubscriptionStatus,
    pub name: String,
    pub email: String,
    pub description: String,
    pub account: String,
    pub provider: Provider,
    pub runner: Runner,
    pub amount_minor: i64,
    pub currency: Currency,
    /// `None` if the stored schedule cannot be read; `problem` then says so.
    pub cadence: Option<Cadence>,
    pub timezone: String,
    pub next_charge_at: Option<Time>,
    #[serde(flatten)]
    pub arrears: Arrears,
    pub problem: Option<Message>,
    /// Needs attention lists a problem of it.
    pub flagged: bool,
    /// Oldest first.
    pub marks: Vec<Mark>,
}

const ROWS: &str = "
    SELECT s.id, s.ulid, s.reference, s.status, s.description, s.runner, s.amount_minor, s.currency,
           s.every, a.timezone, s.next_charge_at, s.problem, p.name, p.email, a.name AS account, a.provider,
           (SELECT json_group_array(json_object('number', number, 'status', status, 'attention', attention))
            FROM iterations WHERE subscription_id = s.id AND number > s.last_number - 6) AS marks
    FROM json_each(?) wanted CROSS JOIN subscriptions s ON s.id = wanted.value
    JOIN payers p ON p.id = s.payer_id JOIN accounts a ON a.id = s.account_id
    ORDER BY wanted.key";

pub(super) async fn list(
    engine: &Engine,
    filter: SubscriptionFilter,
) -> Result<Page<SubscriptionRow>> {
    let Cursor::<Place> { count, after } = Cursor::parse(filter.cursor.as_deref())?;
    let mut read = engine.read().await?;
    let finder = Finder::new(&mut read, &filter).await?;
    let (mut places, count) = finder.page(&mut read, count, after.as_ref()).await?;
    let page = cut(&mut places, count, |place| Ok(place.clone()))?;
    let ids: Vec<i64> = places.iter().map(|(.., id)| *id).collect();
    let rows = sqlx::query(ROWS).bind(json(&ids)?).fetch_all(&mut *read).await?;
    let arrears = arrears_of(&mut read, &ids, engine.now()).await?;
    let problems = problems::of(&mut read, &ids, engine.now()).await?;
    let item = |found: &SqliteRow| {
        let (id, ulid): (i64, &str) = (found.try_get("id")?, found.try_get("ulid")?);
        let flagged = problems.iter().any(|it| it.id == ulid);
        row(found, arrears.get(&id).copied().unwrap_or_default(), flagged)
    };
    Ok(page.with(rows.iter().map(item).collect::<sqlx::Result<_>>()?))
}

fn row(row: &SqliteRow, arrears: Arrears, flagged: bool) -> sqlx::Result<SubscriptionRow> {
    Ok(SubscriptionRow {
        id: row.try_get("ulid")?,
        reference: row.try_get("reference")?,
        status: row.parsed("status")?,
        name: row.try_get("name")?,
        email: row.try_get("email")?,
        description: row.try_get("description")?,
        account: row.try_get("account")?,
        provider: row.parsed("provider")?,
        runner: row.parsed("runner")?,
        amount_minor: row.try_get("amount_minor")?,
        currency: row.parsed("currency")?,
        cadence: row.parsed("every").ok(),
        timezone: row.try_get("timezone")?,
        next_charge_at: row.maybe_time("next_charge_at")?,
        arrears,
        problem: row.maybe_json("problem")?,
        flagged,
        marks: row.json("marks").unwrap_or_default(),
    })
}
