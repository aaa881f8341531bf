//! Holding the whole queue while the server would take no message. A pause uses up none of a
//! message's tries, and ends when the server next judges a message on its own merits.

use chrono::TimeDelta;
use duebook_billing::{Message, Time, back_off};
use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;
use ts_rs::TS;

use super::outbox;
use crate::store::settings::{get_text, set_text};
use crate::store::{self, Write};
use crate::{Engine, Result};

const KEY: &str = "mail_pause";
const FIRST_WAIT: TimeDelta = TimeDelta::minutes(1);
const MAX_WAIT: TimeDelta = TimeDelta::hours(1);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct MailPause {
    pub reason: Message,
    pub next_try_at: Time,
    pub tries: u32,
}

/// A pause that cannot be read counts as over: the next refusal starts it again.
async fn load(connection: &mut SqliteConnection) -> Result<Option<MailPause>> {
    Ok(get_text(connection, KEY).await?.and_then(|text| serde_json::from_str(&text).ok()))
}

pub(super) async fn show(engine: &Engine, (): ()) -> Result<Option<MailPause>> {
    let mut read = engine.read().await?;
    let Some(pause) = load(&mut read).await? else { return Ok(None) };
    let waits = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM outbox WHERE status IN ('waiting', 'sending'))",
    );
    let waits: bool = waits.fetch_one(&mut *read).await?;
    Ok(waits.then_some(pause))
}

/// Whether it is too early to try the server again.
pub(super) async fn holds(engine: &Engine) -> Result<bool> {
    let left = load(&mut *engine.read().await?).await?.map(|it| it.next_try_at - engine.now());
    // A longer wait was set by a clock that has since been put right.
    Ok(left.is_some_and(|left| left > TimeDelta::zero() && left <= MAX_WAIT))
}

/// Starts or prolongs the pause. The server certainly did not take `id`, whose turn it was; that
/// message goes to the back, so that it cannot hold up the others if the fault is its own.
pub(super) async fn begin(engine: &Engine, id: i64, reason: Message) -> Result<()> {
    let mut write = engine.write().await?;
    let (now, earlier) = (write.now, load(&mut write).await?.map(|it| it.tries));
    let put_back = sqlx::query_scalar(
        "UPDATE outbox SET status = 'waiting', send_at = ?1, changed_at = ?1
         WHERE id = ?2 AND status IN ('waiting', 'sending') RETURNING tries",
    );
    let own: Vec<u32> = put_back.bind(now.timestamp()).bind(id).fetch_all(&mut *write).await?;
    let tries = earlier.or(own.first().copied()).unwrap_or_default();
    let next_try_at = now + back_off(FIRST_WAIT, tries, MAX_WAIT);
    sqlx::query("UPDATE outbox SET send_at = max(send_at, ?), note = ? WHERE status = 'waiting'")
        .bind(next_try_at.timestamp())
        .bind(store::json(&reason)?)
        .execute(&mut *write)
        .await?;
    let pause = MailPause { reason, next_try_at, tries: tries.saturating_add(1) };
    set_text(&mut write, KEY, &store::json(&pause)?).await?;
    write.commit().await
}

/// Ends the pause, if there is one, and makes every waiting message due.
pub(super) async fn end(write: &mut Write) -> Result<()> {
    if load(write).await?.is_some() {
        set_text(write, KEY, "").await?;
        outbox::make_waiting_due(write).await?;
    }
    Ok(())
}
