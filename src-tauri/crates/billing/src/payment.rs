//! Money that arrived, and where each part of it has gone.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Time, words};

words! {
    pub enum PaidBy {
        Card = "card",
        Blik = "blik",
        /// A debit of a US bank account.
        Ach = "ach",
        Transfer = "transfer",
        Cash = "cash",
        Other = "other",
    }
}

words! {
    pub enum PaymentStatus {
        Received = "received",
        /// A person recorded it, and then took that back.
        Undone = "undone",
        /// Its provider reported it, and then took that back.
        Reversed = "reversed",
    }
}

/// Who told of a payment. It also names the payment within its subscription. An `id` that starts
/// with a dash is written after the subscription's id.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "source", rename_all = "snake_case")]
pub enum PaymentSource {
    Attempt {
        iteration: u32,
        attempt: u32,
    },
    /// An attempt outside the schedule, such as one at enrolment.
    OneOff {
        id: String,
    },
    Person {
        id: String,
    },
}

/// The part of a payment that pays an iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Allocation {
    pub iteration: u32,
    pub amount_minor: i64,
}

/// The part of a payment that paid nothing and went back with a refund or chargeback.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GivenBack {
    pub refund: String,
    pub amount_minor: i64,
    /// It came out of [`Payment::handled_minor`], to which it returns if the refund fails.
    pub was_handled: bool,
    /// What the refund returned beyond any surplus. Money that is freed later goes to this first.
    #[serde(default)]
    pub uncovered_minor: i64,
}

/// Its amount is always its allocations, its surplus, what was handled and what was given back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Payment {
    pub source: PaymentSource,
    pub status: PaymentStatus,
    pub amount_minor: i64,
    pub received_at: Time,
    /// `None` for an attempt's, until the store fills it in from the instrument.
    pub method: Option<PaidBy>,
    /// The iteration that it was meant for.
    pub iteration: Option<u32>,
    pub provider_id: Option<String>,
    pub note: String,
    pub allocations: Vec<Allocation>,
    /// What has paid nothing yet. It is credit, unless it is `set_aside`.
    pub surplus_minor: i64,
    /// Its surplus waits for a person, because a provider took more than was owed.
    pub set_aside: bool,
    /// What pays nothing by a person's decision: a fee, or a surplus settled outside Duebook.
    pub handled_minor: i64,
    pub given_back: Vec<GivenBack>,
}

impl Payment {
    /// One that has paid nothing yet.
    pub fn new(source: PaymentSource, amount_minor: i64, received_at: Time) -> Self {
        Self {
            source,
            status: PaymentStatus::Received,
            amount_minor,
            received_at,
            method: None,
            iteration: None,
            provider_id: None,
            note: String::new(),
            allocations: Vec::new(),
            surplus_minor: amount_minor,
            set_aside: false,
            handled_minor: 0,
            given_back: Vec::new(),
        }
    }

    pub fn credit_minor(&self) -> i64 {
        if self.set_aside { 0 } else { self.surplus_minor }
    }

    pub fn set_aside_minor(&self) -> i64 {
        self.surplus_minor - self.credit_minor()
    }

    pub fn allocated_minor(&self) -> i64 {
        self.allocations.iter().map(|it| it.amount_minor).sum()
    }

    pub fn allocated_to(&self, iteration: u32) -> i64 {
        let its = self.allocations.iter().filter(|it| it.iteration == iteration);
        its.map(|it| it.amount_minor).sum()
    }

    pub fn given_back_minor(&self) -> i64 {
        self.given_back.iter().map(|it| it.amount_minor).sum()
    }

    /// Moves money from its surplus to an iteration, or back if the amount is negative.
    pub(crate) fn move_to(&mut self, iteration: u32, amount_minor: i64) {
        self.surplus_minor -= amount_minor;
        let amount_minor = self.allocated_to(iteration) + amount_minor;
        self.allocations.retain(|it| it.iteration != iteration);
        self.allocations
            .extend((amount_minor != 0).then_some(Allocation { iteration, amount_minor }));
        self.allocations.sort_by_key(|it| it.iteration);
    }

    /// Gives up to `most` to a refund, and returns how much that was.
    pub(crate) fn give_back(&mut self, refund: &str, most: i64, was_handled: bool) -> i64 {
        let part = if was_handled { &mut self.handled_minor } else { &mut self.surplus_minor };
        let amount_minor = most.min(*part);
        *part -= amount_minor;
        if amount_minor > 0 {
            self.given_back.push(GivenBack {
                refund: refund.into(),
                amount_minor,
                was_handled,
                uncovered_minor: 0,
            });
        }
        amount_minor
    }

    /// Notes the part of a refund of this payment that no surplus covered.
    pub(crate) fn note_uncovered(&mut self, refund: &str, uncovered_minor: i64) {
        let refund = refund.to_owned();
        self.given_back.push(GivenBack {
            refund,
            amount_minor: 0,
            was_handled: false,
            uncovered_minor,
        });
    }

    /// Money that has gone back to the payer must not become a surplus.
    pub(crate) fn cover_refunds(&mut self) {
        for it in &mut self.given_back {
            let covered = it.uncovered_minor.min(self.surplus_minor);
            (it.amount_minor, it.uncovered_minor) =
                (it.amount_minor + covered, it.uncovered_minor - covered);
            self.surplus_minor -= covered;
        }
    }

    /// Takes back what it gave to a refund that has failed.
    pub(crate) fn take_back(&mut self, refund: &str) {
        for it in self.given_back.extract_if(.., |it| it.refund == refund) {
            match it.was_handled {
                true => self.handled_minor += it.amount_minor,
                false => self.surplus_minor += it.amount_minor,
            }
        }
    }

    pub(crate) fn handle_surplus(&mut self) {
        self.handled_minor += std::mem::take(&mut self.surplus_minor);
    }
}
