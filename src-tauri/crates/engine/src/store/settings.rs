//! The table of settings, and among them the billing rules that a merchant can change.

use duebook_billing::message;
use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;
use ts_rs::TS;

use crate::base::commands::commands;
use crate::{Engine, Error, Result};

pub(crate) const DEFAULT_MAX_LATENESS_DAYS: u32 = 7;
const MAX_LATENESS_DAYS: std::ops::RangeInclusive<u32> = 1..=90;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct BillingSettings {
    /// A charge later than this is held for a person.
    pub max_lateness_days: u32,
}

commands! {
    for Engine;
    billing_settings(()) -> BillingSettings = show;
    save_billing_settings(BillingSettings) -> () = save;
}

pub(crate) async fn get(connection: &mut SqliteConnection, key: &str) -> Result<Option<i64>> {
    let query = sqlx::query_scalar("SELECT CAST(value AS INTEGER) FROM settings WHERE key = ?");
    Ok(query.bind(key).fetch_optional(connection).await?)
}

pub(crate) async fn set(connection: &mut SqliteConnection, key: &str, value: i64) -> Result<()> {
    let query = sqlx::query("INSERT OR REPLACE INTO settings (key, value) VALUES (?, ?)");
    query.bind(key).bind(value).execute(connection).await?;
    Ok(())
}

/// An empty text is absent.
pub(crate) async fn get_text(
    connection: &mut SqliteConnection,
    key: &str,
) -> Result<Option<String>> {
    let query = "SELECT CAST(value AS TEXT) FROM settings WHERE key = ? AND value <> ''";
    Ok(sqlx::query_scalar(query).bind(key).fetch_optional(connection).await?)
}

pub(crate) async fn set_text(
    connection: &mut SqliteConnection,
    key: &str,
    text: &str,
) -> Result<()> {
    let query = sqlx::query("INSERT OR REPLACE INTO settings (key, value) VALUES (?, ?)");
    query.bind(key).bind(text).execute(connection).await?;
    Ok(())
}

async fn show(engine: &Engine, (): ()) -> Result<BillingSettings> {
    let stored = get(&mut *engine.read().await?, "max_lateness_days").await?;
    let days = stored.and_then(|days| u32::try_from(days).ok());
    Ok(BillingSettings { max_lateness_days: days.unwrap_or(DEFAULT_MAX_LATENESS_DAYS) })
}

async fn save(engine: &Engine, settings: BillingSettings) -> Result<()> {
    let days = settings.max_lateness_days;
    crate::base::text::within(days, MAX_LATENESS_DAYS)
        .map_err(|why| Error::field("max_lateness_days", why))?;
    let mut write = engine.write().await?;
    set(&mut write, "max_lateness_days", days.into()).await?;
    let note = message!("Charges more than {days} days late are now held.", days = days);
    write.note(Some(engine.operator()), note).await?;
    write.commit().await
}
