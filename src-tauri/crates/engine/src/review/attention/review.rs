//! What a person says of an item in Needs attention. None of it changes what is charged.

use std::collections::HashMap;

use duebook_billing::{Change, Message, message};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::store::{self, Read, Scope, Write, json, target};
use crate::subscriptions::{IterationTarget, Target};
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct Review {
    pub note: String,
    /// It lapses when the charge needs attention for another reason.
    pub reviewed_by: Option<String>,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct Reviewed {
    #[serde(flatten)]
    pub target: IterationTarget,
    pub reviewed: bool,
}

pub(super) async fn of(
    read: &mut Read,
    keys: &[(i64, i64)],
) -> Result<HashMap<(i64, i64), Review>> {
    let rows: Vec<(i64, i64, String, Option<String>)> = sqlx::query_as(
        "SELECT i.subscription_id, i.number, coalesce(i.note, ''),
                iif(r.reviewed_kind = i.attention, r.reviewed_by)
         FROM jsonb_each(?) wanted
         CROSS JOIN iterations i ON i.subscription_id = wanted.value->>0 AND i.number = wanted.value->>1
         LEFT JOIN reviews r ON i.subscription_id = r.subscription_id AND i.number = r.iteration",
    )
    .bind(json(keys)?)
    .fetch_all(&mut **read)
    .await?;
    Ok(rows
        .into_iter()
        .map(|(id, number, note, reviewed_by)| ((id, number), Review { note, reviewed_by }))
        .collect())
}

pub(super) async fn mark(engine: &Engine, input: Reviewed) -> Result<()> {
    let statement = "INSERT INTO reviews (subscription_id, iteration, reviewed_by, reviewed_kind)
                     SELECT subscription_id, number, ?3, iif(?3 NOT NULL, attention) FROM iterations
                     WHERE subscription_id = ?1 AND number = ?2 AND attention IS NOT NULL
                     ON CONFLICT DO UPDATE SET reviewed_by = ?3, reviewed_kind = excluded.reviewed_kind";
    let number = input.target.iteration;
    let event = match input.reviewed {
        true => message!("Iteration {number} was marked as reviewed.", number = number),
        false => message!("Iteration {number} was marked as not reviewed.", number = number),
    };
    change(engine, &input.target, statement, input.reviewed.then_some(engine.operator()), event)
        .await
}

async fn change(
    engine: &Engine,
    target: &IterationTarget,
    statement: &'static str,
    value: Option<&str>,
    event: Message,
) -> Result<()> {
    let mut write: Write = engine.write().await?;
    let id = target::find(&mut write, &target.subscription).await?;
    let query = sqlx::query(statement).bind(id).bind(target.iteration).bind(value);
    if query.execute(&mut *write).await?.rows_affected() == 0 {
        return Err(Error::refused(needs_no_attention(target.iteration)));
    }
    commit_with_event(engine, write, id, event).await
}

pub(super) async fn mark_not_duplicate(engine: &Engine, input: Target) -> Result<()> {
    let mut write = engine.write().await?;
    let id = target::find(&mut write, &input.subscription).await?;
    let query = sqlx::query(
        "UPDATE possible_duplicates SET dismissed = 1 WHERE subscription_id = ?1 AND NOT dismissed
           AND (SELECT earlier_id FROM repetitions WHERE id = ?1) IS NOT NULL",
    );
    if query.bind(id).execute(&mut *write).await?.rows_affected() == 0 {
        let message = message!("This subscription is not listed as a possible duplicate.");
        return Err(Error::refused(message));
    }
    commit_with_event(engine, write, id, message!("It was marked as not a duplicate.")).await
}

async fn commit_with_event(
    engine: &Engine,
    mut write: Write,
    id: i64,
    event: Message,
) -> Result<()> {
    let now = write.now;
    let mut record = store::load_one(&mut write, id, Scope::Live, now).await?;
    record.state.changes.push(Change::Noted { note: event });
    record.attribute(Some(engine.operator()));
    store::save(&mut write, &mut [record]).await?;
    write.commit().await
}

pub(super) fn needs_no_attention(number: u32) -> Message {
    message!("Iteration {number} no longer needs attention.", number = number)
}
