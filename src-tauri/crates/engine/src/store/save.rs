//! Saving any number of subscriptions, with their events, in one statement a table.

use duebook_billing::{Attempt, Change, Iteration, Time, Trigger};
use serde_json::{Value, json};

use super::{Record, Write};
use crate::{Error, Result};

const SUBSCRIPTIONS: &str = "
    UPDATE subscriptions
    SET status = r.value->>1, amount_minor = r.value->>2, instrument_id = r.value->>3,
        last_number = r.value->>4, skipped = r.value->>5, problem = r.value->>6,
        failures = r.value->>7, backoff_until = r.value->>8, doubt_until = r.value->>9,
        next_charge_at = r.value->>10, wake_at = r.value->>11, unreadable = 0,
        warning = r.value->>12, warning_from = r.value->>13, next_due_at = r.value->>14,
        saved_at = r.value->>15
    FROM jsonb_each(?) r WHERE subscriptions.id = r.value->>0";

const ITERATIONS: &str = "
    INSERT INTO iterations (
        subscription_id, number, due_at, amount_minor, status, hold, resolution, closed_at,
        next_attempt_at, tries_used, waits_until, approved, requested_at, doubted, searched_at,
        paid_twice, live, attention, flag)
    SELECT value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6, value->>7,
           value->>8, value->>9, value->>10, value->>11, value->>12, value->>13, value->>14,
           value->>15, value->>16, value->>17, value->>18
    FROM jsonb_each(?) WHERE true
    ON CONFLICT DO UPDATE SET
        due_at = excluded.due_at, amount_minor = excluded.amount_minor, flag = excluded.flag,
        status = excluded.status, hold = excluded.hold, resolution = excluded.resolution,
        closed_at = excluded.closed_at, next_attempt_at = excluded.next_attempt_at,
        tries_used = excluded.tries_used, waits_until = excluded.waits_until,
        approved = excluded.approved, requested_at = excluded.requested_at,
        doubted = excluded.doubted, searched_at = excluded.searched_at,
        paid_twice = excluded.paid_twice, live = excluded.live, attention = excluded.attention";

/// A plain insert: the primary key must refuse an attempt that already exists.
const NEW_ATTEMPTS: &str = "
    INSERT INTO attempts (
        subscription_id, iteration, number, status, trigger, instrument_id, started_at, deadline,
        finished_at, reason, code, note, provider_id, sending, payable, check_at, checks, checked_at,
        reservation)
    SELECT value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6, value->>7,
           value->>8, value->>9, value->>10, value->>11, value->>12, value->>13, value->>14,
           value->>15, value->>16, value->>17, value->>18
    FROM jsonb_each(?)";

const CHANGED_ATTEMPTS: &str = "
    UPDATE attempts
    SET status = r.value->>3, finished_at = r.value->>8, reason = r.value->>9, code = r.value->>10,
        note = r.value->>11, provider_id = r.value->>12, sending = r.value->>13,
        payable = r.value->>14, check_at = r.value->>15, checks = r.value->>16,
        checked_at = r.value->>17, reservation = r.value->>18
    FROM jsonb_each(?) r
    WHERE (subscription_id, iteration, number) = (r.value->>0, r.value->>1, r.value->>2)";

const INSTRUMENTS: &str = "
    UPDATE instruments SET blocked = r.value->>1
    FROM jsonb_each(?) r WHERE instruments.id = r.value->>0";

const COLLECTED: &str = "
    UPDATE instruments SET collected_minor = collected_minor + r.minor
    FROM (SELECT value->>0 AS id, sum(value->>1) AS minor FROM jsonb_each(?) GROUP BY 1) r
    WHERE instruments.id = r.id AND kind = 'blik_payid'";

const EVENTS: &str = "
    INSERT INTO events (at, operator, subscription_id, change)
    SELECT value->>0, value->>1, value->>2, value->>3 FROM jsonb_each(?)";

const CALLBACKS: &str = "
    INSERT INTO callbacks (
        subscription_id, iteration, attempt, result, reason, next_charge_at, created_at, send_at)
    SELECT value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6, value->>6
    FROM jsonb_each(?)";

#[derive(Default)]
struct Rows {
    subscriptions: Vec<Value>,
    iterations: Vec<Value>,
    new_attempts: Vec<Value>,
    changed_attempts: Vec<Value>,
    instruments: Vec<Value>,
    collected: Vec<Value>,
    events: Vec<Value>,
    callbacks: Vec<Value>,
}

/// Call it once for each load: it writes the difference from what was loaded.
pub(crate) async fn save(write: &mut Write, records: &mut [Record]) -> Result<()> {
    let mut rows = Rows::default();
    for record in records {
        record.attribute(None);
        rows.add(record, write.now);
    }
    for (statement, rows) in [
        (SUBSCRIPTIONS, rows.subscriptions),
        (ITERATIONS, rows.iterations),
        (NEW_ATTEMPTS, rows.new_attempts),
        (CHANGED_ATTEMPTS, rows.changed_attempts),
        (INSTRUMENTS, rows.instruments),
        (COLLECTED, rows.collected),
        (EVENTS, rows.events),
        (CALLBACKS, rows.callbacks),
    ] {
        if !rows.is_empty() {
            sqlx::query(statement).bind(super::json(&rows)?).execute(&mut **write).await?;
        }
    }
    Ok(())
}

/// Takes subscriptions whose records cannot be read off the schedule, and says why.
pub(crate) async fn stop_unreadable(
    write: &mut Write,
    unreadable: Vec<(i64, Error)>,
) -> Result<()> {
    for (id, Error { message: problem, .. }) in unreadable {
        tracing::error!(subscription = id, %problem, "stopped: a record cannot be read");
        sqlx::query(
            "INSERT INTO events (at, subscription_id, change)
             SELECT ?1, id, ?3 FROM subscriptions WHERE id = ?2 AND NOT unreadable;
             UPDATE subscriptions SET unreadable = 1, problem = ?4, wake_at = NULL, next_charge_at = NULL
             WHERE id = ?2",
        )
        .bind(write.now.timestamp())
        .bind(id)
        .bind(super::json(&Change::Stopped { problem: problem.clone() })?)
        .bind(super::json(&problem)?)
        .execute(&mut **write)
        .await?;
    }
    Ok(())
}

fn seconds(time: Option<Time>) -> Option<i64> {
    time.map(|time| time.timestamp())
}

impl Rows {
    fn add(&mut self, record: &Record, now: Time) {
        let (id, state) = (record.id, &record.state);
        let warning = record.warning(now);
        self.subscriptions.push(json!([
            id,
            state.status,
            state.terms.amount_minor,
            state.instrument_id,
            state.last_number,
            state.skipped,
            state.problem,
            state.failures,
            seconds(state.backoff_until),
            seconds(state.doubt_until),
            seconds(state.next_charge_at()),
            seconds(state.wake_at()),
            warning.as_ref().map(|it| &it.message),
            seconds(warning.as_ref().map(|it| it.urgent_from)),
            seconds(state.next_due_at),
            now.timestamp(),
        ]));
        for iteration in &state.iterations {
            let index = record.stored.binary_search_by_key(&iteration.number, |it| it.number);
            let stored = index.ok().map(|index| &record.stored[index]);
            if stored != Some(iteration) {
                self.add_iteration(id, iteration, stored);
            }
        }
        for (operator, change) in record.events() {
            self.events.push(json!([now.timestamp(), operator, id, change]));
            self.add_instrument(record, change);
            self.collected.extend(collected(record, change));
            self.callbacks.extend(callback(record, change, now));
        }
    }

    /// A hard decline blocks an instrument, and a manual retry that is paid clears it.
    fn add_instrument(&mut self, record: &Record, change: &Change) {
        match *change {
            Change::InstrumentBlocked { instrument_id } => {
                self.instruments.push(json!([instrument_id, true]))
            }
            Change::AttemptPaid { iteration, attempt } => {
                let paid = record.state.iteration(iteration).and_then(|it| it.attempt(attempt));
                if let Some(paid) = paid.filter(|attempt| attempt.trigger == Trigger::Manual) {
                    self.instruments.push(json!([paid.instrument_id, false]));
                }
            }
            _ => {}
        }
    }

    fn add_iteration(&mut self, id: i64, iteration: &Iteration, stored: Option<&Iteration>) {
        self.iterations.push(json!([
            id,
            iteration.number,
            iteration.due_at.timestamp(),
            iteration.amount_minor,
            iteration.status,
            iteration.hold,
            iteration.resolution,
            seconds(iteration.closed_at),
            seconds(iteration.next_attempt_at),
            iteration.tries_used,
            seconds(iteration.waits_until),
            iteration.approved,
            seconds(iteration.requested_at),
            iteration.doubted,
            seconds(iteration.searched_at),
            iteration.paid_twice,
            iteration.live(),
            iteration.attention(),
            iteration.flag,
        ]));
        for attempt in &iteration.attempts {
            let rows = match stored.and_then(|stored| stored.attempt(attempt.number)) {
                None => &mut self.new_attempts,
                Some(stored) if stored != attempt => &mut self.changed_attempts,
                Some(_) => continue,
            };
            rows.push(attempt_row(id, iteration.number, attempt));
        }
    }
}

/// What a paid attempt adds to the use of a mandate. One on the present card adds nothing.
fn collected(record: &Record, change: &Change) -> Option<Value> {
    let Change::AttemptPaid { iteration, attempt } = *change else { return None };
    let iteration = record.state.iteration(iteration)?;
    let id = iteration.attempt(attempt)?.instrument_id?;
    let present = record.instrument.as_ref().map(|it| it.facts).filter(|it| it.id == id);
    present.is_none_or(|it| it.mandate.is_some()).then(|| json!([id, iteration.amount_minor]))
}

/// What the subscription's shop is told of an attempt that has its result.
fn callback(record: &Record, change: &Change, now: Time) -> Option<Value> {
    let (iteration, attempt, result, reason) = match *change {
        _ if !record.has_callback => return None,
        Change::AttemptPaid { iteration, attempt } => (iteration, attempt, "correct", None),
        Change::AttemptFailed { iteration, attempt, reason } => {
            (iteration, attempt, "failed", Some(reason))
        }
        Change::AttemptCanceled { iteration, attempt } => (iteration, attempt, "canceled", None),
        _ => return None,
    };
    let next = seconds(record.state.next_charge_at());
    Some(json!([record.id, iteration, attempt, result, reason, next, now.timestamp()]))
}

fn attempt_row(id: i64, iteration: u32, attempt: &Attempt) -> Value {
    json!([
        id,
        iteration,
        attempt.number,
        attempt.status,
        attempt.trigger,
        attempt.instrument_id,
        attempt.started_at.timestamp(),
        attempt.deadline.timestamp(),
        seconds(attempt.finished_at),
        attempt.reason,
        attempt.code,
        attempt.note,
        attempt.provider_id,
        attempt.sending,
        attempt.payable,
        seconds(attempt.check_at),
        attempt.checks,
        seconds(attempt.checked_at),
        attempt.reservation,
    ])
}
