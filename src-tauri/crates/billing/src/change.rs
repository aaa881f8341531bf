//! What the rules did to a subscription. Each change is stored as an event.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Attention, Hold, Message, PaidBy, PaymentSource, Reason, Time, Trigger};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Change {
    Created,
    Paused,
    /// Active again, or for the first time.
    Resumed,
    Canceled,
    Finished,
    Failed,
    AmountChanged {
        from_minor: i64,
        to_minor: i64,
    },
    InstrumentReplaced,
    InstrumentBlocked {
        instrument_id: i64,
    },
    /// A stored record cannot be read, so the subscription is not charged.
    Stopped {
        problem: Message,
    },
    IterationHeld {
        iteration: u32,
        hold: Hold,
    },
    /// The provider's report on it, or the lack of one, needs a person.
    IterationFlagged {
        iteration: u32,
        attention: Attention,
    },
    /// The provider took back a payment that it had reported.
    PaymentReversed {
        iteration: u32,
        attempt: u32,
    },
    IterationApproved {
        iteration: u32,
    },
    IterationSkipped {
        iteration: u32,
    },
    IterationUnpaid {
        iteration: u32,
    },
    IterationCanceled {
        iteration: u32,
    },
    WrittenOff {
        iteration: u32,
    },
    PaidElsewhere {
        iteration: u32,
    },
    /// It waits for a payment taken while enrolling an instrument.
    PaymentAwaited {
        iteration: u32,
    },
    PaidAtEnrolment {
        iteration: u32,
        amount_minor: i64,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[ts(optional)]
        payment: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        #[ts(optional)]
        discount_minor: Option<i64>,
    },
    /// By a person. Its note is with the payment, so that it can be erased.
    PaymentRecorded {
        payment: String,
        amount_minor: i64,
        received_at: Time,
        method: PaidBy,
        iteration: Option<u32>,
    },
    PaymentUndone {
        payment: String,
        amount_minor: i64,
    },
    /// From a recorded payment or from credit. An attempt's payment needs no such event.
    PaymentAllocated {
        payment: PaymentSource,
        iteration: u32,
        amount_minor: i64,
    },
    AllocationRemoved {
        iteration: u32,
        amount_minor: i64,
    },
    /// A payment's credit was settled outside Duebook.
    CreditHandled {
        payment: PaymentSource,
        amount_minor: i64,
    },
    /// What was paid above the iteration's amount became credit.
    OverpaymentKept {
        iteration: u32,
    },
    /// A refund of this much came, in whole or in part, out of credit or an overpayment.
    SurplusRefunded {
        payment: PaymentSource,
        refund: String,
        amount_minor: i64,
    },
    /// That refund has failed.
    SurplusRestored {
        refund: String,
    },
    WriteOffUndone {
        iteration: u32,
    },
    /// The cancel that follows does not forgive the iteration.
    DebtKept {
        iteration: u32,
    },
    PriceCorrected {
        iteration: u32,
        from_minor: i64,
        to_minor: i64,
    },
    NoteChanged {
        iteration: u32,
    },
    /// The next charge waits for a person.
    ChargedBack,
    RetryRequested {
        iteration: u32,
    },
    /// The instrument can no longer be charged.
    RetryDropped {
        iteration: u32,
    },
    AttemptStarted {
        iteration: u32,
        attempt: u32,
        trigger: Trigger,
    },
    AttemptPaid {
        iteration: u32,
        attempt: u32,
    },
    AttemptFailed {
        iteration: u32,
        attempt: u32,
        reason: Reason,
    },
    AttemptCanceled {
        iteration: u32,
        attempt: u32,
    },
    AttemptUnknown {
        iteration: u32,
        attempt: u32,
    },
    /// A person has dealt with an iteration that was paid twice.
    OverpaymentHandled {
        iteration: u32,
    },
    /// Something worth keeping in the history that no rule depends on.
    Noted {
        note: Message,
    },
    /// A provider took more than the iteration lacked.
    PaidTwice {
        iteration: u32,
        attempt: u32,
    },
}
