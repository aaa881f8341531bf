//! Cards that are already saved: adding one by its token, reading it again and deleting it.

use chrono::TimeDelta;
use duebook_billing::{InstrumentKind, InstrumentStatus, Message, message};
use duebook_providers::{Client, Secret, Token, TokenStatus};
use serde::Deserialize;
use ts_rs::TS;

use super::confirm::unrecognised;
use super::{details, notifies_cards, saves_cards};
use crate::accounts::{self, Account};
use crate::base::error::Checks;
use crate::base::text;
use crate::payers::instruments::{
    self, InstrumentDetails, InstrumentRow, InstrumentTarget, KnownInstrument, NewInstrument,
};
use crate::store::Write;
use crate::{Engine, Error, ErrorCode, Result, payers};

const MAX_TOKEN_CHARS: usize = 255;
const MAX_POLLED_AT_ONCE: i64 = 100;
const RETRY_PAUSE: TimeDelta = TimeDelta::minutes(10);
const SUSPENDED_PAUSE: TimeDelta = TimeDelta::days(1);

#[derive(Clone, Deserialize, TS)]
pub struct ExistingCard {
    pub account: String,
    pub name: String,
    pub email: String,
    /// Tpay's card token or TBC's `recId`.
    pub token: String,
}

pub(super) fn deleted(account: &Account) -> Message {
    message!("{provider} has deleted the card.", provider = account.provider.title())
}

fn unknown_token(account: &Account) -> Message {
    message!(
        "{provider} does not know this token. It may belong to another account or environment.",
        provider = account.provider.title()
    )
}

fn no_cards(account: &Account) -> Error {
    let provider = account.provider.title();
    Error::refused(message!(
        "Cards at {provider} are managed in its own portal.",
        provider = provider
    ))
}

/// A provider that can describe a token is asked about it first. Any other is taken on trust.
pub(super) async fn add(engine: &Engine, input: ExistingCard) -> Result<InstrumentRow> {
    let account = accounts::named(&mut *engine.read().await?, &input.account).await?;
    let (mut checks, provider, kind) =
        (Checks::default(), account.provider, InstrumentKind::CardToken);
    if !saves_cards(provider) {
        return Err(no_cards(&account));
    }
    let payer = payers::check(&mut checks, provider, (&input.name, &input.email));
    let token = text::one_line(&input.token, MAX_TOKEN_CHARS);
    let token =
        checks.at("token", token.and_then(|it| provider.check_instrument(kind, it).map(|()| it)));
    let ((name, email), value) = checks.finish(payer.zip(token.map(Secret::new)))?;
    let mut known = InstrumentDetails::default();
    if notifies_cards(provider) {
        let read = engine.ability(&account, Client::card_tokens)?.read_token(&value).await?;
        let read = read.ok_or_else(|| Error::field("token", unknown_token(&account)))?;
        if let (_, Some(why)) = judge(&read, &account, engine) {
            return Err(Error::field("token", why));
        }
        known = details(&read.card, &account);
    }
    let mut write = engine.write().await?;
    if instruments::by_value(&mut write, account.id, kind, &value).await?.is_some() {
        return Err(Error::field("token", message!("The account already has this card.")));
    }
    let card = NewInstrument {
        account_id: account.id,
        payer_id: payers::id(&mut write, name, email).await?,
        kind,
        value,
        blik_model: None,
        status: InstrumentStatus::Active,
        details: known,
        for_subscription: None,
    };
    let id = instruments::add(&mut write, card, Some(engine.operator())).await?;
    plan_renewal(&mut write, &account, id).await?;
    let instrument = instruments::get(&mut write, id).await?.public_id;
    write.commit().await?;
    engine.show_instrument(InstrumentTarget { instrument }).await
}

/// The instrument status that the token's state means, if it is a known one, and why the card is
/// not active.
fn judge(
    token: &Token,
    account: &Account,
    engine: &Engine,
) -> (Option<InstrumentStatus>, Option<Message>) {
    let expired = details(&token.card, account).expires_at.is_some_and(|end| end <= engine.now());
    let (status, why) = match &token.status {
        TokenStatus::Unrecognised(status) => return (None, Some(unrecognised(status))),
        TokenStatus::Deleted => (InstrumentStatus::Removed, deleted(account)),
        _ if expired => (InstrumentStatus::Expired, message!("The card has expired.")),
        TokenStatus::Suspended => {
            (InstrumentStatus::Pending, message!("The card's bank has suspended it."))
        }
        TokenStatus::Active => return (Some(InstrumentStatus::Active), None),
    };
    (Some(status), Some(why))
}

/// A bank can renew the card behind a token, so a card that can be read by its token is read again
/// when it would expire.
pub(super) async fn plan_renewal(write: &mut Write, account: &Account, id: i64) -> Result<()> {
    let (card, now) = (instruments::get(write, id).await?, write.now);
    let at = match card.status {
        InstrumentStatus::Active => {
            card.expires_at.filter(|end| notifies_cards(account.provider) && *end > now)
        }
        InstrumentStatus::Pending => Some(now + SUSPENDED_PAUSE),
        InstrumentStatus::Expired | InstrumentStatus::Removed => None,
    };
    instruments::plan_check(write, id, at).await
}

async fn find(engine: &Engine, input: &InstrumentTarget) -> Result<(Account, KnownInstrument)> {
    let mut read = engine.read().await?;
    let card = instruments::find(&mut read, &input.instrument).await?;
    let account = accounts::named(&mut read, &card.account).await?;
    match card.kind == InstrumentKind::CardToken {
        false => Err(Error::refused(message!("This instrument is not a card."))),
        true if !saves_cards(account.provider) => Err(no_cards(&account)),
        true => Ok((account, card)),
    }
}

pub(super) async fn refresh(engine: &Engine, input: InstrumentTarget) -> Result<InstrumentRow> {
    let (account, card) = find(engine, &input).await?;
    match notifies_cards(account.provider) {
        true => read_by_token(engine, &account, &card).await?,
        false => read_from_payment(engine, &account, &card).await?,
    }
    engine.show_instrument(input).await
}

async fn read_by_token(engine: &Engine, account: &Account, card: &KnownInstrument) -> Result<()> {
    let token = engine.ability(account, Client::card_tokens)?.read_token(&card.value).await?;
    let token = token.ok_or_else(|| Error::refused(unknown_token(account)))?;
    let (status, why) = judge(&token, account, engine);
    let Some(status) = status else { return why.map_or(Ok(()), |why| Err(Error::refused(why))) };
    let mut write = engine.write().await?;
    instruments::set_details(&mut write, card.id, details(&token.card, account)).await?;
    // Tpay deletes in its own time, and shows the token as active meanwhile.
    if instruments::get(&mut write, card.id).await?.status != InstrumentStatus::Removed {
        instruments::set_status(&mut write, card.id, status, why, None).await?;
    }
    plan_renewal(&mut write, account, card.id).await?;
    write.commit().await
}

/// Reads the card's details from the latest payment made with it.
async fn read_from_payment(
    engine: &Engine,
    account: &Account,
    card: &KnownInstrument,
) -> Result<()> {
    let latest = sqlx::query_scalar(
        "SELECT t.provider_id, t.started_at AS at FROM subscriptions s
         JOIN attempts t ON t.subscription_id = s.id
         WHERE s.instrument_id = ?1 AND t.instrument_id = ?1 AND t.status = 'correct'
           AND t.provider_id IS NOT NULL
         UNION ALL SELECT provider_id, created_at FROM card_enrolments WHERE instrument_id = ?1
         ORDER BY at DESC LIMIT 1",
    );
    let latest: Option<String> =
        latest.bind(card.id).fetch_optional(&mut *engine.read().await?).await?;
    let read = match latest {
        Some(id) => engine.ability(account, Client::card_payments)?.read_card_payment(&id).await?,
        None => None,
    };
    let (_, facts) = read.and_then(|it| it.card).ok_or_else(|| {
        Error::refused(message!(
            "{provider} describes a card only once it has been charged.",
            provider = account.provider.title()
        ))
    })?;
    let mut write = engine.write().await?;
    instruments::set_details(&mut write, card.id, details(&facts, account)).await?;
    write.commit().await
}

/// Reads the cards that a notification or their expiry has made due.
pub(super) async fn poll(engine: &Engine, account: &Account) -> Result<()> {
    let due = sqlx::query_scalar(
        "SELECT id FROM instruments INDEXED BY cards_due
         WHERE kind = 'card_token' AND check_at <= ? AND account_id = ? ORDER BY check_at LIMIT ?",
    );
    let due = due.bind(engine.now().timestamp()).bind(account.id).bind(MAX_POLLED_AT_ONCE);
    let due: Vec<i64> = due.fetch_all(&mut *engine.read().await?).await?;
    for id in due {
        let card = instruments::get(&mut *engine.read().await?, id).await?;
        let Err(error) = read_by_token(engine, account, &card).await else { continue };
        let unanswered = error.code == ErrorCode::Provider;
        if !unanswered && error.code != ErrorCode::Refused {
            return Err(error);
        }
        tracing::warn!(%error, "a card could not be read");
        let mut write = engine.write().await?;
        let again = unanswered.then_some(write.now + RETRY_PAUSE);
        instruments::plan_check(&mut write, id, again).await?;
        write.commit().await?;
        if unanswered {
            break;
        }
    }
    Ok(())
}

/// The card is marked removed first, so that it is not charged again even if the provider cannot be
/// reached.
pub(super) async fn delete(engine: &Engine, input: InstrumentTarget) -> Result<()> {
    let (account, card) = find(engine, &input).await?;
    let mut write = engine.write().await?;
    let why = message!("The provider has not confirmed the deletion. Delete it again.");
    let operator = Some(engine.operator());
    instruments::set_status(&mut write, card.id, InstrumentStatus::Removed, Some(why), operator)
        .await?;
    write.commit().await?;

    engine.ability(&account, Client::cards)?.delete(&card.value).await?;
    let mut write = engine.write().await?;
    instruments::set_note(&mut write, card.id, None).await?;
    instruments::plan_check(&mut write, card.id, None).await?;
    write.commit().await
}
