//! Choosing the next request to make for a subscription, and when to look again.

use chrono::TimeDelta;

use super::{Context, Subscription};
use crate::iteration::LATE_AFTER;
use crate::{
    Attempt, AttemptStatus, Change, DeclineClass, Hold, Iteration, IterationStatus, Runner, Time,
    Trigger,
};

/// How long a provider's list may trail its payments.
pub const LIST_LAG: TimeDelta = TimeDelta::minutes(10);
/// How long an answer from the provider is good enough to charge on.
const FRESH_FOR: TimeDelta = TimeDelta::minutes(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Charge. The attempt has just been added and must be committed first.
    Send { iteration: u32, attempt: u32 },
    /// Ask what became of an attempt, after canceling its transaction if `cancel`.
    Ask { iteration: u32, attempt: u32, cancel: bool },
    /// List the provider's payments for the iteration, whatever the attempt.
    Search { iteration: u32 },
}

impl Subscription {
    /// Advances to now and returns the one request that is due, if any.
    pub fn next_step(&mut self, context: &Context) -> Option<Step> {
        if self.runner != Runner::Local {
            return None;
        }
        self.advance(context);
        if let Some(step) = self.due_check(context.now) {
            if let Step::Ask { iteration, attempt, .. } = step {
                self.begin_order(iteration, attempt, context.now);
            }
            return Some(step);
        }
        if self.backoff_until.is_some_and(|until| until > context.now) {
            return None;
        }
        if let Some((iteration, from)) = self.doubted() {
            return (from <= context.now).then_some(Step::Search { iteration });
        }
        loop {
            let (index, trigger, at) = self.next_to_send().filter(|(.., at)| *at <= context.now)?;
            if self.charged_back && trigger != Trigger::Manual {
                self.hold(index, Hold::Chargeback);
            } else if self.instrument_allows(index, trigger, context) {
                self.plan_card_wait(context);
                if self.card_wait.is_some() {
                    return None;
                }
                let precaution = precaution(&self.iterations[index], at, context);
                return precaution.or_else(|| self.begin_attempt(index, trigger, context));
            }
            self.advance(context);
        }
    }

    /// The earliest time at which [`Self::next_step`] could have something to do.
    pub fn wake_at(&self) -> Option<Time> {
        if self.runner != Runner::Local {
            return None;
        }
        let checks = self.iterations.iter().flat_map(|it| &it.attempts).filter_map(|a| a.check_at);
        let active = self.collects();
        let waits = self.iterations.iter().filter_map(Iteration::wait_ends_at).filter(|_| active);
        let request = match self.doubted() {
            Some((_, from)) => Some(from),
            None => self
                .next_to_send()
                .map(|(.., at)| self.current_card_wait().map_or(at, |it| it.until)),
        };
        let request = request.map(|at| self.backoff_until.map_or(at, |until| at.max(until)));
        checks.chain(waits).chain(request).chain(self.next_date()).min()
    }

    fn due_check(&self, now: Time) -> Option<Step> {
        self.iterations.iter().find_map(|iteration| {
            let due = iteration.attempts.iter().find(|a| a.check_at.is_some_and(|at| at <= now));
            due.map(|attempt| ask(iteration, attempt, now))
        })
    }

    /// The first iteration in doubt, and when the provider's list will have caught up.
    fn doubted(&self) -> Option<(u32, Time)> {
        let iteration = self.iterations.iter().find(|iteration| iteration.doubted)?;
        Some((iteration.number, self.doubt_until.unwrap_or(iteration.due_at) + LIST_LAG))
    }

    /// Manual retries go first. Otherwise the oldest open iteration has the turn, even while it
    /// waits, unless what it waits for is a person to settle an unknown attempt.
    pub(super) fn next_in_line(&self) -> Option<(usize, Trigger, Time)> {
        let requested = |it: &Iteration| matches!(it.planned(), Some((Trigger::Manual, _)));
        let open = |it: &Iteration| it.status == IterationStatus::Open && !it.unsettled();
        let free = |it: &Iteration| self.awaited_payment != Some(it.number) && self.sends_for(it);
        let index = self.iterations.iter().position(|it| requested(it) && free(it));
        let index = index.or_else(|| self.iterations.iter().position(|it| open(it) && free(it)))?;
        self.iterations[index].planned().map(|(trigger, at)| (index, trigger, at))
    }

    fn next_to_send(&self) -> Option<(usize, Trigger, Time)> {
        let mut attempts = self.iterations.iter().flat_map(|it| &it.attempts);
        let in_flight =
            attempts.any(|a| a.status == AttemptStatus::Pending && a.reserved().is_none());
        self.next_in_line().filter(|_| !in_flight)
    }

    /// If the instrument rules the attempt out, takes it off the plan and returns false.
    fn instrument_allows(&mut self, index: usize, trigger: Trigger, context: &Context) -> bool {
        let usable = context.instrument.is_some_and(|instrument| match trigger {
            Trigger::Manual => instrument.allows_manual(),
            _ => instrument.allows_automatic(),
        });
        if usable && self.covered(self.iterations[index].owed_minor(), context).is_err() {
            self.hold(index, Hold::NotCovered);
            return false;
        }
        if usable {
            return true;
        }
        match trigger {
            Trigger::Manual => {
                self.iterations[index].requested_at = None;
                self.changes
                    .push(Change::RetryDropped { iteration: self.iterations[index].number });
            }
            Trigger::Retry => self.plan_retry(index, DeclineClass::Stop, context.now, context.now),
            _ if self.has_lost_instrument() => self.hold(index, Hold::InstrumentLost),
            _ => self.hold(index, Hold::InstrumentUnusable),
        }
        false
    }

    fn begin_attempt(&mut self, index: usize, trigger: Trigger, context: &Context) -> Option<Step> {
        let target = &mut self.iterations[index];
        let instrument =
            context.instrument.filter(|it| !it.crowded(target.is_planned_retry(trigger)))?;
        let (iteration, attempt) = (target.number, target.next_attempt_number());
        let new = Attempt::new(attempt, trigger, Some(&instrument), context.now);
        let amount_minor = target.owed_minor();
        let reservation = self.pre_authorise.reservation(amount_minor);
        target.attempts.push(Attempt { amount_minor, sending: true, reservation, ..new });
        self.changes.push(Change::AttemptStarted { iteration, attempt, trigger });
        Some(Step::Send { iteration, attempt })
    }
}

fn ask(iteration: &Iteration, attempt: &Attempt, now: Time) -> Step {
    Step::Ask {
        iteration: iteration.number,
        attempt: attempt.number,
        cancel: attempt.should_cancel(iteration.owed(), now),
    }
}

/// What must be asked before charging, in case the iteration has been paid without our knowing.
fn precaution(iteration: &Iteration, planned_at: Time, context: &Context) -> Option<Step> {
    let stale = |answer: Option<Time>| answer.is_none_or(|at| (context.now - at).abs() > FRESH_FOR);
    if let Some(left) = iteration.attempts.iter().find(|a| a.payable && stale(a.checked_at)) {
        return Some(ask(iteration, left, context.now));
    }
    let late = context.now - planned_at > LATE_AFTER || iteration.approved;
    (context.searchable && late && stale(iteration.searched_at))
        .then_some(Step::Search { iteration: iteration.number })
}
