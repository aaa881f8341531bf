//! A subscription that its provider runs: its calendar, a person's requests, and when to poll.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::{Subscription, Terms};
use crate::{
    AttemptStatus, Change, Ending, IterationStatus, Message, Runner, Schedule, SubscriptionStatus,
    Time, local_time, message,
};

/// Bounds the work that a wrong date or number in a reply can cause.
pub(super) const MAX_ITERATIONS: u32 = 10_000;
/// Time for the provider to make a charge that has just fallen due.
const AFTER_DUE: TimeDelta = TimeDelta::minutes(5);

impl Subscription {
    /// A subscription that the provider has not confirmed yet. Its dates are expected from
    /// `next_charge` on, or else from the schedule's first.
    pub fn draft(
        terms: Terms,
        next_charge: Option<NaiveDateTime>,
        instrument: Option<i64>,
    ) -> Self {
        let first = next_charge.unwrap_or(terms.schedule.anchor);
        let first = local_time(first, terms.schedule.zone);
        Self {
            status: SubscriptionStatus::Draft,
            runner: Runner::Provider,
            first_position: 0,
            next_due_at: Some(first),
            changes: Vec::new(),
            ..Self::start(terms, None, instrument, first)
        }
    }

    /// Takes the status that the provider reports, or has just agreed to.
    pub fn follow_status(&mut self, status: SubscriptionStatus, now: Time) {
        use SubscriptionStatus::{
            Active, AwaitingPayer, Canceled, Draft, Failed, Finished, Paused,
        };
        if self.runner != Runner::Provider || status == self.status {
            return;
        }
        if self.revived_by(status) {
            self.expect_from(now);
        }
        let change = match (self.status, status) {
            (Draft, Active) | (_, Draft) => None,
            (_, AwaitingPayer) => {
                Some(Change::Noted { note: message!("It waits for the payer's authorisation.") })
            }
            (AwaitingPayer, Active) => {
                Some(Change::Noted { note: message!("The payer authorised it.") })
            }
            (_, Active) => Some(Change::Resumed),
            (_, Paused) => Some(Change::Paused),
            (_, Finished) => Some(Change::Finished),
            (_, Failed) => Some(Change::Failed),
            (_, Canceled) => Some(Change::Canceled),
        };
        self.status = status;
        self.changes.extend(change);
    }

    /// Takes the terms that the provider has agreed to. Iterations already due keep theirs.
    pub fn follow_edit(
        &mut self,
        amount_minor: i64,
        schedule: Schedule,
        ending: Ending,
        now: Time,
    ) {
        if self.runner != Runner::Provider {
            return;
        }
        self.follow_amount(amount_minor);
        if (schedule, ending) != (self.terms.schedule, self.terms.ending) {
            (self.terms.schedule, self.terms.ending) = (schedule, ending);
            self.changes.push(Change::Noted { note: message!("The schedule was changed.") });
            self.next_due_at = self.date_after(now, self.last_number);
        }
    }

    /// Takes the instrument that the provider has agreed to charge from now on.
    pub fn follow_instrument(&mut self, instrument_id: i64) {
        if self.runner == Runner::Provider && self.instrument_id != Some(instrument_id) {
            self.instrument_id = Some(instrument_id);
            self.changes.push(Change::InstrumentReplaced);
        }
    }

    pub(super) fn follow_amount(&mut self, to_minor: i64) {
        let from_minor = self.terms.amount_minor;
        if to_minor > 0 && to_minor != from_minor {
            self.terms.amount_minor = to_minor;
            self.changes.push(Change::AmountChanged { from_minor, to_minor });
        }
    }

    /// The iteration that the provider would retry: the one with the latest attempt, if that
    /// failed. `number` is the one that the person means, if they named one.
    pub fn can_ask_for_retry(&self, number: Option<u32>) -> Result<u32, Message> {
        if self.status != SubscriptionStatus::Active {
            return Err(message!("The provider retries only an active subscription."));
        }
        let none = || message!("There is no failed attempt to retry.");
        let tried = self.iterations.iter().rposition(|it| !it.untried()).ok_or_else(none)?;
        let latest = &self.iterations[tried];
        // A later iteration that is not loaded has been closed.
        let later = (self.iterations.len() - tried - 1) as u32;
        let newest = latest.number + later == self.last_number;
        if number.is_some_and(|number| number != latest.number || !newest) {
            return Err(message!("The provider retries only its latest attempt."));
        }
        if latest.unsettled() {
            return Err(message!("An attempt is in flight. Wait for its result."));
        }
        if latest.requested_at.is_some() {
            return Err(message!("A retry is already on its way."));
        }
        (newest && latest.owed()).then_some(latest.number).ok_or_else(none)
    }

    /// To be committed before the provider is asked, so that asking twice sends one request.
    pub fn ask_for_retry(&mut self, number: Option<u32>, now: Time) -> Result<u32, Message> {
        let iteration = self.can_ask_for_retry(number)?;
        let index = self.index_of(iteration)?;
        self.iterations[index].requested_at = Some(now);
        self.changes.push(Change::RetryRequested { iteration });
        Ok(iteration)
    }

    /// The provider certainly did not take the request for a retry.
    pub fn withdraw_retry(&mut self, number: u32, why: Message) {
        if let Ok(index) = self.index_of(number)
            && self.iterations[index].requested_at.take().is_some()
        {
            self.changes.push(Change::Noted { note: why });
        }
    }

    /// When to read the provider next: soon while news is expected, and ever less often.
    pub fn next_sync_at(&self, entered_at: Time, now: Time) -> Time {
        let again = |since: Time, most: TimeDelta| match since + AFTER_DUE {
            first if since > now => first,
            _ => now + ((now - since) / 2).clamp(TimeDelta::minutes(1), most),
        };
        let (hour, hours) = (TimeDelta::hours(1), TimeDelta::hours(6));
        let mut times = vec![match self.status {
            SubscriptionStatus::AwaitingPayer => again(entered_at, hour),
            // A subscription that has ended can still be revived, be paid or have a payment
            // returned.
            SubscriptionStatus::Canceled | SubscriptionStatus::Finished => {
                now + TimeDelta::weeks(1)
            }
            _ => now + TimeDelta::days(1),
        }];
        if self.status == SubscriptionStatus::Active {
            times.extend(self.next_due_at.map(|at| again(at, hours)));
        }
        for iteration in &self.iterations {
            let pending =
                iteration.attempts.iter().filter(|it| it.status == AttemptStatus::Pending);
            let asked = pending.map(|it| it.started_at).chain(iteration.requested_at);
            times.extend(asked.map(|at| again(at, hour)));
            let silent = iteration.status == IterationStatus::Open && iteration.untried();
            let expected = iteration.next_attempt_at.or(silent.then_some(iteration.due_at));
            times.extend(expected.map(|at| again(at, hours)));
        }
        times.into_iter().min().unwrap_or(now)
    }

    pub(super) fn revived_by(&self, status: SubscriptionStatus) -> bool {
        use SubscriptionStatus::{Active, Canceled, Failed, Finished, Paused};
        status == Active && matches!(self.status, Canceled | Failed | Finished | Paused)
    }

    /// Dates that passed while the provider was not charging are not owed.
    pub(super) fn expect_from(&mut self, now: Time) {
        if self.next_due_at.is_some_and(|at| self.day(at) < self.day(now)) {
            self.next_due_at = self.date_after(now, self.last_number);
        }
    }

    pub(super) fn day(&self, time: Time) -> NaiveDate {
        time.with_timezone(&self.terms.schedule.zone).date_naive()
    }

    pub(super) fn date_after(&self, time: Time, done: u32) -> Option<Time> {
        date_after(self.terms.schedule, self.terms.ending, time, done)
    }

    /// Adds the next iteration, and expects the one after it.
    pub(super) fn push_expected(&mut self, due_at: Time) -> usize {
        let index = self.push_unplanned(due_at);
        let passed = self.next_due_at.map_or(due_at, |expected| expected.max(due_at));
        self.next_due_at = self.date_after(passed, self.last_number);
        index
    }

    pub(super) fn push_unplanned(&mut self, due_at: Time) -> usize {
        let index = self.push(due_at);
        self.iterations[index].next_attempt_at = None;
        index
    }

    pub(super) fn add_dates_while(&mut self, wanted: impl Fn(&Self, Time) -> bool) {
        while let Some(at) = self.next_due_at.filter(|at| wanted(self, *at)) {
            if self.last_number >= MAX_ITERATIONS {
                return;
            }
            self.push_expected(at);
        }
    }

    /// Adds the dates that have passed. The provider's own next date overrules the schedule.
    pub(super) fn follow_dates(&mut self, next_at: Option<Time>, now: Time) {
        let last = self.iterations.last().map(|it| self.day(it.due_at));
        if let Some(next_at) = next_at.filter(|at| Some(self.day(*at)) > last) {
            let day = self.day(next_at);
            self.add_dates_while(|it, at| at <= now && it.day(at) < day);
            let schedule = &mut self.terms.schedule;
            let local = day.and_time(schedule.anchor.time());
            if schedule.local(schedule.position_from(local)) != Some(local) {
                schedule.anchor = local;
            }
            self.next_due_at = Some(local_time(local, schedule.zone));
        }
        self.add_dates_while(|_, at| at <= now);
    }

    /// The expected dates that have no iteration yet.
    pub(super) fn expected(&self) -> impl Iterator<Item = (u32, Time)> + use<> {
        let Terms { schedule, ending, .. } = self.terms;
        let first = self.next_due_at.filter(|_| self.status != SubscriptionStatus::Failed);
        let first = first.map(|at| (self.last_number + 1, at));
        std::iter::successors(first, move |&(number, at)| {
            Some((number + 1, date_after(schedule, ending, at, number)?))
        })
    }
}

/// The schedule's first date on a later day than `time`, unless it ends after `done` iterations.
fn date_after(schedule: Schedule, ending: Ending, time: Time, done: u32) -> Option<Time> {
    let next_day = time.with_timezone(&schedule.zone).date_naive().succ_opt()?;
    let local = schedule.local(schedule.position_from(next_day.and_time(NaiveTime::MIN)))?;
    let ended = match ending {
        Ending::Never => false,
        Ending::OnDate { date } => local.date() > date,
        Ending::After { count } => done >= count,
    };
    (!ended).then(|| local_time(local, schedule.zone))
}
