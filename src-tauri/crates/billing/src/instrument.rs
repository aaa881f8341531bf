//! What the rules need to know about the instrument behind a subscription.

use chrono::TimeDelta;

use crate::{InstrumentKind, InstrumentStatus, Mandate, Time};

/// The most declined attempts on one card within [`CARD_DECLINE_WINDOW`].
pub(crate) const CARD_DECLINE_CAP: u32 = 15;
pub const CARD_DECLINE_WINDOW: TimeDelta = TimeDelta::days(30);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instrument {
    pub id: i64,
    pub kind: InstrumentKind,
    pub status: InstrumentStatus,
    /// Declined as invalid or fraudulent, and not charged successfully since.
    pub blocked: bool,
    /// Attempts in the window, from any subscription, that were declined or may yet turn out so.
    pub declines: u32,
    /// Requests on their way to the provider now.
    pub sending: u32,
    pub expires_at: Option<Time>,
    pub mandate: Option<Mandate>,
}

impl Instrument {
    pub(crate) fn allows_manual(&self) -> bool {
        self.status == InstrumentStatus::Active
    }

    pub(crate) fn allows_automatic(&self) -> bool {
        self.allows_manual() && !self.blocked
    }

    pub(crate) fn at_cap(&self) -> bool {
        self.kind == InstrumentKind::CardToken && self.declines >= CARD_DECLINE_CAP
    }

    /// One more request could pass the cap, if all those under way are declined, or a mandate's
    /// total limit, if they are paid.
    pub(crate) fn crowded(&self) -> bool {
        match self.mandate {
            Some(mandate) => mandate.total_limit_minor.is_some() && self.sending > 0,
            None => {
                self.kind == InstrumentKind::CardToken
                    && self.declines + self.sending >= CARD_DECLINE_CAP
            }
        }
    }
}
