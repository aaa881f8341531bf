//! What a person enters in the books: payments, write-offs, corrections and notes.

use super::actions::{Allowed, require};
use super::{Context, Subscription};
use crate::{
    AttemptStatus, Change, Iteration, IterationStatus, Message, PaidBy, Payment, PaymentSource,
    PaymentStatus, Resolution, Runner, SubscriptionStatus, Time, message,
};

/// A payment that a person tells of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordedPayment {
    pub id: String,
    pub amount_minor: i64,
    pub received_at: Time,
    pub method: PaidBy,
    /// Without one, it pays what is owed, the oldest first.
    pub iteration: Option<u32>,
    pub note: String,
}

impl Subscription {
    /// Whether a payment can name the iteration. One that was written off or forgiven can be paid.
    pub fn can_pay(&self, number: u32) -> Allowed {
        let lacks = self.iteration(number).is_some_and(|it| it.unpaid_minor() > 0);
        require(lacks, || message!("Nothing is owed on iteration {number}.", number = number))
    }

    /// The payment is recorded even while an attempt is in flight, since the money has arrived.
    /// What is left over is credit.
    pub fn record_payment(&mut self, recorded: RecordedPayment, now: Time) -> Allowed {
        let named = recorded.iteration;
        named.map_or(Ok(()), |number| self.can_pay(number))?;
        let slot = self.add_recorded(recorded);
        let paid = match named {
            Some(number) => vec![self.index_of(number)?],
            None => self.select(|it| it.takes_payments(now)),
        };
        for index in paid {
            self.allocate_noted(slot, index, i64::MAX, now);
        }
        self.apply_credit(now);
        Ok(())
    }

    pub(super) fn add_recorded(&mut self, recorded: RecordedPayment) -> usize {
        let RecordedPayment { id, amount_minor, received_at, method, iteration, note } = recorded;
        let new = Payment::new(PaymentSource::Person { id: id.clone() }, amount_minor, received_at);
        let payment = id;
        self.changes.push(Change::PaymentRecorded {
            payment,
            amount_minor,
            received_at,
            method,
            iteration,
        });
        self.receive(Payment { method: Some(method), iteration, note, ..new })
    }

    /// Needs all the iterations and payments, not only the live ones.
    pub fn undo_payment(&mut self, source: &PaymentSource, context: &Context) -> Allowed {
        let slot =
            self.payment_slot(source).ok_or_else(|| message!("There is no such payment."))?;
        let payment = self.payments[slot].can_undo()?.to_owned();
        let amount_minor = self.payments[slot].amount_minor;
        self.changes.push(Change::PaymentUndone { payment, amount_minor });
        for index in self.withdraw_payment(slot, PaymentStatus::Undone, context.now) {
            self.doubt_if_in_gap(index, context);
        }
        Ok(())
    }

    /// Whether the iteration can be written off or marked paid elsewhere.
    pub fn can_resolve(&self, number: u32) -> Allowed {
        let iteration = self.at_rest(number)?;
        let retry_expected = self.runner == Runner::Provider
            && self.status == SubscriptionStatus::Active
            && iteration.has(AttemptStatus::Failed)
            && iteration.planned().is_some();
        require(!retry_expected, || {
            message!(
                "The provider will retry this charge, and Duebook cannot stop it. Wait for its retries, or cancel the subscription first."
            )
        })
    }

    /// Writes off what is left of an iteration, or records that as paid.
    pub fn resolve(&mut self, number: u32, resolution: Resolution, now: Time) -> Allowed {
        match resolution {
            Resolution::WrittenOff => self.write_off(number, "", now),
            Resolution::PaidElsewhere | Resolution::PaidAtEnrolment => {
                self.pay_elsewhere(number, self.elsewhere_id(number), now)
            }
        }
    }

    /// Records a payment of all that is left of an iteration, under this id.
    pub fn pay_elsewhere(&mut self, number: u32, id: String, now: Time) -> Allowed {
        self.can_resolve(number)?;
        self.pay_rest(self.index_of(number)?, id, now);
        Ok(())
    }

    pub(super) fn elsewhere_id(&self, number: u32) -> String {
        match self.payments.iter().filter(|it| it.iteration == Some(number)).count() {
            0 => format!("-{number}-elsewhere"),
            earlier => format!("-{number}-elsewhere{earlier}"),
        }
    }

    pub(super) fn pay_rest(&mut self, index: usize, id: String, now: Time) {
        let (iteration, amount_minor) =
            (self.iterations[index].number, self.iterations[index].unpaid_minor());
        let slot = self.add_recorded(RecordedPayment {
            id,
            amount_minor,
            received_at: now,
            method: PaidBy::Other,
            iteration: Some(iteration),
            note: String::new(),
        });
        self.allocate_noted(slot, index, i64::MAX, now);
        self.changes.push(Change::PaidElsewhere { iteration });
    }

    pub fn write_off(&mut self, number: u32, reason: &str, now: Time) -> Allowed {
        self.can_resolve(number)?;
        self.write_off_at(self.index_of(number)?, reason, now);
        Ok(())
    }

    pub(super) fn write_off_at(&mut self, index: usize, reason: &str, now: Time) {
        self.decide_on_chargeback(index);
        let target = &mut self.iterations[index];
        target.close(IterationStatus::Unpaid, now);
        target.resolution = Some(Resolution::WrittenOff);
        reason.clone_into(&mut target.write_off_reason);
        self.changes.push(Change::WrittenOff { iteration: target.number });
    }

    /// Whether the iteration was written off, or forgiven by a cancel.
    pub fn can_undo_write_off(&self, number: u32, now: Time) -> Allowed {
        let given_up = |it: &Iteration| it.written_off_minor() + it.forgiven_minor() > 0;
        let undoable = self.iteration(number).is_some_and(|it| given_up(it) && it.due_at <= now);
        require(undoable, || {
            message!("Iteration {number} was not written off or forgiven.", number = number)
        })
    }

    pub fn undo_write_off(&mut self, number: u32, context: &Context) -> Allowed {
        self.can_undo_write_off(number, context.now)?;
        let index = self.index_of(number)?;
        self.changes.push(Change::WriteOffUndone { iteration: number });
        self.iterations[index].write_off_reason.clear();
        self.owe_again(index, context.now);
        self.doubt_if_in_gap(index, context);
        Ok(())
    }

    /// The iterations that a new price can be carried back to: those owed at the present price or,
    /// if the price has been changed already, at any other.
    pub fn correctable(&self, to_minor: i64, now: Time) -> Vec<u32> {
        let present = self.terms.amount_minor;
        let wrong = |price| price != to_minor && (price == present || present == to_minor);
        let owed = self.iterations.iter().filter(|it| it.owed() && !it.ahead_of_time(now));
        owed.filter(|it| wrong(it.price_minor())).map(|it| it.number).collect()
    }

    /// Changes the price of an iteration that is owed. What it was paid above that is freed.
    pub fn correct_price(&mut self, number: u32, to_minor: i64, now: Time) -> Allowed {
        self.run_here()?;
        let index = self.index_of(number)?;
        let from_minor = self.iterations[index].price_minor();
        require(self.iterations[index].owed(), || {
            message!("Nothing is owed on iteration {number}.", number = number)
        })?;
        if from_minor != to_minor {
            self.changes.push(Change::PriceCorrected { iteration: number, from_minor, to_minor });
            self.reprice(index, to_minor, now);
        }
        Ok(())
    }

    pub(super) fn reprice(&mut self, index: usize, to_minor: i64, now: Time) {
        self.iterations[index].set_price(to_minor);
        self.free_payments(index, self.iterations[index].amount_minor);
        self.close_if_paid(index, now);
    }

    /// An empty note removes the one that the iteration has.
    pub fn set_note(&mut self, number: u32, note: &str) -> Allowed {
        let index = self.index_of(number)?;
        if self.iterations[index].note != note {
            note.clone_into(&mut self.iterations[index].note);
            self.changes.push(Change::NoteChanged { iteration: number });
        }
        Ok(())
    }
}

impl Payment {
    /// Its id, if a person recorded it and it still stands.
    pub fn can_undo(&self) -> Result<&str, Message> {
        match (&self.source, self.status) {
            (PaymentSource::Person { id }, PaymentStatus::Received) => Ok(id),
            (PaymentSource::Person { .. }, _) => Err(message!("The payment is undone already.")),
            _ => Err(message!(
                "Only a payment that a person recorded can be undone. Refund this one instead."
            )),
        }
    }
}
