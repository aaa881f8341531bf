//! Syncing one subscription: ask the provider, then record its answer.

use chrono::TimeDelta;
use duebook_billing::{Snapshot, back_off, message};
use duebook_providers::{Fault, FaultKind};

use super::{HostedEdit, HostedStage, HostedSubscription, Recovery};
use crate::store::Write;
use crate::{Engine, Error, ErrorCode, Result, accounts};

const FIRST_BACKOFF: TimeDelta = TimeDelta::minutes(1);
const MAX_BACKOFF: TimeDelta = TimeDelta::hours(6);

enum ProviderAnswer {
    Snapshot(Box<Snapshot>),
    Recovery(Recovery),
}

pub(super) async fn read(
    engine: &Engine,
    it: &HostedSubscription,
    id: &str,
) -> Result<Option<Snapshot>, Fault> {
    let refused = || Fault::new(FaultKind::Refused, accounts::runs_none(it.account.provider));
    let client = engine.client(&it.account)?.hosted().ok_or_else(refused)?;
    client.snapshot(&it.remote(id)).await
}

/// `None` if there is nothing to ask now.
async fn ask(engine: &Engine, it: &HostedSubscription) -> Option<Result<ProviderAnswer, Fault>> {
    let sending =
        it.record.state.problem.is_none() && it.sync_at.is_some_and(|at| at > engine.now());
    match (it.stage, &it.provider_id) {
        (HostedStage::Absent, _) => None,
        (HostedStage::Creating, _) if sending => None,
        (_, None) => Some(it.driver.recover(engine, it).await.map(ProviderAnswer::Recovery)),
        (_, Some(id)) => Some(read(engine, it, id).await.and_then(|snapshot| {
            let missing = message!(
                "{provider} does not know this subscription. Check the account's credentials, and the subscription in the provider's portal.",
                provider = it.account.provider.title()
            );
            let snapshot = snapshot.ok_or_else(|| Fault::new(FaultKind::Refused, missing))?;
            Ok(ProviderAnswer::Snapshot(Box::new(snapshot)))
        })),
    }
}

/// Whether every other request to the account would fail in the same way.
pub(crate) fn stops_account(fault: &Fault) -> bool {
    !matches!(fault.kind, FaultKind::Refused | FaultKind::Uncertain)
}

/// The outer error is the store's, and the inner one the provider's.
pub(crate) async fn exchange(
    engine: &Engine,
    before: &HostedSubscription,
) -> Result<Result<(), Fault>> {
    let news = match ask(engine, before).await {
        None => return Ok(Ok(())),
        Some(Err(fault)) if stops_account(&fault) => return Ok(Err(fault)),
        Some(news) => news,
    };
    let mut edit = HostedEdit::begin(engine, before).await?;
    let result = news.as_ref().map(drop).map_err(Fault::clone);
    // Another sync or a person's change was saved while the provider was being asked, so this
    // answer may be out of date. It is dropped, and the subscription is due for a sync again.
    if edit.it.revision == before.revision {
        record(&mut edit, news).await?;
    }
    edit.commit().await.map(|()| result)
}

async fn record(edit: &mut HostedEdit, news: Result<ProviderAnswer, Fault>) -> Result<()> {
    if edit.it.stage == HostedStage::Creating {
        edit.announce(None).await?;
    }
    match news {
        Ok(ProviderAnswer::Snapshot(snapshot)) => edit.mirror(&snapshot),
        Ok(ProviderAnswer::Recovery(Recovery::Found(created))) => match edit.link(*created).await {
            // A person has adopted the provider's subscription meanwhile, so the draft is given up.
            Err(error) if error.code == ErrorCode::Invalid => {
                let why = error.fields.into_iter().next().map_or(error.message, |it| it.message);
                edit.give_up(why).await?;
            }
            other => other?,
        },
        Ok(ProviderAnswer::Recovery(Recovery::Absent(why))) => {
            edit.give_up(why.clone()).await?;
            // Shown as a problem, because the merchant may believe that the payer is being charged.
            edit.it.record.state.problem = Some(why);
        }
        Ok(ProviderAnswer::Recovery(Recovery::AskPerson)) => {
            edit.it.stage = HostedStage::Unconfirmed;
            edit.it.record.state.problem = Some(message!(
                "{provider} did not confirm this subscription, and may or may not have created it. Look for it in the provider's portal, then enter its id or confirm that it is not there.",
                provider = edit.it.account.provider.title()
            ));
            edit.sync_in(TimeDelta::days(1));
        }
        Err(fault) => {
            let state = &mut edit.it.record.state;
            let wait = back_off(FIRST_BACKOFF, state.failures, MAX_BACKOFF);
            state.failures = state.failures.saturating_add(1);
            state.problem = Some(fault.message);
            edit.sync_in(wait);
        }
    }
    Ok(())
}

/// Syncs now, whatever the account's back-off, because a person or a notification asked.
pub(crate) async fn sync(engine: &Engine, it: &HostedSubscription) -> Result<()> {
    // Connecting also checks the clock, which decides which dates have passed.
    let connected = accounts::connect(engine, &it.account, false).await;
    connected.map_err(|problem| Error::new(ErrorCode::Provider, problem.message))?;
    Ok(exchange(engine, it).await??)
}

/// Syncs after a change that is already recorded. If this fails, the sync stays due.
pub(super) async fn sync_soon(engine: &Engine, ulid: &str) {
    let synced = async { sync(engine, &super::get(engine, ulid).await?).await };
    if let Err(error) = synced.await {
        tracing::warn!(subscription = ulid, %error, "the sync is left for later");
    }
}

/// Makes the subscription that a notification names due for a sync, which the charger starts at
/// once. Returns false if the account follows no such subscription.
pub(crate) async fn request_sync(
    write: &mut Write,
    account_id: i64,
    provider_id: &str,
) -> Result<bool> {
    // The revision goes up, so that a sync already under way is dropped and made again.
    let query = sqlx::query(
        "UPDATE hosted SET sync_at = ?, revision = revision + 1
         WHERE provider_id = ? AND account_id = ? AND stage = 'linked'",
    );
    let query = query.bind(write.now.timestamp()).bind(provider_id).bind(account_id);
    Ok(query.execute(&mut **write).await?.rows_affected() > 0)
}

/// Puts off the next sync of these subscriptions.
pub(crate) async fn postpone(write: &mut Write, ids: &[i64], wait: TimeDelta) -> Result<()> {
    sqlx::query(
        "UPDATE hosted SET sync_at = ?1
         WHERE stage = 'linked' AND subscription_id IN (SELECT value FROM json_each(?2))",
    )
    .bind((write.now + wait).timestamp())
    .bind(crate::store::json(ids)?)
    .execute(&mut **write)
    .await?;
    Ok(())
}
