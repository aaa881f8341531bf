//! What the passing of time does by itself: new iterations, holds, expiry and the end.

use super::card_wait::too_late_at;
use super::{Context, Subscription};
use crate::{Change, Hold, Iteration, IterationStatus, Runner, SubscriptionStatus, Time};

impl Subscription {
    /// Brings the subscription up to `context.now`. It sends nothing, and may be repeated.
    pub fn advance(&mut self, context: &Context) {
        if self.runner != Runner::Local {
            return;
        }
        self.add_due(context);
        // Forgiving goes first, so that credit pays nothing that a cancel gave up.
        if self.status == SubscriptionStatus::Canceled {
            self.forgive_debt(context.now);
        }
        self.apply_credit(context.now);
        self.warn_of_lapses(context.now);
        if self.collects() {
            self.undo_clock_lead(context.now);
            self.end_waits(context.now);
        } else {
            self.drop_late_requests(context);
        }
        match self.status {
            SubscriptionStatus::Active | SubscriptionStatus::Finished => self.hold_late(context),
            SubscriptionStatus::Failed | SubscriptionStatus::AwaitingPayer => {
                for index in self.select(|it| it.status == IterationStatus::Open && !it.unsettled())
                {
                    self.hold(index, Hold::NotActive);
                }
            }
            // A date that a wrong clock added early may fall within the pause, so it must not be
            // charged on resume.
            SubscriptionStatus::Paused => {
                for index in self
                    .select(|it| it.ahead_of_time(context.now) && it.hold != Some(Hold::NotActive))
                {
                    self.hold(index, Hold::NotActive);
                }
            }
            SubscriptionStatus::Canceled | SubscriptionStatus::Draft => {}
        }
        self.finish_if_done();
        self.card_wait = self.current_card_wait();
        if !self.iterations.iter().any(|it| it.planned().is_some() || it.unsettled() || it.doubted)
        {
            self.clear_problem();
        }
    }

    pub(super) fn select(&self, wanted: impl Fn(&Iteration) -> bool) -> Vec<usize> {
        (0..self.iterations.len()).filter(|index| wanted(&self.iterations[*index])).collect()
    }

    /// Gives every date up to `context.now` its iteration, and does nothing else.
    pub fn add_due(&mut self, context: &Context) {
        if self.runner == Runner::Local {
            self.add_due_iterations(context, self.status == SubscriptionStatus::Paused);
        }
    }

    pub(super) fn add_due_iterations(&mut self, context: &Context, skip: bool) {
        while let Some(due_at) = self.next_date().filter(|due_at| *due_at <= context.now) {
            let index = self.push(due_at);
            if skip {
                self.mark_skipped(index, context.now);
            }
            if self.doubt_until.is_some_and(|until| due_at <= until) {
                self.doubt_iteration(index, context);
            }
        }
    }

    pub(super) fn next_date(&self) -> Option<Time> {
        self.upcoming().next().map(|(_, due_at)| due_at)
    }

    pub(super) fn mark_skipped(&mut self, index: usize, now: Time) {
        // What a provider took for it was owed at the time, so it is credit and no overpayment.
        let number = self.iterations[index].number;
        let its_payments = self.payments.iter_mut().filter(|it| it.allocated_to(number) > 0);
        its_payments.for_each(|it| it.set_aside = false);
        self.free_payments(index, 0);
        self.iterations[index].close(IterationStatus::Skipped, now);
        self.skipped += 1;
        self.changes.push(Change::IterationSkipped { iteration: self.iterations[index].number });
    }

    /// Undoes the holds and delays that came about while the clock was wrongly ahead.
    fn undo_clock_lead(&mut self, now: Time) {
        for iteration in &mut self.iterations {
            let earliest = Some(now.max(iteration.due_at));
            iteration.requested_at = iteration.requested_at.min(earliest);
            if iteration.approved {
                iteration.next_attempt_at = iteration.next_attempt_at.min(earliest);
            }
            let for_lateness = matches!(iteration.hold, Some(Hold::Late | Hold::Superseded));
            if for_lateness && iteration.due_at > now && iteration.untried() {
                iteration.reopen(iteration.due_at);
            }
        }
    }

    fn end_waits(&mut self, now: Time) {
        for index in self.select(|it| it.wait_ends_at().is_some_and(|end| end <= now)) {
            self.give_up(index, now);
        }
    }

    /// The iteration's retries have run out.
    pub(super) fn give_up(&mut self, index: usize, now: Time) {
        self.iterations[index].close(IterationStatus::Unpaid, now);
        self.changes.push(Change::IterationUnpaid { iteration: self.iterations[index].number });
        if self.status == SubscriptionStatus::Active && !self.terms.keep_billing {
            self.set_status(SubscriptionStatus::Failed, Change::Failed);
        }
    }

    fn hold_late(&mut self, context: &Context) {
        let mut untried = self.select(|it| {
            it.status == IterationStatus::Open && it.due_at <= context.now && it.untried()
        });
        untried.pop();
        for index in untried {
            if !self.iterations[index].approved {
                self.hold(index, Hold::Superseded);
            }
        }
        let waiting = self.current_card_wait().map(|wait| wait.iteration);
        let too_late = |(_, at): (_, Time)| context.now >= too_late_at(at, context);
        for index in self.select(|it| it.planned().is_some_and(too_late)) {
            let for_the_card = waiting == Some(self.iterations[index].number);
            self.hold(index, if for_the_card { Hold::CardCap } else { Hold::Late });
        }
    }

    /// A retry that was asked for while stopped has the lateness limit too.
    fn drop_late_requests(&mut self, context: &Context) {
        for it in self.iterations.iter_mut().filter(|it| it.requested_while_stopped) {
            if it.planned().is_some_and(|(_, at)| context.now >= too_late_at(at, context))
                && it.requested_at.take().is_some()
            {
                self.changes.push(Change::RetryDropped { iteration: it.number });
            }
        }
    }

    fn finish_if_done(&mut self) {
        let running =
            matches!(self.status, SubscriptionStatus::Active | SubscriptionStatus::Paused);
        if running && self.nothing_left() {
            self.set_status(SubscriptionStatus::Finished, Change::Finished);
        }
    }

    /// A revived subscription stays open for a manual retry of the iteration that failed it.
    pub(super) fn nothing_left(&self) -> bool {
        let awaited = |it: &Iteration| match it.status {
            IterationStatus::Unpaid if self.terms.keep_billing => it.requested_at.is_some(),
            _ => it.owed(),
        };
        self.next_date().is_none() && !self.iterations.iter().any(awaited)
    }
}
