//! Taking a provider's snapshot into the timeline. Doing so twice adds nothing.

use std::collections::HashMap;

use chrono::TimeDelta;

use super::Subscription;
use super::hosted::MAX_ITERATIONS;
use super::results::Place;
use crate::{
    Attempt, AttemptStatus, Attention, Change, Execution, ExecutionResult, IterationStatus, Runner,
    Snapshot, SubscriptionStatus, Time, Trigger, Watch, message,
};

/// A provider in another time zone can be a day ahead.
const EARLY: TimeDelta = TimeDelta::days(1);
/// In history, a try this soon after an unpaid date is a retry of it.
const RETRY_WINDOW: TimeDelta = TimeDelta::days(6);
/// How long a payer may take to confirm, on top of the provider's grace.
const PAYER_TIME: TimeDelta = TimeDelta::hours(72);
/// How long a retry that was asked for may take to show.
const RETRY_SHOWS_WITHIN: TimeDelta = TimeDelta::hours(1);

impl Subscription {
    /// Needs all the iterations, not only the live ones.
    pub fn mirror(&mut self, snapshot: &Snapshot, mut watch: Watch) {
        if self.runner != Runner::Provider {
            return;
        }
        self.clear_problem();
        self.problem = snapshot.warning.clone();
        if snapshot.status.is_some_and(|status| self.revived_by(status)) {
            self.expect_from(watch.now);
            watch.first_date = self.next_due_at.unwrap_or(watch.now);
        }
        self.follow_terms(snapshot);
        self.follow_first_date(snapshot);
        self.take_in(&snapshot.executions, watch);
        // Only a cancel that a person makes here forgives anything.
        if snapshot.status.is_some_and(|it| it == SubscriptionStatus::Canceled && it != self.status)
        {
            self.keep_debt(watch.now);
        }
        match snapshot.status {
            Some(status) => self.follow_status(status, watch.now),
            None => {
                self.problem = Some(message!(
                    "The provider gives it the status “{status}”, which Duebook does not know. Check it with the provider.",
                    status = snapshot.raw_status
                ));
            }
        }
        if self.status == SubscriptionStatus::Active {
            self.follow_dates(snapshot.next_at, watch.now);
        }
        if self.status == SubscriptionStatus::Canceled {
            self.forgive_debt(watch.now);
        }
        for index in 0..self.iterations.len() {
            self.iterations[index].attempts.sort_by_key(|attempt| attempt.number);
            self.review(index, watch);
        }
        self.apply_credit(watch.now);
    }

    fn follow_terms(&mut self, snapshot: &Snapshot) {
        self.follow_amount(snapshot.amount_minor.unwrap_or(self.terms.amount_minor));
        self.terms.ending = snapshot.ending.unwrap_or(self.terms.ending);
        let next_at = snapshot.next_at.or(self.next_due_at);
        let schedule = &mut self.terms.schedule;
        if let Some(cadence) = snapshot.cadence.filter(|cadence| *cadence != schedule.cadence) {
            schedule.cadence = cadence;
            let next = next_at.map(|at| at.with_timezone(&schedule.zone).naive_local());
            schedule.anchor = next.unwrap_or(schedule.anchor);
            self.changes.push(Change::Noted { note: message!("The schedule was changed.") });
        }
    }

    fn follow_first_date(&mut self, snapshot: &Snapshot) {
        let schedule = &mut self.terms.schedule;
        let moved = snapshot.first_date.filter(|day| *day != schedule.anchor.date());
        if let Some(day) = moved.filter(|_| self.last_number == 0) {
            schedule.anchor = day.and_time(schedule.anchor.time());
            self.next_due_at = schedule.due_at(0);
            let note = message!("The first payment was moved to {date}.", date = day);
            self.changes.push(Change::Noted { note });
        }
    }

    fn take_in(&mut self, executions: &[Execution], watch: Watch) {
        let mut known = HashMap::new();
        for (index, iteration) in self.iterations.iter().enumerate() {
            for (slot, attempt) in iteration.attempts.iter().enumerate() {
                known.extend(attempt.provider_id.clone().map(|key| (key, Place { index, slot })));
            }
        }
        let begun = |it: &&Execution| it.result != ExecutionResult::Pending || it.at <= watch.now;
        let mut executions: Vec<&Execution> = executions.iter().filter(begun).collect();
        executions.sort_by_key(|it| (it.iteration, it.attempt, it.at));
        for execution in executions {
            let at = execution.at.clamp(Time::UNIX_EPOCH, watch.now + EARLY);
            let place = known.get(&execution.key).copied().or_else(|| {
                let index = match execution.iteration.filter(|number| *number > 0) {
                    Some(number) => self.numbered(number, execution.attempt, at),
                    None => self.dated(at, watch),
                };
                Some(self.add_attempt(index?, execution, at, watch))
            });
            let Some(place) = place else {
                self.problem = Some(message!(
                    "The provider reports payment {id}, which fits no date. Check it with the provider.",
                    id = execution.key
                ));
                continue;
            };
            known.insert(execution.key.clone(), place);
            self.record_execution(place, execution, at, watch.now);
        }
    }

    /// The provider's numbering is kept, and its first try says when an iteration was due.
    fn numbered(&mut self, number: u32, attempt: Option<u32>, at: Time) -> Option<usize> {
        if number > MAX_ITERATIONS {
            return None;
        }
        while self.last_number < number {
            self.push_expected(self.next_due_at.map_or(at, |expected| expected.min(at + EARLY)));
        }
        let index = self.index_of(number).ok()?;
        let iteration = &mut self.iterations[index];
        let elsewhen = (iteration.due_at - at).abs() >= EARLY;
        if attempt == Some(1) && iteration.attempts.is_empty() && elsewhen {
            iteration.due_at = at;
            iteration.period = crate::Schedule {
                anchor: at.with_timezone(&self.terms.schedule.zone).naive_local(),
                ..self.terms.schedule
            }
            .period_from(at);
            if self.last_number == 1 {
                let schedule = &mut self.terms.schedule;
                schedule.anchor = at.with_timezone(&schedule.zone).naive_local();
                self.next_due_at = self.date_after(at, 1);
            }
        }
        Some(index)
    }

    /// The last iteration due by that day, or tomorrow's if that is nearer.
    fn dated(&mut self, at: Time, watch: Watch) -> Option<usize> {
        let day = self.day(at);
        self.add_dates_while(|it, due_at| it.day(due_at) <= day);
        let before = self.iterations.iter().rposition(|it| self.day(it.due_at) <= day);
        let since = before.map(|index| day - self.day(self.iterations[index].due_at));
        let next = before.map_or(0, |index| index + 1);
        let next_at = self.iterations.get(next).map(|it| it.due_at);
        let tomorrow = next_at.or(self.next_due_at).filter(|at| self.day(*at) - day <= EARLY);
        let room = next_at.is_none() && self.last_number < MAX_ITERATIONS;
        if let Some(due_at) = tomorrow.filter(|_| since.is_none_or(|since| since > EARLY)) {
            return if room { Some(self.push_expected(due_at)) } else { next_at.map(|_| next) };
        }
        let retried = before.is_some_and(|index| self.iterations[index].owed())
            && since.is_some_and(|since| since <= RETRY_WINDOW);
        let history = at < watch.first_date && !retried && since != Some(TimeDelta::zero());
        if room && (history || before.is_none()) {
            return Some(self.push_unplanned(at));
        }
        before.or(next_at.map(|_| next))
    }

    fn add_attempt(
        &mut self,
        index: usize,
        execution: &Execution,
        at: Time,
        watch: Watch,
    ) -> Place {
        let target = &mut self.iterations[index];
        let free = |number: &u32| {
            (1..=MAX_ITERATIONS).contains(number) && target.attempt(*number).is_none()
        };
        let attempt =
            execution.attempt.filter(free).unwrap_or_else(|| target.next_attempt_number());
        let trigger = match target.requested_at.take() {
            Some(_) => Trigger::Manual,
            None if attempt == 1 => Trigger::Schedule,
            None => Trigger::Retry,
        };
        target.attempts.push(Attempt {
            // The provider knows nothing of what was paid in other ways.
            amount_minor: target.amount_minor,
            instrument_id: self.instrument_id,
            deadline: at + watch.grace + PAYER_TIME,
            provider_id: Some(execution.key.clone()),
            ..Attempt::new(attempt, trigger, None, at)
        });
        self.changes.push(Change::AttemptStarted { iteration: target.number, attempt, trigger });
        Place { index, slot: target.attempts.len() - 1 }
    }

    /// What the attempts so far, and the silence since, mean for an iteration.
    fn review(&mut self, index: usize, watch: Watch) {
        let now = watch.now;
        self.end_waiting(index, now);
        let iteration = &mut self.iterations[index];
        iteration.unreported &= iteration.untried();
        if !iteration.owed() || iteration.provider_problem().is_some() {
            return;
        }
        if iteration.unsettled() {
            iteration.next_attempt_at = None;
        } else if iteration.untried() {
            if now > iteration.due_at + watch.grace && iteration.status == IterationStatus::Open {
                iteration.unreported = true;
                self.report_problem(index, Attention::Unreported);
            }
        } else {
            self.expect_retry(index, watch);
        }
    }

    fn end_waiting(&mut self, index: usize, now: Time) {
        let target = &mut self.iterations[index];
        let iteration = target.number;
        for attempt in &mut target.attempts {
            if attempt.status == AttemptStatus::Pending && now > attempt.deadline {
                attempt.mark_unknown(message!("The provider has not given a final result."));
                self.changes.push(Change::AttemptUnknown { iteration, attempt: attempt.number });
            }
        }
        if target.requested_at.is_some_and(|at| now - at > RETRY_SHOWS_WITHIN) {
            let why = message!("The provider did not make the retry that was asked for.");
            self.withdraw_retry(iteration, why);
        }
    }

    /// A failed iteration stays open for as long as the provider keeps to its retry policy.
    fn expect_retry(&mut self, index: usize, watch: Watch) {
        let iteration = &mut self.iterations[index];
        let times = || iteration.real_attempts().map(|attempt| attempt.started_at);
        let (Some(first), Some(last)) = (times().min(), times().max()) else { return };
        let planned = (self.terms.retry_policy.remaining(0, first, self.terms.schedule.zone))
            .find(|at| *at > last)
            .filter(|at| {
                self.status == SubscriptionStatus::Active && watch.now <= *at + watch.grace
            });
        let requested_at = iteration.requested_at;
        match planned {
            Some(at) => iteration.reopen(at),
            None if iteration.status == IterationStatus::Open => {
                iteration.close(IterationStatus::Unpaid, last);
                self.changes.push(Change::IterationUnpaid { iteration: iteration.number });
            }
            None => {}
        }
        iteration.requested_at = requested_at;
    }

    pub(super) fn report_problem(&mut self, index: usize, attention: Attention) {
        let iteration = self.iterations[index].number;
        self.changes.push(Change::IterationFlagged { iteration, attention });
    }
}
