//! One try to collect an iteration, and what can be learnt about it.

use chrono::TimeDelta;

use crate::time::back_off;
use crate::{
    AttemptStatus, DeclineClass, Instrument, InstrumentKind, Message, Reason, Time, Trigger,
};

const PROCESSING_TIME: TimeDelta = TimeDelta::minutes(15);
const BLIK_CONFIRMATION_TIME: TimeDelta = TimeDelta::hours(72);
const FIRST_CHECK_DELAY: TimeDelta = TimeDelta::seconds(30);
const MAX_CHECK_DELAY: TimeDelta = TimeDelta::hours(1);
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub number: u32,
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
    pub fn new(number: u32, trigger: Trigger, instrument: Option<&Instrument>, now: Time) -> Self {
        let by_blik = instrument.is_some_and(|it| it.kind == InstrumentKind::BlikPayid);
        let payer_time = if by_blik { BLIK_CONFIRMATION_TIME } else { TimeDelta::zero() };
        Self {
            number,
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

    pub(crate) fn plan_check(&mut self, askable: bool, now: Time) {
        let watched = self.payable && now < self.started_at + WATCH_PERIOD;
        let most = if self.unsettled() { MAX_CHECK_DELAY } else { MAX_WATCH_DELAY };
        // The first check follows at once: it cancels a declined transaction or finds a lost reply.
        let delay = match self.checks {
            0 if self.status != AttemptStatus::Pending || self.reservation.is_some() => {
                TimeDelta::zero()
            }
            checks => back_off(FIRST_CHECK_DELAY, checks, most),
        };
        let at = if self.unsettled() && now < self.deadline {
            self.deadline.min(now + delay)
        } else {
            now + delay
        };
        self.check_at = (askable && (self.unsettled() || watched)).then_some(at);
    }
}
