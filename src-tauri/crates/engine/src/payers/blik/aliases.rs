//! What a person does with an alias.

use duebook_billing::{AttemptStatus, InstrumentStatus, message};
use duebook_providers::Client;
use serde::Deserialize;
use ts_rs::TS;

use super::upkeep;
use crate::money::one_off;
use crate::payers::instruments::{self, InstrumentTarget};
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct AlternativeChoice {
    pub instrument: String,
    /// A position in the alias's `alternatives`.
    pub choice: u32,
}

pub(super) async fn refresh_named(engine: &Engine, input: InstrumentTarget) -> Result<()> {
    let (alias, _) = super::find(engine, &input.instrument).await?;
    let waiting = one_off::unsettled_on(&mut *engine.read().await?, alias.id).await?;
    for payment in waiting {
        one_off::refresh(engine, payment).await?;
    }
    let mut write = engine.write().await?;
    let now = write.now;
    instruments::update_subscriptions(&mut write, alias.id, |record| {
        let attempts = record.state.iterations.iter_mut().flat_map(|it| &mut it.attempts);
        for attempt in attempts.filter(|it| it.status == AttemptStatus::Pending) {
            attempt.check_at = attempt.check_at.min(Some(now));
        }
    })
    .await?;
    write.commit().await?;
    upkeep::refresh(engine, alias.id).await
}

/// The provider is asked first, so that an alias is never shown as removed while it could still be
/// charged.
pub(super) async fn remove(engine: &Engine, input: InstrumentTarget) -> Result<()> {
    let (alias, account) = super::find(engine, &input.instrument).await?;
    let client = engine.ability(&account, Client::blik)?;
    client.remove_alias(&alias.value, super::alias_kind(alias.kind)?).await?;
    let mut write = engine.write().await?;
    let (why, operator) = (message!("It was removed in Duebook."), Some(engine.operator()));
    instruments::set_status(&mut write, alias.id, InstrumentStatus::Removed, Some(why), operator)
        .await?;
    // An invitation cannot be withdrawn, so one that is still open stays watched.
    if alias.status != InstrumentStatus::Pending {
        instruments::plan_check(&mut write, alias.id, None).await?;
    }
    instruments::drop_open_choices(&mut write, alias.id).await?;
    write.commit().await
}

pub(super) async fn choose(engine: &Engine, input: AlternativeChoice) -> Result<()> {
    let mut write = engine.write().await?;
    let alias = instruments::find(&mut write, &input.instrument).await?;
    let name = instruments::choose_alternative(&mut write, alias.id, input.choice as usize).await?;
    let name =
        name.ok_or_else(|| Error::field("choice", message!("The alias has no such alternative.")))?;
    let (mask, now) = (alias.value.masked(), write.now);
    let note = message!("“{name}” was chosen for BLIK alias {mask}.", name = name, mask = mask);
    write.note(Some(engine.operator()), note).await?;
    instruments::update_subscriptions(&mut write, alias.id, |it| it.state.instrument_mended(now))
        .await?;
    write.commit().await
}
