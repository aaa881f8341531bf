//! The reports' facts for past iterations. The engine derives the rest, and then a sample of these
//! again, which must change nothing.

use chrono_tz::Tz;
use duebook_billing::{AttemptStatus, Iteration, IterationStatus, Time};
use duebook_engine::{Engine, Options};
use sqlx::{Connection, SqliteConnection};

use super::ledger::Head;
use super::rows::{Rows, row};
use crate::Result;
use crate::shop::{DATABASE, connect};

pub fn rows() -> Rows {
    Rows::new(
        "facts (id, number, kind, serial, part, day, until, account_id, currency, amount_minor, source)",
        "(?,?,?,?,?,?,?,?,?,?,'subscription')",
    )
}

pub fn add(rows: &mut Rows, head: &Head, zone: Tz, it: &Iteration) {
    let day = |time: Time| time.with_timezone(&zone).date_naive().to_string();
    let mut fact = |kind: &str, serial: u32, part: &str, at: Time, until: Option<String>| {
        let Head { id, account_id, currency, .. } = *head;
        let (number, amount) = (it.number, it.amount_minor);
        rows.add(row![
            id,
            number,
            kind,
            serial,
            part,
            day(at),
            until,
            account_id,
            currency,
            amount
        ]);
    };
    let paid = it.attempts.iter().find(|attempt| attempt.status == AttemptStatus::Correct);
    if let Some(paid) = paid {
        let part = if paid.number == 1 { "charge" } else { "recovered" };
        fact("collected", paid.number, part, paid.started_at, None);
    }
    for attempt in &it.attempts {
        if let Some(reason) = attempt.reason {
            fact("failure", attempt.number, reason.as_str(), attempt.started_at, None);
        }
    }
    if let Some(first) = it.attempts.first().filter(|first| !first.unsettled()) {
        let part = match paid.map(|paid| paid.number) {
            Some(1) => "paid".to_owned(),
            Some(number) => number.to_string(),
            None => "unpaid".to_owned(),
        };
        fact("first_attempt", 1, &part, first.started_at, None);
    }
    let until = it.closed_at.filter(|_| !it.owed()).map_or("9999-12-31".to_owned(), day);
    if it.status != IterationStatus::Skipped && until > day(it.due_at) {
        fact("owed", 0, "", it.due_at, Some(until));
    }
    if let Some((resolution, at)) = it.resolution.zip(it.closed_at) {
        fact("resolved", 0, resolution.as_str(), at, None);
    }
    if let Some(at) = it.closed_at.filter(|_| it.status == IterationStatus::Canceled) {
        fact("resolved", 0, "forgiven", at, None);
    }
}

pub async fn add_up(database: &mut SqliteConnection) -> Result {
    let statements = "
        INSERT INTO fact_totals (kind, day, account_id, currency, part, count, amount_minor)
        SELECT kind, day, account_id, currency, part, count(*), sum(amount_minor) FROM facts
        GROUP BY 1, 2, 3, 4, 5;
        INSERT INTO settings SELECT 'reported_to_event', max(id) FROM events;
        INSERT INTO report_queue SELECT 'subscription', subscription_id, number FROM iterations
        WHERE subscription_id <= 300";
    sqlx::raw_sql(statements).execute(database).await?;
    Ok(())
}

pub async fn finish(options: Options) -> Result {
    let mut database = connect(&options.data_dir.join(DATABASE)).await?;
    let sample =
        "SELECT json_group_array(json_array(id, number, kind, part, day, until, amount_minor))
                  FROM facts WHERE source = 'subscription' AND id <= 300 AND number > 0";
    let ours: String = sqlx::query_scalar(sample).fetch_one(&mut database).await?;
    database.close().await?;
    let engine = Engine::open(options.clone()).await?;
    engine.overview(()).await?;
    engine.close().await;
    let mut database = connect(&options.data_dir.join(DATABASE)).await?;
    let derived: String = sqlx::query_scalar(sample).fetch_one(&mut database).await?;
    database.close().await?;
    if ours == derived { Ok(()) } else { Err("the engine derives other facts".into()) }
}
