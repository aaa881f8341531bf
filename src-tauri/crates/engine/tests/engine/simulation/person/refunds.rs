//! Asking for refunds, asking again when unsure, and settling those whose result is unknown.

use duebook_billing::{RefundStatus, decimal_amount};
use serde_json::json;

use crate::simulation::provider::{Refund, RefundRequest};
use crate::simulation::world::World;

const REQUESTS_REMEMBERED: usize = 5;

impl World {
    pub(super) async fn tend_refunds(&mut self) {
        self.settle_refunds().await;
        self.check_for_refunds().await;
        for _ in 0..self.errands(45) {
            let mut payments = self.refundable(6).await;
            payments.retain(|it| self.model.lock().record.transactions[it.transaction].refundable);
            let Some(payment) = self.rng.choice(payments) else { return };
            let paid_minor =
                self.model.lock().record.transactions[payment.transaction].amount_minor;
            let request = RefundRequest {
                payment: payment.reference,
                transaction: payment.transaction,
                amount_minor: self.chance(70).then(|| self.rng.i64(1..=paid_minor / 2 + 1)),
                returned_minor: payment.returned_minor,
            };
            let answered = self.refund(request.clone()).await;
            if !answered || self.chance(20) {
                self.repeat_refund(request.clone()).await;
            }
            self.refund_requests.insert(0, request);
            self.refund_requests.truncate(REQUESTS_REMEMBERED);
        }
        if let Some(request) = self.rng.choice(&self.refund_requests).cloned()
            && self.chance(30)
        {
            self.repeat_refund(request).await;
        }
    }

    /// Polling alone finds a chargeback only after days, when its subscription may have ended.
    async fn check_for_refunds(&mut self) {
        for payment in self.refundable(self.size.subscriptions.min(30) as i64 * 2).await {
            let pending = |it: &Refund| it.status == RefundStatus::Pending && it.sent_at.is_none();
            let news = payment.returned_minor == 0
                && self.model.lock().record.refunds_of(payment.transaction).any(pending);
            if news && self.chance(50) {
                self.request("check_refunds", json!({"payment": payment.reference})).await;
            }
        }
    }

    async fn repeat_refund(&mut self, request: RefundRequest) {
        // A restore may have lost the payment, or given its reference to another.
        let mut payments = self.refundable(50).await.into_iter();
        if payments
            .any(|it| (&it.reference, it.transaction) == (&request.payment, request.transaction))
        {
            self.count("repeated requests for a refund");
            self.refund(request).await;
        }
    }

    async fn refund(&mut self, request: RefundRequest) -> bool {
        let input = json!({
            "payment": request.payment,
            "amount": request.amount_minor.map(decimal_amount),
            "already_returned": decimal_amount(request.returned_minor),
        });
        self.model.lock().record.decisions.refund = Some(request);
        let answered = self.request("refund", input).await.is_some();
        self.model.lock().record.decisions.refund = None;
        answered
    }

    async fn settle_refunds(&mut self) {
        let unknown = "SELECT payment, number, amount_minor, started_at FROM refunds
                       WHERE status = 'unknown' ORDER BY id";
        for (payment, number, amount_minor, started_at) in
            self.select::<(String, u32, i64, i64)>(unknown).await
        {
            let payments = self.refundable(i64::MAX).await;
            let id = payments.iter().find(|it| it.reference == payment).unwrap().transaction;
            let status = self.model.lock().record.refunds_of(id).find_map(|it| {
                let sent_at = it.sent_at.map(|at| at.timestamp());
                let ours = (it.amount_minor, sent_at) == (amount_minor, Some(started_at));
                (ours && it.stands()).then_some(it.status)
            });
            if status != Some(RefundStatus::Pending) && self.chance(60) {
                let input =
                    json!({"payment": payment, "number": number, "refunded": status.is_some()});
                self.command("settle_refund", input).await;
            }
        }
    }

    /// From the moment that Duebook has a chargeback on record, it must charge nothing by itself.
    pub async fn notice_chargebacks(&self) {
        let shown = "
            SELECT m.provider_id, s.ulid FROM refunds r JOIN payments m ON m.public_id = r.payment
            JOIN subscriptions s ON s.id = r.subscription_id
            WHERE kind = 'chargeback' AND r.status != 'failed' AND m.provider_id NOTNULL
              AND s.status != 'canceled'";
        for (id, subscription) in self.select::<(String, String)>(shown).await {
            let record = &mut self.model.lock().record;
            if record.history.chargebacks_shown.insert(id.parse().unwrap()) {
                record.decisions.disputed.insert(subscription);
            }
        }
    }
}
