//! Refunds as screens and scripts see them.

use chrono_tz::Tz;
use duebook_billing::{Currency, Message, RefundKind, RefundStatus, Time};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, SqliteConnection};
use ts_rs::TS;

use super::PaidTarget;
use super::payment::{RefundablePayment, refund_from};
use crate::base::availability::Availability;
use crate::base::page::{self, Cursor};
use crate::store::target::{self, Target};
use crate::store::{Columns, guard};
use crate::{Engine, Page, Result};

/// Whether the refund `r` needs a person.
pub(crate) const TO_REVIEW: &str = "(r.status = 'unknown' OR r.unreviewed)";

macro_rules! views {
    ($rest:literal) => {
        concat!(
            "SELECT r.*, p.name, c.name AS account, c.timezone, s.ulid, s.reference
             FROM refunds r JOIN payers p ON p.id = r.payer_id JOIN accounts c ON c.id = r.account_id
             LEFT JOIN subscriptions s ON s.id = r.subscription_id ",
            $rest
        )
    };
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct RefundFilter {
    /// An id or a reference.
    pub subscription: Option<String>,
    /// Only those that are unknown or that no person has reviewed.
    pub needs_attention: Option<bool>,
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct RefundView {
    /// The reference that the provider was given for the payment.
    pub payment: String,
    pub number: u32,
    pub kind: RefundKind,
    pub status: RefundStatus,
    pub amount_minor: i64,
    pub currency: Currency,
    /// It was found at the provider; this database did not send it.
    pub found: bool,
    pub started_at: Time,
    pub finished_at: Option<Time>,
    pub provider_id: Option<String>,
    pub code: Option<String>,
    pub note: Option<Message>,
    pub unreviewed: bool,
    /// When the provider will next be asked about it.
    pub check_at: Option<Time>,
    pub name: String,
    pub account: String,
    #[ts(type = "string")]
    pub timezone: Tz,
    /// The id and reference of the subscription, if the payment has one.
    pub subscription: Option<String>,
    pub reference: Option<String>,
    pub iteration: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct PaymentRefunds {
    pub name: String,
    pub currency: Currency,
    pub paid_minor: i64,
    /// What has gone back, or may have.
    pub returned_minor: i64,
    pub left_minor: i64,
    pub refund: Availability,
    /// The provider can be asked what has gone back.
    pub checkable: bool,
    /// Oldest first.
    pub refunds: Vec<RefundView>,
}

fn view(row: &SqliteRow) -> sqlx::Result<RefundView> {
    let refund = refund_from(row)?;
    Ok(RefundView {
        payment: row.try_get("payment")?,
        number: refund.number,
        kind: refund.kind,
        status: refund.status,
        amount_minor: refund.amount_minor,
        currency: row.parsed("currency")?,
        found: refund.asked_after_minor.is_none(),
        started_at: refund.started_at,
        finished_at: refund.finished_at,
        provider_id: refund.provider_id,
        code: refund.code,
        note: refund.note,
        unreviewed: refund.unreviewed,
        check_at: refund.check_at,
        name: row.try_get("name")?,
        account: row.try_get("account")?,
        timezone: row.parsed("timezone")?,
        subscription: row.try_get("ulid")?,
        reference: row.try_get("reference")?,
        iteration: row.try_get("iteration")?,
    })
}

pub(super) async fn one(
    connection: &mut SqliteConnection,
    payment: &str,
    number: u32,
) -> Result<RefundView> {
    let query = sqlx::query(views!("WHERE r.payment = ? AND r.number = ?"));
    Ok(view(&query.bind(payment).bind(number).fetch_one(connection).await?)?)
}

pub(crate) async fn view_by_row(connection: &mut SqliteConnection, id: i64) -> Result<RefundView> {
    Ok(view(&sqlx::query(views!("WHERE r.id = ?")).bind(id).fetch_one(connection).await?)?)
}

pub(super) async fn of_payment(engine: &Engine, input: PaidTarget) -> Result<PaymentRefunds> {
    let mut read = engine.read().await?;
    let book = RefundablePayment::load(&mut read, &input.payment).await?;
    let rows = sqlx::query(views!("WHERE r.payment = ? ORDER BY r.number"));
    let rows = rows.bind(&input.payment).fetch_all(&mut *read).await?;
    let allowed = match guard::is_stopped(&mut read).await? {
        true => Err(guard::stopped_error().message),
        false => book.can_refund(engine.now()),
    };
    Ok(PaymentRefunds {
        currency: book.currency,
        paid_minor: book.paid_minor,
        returned_minor: book.returned_minor(),
        left_minor: (book.paid_minor - book.returned_minor()).max(0),
        refund: allowed.into(),
        checkable: book.askable().is_ok(),
        refunds: rows.iter().map(view).collect::<sqlx::Result<_>>()?,
        name: book.payer_name,
    })
}

pub(super) async fn of_subscription(engine: &Engine, input: Target) -> Result<Vec<RefundView>> {
    let mut read = engine.read().await?;
    let id = target::find(&mut read, &input.subscription).await?;
    let query = sqlx::query(views!("WHERE r.subscription_id = ? ORDER BY r.id"));
    let rows = query.bind(id).fetch_all(&mut *read).await?;
    Ok(rows.iter().map(view).collect::<sqlx::Result<_>>()?)
}

pub(super) async fn list(engine: &Engine, filter: RefundFilter) -> Result<Page<RefundView>> {
    let (mut read, cursor) = (engine.read().await?, Cursor::parse(filter.cursor.as_deref())?);
    let subscription_id = match &filter.subscription {
        Some(key) => Some(target::find(&mut read, key).await?),
        None => None,
    };
    let matching = |select: &str| {
        let mut query = QueryBuilder::new(select);
        query.push(" WHERE ");
        query.push(if filter.needs_attention == Some(true) { TO_REVIEW } else { "true" });
        if let Some(id) = subscription_id {
            query.push(" AND r.subscription_id = ").push_bind(id);
        }
        query
    };
    let count = cursor.counted(&mut read, matching("SELECT count(*) FROM refunds r")).await?;
    let mut query = matching(views!(""));
    page::push_newest(&mut query, "r.id", cursor.after);
    page::newest(query.build().fetch_all(&mut *read).await?, count, view)
}
