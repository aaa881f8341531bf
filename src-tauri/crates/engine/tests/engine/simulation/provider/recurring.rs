//! Subscriptions that the provider runs on its own calendar. Their reports also have the short
//! and returned payments of the other providers, since mirroring is the same for all.

use chrono::TimeDelta;
use duebook_billing::{
    Cadence, Ending, Execution, ExecutionResult, Reason, Snapshot, SubscriptionStatus, Time, Unit,
};
use duebook_providers::{NewRecurring, PaymentState, Recurring, RecurringCreation};

use super::{Origin, ProviderRecord};

/// Each a day after the try before.
const RETRIES: u32 = 2;

pub struct RunSubscription {
    pub terms: NewRecurring,
    /// Its ids in Duebook: the one it was created with, and one for each adoption.
    pub known_as: Vec<String>,
    pub status: SubscriptionStatus,
    /// How many restores came before it.
    pub era: u32,
    /// Each has its transaction's id as its key.
    pub tries: Vec<Execution>,
    dates_begun: u32,
    retry_at: Option<Time>,
    /// When a try, by its position, gets its result or is returned.
    changes: Vec<(Time, usize)>,
    /// An earlier answer, which may be given again.
    old_snapshot: Option<Snapshot>,
}

impl RunSubscription {
    fn next_date(&self) -> Option<Time> {
        let Cadence::Every { count, unit: Unit::Day } = self.terms.cadence else {
            panic!("the model counts in days");
        };
        let date =
            self.terms.first_charge.to_utc() + TimeDelta::days((count * self.dates_begun).into());
        self.terms.count.is_none_or(|count| self.dates_begun < count).then_some(date)
    }

    fn next_try_at(&self) -> Option<Time> {
        self.retry_at.or(self.next_date()).filter(|_| self.status == SubscriptionStatus::Active)
    }
}

impl ProviderRecord {
    pub fn find_recurring(&self, id: &str) -> Option<usize> {
        self.recurring.iter().position(|it| it.terms.id == id)
    }

    /// `None` if it is refused.
    pub fn create_recurring(&mut self, new: &NewRecurring) -> Option<RecurringCreation> {
        if self.find_recurring(&new.id).is_some() {
            return Some(RecurringCreation::Repeated);
        }
        if new.first_charge <= self.now {
            return None;
        }
        let again =
            self.recurring.iter().any(|it| it.terms.hidden_description == new.hidden_description);
        self.judge(&new.hidden_description, [(again, "to the provider under a second id")]);
        self.count("provider-run subscriptions");
        self.recurring.push(RunSubscription {
            terms: new.clone(),
            known_as: vec![new.id.clone()],
            status: SubscriptionStatus::Active,
            era: self.era,
            tries: Vec::new(),
            dates_begun: 0,
            retry_at: None,
            changes: Vec::new(),
            old_snapshot: None,
        });
        Some(RecurringCreation::Created)
    }

    /// `None` if it is refused.
    pub fn retry_recurring(&mut self, id: &str) -> Option<()> {
        let index = self.find_recurring(id)?;
        let asked = self
            .decisions
            .retry
            .take()
            .is_some_and(|it| self.recurring[index].known_as.contains(&it));
        self.judge(&format!("a retry of {id}"), [(!asked, "though nobody asked for it")]);
        let it = &self.recurring[index];
        let failed = matches!(it.tries.last()?.result, ExecutionResult::Failed(_));
        (failed && it.status == SubscriptionStatus::Active).then(|| {
            self.count("retries asked of the provider");
            self.try_to_collect(index, self.now);
        })
    }

    pub fn cancel_recurring(&mut self, id: &str) -> Option<()> {
        let index = self.find_recurring(id)?;
        let status = &mut self.recurring[index].status;
        (*status == SubscriptionStatus::Active).then(|| *status = SubscriptionStatus::Canceled)
    }

    pub(super) fn run_subscriptions(&mut self) {
        for index in 0..self.recurring.len() {
            loop {
                let it = &mut self.recurring[index];
                it.changes.sort();
                let next_try = it.next_try_at().filter(|at| *at <= self.now);
                let until = next_try.unwrap_or(self.now);
                if it.changes.first().is_some_and(|(at, _)| *at <= until) {
                    let (at, position) = it.changes.remove(0);
                    self.conclude_try(index, position, at);
                } else if let Some(at) = next_try {
                    it.dates_begun += u32::from(it.retry_at.is_none());
                    self.try_to_collect(index, at);
                } else {
                    break;
                }
            }
        }
    }

    fn try_to_collect(&mut self, index: usize, at: Time) {
        self.count("attempts by the provider");
        let id = self.add(Origin::Provider, None, self.recurring[index].terms.money.minor);
        self.transactions[id].open = false;
        let hours = if self.chance(25) { self.rng.i64(1..12) } else { 0 };
        let it = &mut self.recurring[index];
        let iteration = Some(it.dates_begun);
        let earlier = it.tries.iter().filter(|it| it.iteration == iteration).count();
        it.retry_at = None;
        it.changes.push((at + TimeDelta::hours(hours), it.tries.len()));
        it.tries.push(Execution {
            key: id.to_string(),
            iteration,
            attempt: Some(earlier as u32 + 1),
            at,
            amount_minor: None,
            asked_minor: None,
            result: ExecutionResult::Pending,
            raw_status: "simulated".into(),
        });
    }

    fn conclude_try(&mut self, index: usize, position: usize, at: Time) {
        let it = &mut self.recurring[index];
        let (is_last_date, tried) = (it.next_date().is_none(), &mut it.tries[position]);
        let payment = &mut self.transactions[tried.key.parse::<usize>().unwrap()];
        (tried.result, payment.state) = match (tried.result, self.rng.u32(..100)) {
            (ExecutionResult::Paid, _) => {
                (tried.result, payment.state) = (ExecutionResult::Returned, PaymentState::Canceled);
                return self.count("returned payments");
            }
            (_, 0..30) => {
                (ExecutionResult::Failed(Some(Reason::InsufficientFunds)), PaymentState::Canceled)
            }
            (_, 30..36) => {
                (payment.amount_minor, payment.refundable) =
                    (self.rng.i64(1..payment.amount_minor), false);
                tried.amount_minor = Some(payment.amount_minor);
                (ExecutionResult::Short, PaymentState::Paid)
            }
            (_, 36..44) => {
                payment.refundable = false;
                it.changes.push((at + TimeDelta::hours(self.rng.i64(1..10 * 24)), position));
                (ExecutionResult::Paid, PaymentState::Paid)
            }
            _ => (ExecutionResult::Paid, PaymentState::Paid),
        };
        let (failed, short) = (!payment.paid(), tried.result == ExecutionResult::Short);
        let retried = failed && tried.attempt <= Some(RETRIES);
        it.retry_at = retried.then(|| tried.at + TimeDelta::days(1));
        it.status = match it.status {
            SubscriptionStatus::Active if failed && !retried => SubscriptionStatus::Failed,
            SubscriptionStatus::Active if !failed && is_last_date => SubscriptionStatus::Finished,
            unchanged => unchanged,
        };
        if short {
            self.count("short payments");
        }
    }

    pub fn read_recurring(&mut self, id: &str) -> Option<Recurring> {
        let index = self.find_recurring(id)?;
        let (stale, kept) = (self.stale_snapshots && self.chance(15), self.chance(40));
        let it = &mut self.recurring[index];
        let mut snapshot = Snapshot {
            status: Some(it.status),
            raw_status: it.status.to_string(),
            amount_minor: Some(it.terms.money.minor),
            executions: it.tries.clone(),
            ..Snapshot::default()
        };
        self.rng.shuffle(&mut snapshot.executions);
        let terms = it.terms.clone();
        match it.old_snapshot.clone() {
            Some(old) if stale => {
                self.count("stale snapshots");
                snapshot = old;
            }
            _ if kept => it.old_snapshot = Some(snapshot.clone()),
            _ => {}
        }
        Some(Recurring {
            description: terms.description,
            hidden_description: terms.hidden_description,
            payer_name: terms.payer_name,
            payer_email: terms.payer_email,
            currency: Some(terms.money.currency),
            cadence: Some(terms.cadence),
            ending: terms.count.map_or(Ending::Never, |count| Ending::After { count }),
            instrument_kind: None,
            snapshot,
        })
    }
}
