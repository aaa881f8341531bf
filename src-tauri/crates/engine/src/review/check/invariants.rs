//! What must hold for one subscription, with its whole timeline and history.

use chrono::NaiveTime;
use duebook_billing::{
    AttemptStatus, Change, Hold, Iteration, IterationStatus, Message, Runner, Subscription,
    SubscriptionStatus, Trigger, message,
};
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use super::Invariant;
use crate::Error;
use crate::store::Columns;

/// What the database holds beside the state that the rules load.
pub(super) struct StoredColumns<'a> {
    pub subscription: &'a SqliteRow,
    /// In the order of the state's iterations.
    pub iterations: Vec<SqliteRow>,
    /// Oldest first.
    pub events: Vec<SqliteRow>,
}

struct Audit<'a> {
    state: &'a Subscription,
    history: Vec<Change>,
    faults: Vec<(Invariant, Message)>,
}

pub(super) fn faults(state: &Subscription, stored: &StoredColumns) -> Vec<(Invariant, Message)> {
    let mut audit = Audit { state, history: Vec::new(), faults: Vec::new() };
    for event in &stored.events {
        match event.json("change") {
            Ok(change) => audit.history.push(change),
            Err(error) => audit.unreadable(error),
        }
    }
    audit.attempts_kept();
    if let Err(error) = audit.derived(stored) {
        audit.unreadable(error);
    }
    // A provider keeps its own calendar, and may charge whatever is recorded here.
    if state.runner == Runner::Local {
        audit.calendar();
        audit.counters();
        audit.in_flight();
        audit.cancel();
    }
    audit.faults
}

impl Audit<'_> {
    fn fault(&mut self, invariant: Invariant, message: Message) {
        self.faults.push((invariant, message));
    }

    fn unreadable(&mut self, error: sqlx::Error) {
        self.fault(Invariant::Readable, Error::from(error).message);
    }

    fn attempts_kept(&mut self) {
        let timeline = &self.state.iterations;
        for change in &self.history {
            let (Change::AttemptStarted { iteration, attempt, .. }
            | Change::AttemptPaid { iteration, attempt }) = *change
            else {
                continue;
            };
            let index = timeline.binary_search_by_key(&iteration, |it| it.number).ok();
            let stored = index.and_then(|index| timeline[index].attempt(attempt));
            let message = match (change, stored) {
                (Change::AttemptStarted { .. }, None) => message!(
                    "Attempt {attempt} of iteration {number} is in the history, but its record is missing.",
                    attempt = attempt,
                    number = iteration
                ),
                (_, Some(it))
                    if it.status == AttemptStatus::Failed
                        && self
                            .history
                            .contains(&Change::PaymentReversed { iteration, attempt }) =>
                {
                    continue;
                }
                (Change::AttemptPaid { .. }, Some(it)) if it.status != AttemptStatus::Correct => {
                    message!(
                        "Attempt {attempt} of iteration {number} is paid in the history, but not in its record.",
                        attempt = attempt,
                        number = iteration
                    )
                }
                _ => continue,
            };
            self.faults.push((Invariant::History, message));
        }
    }

    fn derived(&mut self, stored: &StoredColumns) -> sqlx::Result<()> {
        let (state, row) = (self.state, stored.subscription);
        // A subscription that could not be read is off the schedule until the next pass tries it
        // again.
        if !row.try_get::<bool, _>("unreadable")? {
            let rules = [("next_charge_at", state.next_charge_at()), ("wake_at", state.wake_at())];
            for (column, expected) in rules {
                if row.maybe_time(column)? != expected {
                    let message =
                        message!("The stored {column} disagrees with the rules.", column = column);
                    self.fault(Invariant::Derived, message);
                }
            }
        }
        for (iteration, row) in state.iterations.iter().zip(&stored.iterations) {
            let closed = !iteration.live();
            let account_id: Option<i64> = row.try_get("account_id")?;
            let agrees = [
                ("account_id", closed || account_id == stored.subscription.try_get("account_id")?),
                ("failure", closed || row.maybe_parsed("failure")? == iteration.failure()),
                ("live", row.try_get::<bool, _>("live")? == iteration.live()),
                ("attention", row.maybe_parsed("attention")? == iteration.attention()),
                ("hold", iteration.hold.is_some() == (iteration.status == IterationStatus::Held)),
            ];
            for (column, _) in agrees.into_iter().filter(|(_, agrees)| !agrees) {
                let message = message!(
                    "The stored {column} of iteration {number} disagrees with the rules.",
                    column = column,
                    number = iteration.number
                );
                self.fault(Invariant::Derived, message);
            }
        }
        Ok(())
    }

    fn calendar(&mut self) {
        let mut before = 0;
        for iteration in &self.state.iterations {
            if iteration.number != before + 1 {
                let message = message!("Iteration {number} is missing.", number = before + 1);
                self.fault(Invariant::Numbering, message);
            }
            before = iteration.number;
            let held =
                Change::IterationHeld { iteration: iteration.number, hold: Hold::EnteredOverdue };
            let entered_overdue = || iteration.number == 1 || self.history.contains(&held);
            if !on_schedule(self.state, iteration, entered_overdue) {
                let message = message!(
                    "Iteration {number} is due at {time}, which is not its date on the schedule.",
                    number = iteration.number,
                    time = iteration.due_at
                );
                self.fault(Invariant::DueDates, message);
            }
        }
    }

    fn counters(&mut self) {
        let timeline = &self.state.iterations;
        let skipped = timeline.iter().filter(|it| it.status == IterationStatus::Skipped).count();
        let last = timeline.last().map_or(0, |it| it.number as usize);
        for (column, stored, counted) in [
            ("last_number", self.state.last_number, last),
            ("skipped", self.state.skipped, skipped),
        ] {
            if stored as usize != counted {
                let message = message!(
                    "The stored {column} is {stored}, but the iterations give {counted}.",
                    column = column,
                    stored = stored,
                    counted = counted
                );
                self.fault(Invariant::Counters, message);
            }
        }
    }

    fn in_flight(&mut self) {
        let attempts = self.state.iterations.iter().flat_map(|it| &it.attempts);
        let attempts = attempts.filter(|it| it.reserved().is_none());
        let pending = attempts.filter(|it| it.status == AttemptStatus::Pending).count();
        if pending > 1 {
            let message = message!("{count} attempts are pending at once.", count = pending);
            self.fault(Invariant::OneInFlight, message);
        }
    }

    /// Goes by the order of the events, which holds whatever the clock has done.
    fn cancel(&mut self) {
        let Some(at) = self.history.iter().position(|it| *it == Change::Canceled) else { return };
        if self.state.status != SubscriptionStatus::Canceled {
            let message = message!("It was canceled, but is {status}.", status = self.state.status);
            self.fault(Invariant::NothingAfterCancel, message);
        }
        for change in &self.history[at..] {
            if let Change::AttemptStarted { iteration, attempt, trigger } = *change
                && trigger != Trigger::Found
            {
                let message = message!(
                    "Attempt {attempt} of iteration {number} was started after the cancel.",
                    attempt = attempt,
                    number = iteration
                );
                self.faults.push((Invariant::NothingAfterCancel, message));
            }
        }
    }
}

fn on_schedule(
    state: &Subscription,
    iteration: &Iteration,
    entered_overdue: impl Fn() -> bool,
) -> bool {
    let schedule = &state.terms.schedule;
    let due_there = |position| schedule.due_at(position) == Some(iteration.due_at);
    let own = state.first_position.checked_add(iteration.number.saturating_sub(1));
    // An iteration that was entered overdue may be from any earlier date of the schedule.
    let overdue = || {
        let day = iteration.due_at.with_timezone(&schedule.zone).date_naive();
        let position = schedule.position_from(day.and_time(NaiveTime::MIN));
        // Daylight saving can push a time past midnight.
        let near = [position, position.saturating_sub(1)];
        near.into_iter().any(|position| Some(position) < own && due_there(position))
    };
    own.is_some_and(due_there) || (entered_overdue() && overdue())
}
