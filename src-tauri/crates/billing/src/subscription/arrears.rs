//! A subscription's balance: what it owes, how much of that is overdue, and what it has paid ahead.

use chrono::NaiveDate;
use serde::Serialize;
use ts_rs::TS;

use super::Subscription;
use crate::iteration::LATE_AFTER;
use crate::{AttemptStatus, Iteration, IterationStatus, Payment, Runner, Time};

/// How many dates credit is counted ahead for.
const MAX_DATES_AHEAD: i64 = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct Arrears {
    /// What is left of every charge that is due, and was not skipped, written off or forgiven.
    pub owed_minor: i64,
    /// The part of it that was declined, is held, or should have been sent by now.
    pub overdue_minor: i64,
    /// The oldest due date in that part.
    pub overdue_since: Option<Time>,
    /// The time of the next charge has passed, and it has not been made.
    pub charge_late: bool,
    /// Received and not allocated. It pays the next charges.
    pub credit_minor: i64,
    /// Taken by a provider above what was owed, and waiting for a person.
    pub overpaid_minor: i64,
    /// The last day of the last period that is paid, or that credit covers, before any that is owed.
    pub paid_until: Option<NaiveDate>,
}

impl Subscription {
    /// Call [`Self::advance`] first, so that every date that has passed counts. `paid_until` needs
    /// the last paid iteration before any that is owed, besides the live ones.
    pub fn arrears(&self, now: Time) -> Arrears {
        let owed = || self.iterations.iter().filter(|it| it.owed() && it.due_at <= now);
        let overdue = || owed().filter(|it| self.is_overdue(it, now));
        Arrears {
            owed_minor: owed().map(Iteration::owed_minor).sum(),
            overdue_minor: overdue().map(Iteration::owed_minor).sum(),
            overdue_since: overdue().map(|it| it.due_at).min(),
            charge_late: self.next_charge_at().is_some_and(|at| now - at > LATE_AFTER),
            credit_minor: self.credit_minor(),
            overpaid_minor: self.payments.iter().map(Payment::set_aside_minor).sum(),
            paid_until: self.paid_until(),
        }
    }

    pub fn credit_minor(&self) -> i64 {
        self.payments.iter().map(Payment::credit_minor).sum()
    }

    fn paid_until(&self) -> Option<NaiveDate> {
        let before_debt = self.iterations.iter().take_while(|it| !it.owed());
        let paid = before_debt.filter(|it| it.status == IterationStatus::Paid).last();
        let spends_credit = self.runner == Runner::Local
            && self.status != crate::SubscriptionStatus::Paused
            && !self.iterations.iter().any(Iteration::owed);
        let dates =
            self.credit_minor().checked_div(self.terms.amount_minor).filter(|_| spends_credit);
        let ahead = self.upcoming().take(dates.unwrap_or(0).clamp(0, MAX_DATES_AHEAD) as usize);
        let ahead = ahead.last().map(|(_, due_at)| self.terms.schedule.period_from(due_at));
        ahead.or(paid.map(|it| it.period)).map(|period| period.end)
    }

    fn is_overdue(&self, iteration: &Iteration, now: Time) -> bool {
        let awaited = self.awaited_payment == Some(iteration.number);
        // A provider charges in its own time, and mirroring flags a date that it has missed.
        let unsent = self.runner == Runner::Local && now - iteration.due_at > LATE_AFTER;
        iteration.status != IterationStatus::Open
            || iteration.unreported
            || iteration.has(AttemptStatus::Failed)
            || (unsent && !awaited && !iteration.unsettled())
    }
}
