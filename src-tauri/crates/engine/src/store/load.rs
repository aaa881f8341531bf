//! Loading any number of subscriptions with three statements.

use std::collections::HashMap;

use chrono::TimeDelta;
use duebook_billing::{Attempt, Ending, Iteration, Schedule, Subscription, Terms, Time};
use sqlx::SqliteConnection;

use super::columns::unreadable;
use super::instrument::{decline_window, instrument, instrument_columns};
use super::packed::{PackedRow, Select};
use super::record::{Condition, Progress};
use super::{Columns, Record, json};
use crate::store::settings::DEFAULT_MAX_LATENESS_DAYS;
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

#[rustfmt::skip]
const SUBSCRIPTION_COLUMNS: &[&str] = &[
    "lateness", "id", "ulid", "account_id", "account", "provider", "reference", "description",
    "account_zone",
    "statement_text", "currency", "payer_id", "payer_name", "payer_email", "next_charge_at",
    "wake_at", "warning", "warning_from", "unreadable", "has_callback", "ends_on", "ends_after",
    "every", "anchor", "timezone", "last_number", "skipped", "status", "runner", "amount_minor",
    "retry_intervals", "keep_billing", "instrument_id", "pre_authorise", "first_position",
    "problem", "failures", "backoff_until", "doubt_until", "awaited_payment", "next_due_at",
    "declines", "kind", "instrument_status", "blocked", "expires_at", "value", "ambiguous",
    "alias_key", "no_delay", "blik_model", "frequency", "single_limit_minor", "total_limit_minor",
    "starts_at", "used_minor", "declining", "due_on_card", "card_wait",
];

#[rustfmt::skip]
const ITERATION_COLUMNS: &[&str] = &[
    "subscription_id", "number", "due_at", "amount_minor", "status", "hold", "resolution",
    "closed_at", "next_attempt_at", "tries_used", "waits_until", "approved", "requested_at",
    "doubted", "searched_at", "paid_twice", "flag",
];

#[rustfmt::skip]
const ATTEMPT_COLUMNS: &[&str] = &[
    "subscription_id", "iteration", "number", "status", "trigger", "instrument_id", "started_at",
    "deadline", "finished_at", "reason", "code", "note", "provider_id", "sending", "payable",
    "check_at", "checks", "checked_at", "reservation",
];

const SUBSCRIPTIONS: &str = concat!("
    SELECT s.*, a.name AS account, a.provider, p.name AS payer_name, p.email AS payer_email,
           a.timezone AS account_zone,
           (SELECT CAST(value AS INTEGER) FROM settings WHERE key = 'max_lateness_days') AS lateness,
           (SELECT max(iteration) FROM payments
            WHERE subscription_id = s.id AND status IN ('pending', 'unknown')) AS awaited_payment,",
    instrument_columns!(),
    "
    FROM json_each(?1) wanted
    CROSS JOIN subscriptions s ON s.id = wanted.value
    JOIN accounts a ON a.id = s.account_id
    JOIN payers p ON p.id = s.payer_id
    LEFT JOIN instruments n ON n.id = s.instrument_id");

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
    let mut loaded = load_each(connection, ids, scope, now).await?;
    super::warnings::count_sharers(connection, &mut loaded.records, now).await?;
    Ok(loaded)
}

/// Without regard to the other subscriptions on a mandate.
pub(super) async fn load_each(
    connection: &mut SqliteConnection,
    ids: &[i64],
    scope: Scope<'_>,
    now: Time,
) -> Result<Loaded> {
    let mut loaded = Loaded::default();
    if ids.is_empty() {
        return Ok(loaded);
    }
    let (wanted, window) = (json(ids)?, decline_window(now));
    let select = Select { names: SUBSCRIPTION_COLUMNS, sql: SUBSCRIPTIONS };
    let rows = grouped(select.fetch(connection, &wanted, window).await?, "id")?;
    let wanted = if let Scope::Only(iterations) = scope { json(iterations)? } else { wanted };
    let [iterations, attempts] = scope.queries();
    let select = Select { names: ITERATION_COLUMNS, sql: iterations };
    let iterations = grouped(select.fetch(connection, &wanted, window).await?, "subscription_id")?;
    let select = Select { names: ATTEMPT_COLUMNS, sql: attempts };
    let attempts = match iterations.is_empty() {
        true => HashMap::new(),
        false => grouped(select.fetch(connection, &wanted, window).await?, "subscription_id")?,
    };
    for &id in ids {
        let Some(row) = rows.get(&id).and_then(|rows| rows.first()) else { continue };
        let [iterations, attempts] =
            [&iterations, &attempts].map(|rows| rows.get(&id).map_or(&[][..], Vec::as_slice));
        match timeline(iterations, attempts).and_then(|timeline| record(row, timeline, now)) {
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

fn grouped(rows: Vec<PackedRow>, by: &str) -> Result<HashMap<i64, Vec<PackedRow>>> {
    let mut groups = HashMap::<i64, Vec<PackedRow>>::new();
    for row in rows {
        groups.entry(row.number(by)?).or_default().push(row);
    }
    Ok(groups)
}

fn record(row: &PackedRow, iterations: Vec<Iteration>, now: Time) -> sqlx::Result<Record> {
    let lateness: Option<u32> = row.maybe_number("lateness")?;
    let state = subscription(row, iterations)?;
    Ok(Record {
        id: row.number("id")?,
        ulid: row.parsed("ulid")?,
        account_id: row.number("account_id")?,
        account: row.parsed("account")?,
        account_zone: row.parsed("account_zone")?,
        provider: row.parsed("provider")?,
        reference: row.parsed("reference")?,
        description: row.parsed("description")?,
        statement_text: row.parsed("statement_text")?,
        currency: row.parsed("currency")?,
        payer_id: row.number("payer_id")?,
        payer_name: row.parsed("payer_name")?,
        payer_email: row.parsed("payer_email")?,
        instrument: instrument(row, Some(row.number("id")?), now)?,
        max_lateness: TimeDelta::days(lateness.unwrap_or(DEFAULT_MAX_LATENESS_DAYS).into()),
        progress: Progress {
            last_number: state.last_number,
            next_charge_at: row.maybe_number("next_charge_at")?,
            wake_at: row.maybe_number("wake_at")?,
        },
        condition: Condition {
            warning: row.maybe_parsed("warning")?,
            warning_from: row.maybe_number("warning_from")?,
            unreadable: row.flag("unreadable")?,
            ..Condition::without_warning(&state)
        },
        stored: state.iterations.clone(),
        state,
        has_callback: row.flag("has_callback")?,
        shared_limit: None,
        events: Vec::new(),
    })
}

fn subscription(row: &PackedRow, iterations: Vec<Iteration>) -> sqlx::Result<Subscription> {
    let ending = match (row.maybe_parsed("ends_on")?, row.maybe_number("ends_after")?) {
        (Some(date), _) => Ending::OnDate { date },
        (None, Some(count)) => Ending::After { count },
        (None, None) => Ending::Never,
    };
    let schedule = Schedule {
        cadence: row.parsed("every")?,
        anchor: row.parsed("anchor")?,
        zone: row.parsed("timezone")?,
    };
    let (last_number, skipped) = (row.number("last_number")?, row.number("skipped")?);
    if skipped > last_number || iterations.last().is_some_and(|it| it.number > last_number) {
        return Err(unreadable("last_number", "it disagrees with the iterations"));
    }
    let was_unreadable = row.flag("unreadable")?;
    Ok(Subscription {
        status: row.parsed("status")?,
        runner: row.parsed("runner")?,
        terms: Terms {
            amount_minor: row.number("amount_minor")?,
            schedule,
            ending,
            retry_policy: row.parsed("retry_intervals")?,
            keep_billing: row.flag("keep_billing")?,
        },
        instrument_id: row.maybe_number("instrument_id")?,
        pre_authorise: row.parsed("pre_authorise")?,
        first_position: row.number("first_position")?,
        last_number,
        skipped,
        problem: row.maybe_json("problem")?.filter(|_| !was_unreadable),
        failures: row.number("failures")?,
        backoff_until: row.maybe_time("backoff_until")?,
        card_wait: row.maybe_json("card_wait")?,
        doubt_until: row.maybe_time("doubt_until")?,
        awaited_payment: row.maybe_number("awaited_payment")?,
        next_due_at: row.maybe_time("next_due_at")?,
        iterations,
        changes: Vec::new(),
    })
}

fn timeline(iterations: &[PackedRow], attempts: &[PackedRow]) -> sqlx::Result<Vec<Iteration>> {
    let mut iterations = iterations.iter().map(iteration).collect::<sqlx::Result<Vec<_>>>()?;
    iterations.sort_by_key(|iteration| iteration.number);
    for row in attempts {
        let number: u32 = row.number("iteration")?;
        let index = iterations.binary_search_by_key(&number, |iteration| iteration.number);
        let index = index.map_err(|_| unreadable("iteration", "there is no such iteration"))?;
        iterations[index].attempts.push(attempt(row)?);
    }
    for iteration in &mut iterations {
        iteration.attempts.sort_by_key(|attempt| attempt.number);
    }
    Ok(iterations)
}

fn iteration(row: &PackedRow) -> sqlx::Result<Iteration> {
    Ok(Iteration {
        number: row.number("number")?,
        due_at: row.time("due_at")?,
        amount_minor: row.number("amount_minor")?,
        status: row.parsed("status")?,
        hold: row.maybe_parsed("hold")?,
        resolution: row.maybe_parsed("resolution")?,
        closed_at: row.maybe_time("closed_at")?,
        next_attempt_at: row.maybe_time("next_attempt_at")?,
        tries_used: row.number("tries_used")?,
        waits_until: row.maybe_time("waits_until")?,
        approved: row.flag("approved")?,
        requested_at: row.maybe_time("requested_at")?,
        doubted: row.flag("doubted")?,
        searched_at: row.maybe_time("searched_at")?,
        paid_twice: row.flag("paid_twice")?,
        flag: row.maybe_parsed("flag")?,
        attempts: Vec::new(),
    })
}

fn attempt(row: &PackedRow) -> sqlx::Result<Attempt> {
    Ok(Attempt {
        number: row.number("number")?,
        status: row.parsed("status")?,
        trigger: row.parsed("trigger")?,
        instrument_id: row.maybe_number("instrument_id")?,
        started_at: row.time("started_at")?,
        deadline: row.time("deadline")?,
        finished_at: row.maybe_time("finished_at")?,
        reason: row.maybe_parsed("reason")?,
        code: row.maybe_parsed("code")?,
        note: row.maybe_json("note")?,
        provider_id: row.maybe_parsed("provider_id")?,
        sending: row.flag("sending")?,
        payable: row.flag("payable")?,
        check_at: row.maybe_time("check_at")?,
        checks: row.number("checks")?,
        checked_at: row.maybe_time("checked_at")?,
        reservation: row.maybe_json("reservation")?,
    })
}
