//! What a provider's word on one execution does to its attempt.
//!
//! A payment always counts, however late, and only a return undoes it. Other news changes only an
//! attempt that has no result yet, so a stale reply changes nothing.

use super::Subscription;
use super::results::Place;
use crate::{
    Attempt, AttemptStatus, Attention, Change, Execution, ExecutionResult, Finding,
    IterationStatus, Message, Outcome, Reason, Time, decimal_amount, message,
};

/// The codes of failed attempts whose money did move.
const REVERSED: &str = "reversed";
const SHORT: &str = "short";

impl Subscription {
    pub(super) fn record_execution(
        &mut self,
        place: Place,
        execution: &Execution,
        at: Time,
        now: Time,
    ) {
        let target = &mut self.iterations[place.index];
        let attempt = &target.attempts[place.slot];
        let (unsettled, correct) = (attempt.unsettled(), attempt.status == AttemptStatus::Correct);
        let reversed = attempt.code.as_deref() == Some(REVERSED);
        if let Some(asked) = execution.asked_minor.filter(|asked| *asked > 0)
            && unsettled
            && target.status != IterationStatus::Paid
        {
            target.amount_minor = asked;
        }
        let short = execution.amount_minor.is_some_and(|amount| amount < target.amount_minor);
        match execution.result {
            ExecutionResult::Returned if correct => self.reverse(place, execution, now),
            _ if correct || reversed => {}
            ExecutionResult::Paid if !short => self.accept_payment(place, execution, at),
            ExecutionResult::Paid | ExecutionResult::Short => self.fall_short(place, execution, at),
            _ if !unsettled => {}
            ExecutionResult::Pending => {}
            ExecutionResult::Failed(reason) => self.fail(place, execution, reason, at),
            ExecutionResult::Returned => self.fail(place, execution, None, at),
            ExecutionResult::Canceled => {
                self.conclude(
                    place,
                    Outcome::NotCharged(message!("The provider canceled it.")),
                    at,
                );
            }
            ExecutionResult::Unverifiable => {
                let note = message!("The provider cannot check whether this payment arrived.");
                self.keep_unknown(place, execution, note, at);
            }
            ExecutionResult::AmountUnclear => {
                let note = message!("The provider reports it as paid, but its amount is unclear.");
                self.keep_unknown(place, execution, note, at);
            }
            ExecutionResult::Unrecognised => {
                let note = message!(
                    "The provider gives the status “{status}”, which Duebook does not know.",
                    status = execution.raw_status
                );
                self.keep_unknown(place, execution, note, at);
            }
        }
    }

    fn conclude(&mut self, place: Place, outcome: Outcome, at: Time) {
        self.apply(
            place,
            Finding { outcome, provider_id: None, payable: false, askable: false },
            at,
        );
    }

    fn accept_payment(&mut self, place: Place, execution: &Execution, at: Time) {
        let target = &mut self.iterations[place.index];
        let asked = target.amount_minor;
        let more = execution.amount_minor.filter(|amount| *amount > asked);
        // The books follow the money.
        if target.status != IterationStatus::Paid {
            target.amount_minor = more.unwrap_or(asked);
        }
        self.conclude(place, Outcome::Paid, at);
        self.attempt_mut(place).note = more.map(|amount| {
            message!(
                "{amount} arrived, which is more than the {asked} due.",
                amount = decimal_amount(amount),
                asked = decimal_amount(asked)
            )
        });
    }

    fn mark_failure(&mut self, place: Place, code: &str, at: Time) -> &mut Attempt {
        let attempt = self.attempt_mut(place);
        attempt.status = AttemptStatus::Failed;
        attempt.finished_at = Some(at);
        attempt.code = Some(code.to_owned());
        (attempt.reason, attempt.note) = (None, None);
        attempt
    }

    fn fail(&mut self, place: Place, execution: &Execution, reason: Option<Reason>, at: Time) {
        let iteration = self.iterations[place.index].number;
        let failed = self.mark_failure(place, &execution.raw_status, at);
        failed.reason = reason;
        let attempt = failed.number;
        let change = match reason {
            Some(reason) => Change::AttemptFailed { iteration, attempt, reason },
            None => {
                let status = &execution.raw_status;
                failed.note =
                    Some(message!("The provider reports it as “{status}”.", status = status));
                let note = message!(
                    "The provider reports charge #{number} as “{status}”.",
                    number = iteration,
                    status = status
                );
                Change::Noted { note }
            }
        };
        self.changes.push(change);
    }

    fn fall_short(&mut self, place: Place, execution: &Execution, at: Time) {
        if self.attempt_mut(place).code.as_deref() == Some(SHORT) {
            return;
        }
        let asked = self.iterations[place.index].amount_minor;
        let note = match execution.amount_minor.filter(|amount| *amount < asked) {
            Some(amount) => message!(
                "Only {amount} of {asked} arrived.",
                amount = decimal_amount(amount),
                asked = decimal_amount(asked)
            ),
            None => message!("Only a part of the money arrived."),
        };
        self.mark_failure(place, SHORT, at).note = Some(note.clone());
        let target = &mut self.iterations[place.index];
        if target.status == IterationStatus::Paid {
            return self.changes.push(Change::Noted { note });
        }
        target.close(IterationStatus::Unpaid, at);
        target.resolution = None;
        self.flag(place.index, Attention::Short);
    }

    fn reverse(&mut self, place: Place, execution: &Execution, now: Time) {
        let reversed = self.mark_failure(place, REVERSED, now);
        reversed.note = Some(message!(
            "It was paid, and then returned: the provider now reports it as “{status}”.",
            status = execution.raw_status
        ));
        let attempt = reversed.number;
        let target = &mut self.iterations[place.index];
        self.changes.push(Change::PaymentReversed { iteration: target.number, attempt });
        let correct = target.attempts.iter().filter(|it| it.status == AttemptStatus::Correct);
        let payments_left = correct.count() + usize::from(target.resolution.is_some());
        target.paid_twice &= payments_left > 1;
        if payments_left == 0 {
            target.close(IterationStatus::Unpaid, now);
            self.flag(place.index, Attention::Reversed);
        }
    }

    fn keep_unknown(&mut self, place: Place, execution: &Execution, note: Message, at: Time) {
        self.conclude(place, Outcome::Unknown(note.clone()), at);
        let attempt = self.attempt_mut(place);
        attempt.code = Some(execution.raw_status.clone());
        attempt.note = Some(note);
    }
}
