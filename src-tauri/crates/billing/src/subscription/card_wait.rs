//! Waiting for room on a card. No attempt is dropped for the cap: it goes later, or is held.

use chrono::TimeDelta;

use super::{Context, Subscription};
use crate::card::CARD_DECLINE_CAP;
use crate::{
    CardWait, CardWaitReason, Change, Delay, DelayUnit, Iteration, Message, Time, Trigger, message,
};

const ONE_DAY: Delay = Delay { count: 1, unit: DelayUnit::Day };

impl Subscription {
    /// The wait of the attempt that is next in line. One made for any other attempt is void.
    pub fn current_card_wait(&self) -> Option<CardWait> {
        let wait = self.card_wait?;
        let (index, _, planned_at) = self.next_in_line()?;
        let same = (wait.iteration, wait.planned_at) == (self.iterations[index].number, planned_at);
        same.then_some(wait)
    }

    /// Decides anew whether the attempt that is due must wait.
    pub(super) fn plan_card_wait(&mut self, context: &Context) {
        let due = self.next_in_line().filter(|(.., at)| *at <= context.now);
        self.card_wait = due.and_then(|(index, trigger, planned_at)| {
            let iteration = &self.iterations[index];
            let (room_at, reason) = self.next_room(iteration, trigger, context)?;
            let held_at = too_late_at(planned_at, context);
            let (until, reason) = match room_at < held_at {
                true => (room_at, reason),
                false => (held_at, CardWaitReason::NoRoom),
            };
            Some(CardWait { iteration: iteration.number, planned_at, until, reason })
        });
    }

    /// `None` if the card has room for the attempt now.
    fn next_room(
        &self,
        iteration: &Iteration,
        trigger: Trigger,
        context: &Context,
    ) -> Option<(Time, CardWaitReason)> {
        let (room, zone) = (context.instrument?.room, self.terms.schedule.zone);
        let planned_retry = iteration.is_planned_retry(trigger);
        let by_person = trigger == Trigger::Manual || iteration.approved;
        let takes_turns = !(by_person || planned_retry && self.retries_within_a_day(iteration));
        let full_until = room.full_until.max(room.planned_full_until.filter(|_| planned_retry));
        let turn = room.turn_taken_at.filter(|_| takes_turns).map(|at| ONE_DAY.after(at, zone));
        let cap = full_until.map(|at| (at, CardWaitReason::Cap));
        cap.max(turn.map(|at| (at, CardWaitReason::Turn))).filter(|(at, _)| *at > context.now)
    }

    fn retries_within_a_day(&self, iteration: &Iteration) -> bool {
        let (from, zone) = (iteration.due_at, self.terms.schedule.zone);
        let used = iteration.tries_used.saturating_sub(1);
        let next = self.terms.retry_policy.remaining(used, from, zone).next();
        next.is_some_and(|at| at < ONE_DAY.after(from, zone))
    }

    /// Refuses a person's attempt that could only end up held.
    pub(super) fn has_room_in_time(&self, context: &Context) -> Result<(), Message> {
        let full_until = context.instrument.and_then(|it| it.room.full_until);
        match full_until.filter(|at| *at >= too_late_at(context.now, context)) {
            None => Ok(()),
            Some(at) => Err(message!(
                "This card has been declined {cap} times in 30 days, which is the limit. Wait until {date}, or replace the card.",
                cap = CARD_DECLINE_CAP,
                date = at.with_timezone(&self.terms.schedule.zone).date_naive()
            )),
        }
    }

    /// Withdraws the retries that people asked for before the instrument was declined as invalid.
    pub fn withdraw_retries(&mut self) {
        for iteration in self.iterations.iter_mut().filter(|it| !it.unsettled()) {
            if iteration.requested_at.take().is_some() {
                self.changes.push(Change::RetryDropped { iteration: iteration.number });
            }
        }
    }
}

/// The first moment at which an attempt planned for that time is past the lateness limit.
pub(super) fn too_late_at(planned_at: Time, context: &Context) -> Time {
    planned_at + context.max_lateness + TimeDelta::minutes(1)
}
