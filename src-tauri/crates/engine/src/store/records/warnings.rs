//! Keeping a subscription's stored warning true when the cause lies outside the subscription: in
//! its payer, in the others on its mandate, or in a newer version's rules.

use std::collections::BTreeMap;

use duebook_billing::{Mandate, Subscription, Time};
use sqlx::SqliteConnection;

use super::load::load_each;
use super::record::StateColumns;
use super::{Record, Scope, load};
use crate::store::settings;
use crate::store::{Write, json};
use crate::{Engine, Result};

const RULES_KEY: &str = "warning_rules";
/// Raise it when a new warning can apply to subscriptions that are already stored.
const RULES_VERSION: i64 = 1;
const BATCH: usize = 500;

/// Writes the warnings of these subscriptions as they now are, and nothing else of them.
pub(crate) async fn derive_warnings(write: &mut Write, ids: &[i64]) -> Result<()> {
    let now = write.now;
    for ids in ids.chunks(BATCH) {
        for record in load(write, ids, Scope::Live, now).await?.records {
            let (stored, it) = (&record.columns, StateColumns::of(&record, now)?);
            if (&it.warning, it.warning_from) != (&stored.warning, stored.warning_from) {
                sqlx::query("UPDATE subscriptions SET warning = ?, warning_from = ? WHERE id = ?")
                    .bind(it.warning)
                    .bind(it.warning_from)
                    .bind(record.id)
                    .execute(&mut **write)
                    .await?;
            }
        }
    }
    Ok(())
}

/// Gives subscriptions that an earlier version stored the warnings that it did not know. It
/// writes only once for each version of the rules.
pub(crate) async fn update_old_warnings(engine: &Engine) -> Result<()> {
    if settings::get(&mut *engine.read().await?, RULES_KEY).await? >= Some(RULES_VERSION) {
        return Ok(());
    }
    let mut write = engine.write().await?;
    let running = "SELECT id FROM subscriptions WHERE status NOT IN ('canceled', 'finished')";
    let ids: Vec<i64> = sqlx::query_scalar(running).fetch_all(&mut *write).await?;
    derive_warnings(&mut write, &ids).await?;
    settings::set(&mut write, RULES_KEY, RULES_VERSION).await?;
    write.commit().await
}

/// The record's instrument and its mandate, if that has a total limit.
fn limited_mandate(record: &Record) -> Option<(i64, Mandate)> {
    let instrument = record.instrument.as_ref()?.facts;
    Some((instrument.id, instrument.mandate.filter(|it| it.total_limit_minor.is_some())?))
}

/// The running subscriptions on those of the instruments that have a total limit.
async fn sharers(connection: &mut SqliteConnection, instruments: &[i64]) -> Result<Vec<i64>> {
    if instruments.is_empty() {
        return Ok(Vec::new());
    }
    let query = sqlx::query_scalar(
        "SELECT s.id FROM instruments n CROSS JOIN subscriptions s ON s.instrument_id = n.id
         WHERE n.id IN (SELECT value FROM json_each(?)) AND n.total_limit_minor IS NOT NULL
           AND s.status NOT IN ('canceled', 'finished')
         ORDER BY s.id",
    );
    Ok(query.bind(json(&instruments)?).fetch_all(connection).await?)
}

/// Sets [`Record::shared_limit`] on records that have just been loaded.
pub(super) async fn count_sharers(
    connection: &mut SqliteConnection,
    records: &mut [Record],
    now: Time,
) -> Result<()> {
    let instruments: Vec<i64> = records.iter().filter_map(limited_mandate).map(|it| it.0).collect();
    let ids = sharers(connection, &instruments).await?;
    let all = load_each(connection, &ids, Scope::Live, now).await?.records;
    let mut groups = BTreeMap::<i64, (Mandate, Vec<&Record>)>::new();
    for record in &all {
        if let Some((instrument, mandate)) = limited_mandate(record) {
            groups.entry(instrument).or_insert((mandate, Vec::new())).1.push(record);
        }
    }
    let mut warnings = BTreeMap::new();
    for (mandate, group) in groups.into_values().filter(|(_, group)| group.len() > 1) {
        let states: Vec<_> = group.iter().map(|it| &it.state).collect();
        let found = Subscription::shared_limit_warnings(&states, mandate, now);
        warnings.extend(group.iter().map(|it| it.id).zip(found));
    }
    for record in records {
        record.shared_limit = warnings.remove(&record.id).flatten();
    }
    Ok(())
}

/// The instruments whose other subscriptions may be affected when these records are saved: a
/// mandate with a total limit, and any that a record is leaving.
pub(super) fn touched_mandates(records: &[Record]) -> Vec<i64> {
    let left =
        |it: &Record| it.columns.instrument_id.filter(|id| Some(*id) != it.state.instrument_id);
    let used = records.iter().filter_map(limited_mandate).map(|it| it.0);
    used.chain(records.iter().filter_map(left)).collect()
}

pub(super) async fn warn_sharers(write: &mut Write, instruments: &[i64]) -> Result<()> {
    let ids = sharers(write, instruments).await?;
    derive_warnings(write, &ids).await
}
