//! One request to a provider for money, and the one state machine that every such request follows.

use chrono::TimeDelta;

use crate::time::back_off;
use crate::{
    AttemptStatus, DeclineClass, Instrument, InstrumentKind, Message, Reason, Time, Trigger,
    message,
};

const PROCESSING_TIME: TimeDelta = TimeDelta::minutes(15);
const BLIK_CONFIRMATION_TIME: TimeDelta = TimeDelta::hours(72);
const FIRST_CHECK_DELAY: TimeDelta = TimeDelta::seconds(30);
const MAX_CHECK_DELAY: TimeDelta = TimeDelta::hours(1);
/// A payer is at the till or on the provider's page, so the result is wanted sooner.
const PAYER_CHECK_DELAYS: (TimeDelta, TimeDelta) = (TimeDelta::seconds(5), TimeDelta::minutes(15));
const MAX_WATCH_DELAY: TimeDelta = TimeDelta::days(1);
/// How long a transaction that could not be canceled is watched for a late payment.
const WATCH_PERIOD: TimeDelta = TimeDelta::days(90);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decline {
    pub reason: Reason,
    pub class: DeclineClass,
    /// The provider's own code.
    pub code: String,
}

/// What is known of an attempt after sending it or asking about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Paid,
    Declined(Decline),
    /// The provider has neither taken nor refused the money yet.
    Waiting,
    /// Its transaction was canceled, or passed its deadline, with no answer from the payer's bank.
    Lapsed,
    /// Certainly not charged, and not through the payer's fault.
    NotCharged(Message),
    /// Like `NotCharged`, but caused by this subscription's data, so it backs off.
    Refused(Message),
    /// It may have been charged.
    Unknown(Message),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub outcome: Outcome,
    pub provider_id: Option<String>,
    /// The provider holds a transaction that could still be paid.
    pub payable: bool,
    /// Asking the provider again could tell more.
    pub askable: bool,
}

/// A change of an attempt's status.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Transition {
    Paid,
    Failed(Decline),
    Canceled,
    Unknown,
    /// An unknown attempt turns out to be waiting for its payer.
    Pending,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub number: u32,
    /// What it asked for, which is what was owed when it began.
    pub amount_minor: i64,
    pub status: AttemptStatus,
    pub trigger: Trigger,
    pub instrument_id: Option<i64>,
    pub started_at: Time,
    /// When to stop waiting for the provider or the payer.
    pub deadline: Time,
    pub finished_at: Option<Time>,
    pub reason: Option<Reason>,
    pub code: Option<String>,
    /// Why it is canceled or unknown.
    pub note: Option<Message>,
    pub provider_id: Option<String>,
    /// The provider's page on which the payer pays it.
    pub link: Option<String>,
    /// Committed, with no reply recorded yet. A crash turns these into `unknown`.
    pub sending: bool,
    pub payable: bool,
    /// When to ask the provider about it next.
    pub check_at: Option<Time>,
    pub checks: u32,
    /// When the provider last answered about it.
    pub checked_at: Option<Time>,
    /// Set if it was sent only to reserve the money.
    pub reservation: Option<crate::Reservation>,
}

impl Attempt {
    /// A new attempt with no amount yet, which the caller sets.
    pub fn new(number: u32, trigger: Trigger, instrument: Option<&Instrument>, now: Time) -> Self {
        let by_blik = instrument.is_some_and(|it| it.kind == InstrumentKind::BlikPayid);
        let payer_time = if by_blik { BLIK_CONFIRMATION_TIME } else { TimeDelta::zero() };
        Self {
            number,
            amount_minor: 0,
            status: AttemptStatus::Pending,
            trigger,
            instrument_id: instrument.map(|instrument| instrument.id),
            started_at: now,
            deadline: now + payer_time + PROCESSING_TIME,
            finished_at: None,
            reason: None,
            code: None,
            note: None,
            provider_id: None,
            link: None,
            sending: false,
            payable: false,
            check_at: None,
            checks: 0,
            checked_at: None,
            reservation: None,
        }
    }

    /// Whether the money may have moved, or may still.
    pub fn unsettled(&self) -> bool {
        matches!(self.status, AttemptStatus::Pending | AttemptStatus::Unknown)
    }

    /// Whether it was paid, in full or short.
    pub fn brought_money(&self) -> bool {
        self.status == AttemptStatus::Correct
            || self.code.as_deref() == Some(crate::iteration::SHORT)
    }

    /// Whether a question about it should first cancel its transaction.
    pub fn should_cancel(&self, money_wanted: bool, now: Time) -> bool {
        let unwanted = !self.unsettled() || now >= self.deadline || !money_wanted;
        unwanted && (self.payable || self.provider_id.is_none())
    }

    /// Records the reply to sending it, or the answer to a question about it.
    pub fn record(&mut self, finding: Finding, now: Time) -> Option<Transition> {
        if !self.sending {
            self.checks += 1;
            self.checked_at = Some(now);
        }
        self.apply(finding, now)
    }

    /// The provider could not be asked, which says nothing about the money.
    pub fn record_failed_lookup(&mut self, problem: Message, now: Time) -> Option<Transition> {
        let overdue = now >= self.deadline || self.provider_id.is_none();
        let doubtful = self.status == AttemptStatus::Pending && overdue;
        let transition = if doubtful { self.mark_unknown(problem) } else { None };
        self.sending = false;
        self.checks += 1;
        self.plan_check(true, now);
        transition
    }

    /// A person settles an unknown attempt. `searchable` says that its provider lists payments.
    pub fn settle(
        &mut self,
        charged: bool,
        searchable: bool,
        now: Time,
    ) -> Result<Option<Transition>, Message> {
        if self.status != AttemptStatus::Unknown {
            return Err(message!("That attempt's result is not unknown."));
        }
        // A transaction that is still open is read and canceled before any further attempt.
        let payable = self.payable || (searchable && self.provider_id.is_none());
        self.checked_at = None;
        let outcome = match charged {
            true => Outcome::Paid,
            false => Outcome::NotCharged(message!("A person confirmed that it was not charged.")),
        };
        Ok(self.apply(Finding { outcome, provider_id: None, payable, askable: payable }, now))
    }

    /// A payment always counts, however late. Any other news changes only an unsettled attempt.
    pub(crate) fn apply(&mut self, finding: Finding, now: Time) -> Option<Transition> {
        if self.status == AttemptStatus::Correct {
            return None;
        }
        self.sending = false;
        self.payable = finding.payable && finding.outcome != Outcome::Paid;
        self.provider_id = self.provider_id.take().or(finding.provider_id);
        let (in_time, by_payer) = (now < self.deadline, self.trigger == Trigger::Payer);
        let transition = match finding.outcome {
            Outcome::Paid => self.finish(Transition::Paid, None, now),
            _ if !self.unsettled() => None,
            // On the provider's page the payer can try again.
            Outcome::Declined(_) if in_time && self.payable && self.link.is_some() => None,
            Outcome::Declined(decline) => self.finish(Transition::Failed(decline), None, now),
            Outcome::Waiting if in_time && finding.askable => self.wait_for_payer(by_payer),
            Outcome::Waiting => {
                self.mark_unknown(message!("The provider has not given a final result."))
            }
            Outcome::Unknown(note) => self.mark_unknown(note),
            // The payer's bank was asked and gave no answer, which uses up a try.
            Outcome::Lapsed if self.status == AttemptStatus::Pending && !by_payer => {
                let (reason, class) = (Reason::PayerRejected, DeclineClass::Soft);
                let decline = Decline { reason, class, code: "lapsed".into() };
                self.finish(Transition::Failed(decline), None, now)
            }
            Outcome::Lapsed => {
                let note = message!("The provider shows that it was not paid.");
                self.finish(Transition::Canceled, Some(note), now)
            }
            Outcome::NotCharged(note) | Outcome::Refused(note) => {
                self.finish(Transition::Canceled, Some(note), now)
            }
        };
        self.plan_check(finding.askable, now);
        transition
    }

    fn finish(&mut self, end: Transition, note: Option<Message>, now: Time) -> Option<Transition> {
        (self.status, self.reason, self.code) = match &end {
            Transition::Paid => (AttemptStatus::Correct, None, None),
            Transition::Failed(it) => {
                (AttemptStatus::Failed, Some(it.reason), Some(it.code.clone()))
            }
            _ => (AttemptStatus::Canceled, None, None),
        };
        (self.finished_at, self.note, self.checks) = (Some(now), note, 0);
        Some(end)
    }

    /// A charge whose reply was lost may never have reached the bank, so it stays unknown.
    fn wait_for_payer(&mut self, by_payer: bool) -> Option<Transition> {
        (by_payer && self.status == AttemptStatus::Unknown).then(|| {
            (self.status, self.note) = (AttemptStatus::Pending, None);
            Transition::Pending
        })
    }

    pub(crate) fn mark_unknown(&mut self, note: Message) -> Option<Transition> {
        self.note.get_or_insert(note);
        let before = std::mem::replace(&mut self.status, AttemptStatus::Unknown);
        (before != AttemptStatus::Unknown).then_some(Transition::Unknown)
    }

    fn plan_check(&mut self, askable: bool, now: Time) {
        let watched = self.payable && now < self.started_at + WATCH_PERIOD;
        let (first, most) = match self.trigger {
            Trigger::Payer => PAYER_CHECK_DELAYS,
            _ => (FIRST_CHECK_DELAY, MAX_CHECK_DELAY),
        };
        let most = if self.unsettled() { most } else { MAX_WATCH_DELAY };
        // A charge is checked at once, to cancel its declined transaction or find its lost reply.
        let at_once = self.status != AttemptStatus::Pending || self.reservation.is_some();
        let delay = match self.checks {
            0 if at_once && self.trigger != Trigger::Payer => TimeDelta::zero(),
            checks => back_off(first, checks, most),
        };
        let at = if self.unsettled() && now < self.deadline {
            self.deadline.min(now + delay)
        } else {
            now + delay
        };
        self.check_at = (askable && (self.unsettled() || watched)).then_some(at);
    }
}
