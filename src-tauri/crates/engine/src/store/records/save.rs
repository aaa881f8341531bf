//! Saving what has changed in any number of subscriptions, with their events.

use duebook_billing::{Attempt, Change, ChargeLine, Iteration, Time, Trigger};

use super::cards::CardResults;
use super::payments::PaymentRows;
use super::record::{StateColumns, WakingColumns};
use super::rows::{self, Rows, Statement, add_row};
use super::{Record, warnings};
use crate::base::text::given;
use crate::store::{Write, json};
use crate::{Error, Result};

/// All that an ordinary charge changes. It touches fewer indexes and triggers than `STATES`.
const WAKING: Statement = (
    "UPDATE subscriptions SET last_number = column2, next_charge_at = column3, wake_at = column4
     FROM (",
    ") WHERE id = column1",
);

const STATES: Statement = (
    "UPDATE subscriptions
     SET status = column2, amount_minor = column3, instrument_id = column4, skipped = column5,
         problem = column6, failures = column7, backoff_until = column8, doubt_until = column9,
         warning = column10, warning_from = column11, next_due_at = column12, saved_at = column13,
         card_wait = column14, charged_back = column15, unreadable = 0
     FROM (",
    ") WHERE id = column1",
);

const ITERATIONS: Statement = (
    "INSERT INTO iterations (
        subscription_id, number, due_at, amount_minor, status, hold, resolution, closed_at,
        next_attempt_at, tries_used, waits_until, approved, requested_at, doubted, searched_at,
        overpaid_minor, live, attention, unreported, account_id, failure, paid_minor, lines, period,
         requested_while_stopped, note, write_off_reason)",
    "ON CONFLICT DO UPDATE SET
        due_at = excluded.due_at, amount_minor = excluded.amount_minor, lines = excluded.lines,
         period = excluded.period, paid_minor = excluded.paid_minor, note = excluded.note,
         write_off_reason = excluded.write_off_reason, unreported = excluded.unreported,
         requested_while_stopped = excluded.requested_while_stopped,
        status = excluded.status, hold = excluded.hold, resolution = excluded.resolution,
        closed_at = excluded.closed_at, next_attempt_at = excluded.next_attempt_at,
        tries_used = excluded.tries_used, waits_until = excluded.waits_until,
        approved = excluded.approved, requested_at = excluded.requested_at,
        doubted = excluded.doubted, searched_at = excluded.searched_at,
        overpaid_minor = excluded.overpaid_minor,
         live = excluded.live, attention = excluded.attention,
        account_id = excluded.account_id, failure = excluded.failure",
);

const INSERT_ATTEMPTS: &str = "
    INSERT INTO attempts (
        subscription_id, iteration, number, status, trigger, instrument_id, started_at, deadline,
        finished_at, reason, code, note, provider_id, sending, payable, check_at, checks, checked_at,
        reservation, amount_minor, link)";

/// A plain insert: the primary key must refuse an attempt that already exists.
const NEW_ATTEMPTS: Statement = (INSERT_ATTEMPTS, "");

const CHANGED_ATTEMPTS: Statement = (
    INSERT_ATTEMPTS,
    "ON CONFLICT DO UPDATE SET
        status = excluded.status, finished_at = excluded.finished_at, reason = excluded.reason,
        code = excluded.code, note = excluded.note, provider_id = excluded.provider_id,
        sending = excluded.sending, payable = excluded.payable, check_at = excluded.check_at,
        checks = excluded.checks, checked_at = excluded.checked_at,
        reservation = excluded.reservation, amount_minor = excluded.amount_minor,
         link = excluded.link",
);

const BLOCKS: Statement =
    ("UPDATE instruments SET blocked = column2 FROM (", ") WHERE id = column1");

const COLLECTED: Statement = (
    "UPDATE instruments SET collected_minor = collected_minor + r.minor
     FROM (SELECT column1 AS id, sum(column2) AS minor FROM (",
    ") GROUP BY 1) r WHERE instruments.id = r.id AND kind = 'blik_payid'",
);

const EVENTS: Statement = ("INSERT INTO events (at, operator, subscription_id, change)", "");

const CALLBACKS: Statement = (
    "INSERT INTO callbacks (
        subscription_id, iteration, attempt, result, reason, next_charge_at, created_at, send_at)",
    "",
);

struct Difference {
    now: Time,
    waking: Rows,
    states: Rows,
    iterations: Rows,
    new_attempts: Rows,
    changed_attempts: Rows,
    payments: PaymentRows,
    blocks: Rows,
    collected: Rows,
    events: Rows,
    callbacks: Rows,
    cards: CardResults,
}

/// Call it once for each load: it writes the difference from what was loaded.
pub(crate) async fn save(write: &mut Write, records: &mut [Record]) -> Result<()> {
    let cards = write_difference(write, records).await?;
    // The affected subscriptions gain no result of their own, so saving them affects no others.
    let mut affected = cards.affected(write).await?;
    write_difference(write, &mut affected).await.map(drop)
}

async fn write_difference(write: &mut Write, records: &mut [Record]) -> Result<CardResults> {
    let mut it = Difference {
        now: write.now,
        waking: Rows::new(WAKING),
        states: Rows::new(STATES),
        iterations: Rows::new(ITERATIONS),
        new_attempts: Rows::new(NEW_ATTEMPTS),
        changed_attempts: Rows::new(CHANGED_ATTEMPTS),
        payments: PaymentRows::new(),
        blocks: Rows::new(BLOCKS),
        collected: Rows::new(COLLECTED),
        events: Rows::new(EVENTS),
        callbacks: Rows::new(CALLBACKS),
        cards: CardResults::default(),
    };
    let mandates = warnings::touched_mandates(records);
    for record in records {
        record.attribute(None);
        it.add(record)?;
        write.decisions.gather(record, it.now);
    }
    let mut in_order = vec![
        it.waking,
        it.states,
        it.iterations,
        it.new_attempts,
        it.changed_attempts,
        it.cards.rows(),
        it.blocks,
        it.collected,
        it.events,
        it.callbacks,
    ];
    in_order.extend(it.payments.in_order());
    rows::write(write, in_order).await?;
    warnings::warn_sharers(write, &mandates).await?;
    Ok(it.cards)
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
        .bind(json(&Change::Stopped { problem: problem.clone() })?)
        .bind(json(&problem)?)
        .execute(&mut **write)
        .await?;
    }
    Ok(())
}

/// Holds what an unreadable subscription owes up to `gap_end`. It is also paused, or loses its
/// instrument, if its ULID is in that list.
pub(crate) async fn hold_unreadable(
    write: &mut Write,
    id: i64,
    gap_end: Option<Time>,
    to_pause: &[&String],
    to_lose_instrument: &[&String],
) -> Result<()> {
    sqlx::query(
        "UPDATE subscriptions
         SET doubt_until = max(coalesce(doubt_until, ?2), coalesce(?2, doubt_until)),
             status = iif(status = 'active' AND ulid IN (SELECT value FROM json_each(?3)), 'paused', status),
             instrument_id = iif(ulid IN (SELECT value FROM json_each(?4)), NULL, instrument_id)
         WHERE id = ?1 AND runner = 'local';
         UPDATE iterations
         SET status = 'held', hold = 'restored', attention = 'held', closed_at = NULL, approved = 0,
             next_attempt_at = NULL, waits_until = NULL, requested_at = NULL
         WHERE subscription_id = (SELECT id FROM subscriptions WHERE id = ?1 AND runner = 'local')
           AND due_at <= ?2 AND status IN ('open', 'held', 'unpaid') AND resolution IS NULL",
    )
    .bind(id)
    .bind(gap_end.map(|time| time.timestamp()))
    .bind(json(to_pause)?)
    .bind(json(to_lose_instrument)?)
    .execute(&mut **write)
    .await?;
    Ok(())
}

fn seconds(time: Option<Time>) -> Option<i64> {
    time.map(|time| time.timestamp())
}

impl Difference {
    fn add(&mut self, record: &mut Record) -> Result<()> {
        self.add_subscription(record)?;
        for iteration in &record.state.iterations {
            let index =
                record.stored_iterations.binary_search_by_key(&iteration.number, |it| it.number);
            let stored = index.ok().map(|index| &record.stored_iterations[index]);
            if stored != Some(iteration) {
                self.add_iteration(record, iteration, stored)?;
            }
        }
        self.payments.add(record)?;
        for (operator, change) in record.events() {
            add_row!(self.events, [self.now.timestamp(), operator, record.id, json(change)?]);
            self.add_block(record, change);
            if let Some((instrument_id, minor)) = collected(record, change) {
                add_row!(self.collected, [instrument_id, minor]);
            }
            self.add_callback(record, change);
        }
        Ok(())
    }

    fn add_subscription(&mut self, record: &mut Record) -> Result<()> {
        let (id, waking) = (record.id, WakingColumns::of(record));
        if waking != record.waking {
            let WakingColumns { last_number, next_charge_at, wake_at } = waking;
            add_row!(self.waking, [id, last_number, next_charge_at, wake_at]);
            record.waking = waking;
        }
        let it = StateColumns::of(record, self.now)?;
        if it != record.columns {
            add_row!(
                self.states,
                [
                    id,
                    it.status.as_str(),
                    it.amount_minor,
                    it.instrument_id,
                    it.skipped,
                    it.problem.as_ref().map(json).transpose()?,
                    it.failures,
                    seconds(it.backoff_until),
                    seconds(it.doubt_until),
                    it.warning.as_deref(),
                    it.warning_from,
                    seconds(it.next_due_at),
                    self.now.timestamp(),
                    it.card_wait.as_ref().map(json).transpose()?,
                    it.charged_back,
                ]
            );
            record.columns = it;
        }
        Ok(())
    }

    fn add_iteration(
        &mut self,
        record: &Record,
        it: &Iteration,
        stored: Option<&Iteration>,
    ) -> Result<()> {
        add_row!(
            self.iterations,
            [
                record.id,
                it.number,
                it.due_at.timestamp(),
                it.amount_minor,
                it.status.as_str(),
                it.hold.map(|hold| hold.as_str()),
                it.resolution.map(|resolution| resolution.as_str()),
                seconds(it.closed_at),
                seconds(it.next_attempt_at),
                it.tries_used,
                seconds(it.waits_until),
                it.approved,
                seconds(it.requested_at),
                it.doubted,
                seconds(it.searched_at),
                it.overpaid_minor,
                it.live(),
                it.attention().map(|attention| attention.as_str()),
                it.unreported.then_some("unreported"),
                record.account_id,
                it.failure().map(|reason| reason.as_str()),
                it.paid_minor,
                (it.lines != [ChargeLine::price(it.amount_minor)])
                    .then(|| json(&it.lines))
                    .transpose()?,
                json(&it.period)?,
                it.requested_while_stopped,
                given(&it.note),
                given(&it.write_off_reason),
            ]
        );
        for attempt in &it.attempts {
            let stored = stored.and_then(|stored| stored.attempt(attempt.number));
            self.cards.add(record, stored, attempt);
            let rows = match stored {
                None => &mut self.new_attempts,
                Some(stored) if stored != attempt => &mut self.changed_attempts,
                Some(_) => continue,
            };
            add_attempt(rows, record.id, it.number, attempt)?;
        }
        Ok(())
    }

    /// A hard decline blocks an instrument, and a manual retry that is paid clears it.
    fn add_block(&mut self, record: &Record, change: &Change) {
        match *change {
            Change::InstrumentBlocked { instrument_id } => {
                add_row!(self.blocks, [instrument_id, true]);
                self.cards.add_block(instrument_id);
            }
            Change::AttemptPaid { iteration, attempt } => {
                let paid = record.state.iteration(iteration).and_then(|it| it.attempt(attempt));
                if let Some(paid) = paid.filter(|attempt| attempt.trigger == Trigger::Manual) {
                    add_row!(self.blocks, [paid.instrument_id, false]);
                }
            }
            _ => {}
        }
    }

    /// What the subscription's shop is told of an attempt that has its result.
    fn add_callback(&mut self, record: &Record, change: &Change) {
        let (iteration, attempt, result, reason) = match *change {
            _ if !record.has_callback => return,
            Change::AttemptPaid { iteration, attempt } => (iteration, attempt, "correct", None),
            Change::AttemptFailed { iteration, attempt, reason } => {
                (iteration, attempt, "failed", Some(reason.as_str()))
            }
            Change::AttemptCanceled { iteration, attempt } => {
                (iteration, attempt, "canceled", None)
            }
            _ => return,
        };
        let (next, now) = (record.waking.next_charge_at, self.now.timestamp());
        add_row!(self.callbacks, [record.id, iteration, attempt, result, reason, next, now, now]);
    }
}

/// What a paid attempt adds to the use of a mandate. One on the present card adds nothing.
fn collected(record: &Record, change: &Change) -> Option<(i64, i64)> {
    let Change::AttemptPaid { iteration, attempt } = *change else { return None };
    let attempt = record.state.iteration(iteration)?.attempt(attempt)?;
    let id = attempt.instrument_id?;
    let present = record.instrument.as_ref().map(|it| it.facts).filter(|it| it.id == id);
    present.is_none_or(|it| it.mandate.is_some()).then_some((id, attempt.amount_minor))
}

fn add_attempt(rows: &mut Rows, id: i64, iteration: u32, it: &Attempt) -> Result<()> {
    add_row!(
        rows,
        [
            id,
            iteration,
            it.number,
            it.status.as_str(),
            it.trigger.as_str(),
            it.instrument_id,
            it.started_at.timestamp(),
            it.deadline.timestamp(),
            seconds(it.finished_at),
            it.reason.map(|reason| reason.as_str()),
            it.code.as_deref(),
            it.note.as_ref().map(json).transpose()?,
            it.provider_id.as_deref(),
            it.sending,
            it.payable,
            seconds(it.check_at),
            it.checks,
            seconds(it.checked_at),
            it.reservation.as_ref().map(json).transpose()?,
            it.amount_minor,
            it.link.as_deref(),
        ]
    );
    Ok(())
}
