//! Enrolments as screens show them.

use chrono::TimeDelta;
use duebook_billing::{Message, Time, message};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

use super::{EnrolmentStatus, EnrolmentTarget, notifies_cards};
use crate::base::availability::Availability;
use crate::money::one_off::{self, PaymentRow};
use crate::payers::PayerBrief;
use crate::store::Columns;
use crate::{Engine, Error, ErrorCode, Result};

const RECENT: TimeDelta = TimeDelta::days(7);
const MAX_LISTED: i64 = 200;

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct CardEnrolmentFilter {
    /// A subscription's id.
    pub subscription: Option<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct CardEnrolment {
    pub id: String,
    pub account: String,
    pub provider: Provider,
    pub payer: PayerBrief,
    /// The one that will take the card, or that has it now.
    pub subscription: Option<String>,
    pub status: EnrolmentStatus,
    /// Why it ended, or what it is waiting for if that is not the payer.
    pub note: Option<Message>,
    /// For as long as the payer can use it.
    pub link: Option<String>,
    pub created_at: Time,
    pub expires_at: Option<Time>,
    pub payment: Option<PaymentRow>,
    /// The id of the saved card.
    pub instrument: Option<String>,
    pub card_mask: Option<String>,
    pub cancel: Availability,
}

pub(super) async fn find(connection: &mut SqliteConnection, ulid: &str) -> Result<i64> {
    let query =
        sqlx::query_scalar("SELECT id FROM card_enrolments WHERE ulid = ?").bind(ulid.trim());
    query.fetch_optional(connection).await?.ok_or_else(|| {
        Error::new(ErrorCode::NotFound, message!("No card link has the id “{id}”.", id = ulid))
    })
}

pub(super) async fn show(engine: &Engine, input: EnrolmentTarget) -> Result<CardEnrolment> {
    let mut read = engine.read().await?;
    let id = find(&mut read, &input.enrolment).await?;
    view(&mut read, id, engine.now()).await
}

pub(super) async fn list(
    engine: &Engine,
    filter: CardEnrolmentFilter,
) -> Result<Vec<CardEnrolment>> {
    let (mut read, now) = (engine.read().await?, engine.now());
    let ids = sqlx::query_scalar(
        "SELECT id FROM card_enrolments
         WHERE (status = 'waiting' OR created_at > ?1)
           AND (?2 IS NULL OR subscription_id = (SELECT id FROM subscriptions WHERE ulid = ?2))
         ORDER BY id DESC LIMIT ?3",
    );
    let ids = ids.bind((now - RECENT).timestamp()).bind(filter.subscription).bind(MAX_LISTED);
    let mut found = Vec::new();
    for id in ids.fetch_all(&mut *read).await? {
        found.push(view(&mut read, id, now).await?);
    }
    Ok(found)
}

async fn view(connection: &mut SqliteConnection, id: i64, now: Time) -> Result<CardEnrolment> {
    let query = sqlx::query(
        "SELECT e.*, a.name AS account, a.provider, p.name AS payer_name, p.email AS payer_email,
                s.ulid AS subscription, n.public_id, n.card_mask, m.status IS 'correct' AS paid
         FROM card_enrolments e
         JOIN accounts a ON a.id = e.account_id JOIN payers p ON p.id = e.payer_id
         LEFT JOIN subscriptions s ON s.id = e.subscription_id
           AND (e.instrument_id IS NULL OR e.instrument_id = s.instrument_id)
         LEFT JOIN instruments n ON n.id = e.instrument_id
         LEFT JOIN one_off_attempts m ON m.id = e.payment_id
         WHERE e.id = ?",
    );
    let row = query.bind(id).fetch_one(&mut *connection).await?;
    let payment = match row.try_get("payment_id")? {
        Some(id) => Some(one_off::row(connection, id).await?),
        None => None,
    };
    let (status, provider): (_, Provider) = (row.parsed("status")?, row.parsed("provider")?);
    let (waiting, expires_at) = (status == EnrolmentStatus::Waiting, row.maybe_time("expires_at")?);
    let paid: bool = row.try_get("paid")?;
    let awaited = (waiting && paid && notifies_cards(provider)).then(|| {
        message!("The payer has paid. The card comes in a notification from {provider}, which has not arrived yet.", provider = provider.title())
    });
    let open = waiting && !paid && expires_at.is_none_or(|end| now < end);
    let why_not = match provider.profile().card_page.is_some_and(|page| !page.can_withdraw) {
        _ if !waiting => Some(message!("This link is no longer waiting.")),
        true => Some(message!(
            "{provider}'s link cannot be withdrawn. It expires by itself.",
            provider = provider.title()
        )),
        false => None,
    };
    Ok(CardEnrolment {
        id: row.try_get("ulid")?,
        account: row.try_get("account")?,
        provider,
        payer: PayerBrief::from_row(&row)?,
        subscription: row.try_get("subscription")?,
        status,
        note: row.maybe_json("note")?.or(awaited),
        link: Some(row.try_get("link")?).filter(|_| open),
        created_at: row.time("created_at")?,
        expires_at,
        payment,
        instrument: row.try_get("public_id")?,
        card_mask: row.try_get("card_mask")?,
        cancel: why_not.map_or(Ok(()), Err).into(),
    })
}
