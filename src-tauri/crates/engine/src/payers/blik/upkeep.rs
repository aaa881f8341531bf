//! Polling aliases: often while one awaits its payer, and daily after that.

use chrono::TimeDelta;
use duebook_billing::{Change, InstrumentKind, InstrumentStatus, Message, Reason, Time, message};
use duebook_providers::{AliasState, Client, Provider};

use crate::money::one_off;
use crate::payers::instruments::{self, InstrumentDetails, KnownInstrument};
use crate::store::{Record, Write};
use crate::{Engine, ErrorCode, Result, accounts};

/// Reading an alias is the one call for which Tpay documents a rate limit.
const MAX_READ_AT_ONCE: i64 = 20;
const STALE_AFTER: TimeDelta = TimeDelta::days(1);
const INVITATION_TIME: TimeDelta = TimeDelta::minutes(15);
/// How long an invitation that seems to have lapsed is watched for a late approval.
const WATCH_PERIOD: TimeDelta = TimeDelta::hours(72);
const CHECK_DELAYS: (TimeDelta, TimeDelta) = (TimeDelta::seconds(5), TimeDelta::hours(6));

pub(super) fn payment_failed() -> Message {
    message!("Its first payment was not made, so the payer was not asked to approve it.")
}

/// Has the alias of each declined record read again. Tpay may give no code for an alias that is
/// gone, and the charge would then use up all its retries.
pub(crate) async fn doubt_declined_aliases(write: &mut Write, records: &[Record]) -> Result<()> {
    let is_doubtful = |change: &Change| matches!(change, Change::AttemptFailed { reason, .. } if *reason != Reason::InsufficientFunds);
    for record in records {
        if let Some(instrument) = record.instrument.as_ref().map(|it| it.facts)
            && instrument.kind == InstrumentKind::BlikPayid
            && record.events().any(|(_, change)| is_doubtful(change))
        {
            instruments::check_soon(write, instrument.id).await?;
        }
    }
    Ok(())
}

/// A chore: aliases that await their payers, or that a notification has named.
pub(crate) async fn check_due(engine: Engine) -> Result<()> {
    let due = "SELECT id FROM instruments INDEXED BY instruments_of_blik
               WHERE kind != 'card_token' AND kind GLOB 'blik*' AND account_id = ? AND check_at <= ?
                 AND status IN ('pending', 'active', 'expired', 'removed')
               ORDER BY check_at LIMIT ?";
    let owners = "SELECT account_id FROM instruments INDEXED BY instruments_of_blik
                  WHERE kind != 'card_token' AND check_at <= ?
                    AND status IN ('pending', 'active', 'expired', 'removed')";
    refresh_some(&engine, owners, due, engine.now()).await
}

/// A chore: marks expired aliases, and reads a few that have not been read for a day.
pub(crate) async fn refresh_stale(engine: Engine) -> Result<()> {
    let ended = sqlx::query_scalar(
        "SELECT id FROM instruments
         WHERE kind != 'card_token' AND kind GLOB 'blik*' AND status = 'active' AND expires_at <= ?",
    );
    let ended = ended.bind(engine.now().timestamp());
    let ended: Vec<i64> = ended.fetch_all(&mut *engine.read().await?).await?;
    for id in ended {
        let mut write = engine.write().await?;
        instruments::set_status(&mut write, id, InstrumentStatus::Expired, None, None).await?;
        write.commit().await?;
    }
    let stale = "SELECT id FROM instruments INDEXED BY instruments_of_blik
                 WHERE kind != 'card_token' AND kind GLOB 'blik*' AND status = 'active'
                   AND check_at IS NULL AND account_id = ? AND coalesce(refreshed_at, created_at) <= ?
                 ORDER BY coalesce(refreshed_at, created_at) LIMIT ?";
    let owners = "SELECT id FROM accounts";
    refresh_some(&engine, owners, stale, engine.now() - STALE_AFTER).await
}

/// An account that does not answer is left alone until the next round.
async fn refresh_some(
    engine: &Engine,
    owners: &'static str,
    query: &'static str,
    before: Time,
) -> Result<()> {
    let accounts = accounts::with_work(engine, owners).await?;
    for account in accounts.iter().filter(|it| it.provider.profile().has_blik) {
        let ids = sqlx::query_scalar(query).bind(account.id).bind(before.timestamp());
        let ids: Vec<i64> =
            ids.bind(MAX_READ_AT_ONCE).fetch_all(&mut *engine.read().await?).await?;
        for id in ids {
            match refresh(engine, id).await {
                Err(error) if error.code == ErrorCode::Provider => break,
                result => result?,
            }
        }
    }
    Ok(())
}

/// Reads the alias at the provider and records the answer. No money moves, so a notification of any
/// origin may cause this.
pub(crate) async fn refresh(engine: &Engine, id: i64) -> Result<()> {
    let mut read = engine.read().await?;
    let alias = instruments::get(&mut read, id).await?;
    let account = accounts::named(&mut read, &alias.account).await?;
    drop(read);
    let kind = super::alias_kind(alias.kind)?;
    let asked =
        async { engine.ability(&account, Client::blik)?.read_alias(&alias.value, kind).await };
    let answer = asked.await;
    let mut write = engine.write().await?;
    // A removal made meanwhile is newer than this answer.
    if instruments::get(&mut write, id).await?.status != alias.status {
        return Ok(());
    }
    let age = write.now - alias.created_at;
    let again = match &answer {
        Ok(state) => {
            record(&mut write, account.provider, &alias, state.clone()).await? && age < WATCH_PERIOD
        }
        Err(_) => alias.status == InstrumentStatus::Active || age < WATCH_PERIOD,
    };
    let next = write.now + (age / 4).clamp(CHECK_DELAYS.0, CHECK_DELAYS.1);
    instruments::plan_check(&mut write, id, again.then_some(next)).await?;
    write.commit().await?;
    answer.map(drop).map_err(Into::into)
}

/// Returns whether an approval may still come.
async fn record(
    write: &mut Write,
    provider: Provider,
    alias: &KnownInstrument,
    state: AliasState,
) -> Result<bool> {
    use InstrumentStatus::{Active, Expired, Pending, Removed};
    let (id, now) = (alias.id, write.now);
    // An active alias has a note only while the provider has never listed it.
    let listed = "SELECT refreshed_at IS NOT NULL AND note IS NULL FROM instruments WHERE id = ?";
    let was_listed: bool = sqlx::query_scalar(listed).bind(id).fetch_one(&mut **write).await?;
    let unpaid = one_off::enrolment_unpaid(write, id).await?;
    let unanswered = matches!(state, AliasState::Unlisted | AliasState::Inactive { .. });
    let mut details = InstrumentDetails { refreshed: true, ..InstrumentDetails::default() };
    let (status, why) = match (state, alias.status) {
        (AliasState::Active { label, expires_at }, _) => {
            (details.label, details.expires_at) = (label, expires_at);
            (if expires_at.is_some_and(|at| at <= now) { Expired } else { Active }, None)
        }
        (AliasState::Expired, _) => (Expired, None),
        (_, Pending) if unpaid => (Removed, Some(payment_failed())),
        (_, Pending) if unanswered && now < alias.created_at + INVITATION_TIME => (Pending, None),
        (_, Pending) => (Removed, Some(message!("The payer did not approve it."))),
        (_, status @ (Expired | Removed)) => (status, None),
        (AliasState::Inactive { expires_at: Some(at) }, Active) if at <= now => (Expired, None),
        // What Tpay lists for older aliases is not documented, so the next charge decides.
        (AliasState::Unlisted, Active) if !was_listed => (
            Active,
            Some(message!(
                "{provider} does not list this alias. It is charged all the same.",
                provider = provider.title()
            )),
        ),
        (_, Active) => (Removed, Some(message!("The payer or their bank removed it."))),
    };
    instruments::set_details(write, id, details).await?;
    if status == Active {
        instruments::set_note(write, id, why.as_ref()).await?;
    }
    instruments::set_status(write, id, status, why, None).await?;
    Ok(unanswered && alias.status != Active && !unpaid)
}
