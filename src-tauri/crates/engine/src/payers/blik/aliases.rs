//! What a person does with an alias.

use duebook_billing::{AttemptStatus, InstrumentStatus, message};
use duebook_providers::{Alternative, Client};
use serde::Deserialize;
use ts_rs::TS;

use super::upkeep;
use crate::money::one_off;
use crate::payers::instruments::{self, InstrumentTarget};
use crate::store::{self, Columns, Write};
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct AlternativeChoice {
    pub instrument: String,
    /// A position in the alias's `alternatives`.
    pub choice: u32,
}

pub(super) async fn refresh_named(engine: &Engine, input: InstrumentTarget) -> Result<()> {
    let (alias, _) = super::find(engine, &input.instrument).await?;
    let waiting = sqlx::query_scalar(
        "SELECT id FROM one_off_attempts WHERE instrument_id = ? AND status IN ('pending', 'unknown')",
    );
    let waiting: Vec<i64> = waiting.bind(alias.id).fetch_all(&mut *engine.read().await?).await?;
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
    sqlx::query(
        "UPDATE instruments SET for_subscription = NULL, alternatives = NULL,
                                check_at = iif(?, check_at, NULL)
         WHERE id = ?",
    )
    .bind(alias.status == InstrumentStatus::Pending)
    .bind(alias.id)
    .execute(&mut *write)
    .await?;
    instruments::update_subscriptions(&mut write, alias.id, |_| {}).await?;
    write.commit().await
}

/// Keeps the registrations that the provider offered for an ambiguous alias, until a person chooses
/// one.
pub(crate) async fn store_alternatives(
    write: &mut Write,
    id: i64,
    alternatives: &[Alternative],
) -> Result<()> {
    let pairs: Vec<_> = alternatives.iter().map(|it| (&it.name, &it.code)).collect();
    let query = sqlx::query("UPDATE instruments SET alternatives = ? WHERE id = ?");
    query.bind(store::json(&pairs)?).bind(id).execute(&mut **write).await?;
    instruments::update_subscriptions(write, id, |_| {}).await
}

pub(super) async fn choose(engine: &Engine, input: AlternativeChoice) -> Result<()> {
    let mut write = engine.write().await?;
    let alias = instruments::find(&mut write, &input.instrument).await?;
    let row = sqlx::query("SELECT alternatives FROM instruments WHERE id = ?").bind(alias.id);
    let offered: Vec<(String, String)> =
        row.fetch_one(&mut *write).await?.maybe_json("alternatives")?.unwrap_or_default();
    let (name, key) = offered
        .get(input.choice as usize)
        .ok_or_else(|| Error::field("choice", message!("The alias has no such alternative.")))?;
    let query = sqlx::query(
        "UPDATE instruments SET alias_key = ?, alternatives = NULL, blocked = 0 WHERE id = ?",
    );
    query.bind(key).bind(alias.id).execute(&mut *write).await?;
    let (mask, now) = (alias.value.masked(), write.now);
    let note = message!("“{name}” was chosen for BLIK alias {mask}.", name = name, mask = mask);
    write.note(Some(engine.operator()), note).await?;
    instruments::update_subscriptions(&mut write, alias.id, |it| it.state.instrument_mended(now))
        .await?;
    write.commit().await
}
