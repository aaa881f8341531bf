//! What a provider's word on one execution does to its attempt.
//!
//! A payment always counts, however late, and only a return undoes it. Other news changes only an
//! attempt that has no result yet, so a stale reply changes nothing.

use super::Subscription;
use super::results::Place;
use crate::iteration::{REVERSED, SHORT};
use crate::{
    Attempt, AttemptStatus, Attention, Change, Execution, ExecutionResult, Finding,
    IterationStatus, Message, Outcome, PaymentSource, PaymentStatus, Reason, Time, decimal_amount,
    message,
};

impl Subscription {
    pub(super) fn record_execution(
        &mut self,
        place: Place,
        execution: &Execution,
        at: Time,
        now: Time,
    ) {
        let attempt = self.attempt_mut(place);
        let (unsettled, correct) = (attempt.unsettled(), attempt.status == AttemptStatus::Correct);
        let reversed = attempt.code.as_deref() == Some(REVERSED);
        if let Some(asked) = execution.asked_minor.filter(|asked| *asked > 0 && unsettled) {
            attempt.amount_minor = asked;
            let target = &self.iterations[place.index];
            if target.status != IterationStatus::Paid && target.price_minor() != asked {
                self.reprice(place.index, asked, at);
            }
        }
        let asked = self.attempt_mut(place).amount_minor;
        let short = execution.amount_minor.is_some_and(|amount| amount < asked);
        match execution.result {
            ExecutionResult::Returned if correct || self.has_received(place) => {
                self.reverse(place, execution, now)
            }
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
        let asked = self.attempt_mut(place).amount_minor;
        let more = execution.amount_minor.filter(|amount| *amount > asked);
        self.conclude(place, Outcome::Paid, at);
        if let Some(amount_minor) = more {
            self.receive_from(place, amount_minor, at);
        }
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

    /// The attempt counts as failed, and what did arrive is a payment.
    fn fall_short(&mut self, place: Place, execution: &Execution, at: Time) {
        let booked = self.payment(&self.source_of(place)).map_or(0, |it| it.amount_minor);
        let attempt = self.attempt_mut(place);
        let (asked, known) = (attempt.amount_minor, attempt.code.as_deref() == Some(SHORT));
        let arrived = execution.amount_minor.filter(|amount| *amount < asked);
        if known && arrived.is_none_or(|amount| amount <= booked) {
            return;
        }
        let note = match arrived {
            Some(amount) => message!(
                "Only {amount} of {asked} arrived.",
                amount = decimal_amount(amount),
                asked = decimal_amount(asked)
            ),
            None => message!("Only a part of the money arrived."),
        };
        self.mark_failure(place, SHORT, at).note = Some(note);
        let target = &mut self.iterations[place.index];
        if target.status != IterationStatus::Paid && target.resolution.is_none() {
            target.close(IterationStatus::Unpaid, at);
        }
        self.report_problem(place.index, Attention::Short);
        if let Some(amount_minor) = arrived.filter(|amount| *amount > 0) {
            self.receive_from(place, amount_minor, at);
        }
    }

    fn reverse(&mut self, place: Place, execution: &Execution, now: Time) {
        let reversed = self.mark_failure(place, REVERSED, now);
        reversed.note = Some(message!(
            "It was paid, and then returned: the provider now reports it as “{status}”.",
            status = execution.raw_status
        ));
        let (attempt, iteration) = (reversed.number, self.iterations[place.index].number);
        self.changes.push(Change::PaymentReversed { iteration, attempt });
        let Some(slot) = self.payment_slot(&self.source_of(place)) else { return };
        if self.withdraw_payment(slot, PaymentStatus::Reversed, now).contains(&place.index) {
            self.report_problem(place.index, Attention::Reversed);
        }
    }

    fn has_received(&self, place: Place) -> bool {
        let payment = self.payment(&self.source_of(place));
        payment.is_some_and(|it| it.status == PaymentStatus::Received)
    }

    fn source_of(&self, place: Place) -> PaymentSource {
        let iteration = &self.iterations[place.index];
        let attempt = iteration.attempts[place.slot].number;
        PaymentSource::Attempt { iteration: iteration.number, attempt }
    }

    fn keep_unknown(&mut self, place: Place, execution: &Execution, note: Message, at: Time) {
        self.conclude(place, Outcome::Unknown(note.clone()), at);
        let attempt = self.attempt_mut(place);
        attempt.code = Some(execution.raw_status.clone());
        attempt.note = Some(note);
    }
}
