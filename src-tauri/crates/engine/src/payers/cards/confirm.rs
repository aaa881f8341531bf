//! Learning from the provider's API that a card was saved. Until then it is no instrument.

use chrono::TimeDelta;
use duebook_billing::{InstrumentKind, InstrumentStatus, Message, Time, message};
use duebook_providers::{
    CardFacts, Client, Fault, FaultKind, PaymentState, Secret, Token, TokenStatus,
};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};

use super::{EnrolmentStatus, EnrolmentTarget, details, list, notifies_cards};
use crate::accounts::Account;
use crate::money::one_off::{self, PaymentTarget};
use crate::payers::instruments::{self, NewInstrument};
use crate::store::{Columns, json};
use crate::{Engine, Error, ErrorCode, Result};

const MAX_POLLED_AT_ONCE: i64 = 100;
const QUICK_CHECK: TimeDelta = TimeDelta::seconds(4);
/// How long the quick checks last: about the life of TBC's page.
const QUICK_PERIOD: TimeDelta = TimeDelta::minutes(15);
const SLOW_CHECK: TimeDelta = TimeDelta::minutes(10);
/// How long a provider that answers, but with no result, is still asked.
const GIVE_UP_AFTER: TimeDelta = TimeDelta::days(30);

struct Enrolment {
    id: i64,
    payer_id: i64,
    subscription_id: Option<i64>,
    payment_id: Option<i64>,
    provider_id: String,
    token: Option<Secret>,
    created_at: Time,
}

enum EnrolmentResult {
    Saved(Secret, CardFacts),
    Ended(Message),
    NotYet(Option<Message>),
}

impl Enrolment {
    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get("id")?,
            payer_id: row.try_get("payer_id")?,
            subscription_id: row.try_get("subscription_id")?,
            payment_id: row.try_get("payment_id")?,
            provider_id: row.try_get("provider_id")?,
            token: row.try_get::<Option<String>, _>("token")?.map(Secret::new),
            created_at: row.time("created_at")?,
        })
    }
}

pub(super) async fn poll(engine: &Engine, account: &Account) -> Result<()> {
    end_unpaid(engine, account).await?;
    let due = sqlx::query(
        "SELECT * FROM card_enrolments WHERE check_at <= ? AND +account_id = ?
         ORDER BY check_at LIMIT ?",
    );
    let due = due.bind(engine.now().timestamp()).bind(account.id).bind(MAX_POLLED_AT_ONCE);
    let due = due.fetch_all(&mut *engine.read().await?).await?;
    for row in due {
        let enrolment = Enrolment::from_row(&row)?;
        let answer = match notifies_cards(account.provider) {
            false => read_from_payment(engine, account, &enrolment).await,
            true => read_by_token(engine, account, &enrolment).await,
        };
        let verdict = match answer {
            Ok(verdict) => verdict,
            Err(fault) => return plan_check(engine, &enrolment, Some(fault.message)).await,
        };
        // The money is recorded first, so that the new card never meets an iteration still owed.
        if let (Some(id), EnrolmentResult::Saved(..) | EnrolmentResult::Ended(_)) =
            (enrolment.payment_id, &verdict)
        {
            match one_off::refresh(engine, id).await {
                Err(error) if error.code == ErrorCode::Provider => {
                    return plan_check(engine, &enrolment, Some(error.message)).await;
                }
                result => result?,
            };
        }
        match verdict {
            EnrolmentResult::Saved(token, facts) => {
                save(engine, account, &enrolment, token, &facts).await?
            }
            EnrolmentResult::Ended(why) => end(engine, enrolment.id, why, None).await?,
            EnrolmentResult::NotYet(_) if engine.now() > enrolment.created_at + GIVE_UP_AFTER => {
                let why = message!("The provider has not given a final result.");
                end(engine, enrolment.id, why, None).await?;
            }
            EnrolmentResult::NotYet(note) => plan_check(engine, &enrolment, note).await?,
        }
    }
    Ok(())
}

async fn read_from_payment(
    engine: &Engine,
    account: &Account,
    it: &Enrolment,
) -> Result<EnrolmentResult, Fault> {
    let client = engine.ability(account, Client::card_payments)?;
    let Some(read) = client.read_card_payment(&it.provider_id).await? else {
        return Ok(EnrolmentResult::NotYet(Some(message!("The provider shows no record of it."))));
    };
    Ok(match (read.payment.state, read.card) {
        (PaymentState::Paid, Some((token, facts))) => EnrolmentResult::Saved(token, facts),
        // The card may be recorded a moment after the payment.
        (PaymentState::Paid, None) if engine.now() >= it.created_at + QUICK_PERIOD => {
            EnrolmentResult::Ended(message!(
                "The page was completed, but the bank saved no card. Ask it whether recurring payments are switched on."
            ))
        }
        (PaymentState::Declined(decline), _) => EnrolmentResult::Ended(message!(
            "The bank declined the card ({code}).",
            code = decline.code
        )),
        (PaymentState::Canceled, _) => EnrolmentResult::Ended(message!("The link expired unused.")),
        (PaymentState::Unrecognised(status), _) => {
            EnrolmentResult::NotYet(Some(unrecognised(&status)))
        }
        _ => EnrolmentResult::NotYet(None),
    })
}

/// The token came in a signed notification that named this enrolment, which shows whose card it is.
/// A token that the provider will not describe is kept without its details: none of Tpay's own
/// plugins reads one.
async fn read_by_token(
    engine: &Engine,
    account: &Account,
    it: &Enrolment,
) -> Result<EnrolmentResult, Fault> {
    let Some(token) = &it.token else { return Ok(EnrolmentResult::NotYet(None)) };
    let read = match engine.ability(account, Client::card_tokens)?.read_token(token).await {
        Err(fault) if fault.kind == FaultKind::Refused => None,
        read => read?,
    };
    Ok(match read {
        None => EnrolmentResult::Saved(token.clone(), CardFacts::default()),
        Some(Token { status: TokenStatus::Active, card }) => {
            EnrolmentResult::Saved(token.clone(), card)
        }
        Some(Token { status: TokenStatus::Deleted, .. }) => {
            EnrolmentResult::Ended(super::saved::deleted(account))
        }
        Some(Token { status: TokenStatus::Suspended, .. }) => {
            EnrolmentResult::NotYet(Some(message!("The card's bank has suspended it.")))
        }
        Some(Token { status: TokenStatus::Unrecognised(status), .. }) => {
            EnrolmentResult::NotYet(Some(unrecognised(&status)))
        }
    })
}

pub(super) fn unrecognised(status: &str) -> Message {
    message!("The provider gives a status that Duebook does not know: {status}.", status = status)
}

async fn plan_check(engine: &Engine, enrolment: &Enrolment, note: Option<Message>) -> Result<()> {
    let mut write = engine.write().await?;
    let now = write.now;
    let pause = if now < enrolment.created_at + QUICK_PERIOD { QUICK_CHECK } else { SLOW_CHECK };
    let query = sqlx::query(
        "UPDATE card_enrolments SET check_at = ?, checked_at = ?, note = ?
         WHERE id = ? AND check_at IS NOT NULL",
    );
    let query = query.bind((now + pause).timestamp()).bind(now.timestamp());
    query
        .bind(note.as_ref().map(json).transpose()?)
        .bind(enrolment.id)
        .execute(&mut *write)
        .await?;
    write.commit().await
}

async fn status(connection: &mut SqliteConnection, id: i64) -> Result<EnrolmentStatus> {
    let query = sqlx::query("SELECT status FROM card_enrolments WHERE id = ?").bind(id);
    Ok(query.fetch_one(connection).await?.parsed("status")?)
}

async fn save(
    engine: &Engine,
    account: &Account,
    enrolment: &Enrolment,
    token: Secret,
    facts: &CardFacts,
) -> Result<()> {
    let mut write = engine.write().await?;
    let wanted = status(&mut write, enrolment.id).await? == EnrolmentStatus::Waiting;
    let card = NewInstrument {
        account_id: account.id,
        payer_id: enrolment.payer_id,
        kind: InstrumentKind::CardToken,
        value: token,
        blik_model: None,
        status: InstrumentStatus::Active,
        details: details(facts, account),
        for_subscription: enrolment.subscription_id.filter(|_| wanted),
    };
    let instrument = instruments::add(&mut write, card, None).await?;
    super::saved::plan_renewal(&mut write, account, instrument).await?;
    if let Some(payment) = enrolment.payment_id {
        one_off::set_instrument(&mut write, payment, instrument).await?;
    }
    let query = sqlx::query(
        "UPDATE card_enrolments
         SET status = 'saved', instrument_id = ?, token = NULL, note = NULL, check_at = NULL
         WHERE id = ?",
    );
    query.bind(instrument).bind(enrolment.id).execute(&mut *write).await?;
    write.commit().await
}

async fn end(engine: &Engine, id: i64, why: Message, operator: Option<&str>) -> Result<()> {
    let mut write = engine.write().await?;
    let query = sqlx::query(
        "UPDATE card_enrolments SET status = 'ended', note = ?, token = NULL, check_at = NULL
         WHERE id = ? AND status != 'saved'",
    );
    if query.bind(json(&why)?).bind(id).execute(&mut *write).await?.rows_affected() > 0 {
        write.note(operator, message!("A link for saving a card ended with no card.")).await?;
    }
    write.commit().await
}

/// Ends the enrolments whose payment failed or was canceled. No notification comes about a page
/// that is never paid.
async fn end_unpaid(engine: &Engine, account: &Account) -> Result<()> {
    let waiting = sqlx::query_as(
        "SELECT id, payment_id FROM card_enrolments INDEXED BY card_enrolments_waiting
         WHERE status = 'waiting' AND account_id = ? AND check_at IS NULL AND payment_id NOT NULL",
    );
    let mut read = engine.read().await?;
    let waiting: Vec<(i64, i64)> = waiting.bind(account.id).fetch_all(&mut *read).await?;
    let payments: Vec<i64> = waiting.iter().map(|(_, payment)| *payment).collect();
    let unpaid = one_off::unpaid_among(&mut read, &payments).await?;
    drop(read);
    for (id, payment) in waiting {
        if !unpaid.contains(&payment) {
            continue;
        }
        end(engine, id, message!("Its payment was not made."), None).await?;
    }
    Ok(())
}

pub(super) async fn cancel(engine: &Engine, input: EnrolmentTarget) -> Result<()> {
    let id = list::find(&mut *engine.read().await?, &input.enrolment).await?;
    let enrolment = engine.show_card_enrolment(input).await?;
    if let Some(why) = enrolment.cancel.why_not {
        return Err(Error::refused(why));
    }
    if let Some(payment) = enrolment.payment.filter(|it| it.finished_at.is_none()) {
        engine.cancel_payment(PaymentTarget { payment: payment.id }).await?;
    }
    end(engine, id, message!("It was given up."), Some(engine.operator())).await
}
