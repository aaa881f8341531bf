//! Reading what the billing rules need to know about an instrument.

use duebook_billing::{
    CARD_DECLINE_WINDOW, CardHistory, CardRoom, CardTry, Instrument, Mandate, Time, Trigger,
};
use duebook_providers::Secret;
use sqlx::SqliteConnection;

use super::StoredInstrument;
use crate::Result;
use crate::store::Columns;
use crate::store::columns::stored_time;

/// The column `used_minor` of the instrument `n`.
macro_rules! mandate_use {
    () => {
        "n.collected_minor + iif(n.total_limit_minor IS NULL, 0,
            (SELECT coalesce(sum(t.amount_minor), 0) FROM attempts t
             WHERE t.instrument_id = n.id AND t.status IN ('pending', 'unknown', 'failed')
               AND t.status != 'failed')) AS used_minor"
    };
}
pub(crate) use mandate_use;

/// The columns that [`instrument`] reads from `n`. `?2` and `?3` are [`decline_window`].
macro_rules! instrument_columns {
    () => {
        concat!(
            "n.kind, n.value, n.blik_model, n.status AS instrument_status, n.blocked, n.expires_at,
             n.frequency, n.single_limit_minor, n.total_limit_minor, n.starts_at, n.no_delay,
             n.alias_key, n.alternatives IS NOT NULL AS ambiguous,
             iif(n.kind = 'card_token',
                 (SELECT json_group_array(json_array(sending != 0, subscription_id, started_at, trigger))
                  FROM attempts
                  WHERE instrument_id = n.id AND started_at >= ?2
                    AND status IN ('pending', 'unknown', 'failed')
                    AND (status != 'pending' OR reservation->>'confirmed' IS NOT 1)),
                 '[]') || '' AS declines,
             n.declining,
             iif(n.declining,
                 (SELECT json_group_array(o.id) FROM subscriptions o
                  WHERE o.instrument_id = n.id AND +o.wake_at <= ?3 AND +o.next_charge_at <= ?3),
                 '[]') || '' AS due_on_card,",
            $crate::store::mandate_use!()
        )
    };
}
pub(super) use instrument_columns;

/// The start and the end of the time in which a card's declines count.
pub(super) fn decline_window(now: Time) -> [i64; 2] {
    [now - CARD_DECLINE_WINDOW, now].map(|time| time.timestamp())
}

pub(crate) async fn load_instrument(
    connection: &mut SqliteConnection,
    id: i64,
    now: Time,
) -> Result<Option<StoredInstrument>> {
    let query = sqlx::query(concat!(
        "SELECT n.id AS instrument_id,",
        instrument_columns!(),
        " FROM instruments n WHERE n.id = ?1"
    ));
    let [from, to] = decline_window(now);
    Ok(instrument(&query.bind(id).bind(from).bind(to).fetch_one(connection).await?, None, now)?)
}

/// The instrument as `subscription` sees it. Without a subscription, the card's cap is not worked
/// out.
pub(super) fn instrument(
    row: &impl Columns,
    subscription: Option<i64>,
    now: Time,
) -> sqlx::Result<Option<StoredInstrument>> {
    let Some(id) = row.maybe_number("instrument_id")? else { return Ok(None) };
    let (history, sending) = card_history(row, now)?;
    let facts = Instrument {
        id,
        kind: row.parsed("kind")?,
        status: row.parsed("instrument_status")?,
        blocked: row.flag("blocked")?,
        declines: history.tries.len() as u32,
        sending,
        room: subscription.map_or(CardRoom::default(), |id| history.room_for(id, now)),
        expires_at: row.maybe_time("expires_at")?,
        mandate: mandate(row)?,
    };
    Ok(Some(StoredInstrument {
        facts,
        value: Secret::new(row.parsed::<String>("value")?),
        blik_model: facts.mandate.map(|mandate| mandate.model),
        ambiguous: row.flag("ambiguous")?,
        alias_key: row.maybe_parsed("alias_key")?,
        no_delay: row.flag("no_delay")?,
    }))
}

/// With the number of requests under way. Another subscription's damaged attempt counts against the
/// card, and does not make this one unreadable.
fn card_history(row: &impl Columns, now: Time) -> sqlx::Result<(CardHistory, u32)> {
    let attempts: Vec<(u8, i64, i64, String)> = row.json("declines")?;
    let answered = attempts.iter().filter(|(sending, ..)| *sending == 0);
    let tries = answered.map(|(_, subscription, seconds, trigger)| CardTry {
        subscription: *subscription,
        started_at: stored_time(*seconds).unwrap_or(now),
        trigger: trigger.parse().unwrap_or(Trigger::Retry),
    });
    let tries: Vec<CardTry> = tries.collect();
    let sending = (attempts.len() - tries.len()) as u32;
    let (declining, due) = (row.flag("declining")?, row.json("due_on_card")?);
    Ok((CardHistory { tries, declining, due }, sending))
}

pub(crate) fn mandate(row: &impl Columns) -> sqlx::Result<Option<Mandate>> {
    let Some(model) = row.maybe_parsed("blik_model")? else { return Ok(None) };
    Ok(Some(Mandate {
        model,
        frequency: row.maybe_parsed("frequency")?,
        single_limit_minor: row.maybe_number("single_limit_minor")?,
        total_limit_minor: row.maybe_number("total_limit_minor")?,
        starts_at: row.maybe_time("starts_at")?,
        expires_at: row.maybe_time("expires_at")?,
        used_minor: row.number("used_minor")?,
    }))
}
