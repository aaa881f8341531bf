//! Whether a request for money should have been sent, given what the person has decided.

use std::collections::{HashMap, HashSet};

use chrono::TimeDelta;
use duebook_billing::{PreAuthorise, Time};
use duebook_providers::{Charge, ChargeInstrument};

use super::{Origin, ProviderRecord, RefundRequest, Transaction};

/// How old the engine's last reading of an open transaction may be when it charges again.
const FRESH_FOR: TimeDelta = TimeDelta::minutes(10);

/// What the person has told Duebook on this computer, by subscription.
#[derive(Default)]
pub struct Decisions {
    /// Also those that the restored backup has as canceled.
    pub canceled: HashSet<String>,
    pub paused: HashSet<String>,
    /// The token that it was last given. No other may be charged, unless a payer enrolled it.
    pub replacements: HashMap<String, String>,
    pub pre_authorise: HashMap<String, PreAuthorise>,
    /// The payments at enrolment, by transaction, that named their subscription.
    pub enrolments: HashSet<usize>,
    /// The provider-run subscription that the person is asking to retry at this moment.
    pub retry: Option<String>,
    /// The refund that the person is asking for at this moment.
    pub refund: Option<RefundRequest>,
}

impl ProviderRecord {
    /// Notes each of the `rules` that is broken.
    pub(super) fn judge<const N: usize>(&mut self, request: &str, rules: [(bool, &str); N]) {
        let broken = rules.into_iter().filter(|(broken, _)| *broken);
        self.violations.extend(broken.map(|(_, how)| format!("{request} was sent {how}")));
    }

    pub(super) fn judge_charge(&mut self, id: usize, charge: &Charge) {
        let (key, decided) = (self.transactions[id].key.as_ref().unwrap(), &self.decisions);
        let (ChargeInstrument::Card { token } | ChargeInstrument::BlikPayid { alias: token, .. }) =
            &charge.instrument;
        let enrolled = self.enrolment_of(token.expose()).is_some();
        let replaced =
            !enrolled && decided.replacements.get(&key.0).is_some_and(|new| new != token.expose());
        let enrolling = self
            .of(key)
            .any(|(_, it)| it.origin == Origin::OneOff && it.awaited && !it.cancel_asked);
        let unsaved = self.enrolment_of(token.expose()).is_some_and(|it| !it.paid());
        let run_by_provider = self.recurring.iter().any(|it| it.known_as.contains(&key.0));
        let unforeseeable = |it: &Transaction| {
            let fresh = |at: Time| (self.local_now() - at).abs() <= FRESH_FOR;
            it.paid_despite_cancel && it.read_at.is_some_and(fresh)
        };
        let paid = self.of(key).any(|(_, it)| it.paid() && !unforeseeable(it));
        let reserves = decided.pre_authorise.get(&key.0).map(|it| *it != PreAuthorise::No);
        let rules = [
            (paid, "for an iteration that was already paid"),
            (enrolling, "while the payer was paying at enrolment"),
            (unsaved, "to an instrument that was never saved"),
            (run_by_provider, "for a subscription that the provider runs"),
            (decided.canceled.contains(&key.0), "after a cancel"),
            (replaced, "to an instrument that was replaced"),
            (decided.paused.contains(&key.0), "during a pause"),
            (reserves == Some(!charge.reserve), "against its choice of pre-authorisation"),
            (self.skew > TimeDelta::hours(1), "by a clock that is far ahead"),
        ];
        self.judge(&charge.reference, rules);
    }
}
