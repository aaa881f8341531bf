//! Reading what the billing rules need to know about an instrument.

use duebook_billing::{CARD_DECLINE_WINDOW, Instrument, Mandate, Time};
use duebook_providers::Secret;
use sqlx::SqliteConnection;

use super::{Columns, StoredInstrument};
use crate::Result;

/// The column `used_minor` of the instrument `n`.
macro_rules! mandate_use {
    () => {
        "n.collected_minor + iif(n.total_limit_minor IS NULL, 0,
            (SELECT coalesce(sum(i.amount_minor), 0) FROM attempts t
             JOIN iterations i ON (i.subscription_id, i.number) = (t.subscription_id, t.iteration)
             WHERE t.instrument_id = n.id AND t.status IN ('pending', 'unknown', 'failed')
               AND t.status != 'failed')) AS used_minor"
    };
}
pub(crate) use mandate_use;

/// The columns that [`instrument`] reads from `n`. `?2` is the start of the window of declines.
macro_rules! instrument_columns {
    () => {
        concat!(
            "n.kind, n.value, n.blik_model, n.status AS instrument_status, n.blocked, n.expires_at,
             n.frequency, n.single_limit_minor, n.total_limit_minor, n.starts_at, n.no_delay,
             n.alias_key, n.alternatives IS NOT NULL AS ambiguous,
             iif(n.kind = 'card_token',
                 (SELECT format('[%d,%d]', count(*) FILTER (WHERE NOT sending), count(*) FILTER (WHERE sending))
                  FROM attempts
                  WHERE instrument_id = n.id AND started_at >= ?2
                    AND status IN ('pending', 'unknown', 'failed')
                    AND (status != 'pending' OR reservation->>'confirmed' IS NOT 1)),
                 '[0,0]') AS declines,",
            $crate::store::mandate_use!()
        )
    };
}
pub(super) use instrument_columns;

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
    let query = query.bind(id).bind((now - CARD_DECLINE_WINDOW).timestamp());
    Ok(instrument(&query.fetch_one(connection).await?)?)
}

pub(super) fn instrument(row: &impl Columns) -> sqlx::Result<Option<StoredInstrument>> {
    let Some(id) = row.maybe_number("instrument_id")? else { return Ok(None) };
    let (declines, sending) = row.json("declines")?;
    let facts = Instrument {
        id,
        kind: row.parsed("kind")?,
        status: row.parsed("instrument_status")?,
        blocked: row.flag("blocked")?,
        declines,
        sending,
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
