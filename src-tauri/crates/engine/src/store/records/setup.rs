//! Adding a subscription, and changing the columns that saving its record leaves alone.

use duebook_billing::{Currency, Ending, PreAuthorise, Subscription, Terms};
use serde_json::{Value, json};

use crate::Result;
use crate::base::text::fold;
use crate::store::{self, Columns, Write};

pub(crate) struct NewRow<'a> {
    pub ulid: &'a str,
    pub payer_id: Option<i64>,
    pub reference: &'a str,
    pub description: &'a str,
    /// Of the details as they were entered, by which a repeated entry is recognised.
    pub digest: &'a str,
    pub currency: Currency,
    pub state: &'a Subscription,
}

/// Subscriptions to be inserted in one statement.
#[derive(Default)]
pub(crate) struct NewRows(Vec<Value>);

/// The columns `ends_on` and `ends_after`.
fn ending_columns(ending: Ending) -> (Option<String>, Option<u32>) {
    match ending {
        Ending::Never => (None, None),
        Ending::OnDate { date } => (Some(date.to_string()), None),
        Ending::After { count } => (None, Some(count)),
    }
}

impl NewRows {
    pub fn push(&mut self, new: &NewRow) {
        let (state, terms) = (new.state, &new.state.terms);
        let (ends_on, ends_after) = ending_columns(terms.ending);
        self.0.push(json!([
            new.ulid,
            new.payer_id,
            new.reference,
            new.description,
            fold(&format!("{} {}", new.reference, new.description)),
            new.digest,
            state.runner,
            new.currency,
            terms.schedule.cadence.to_string(),
            terms.schedule.anchor,
            terms.schedule.zone,
            ends_on,
            ends_after,
            terms.retry_policy.to_string(),
            terms.keep_billing,
            state.first_position,
            state.status,
            terms.amount_minor,
            state.instrument_id,
            // Saving would set these two, but by writing the row and its indexes again.
            state.next_charge_at().map(|at| at.timestamp()),
            state.wake_at().map(|at| at.timestamp()),
        ]));
    }

    /// Returns their ids, which are the highest.
    pub async fn insert(&self, write: &mut Write, account_id: i64) -> Result<Vec<i64>> {
        let query = sqlx::query(
            "INSERT INTO subscriptions (
                 account_id, created_at, ulid, payer_id, reference, description, search_text,
                 entry_digest, runner, currency, every, anchor, timezone, ends_on, ends_after,
                 retry_intervals, keep_billing, first_position, status, amount_minor, instrument_id,
                 next_charge_at, wake_at)
             SELECT ?2, ?3, value->>0, value->>1, value->>2, value->>3, value->>4, value->>5,
                    value->>6, value->>7, value->>8, value->>9, value->>10, value->>11, value->>12,
                    value->>13, value->>14, value->>15, value->>16, value->>17, value->>18,
                    value->>19, value->>20
             FROM jsonb_each(?1);
             SELECT json_group_array(id ORDER BY id) AS ids
             FROM (SELECT id FROM subscriptions ORDER BY id DESC LIMIT ?4)",
        )
        .bind(store::json(&self.0)?)
        .bind(account_id)
        .bind(write.now.timestamp())
        .bind(self.0.len() as i64);
        Ok(query.fetch_one(&mut **write).await?.json("ids")?)
    }
}

/// For a subscription whose provider runs it, and so decides its dates.
pub(crate) async fn set_schedule(write: &mut Write, id: i64, terms: &Terms) -> Result<()> {
    let (ends_on, ends_after) = ending_columns(terms.ending);
    sqlx::query(
        "UPDATE subscriptions SET every = ?, anchor = ?, ends_on = ?, ends_after = ?, saved_at = ?
         WHERE id = ?",
    )
    .bind(terms.schedule.cadence.to_string())
    .bind(terms.schedule.anchor.format("%Y-%m-%dT%H:%M:%S").to_string())
    .bind(ends_on)
    .bind(ends_after)
    .bind(write.now.timestamp())
    .bind(id)
    .execute(&mut **write)
    .await?;
    Ok(())
}

/// Without a `statement_text`, that stays as it is.
pub(crate) async fn set_card_options(
    write: &mut Write,
    ulid: &str,
    pre_authorise: PreAuthorise,
    statement_text: Option<&str>,
) -> Result<()> {
    let query = sqlx::query(
        "UPDATE subscriptions SET pre_authorise = ?, statement_text = coalesce(?, statement_text)
         WHERE ulid = ?",
    );
    query
        .bind(pre_authorise.as_str())
        .bind(statement_text)
        .bind(ulid)
        .execute(&mut **write)
        .await?;
    Ok(())
}

/// From now on, saving the result of an attempt queues a callback to the subscription's shop.
pub(crate) async fn turn_on_callbacks(write: &mut Write, ulid: &str) -> Result<()> {
    let query = sqlx::query("UPDATE subscriptions SET has_callback = 1 WHERE ulid = ?");
    query.bind(ulid).execute(&mut **write).await?;
    Ok(())
}

/// Adds a suffix to the subscription's reference, so that a new one can have the reference.
pub(crate) async fn free_reference(write: &mut Write, id: i64) -> Result<()> {
    let statement =
        "UPDATE subscriptions SET reference = reference || ' #' || substr(ulid, -6) WHERE id = ?";
    write.run_for(id, statement).await
}

/// Only for a draft that has no event and no iteration.
pub(crate) async fn delete_draft(write: &mut Write, id: i64) -> Result<()> {
    write.run_for(id, "DELETE FROM subscriptions WHERE id = ?").await
}
