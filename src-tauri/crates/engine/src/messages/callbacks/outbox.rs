//! Looking at the outbox, and sending from it again.

use chrono::TimeDelta;
use duebook_billing::{AttemptStatus, Message, Time, message, words};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row};
use ts_rs::TS;

use crate::base::page::{self, Cursor};
use crate::store::Columns;
use crate::{Engine, Error, ErrorCode, Page, Result};

/// How long a delivered callback is kept. An undelivered one is kept for ever.
const DELIVERED_LIFE: TimeDelta = TimeDelta::days(90);

words! {
    pub enum CallbackStatus { Waiting = "waiting", Delivered = "delivered", GivenUp = "given_up" }
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct Callback {
    pub id: i64,
    pub subscription: String,
    pub reference: String,
    /// The payer's.
    pub name: String,
    pub iteration: u32,
    pub attempt: u32,
    /// What it tells of the attempt.
    pub result: AttemptStatus,
    pub url: String,
    pub created_at: Time,
    pub status: CallbackStatus,
    pub tries: u32,
    pub send_at: Option<Time>,
    pub delivered_at: Option<Time>,
    /// Why the last try failed.
    pub problem: Option<Message>,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct CallbackFilter {
    pub undelivered: bool,
    #[ts(optional)]
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct CallbackTarget {
    /// Without one, all that are not delivered.
    pub id: Option<i64>,
}

fn from_row(row: &SqliteRow) -> sqlx::Result<Callback> {
    let (send_at, delivered_at) = (row.maybe_time("send_at")?, row.maybe_time("delivered_at")?);
    Ok(Callback {
        id: row.try_get("id")?,
        subscription: row.try_get("ulid")?,
        reference: row.try_get("reference")?,
        name: row.try_get("name")?,
        iteration: row.try_get("iteration")?,
        attempt: row.try_get("attempt")?,
        result: row.parsed("result")?,
        url: row.try_get("callback_url")?,
        created_at: row.time("created_at")?,
        status: match (send_at, delivered_at) {
            (Some(_), _) => CallbackStatus::Waiting,
            (None, Some(_)) => CallbackStatus::Delivered,
            (None, None) => CallbackStatus::GivenUp,
        },
        tries: row.try_get("tries")?,
        send_at,
        delivered_at,
        problem: row.maybe_json("problem")?,
    })
}

pub(super) async fn list(engine: &Engine, filter: CallbackFilter) -> Result<Page<Callback>> {
    let (mut read, cursor) = (engine.read().await?, Cursor::parse(filter.cursor.as_deref())?);
    let matching = |select: &str| {
        let wanted = if filter.undelivered { "c.delivered_at IS NULL" } else { "true" };
        QueryBuilder::new(format!("{select} WHERE {wanted}"))
    };
    let count = cursor.counted(&mut read, matching("SELECT count(*) FROM callbacks c")).await?;
    let mut query = matching(
        "SELECT c.*, s.ulid, s.reference, p.name, x.callback_url FROM callbacks c
         CROSS JOIN api_subscriptions x ON x.subscription_id = c.subscription_id
         CROSS JOIN subscriptions s ON s.id = c.subscription_id
         CROSS JOIN payers p ON p.id = s.payer_id",
    );
    page::push_newest(&mut query, "c.id", cursor.after);
    page::newest(query.build().fetch_all(&mut *read).await?, count, from_row)
}

pub(super) async fn resend(engine: &Engine, target: CallbackTarget) -> Result<u64> {
    let mut write = engine.write().await?;
    let query = sqlx::query(
        "UPDATE callbacks SET send_at = ?2, tries = 0, delivered_at = NULL, problem = NULL
         WHERE iif(?1 IS NULL, delivered_at IS NULL, id = ?1)",
    );
    let query = query.bind(target.id).bind(write.now.timestamp());
    let count = query.execute(&mut *write).await?.rows_affected();
    if count == 0 && target.id.is_some() {
        return Err(Error::new(ErrorCode::NotFound, message!("No callback has this id.")));
    }
    write.commit().await.map(|()| count)
}

pub(crate) async fn prune(engine: Engine) -> Result<()> {
    let before = (engine.now() - DELIVERED_LIFE).timestamp();
    let any = sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM callbacks WHERE delivered_at < ?)");
    if !any.bind(before).fetch_one(&mut *engine.read().await?).await? {
        return Ok(());
    }
    let mut write = engine.write().await?;
    let old = sqlx::query("DELETE FROM callbacks WHERE delivered_at < ?");
    old.bind(before).execute(&mut *write).await?;
    write.commit().await
}
