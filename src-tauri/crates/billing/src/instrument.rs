//! What the rules need to know about the instrument behind a subscription.

use crate::card::{CARD_DECLINE_CAP, PLANNED_RETRY_CAP};
use crate::{CardRoom, InstrumentKind, InstrumentStatus, Mandate, Time};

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
    pub room: CardRoom,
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

    /// Whether a request must wait for the answers to those under way on this instrument. If they
    /// are all declined, one more could pass the card's cap or be its second try of the day. If
    /// they are paid, it could pass the mandate's total limit.
    pub(crate) fn crowded(&self, planned_retry: bool) -> bool {
        let could_pass = |declines, cap| declines + self.sending >= cap;
        let limited = match self.mandate {
            Some(mandate) => mandate.total_limit_minor.is_some(),
            None => {
                self.kind == InstrumentKind::CardToken
                    && (self.room.declining
                        || could_pass(self.declines, CARD_DECLINE_CAP)
                        || planned_retry
                            && could_pass(self.room.planned_declines, PLANNED_RETRY_CAP))
            }
        };
        limited && self.sending > 0
    }
}
