//! What a pass did.

use std::collections::{BTreeMap, BTreeSet};

use duebook_billing::{Change, Currency, Message, PaymentSource};

use crate::store::Record;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PassReport {
    /// Attempts started. Those not counted below are still pending.
    pub started: u64,
    pub paid: u64,
    pub failed: u64,
    /// Those that became unknown and were not settled again within the pass.
    pub unknown: u64,
    /// Attempts that certainly charged nothing, through no fault of the payer.
    pub canceled: u64,
    /// Iterations left for a person.
    pub held: u64,
    /// Subscriptions run by a provider that were read from it.
    pub synced: u64,
    /// Minor units.
    pub collected: BTreeMap<Currency, i64>,
    /// Accounts that could not do all their work, by name.
    pub account_problems: BTreeMap<String, Message>,
    /// Subscriptions that the provider refused, or whose records cannot be read.
    pub subscription_problems: u64,
    /// Upkeep that failed, such as the daily backup.
    pub warnings: Vec<Message>,
    lost: BTreeSet<AttemptKey>,
    /// Unknown before this part of the pass, and settled in it.
    found: BTreeSet<AttemptKey>,
}

/// Subscription, iteration and attempt.
type AttemptKey = (i64, u32, u32);

impl PassReport {
    pub(super) fn count(&mut self, records: &[Record]) {
        for record in records {
            self.found
                .extend(record.settled_unknowns().map(|(it, attempt)| (record.id, it, attempt)));
            for (_, change) in record.events() {
                match change {
                    Change::AttemptStarted { .. } => self.started += 1,
                    Change::AttemptFailed { .. } => self.failed += 1,
                    Change::AttemptUnknown { iteration, attempt } => {
                        self.lost.insert((record.id, *iteration, *attempt));
                        self.unknown += 1;
                    }
                    Change::AttemptCanceled { .. } => self.canceled += 1,
                    Change::IterationHeld { .. } => self.held += 1,
                    &Change::AttemptPaid { iteration, attempt } => {
                        let paid =
                            record.state.payment(&PaymentSource::Attempt { iteration, attempt });
                        let amount = paid.map_or(0, |it| it.amount_minor);
                        *self.collected.entry(record.currency).or_default() += amount;
                        self.paid += 1;
                    }
                    _ => {}
                }
            }
        }
    }

    pub(crate) fn merged(mut self, other: Self) -> Self {
        self.started += other.started;
        self.paid += other.paid;
        self.failed += other.failed;
        let settled = other.found.iter().filter(|key| self.lost.remove(key)).count();
        self.unknown = self.unknown + other.unknown - settled as u64;
        self.lost.extend(other.lost);
        self.canceled += other.canceled;
        self.held += other.held;
        self.synced += other.synced;
        self.subscription_problems += other.subscription_problems;
        self.account_problems.extend(other.account_problems);
        for (currency, amount) in other.collected {
            *self.collected.entry(currency).or_default() += amount;
        }
        self
    }
}
