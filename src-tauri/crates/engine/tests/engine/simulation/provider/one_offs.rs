//! Payments that a payer makes in person: one-off ones, and those that save a card or an alias.

use chrono::TimeDelta;
use duebook_providers::{BlikOrder, BlikWay, CardRequest};

use super::{Origin, ProviderRecord, Transaction};

impl ProviderRecord {
    fn add_one_off(&mut self, reference: &str, amount_minor: i64) -> usize {
        self.judge(reference, [(self.one_off(reference).is_some(), "twice")]);
        let id = self.add(Origin::OneOff, Some(reference), amount_minor);
        self.one_offs.push(id);
        id
    }

    pub fn one_off(&self, reference: &str) -> Option<usize> {
        let is_it = |id: &usize| self.transactions[*id].reference.as_deref() == Some(reference);
        self.one_offs.iter().copied().find(is_it)
    }

    pub fn enrolment_of(&self, token: &str) -> Option<&Transaction> {
        let mut all = self.one_offs.iter().map(|id| &self.transactions[*id]);
        all.find(|it| it.token.as_deref() == Some(token))
    }

    pub fn start_blik_payment(&mut self, order: &BlikOrder) -> usize {
        let id = self.add_one_off(&order.reference, order.amount_minor);
        if let BlikWay::Code { invitation, .. } = &order.way {
            self.transactions[id].token = invitation.as_ref().map(|it| it.value.expose().into());
            match self.rng.u32(..10) {
                0 => self.decline(id),
                1..4 => self.take(id, false),
                _ => self.await_payer(id),
            }
        }
        id
    }

    pub fn open_card_page(&mut self, request: &CardRequest) -> usize {
        let id = self.add_one_off(&request.reference, request.money.minor);
        self.transactions[id].token = Some(format!("saved-{id}x"));
        id
    }

    /// The payer has the link or the bank's prompt. Some answer long after Duebook's deadline.
    pub fn await_payer(&mut self, id: usize) {
        let minutes = self.rng.choice([5, 5, 3 * 60, 10 * 24 * 60]).unwrap();
        self.transactions[id].awaited = true;
        self.plan(id, TimeDelta::minutes(minutes));
    }

    pub(super) fn count_one_off(&mut self, id: usize) {
        let it = &self.transactions[id];
        let canceled = it.key.as_ref().is_some_and(|key| self.decisions.canceled.contains(&key.0));
        self.count(match it.token {
            None => "one-off payments",
            Some(_) if canceled => "payments at enrolment, after a cancel",
            Some(_) if it.paid_late => "late payments at enrolment",
            Some(_) => "payments at enrolment",
        });
    }
}
