//! The ledger's two sums, whose sides come from different records.

use super::Subscription;
use crate::{Iteration, IterationStatus, Payment, PaymentStatus};

/// Billed = paid + written off + forgiven + owed, and
/// received = allocated + credit + set aside + given back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LedgerSums {
    /// By the lines of the iterations that were not skipped.
    pub billed_minor: i64,
    /// By the payments' allocations.
    pub paid_minor: i64,
    pub written_off_minor: i64,
    pub forgiven_minor: i64,
    pub owed_minor: i64,
    pub received_minor: i64,
    /// By the iterations' own totals.
    pub allocated_minor: i64,
    pub credit_minor: i64,
    /// For a person, whether or not one has handled it.
    pub set_aside_minor: i64,
    pub given_back_minor: i64,
}

impl LedgerSums {
    /// What the first sum accounts for.
    pub fn of_billed(&self) -> i64 {
        self.paid_minor + self.written_off_minor + self.forgiven_minor + self.owed_minor
    }

    /// What the second sum accounts for.
    pub fn of_received(&self) -> i64 {
        self.allocated_minor + self.credit_minor + self.set_aside_minor + self.given_back_minor
    }
}

impl Subscription {
    /// Needs all the iterations and payments.
    pub fn ledger_sums(&self) -> LedgerSums {
        let iterations = |part: fn(&Iteration) -> i64| self.iterations.iter().map(part).sum();
        let payments = |part: fn(&Payment) -> i64| self.payments.iter().map(part).sum();
        LedgerSums {
            billed_minor: iterations(|it| match it.status {
                IterationStatus::Skipped => 0,
                _ => it.lines.iter().map(|line| line.amount_minor).sum(),
            }),
            paid_minor: payments(Payment::allocated_minor),
            written_off_minor: iterations(Iteration::written_off_minor),
            forgiven_minor: iterations(Iteration::forgiven_minor),
            owed_minor: iterations(Iteration::owed_minor),
            received_minor: payments(|it| match it.status {
                PaymentStatus::Received => it.amount_minor,
                PaymentStatus::Undone | PaymentStatus::Reversed => 0,
            }),
            allocated_minor: iterations(|it| it.paid_minor),
            credit_minor: payments(Payment::credit_minor),
            set_aside_minor: payments(|it| it.set_aside_minor() + it.handled_minor),
            given_back_minor: payments(Payment::given_back_minor),
        }
    }
}
