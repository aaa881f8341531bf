//! Pre-authorisation: an attempt that first reserves the money on the card, and takes it later.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Attempt, AttemptStatus, Attention, Decline, Message, Time, words};

/// How long a reservation can be completed.
const RESERVED_FOR: TimeDelta = TimeDelta::days(30);
const WARNING_TIME: TimeDelta = TimeDelta::days(5);

words! {
    /// Whether a subscription's charges only reserve the money, and who then completes them.
    pub enum PreAuthorise { No = "no", Automatic = "automatic", Manual = "manual" }
}

/// What a provider says of a payment that was sent as a reservation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standing {
    Reserved,
    /// The provider is still reserving, completing or releasing it.
    Processing,
    /// So much was taken, even if it has been given back since.
    Collected(i64),
    /// Released or lapsed, with nothing taken.
    Ended,
    Declined(Decline),
    Unclear(Message),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[ts(rename = "ReservationOrder")]
pub enum Order {
    Complete { amount_minor: i64 },
    Release,
}

/// How far an order has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    Wanted,
    /// The order is committed, and only the request that is being made now may send it.
    Sending(Time),
    /// The order may have arrived, so it is asked about and never sent again.
    Sent(Time),
}

/// What became of the request that was to carry an order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Delivery {
    /// There was no order to send, or it certainly did not arrive.
    NotSent,
    /// It arrived, or may have.
    Sent,
    Refused(Message),
}

/// Stored as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reservation {
    pub amount_minor: i64,
    /// The provider has said that the money is reserved.
    pub confirmed: bool,
    pub order: Option<(Order, Stage)>,
    /// The order is the subscription's setting, not a person's.
    pub automatic: bool,
    /// It is about to lapse.
    pub ending: bool,
    /// Why the last order was not carried out.
    pub problem: Option<Message>,
}

impl PreAuthorise {
    /// What a subscription's history says of a change to this.
    pub fn change_note(self) -> Message {
        match self {
            Self::No => crate::message!("Charges now take the money at once."),
            Self::Automatic => crate::message!("Charges now reserve the money, then take it."),
            Self::Manual => crate::message!("Charges now reserve the money and wait for a person."),
        }
    }

    pub(crate) fn reservation(self, amount_minor: i64) -> Option<Reservation> {
        let automatic = self == Self::Automatic;
        (self != Self::No).then(|| Reservation {
            amount_minor,
            confirmed: false,
            order: automatic.then_some((Order::Complete { amount_minor }, Stage::Wanted)),
            automatic,
            ending: false,
            problem: None,
        })
    }
}

impl Reservation {
    pub(crate) fn attention(&self) -> Option<Attention> {
        match self.ending {
            true => Some(Attention::ReservationEnding),
            false => self.order.is_none().then_some(Attention::Reserved),
        }
    }
}

impl Attempt {
    /// Its reservation, while the money is known to be reserved and not yet taken.
    pub fn reserved(&self) -> Option<&Reservation> {
        self.reservation.as_ref().filter(|it| it.confirmed && self.status == AttemptStatus::Pending)
    }

    pub fn reserved_until(&self) -> Time {
        self.started_at + RESERVED_FOR
    }

    pub(crate) fn warning_at(&self) -> Time {
        self.reserved_until() - WARNING_TIME
    }
}
