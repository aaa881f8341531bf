//! The shared commands on a provider-run subscription: ask the provider, then record what it did.

use duebook_billing::{Change, Message, SubscriptionStatus, message};
use duebook_providers::{Fault, FaultKind, Provider};

use super::sync::sync_soon;
use super::{Action, HostedEdit, HostedSubscription, Request, driver};
use crate::payers::instruments::{self, GivenInstrument, InstrumentInput};
use crate::store::guard::{self, Guard};
use crate::store::{Record, load_instrument};
use crate::{Engine, Error, ErrorCode, Result};

pub(crate) fn offers(record: &Record, action: Action) -> Result<(), Message> {
    driver(record.provider)?.offers(action, &record.state)
}

pub(crate) fn can_retry(record: &Record, iteration: Option<u32>) -> Result<u32, Message> {
    offers(record, Action::Retry)?;
    record.state.can_ask_for_retry(iteration)
}

/// Builds the request for an action, or says why it cannot be sent now.
async fn request<'a>(
    engine: &Engine,
    it: &'a HostedSubscription,
    action: Action,
    instrument: Option<&'a GivenInstrument>,
) -> Result<Request<'a>> {
    if action.starts_charges() {
        guard::refuse_if_stopped(engine).await?;
    }
    offers(&it.record, action).map_err(Error::refused)?;
    Ok(Request { action, provider_id: it.linked_id()?, instrument })
}

pub(super) fn unconfirmed(provider: Provider) -> Message {
    message!(
        "{provider} did not confirm the request, and may or may not have carried it out. Check the subscription before asking again.",
        provider = provider.title()
    )
}

/// Commits a person's change, then syncs to see what the provider has made of it.
pub(super) async fn finish(
    engine: &Engine,
    mut edit: HostedEdit,
    sent: Result<(), Fault>,
) -> Result<()> {
    let (ulid, provider) = (edit.it.record.ulid.clone(), edit.it.account.provider);
    let result = sent.map_err(|fault| match fault.kind {
        FaultKind::Uncertain => {
            let why = unconfirmed(provider);
            edit.it.note(why.clone());
            Error::new(ErrorCode::Provider, why)
        }
        _ => fault.into(),
    });
    edit.by(engine.operator());
    edit.commit().await?;
    sync_soon(engine, &ulid).await;
    result
}

/// Returns what it changed. The debt is forgiven or kept only once the provider has agreed.
pub(crate) async fn cancel(
    engine: &Engine,
    it: &HostedSubscription,
    keep_debt: bool,
) -> Result<Vec<Change>> {
    let sent = it.driver.send(engine, it, request(engine, it, Action::Cancel, None).await?).await;
    let mut edit = HostedEdit::begin(engine, it).await?;
    let (state, now) = (&mut edit.it.record.state, edit.write.now);
    if sent.is_ok() {
        if keep_debt {
            state.keep_debt(now);
        }
        state.follow_cancel(now);
    }
    let changes = state.changes.clone();
    finish(engine, edit, sent).await.map(|()| changes)
}

/// Pauses or resumes. The status changes here only once the provider has agreed.
pub(crate) async fn act(engine: &Engine, it: &HostedSubscription, action: Action) -> Result<()> {
    let sent = it.driver.send(engine, it, request(engine, it, action, None).await?).await;
    let mut edit = HostedEdit::begin(engine, it).await?;
    let status = match action {
        Action::Pause => SubscriptionStatus::Paused,
        _ => SubscriptionStatus::Active,
    };
    if sent.is_ok() {
        edit.it.record.state.follow_status(status, edit.write.now);
    }
    finish(engine, edit, sent).await
}

/// The request is committed first and never repeated, because it moves money.
pub(crate) async fn retry(
    engine: &Engine,
    it: &HostedSubscription,
    iteration: Option<u32>,
) -> Result<()> {
    let request = request(engine, it, Action::Retry, None).await?;
    let mut write = engine.write().await?;
    let guard = Guard::inspect(engine, &mut write).await?;
    if guard.stopped() {
        return write.commit().await.and(Err(guard::stopped_error()));
    }
    let mut edit = HostedEdit::within(write, &it.record.ulid).await?;
    offers(&edit.it.record, Action::Retry).map_err(Error::refused)?;
    let asked = edit.it.record.state.ask_for_retry(iteration, edit.write.now);
    let iteration = asked.map_err(Error::refused)?;
    edit.by(engine.operator());
    guard.commit_handover(edit.save().await?).await?;
    let sent = it.driver.send(engine, it, request).await;
    let mut edit = HostedEdit::begin(engine, it).await?;
    if let Some(fault) = sent.as_ref().err().filter(|fault| fault.kind != FaultKind::Uncertain) {
        edit.it.record.state.withdraw_retry(iteration, fault.message.clone());
    }
    finish(engine, edit, sent).await
}

pub(crate) async fn replace_instrument(
    engine: &Engine,
    it: &HostedSubscription,
    input: InstrumentInput,
) -> Result<()> {
    offers(&it.record, Action::ReplaceInstrument).map_err(Error::refused)?;
    let instrument =
        instruments::replacement(&mut *engine.read().await?, &it.record, input).await?;
    let store = async |edit: &mut HostedEdit| {
        let owned = [(it.record.payer_id, &instrument)];
        let id = instruments::ids(&mut edit.write, it.account.id, &owned).await?.remove(0);
        id.map_err(|why| Error::field("blik_model", why))
    };
    // The change is tried here and rolled back, so that the provider is not given an instrument
    // that cannot be stored.
    store(&mut HostedEdit::begin(engine, it).await?).await?;
    // Attempts made so far belong to the old instrument.
    sync_soon(engine, &it.record.ulid).await;
    let request = request(engine, it, Action::ReplaceInstrument, Some(&instrument)).await?;
    let sent = it.driver.send(engine, it, request).await;
    let mut edit = HostedEdit::begin(engine, it).await?;
    if sent.is_ok() {
        let id = store(&mut edit).await?;
        let (record, now) = (&mut edit.it.record, edit.write.now);
        record.state.follow_instrument(id);
        record.instrument = load_instrument(&mut edit.write, id, now).await?;
    }
    finish(engine, edit, sent).await
}
