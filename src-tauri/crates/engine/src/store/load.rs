//! Loading any number of subscriptions with three statements.

use std::collections::HashMap;

use chrono::TimeDelta;
use duebook_billing::{
    Attempt, CARD_DECLINE_WINDOW, Ending, Iteration, Schedule, Subscription, Terms, Time,
};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};

use super::columns::unreadable;
use super::instrument::{instrument, instrument_columns};
use super::record::{Condition, Progress};
use super::{Columns, Record, json};
use crate::settings::DEFAULT_MAX_LATENESS_DAYS;
use crate::{Error, Result};

/// Which iterations to load.
#[derive(Clone, Copy)]
pub(crate) enum Scope<'a> {
    Live,
    All,
    /// By subscription and number. For reading only: the rules need every live iteration.
    Only(&'a [(i64, i64)]),
}

#[derive(Default)]
pub(crate) struct Loaded {
    /// In the order asked for.
    pub records: Vec<Record>,
    /// Kept apart, so that one bad record stops only its own subscription.
    pub unreadable: Vec<(i64, Error)>,
}

const SUBSCRIPTIONS: &str = concat!("
    SELECT s.*, a.name AS account, a.provider, p.name AS payer_name, p.email AS payer_email,
           (SELECT CAST(value AS INTEGER) FROM settings WHERE key = 'max_lateness_days') AS lateness,
           (SELECT max(iteration) FROM payments
            WHERE subscription_id = s.id AND status IN ('pending', 'unknown')) AS awaited_payment,",
    instrument_columns!(),
    "
    FROM json_each(?1) wanted
    CROSS JOIN subscriptions s ON s.id = wanted.value
    JOIN accounts a ON a.id = s.account_id
    JOIN payers p ON p.id = s.payer_id
    LEFT JOIN instruments n ON n.id = s.instrument_id
    ORDER BY wanted.key");

impl Scope<'_> {
    fn queries(self) -> [&'static str; 2] {
        match self {
            Self::Live => [
                "SELECT i.* FROM json_each(?) wanted
                 CROSS JOIN iterations i INDEXED BY iterations_live
                   ON i.subscription_id = wanted.value AND i.live = 1",
                "SELECT t.* FROM json_each(?) wanted
                 CROSS JOIN iterations i INDEXED BY iterations_live
                   ON i.subscription_id = wanted.value AND i.live = 1
                 CROSS JOIN attempts t ON t.subscription_id = i.subscription_id AND t.iteration = i.number",
            ],
            Self::Only(_) => [
                "SELECT i.* FROM jsonb_each(?) wanted CROSS JOIN iterations i
                   ON i.subscription_id = wanted.value->>0 AND i.number = wanted.value->>1",
                "SELECT t.* FROM jsonb_each(?) wanted CROSS JOIN attempts t
                   ON t.subscription_id = wanted.value->>0 AND t.iteration = wanted.value->>1",
            ],
            Self::All => [
                "SELECT * FROM iterations WHERE subscription_id IN (SELECT value FROM json_each(?))",
                "SELECT * FROM attempts WHERE subscription_id IN (SELECT value FROM json_each(?))",
            ],
        }
    }
}

/// `ids` must be distinct.
pub(crate) async fn load(
    connection: &mut SqliteConnection,
    ids: &[i64],
    scope: Scope<'_>,
    now: Time,
) -> Result<Loaded> {
    let mut loaded = Loaded::default();
    if ids.is_empty() {
        return Ok(loaded);
    }
    let ids = json(ids)?;
    let since = (now - CARD_DECLINE_WINDOW).timestamp();
    let rows =
        sqlx::query(SUBSCRIPTIONS).bind(&ids).bind(since).fetch_all(&mut *connection).await?;
    let ids = if let Scope::Only(iterations) = scope { json(iterations)? } else { ids };
    let [iterations, attempts] = scope.queries();
    let iterations =
        grouped(sqlx::query(iterations).bind(&ids).fetch_all(&mut *connection).await?)?;
    let attempts = match iterations.is_empty() {
        true => HashMap::new(),
        false => grouped(sqlx::query(attempts).bind(&ids).fetch_all(connection).await?)?,
    };
    for row in rows {
        let id: i64 = row.try_get("id")?;
        let [iterations, attempts] =
            [&iterations, &attempts].map(|rows| rows.get(&id).map_or(&[][..], Vec::as_slice));
        match timeline(iterations, attempts).and_then(|timeline| record(&row, timeline)) {
            Ok(record) => loaded.records.push(record),
            Err(error) => loaded.unreadable.push((id, error.into())),
        }
    }
    Ok(loaded)
}

pub(crate) async fn load_one(
    connection: &mut SqliteConnection,
    id: i64,
    scope: Scope<'_>,
    now: Time,
) -> Result<Record> {
    let Loaded { mut records, mut unreadable } = load(connection, &[id], scope, now).await?;
    records.pop().ok_or_else(|| {
        unreadable.pop().map_or_else(|| Error::damaged("a payer is missing"), |(_, error)| error)
    })
}

fn grouped(rows: Vec<SqliteRow>) -> Result<HashMap<i64, Vec<SqliteRow>>> {
    let mut groups = HashMap::<i64, Vec<SqliteRow>>::new();
    for row in rows {
        groups.entry(row.try_get("subscription_id")?).or_default().push(row);
    }
    Ok(groups)
}

fn record(row: &SqliteRow, iterations: Vec<Iteration>) -> sqlx::Result<Record> {
    let lateness: Option<u32> = row.try_get("lateness")?;
    let state = subscription(row, iterations)?;
    Ok(Record {
        id: row.try_get("id")?,
        ulid: row.try_get("ulid")?,
        account_id: row.try_get("account_id")?,
        account: row.try_get("account")?,
        provider: row.parsed("provider")?,
        reference: row.try_get("reference")?,
        description: row.try_get("description")?,
        statement_text: row.try_get("statement_text")?,
        currency: row.parsed("currency")?,
        payer_id: row.try_get("payer_id")?,
        payer_name: row.try_get("payer_name")?,
        payer_email: row.try_get("payer_email")?,
        instrument: instrument(row)?,
        max_lateness: TimeDelta::days(lateness.unwrap_or(DEFAULT_MAX_LATENESS_DAYS).into()),
        progress: Progress {
            last_number: state.last_number,
            next_charge_at: row.try_get("next_charge_at")?,
            wake_at: row.try_get("wake_at")?,
        },
        condition: Condition {
            warning: row.try_get("warning")?,
            warning_from: row.try_get("warning_from")?,
            unreadable: row.try_get("unreadable")?,
            ..Condition::without_warning(&state)
        },
        stored: state.iterations.clone(),
        state,
        has_callback: row.try_get("has_callback")?,
        events: Vec::new(),
    })
}

fn subscription(row: &SqliteRow, iterations: Vec<Iteration>) -> sqlx::Result<Subscription> {
    let ending = match (row.maybe_parsed("ends_on")?, row.try_get("ends_after")?) {
        (Some(date), _) => Ending::OnDate { date },
        (None, Some(count)) => Ending::After { count },
        (None, None) => Ending::Never,
    };
    let schedule = Schedule {
        cadence: row.parsed("every")?,
        anchor: row.parsed("anchor")?,
        zone: row.parsed("timezone")?,
    };
    let (last_number, skipped) = (row.try_get("last_number")?, row.try_get("skipped")?);
    if skipped > last_number || iterations.last().is_some_and(|it| it.number > last_number) {
        return Err(unreadable("last_number", "it disagrees with the iterations"));
    }
    let was_unreadable: bool = row.try_get("unreadable")?;
    Ok(Subscription {
        status: row.parsed("status")?,
        runner: row.parsed("runner")?,
        terms: Terms {
            amount_minor: row.try_get("amount_minor")?,
            schedule,
            ending,
            retry_policy: row.parsed("retry_intervals")?,
            keep_billing: row.try_get("keep_billing")?,
        },
        instrument_id: row.try_get("instrument_id")?,
        pre_authorise: row.parsed("pre_authorise")?,
        first_position: row.try_get("first_position")?,
        last_number,
        skipped,
        problem: row.maybe_json("problem")?.filter(|_| !was_unreadable),
        failures: row.try_get("failures")?,
        backoff_until: row.maybe_time("backoff_until")?,
        doubt_until: row.maybe_time("doubt_until")?,
        awaited_payment: row.try_get("awaited_payment")?,
        next_due_at: row.maybe_time("next_due_at")?,
        iterations,
        changes: Vec::new(),
    })
}

fn timeline(iterations: &[SqliteRow], attempts: &[SqliteRow]) -> sqlx::Result<Vec<Iteration>> {
    let mut iterations = iterations.iter().map(iteration).collect::<sqlx::Result<Vec<_>>>()?;
    iterations.sort_by_key(|iteration| iteration.number);
    for row in attempts {
        let number: u32 = row.try_get("iteration")?;
        let index = iterations.binary_search_by_key(&number, |iteration| iteration.number);
        let index = index.map_err(|_| unreadable("iteration", "there is no such iteration"))?;
        iterations[index].attempts.push(attempt(row)?);
    }
    for iteration in &mut iterations {
        iteration.attempts.sort_by_key(|attempt| attempt.number);
    }
    Ok(iterations)
}

fn iteration(row: &SqliteRow) -> sqlx::Result<Iteration> {
    Ok(Iteration {
        number: row.try_get("number")?,
        due_at: row.time("due_at")?,
        amount_minor: row.try_get("amount_minor")?,
        status: row.parsed("status")?,
        hold: row.maybe_parsed("hold")?,
        resolution: row.maybe_parsed("resolution")?,
        closed_at: row.maybe_time("closed_at")?,
        next_attempt_at: row.maybe_time("next_attempt_at")?,
        tries_used: row.try_get("tries_used")?,
        waits_until: row.maybe_time("waits_until")?,
        approved: row.try_get("approved")?,
        requested_at: row.maybe_time("requested_at")?,
        doubted: row.try_get("doubted")?,
        searched_at: row.maybe_time("searched_at")?,
        paid_twice: row.try_get("paid_twice")?,
        flag: row.maybe_parsed("flag")?,
        attempts: Vec::new(),
    })
}

fn attempt(row: &SqliteRow) -> sqlx::Result<Attempt> {
    Ok(Attempt {
        number: row.try_get("number")?,
        status: row.parsed("status")?,
        trigger: row.parsed("trigger")?,
        instrument_id: row.try_get("instrument_id")?,
        started_at: row.time("started_at")?,
        deadline: row.time("deadline")?,
        finished_at: row.maybe_time("finished_at")?,
        reason: row.maybe_parsed("reason")?,
        code: row.try_get("code")?,
        note: row.maybe_json("note")?,
        provider_id: row.try_get("provider_id")?,
        sending: row.try_get("sending")?,
        payable: row.try_get("payable")?,
        check_at: row.maybe_time("check_at")?,
        checks: row.try_get("checks")?,
        checked_at: row.maybe_time("checked_at")?,
        reservation: row.maybe_json("reservation")?,
    })
}
