//! What a person can do. Each `can_…` gives the reason that the window shows for a disabled action.
//! Callers advance the subscription before and after.

use super::{Context, Subscription};
use crate::{
    AttemptStatus, Change, Hold, Instrument, Iteration, IterationStatus, MAX_RETRIES, Message,
    Runner, SubscriptionStatus, Time, message,
};

pub(super) type Allowed = Result<(), Message>;

pub(super) fn require(condition: bool, otherwise: impl FnOnce() -> Message) -> Allowed {
    if condition { Ok(()) } else { Err(otherwise()) }
}

impl Subscription {
    /// Whether the subscription can still be canceled or repriced.
    pub fn can_change(&self) -> Allowed {
        self.run_here()?;
        match self.status {
            SubscriptionStatus::Canceled => Err(message!("The subscription is canceled.")),
            SubscriptionStatus::Finished => Err(self.ended()),
            _ => Ok(()),
        }
    }

    pub(super) fn run_here(&self) -> Allowed {
        require(self.runner == Runner::Local, || message!("The provider runs this subscription."))
    }

    fn ended(&self) -> Message {
        match self.terms.ending {
            crate::Ending::OnDate { date } => {
                message!("The subscription ended on {date}.", date = date)
            }
            _ => message!("The subscription has ended: all its charges were made."),
        }
    }

    fn is_active(&self) -> Allowed {
        self.can_change()?;
        match self.status {
            SubscriptionStatus::Active => Ok(()),
            SubscriptionStatus::Paused => {
                Err(message!("The subscription is paused. Resume it first."))
            }
            SubscriptionStatus::Failed => Err(message!(
                "The subscription has failed. Resume it or replace its instrument first."
            )),
            _ => Err(message!("The subscription has no instrument to charge yet.")),
        }
    }

    /// A subscription that keeps billing finishes at its last date, even with charges unpaid.
    fn finished_with_debt(&self) -> bool {
        let finished = (self.status, self.runner) == (SubscriptionStatus::Finished, Runner::Local);
        finished && self.iterations.iter().any(Iteration::owed)
    }

    /// Whether its status lets Duebook charge what it is owed.
    pub fn can_collect(&self) -> Allowed {
        if self.finished_with_debt() { Ok(()) } else { self.is_active() }
    }

    /// A person may retry a debt whatever the status, unless the subscription was canceled.
    fn can_collect_by_hand(&self) -> Allowed {
        if self.is_stopped() { Ok(()) } else { self.can_collect() }
    }

    pub fn can_replace_instrument(&self) -> Allowed {
        if self.finished_with_debt() { Ok(()) } else { self.can_change() }
    }

    pub fn can_pause(&self) -> Allowed {
        self.can_change()?;
        let active = self.status == SubscriptionStatus::Active;
        require(active, || message!("Only an active subscription can be paused."))
    }

    pub fn pause(&mut self) -> Allowed {
        self.can_pause()?;
        self.set_status(SubscriptionStatus::Paused, Change::Paused);
        Ok(())
    }

    pub fn can_resume(&self) -> Allowed {
        self.can_change()?;
        let stopped =
            matches!(self.status, SubscriptionStatus::Paused | SubscriptionStatus::Failed);
        require(stopped, || message!("Only a paused or failed subscription can be resumed."))?;
        require(!self.nothing_left(), || self.ended())
    }

    /// Whether it has failed, and no debt is left to say so. No provider resumes a failed one.
    pub fn waits_to_be_resumed(&self) -> bool {
        let unpaid = |it: &Iteration| it.status == IterationStatus::Unpaid && it.owed();
        (self.status, self.runner) == (SubscriptionStatus::Failed, crate::Runner::Local)
            && !self.iterations.iter().any(unpaid)
            && self.can_resume().is_ok()
    }

    pub fn resume(&mut self) -> Allowed {
        self.can_resume()?;
        self.set_status(SubscriptionStatus::Active, Change::Resumed);
        Ok(())
    }

    /// The iteration that skipping the next date would close.
    pub fn can_skip_next(&self) -> Result<(u32, Time), Message> {
        self.is_active()?;
        self.upcoming().next().ok_or_else(|| message!("The schedule has no more dates."))
    }

    /// Names the iteration, so that asking twice skips one date.
    pub fn skip_next(&mut self, number: u32, now: Time) -> Allowed {
        let (next, due_at) = self.can_skip_next()?;
        require(next == number, || {
            message!("Iteration {number} is not the next date.", number = number)
        })?;
        let index = self.push(due_at);
        self.mark_skipped(index, now);
        Ok(())
    }

    /// Iterations that are already due keep their amounts.
    pub fn change_amount(&mut self, to_minor: i64, now: Time) -> Allowed {
        self.can_change()?;
        for index in self.select(|it| it.ahead_of_time(now)) {
            self.reprice(index, to_minor, now);
        }
        let from_minor = std::mem::replace(&mut self.terms.amount_minor, to_minor);
        if from_minor != to_minor {
            self.changes.push(Change::AmountChanged { from_minor, to_minor });
        }
        Ok(())
    }

    pub fn replace_instrument(&mut self, instrument_id: i64, now: Time) -> Allowed {
        self.can_replace_instrument()?;
        let new = self.instrument_id != Some(instrument_id);
        require(new, || message!("The subscription already uses this instrument."))?;
        self.switch_instrument(Some(instrument_id), now);
        Ok(())
    }

    pub(super) fn switch_instrument(&mut self, instrument_id: Option<i64>, now: Time) {
        self.instrument_id = instrument_id;
        self.changes.push(Change::InstrumentReplaced);
        self.clear_problem();
        self.card_wait = None;
        self.instrument_mended(now);
        if matches!(self.status, SubscriptionStatus::Failed | SubscriptionStatus::AwaitingPayer) {
            self.set_status(SubscriptionStatus::Active, Change::Resumed);
        }
    }

    /// The iteration that a retry of the whole subscription means: the newest one still owed
    /// that has been tried.
    pub fn last_tried(&self) -> Result<u32, Message> {
        self.can_collect_by_hand()?;
        let tried = self.iterations.iter().rfind(|it| it.owed() && !it.untried());
        tried.map(|it| it.number).ok_or_else(no_failed_attempt)
    }

    pub fn can_retry(&self, number: u32, context: &Context) -> Allowed {
        self.can_collect_by_hand()?;
        let iteration = self.at_rest(number)?;
        let on_its_way = iteration.requested_at.is_some() && self.sends_for(iteration);
        require(!on_its_way, || message!("A retry is already on its way."))?;
        require(!iteration.untried(), no_failed_attempt)?;
        let tries = iteration.real_attempts().filter(|it| it.instrument_id == self.instrument_id);
        require(tries.count() <= MAX_RETRIES, || {
            message!("This iteration has had its {max} retries.", max = MAX_RETRIES)
        })?;
        self.covered(iteration.owed_minor(), context)?;
        match iteration.hold {
            Some(Hold::Restored) => Err(message!(
                "It may have been charged before the restore. Check with the provider, then approve it."
            )),
            Some(_) => self.chargeable(context, Instrument::allows_automatic),
            None => self.chargeable(context, Instrument::allows_manual),
        }
    }

    /// Asks for one more attempt. For a held iteration, that is the retry it missed.
    pub fn retry(&mut self, number: u32, context: &Context) -> Allowed {
        self.can_retry(number, context)?;
        let index = self.index_of(number)?;
        if self.iterations[index].status == IterationStatus::Held && self.collects() {
            return self.approve(number, context);
        }
        self.iterations[index].requested_at = Some(context.now);
        self.iterations[index].requested_while_stopped = self.is_stopped();
        self.changes.push(Change::RetryRequested { iteration: number });
        self.clear_problem();
        self.plan_card_wait(context);
        Ok(())
    }

    pub fn can_approve(&self, number: u32, context: &Context) -> Allowed {
        self.can_collect()?;
        self.can_skip(number)?;
        self.chargeable(context, Instrument::allows_automatic)?;
        self.covered(self.at_rest(number)?.owed_minor(), context)
    }

    pub fn approve(&mut self, number: u32, context: &Context) -> Allowed {
        self.can_approve(number, context)?;
        let index = self.index_of(number)?;
        self.decide_on_chargeback(index);
        let iteration = &mut self.iterations[index];
        iteration.reopen(context.now.max(iteration.due_at));
        iteration.approved = true;
        self.changes.push(Change::IterationApproved { iteration: number });
        self.clear_problem();
        self.plan_card_wait(context);
        Ok(())
    }

    pub fn can_skip(&self, number: u32) -> Allowed {
        self.run_here()?;
        let held = self.at_rest(number)?.status == IterationStatus::Held;
        require(held, || message!("Iteration {number} is not held.", number = number))
    }

    pub fn skip(&mut self, number: u32, context: &Context) -> Allowed {
        self.can_skip(number)?;
        self.skip_at(self.index_of(number)?, context);
        Ok(())
    }

    pub(super) fn skip_at(&mut self, index: usize, context: &Context) {
        self.decide_on_chargeback(index);
        let was_over = self.next_date().is_none();
        self.mark_skipped(index, context.now);
        // A counted schedule now has room for one more date, which must not be a past one.
        if was_over {
            self.add_due_iterations(context, true);
        }
    }

    /// A person settles an unknown attempt, after looking in the provider's portal.
    pub fn settle(
        &mut self,
        iteration: u32,
        attempt: u32,
        charged: bool,
        context: &Context,
    ) -> Allowed {
        let place = self.place(iteration, attempt);
        let place = place.ok_or_else(|| message!("That attempt's result is not unknown."))?;
        let transition =
            self.attempt_mut(place).settle(charged, context.searchable, context.now)?;
        self.follow(place, transition, context.now);
        Ok(())
    }

    fn chargeable(&self, context: &Context, usable: fn(&Instrument) -> bool) -> Allowed {
        require(context.instrument.as_ref().is_some_and(usable), || {
            message!("The instrument cannot be charged. Replace it first.")
        })?;
        self.has_room_in_time(context)
    }

    /// An iteration that is still owed and has nothing in flight.
    pub(super) fn at_rest(&self, number: u32) -> Result<&Iteration, Message> {
        let iteration = &self.iterations[self.index_of(number)?];
        require(iteration.owed(), || {
            message!("Nothing is owed on iteration {number}.", number = number)
        })?;
        require(!iteration.has(AttemptStatus::Unknown), || {
            message!("The last attempt may have been charged. Settle it first.")
        })?;
        require(!iteration.unsettled(), || {
            message!("An attempt is in flight. Wait for its result.")
        })?;
        require(self.awaited_payment != Some(number), || {
            message!("The payment taken at enrolment has no result yet.")
        })?;
        require(!iteration.doubted, || {
            message!("It is being looked up at the provider after a restore.")
        })?;
        Ok(iteration)
    }
}

fn no_failed_attempt() -> Message {
    message!("There is no failed attempt to retry.")
}
