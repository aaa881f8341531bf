//! Money that goes back: refunds by Duebook or in the portal, and chargebacks.

use chrono::TimeDelta;
use duebook_billing::{RefundKind, RefundStatus, Returned, ReturnedItem, Time};
use duebook_providers::ListedRefund;

use super::{Lag, ProviderRecord};

#[derive(Debug)]
pub struct Refund {
    pub kind: RefundKind,
    pub amount_minor: i64,
    pub status: RefundStatus,
    /// When Duebook sent it, by the computer's clock. `None` if it was made elsewhere.
    pub sent_at: Option<Time>,
    /// How many restores came before it.
    pub era: u32,
    made_at: Time,
    ends_at: Time,
    lag: Lag,
}

#[derive(Clone, Debug)]
pub struct RefundRequest {
    /// Duebook's reference.
    pub payment: String,
    pub transaction: usize,
    /// `None` for all that is left.
    pub amount_minor: Option<i64>,
    /// What the person believes to have gone back already.
    pub returned_minor: i64,
}

impl Refund {
    pub fn stands(&self) -> bool {
        self.status != RefundStatus::Failed
    }
}

impl ProviderRecord {
    pub fn refunds_of(&self, id: usize) -> impl Iterator<Item = &Refund> {
        self.refunds.get(&id).into_iter().flatten()
    }

    pub fn refunded_minor(&self, id: usize, counts: impl Fn(&Refund) -> bool) -> i64 {
        self.refunds_of(id).filter(|it| counts(it)).map(|it| it.amount_minor).sum()
    }

    pub fn refund(&mut self, id: usize, amount_minor: i64, whole: bool) {
        let (payment, gone) = (&self.transactions[id], self.refunded_minor(id, Refund::stands));
        let paid_minor = if payment.paid() { payment.amount_minor } else { 0 };
        let amount_minor = if whole { paid_minor } else { amount_minor };
        let asked = self.decisions.refund.take().filter(|it| {
            let wanted = it.amount_minor.unwrap_or(paid_minor - it.returned_minor);
            (it.transaction, wanted) == (id, amount_minor)
        });
        let rules = [
            (asked.is_none(), "though nobody asked for it"),
            (asked.is_some_and(|it| it.returned_minor < gone), "on top of an earlier one"),
            (gone + amount_minor > paid_minor, "for more than is left of the payment"),
        ];
        self.judge(&format!("a refund of transaction {id}"), rules);
        self.count("refunds");
        self.add_refund(id, RefundKind::Refund, amount_minor, Some(self.local_now()));
    }

    /// Somebody refunds one of the latest payments in the portal, or its payer disputes it.
    pub fn return_money_elsewhere(&mut self, among_latest: usize) {
        let count = self.transactions.len();
        let Some(id) = self.rng.choice(count.saturating_sub(among_latest)..count) else { return };
        let paid_minor = self.transactions[id].amount_minor;
        let left = paid_minor - self.refunded_minor(id, Refund::stands);
        let disputed = self.refunds_of(id).any(|it| it.kind == RefundKind::Chargeback);
        let busy = self.refunds_of(id).any(|it| it.status == RefundStatus::Pending);
        if !self.transactions[id].paid() || !self.transactions[id].refundable {
            return;
        }
        if self.lists && !disputed && self.chance(50) {
            self.count("chargebacks");
            self.add_refund(id, RefundKind::Chargeback, paid_minor, None);
        } else if left > 0 && !busy {
            self.count("refunds in the portal");
            let amount_minor = if self.chance(50) { left } else { self.rng.i64(1..=left) };
            self.add_refund(id, RefundKind::Refund, amount_minor, None);
        }
    }

    fn add_refund(
        &mut self,
        id: usize,
        kind: RefundKind,
        amount_minor: i64,
        sent_at: Option<Time>,
    ) {
        let hours = match kind {
            RefundKind::Chargeback => self.rng.i64(1..30 * 24),
            RefundKind::Refund if self.chance(50) => 0,
            RefundKind::Refund => self.rng.i64(1..48),
        };
        let (made_at, era) = (self.now, self.era);
        let lag = if sent_at.is_some() { self.lag() } else { Lag { until: made_at, era } };
        let status = if hours == 0 { RefundStatus::Done } else { RefundStatus::Pending };
        let ends_at = made_at + TimeDelta::hours(hours);
        let refund = Refund { kind, amount_minor, status, sent_at, era, made_at, ends_at, lag };
        self.refunds.entry(id).or_default().push(refund);
    }

    pub(super) fn end_refunds(&mut self) {
        for refund in self.refunds.values_mut().flatten() {
            if refund.status == RefundStatus::Pending && refund.ends_at <= self.now {
                let fails = self.rng.u32(..5) == 0;
                refund.status = if fails { RefundStatus::Failed } else { RefundStatus::Done };
            }
        }
    }

    /// With their ids.
    fn shown_refunds(&self, id: usize) -> impl Iterator<Item = (String, &Refund)> {
        let shown = self.refunds_of(id).enumerate().filter(|(_, it)| self.shows(it.lag));
        shown.map(move |(number, it)| (format!("{id}/{number}"), it))
    }

    /// Tpay lists each refund. TBC gives their total, and says whether one is under way.
    pub fn returned(&self, id: usize) -> Returned {
        let payment = &self.transactions[id];
        let paid_minor = if payment.paid() { payment.amount_minor } else { 0 };
        let mut returned = Returned { paid_minor, ..Returned::default() };
        for (id, &Refund { kind, amount_minor, status, .. }) in self.shown_refunds(id) {
            match status {
                _ if self.lists => {
                    let (code, ended_at) = (None, None);
                    returned.items.push(ReturnedItem {
                        id,
                        kind,
                        amount_minor,
                        status,
                        code,
                        ended_at,
                    });
                }
                RefundStatus::Done => returned.total_minor += amount_minor,
                RefundStatus::Pending => returned.busy = true,
                RefundStatus::Failed | RefundStatus::Unknown => {}
            }
        }
        returned
    }

    pub fn list_refunds(&self, since: Time) -> Vec<ListedRefund> {
        let all = self.refunds.keys().flat_map(|id| self.shown_refunds(*id));
        all.filter(|(_, it)| it.kind == RefundKind::Refund && it.stands() && it.made_at >= since)
            .map(|(id, it)| ListedRefund {
                id,
                amount_minor: it.amount_minor,
                created_at: Some(it.made_at),
            })
            .collect()
    }

    /// The payments that were refunded in one piece.
    pub fn list_refunded(&self, since: Time) -> Vec<String> {
        let refunded = self.refunds.keys().filter(|id| {
            let payment = &self.transactions[**id];
            let whole = (RefundKind::Refund, RefundStatus::Done, payment.amount_minor);
            let mut shown = self.shown_refunds(**id);
            payment.created_at >= since
                && shown.any(|(_, it)| (it.kind, it.status, it.amount_minor) == whole)
        });
        refunded.map(usize::to_string).collect()
    }
}
