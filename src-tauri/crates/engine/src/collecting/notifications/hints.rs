//! What a notification leads to: an earlier time at which to ask the provider.

use chrono::TimeDelta;
use duebook_billing::{InstrumentKind, Message, Money, message};
use duebook_providers::{NotifiedStatus, Secret, Subject};

use crate::accounts::Account;
use crate::money::{one_off, refunds};
use crate::payers::{cards, instruments};
use crate::store::{self, Scope, Write, parse_attempt_reference};
use crate::subscriptions::hosted;
use crate::{Engine, Result};

/// The least time between two reads of one payment that unsigned callbacks can cause.
const UNSIGNED_PAUSE: TimeDelta = TimeDelta::seconds(10);

pub(super) fn not_known() -> Message {
    message!("It names nothing that this account has, so it was ignored.")
}

/// Returns what was done, or `None` if the subject is nothing of this account's.
pub(super) async fn follow(
    write: &mut Write,
    account: &Account,
    subject: &Subject,
) -> Result<Option<Message>> {
    let card_note = || message!("A saved card is confirmed with the provider.");
    Ok(match subject {
        Subject::Transaction { reference, status, paid_minor, card } => {
            let paying = one_off::check_soon(write, account.id, reference).await?;
            let returned = *status == NotifiedStatus::Chargeback
                && refunds::check_soon(write, account.id, reference).await?;
            match card {
                Some(token) if cards::delivered(write, account, reference, token).await? => {
                    Some(card_note())
                }
                _ if paying => Some(message!("A payment is checked with the provider.")),
                _ => {
                    attempt(write, account, reference, *status, *paid_minor).await?.or_else(|| {
                        returned.then(|| message!("A payment is checked with the provider."))
                    })
                }
            }
        }
        Subject::Test => Some(message!("A test from the merchant panel. The address works.")),
        Subject::Aliases(values) => {
            let kinds = [InstrumentKind::BlikPayid, InstrumentKind::BlikUid];
            let known = instrument(write, account, &kinds, values).await?;
            known.then(|| message!("A BLIK alias is checked with the provider."))
        }
        Subject::Tokenization { id, token } => {
            cards::delivered(write, account, id, token).await?.then(card_note)
        }
        Subject::TokenUpdate(token) => {
            let values = std::slice::from_ref(token);
            let known = instrument(write, account, &[InstrumentKind::CardToken], values).await?;
            known.then(|| message!("A card is checked with the provider."))
        }
        Subject::Recurring { id } => hosted::request_sync(write, account.id, id)
            .await?
            .then(|| message!("A subscription is checked with the provider.")),
        Subject::Other { .. } => None,
    })
}

/// Has each of these instruments read again. Returns whether the account has any of them.
async fn instrument(
    write: &mut Write,
    account: &Account,
    kinds: &[InstrumentKind],
    values: &[Secret],
) -> Result<bool> {
    let mut known = false;
    for kind in kinds {
        for value in values {
            if let Some(id) = instruments::by_value(write, account.id, *kind, value).await? {
                instruments::check_soon(write, id).await?;
                known = true;
            }
        }
    }
    Ok(known)
}

async fn attempt(
    write: &mut Write,
    account: &Account,
    reference: &str,
    status: NotifiedStatus,
    paid_minor: Option<i64>,
) -> Result<Option<Message>> {
    let Some((ulid, iteration, number)) = parse_attempt_reference(reference) else {
        return Ok(None);
    };
    let id = sqlx::query_scalar(
        "SELECT id FROM subscriptions WHERE ulid = ? AND account_id = ? AND runner = 'local'",
    );
    let id = id.bind(ulid).bind(account.id).fetch_optional(&mut **write).await?;
    let (Some(id), now) = (id, write.now) else { return Ok(None) };
    let mut record = store::load_one(write, id, Scope::All, now).await?;
    let Some(due) = record
        .state
        .iteration(iteration)
        .map(|it| it.attempt(number).map_or(it.amount_minor, |it| it.amount_minor))
    else {
        return Ok(None);
    };
    let asked = record.state.ask_soon(iteration, number, TimeDelta::zero(), now);
    let (name, money) = (&record.reference, |minor| Money { minor, currency: record.currency });
    let outcome = match paid_minor.filter(|paid| status == NotifiedStatus::Paid && *paid != due) {
        Some(paid) => message!(
            "It says {paid} was paid for {reference}, not {due}. Only the provider's own record counts.",
            paid = money(paid),
            reference = name,
            due = money(due),
        ),
        None if asked || status == NotifiedStatus::Chargeback => {
            message!("A charge of {reference} is checked with the provider.", reference = name)
        }
        None => message!("It says nothing new about {reference}.", reference = name),
    };
    if asked {
        store::save(write, &mut [record]).await?;
    }
    Ok(Some(outcome))
}

/// An id that is not waiting for a result costs one read of the database, and no request.
pub(super) async fn follow_unsigned(engine: &Engine, account: &Account, id: &str) -> Result<()> {
    cards::called_back(engine, account, id, UNSIGNED_PAUSE).await?;
    let waiting = sqlx::query_as(
        "SELECT t.subscription_id, t.iteration, t.number FROM iterations i INDEXED BY iterations_live
         CROSS JOIN attempts t ON t.subscription_id = i.subscription_id AND t.iteration = i.number
         CROSS JOIN subscriptions s ON s.id = t.subscription_id
         WHERE i.live = 1 AND t.provider_id = ?1 AND t.status IN ('pending', 'unknown')
           AND s.account_id = ?2 AND s.runner = 'local'
           AND coalesce(t.check_at > max(?3, coalesce(t.checked_at, 0) + ?4), true)",
    );
    let waiting = waiting.bind(id).bind(account.id).bind(engine.now().timestamp());
    let waiting = waiting.bind(UNSIGNED_PAUSE.num_seconds());
    let waiting: Option<(i64, u32, u32)> =
        waiting.fetch_optional(&mut *engine.read().await?).await?;
    let Some((subscription, iteration, number)) = waiting else { return Ok(()) };
    let mut write = engine.write().await?;
    let now = write.now;
    let mut record = store::load_one(&mut write, subscription, Scope::Live, now).await?;
    record.state.ask_soon(iteration, number, UNSIGNED_PAUSE, now);
    store::save(&mut write, &mut [record]).await?;
    write.commit().await
}
