//! Every refund is on record or in doubt, and every recorded refund was made.

use duebook_billing::RefundStatus;
use serde_json::json;

use crate::simulation::provider::Refund;
use crate::simulation::world::World;

impl World {
    /// Polling has a budget, so what went back elsewhere need show only once it is asked about.
    pub(super) async fn audit_refunds(&self, settled: bool) {
        if settled {
            for payment in self.refundable(i64::MAX).await {
                if self.model.lock().record.refunds.contains_key(&payment.transaction) {
                    let input = json!({"payment": payment.reference});
                    self.engine.dispatch("check_refunds", input).await.unwrap();
                }
            }
        }
        let payments = self.refundable(i64::MAX).await;
        let record = &self.model.lock().record;
        for payment in payments {
            let total = |counts: &dyn Fn(&Refund) -> bool| {
                record.refunded_minor(payment.transaction, counts)
            };
            let done = total(&|it| it.status == RefundStatus::Done);
            let sent = total(&|it| it.stands() && it.sent_at.is_some() && it.era == record.era);
            let complete =
                payment.done_minor == done && payment.returned_minor >= total(&Refund::stands);
            for (holds, otherwise) in [
                (payment.done_minor <= done, "a refund is on record that was not made"),
                (payment.returned_minor >= sent, "a refund that Duebook sent is not on record"),
                (complete || !settled, "a refund that the provider shows is not on record"),
            ] {
                let refunds = record.refunds.get(&payment.transaction);
                assert!(holds, "{otherwise}: {payment:#?} against {refunds:#?}");
            }
        }
    }
}
