//! Canceling a subscription, and what becomes of its debt.

use serde::Serialize;
use ts_rs::TS;

use super::Subscription;
use super::actions::Allowed;
use crate::{Change, Iteration, IterationStatus, Runner, SubscriptionStatus, Time};

/// What is owed at a cancel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct CancelDebt {
    /// The open and held iterations, which the cancel forgives unless the debt is kept. One with an
    /// attempt under way is forgiven only if that takes nothing.
    pub forgivable_minor: i64,
    /// The unpaid iterations and those that a restore holds, which stay owed either way.
    pub lasting_minor: i64,
}

impl Subscription {
    /// Forgives the open and held iterations, unless [`Self::keep_debt`] came first.
    pub fn cancel(&mut self) -> Allowed {
        self.can_change()?;
        // An older backup may show these as open, and repeating the cancel must not forgive them.
        for index in self.select(|it| it.status == IterationStatus::Unpaid && it.owed()) {
            let kept = Change::DebtKept { iteration: self.iterations[index].number };
            if !self.changes.contains(&kept) {
                self.changes.push(kept);
            }
        }
        self.set_status(SubscriptionStatus::Canceled, Change::Canceled);
        Ok(())
    }

    /// Like [`Self::cancel`], once the provider that runs the subscription has agreed.
    pub fn follow_cancel(&mut self, now: Time) {
        self.follow_status(SubscriptionStatus::Canceled, now);
        self.forgive_debt(now);
    }

    pub fn cancel_debt(&self, now: Time) -> CancelDebt {
        let mut debt = CancelDebt::default();
        for iteration in self.iterations.iter().filter(|it| it.due_at <= now) {
            match self.is_forgivable(iteration) {
                true => debt.forgivable_minor += iteration.owed_minor(),
                false => debt.lasting_minor += iteration.owed_minor(),
            }
        }
        debt
    }

    /// Makes what is due unpaid, which a cancel does not forgive.
    pub fn keep_debt(&mut self, now: Time) {
        for index in self.select(|it| it.owed() && it.due_at <= now) {
            self.keep_debt_at(index, now);
        }
    }

    pub(super) fn keep_debt_at(&mut self, index: usize, now: Time) {
        let target = &mut self.iterations[index];
        let waiting = matches!(target.status, IterationStatus::Open | IterationStatus::Held);
        // A restore's hold stays owed by itself, and must go on saying why.
        if waiting && target.hold != Some(crate::Hold::Restored) {
            target.close(IterationStatus::Unpaid, now);
        }
        // Also for a debt that would stay by itself, which an older backup may show as open.
        self.changes.push(Change::DebtKept { iteration: target.number });
    }

    fn is_forgivable(&self, iteration: &Iteration) -> bool {
        let waiting = matches!(iteration.status, IterationStatus::Open | IterationStatus::Held);
        // A provider's failure that would never be retried is unpaid, even if it ended the plan.
        let unpaid = self.runner == Runner::Provider
            && (iteration.provider_problem().is_some()
                || !iteration.untried() && self.terms.retry_policy.delays().is_empty());
        waiting && !unpaid && iteration.hold != Some(crate::Hold::Restored)
    }

    /// An iteration that may have been charged stays, so that its payment is not lost.
    pub(super) fn forgive_debt(&mut self, now: Time) {
        self.iterations.iter_mut().for_each(|it| it.requested_at = None);
        for index in self.select(|it| self.is_forgivable(it) && !it.unsettled() && !it.doubted) {
            let target = &mut self.iterations[index];
            target.close(IterationStatus::Canceled, now);
            self.changes.push(Change::IterationCanceled { iteration: target.number });
        }
    }
}
