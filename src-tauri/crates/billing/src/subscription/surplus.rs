//! Money that has paid nothing: a person's decisions on it, and refunds that take it.

use super::Subscription;
use super::actions::{Allowed, require};
use crate::{Change, Hold, Payment, PaymentSource, Runner, SubscriptionStatus, Time, message};

impl Subscription {
    /// What a provider took above an iteration's amount was settled outside Duebook.
    pub fn mark_overpayment_handled(&mut self, number: u32) -> Allowed {
        self.decide_on_overpayment(number, Payment::handle_surplus)?;
        self.changes.push(Change::OverpaymentHandled { iteration: number });
        Ok(())
    }

    /// What a provider took above an iteration's amount pays the next iterations.
    pub fn keep_overpayment_as_credit(&mut self, number: u32, now: Time) -> Allowed {
        self.turn_into_credit(number)?;
        self.apply_credit(now);
        Ok(())
    }

    pub(super) fn turn_into_credit(&mut self, number: u32) -> Allowed {
        self.decide_on_overpayment(number, |payment| payment.set_aside = false)?;
        self.changes.push(Change::OverpaymentKept { iteration: number });
        Ok(())
    }

    fn decide_on_overpayment(&mut self, number: u32, decide: fn(&mut Payment)) -> Allowed {
        let overpaid = self.iterations[self.index_of(number)?].overpaid_minor > 0;
        require(overpaid, || message!("Iteration {number} was not paid twice.", number = number))?;
        let named = self.payments.iter_mut().filter(|it| it.iteration == Some(number));
        named.filter(|it| it.set_aside_minor() > 0).for_each(decide);
        self.count_overpaid();
        Ok(())
    }

    /// A payment's credit was given back outside Duebook, or is the merchant's to keep.
    pub fn mark_credit_handled(&mut self, source: &PaymentSource) -> Allowed {
        let payment = self.payments.iter_mut().find(|it| it.source == *source);
        let payment = payment.filter(|it| it.credit_minor() > 0);
        let payment = payment.ok_or_else(|| message!("None of this payment is left as credit."))?;
        let (source, amount_minor) = (source.clone(), payment.credit_minor());
        payment.handle_surplus();
        self.changes.push(Change::CreditHandled { payment: source, amount_minor });
        Ok(())
    }

    /// A refund of a payment has begun. It comes first out of the surplus of that payment and of
    /// the others for its iteration, and then out of credit. It needs all the payments.
    pub fn give_back(&mut self, refunded: &PaymentSource, refund: &str, amount_minor: i64) {
        // After a restore, the guard's mark and then the provider tell of the same refund.
        if self.knows_refund(refund) {
            return;
        }
        let own = Vec::from_iter(self.payment_slot(refunded));
        let iteration = own.first().and_then(|slot| self.payments[*slot].iteration);
        let slots = |wanted: &dyn Fn(&Payment) -> bool| -> Vec<usize> {
            (0..self.payments.len()).rev().filter(|it| wanted(&self.payments[*it])).collect()
        };
        let twins = slots(&|it| it.set_aside && it.iteration == iteration);
        let credit = slots(&|it| !it.set_aside);
        let order =
            [(&own, false), (&twins, false), (&own, true), (&twins, true), (&credit, false)];
        let mut left = amount_minor;
        for (slots, handled) in order {
            for &slot in slots {
                left -= self.payments[slot].give_back(refund, left, handled);
            }
        }
        if let Some(&slot) = own.first().filter(|_| left > 0) {
            self.payments[slot].note_uncovered(refund, left);
        }
        if left < amount_minor {
            let (payment, refund) = (refunded.clone(), refund.to_owned());
            self.changes.push(Change::SurplusRefunded { payment, refund, amount_minor });
        }
        self.count_overpaid();
    }

    fn knows_refund(&self, refund: &str) -> bool {
        self.payments.iter().flat_map(|it| &it.given_back).any(|it| it.refund == refund)
    }

    /// A refund has failed, so what it took is there again. It needs all the payments.
    pub fn take_back(&mut self, refund: &str, now: Time) {
        self.restore_surplus(refund);
        self.apply_credit(now);
    }

    pub(super) fn restore_surplus(&mut self, refund: &str) {
        let given = self.payments.iter().flat_map(|it| &it.given_back);
        if given.into_iter().any(|it| it.refund == refund && it.amount_minor > 0) {
            self.changes.push(Change::SurplusRestored { refund: refund.to_owned() });
        }
        self.payments.iter_mut().for_each(|it| it.take_back(refund));
        self.count_overpaid();
    }

    /// The payer has disputed a payment, so the next charge waits for a person.
    pub fn record_chargeback(&mut self) {
        if self.runner == Runner::Local && self.status != SubscriptionStatus::Canceled {
            self.charged_back = true;
            self.changes.push(Change::ChargedBack);
            self.withdraw_retries();
        }
    }

    /// Call it before a person's decision on the iteration.
    pub(super) fn decide_on_chargeback(&mut self, index: usize) {
        self.charged_back &= self.iterations[index].hold != Some(Hold::Chargeback);
    }
}
