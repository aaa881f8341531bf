//! What is owed for one period of a subscription.

use chrono::TimeDelta;

use crate::{
    Attempt, AttemptStatus, Attention, Change, ChargeLine, Hold, IterationStatus, LineKind, Period,
    Reason, Resolution, Time, Trigger,
};

/// A charge later than this is marked late, and is first looked for at the provider.
pub(crate) const LATE_AFTER: TimeDelta = TimeDelta::hours(1);

/// The codes of failed attempts whose money did move.
pub(crate) const REVERSED: &str = "reversed";
pub(crate) const SHORT: &str = "short";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Iteration {
    pub number: u32,
    pub due_at: Time,
    pub period: Period,
    /// The sum of its lines.
    pub amount_minor: i64,
    pub lines: Vec<ChargeLine>,
    /// The sum of the allocations to it.
    pub paid_minor: i64,
    /// The surplus of its payments that is set aside for a person.
    pub overpaid_minor: i64,
    pub status: IterationStatus,
    pub hold: Option<Hold>,
    pub resolution: Option<Resolution>,
    /// When it became `paid`, `unpaid`, `skipped` or `canceled`.
    pub closed_at: Option<Time>,
    /// The next automatic attempt. It stays set until that attempt is paid or declined.
    pub next_attempt_at: Option<Time>,
    /// Automatic attempts that were declined, and planned retries that were dropped.
    pub tries_used: u32,
    /// The end of the retry period, while it waits for a new instrument or a manual retry.
    pub waits_until: Option<Time>,
    /// A person released it from a hold, so a newer iteration does not supersede it.
    pub approved: bool,
    /// When a person asked for a retry that has not been made yet.
    pub requested_at: Option<Time>,
    /// That retry was asked for while the subscription was paused or failed, so it is sent then.
    pub requested_while_stopped: bool,
    /// This database may not know all its attempts, so the provider is asked before charging.
    /// Closing it does not end the doubt: a payment must still be found.
    pub doubted: bool,
    /// When the provider's records were last searched for it.
    pub searched_at: Option<Time>,
    /// Its date has passed, and the provider that runs it has reported nothing.
    pub unreported: bool,
    pub note: String,
    pub write_off_reason: String,
    pub attempts: Vec<Attempt>,
}

impl Iteration {
    pub fn new(number: u32, due_at: Time, amount_minor: i64) -> Self {
        Self {
            number,
            due_at,
            period: Period { start: due_at.date_naive(), end: due_at.date_naive() },
            amount_minor,
            lines: vec![ChargeLine::price(amount_minor)],
            paid_minor: 0,
            overpaid_minor: 0,
            status: IterationStatus::Open,
            hold: None,
            resolution: None,
            closed_at: None,
            next_attempt_at: Some(due_at),
            tries_used: 0,
            waits_until: None,
            approved: false,
            requested_at: None,
            requested_while_stopped: false,
            doubted: false,
            searched_at: None,
            unreported: false,
            note: String::new(),
            write_off_reason: String::new(),
            attempts: Vec::new(),
        }
    }

    /// Whether the money is still wanted.
    pub fn owed(&self) -> bool {
        match self.status {
            IterationStatus::Open | IterationStatus::Held => true,
            IterationStatus::Unpaid => self.resolution.is_none(),
            IterationStatus::Paid | IterationStatus::Skipped | IterationStatus::Canceled => false,
        }
    }

    /// What no payment has covered, whether or not it is still wanted.
    pub fn unpaid_minor(&self) -> i64 {
        if self.status == IterationStatus::Skipped {
            0
        } else {
            self.amount_minor - self.paid_minor
        }
    }

    pub fn owed_minor(&self) -> i64 {
        if self.owed() { self.unpaid_minor() } else { 0 }
    }

    pub fn written_off_minor(&self) -> i64 {
        if self.resolution == Some(Resolution::WrittenOff) { self.unpaid_minor() } else { 0 }
    }

    /// By a cancel.
    pub fn forgiven_minor(&self) -> i64 {
        if self.status == IterationStatus::Canceled { self.unpaid_minor() } else { 0 }
    }

    pub fn price_minor(&self) -> i64 {
        let prices = self.lines.iter().filter(|line| line.kind == LineKind::Price);
        prices.map(|line| line.amount_minor).sum()
    }

    /// Sets the price, and drops any discount that was given on the old one.
    pub(crate) fn set_price(&mut self, amount_minor: i64) {
        (self.amount_minor, self.lines) = (amount_minor, vec![ChargeLine::price(amount_minor)]);
    }

    /// Adds as much of a discount of `most` as a payment of this amount needs to settle it, and
    /// returns that. A debt that has grown since the discount was offered stays owed.
    pub(crate) fn discount(&mut self, payment_minor: i64, most: i64) -> i64 {
        let discount = (self.amount_minor - self.paid_minor - payment_minor).min(most).max(0);
        if discount > 0 {
            self.lines.push(ChargeLine { kind: LineKind::Discount, amount_minor: -discount });
            self.amount_minor -= discount;
        }
        discount
    }

    /// What the provider that runs it has reported, or failed to report, that needs a person.
    pub(crate) fn provider_problem(&self) -> Option<Attention> {
        let reported = self.attempts.iter().rev().find_map(|it| match it.code.as_deref()? {
            SHORT => Some(Attention::Short),
            REVERSED => Some(Attention::Reversed),
            _ => None,
        });
        reported.or((self.unreported && self.untried()).then_some(Attention::Unreported))
    }

    /// Whether the rules still have work to do on it. The others need not be loaded.
    pub fn live(&self) -> bool {
        let watched = self.attempts.iter().any(|a| a.unsettled() || a.check_at.is_some());
        self.owed() || self.overpaid_minor > 0 || self.doubted || watched
    }

    pub fn attention(&self) -> Option<Attention> {
        match self.status {
            _ if self.overpaid_minor > 0 => Some(Attention::PaidTwice),
            _ if self.has(AttemptStatus::Unknown) => Some(Attention::Unknown),
            _ if let Some(it) = self.attempts.iter().find_map(Attempt::reserved) => it.attention(),
            _ if !self.owed() => None,
            _ if let Some(problem) = self.provider_problem() => Some(problem),
            IterationStatus::Held => Some(Attention::Held),
            IterationStatus::Unpaid => Some(Attention::Unpaid),
            _ if self.waits_until.is_some() => Some(Attention::Waiting),
            _ => self.has(AttemptStatus::Failed).then_some(Attention::Retrying),
        }
    }

    /// Why its last failed attempt failed.
    pub fn failure(&self) -> Option<Reason> {
        self.attempts.iter().rfind(|attempt| attempt.status == AttemptStatus::Failed)?.reason
    }

    pub fn charged_late(&self) -> bool {
        self.real_attempts().next().is_some_and(|first| first.started_at - self.due_at > LATE_AFTER)
    }

    pub fn unsettled(&self) -> bool {
        self.attempts.iter().any(Attempt::unsettled)
    }

    pub fn has(&self, status: AttemptStatus) -> bool {
        self.attempts.iter().any(|attempt| attempt.status == status)
    }

    /// The attempts that reached the payer's bank, or may have.
    pub fn real_attempts(&self) -> impl DoubleEndedIterator<Item = &Attempt> {
        self.attempts.iter().filter(|attempt| attempt.status != AttemptStatus::Canceled)
    }

    pub fn attempt(&self, number: u32) -> Option<&Attempt> {
        self.attempts.iter().find(|attempt| attempt.number == number)
    }

    /// Whether a clock that was ahead made the iteration before its date, and nothing has happened
    /// to it since.
    pub(crate) fn ahead_of_time(&self, now: Time) -> bool {
        self.due_at > now && self.owed() && self.attempts.is_empty() && !self.in_doubt()
    }

    /// Another copy of the database may have charged it.
    pub fn in_doubt(&self) -> bool {
        self.doubted || self.hold == Some(Hold::Restored)
    }

    /// Whether money that names no iteration goes to it.
    pub(crate) fn takes_payments(&self, now: Time) -> bool {
        self.owed() && self.due_at <= now && !self.in_doubt()
    }

    pub(crate) fn untried(&self) -> bool {
        self.real_attempts().next().is_none()
    }

    /// What the next attempt would be, and from when it may be sent.
    pub fn planned(&self) -> Option<(Trigger, Time)> {
        if self.unsettled() {
            return None;
        }
        let automatic = if self.tries_used == 0 { Trigger::Schedule } else { Trigger::Retry };
        match (self.status, self.requested_at) {
            (IterationStatus::Open | IterationStatus::Held | IterationStatus::Unpaid, Some(at)) => {
                Some((Trigger::Manual, at))
            }
            (IterationStatus::Open, None) => self.next_attempt_at.map(|at| (automatic, at)),
            _ => None,
        }
    }

    /// Whether its next attempt is a retry that no person asked for or approved.
    pub(crate) fn is_planned_retry(&self, trigger: Trigger) -> bool {
        trigger == Trigger::Retry && !self.approved
    }

    /// When it stops waiting for a new instrument, unless something else is under way.
    pub(crate) fn wait_ends_at(&self) -> Option<Time> {
        self.waits_until
            .filter(|_| self.requested_at.is_none() && !self.unsettled() && !self.doubted)
    }

    pub(crate) fn close(&mut self, status: IterationStatus, now: Time) {
        self.stop(status);
        self.closed_at = Some(now);
    }

    pub(crate) fn put_on_hold(&mut self, hold: Hold) -> Change {
        self.stop(IterationStatus::Held);
        self.hold = Some(hold);
        Change::IterationHeld { iteration: self.number, hold }
    }

    pub(crate) fn reopen(&mut self, attempt_at: Time) {
        self.stop(IterationStatus::Open);
        self.next_attempt_at = Some(attempt_at);
    }

    fn stop(&mut self, status: IterationStatus) {
        self.status = status;
        self.hold = None;
        self.closed_at = None;
        self.next_attempt_at = None;
        self.waits_until = None;
        self.approved = false;
        self.requested_at = None;
    }

    pub(crate) fn next_attempt_number(&self) -> u32 {
        self.attempts.iter().map(|attempt| attempt.number).max().unwrap_or(0) + 1
    }
}
