//! The kinds of thing that need a person.

use duebook_billing::{Attention, words};

words! {
    /// The most urgent first. Match on it with no wildcard, so that a new kind does not compile
    /// until it has its SQL, its notification and its advice.
    pub enum NeedKind {
        /// A provider does not answer, or refuses an account.
        Account = "account",
        PaidTwice = "paid_twice",
        Unknown = "unknown",
        /// A one-off or enrolment payment whose result is unknown.
        UnknownPayment = "unknown_payment",
        Reversed = "reversed",
        Short = "short",
        Unreported = "unreported",
        ReservationEnding = "reservation_ending",
        Reserved = "reserved",
        Held = "held",
        Waiting = "waiting",
        Unpaid = "unpaid",
        Stopped = "stopped",
        Unusable = "unusable",
        Rejected = "rejected",
        /// A refund or chargeback that is unknown or not reviewed.
        Refund = "refund",
        Resumable = "resumable",
        StrayPayment = "stray_payment",
        Duplicate = "duplicate",
        Foreseen = "foreseen",
        /// All the payers who have given no instrument or consent yet, as one item.
        AwaitingPayers = "awaiting_payers",
        Retrying = "retrying",
    }
}

words! {
    /// The kinds that are about a whole subscription.
    pub enum SubscriptionProblemKind {
        /// The provider refuses it, or its records cannot be read.
        Stopped = "stopped",
        /// Nothing can be charged as things stand.
        Unusable = "unusable",
        /// Its instrument was declined for good, and none of its own charges says so.
        Rejected = "rejected",
        /// A charge to come will not be made as things stand.
        Foreseen = "foreseen",
        /// It has ended with credit, which nothing is left to pay.
        StrayPayment = "stray_payment",
        /// It repeats an earlier subscription. That holds no charge.
        Duplicate = "duplicate",
        /// It has failed and its debt is settled, so it waits to be resumed or canceled.
        Resumable = "resumable",
    }
}

impl From<Attention> for NeedKind {
    fn from(kind: Attention) -> Self {
        match kind {
            Attention::PaidTwice => Self::PaidTwice,
            Attention::Unknown => Self::Unknown,
            Attention::Reversed => Self::Reversed,
            Attention::Short => Self::Short,
            Attention::Unreported => Self::Unreported,
            Attention::ReservationEnding => Self::ReservationEnding,
            Attention::Reserved => Self::Reserved,
            Attention::Held => Self::Held,
            Attention::Waiting => Self::Waiting,
            Attention::Unpaid => Self::Unpaid,
            Attention::Retrying => Self::Retrying,
        }
    }
}

impl From<SubscriptionProblemKind> for NeedKind {
    fn from(kind: SubscriptionProblemKind) -> Self {
        match kind {
            SubscriptionProblemKind::Stopped => Self::Stopped,
            SubscriptionProblemKind::Unusable => Self::Unusable,
            SubscriptionProblemKind::Rejected => Self::Rejected,
            SubscriptionProblemKind::Foreseen => Self::Foreseen,
            SubscriptionProblemKind::StrayPayment => Self::StrayPayment,
            SubscriptionProblemKind::Duplicate => Self::Duplicate,
            SubscriptionProblemKind::Resumable => Self::Resumable,
        }
    }
}

/// What a kind is about, which decides the details that are shown with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Account,
    Subscription,
    AwaitingPayers,
    Refund,
    Payment,
    Charge,
}

impl NeedKind {
    pub(crate) fn subject(self) -> Subject {
        match self {
            Self::Account => Subject::Account,
            Self::UnknownPayment => Subject::Payment,
            Self::Refund => Subject::Refund,
            Self::AwaitingPayers => Subject::AwaitingPayers,
            Self::Stopped
            | Self::Unusable
            | Self::Rejected
            | Self::Foreseen
            | Self::Resumable
            | Self::StrayPayment
            | Self::Duplicate => Subject::Subscription,
            Self::PaidTwice
            | Self::Unknown
            | Self::Reversed
            | Self::Short
            | Self::Unreported
            | Self::ReservationEnding
            | Self::Reserved
            | Self::Held
            | Self::Waiting
            | Self::Unpaid
            | Self::Retrying => Subject::Charge,
        }
    }
}
