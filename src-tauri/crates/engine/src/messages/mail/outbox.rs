//! The queue of mail. A message is committed as `sending` before the server sees it, so a crash
//! can lose one but never repeats one.

use std::collections::HashSet;

use chrono::TimeDelta;
use duebook_billing::{Message, back_off, message};
use serde_json::{Value, json};
use ulid::Ulid;

use super::letter::Letter;
use super::occasions::{self, Occasion};
use super::settings::SavedMailSettings;
use super::{MailKind, MailStatus, pause, templates};
use crate::store::{self, Columns, Write, guard};
use crate::{Engine, Result};

const FIRST_BACKOFF: TimeDelta = TimeDelta::minutes(1);
const MAX_BACKOFF: TimeDelta = TimeDelta::hours(6);
/// About three days of trying.
const MAX_TRIES: u32 = 20;
const WAIT_FOR_ATTEMPT: TimeDelta = TimeDelta::minutes(1);

fn new_row(it: &Occasion) -> Value {
    json!([Ulid::generate().to_string(), it.key, it.kind, it.payer_id, it.subscription_id])
}

async fn add(write: &mut Write, occasions: &[&Occasion]) -> Result<()> {
    sqlx::query(
        "INSERT INTO outbox (
             ulid, occasion, kind, payer_id, subscription_id, status, changed_at, send_at)
         SELECT r.value->>0, r.value->>1, r.value->>2, p.id, r.value->>4, 'waiting', ?2, ?2
         FROM jsonb_each(?1) r CROSS JOIN payers p ON p.id = r.value->>3
         WHERE p.erased_at IS NULL ON CONFLICT DO NOTHING",
    )
    .bind(store::json(&occasions.iter().map(|it| new_row(it)).collect::<Vec<_>>())?)
    .bind(write.now.timestamp())
    .execute(&mut **write)
    .await?;
    Ok(())
}

/// Queues mail for new occasions, and drops queued mail that is no longer true. It writes nothing
/// if there is neither.
pub(super) async fn collect(engine: &Engine, stored: &SavedMailSettings) -> Result<()> {
    let mut read = engine.read().await?;
    let current = occasions::current(&mut read, stored, None, engine.now()).await?;
    let keys = store::json(&current.iter().map(|it| &it.key).collect::<Vec<_>>())?;
    let unseen = sqlx::query_scalar(
        "SELECT value FROM json_each(?) WHERE value NOT IN (SELECT occasion FROM outbox)",
    );
    let unseen: Vec<String> = unseen.bind(&keys).fetch_all(&mut *read).await?;
    let stale = sqlx::query_scalar(
        "SELECT id FROM outbox WHERE status IN ('waiting', 'sending') AND status = 'waiting'
           AND occasion NOT IN (SELECT value FROM json_each(?))",
    );
    let stale: Vec<i64> = stale.bind(&keys).fetch_all(&mut *read).await?;
    drop(read);
    if unseen.is_empty() && stale.is_empty() {
        return Ok(());
    }
    let unseen: HashSet<String> = unseen.into_iter().collect();
    let new: Vec<&Occasion> = current.iter().filter(|it| unseen.contains(&it.key)).collect();
    let mut write = engine.write().await?;
    add(&mut write, &new).await?;
    drop_waiting(&mut write, &stale, no_longer_true()).await?;
    write.commit().await
}

fn no_longer_true() -> Message {
    message!("It was no longer needed when its turn came.")
}

async fn drop_waiting(write: &mut Write, ids: &[i64], why: Message) -> Result<()> {
    sqlx::query(
        "UPDATE outbox SET status = 'dropped', send_at = NULL, note = ?, changed_at = ?
         WHERE status = 'waiting' AND id IN (SELECT value FROM json_each(?))",
    )
    .bind(store::json(&why)?)
    .bind(write.now.timestamp())
    .bind(store::json(ids)?)
    .execute(&mut **write)
    .await?;
    Ok(())
}

/// The waiting messages, other than those of the kinds to `keep`.
async fn waiting(write: &mut Write, keep: &[MailKind]) -> Result<Vec<i64>> {
    let query = sqlx::query_scalar(
        "SELECT id FROM outbox
         WHERE status = 'waiting' AND kind NOT IN (SELECT value FROM json_each(?))",
    );
    Ok(query.bind(store::json(keep)?).fetch_all(&mut **write).await?)
}

/// Drops the kinds that were turned off, and tries the rest at once with the new settings.
pub(super) async fn follow_settings(write: &mut Write, stored: &SavedMailSettings) -> Result<()> {
    let off = waiting(write, &stored.since.keys().copied().collect::<Vec<_>>()).await?;
    drop_waiting(write, &off, message!("This kind of mail was turned off.")).await?;
    make_waiting_due(write).await?;
    pause::end(write).await
}

pub(super) async fn make_waiting_due(write: &mut Write) -> Result<()> {
    let query = sqlx::query("UPDATE outbox SET send_at = ? WHERE status = 'waiting'");
    query.bind(write.now.timestamp()).execute(&mut **write).await?;
    Ok(())
}

/// After a restore, whatever is due may have been sent already by the database that was replaced.
pub(crate) async fn forget_past(write: &mut Write) -> Result<()> {
    let (mut stored, now) = (SavedMailSettings::load(write).await?, write.now);
    if stored.since.is_empty() {
        return Ok(());
    }
    let current = occasions::current(write, &stored, None, now).await?;
    add(write, &current.iter().collect::<Vec<_>>()).await?;
    let all = waiting(write, &[]).await?;
    drop_waiting(write, &all, message!("It may have been sent before the restore.")).await?;
    stored.since.values_mut().for_each(|since| *since = now);
    stored.save(write).await
}

/// The messages whose turn has come, and those that a crash left as `sending`.
pub(super) async fn due(engine: &Engine) -> Result<(Vec<i64>, Vec<i64>)> {
    let query = sqlx::query_as(
        "SELECT id, status = 'waiting' FROM outbox
         WHERE status IN ('waiting', 'sending')
           AND (status = 'sending' OR send_at NOT BETWEEN ?1 + 1 AND ?1 + ?2)
         ORDER BY send_at, changed_at, id",
    );
    // A time further off than any back-off was set by a clock that has since been put right.
    let query = query.bind(engine.now().timestamp()).bind(MAX_BACKOFF.num_seconds());
    let rows: Vec<(i64, bool)> = query.fetch_all(&mut *engine.read().await?).await?;
    let ids = |waiting| rows.iter().filter(|it| it.1 == waiting).map(|it| it.0).collect();
    Ok((ids(true), ids(false)))
}

/// Checks that a message is still true, writes it, and commits it as `sending`.
pub(super) async fn claim(engine: &Engine, id: i64) -> Result<Option<Letter>> {
    let mut write = engine.write().await?;
    let row = sqlx::query_as(
        "SELECT ulid, occasion, payer_id FROM outbox WHERE id = ? AND status = 'waiting'",
    );
    let row: Option<(String, String, i64)> = row.bind(id).fetch_optional(&mut *write).await?;
    let (Some((ulid, key, payer)), false) = (row, guard::is_stopped(&mut write).await?) else {
        return Ok(None);
    };
    let (stored, now) = (SavedMailSettings::load(&mut write).await?, write.now);
    let current = occasions::current(&mut write, &stored, Some(payer), now).await?;
    let Some(occasion) = current.into_iter().find(|it| it.key == key) else {
        drop_waiting(&mut write, &[id], no_longer_true()).await?;
        return write.commit().await.map(|()| None);
    };
    if occasion.busy {
        let query = sqlx::query("UPDATE outbox SET send_at = ? WHERE id = ?");
        query.bind((now + WAIT_FOR_ATTEMPT).timestamp()).bind(id).execute(&mut *write).await?;
        return write.commit_quietly().await.map(|()| None);
    }
    let language = occasion.language.unwrap_or(stored.settings.language);
    let template = templates::load(&mut write, occasion.kind, language).await?;
    let text = template.fill(&occasion.facts, &stored.settings.from_name);
    sqlx::query(
        "UPDATE outbox SET status = 'sending', send_at = NULL, changed_at = ?, recipient = ?,
                           subject = ?, body = ?
         WHERE id = ?",
    )
    .bind(now.timestamp())
    .bind(&occasion.email)
    .bind(&text.subject)
    .bind(&text.body)
    .bind(id)
    .execute(&mut *write)
    .await?;
    write.commit().await?;
    Ok(Some(Letter { id: ulid, name: occasion.facts.name, address: occasion.email, text, at: now }))
}

/// Records what became of messages. `Waiting` means that the server certainly did not take them.
pub(super) async fn record(
    engine: &Engine,
    ids: &[i64],
    status: MailStatus,
    note: Option<Message>,
) -> Result<()> {
    let (mut write, note) = (engine.write().await?, note.as_ref().map(store::json).transpose()?);
    let now = write.now;
    pause::end(&mut write).await?;
    for id in ids {
        let row = sqlx::query(
            "SELECT kind, tries, subscription_id FROM outbox
             WHERE id = ? AND status IN ('waiting', 'sending')",
        );
        let Some(row) = row.bind(id).fetch_optional(&mut *write).await? else { continue };
        let tries: u32 = sqlx::Row::try_get(&row, "tries")?;
        let spent = status == MailStatus::Waiting && tries + 1 >= MAX_TRIES;
        let status = if spent { MailStatus::Failed } else { status };
        let again = now + back_off(FIRST_BACKOFF, tries, MAX_BACKOFF);
        sqlx::query(
            "UPDATE outbox SET status = ?2, note = ?3, changed_at = ?4, send_at = ?5,
                               tries = tries + 1
             WHERE id = ?1",
        )
        .bind(id)
        .bind(status.as_str())
        .bind(&note)
        .bind(now.timestamp())
        .bind((status == MailStatus::Waiting).then_some(again.timestamp()))
        .execute(&mut *write)
        .await?;
        if let Some(event) = history(row.parsed("kind")?, status) {
            write.note_on(sqlx::Row::try_get(&row, "subscription_id")?, None, event).await?;
        }
    }
    write.commit().await
}

/// Events cannot be erased, so they hold neither the address nor the server's reply.
fn history(kind: MailKind, status: MailStatus) -> Option<Message> {
    Some(match (status, kind) {
        (MailStatus::Sent, MailKind::FailedCharge) => {
            message!("The payer was e-mailed about the failed charge.")
        }
        (MailStatus::Sent, MailKind::LastRetry) => {
            message!("The payer was e-mailed that the last retry failed.")
        }
        (MailStatus::Sent, MailKind::ExpiringCard) => {
            message!("The payer was e-mailed about their expiring card.")
        }
        (MailStatus::Sent, MailKind::Link) => message!("The payer was e-mailed their link."),
        (MailStatus::Shown, _) => message!("An e-mail was written. The demo does not send it."),
        (MailStatus::Failed, _) => message!("An e-mail to the payer could not be sent."),
        (MailStatus::Unknown, _) => message!("An e-mail to the payer may not have been sent."),
        (MailStatus::Waiting | MailStatus::Sending | MailStatus::Dropped, _) => return None,
    })
}

pub(crate) async fn erase(write: &mut Write, payer: i64) -> Result<()> {
    let statement = "DELETE FROM outbox WHERE payer_id = ?";
    write.run_for(payer, statement).await
}
