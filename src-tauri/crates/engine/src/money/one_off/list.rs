//! One-off attempts as screens show them.

use chrono_tz::Tz;
use duebook_billing::{Attempt, AttemptStatus, Currency, Message, Reason, Time, message};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite, SqliteConnection};
use ts_rs::TS;

use super::{PaymentMethod, PaymentPurpose, PaymentTarget};
use crate::base::availability::Availability;
use crate::base::page::{Cursor, PAGE_LIMIT, cut};
use crate::store::Columns;
use crate::store::PayerBrief;
use crate::{Engine, Page, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct PaymentFilter {
    pub account: Option<String>,
    pub payer: Option<i64>,
    pub status: Option<AttemptStatus>,
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct PaymentRow {
    /// Also what the provider was given: the thing to look for in its portal.
    pub id: String,
    pub account: String,
    pub provider: Provider,
    #[ts(type = "string")]
    pub timezone: Tz,
    pub payer: PayerBrief,
    pub instrument: Option<String>,
    pub subscription: Option<String>,
    /// The iteration that it settles once it is paid.
    pub iteration: Option<u32>,
    pub purpose: PaymentPurpose,
    pub method: PaymentMethod,
    pub description: String,
    pub tax_id: Option<String>,
    pub amount_minor: i64,
    pub currency: Currency,
    pub status: AttemptStatus,
    pub reason: Option<Reason>,
    pub code: Option<String>,
    pub note: Option<Message>,
    pub provider_id: Option<String>,
    /// Where the payer pays, for as long as that is wanted.
    pub link: Option<String>,
    pub created_at: Time,
    pub deadline: Time,
    pub finished_at: Option<Time>,
    /// The next subscription to take its instrument would have an iteration settled by it.
    pub claimable: bool,
    /// It was paid after its subscription had ended, and waits to be refunded or kept.
    pub stray: bool,
    pub cancel: Availability,
}

macro_rules! select {
    ($rest:literal) => {
        concat!(
            "SELECT ", super::attempt_columns!(), ",", super::without_subscription!(), " AS claimable,
                    EXISTS (SELECT 1 FROM payments WHERE public_id = m.ulid AND surplus_minor > 0
                            AND NOT set_aside AND s.status IN ('canceled', 'finished')) AS stray,
                    a.name AS account, a.provider, a.timezone, p.name AS payer_name,
                    p.email AS payer_email, n.public_id AS instrument, s.ulid AS subscription
             FROM one_off_attempts m JOIN accounts a ON a.id = m.account_id
             JOIN payers p ON p.id = m.payer_id LEFT JOIN instruments n ON n.id = m.instrument_id
             LEFT JOIN subscriptions s ON s.id = m.subscription_id ",
            $rest
        )
    };
}

pub(super) fn can_cancel(provider: Provider, attempt: &Attempt) -> Result<(), Message> {
    if !provider.lists_payments() {
        return Err(message!("This provider cannot cancel a payment. It lapses by itself."));
    }
    let waiting = attempt.status == AttemptStatus::Pending && attempt.provider_id.is_some();
    waiting.then_some(()).ok_or_else(|| message!("The payment is not waiting for its payer."))
}

fn from_row(row: &SqliteRow) -> sqlx::Result<PaymentRow> {
    let (attempt, provider) = (crate::store::attempt_from(row)?, row.parsed("provider")?);
    Ok(PaymentRow {
        claimable: row.try_get("claimable")?,
        stray: row.try_get("stray")?,
        cancel: can_cancel(provider, &attempt).into(),
        id: row.try_get("ulid")?,
        account: row.try_get("account")?,
        provider,
        timezone: row.parsed("timezone")?,
        payer: PayerBrief::from_row(row)?,
        instrument: row.try_get("instrument")?,
        subscription: row.try_get("subscription")?,
        iteration: row.try_get("iteration")?,
        purpose: row.parsed("purpose")?,
        method: row.parsed("method")?,
        description: row.try_get("description")?,
        tax_id: row.try_get("tax_id")?,
        amount_minor: row.try_get("amount_minor")?,
        currency: row.parsed("currency")?,
        status: attempt.status,
        reason: attempt.reason,
        code: attempt.code,
        note: attempt.note,
        provider_id: attempt.provider_id,
        link: attempt.link.filter(|_| attempt.status == AttemptStatus::Pending),
        created_at: row.time("created_at")?,
        deadline: attempt.deadline,
        finished_at: attempt.finished_at,
    })
}

pub(crate) async fn row(connection: &mut SqliteConnection, id: i64) -> Result<PaymentRow> {
    Ok(from_row(&sqlx::query(select!("WHERE m.id = ?")).bind(id).fetch_one(connection).await?)?)
}

pub(super) async fn show(engine: &Engine, input: PaymentTarget) -> Result<PaymentRow> {
    let mut read = engine.read().await?;
    let id = super::find(&mut read, &input.payment).await?;
    row(&mut read, id).await
}

impl PaymentFilter {
    fn query(&self, select: &'static str) -> QueryBuilder<Sqlite> {
        let mut query = QueryBuilder::new(select);
        query.push(" WHERE true");
        if let Some(account) = &self.account {
            query.push(" AND m.account_id = (SELECT id FROM accounts WHERE name = ");
            query.push_bind(account).push(")");
        }
        if let Some(payer) = self.payer {
            query.push(" AND m.payer_id = ").push_bind(payer);
        }
        if let Some(status) = self.status {
            query.push(" AND m.status = ").push_bind(status.as_str());
        }
        query
    }
}

pub(super) async fn list(engine: &Engine, filter: PaymentFilter) -> Result<Page<PaymentRow>> {
    let cursor = Cursor::<(i64, i64)>::parse(filter.cursor.as_deref())?;
    let mut read = engine.read().await?;
    let count =
        cursor.counted(&mut read, filter.query("SELECT count(*) FROM one_off_attempts m")).await?;
    let mut query = filter.query(select!(""));
    if let Some((at, id)) = cursor.after {
        query
            .push(" AND (m.created_at, m.id) < (")
            .push_bind(at)
            .push(", ")
            .push_bind(id)
            .push(")");
    }
    query.push(" ORDER BY m.created_at DESC, m.id DESC LIMIT ").push_bind(PAGE_LIMIT);
    let mut rows = query.build().fetch_all(&mut *read).await?;
    let place =
        |row: &SqliteRow| Ok::<(i64, i64), _>((row.try_get("created_at")?, row.try_get("id")?));
    let page = cut(&mut rows, count, place)?;
    Ok(page.with(rows.iter().map(from_row).collect::<sqlx::Result<_>>()?))
}
