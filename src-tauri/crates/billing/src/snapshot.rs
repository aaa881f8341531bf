//! What a provider reports about a subscription that it runs, in the billing vocabulary.

use chrono::{NaiveDate, TimeDelta};

use crate::{Cadence, Ending, Message, Reason, SubscriptionStatus, Time};

/// Whatever the provider does not say is `None`, and stays as it was.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    /// `None` for a status that is not recognised.
    pub status: Option<SubscriptionStatus>,
    /// The status in the provider's own word.
    pub raw_status: String,
    /// Something that the merchant should act on, shown in Needs attention.
    pub warning: Option<Message>,
    /// The next date of the schedule.
    pub next_at: Option<Time>,
    /// The schedule's first day, which can move until there is an iteration.
    pub first_date: Option<NaiveDate>,
    /// Where the payer authorises it.
    pub link: Option<String>,
    pub amount_minor: Option<i64>,
    pub cadence: Option<Cadence>,
    pub ending: Option<Ending>,
    pub initial_payment: Option<InitialPayment>,
    /// In any order.
    pub executions: Vec<Execution>,
}

/// An extra payment, asked for when the payer authorises. It settles no iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InitialPayment {
    pub amount_minor: i64,
    pub paid: bool,
    pub paid_at: Option<Time>,
}

/// One try by the provider to collect. It becomes an attempt.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Execution {
    /// The provider's id for it, which is the same in every snapshot.
    pub key: String,
    /// Without a number, it belongs to the iteration that was due at `at`.
    pub iteration: Option<u32>,
    pub attempt: Option<u32>,
    /// A pending one is left out until this time has come.
    pub at: Time,
    /// What arrived. Less than the iteration's amount is a short payment.
    pub amount_minor: Option<i64>,
    /// What the provider asked the payer for, where that may differ from today's price.
    pub asked_minor: Option<i64>,
    pub result: ExecutionResult,
    /// Its status or reason in the provider's own word.
    pub raw_status: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExecutionResult {
    Pending,
    Paid,
    /// Only a part of the money arrived.
    Short,
    /// Never undoes a payment.
    Failed(Option<Reason>),
    /// A failure that can follow a success and undo it, such as an ACH return.
    Returned,
    /// Withdrawn before any money moved.
    Canceled,
    /// The provider cannot see whether the money arrived.
    Unverifiable,
    /// Reported as paid, with an amount that cannot be read for certain.
    AmountUnclear,
    Unrecognised,
}

/// What mirroring needs to know besides the snapshot.
#[derive(Clone, Copy, Debug)]
pub struct Watch {
    pub now: Time,
    /// The first date that is expected. Earlier executions are history, with dates of their own.
    pub first_date: Time,
    /// How long the provider may take to report on a date.
    pub grace: TimeDelta,
}
