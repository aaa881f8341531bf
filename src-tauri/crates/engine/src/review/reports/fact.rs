//! A fact is one amount on one day that some figure counts.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use chrono_tz::Tz;
use duebook_billing::{Currency, Time};

use crate::store::{Write, json};
use crate::{Error, Result};

pub(super) const REVENUE_NUMBER: i64 = 0;
pub(super) const FORECAST_NUMBER: i64 = -1;
/// The `until` of money that is still owed.
pub(super) const STILL_OWED: &str = "9999-12-31";

/// What a group of facts is derived from, and is replaced with as a whole.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub source: &'static str,
    pub id: i64,
    pub number: i64,
    pub account_id: i64,
    pub currency: Currency,
    pub zone: Tz,
}

pub(super) struct Fact {
    pub kind: String,
    pub serial: i64,
    pub part: String,
    pub at: Time,
    pub amount_minor: i64,
}

impl Fact {
    pub fn new(kind: &str, part: impl ToString, at: Time, amount_minor: i64) -> Self {
        Self { kind: kind.to_owned(), serial: 0, part: part.to_string(), at, amount_minor }
    }

    pub fn serial(self, serial: impl Into<i64>) -> Self {
        Self { serial: serial.into(), ..self }
    }
}

impl Origin {
    pub fn day(&self, time: Time) -> NaiveDate {
        time.with_timezone(&self.zone).date_naive()
    }
}

/// The columns of `facts`.
type Row = (String, i64, i64, String, i64, String, String, Option<String>, i64, String, i64);

/// New facts, and the origins whose old ones they replace.
#[derive(Default)]
pub(super) struct FactChanges {
    stale: Vec<(&'static str, i64, i64)>,
    rows: BTreeSet<Row>,
}

impl FactChanges {
    pub fn forget(&mut self, source: &'static str, id: i64, number: i64) {
        self.stale.push((source, id, number));
    }

    pub fn add(&mut self, origin: &Origin, fact: Fact) {
        self.push(origin, fact, None);
    }

    /// Money that was settled on the day it fell due was never outstanding.
    pub fn add_owed(&mut self, origin: &Origin, owed: Fact, settled_at: Option<Time>) {
        let until = settled_at.map(|time| origin.day(time));
        if until.is_none_or(|until| until > origin.day(owed.at)) {
            self.push(
                origin,
                owed,
                Some(until.map_or(STILL_OWED.to_owned(), |day| day.to_string())),
            );
        }
    }

    fn push(&mut self, origin: &Origin, fact: Fact, until: Option<String>) {
        let Origin { source, id, number, account_id, currency, .. } = *origin;
        let Fact { kind, serial, part, at, amount_minor: amount } = fact;
        let (source, currency) = (source.into(), currency.to_string());
        let day = origin.day(at).to_string();
        self.rows.insert((
            source, id, number, kind, serial, part, day, until, account_id, currency, amount,
        ));
    }

    /// Leaves alone those that have not changed, as most of a forecast has not after a charge.
    pub async fn store(self, write: &mut Write) -> Result<()> {
        let stored: String = sqlx::query_scalar(
            "SELECT json_group_array(json_array(
                 source, f.id, number, kind, serial, part, day, until, account_id, currency, amount_minor))
             FROM jsonb_each(?) r CROSS JOIN facts f
               ON (f.source, f.id, f.number) = (r.value->>0, r.value->>1, r.value->>2)",
        )
        .bind(json(&self.stale)?)
        .fetch_one(&mut **write)
        .await?;
        let stored: BTreeSet<Row> = serde_json::from_str(&stored).map_err(Error::damaged)?;
        sqlx::query(
            "DELETE FROM facts WHERE (source, id, number, kind, serial) IN (
                 SELECT value->>0, value->>1, value->>2, value->>3, value->>4 FROM jsonb_each(?1));
             INSERT INTO facts
             SELECT value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6,
                    value->>7, value->>8, value->>9, value->>10
             FROM jsonb_each(?2)",
        )
        .bind(json(&Vec::from_iter(stored.difference(&self.rows)))?)
        .bind(json(&Vec::from_iter(self.rows.difference(&stored)))?)
        .execute(&mut **write)
        .await?;
        Ok(())
    }
}
