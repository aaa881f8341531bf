//! The card cap: how many declines a card may have, and whose turn it is while it declines.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Time, Trigger, words};

/// The most declined attempts on one card within [`CARD_DECLINE_WINDOW`], which is Visa's limit.
pub(crate) const CARD_DECLINE_CAP: u32 = 20;
/// Planned retries stop here. The rest is for a person's retry and for new due dates.
pub(crate) const PLANNED_RETRY_CAP: u32 = 15;
pub const CARD_DECLINE_WINDOW: TimeDelta = TimeDelta::days(30);

/// An attempt within the window that was declined, or may yet turn out so.
#[derive(Clone, Copy, Debug)]
pub struct CardTry {
    pub subscription: i64,
    pub started_at: Time,
    pub trigger: Trigger,
}

/// What has lately happened to a card, across its subscriptions.
#[derive(Clone, Debug)]
pub struct CardHistory {
    pub tries: Vec<CardTry>,
    /// Its last result was a decline.
    pub declining: bool,
    /// The subscriptions that have a charge to send now.
    pub due: Vec<i64>,
}

/// What a card's history allows one of its subscriptions. The default is a card with no decline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CardRoom {
    pub(crate) declining: bool,
    /// When the card is below the cap again.
    pub(crate) full_until: Option<Time>,
    /// The declines that count against planned retries, and when they are few enough again.
    pub(crate) planned_declines: u32,
    pub(crate) planned_full_until: Option<Time>,
    /// When another subscription last tried the card automatically. The present time if another is
    /// next in line.
    pub(crate) turn_taken_at: Option<Time>,
}

words! {
    pub enum CardWaitReason {
        /// The card is declining, and another subscription has had the day's try.
        Turn = "turn",
        /// The card is at its cap, and will have room in time.
        Cap = "cap",
        /// Room will come only after the lateness limit, so the charge will be held.
        NoRoom = "no_room",
    }
}

/// An attempt that is due, and that only the card cap stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct CardWait {
    pub iteration: u32,
    /// When it would have been sent. The lateness limit runs from here.
    pub planned_at: Time,
    /// When it is next considered, or held if there is no room.
    pub until: Time,
    pub reason: CardWaitReason,
}

impl CardWait {
    /// `None` if it will be held instead.
    pub fn attempt_at(&self) -> Option<Time> {
        (self.reason != CardWaitReason::NoRoom).then_some(self.until)
    }
}

impl CardHistory {
    pub fn room_for(&self, subscription: i64, now: Time) -> CardRoom {
        let declining = self.declining && !self.tries.is_empty();
        // Once the card has paid, first attempts stop counting, so that waiting retries can go.
        let planned = || {
            self.tries.iter().filter(move |it| match it.trigger {
                Trigger::Retry => true,
                Trigger::Schedule | Trigger::Found => declining,
                Trigger::Manual | Trigger::Payer => false,
            })
        };
        CardRoom {
            declining,
            full_until: full_until(self.tries.iter(), CARD_DECLINE_CAP),
            planned_declines: planned().count() as u32,
            planned_full_until: full_until(planned(), PLANNED_RETRY_CAP),
            turn_taken_at: self.turn_taken_at(subscription, now).filter(|_| declining),
        }
    }

    /// Of those that are due, the subscription that was tried longest ago goes first.
    fn turn_taken_at(&self, subscription: i64, now: Time) -> Option<Time> {
        // A try that is dated ahead was made by a wrong clock, and must not stop the others.
        let automatic =
            || self.tries.iter().filter(|it| it.trigger != Trigger::Manual && it.started_at <= now);
        let last_of =
            |id: i64| automatic().filter(|it| it.subscription == id).map(|it| it.started_at).max();
        let ours = last_of(subscription);
        if self.due.iter().any(|other| last_of(*other) < ours) {
            return Some(now);
        }
        automatic().filter(|it| it.subscription != subscription).map(|it| it.started_at).max()
    }
}

/// The first moment at which fewer than `cap` of the tries are within the window.
fn full_until<'a>(tries: impl Iterator<Item = &'a CardTry>, cap: u32) -> Option<Time> {
    let mut times: Vec<Time> = tries.map(|it| it.started_at).collect();
    times.sort_unstable();
    let last_to_leave = times.iter().nth_back(cap as usize - 1)?;
    Some(*last_to_leave + CARD_DECLINE_WINDOW + TimeDelta::seconds(1))
}
