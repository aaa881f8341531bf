//! A subscription with its live iterations, and every rule that changes them.

mod actions;
mod advance;
mod allocation;
mod arrears;
mod bookkeeping;
mod cancel;
mod card_wait;
mod coverage;
mod enrolment;
mod executions;
mod hosted;
mod mirror;
mod reservations;
mod restore;
mod results;
mod steps;
mod sums;
mod surplus;

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

pub use arrears::Arrears;
pub use bookkeeping::RecordedPayment;
pub use cancel::CancelDebt;
pub use coverage::Warning;
pub use results::Found;
pub use steps::{LIST_LAG, Step};
pub use sums::LedgerSums;

use crate::{
    CardWait, Change, Ending, Hold, Instrument, Iteration, Message, Payment, RetryPolicy, Runner,
    Schedule, SubscriptionStatus, Time, local_time, message,
};

/// What was agreed with the payer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terms {
    pub amount_minor: i64,
    pub schedule: Schedule,
    pub ending: Ending,
    pub retry_policy: RetryPolicy,
    /// Stay active when an iteration's retries run out.
    pub keep_billing: bool,
}

/// The world outside the subscription, at the moment a rule runs.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub now: Time,
    pub max_lateness: TimeDelta,
    pub instrument: Option<Instrument>,
    /// The provider can list its payments, so an iteration can be looked up there.
    pub searchable: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subscription {
    pub status: SubscriptionStatus,
    pub runner: Runner,
    pub terms: Terms,
    pub pre_authorise: crate::PreAuthorise,
    pub instrument_id: Option<i64>,
    /// The schedule position of iteration 1. Every later date gets an iteration, even a skipped
    /// one, so a number means the same date in any copy of the database.
    pub first_position: u32,
    pub last_number: u32,
    pub skipped: u32,
    /// Why the provider would not deal with this subscription, and the back-off that follows.
    pub problem: Option<Message>,
    pub failures: u32,
    pub backoff_until: Option<Time>,
    /// As last decided. [`Self::current_card_wait`] says whether it still holds.
    pub card_wait: Option<CardWait>,
    /// Iterations due by this time may have been charged from another copy of the database.
    pub doubt_until: Option<Time>,
    /// The iteration that an enrolment's attempt names, while that attempt has no result.
    pub awaited_payment: Option<u32>,
    /// A chargeback holds the next charge for a person.
    pub charged_back: bool,
    /// Where the provider is the runner, the next date that has no iteration yet.
    pub next_due_at: Option<Time>,
    /// At least the live ones, oldest first.
    pub iterations: Vec<Iteration>,
    /// At least those that have a surplus or paid a live iteration, oldest first.
    pub payments: Vec<Payment>,
    /// What has happened since loading.
    pub changes: Vec<Change>,
}

impl Subscription {
    /// Enters a subscription. It owes nothing from before today, except an overdue `next_charge`.
    pub fn start(
        terms: Terms,
        next_charge: Option<NaiveDateTime>,
        instrument_id: Option<i64>,
        now: Time,
    ) -> Self {
        Self::start_owing(terms, next_charge, &[], instrument_id, now)
    }

    /// Like [`Self::start`], for one that also owes these amounts for these dates of its schedule.
    /// They are held. Those before the next charge are not among the charges that its terms count.
    pub fn start_owing(
        mut terms: Terms,
        next_charge: Option<NaiveDateTime>,
        unpaid: &[(NaiveDate, i64)],
        instrument_id: Option<i64>,
        now: Time,
    ) -> Self {
        let schedule = next_charge.map_or(terms.schedule, |next| terms.schedule.through(next));
        terms.schedule = schedule;
        let today = now.with_timezone(&schedule.zone).date_naive().and_time(NaiveTime::MIN);
        let next = next_charge.unwrap_or(today);
        let next_position = schedule.position_from(next);
        let by_position =
            |(day, minor): &(NaiveDate, i64)| Some((schedule.position_on(*day)?, *minor));
        let mut owed: BTreeMap<u32, i64> = unpaid.iter().filter_map(by_position).collect();
        if let Ending::After { count } = &mut terms.ending {
            *count += owed.range(..next_position).count() as u32;
        }
        if next < today {
            owed.entry(next_position).or_insert(terms.amount_minor);
        }
        let after_owed = owed.last_key_value().map_or(0, |(position, _)| position + 1);
        let position = schedule.position_from(next.max(today)).max(after_owed);
        let mut subscription = Self {
            status: match instrument_id {
                Some(_) => SubscriptionStatus::Active,
                None => SubscriptionStatus::AwaitingPayer,
            },
            runner: Runner::Local,
            terms,
            pre_authorise: crate::PreAuthorise::No,
            instrument_id,
            first_position: position - owed.len() as u32,
            last_number: 0,
            skipped: 0,
            problem: None,
            failures: 0,
            backoff_until: None,
            card_wait: None,
            doubt_until: None,
            awaited_payment: None,
            charged_back: false,
            next_due_at: None,
            iterations: Vec::new(),
            payments: Vec::new(),
            changes: vec![Change::Created],
        };
        for (due_at, minor) in owed.iter().filter_map(|(at, it)| Some((schedule.due_at(*at)?, *it)))
        {
            let index = subscription.push(due_at);
            subscription.iterations[index].set_price(minor);
            subscription.hold(index, Hold::EnteredOverdue);
        }
        subscription
    }

    /// The dates that have no iteration yet, with the numbers they will get.
    pub fn upcoming(&self) -> impl Iterator<Item = (u32, Time)> + use<> {
        let Terms { schedule, ending, .. } = self.terms;
        let over =
            matches!(self.status, SubscriptionStatus::Finished | SubscriptionStatus::Canceled);
        let left = match ending {
            _ if over || self.runner == Runner::Provider => 0,
            Ending::After { count } => count.saturating_sub(self.last_number - self.skipped),
            Ending::Never | Ending::OnDate { .. } => u32::MAX,
        };
        let first_position = self.first_position;
        let expected = self.expected().take_while(move |_| !over);
        expected.chain((self.last_number..).take(left as usize).map_while(move |done| {
            let local = schedule.local(first_position.checked_add(done)?)?;
            let ended = matches!(ending, Ending::OnDate { date } if local.date() > date);
            (!ended).then(|| (done + 1, local_time(local, schedule.zone)))
        }))
    }

    /// When the payer will next be charged, by a retry or by the schedule.
    pub fn next_charge_at(&self) -> Option<Time> {
        let planned = match self.current_card_wait() {
            Some(wait) => wait.attempt_at(),
            None => self.next_in_line().map(|(_, _, at)| at),
        };
        planned.or_else(|| self.upcoming().next().filter(|_| self.collects()).map(|(_, at)| at))
    }

    /// Whether its planned attempts are sent. A finished one has only those that a person asks for.
    pub fn collects(&self) -> bool {
        match self.status {
            SubscriptionStatus::Active => true,
            SubscriptionStatus::Finished => self.runner == Runner::Local,
            _ => false,
        }
    }

    /// Whether it is paused or failed, when only a retry that a person asks for is sent.
    fn is_stopped(&self) -> bool {
        let stopped =
            matches!(self.status, SubscriptionStatus::Paused | SubscriptionStatus::Failed);
        stopped && self.runner == Runner::Local
    }

    /// Whether the subscription's status lets an attempt for this iteration be sent.
    fn sends_for(&self, iteration: &Iteration) -> bool {
        let requested = iteration.requested_at.is_some() && iteration.requested_while_stopped;
        self.collects() || self.is_stopped() && requested
    }

    pub fn iteration(&self, number: u32) -> Option<&Iteration> {
        self.iterations.iter().find(|iteration| iteration.number == number)
    }

    fn index_of(&self, number: u32) -> Result<usize, Message> {
        let index = self.iterations.iter().position(|iteration| iteration.number == number);
        index.ok_or_else(|| {
            message!("Iteration {number} is closed or does not exist.", number = number)
        })
    }

    fn push(&mut self, due_at: Time) -> usize {
        self.last_number += 1;
        let new = Iteration::new(self.last_number, due_at, self.terms.amount_minor);
        self.iterations.push(Iteration { period: self.terms.schedule.period_from(due_at), ..new });
        self.iterations.len() - 1
    }

    fn hold(&mut self, index: usize, hold: Hold) {
        let change = self.iterations[index].put_on_hold(hold);
        self.changes.push(change);
    }

    fn set_status(&mut self, status: SubscriptionStatus, change: Change) {
        self.status = status;
        // A retry that was asked for under the last status does not outlast a new pause.
        self.iterations.iter_mut().for_each(|it| it.requested_while_stopped = false);
        self.changes.push(change);
    }

    fn clear_problem(&mut self) {
        self.problem = None;
        self.failures = 0;
        self.backoff_until = None;
    }
}
