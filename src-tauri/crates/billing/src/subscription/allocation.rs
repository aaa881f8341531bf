//! Moving money between payments and iterations. Nothing else changes what an iteration has been
//! paid, so the ledger's sums hold wherever these are called from.

use super::Subscription;
use crate::{
    Change, Hold, Iteration, IterationStatus, Payment, PaymentSource, PaymentStatus, Resolution,
    Runner, SubscriptionStatus, Time,
};

impl Subscription {
    pub fn payment(&self, source: &PaymentSource) -> Option<&Payment> {
        self.payments.iter().find(|it| it.source == *source)
    }

    pub(super) fn payment_slot(&self, source: &PaymentSource) -> Option<usize> {
        self.payments.iter().position(|it| it.source == *source)
    }

    /// Adds a payment and returns its position. One that is reported again only grows to the
    /// larger amount.
    pub(super) fn receive(&mut self, payment: Payment) -> usize {
        let Some(slot) = self.payment_slot(&payment.source) else {
            self.payments.push(payment);
            return self.payments.len() - 1;
        };
        let known = &mut self.payments[slot];
        if known.status == PaymentStatus::Received && payment.amount_minor > known.amount_minor {
            known.surplus_minor += payment.amount_minor - known.amount_minor;
            known.amount_minor = payment.amount_minor;
        }
        slot
    }

    /// Takes in what a provider collected for an iteration, even one that was closed. Returns false
    /// if that was more than the iteration lacked.
    pub(super) fn receive_for(&mut self, index: usize, payment: Payment, now: Time) -> bool {
        let target = &mut self.iterations[index];
        if target.status == IterationStatus::Skipped {
            target.close(IterationStatus::Unpaid, now);
            self.skipped -= 1;
        }
        let iteration = Some(target.number);
        let slot = self.receive(Payment { iteration, ..payment });
        self.allocate(slot, index, i64::MAX, now);
        self.payments[slot].surplus_minor == 0
    }

    /// Pays up to `most` of an iteration from a payment's surplus, and returns how much that was.
    pub(super) fn allocate(&mut self, slot: usize, index: usize, most: i64, now: Time) -> i64 {
        let (payment, target) = (&mut self.payments[slot], &mut self.iterations[index]);
        let amount_minor = most.min(payment.surplus_minor).min(target.unpaid_minor());
        if amount_minor > 0 {
            payment.move_to(target.number, amount_minor);
            target.paid_minor += amount_minor;
            self.close_if_paid(index, now);
        }
        self.count_overpaid();
        amount_minor
    }

    /// Like [`Self::allocate`], with an event, for money that was not collected for the iteration.
    pub(super) fn allocate_noted(&mut self, slot: usize, index: usize, most: i64, now: Time) {
        let amount_minor = self.allocate(slot, index, most, now);
        if amount_minor > 0 {
            let (payment, iteration) = (&self.payments[slot], self.iterations[index].number);
            let payment = payment.source.clone();
            self.changes.push(Change::PaymentAllocated { payment, iteration, amount_minor });
        }
    }

    pub(super) fn close_if_paid(&mut self, index: usize, now: Time) {
        let target = &mut self.iterations[index];
        if target.status == IterationStatus::Paid || target.paid_minor < target.amount_minor {
            return;
        }
        let last = self.payments.iter().rfind(|it| it.allocated_to(target.number) > 0);
        target.close(IterationStatus::Paid, now);
        target.unreported = false;
        target.resolution = last.and_then(|it| match it.source {
            PaymentSource::Attempt { .. } => None,
            PaymentSource::OneOff { .. } => Some(Resolution::PaidAtEnrolment),
            PaymentSource::Person { .. } => Some(Resolution::PaidElsewhere),
        });
        // A transaction or reservation that is still open for this iteration is withdrawn at once.
        let open = target.attempts.iter_mut().filter(|it| it.payable || it.reserved().is_some());
        open.filter(|it| !it.sending).for_each(|it| it.check_at = Some(now));
    }

    /// Pays what is due from credit, the oldest first.
    pub(super) fn apply_credit(&mut self, now: Time) {
        let (awaited, local) = (self.awaited_payment, self.runner == Runner::Local);
        let canceled = self.status == SubscriptionStatus::Canceled;
        // A provider that runs the subscription would charge an open iteration all the same.
        let takes_credit = |it: &Iteration| {
            let not_charged = local || it.status == IterationStatus::Unpaid || it.unreported;
            let to_forgive = canceled && it.status != IterationStatus::Unpaid;
            it.takes_payments(now) && awaited != Some(it.number) && not_charged && !to_forgive
        };
        for slot in 0..self.payments.len() {
            if self.payments[slot].credit_minor() > 0 {
                for index in self.select(takes_credit) {
                    self.allocate_noted(slot, index, i64::MAX, now);
                }
            }
        }
    }

    /// Returns up to `most` of what a payment paid of an iteration to the payment's surplus.
    fn deallocate(&mut self, slot: usize, index: usize, most: i64) -> i64 {
        let (payment, target) = (&mut self.payments[slot], &mut self.iterations[index]);
        let (iteration, amount_minor) =
            (target.number, most.min(payment.allocated_to(target.number)));
        if amount_minor > 0 {
            payment.move_to(iteration, -amount_minor);
            target.paid_minor -= amount_minor;
            self.changes.push(Change::AllocationRemoved { iteration, amount_minor });
        }
        amount_minor
    }

    /// Frees what an iteration has been paid above `kept_minor`, the newest payment first.
    pub(super) fn free_payments(&mut self, index: usize, kept_minor: i64) {
        let mut excess = self.iterations[index].paid_minor - kept_minor;
        for slot in (0..self.payments.len()).rev() {
            excess -= self.deallocate(slot, index, excess.max(0));
            self.payments[slot].cover_refunds();
        }
        self.count_overpaid();
    }

    /// Takes a payment out of the books, and returns the iterations that are owed again. It needs
    /// every iteration that the payment paid.
    pub(super) fn withdraw_payment(
        &mut self,
        slot: usize,
        status: PaymentStatus,
        now: Time,
    ) -> Vec<usize> {
        let paid = self.select(|it| self.payments[slot].allocated_to(it.number) > 0);
        for &index in &paid {
            self.deallocate(slot, index, i64::MAX);
        }
        let payment = &mut self.payments[slot];
        (payment.status, payment.surplus_minor, payment.handled_minor) = (status, 0, 0);
        payment.given_back.clear();
        let mut reopened = Vec::new();
        for index in paid {
            // A second payment that was set aside for the iteration takes the place of this one.
            let number = Some(self.iterations[index].number);
            for other in 0..self.payments.len() {
                if self.payments[other].set_aside && self.payments[other].iteration == number {
                    self.allocate(other, index, i64::MAX, now);
                }
            }
            let target = &self.iterations[index];
            if target.status == IterationStatus::Paid && target.unpaid_minor() > 0 {
                self.owe_again(index, now);
                reopened.push(index);
            }
        }
        self.count_overpaid();
        reopened
    }

    /// Makes an iteration owed again, and holds it: whoever undoes a payment may be about to record
    /// it anew.
    pub(super) fn owe_again(&mut self, index: usize, now: Time) {
        self.iterations[index].resolution = None;
        let unpaid = match self.status {
            SubscriptionStatus::Canceled => true,
            SubscriptionStatus::Failed => !self.iterations[index].untried(),
            _ => false,
        };
        if unpaid || self.runner == Runner::Provider {
            self.iterations[index].close(IterationStatus::Unpaid, now);
        } else {
            self.hold(index, Hold::OwedAgain);
        }
    }

    pub(super) fn count_overpaid(&mut self) {
        self.iterations.iter_mut().for_each(|it| it.overpaid_minor = 0);
        for payment in self.payments.iter().filter(|it| it.set_aside_minor() > 0) {
            let named = self.iterations.iter_mut().find(|it| Some(it.number) == payment.iteration);
            named.into_iter().for_each(|it| it.overpaid_minor += payment.surplus_minor);
        }
    }
}
