//! Recording what the provider said about an attempt.

use chrono::TimeDelta;

use super::{Context, Subscription};
use crate::time::back_off;
use crate::{
    Attempt, AttemptStatus, Change, Decline, DeclineClass, Finding, Hold, IterationStatus, Message,
    Outcome, Payment, PaymentSource, Step, Time, Transition, Trigger, decimal_amount, message,
};

const FIRST_BACKOFF: TimeDelta = TimeDelta::minutes(15);
const MAX_BACKOFF: TimeDelta = TimeDelta::hours(12);

/// A payment for one of our iterations, seen in the provider's list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub attempt: u32,
    pub started_at: Time,
    /// As the provider gives it.
    pub amount_minor: Option<i64>,
    pub finding: Finding,
}

/// An attempt's position in `Subscription::iterations`.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub index: usize,
    pub slot: usize,
}

impl Subscription {
    /// Keeps the id of a transaction that was created but not yet paid. Returns whether to pay it:
    /// the subscription may have been stopped or given another instrument, or the debt changed.
    pub fn record_created(&mut self, iteration: u32, attempt: u32, id: String, now: Time) -> bool {
        let Some(place) = self.place(iteration, attempt) else { return false };
        let target = &self.iterations[place.index];
        let (sent, by_hand) = (&target.attempts[place.slot], target.requested_at.is_some());
        let wanted = sent.amount_minor == target.owed_minor()
            && sent.instrument_id == self.instrument_id
            && (by_hand || target.status != IterationStatus::Held && !self.charged_back)
            && self.sends_for(target);
        let attempt = self.attempt_mut(place);
        attempt.provider_id = Some(id);
        attempt.payable = true;
        if !wanted {
            let outcome = Outcome::NotCharged(message!("Stopped before the payment was sent."));
            let finding = Finding { outcome, provider_id: None, payable: true, askable: true };
            self.apply(place, finding, now);
        }
        wanted
    }

    /// Records the reply to a charge, or the answer to [`Step::Ask`].
    pub fn record(&mut self, iteration: u32, attempt: u32, finding: Finding, now: Time) {
        let Some(place) = self.place(iteration, attempt) else { return };
        if !self.attempt_mut(place).sending {
            self.lookup_worked(place.index);
        } else if matches!(finding.outcome, Outcome::Paid | Outcome::Declined(_) | Outcome::Waiting)
        {
            self.clear_problem();
        }
        if let (Outcome::Refused(problem), true) =
            (&finding.outcome, self.attempt_mut(place).unsettled())
        {
            self.back_off(problem.clone(), now);
        }
        let transition = self.attempt_mut(place).record(finding, now);
        self.follow(place, transition, now);
    }

    /// Records the answer to [`Step::Search`], adopting attempts that this database never made.
    pub fn record_search(&mut self, iteration: u32, mut found: Vec<Found>, context: &Context) {
        let Ok(index) = self.index_of(iteration) else { return };
        self.iterations[index].doubted = false;
        self.iterations[index].searched_at = Some(context.now);
        self.lookup_worked(index);
        // A payment goes first, so that the declines before it cannot fail the subscription.
        found.sort_by_key(|found| (found.finding.outcome != Outcome::Paid, found.attempt));
        for Found { attempt: number, started_at, amount_minor, mut finding } in found {
            let target = &mut self.iterations[index];
            let known = target.attempts.iter().position(|attempt| match attempt.provider_id {
                Some(_) => attempt.provider_id == finding.provider_id,
                None if attempt.number != number => false,
                None if attempt.status == AttemptStatus::Correct => {
                    finding.outcome == Outcome::Paid
                }
                None => attempt.unsettled(),
            });
            let slot = match known {
                // The list may be older than what is known here; only a payment is always news.
                Some(slot) if finding.outcome == Outcome::Paid => slot,
                Some(slot) if target.attempts[slot].provider_id.is_none() => slot,
                Some(_) => continue,
                None => {
                    let taken = target.attempt(number).is_some();
                    let number = if taken { target.next_attempt_number() } else { number };
                    let instrument = context.instrument.as_ref();
                    let new = Attempt::new(number, Trigger::Found, instrument, started_at);
                    let given = amount_minor.filter(|amount| *amount > 0);
                    let amount_minor = given.unwrap_or(match target.unpaid_minor() {
                        0 => target.amount_minor,
                        left => left,
                    });
                    target.attempts.push(Attempt {
                        amount_minor,
                        status: AttemptStatus::Unknown,
                        ..new
                    });
                    let trigger = Trigger::Found;
                    self.changes.push(Change::AttemptStarted {
                        iteration,
                        attempt: number,
                        trigger,
                    });
                    target.attempts.len() - 1
                }
            };
            let asked = self.iterations[index].attempts[slot].amount_minor;
            if let (Outcome::Paid, Some(other)) =
                (&finding.outcome, amount_minor.filter(|it| *it != asked))
            {
                finding.outcome = Outcome::Unknown(message!(
                    "The provider reports a payment of {amount}, which is not the amount charged.",
                    amount = decimal_amount(other)
                ));
            }
            self.apply(Place { index, slot }, finding, context.now);
        }
        self.iterations[index].attempts.sort_by_key(|attempt| attempt.number);
    }

    /// The provider would not answer an `Ask` or a `Search`. Nothing is charged until it does.
    pub fn record_failed_lookup(&mut self, step: Step, problem: Message, now: Time) {
        match step {
            Step::Ask { iteration, attempt, .. } => {
                if let Some(place) = self.place(iteration, attempt) {
                    let transition =
                        self.attempt_mut(place).record_failed_lookup(problem.clone(), now);
                    self.follow(place, transition, now);
                }
            }
            Step::Search { iteration } => self.hold_if_unverifiable(iteration),
            Step::Send { .. } => {}
        }
        self.back_off(problem, now);
    }

    /// Brings forward the next question about an attempt, to no sooner than `pause` after the last
    /// answer. Returns false if the provider could have nothing new to say.
    pub fn ask_soon(&mut self, iteration: u32, attempt: u32, pause: TimeDelta, now: Time) -> bool {
        let Some(place) = self.place(iteration, attempt) else { return false };
        let attempt = self.attempt_mut(place);
        let askable = attempt.provider_id.is_some() || attempt.check_at.is_some();
        if !askable || attempt.sending || attempt.status == AttemptStatus::Correct {
            return false;
        }
        let at = attempt.checked_at.map_or(now, |last| now.max(last + pause));
        attempt.check_at = Some(attempt.check_at.map_or(at, |planned| planned.min(at)));
        true
    }

    /// After a crash: whatever was being sent may have been charged.
    pub fn record_crash(&mut self, context: &Context) {
        for index in 0..self.iterations.len() {
            for slot in 0..self.iterations[index].attempts.len() {
                let attempt = &self.iterations[index].attempts[slot];
                if attempt.sending {
                    let finding = Finding {
                        outcome: Outcome::Unknown(message!(
                            "Duebook stopped before the reply was recorded."
                        )),
                        provider_id: None,
                        payable: attempt.payable,
                        askable: context.searchable,
                    };
                    self.apply(Place { index, slot }, finding, context.now);
                }
            }
        }
    }

    pub(super) fn place(&self, iteration: u32, attempt: u32) -> Option<Place> {
        let index = self.index_of(iteration).ok()?;
        let slot = self.iterations[index].attempts.iter().position(|it| it.number == attempt)?;
        Some(Place { index, slot })
    }

    pub(super) fn attempt_mut(&mut self, place: Place) -> &mut Attempt {
        &mut self.iterations[place.index].attempts[place.slot]
    }

    fn numbers(&self, place: Place) -> (u32, u32) {
        let iteration = &self.iterations[place.index];
        (iteration.number, iteration.attempts[place.slot].number)
    }

    pub(super) fn apply(&mut self, place: Place, finding: Finding, now: Time) {
        let transition = self.attempt_mut(place).apply(finding, now);
        self.follow(place, transition, now);
    }

    /// What a change of an attempt's status means for its iteration.
    pub(super) fn follow(&mut self, place: Place, transition: Option<Transition>, now: Time) {
        let (iteration, attempt) = self.numbers(place);
        match transition {
            Some(Transition::Paid) => {
                self.changes.push(Change::AttemptPaid { iteration, attempt });
                let amount_minor = self.attempt_mut(place).amount_minor;
                self.receive_from(place, amount_minor, now);
                self.stop_if_paid_in_part(place.index);
            }
            Some(Transition::Failed(decline)) => self.follow_decline(place, decline, now),
            Some(Transition::Canceled) => {
                self.changes.push(Change::AttemptCanceled { iteration, attempt })
            }
            Some(Transition::Unknown) => {
                self.changes.push(Change::AttemptUnknown { iteration, attempt })
            }
            Some(Transition::Pending) | None => {}
        }
    }

    /// Books what an attempt has brought in so far. Any of it above what was owed is set aside.
    pub(super) fn receive_from(&mut self, place: Place, amount_minor: i64, now: Time) {
        let (iteration, attempt) = self.numbers(place);
        let paid = self.attempt_mut(place);
        // Reserved money arrives only when it is taken.
        let received_at = if paid.reservation.is_some() { now } else { paid.started_at };
        let new =
            Payment::new(PaymentSource::Attempt { iteration, attempt }, amount_minor, received_at);
        let payment = Payment { provider_id: paid.provider_id.clone(), set_aside: true, ..new };
        if !self.receive_for(place.index, payment, now) {
            self.changes.push(Change::PaidTwice { iteration, attempt });
        }
    }

    /// The debt grew after the attempt began. A second charge straight after the first would look
    /// like a double one, so a person decides.
    fn stop_if_paid_in_part(&mut self, index: usize) {
        self.iterations[index].requested_at = None;
        if self.iterations[index].status == IterationStatus::Open
            && self.runner == crate::Runner::Local
        {
            self.hold(index, Hold::PaidInPart);
        }
    }

    fn follow_decline(&mut self, place: Place, decline: Decline, now: Time) {
        let (iteration, attempt) = self.numbers(place);
        self.changes.push(Change::AttemptFailed { iteration, attempt, reason: decline.reason });
        let Attempt { trigger, instrument_id, started_at, .. } = *self.attempt_mut(place);
        let target = &mut self.iterations[place.index];
        if let Some(instrument_id) = instrument_id
            && decline.class == DeclineClass::Block
            && target.status != IterationStatus::Paid
        {
            self.changes.push(Change::InstrumentBlocked { instrument_id });
        }
        target.requested_at = None;
        if target.status != IterationStatus::Open {
            return;
        }
        // A hard decline says nothing about an instrument that has replaced the declined one.
        let class =
            if instrument_id == self.instrument_id { decline.class } else { DeclineClass::Soft };
        match (trigger, target.next_attempt_at) {
            (Trigger::Manual, Some(planned)) if class != DeclineClass::Soft => {
                self.plan_retry(place.index, class, planned, now);
            }
            (Trigger::Manual, _) => {}
            _ => self.plan_retry(place.index, class, started_at, now),
        }
    }

    /// Uses up the automatic attempt at `from`, and plans what follows it.
    pub(super) fn plan_retry(&mut self, index: usize, class: DeclineClass, from: Time, now: Time) {
        let target = &mut self.iterations[index];
        let zone = self.terms.schedule.zone;
        let mut times = self.terms.retry_policy.remaining(target.tries_used, from, zone);
        (target.next_attempt_at, target.waits_until) = match class {
            DeclineClass::Soft => (times.next(), None),
            DeclineClass::Stop | DeclineClass::Block => (None, times.by_ref().last()),
        };
        drop(times);
        target.tries_used += 1;
        target.approved = false;
        if target.next_attempt_at.or(target.waits_until).is_none() {
            self.give_up(index, now);
        }
    }

    fn back_off(&mut self, problem: Message, now: Time) {
        self.backoff_until = Some(now + back_off(FIRST_BACKOFF, self.failures, MAX_BACKOFF));
        self.failures += 1;
        self.problem = Some(problem);
    }

    /// A look-up that works clears the problem, unless the problem is a refused charge.
    fn lookup_worked(&mut self, index: usize) {
        let last = self.iterations[index].attempts.last();
        if last.is_none_or(|attempt| attempt.status != AttemptStatus::Canceled) {
            self.clear_problem();
        }
    }
}
