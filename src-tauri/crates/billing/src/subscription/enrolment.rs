//! A payment taken while enrolling an instrument settles the first iteration still to be paid.

use super::Subscription;
use crate::{Change, Hold, Message, PaidBy, Payment, PaymentSource, Runner, Time, message};

impl Subscription {
    /// Names the iteration that an enrolment's payment is for. That iteration is not charged unless
    /// the payment fails.
    pub fn await_payment(&mut self, amount_minor: i64) -> Result<u32, Message> {
        if self.runner == Runner::Provider {
            return Err(message!(
                "The provider charges every date itself, so a payment taken at enrolment cannot settle one. Mark it as a separate fee, and start the schedule at the next date."
            ));
        }
        self.can_replace_instrument()?;
        if self.awaited_payment.is_some() {
            return Err(message!("An earlier payment for this subscription has no result yet."));
        }
        let iteration = match self.iterations.iter().find(|it| it.owed()) {
            // A smaller payment would forgive the rest of a debt that Duebook has tried to collect.
            Some(owed) if !owed.attempts.is_empty() && amount_minor < owed.owed_minor() => {
                return Err(message!(
                    "The payment is not the amount owed on charge {number}. Change it, or make it a separate fee.",
                    number = owed.number
                ));
            }
            Some(owed) if owed.hold == Some(Hold::Restored) => {
                return Err(message!(
                    "It may have been charged before the restore. Check with the provider, then approve it."
                ));
            }
            Some(owed) => self.can_resolve(owed.number).map(|()| owed.number)?,
            None => {
                let next = self.upcoming().next();
                next.ok_or_else(|| message!("The schedule has no more dates."))?.0
            }
        };
        self.awaited_payment = Some(iteration);
        self.changes.push(Change::PaymentAwaited { iteration });
        Ok(iteration)
    }

    /// How much less than is owed for an iteration a payment of this amount would be. `None` if
    /// its date has not come: the payment then settles it at whatever the price is by then.
    pub fn enrolment_discount(&self, iteration: u32, amount_minor: i64) -> Option<i64> {
        Some((self.iteration(iteration)?.owed_minor() - amount_minor).max(0))
    }

    /// Takes in the payment, however late. A smaller one still settles the iteration that it names,
    /// with a discount of at most the one that was `offered`, if that is known. With no such
    /// iteration it is credit. It needs all the payments.
    pub fn receive_at_enrolment(&mut self, mut payment: Payment, offered: Option<i64>, now: Time) {
        self.awaited_payment.take_if(|number| Some(*number) == payment.iteration);
        let PaymentSource::OneOff { id } = payment.source.clone() else { return };
        if self.payment(&payment.source).is_some() {
            return;
        }
        let Some(index) = payment.iteration.and_then(|number| self.reach(number)) else {
            self.receive(Payment { iteration: None, ..payment });
            return;
        };
        let (target, amount_minor) = (&mut self.iterations[index], payment.amount_minor);
        let iteration = target.number;
        payment.set_aside = target.paid_minor > 0;
        let discount_minor = Some(target.discount(amount_minor, offered.unwrap_or(i64::MAX)));
        self.changes.push(Change::PaidAtEnrolment {
            iteration,
            amount_minor,
            payment: Some(id),
            discount_minor,
        });
        self.receive_for(index, payment, now);
        self.apply_credit(now);
    }

    /// The same, for a payment of which only the amount is known. Returns whether there was such an
    /// iteration.
    pub fn paid_at_enrolment(&mut self, iteration: u32, amount_minor: i64, now: Time) -> bool {
        self.receive_by_id(format!("-{iteration}-enrolment"), (iteration, None), amount_minor, now);
        self.iteration(iteration).is_some()
    }

    pub(super) fn receive_by_id(
        &mut self,
        id: String,
        (iteration, offered): (u32, Option<i64>),
        minor: i64,
        now: Time,
    ) {
        let new = Payment::new(PaymentSource::OneOff { id }, minor, now);
        let (iteration, method) = (Some(iteration), Some(PaidBy::Other));
        self.receive_at_enrolment(Payment { iteration, method, ..new }, offered, now);
    }

    /// The iteration's index, after adding it if it is the next date.
    pub(super) fn reach(&mut self, number: u32) -> Option<usize> {
        match self.upcoming().next() {
            Some((next, due_at)) if next == number => Some(self.push(due_at)),
            _ => self.index_of(number).ok(),
        }
    }
}
