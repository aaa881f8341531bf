//! Reading iterations and attempts from their rows.

use duebook_billing::{Attempt, ChargeLine, Iteration, Schedule};

use super::packed::PackedRow;
use crate::store::Columns;
use crate::store::columns::unreadable;

#[rustfmt::skip]
pub(super) const ITERATION_COLUMNS: &[&str] = &[
    "subscription_id", "number", "due_at", "amount_minor", "status", "hold", "resolution",
    "closed_at", "next_attempt_at", "tries_used", "waits_until", "approved", "requested_at",
    "doubted", "searched_at", "period", "lines", "paid_minor", "overpaid_minor", "unreported",
    "requested_while_stopped", "note", "write_off_reason",
];

#[rustfmt::skip]
pub(super) const ATTEMPT_COLUMNS: &[&str] = &[
    "subscription_id", "iteration", "number", "status", "trigger", "instrument_id", "started_at",
    "deadline", "finished_at", "reason", "code", "note", "provider_id", "sending", "payable",
    "check_at", "checks", "checked_at", "reservation", "amount_minor", "link",
];

pub(super) fn timeline(
    iterations: &[PackedRow],
    attempts: &[PackedRow],
    schedule: &Schedule,
) -> sqlx::Result<Vec<Iteration>> {
    let mut iterations =
        iterations.iter().map(|row| iteration(row, schedule)).collect::<sqlx::Result<Vec<_>>>()?;
    iterations.sort_by_key(|iteration| iteration.number);
    for row in attempts {
        let number: u32 = row.number("iteration")?;
        let index = iterations.binary_search_by_key(&number, |iteration| iteration.number);
        let index = index.map_err(|_| unreadable("iteration", "there is no such iteration"))?;
        iterations[index].attempts.push(attempt_from(row)?);
    }
    for iteration in &mut iterations {
        iteration.attempts.sort_by_key(|attempt| attempt.number);
    }
    Ok(iterations)
}

fn iteration(row: &PackedRow, schedule: &Schedule) -> sqlx::Result<Iteration> {
    let (due_at, amount_minor) = (row.time("due_at")?, row.number("amount_minor")?);
    Ok(Iteration {
        number: row.number("number")?,
        due_at,
        period: row.maybe_json("period")?.unwrap_or_else(|| schedule.period_from(due_at)),
        amount_minor,
        lines: row.maybe_json("lines")?.unwrap_or_else(|| vec![ChargeLine::price(amount_minor)]),
        paid_minor: row.number("paid_minor")?,
        overpaid_minor: row.number("overpaid_minor")?,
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
        requested_while_stopped: row.flag("requested_while_stopped")?,
        unreported: row.maybe_text("unreported")?.is_some(),
        note: row.maybe_parsed("note")?.unwrap_or_default(),
        write_off_reason: row.maybe_parsed("write_off_reason")?.unwrap_or_default(),
        attempts: Vec::new(),
    })
}

pub(crate) fn attempt_from(row: &impl Columns) -> sqlx::Result<Attempt> {
    Ok(Attempt {
        number: row.number("number")?,
        status: row.parsed("status")?,
        amount_minor: row.number("amount_minor")?,
        link: row.maybe_parsed("link")?,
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
