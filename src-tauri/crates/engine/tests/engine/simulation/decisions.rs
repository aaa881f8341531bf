//! What the person has told Duebook, kept apart from Duebook so that the model can judge by it.

use std::collections::{HashMap, HashSet};

use duebook_billing::PreAuthorise;

use super::provider::{Key, RefundRequest};

/// What holds on this computer, whatever is restored. A `String` key is a subscription's id.
#[derive(Default)]
pub struct Decisions {
    /// Also those that the restored backup has as canceled.
    pub canceled: HashSet<String>,
    pub paused: HashSet<String>,
    /// The token that it was last given. No other may be charged, unless a payer enrolled it.
    pub replacements: HashMap<String, String>,
    pub pre_authorise: HashMap<String, PreAuthorise>,
    /// Duebook has shown a chargeback, and the person has yet to decide.
    pub disputed: HashSet<String>,
    /// The payments at enrolment, by transaction, that named their subscription.
    pub enrolments: HashSet<usize>,
    /// Oldest first.
    pub payments: Vec<RecordedPayment>,
    pub debts: HashMap<Key, LoweredDebt>,
    pub credit: HashMap<String, Credit>,
    pub written_off: HashSet<Key>,
    /// An undo has made one of its iterations owed again.
    pub reopened: HashSet<String>,
    /// Still owed after a cancel.
    pub kept_debts: HashSet<Key>,
    pub notes: HashMap<Key, String>,
    /// The provider-run subscription that the person is asking to retry at this moment.
    pub retry: Option<String>,
    /// The refund that the person is asking for at this moment.
    pub refund: Option<RefundRequest>,
}

#[derive(Clone, Debug)]
pub struct RecordedPayment {
    pub id: String,
    pub subscription: String,
    pub amount_minor: i64,
    pub undone: bool,
}

/// An iteration that the person has corrected, or paid some of.
pub struct LoweredDebt {
    pub price_minor: i64,
    pub paid_minor: i64,
}

/// Paid in advance, for the iterations that follow number `after`.
pub struct Credit {
    pub after: u32,
    pub price_minor: i64,
    pub amount_minor: i64,
}

/// What has happened on any computer. A backup may bring any of it back.
#[derive(Default)]
pub struct History {
    /// Every price that a subscription has had.
    pub prices_minor: HashMap<String, Vec<i64>>,
    /// The subscriptions for which a person has recorded money or corrected a debt.
    pub adjusted: HashSet<String>,
    /// [`Decisions::reopened`] of the computers that were left behind.
    pub reopened_elsewhere: HashSet<String>,
    pub retried: HashSet<Key>,
    /// While the subscription was paused or failed.
    pub retried_while_stopped: HashSet<Key>,
    /// The transactions whose chargebacks Duebook has shown.
    pub chargebacks_shown: HashSet<usize>,
    /// The transactions that the person found in the portal, and told Duebook of.
    pub confirmed: HashSet<usize>,
}

impl Decisions {
    /// For a change after which the person no longer knows where the subscription's money lies.
    pub fn forget_balance(&mut self, subscription: &str) {
        self.debts.retain(|key, _| key.0 != subscription);
        self.credit.remove(subscription);
        self.written_off.retain(|key| key.0 != subscription);
    }
}
