//! Catching up with what happened after the snapshot that this database was restored from.

use super::{Context, Subscription};
use crate::{Change, Hold, PaymentSource, RecordedPayment, Runner, SubscriptionStatus, Time};

/// Look-ups that may fail before an iteration in doubt is left to a person.
const MAX_FAILED_SEARCHES: u32 = 2;

impl Change {
    /// Whether a restore must not undo this change, when a person made it. There is no default, so
    /// a new change does not compile until it has its place here.
    pub fn outlives_restore(&self) -> bool {
        match self {
            Self::Canceled
            | Self::Paused
            | Self::Resumed
            | Self::AmountChanged { .. }
            | Self::InstrumentReplaced
            | Self::IterationSkipped { .. }
            | Self::WrittenOff { .. }
            | Self::WriteOffUndone { .. }
            | Self::PaidElsewhere { .. }
            | Self::PaymentRecorded { .. }
            | Self::PaymentUndone { .. }
            | Self::PaymentAllocated { .. }
            | Self::OverpaymentHandled { .. }
            | Self::OverpaymentKept { .. }
            | Self::CreditHandled { .. }
            | Self::DebtKept { .. }
            | Self::PriceCorrected { .. }
            | Self::NoteChanged { .. }
            | Self::ChargedBack
            | Self::SurplusRefunded { .. }
            | Self::SurplusRestored { .. }
            | Self::PaymentAwaited { .. }
            | Self::PaidAtEnrolment { .. }
            // When a person makes these two, they settle an unknown attempt.
            | Self::AttemptPaid { .. }
            | Self::AttemptCanceled { .. } => true,
            // Repeating a request to charge could charge twice, so the person is asked again.
            Self::IterationApproved { .. } | Self::RetryRequested { .. } => false,
            // The mark holds no payer and no token, so it cannot bring a subscription back.
            Self::Created => false,
            // The rules or the provider give these again.
            Self::Finished
            | Self::Failed
            | Self::InstrumentBlocked { .. }
            | Self::Stopped { .. }
            | Self::IterationHeld { .. }
            | Self::IterationFlagged { .. }
            | Self::PaymentReversed { .. }
            | Self::AllocationRemoved { .. }
            | Self::IterationUnpaid { .. }
            | Self::IterationCanceled { .. }
            | Self::RetryDropped { .. }
            | Self::AttemptStarted { .. }
            | Self::AttemptFailed { .. }
            | Self::AttemptUnknown { .. }
            | Self::PaidTwice { .. } => false,
            // No rule depends on it.
            Self::Noted { .. } => false,
        }
    }

    /// Whether only the merchant's books know of it, even where a provider runs the subscription.
    pub fn is_bookkeeping(&self) -> bool {
        matches!(
            self,
            Self::WrittenOff { .. }
                | Self::WriteOffUndone { .. }
                | Self::PaidElsewhere { .. }
                | Self::PaymentRecorded { .. }
                | Self::PaymentUndone { .. }
                | Self::PaymentAllocated { .. }
                | Self::OverpaymentHandled { .. }
                | Self::OverpaymentKept { .. }
                | Self::CreditHandled { .. }
                | Self::DebtKept { .. }
                | Self::NoteChanged { .. }
                | Self::SurplusRefunded { .. }
                | Self::SurplusRestored { .. }
        )
    }

    fn iteration_decided_on(&self) -> Option<u32> {
        match *self {
            Self::WrittenOff { iteration }
            | Self::PaidElsewhere { iteration }
            | Self::PaymentAllocated { iteration, .. }
            | Self::DebtKept { iteration }
            | Self::NoteChanged { iteration } => Some(iteration),
            _ => None,
        }
    }

    /// Whether it outlives a restore even when no person made it. A payer who enrols an instrument
    /// or disputes a payment has decided too, and credit must not be spent twice.
    pub fn needs_no_operator(&self) -> bool {
        matches!(
            self,
            Self::InstrumentReplaced
                | Self::ChargedBack
                | Self::PaymentAllocated { .. }
                | Self::SurplusRefunded { .. }
                | Self::SurplusRestored { .. }
        )
    }
}

impl Subscription {
    /// Anything owed that was due by `until` may have been charged by another copy.
    pub fn doubt(&mut self, until: Time, context: &Context) {
        if self.runner != Runner::Local {
            return;
        }
        self.doubt_until = self.doubt_until.max(Some(until));
        for index in self.select(|it| it.owed() && it.due_at <= until) {
            self.doubt_iteration(index, context);
        }
    }

    /// For a subscription entered after a restore. It may be one that the restore lost, charged
    /// under an id that is gone, so no look-up can clear its dates up to `gap_end`.
    pub fn hold_gap(&mut self, gap_end: Time, context: &Context) {
        let context = Context { now: gap_end, searchable: false, ..*context };
        if self.next_date().is_some_and(|due_at| due_at <= gap_end) {
            self.doubt(gap_end, &context);
            self.add_due(&context);
        }
    }

    pub(super) fn doubt_iteration(&mut self, index: usize, context: &Context) {
        if context.searchable {
            self.iterations[index].doubted = true;
        } else if self.iterations[index].owed()
            && self.iterations[index].hold != Some(Hold::Restored)
        {
            self.hold(index, Hold::Restored);
        }
    }

    /// For an iteration that is owed again: it may have been charged in the gap, after all.
    pub(super) fn doubt_if_in_gap(&mut self, index: usize, context: &Context) {
        if self.doubt_until.is_some_and(|until| self.iterations[index].due_at <= until) {
            self.doubt_iteration(index, context);
        }
    }

    pub(super) fn hold_if_unverifiable(&mut self, number: u32) {
        if let Ok(index) = self.index_of(number)
            && self.iterations[index].doubted
            && self.iterations[index].owed()
            && self.failures >= MAX_FAILED_SEARCHES
        {
            self.iterations[index].doubted = false;
            self.hold(index, Hold::Restored);
        }
    }

    /// Repeats a replacement. With `None` the restore has lost the new instrument, and the
    /// subscription is left with none, since the old one must not be charged.
    pub fn reapply_replacement(&mut self, instrument_id: Option<i64>, now: Time) {
        let done = instrument_id.is_some() && instrument_id == self.instrument_id;
        if !done && self.status != SubscriptionStatus::Canceled {
            self.switch_instrument(instrument_id, now);
        }
    }

    /// Only a restore leaves a subscription that has started without an instrument.
    pub(super) fn has_lost_instrument(&self) -> bool {
        use SubscriptionStatus::{Active, Failed, Paused};
        self.runner == Runner::Local
            && self.instrument_id.is_none()
            && matches!(self.status, Active | Paused | Failed)
    }

    /// What a person wrote with a change. Events leave it out, so that it can be erased.
    pub fn text_of(&self, change: &Change) -> Option<&str> {
        let text = match change {
            Change::WrittenOff { iteration } => &self.iteration(*iteration)?.write_off_reason,
            Change::NoteChanged { iteration } => &self.iteration(*iteration)?.note,
            Change::PaymentRecorded { payment, .. } => {
                &self.payment(&PaymentSource::Person { id: payment.clone() })?.note
            }
            _ => return None,
        };
        Some(text.as_str()).filter(|text| !text.is_empty())
    }

    /// Repeats a person's change as of `context.now`, the time they made it. Call
    /// [`Self::add_due`] first.
    pub fn reapply(&mut self, change: &Change, context: &Context) {
        self.reapply_with_text(change, "", context);
    }

    /// The same, with its [`Self::text_of`]. It needs all the iterations and payments. A change that
    /// is refused has nothing to act on in the backup.
    pub fn reapply_with_text(&mut self, change: &Change, text: &str, context: &Context) {
        if change.is_bookkeeping() {
            return self.reapply_bookkeeping(change, text, context);
        }
        if self.runner != Runner::Local {
            return;
        }
        let (changeable, now) = (self.can_change().is_ok(), context.now);
        match *change {
            Change::Canceled if changeable => {
                self.set_status(SubscriptionStatus::Canceled, Change::Canceled);
                self.forgive_debt(now);
            }
            Change::Paused if changeable && self.status != SubscriptionStatus::AwaitingPayer => {
                self.set_status(SubscriptionStatus::Paused, Change::Paused);
            }
            Change::Resumed if self.is_stopped() => {
                self.set_status(SubscriptionStatus::Active, Change::Resumed)
            }
            Change::AmountChanged { to_minor, .. } => drop(self.change_amount(to_minor, now)),
            Change::PriceCorrected { iteration, to_minor, .. } => {
                drop(self.correct_price(iteration, to_minor, now))
            }
            Change::IterationSkipped { iteration }
                if let Some(index) = self.reach_owed(iteration) =>
            {
                self.skip_at(index, context);
            }
            // The enrolment's attempt may have been paid.
            Change::PaymentAwaited { iteration }
                if let Some(index) = self.reach_owed(iteration) =>
            {
                self.hold(index, Hold::Restored);
            }
            Change::PaidAtEnrolment {
                iteration,
                amount_minor,
                payment: Some(ref id),
                discount_minor,
            } => {
                self.receive_by_id(id.clone(), (iteration, discount_minor), amount_minor, now);
            }
            Change::PaidAtEnrolment { iteration, amount_minor, payment: None, .. }
                if self.reach_owed(iteration).is_some() =>
            {
                self.paid_at_enrolment(iteration, amount_minor, now);
            }
            Change::AttemptPaid { iteration, attempt } => {
                drop(self.settle(iteration, attempt, true, context))
            }
            Change::AttemptCanceled { iteration, attempt } => {
                drop(self.settle(iteration, attempt, false, context))
            }
            Change::ChargedBack => self.record_chargeback(),
            _ => {}
        }
    }

    fn reapply_bookkeeping(&mut self, change: &Change, text: &str, context: &Context) {
        let now = context.now;
        if let Some(number) = change.iteration_decided_on() {
            self.add_dates_up_to(number);
        }
        let owed = |number| self.index_of(number).ok().filter(|at| self.iterations[*at].owed());
        match change.clone() {
            Change::PaymentRecorded {
                payment: id,
                amount_minor,
                received_at,
                method,
                iteration,
            } if self.payment(&PaymentSource::Person { id: id.clone() }).is_none() => {
                let note = text.to_owned();
                self.add_recorded(RecordedPayment {
                    id,
                    amount_minor,
                    received_at,
                    method,
                    iteration,
                    note,
                });
            }
            Change::PaymentAllocated { payment, iteration, amount_minor } => {
                match (self.payment_slot(&payment), self.index_of(iteration)) {
                    (Some(slot), Ok(index)) => self.allocate_noted(slot, index, amount_minor, now),
                    // The restore has lost the payment that paid it, so it must not be charged.
                    (None, _)
                        if let (Some(index), Runner::Local) = (owed(iteration), self.runner) =>
                    {
                        self.hold(index, Hold::Restored);
                    }
                    _ => {}
                }
            }
            Change::PaymentUndone { payment: id, .. } => {
                drop(self.undo_payment(&PaymentSource::Person { id }, context))
            }
            Change::WrittenOff { iteration } if let Some(index) = owed(iteration) => {
                self.write_off_at(index, text, now);
            }
            Change::PaidElsewhere { iteration } if let Some(index) = owed(iteration) => {
                self.pay_rest(index, self.elsewhere_id(iteration), now);
            }
            Change::DebtKept { iteration } if let Some(index) = owed(iteration) => {
                self.keep_debt_at(index, now);
            }
            // The cancel has not forgiven it here, because it is in doubt.
            Change::WriteOffUndone { iteration }
                if let Some(index) = owed(iteration)
                    && self.status == SubscriptionStatus::Canceled =>
            {
                self.keep_debt_at(index, now);
            }
            Change::SurplusRefunded { payment, refund, amount_minor } => {
                self.give_back(&payment, &refund, amount_minor)
            }
            Change::SurplusRestored { refund } => self.restore_surplus(&refund),
            Change::WriteOffUndone { iteration } => drop(self.undo_write_off(iteration, context)),
            Change::OverpaymentHandled { iteration } => {
                drop(self.mark_overpayment_handled(iteration))
            }
            Change::OverpaymentKept { iteration } => drop(self.turn_into_credit(iteration)),
            Change::CreditHandled { payment, .. } => drop(self.mark_credit_handled(&payment)),
            Change::NoteChanged { iteration } => drop(self.set_note(iteration, text)),
            _ => {}
        }
    }

    /// The next sync would bring a provider's dates too late for the change, and a wrong clock may
    /// have shown an iteration before its time.
    fn add_dates_up_to(&mut self, number: u32) {
        match self.runner {
            Runner::Provider => self.add_dates_while(|it, _| it.last_number < number),
            Runner::Local => {
                while self.last_number < number && self.reach(self.last_number + 1).is_some() {}
            }
        }
    }

    fn reach_owed(&mut self, number: u32) -> Option<usize> {
        self.reach(number).filter(|index| self.iterations[*index].owed())
    }
}
