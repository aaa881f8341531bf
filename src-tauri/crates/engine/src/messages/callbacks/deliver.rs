//! Sending what is due in the outbox. A callback is marked only after the shop's answer, so a
//! crash can repeat one but never lose one.

use std::collections::HashMap;

use chrono::TimeDelta;
use duebook_billing::{AttemptStatus, Message, Time, back_off, message};
use reqwest::RequestBuilder;
use serde_json::json;
use sqlx::Row;
use sqlx::sqlite::SqliteRow;
use tokio::task::JoinSet;

use super::post::{self, Clients, Delivery};
use super::secret::{self, Key};
use super::wire::{Notification, transaction_id, with_offset};
use super::{allows_private, check_url};
use crate::base::error::crashed;
use crate::store::{Columns, json};
use crate::{Engine, Result, accounts};

const IN_FLIGHT: u32 = 16;
const FIRST_DELAY: TimeDelta = TimeDelta::seconds(30);
const MAX_DELAY: TimeDelta = TimeDelta::hours(1);
/// A week of trying. Tries are counted, not time, so that none is used up while Duebook is off.
const MAX_TRIES: u32 = 175;

/// A time further ahead than any back-off was planned by a clock that has since been set back. A
/// later result of the same attempt waits for the earlier one.
const DUE: &str = "
    SELECT c.*, s.ulid, s.reference, s.account_id, s.timezone, x.hidden_description, x.callback_url
    FROM callbacks c
    JOIN api_subscriptions x ON x.subscription_id = c.subscription_id
    JOIN subscriptions s ON s.id = c.subscription_id
    WHERE c.send_at IS NOT NULL AND c.send_at NOT BETWEEN ?1 + 1 AND ?2 AND NOT EXISTS (
        SELECT 1 FROM callbacks e
        WHERE (e.subscription_id, e.iteration, e.attempt) = (c.subscription_id, c.iteration, c.attempt)
          AND e.id < c.id AND e.send_at IS NOT NULL)
    ORDER BY c.send_at LIMIT ?3 + 0";

#[derive(Default)]
struct DeliveryRound {
    clients: Clients,
    /// By host and port: how many requests in a row had no answer, and why the last had none.
    silent: HashMap<String, (u32, Message)>,
}

/// The signing key and the address rule of the account that a callback is from.
struct Sender {
    key: Result<Key, Message>,
    allow_private: bool,
}

pub(crate) async fn deliver_due(engine: Engine) -> Result<()> {
    let (mut round, began) = (DeliveryRound::default(), engine.now());
    loop {
        let latest = (engine.now() + MAX_DELAY).timestamp();
        let query = sqlx::query(DUE).bind(began.min(engine.now()).timestamp()).bind(latest);
        let rows = query.bind(IN_FLIGHT).fetch_all(&mut *engine.store().reader().await?).await?;
        if rows.is_empty() {
            return Ok(());
        }
        let deliveries = round.send(&engine, &rows).await?;
        record(&engine, &rows, deliveries).await?;
    }
}

async fn senders(engine: &Engine) -> Result<HashMap<i64, Sender>> {
    let (mut read, mut senders) = (engine.read().await?, HashMap::new());
    for account in accounts::all(&mut read).await? {
        let allow_private = allows_private(&mut read, &account).await?;
        senders.insert(account.id, Sender { key: secret::key(engine, &account), allow_private });
    }
    Ok(senders)
}

/// A callback's `webhook-id` and body, which are the same at every try.
fn compose(row: &SqliteRow) -> Result<(String, String)> {
    let (ulid, zone): (String, _) = (row.try_get("ulid")?, row.parsed("timezone")?);
    let (iteration, attempt) = (row.try_get("iteration")?, row.try_get("attempt")?);
    let result: AttemptStatus = row.parsed("result")?;
    let notification = Notification {
        transaction_id: transaction_id(&ulid, iteration, attempt),
        recurring_id: ulid,
        hidden_description: row.try_get("hidden_description")?,
        iteration_count: iteration,
        iteration_attempt_count: attempt,
        status: result.into(),
        next_charge_date: row.maybe_time("next_charge_at")?.map(|at| with_offset(at, zone)),
        reason: row.maybe_parsed("reason")?,
    };
    Ok((format!("msg_{}_{result}", notification.transaction_id), json(&notification)?))
}

impl DeliveryRound {
    /// Returns what came of each row, by its position.
    async fn send(
        &mut self,
        engine: &Engine,
        rows: &[SqliteRow],
    ) -> Result<Vec<(usize, Delivery)>> {
        let senders = senders(engine).await?;
        let (mut flying, mut done) = (JoinSet::new(), Vec::new());
        for (place, row) in rows.iter().enumerate() {
            let sender = senders.get(&row.try_get::<i64, _>("account_id")?);
            let sender = sender.ok_or_else(|| crate::Error::damaged("an account is missing"))?;
            match self.prepare(row, sender) {
                Ok((host, request)) => {
                    flying.spawn(async move { (place, host, post::send(request).await) });
                }
                Err(why) => done.push((place, Delivery::Refused(why))),
            }
        }
        while let Some(landed) = flying.join_next().await {
            let (place, host, delivery) = landed.map_err(crashed)?;
            let before = self.silent.remove(&host).map_or(0, |(count, _)| count);
            if let Delivery::Unanswered(why) = &delivery {
                self.silent.insert(host, (before + 1, why.clone()));
            }
            done.push((place, delivery));
        }
        Ok(done)
    }

    fn prepare(
        &mut self,
        row: &SqliteRow,
        sender: &Sender,
    ) -> Result<(String, RequestBuilder), Message> {
        let url = check_url(row.try_get("callback_url").unwrap_or_default(), sender.allow_private)?;
        let host = url.origin().ascii_serialization();
        // A shop that does not answer is skipped: a time-out for each of its callbacks would hold
        // up other shops for hours.
        if let Some((_, why)) = self.silent.get(&host).filter(|(count, _)| *count >= IN_FLIGHT) {
            return Err(why.clone());
        }
        let key = sender.key.as_ref().map_err(Message::clone)?;
        let (id, body) = compose(row).map_err(|error| error.message)?;
        let client = self.clients.get(&url, sender.allow_private)?;
        Ok((host, post::signed(&client, url, key, &id, &body)))
    }
}

fn next_try(tries: u32, now: Time) -> Option<Time> {
    (tries < MAX_TRIES).then(|| now + back_off(FIRST_DELAY, tries - 1, MAX_DELAY))
}

async fn record(engine: &Engine, rows: &[SqliteRow], done: Vec<(usize, Delivery)>) -> Result<()> {
    let (mut write, mut changes) = (engine.write().await?, Vec::new());
    for (place, delivery) in done {
        let (row, now) = (&rows[place], write.now);
        let id: i64 = row.try_get("id")?;
        let tries = row.try_get::<u32, _>("tries")?.saturating_add(1);
        let (Delivery::Refused(why) | Delivery::Unanswered(why)) = delivery else {
            changes.push(json!([id, tries, null, now.timestamp(), null]));
            continue;
        };
        let send_at = next_try(tries, now).map(|at| at.timestamp());
        if send_at.is_none() {
            let reference: String = row.try_get("reference")?;
            let note = message!(
                "A callback about {reference} was given up after {tries} tries.",
                reference = reference,
                tries = tries
            );
            write.note(None, note).await?;
        }
        changes.push(json!([id, tries, send_at, null, why]));
    }
    sqlx::query(
        "UPDATE callbacks SET tries = r.value->>1, send_at = r.value->>2,
                              delivered_at = r.value->>3, problem = r.value->>4
         FROM jsonb_each(?) r WHERE callbacks.id = r.value->>0",
    )
    .bind(json(&changes)?)
    .execute(&mut *write)
    .await?;
    write.commit().await
}
