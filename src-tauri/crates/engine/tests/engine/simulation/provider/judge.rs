//! Whether a request for money should have been sent, given what the person has decided.

use chrono::TimeDelta;
use duebook_billing::{PreAuthorise, Time};
use duebook_providers::{Charge, ChargeInstrument};

use super::{Key, Origin, ProviderRecord, Transaction};

/// How old the engine's last reading of an open transaction may be when it charges again.
const FRESH_FOR: TimeDelta = TimeDelta::minutes(10);

impl ProviderRecord {
    /// Notes each of the `rules` that is broken.
    pub(super) fn judge<const N: usize>(&mut self, request: &str, rules: [(bool, &str); N]) {
        let broken = rules.into_iter().filter(|(broken, _)| *broken);
        self.violations.extend(broken.map(|(_, how)| format!("{request} was sent {how}")));
    }

    /// A person may retry a debt during a pause.
    pub(super) fn is_paused(&self, key: &Key) -> bool {
        self.decisions.paused.contains(&key.0) && !self.history.retried_while_stopped.contains(key)
    }

    /// Whether taking more would be too much. One payment settles an iteration, unless a person has
    /// changed what is owed, or a restore may have brought back another price.
    pub(super) fn overpays(&self, key: &Key, paid: &[&Transaction], more_minor: i64) -> bool {
        let prices = &self.history.prices_minor[&key.0];
        let repriced = prices.len() > 1 && paid.iter().any(|it| it.era < self.era);
        let may_lack_some = repriced || self.history.adjusted.contains(&key.0);
        let total_minor = paid.iter().map(|it| it.amount_minor).sum::<i64>() + more_minor;
        !paid.is_empty() && (!may_lack_some || prices.iter().all(|price| total_minor > *price))
    }

    /// By the prices and the payments that the person has entered.
    pub(super) fn most_owed_minor(&self, key: &Key) -> i64 {
        let highest = self.history.prices_minor[&key.0].iter().copied().max();
        let debt = self.decisions.debts.get(key).map(|it| it.price_minor - it.paid_minor);
        // A refund comes out of credit.
        let refunded = || {
            self.refunds
                .keys()
                .any(|id| self.transactions[*id].key.as_ref().is_some_and(|it| it.0 == key.0))
        };
        let credit = self.decisions.credit.get(&key.0).filter(|it| key.1 > it.after && !refunded());
        let beyond_credit =
            credit.map(|it| i64::from(key.1 - it.after) * it.price_minor - it.amount_minor);
        [highest, debt, beyond_credit].into_iter().flatten().min().unwrap()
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

        let unforeseeable = |it: &Transaction| {
            let fresh = |at: Time| (self.local_now() - at).abs() <= FRESH_FOR;
            it.paid_despite_cancel && it.read_at.is_some_and(fresh)
        };
        if self.recurring.iter().any(|it| it.known_as.contains(&key.0)) {
            return self
                .judge(&charge.reference, [(true, "for a subscription that the provider runs")]);
        }
        let paid: Vec<_> =
            self.of(key).map(|(_, it)| it).filter(|it| it.paid() && !unforeseeable(it)).collect();
        let by_hand = self.history.retried.contains(key);
        let reserves = decided.pre_authorise.get(&key.0).map(|it| *it != PreAuthorise::No);
        let rules = [
            (
                self.overpays(key, &paid, charge.money.minor),
                "for an iteration that was already paid",
            ),
            (charge.money.minor > self.most_owed_minor(key), "for more than is owed"),
            (decided.written_off.contains(key), "after a write-off"),
            (decided.disputed.contains(&key.0) && !by_hand, "after a chargeback"),
            (enrolling, "while the payer was paying at enrolment"),
            (unsaved, "to an instrument that was never saved"),
            (decided.canceled.contains(&key.0), "after a cancel"),
            (replaced, "to an instrument that was replaced"),
            (self.is_paused(key), "during a pause"),
            (reserves == Some(!charge.reserve), "against its choice of pre-authorisation"),
            (self.skew > TimeDelta::hours(1), "by a clock that is far ahead"),
        ];
        self.judge(&charge.reference, rules);
    }
}
