//! Money that a provider took twice, refunds that meet credit, and chargebacks.

use duebook_sandbox::Dispute;

use super::*;
use crate::support::iteration;

/// January was declined, on a transaction that cannot be canceled.
pub(super) async fn declined_for_good() -> Shop {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    shop.suffer("tpay", |it| it.cancel_disabled = true);
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_at(JANUARY).await;
    shop
}

/// January was paid by a transfer of 49.00, and then by the payer on its declined transaction.
pub(super) async fn paid_twice() -> Shop {
    let shop = declined_for_good().await;
    shop.record("49").await;
    shop.pay_first_late().await;
    assert_eq!(shop.balance("a").await, [0, 0, 4900]);
    shop
}

impl Shop {
    pub(super) async fn pay_first_late(&self) {
        let declined = self.show("a").await.iterations[0].attempts[0].clone();
        assert!(self.sandbox.pay_late(&declined.reference));
        self.run_at("2027-01-16 09:00").await;
    }

    pub(super) async fn refund_first(&self, amount: &str, already_returned: &str) {
        let payment = &self.show("a").await.iterations.pop().unwrap().attempts[0].reference;
        let request =
            json!({"payment": payment, "amount": amount, "already_returned": already_returned});
        self.ask("refund", request).await;
    }

    pub(super) async fn dispute_first(&self) {
        let first = self.show("a").await.iterations.pop().unwrap().attempts.remove(0);
        self.sandbox.dispute(&first.provider_id.unwrap(), Dispute::Open);
        self.ask("check_refunds", json!({"payment": first.reference})).await;
    }
}

#[tokio::test]
async fn an_overpayment_pays_nothing_and_waits_until_all_of_it_is_refunded() {
    let shop = paid_twice().await;
    shop.refund_first("0.01", "0").await;
    shop.run_at(FEBRUARY).await;
    assert_eq!((shop.taken(), shop.balance("a").await), (vec![4900, 4900], [0, 0, 4899]));
    assert_eq!(shop.ask("list_attention", json!({"kind": "paid_twice"})).await["total"], 1);
    shop.refund_first("48.99", "0.01").await;
    assert_eq!(shop.balance("a").await, [0, 0, 0]);
    assert_eq!(shop.ask("list_attention", json!({})).await["total"], 0);
}

#[tokio::test]
async fn an_overpayment_is_credit_only_if_a_person_says_so() {
    for (keep_as_credit, taken) in [(true, vec![4900]), (false, vec![4900, 4900])] {
        let shop = paid_twice().await;
        shop.on_a("settle_overpayment", json!({"iteration": 1, "keep_as_credit": keep_as_credit}))
            .await;
        shop.run_at(FEBRUARY).await;
        assert_eq!((shop.taken(), shop.balance("a").await), (taken, [0, 0, 0]));
    }
}

#[tokio::test]
async fn a_refund_comes_out_of_credit_first_and_reopens_no_debt() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    shop.run_at(JANUARY).await;
    shop.record("20").await;
    shop.refund_first("15", "0").await;
    assert_eq!(shop.balance("a").await, [0, 500, 0]);
    shop.refund_first("34", "15").await;
    assert_eq!(shop.balance("a").await, [0, 0, 0]);
    assert_eq!(shop.timeline("a").await, ["paid: correct"]);
}

#[tokio::test]
async fn credit_that_outlasts_a_subscription_waits_for_a_person() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    let payment = shop.record("20").await;
    shop.on_a("cancel_subscription", json!({})).await;
    let listed = shop.engine.all_problems().await.unwrap();
    assert_eq!(
        listed.iter().map(|it| json!(it.payment)).collect::<Vec<_>>(),
        std::slice::from_ref(&payment)
    );
    shop.ask("mark_credit_handled", json!({"payment": payment})).await;
    assert!(shop.engine.all_problems().await.unwrap().is_empty());
    assert_eq!(shop.balance("a").await, [0, 0, 0]);
}

#[tokio::test]
async fn a_chargeback_holds_the_next_charge_until_a_person_decides() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    shop.run_at(JANUARY).await;
    shop.dispute_first().await;
    assert!(shop.show("a").await.warning.unwrap().to_string().contains("chargeback"));
    shop.run_at(FEBRUARY).await;
    assert_eq!(shop.timeline("a").await, ["paid: correct", "held/chargeback"]);
    shop.engine.approve_iteration(iteration("a", 2)).await.unwrap();
    shop.run().await;
    shop.run_at(MARCH).await;
    assert_eq!((shop.taken(), shop.balance("a").await), (vec![4900; 3], [0, 0, 0]));
}
