//! Refunds and chargebacks.

use duebook_engine::refunds::{
    PaidTarget, RefundFilter, RefundRequest, RefundSettlement, RefundTarget, Refunded,
};
use duebook_engine::{Engine, ErrorCode, Result};
use duebook_sandbox::{Behaviour, Decline, Dispute};
use serde_json::json;

use crate::mishaps::eventually;
use crate::support::{ACCOUNTS, Shop, at};

/// A shop with 49.00 paid on 15 January at 09:00.
struct Paid {
    shop: Shop,
    account: &'static str,
    payment: String,
    provider_id: String,
}

fn request(payment: &str, amount: Option<&str>, returned: Option<&str>) -> RefundRequest {
    let (amount, already_returned) = (amount.map(Into::into), returned.map(Into::into));
    RefundRequest { payment: payment.into(), amount, already_returned }
}

impl Paid {
    async fn on(account: &'static str) -> Self {
        Self::with(account, json!({})).await
    }

    async fn with(account: &'static str, fields: serde_json::Value) -> Self {
        let shop = Shop::open().await;
        shop.subscribe(account, "A", fields).await;
        shop.run_at("2027-01-15 09:00").await;
        let attempt = shop.show("A").await.iterations.remove(0).attempts.remove(0);
        Self {
            shop,
            account,
            payment: attempt.reference,
            provider_id: attempt.provider_id.unwrap(),
        }
    }

    async fn refund(&self, amount: Option<&str>, returned: Option<&str>) -> Result<Refunded> {
        self.shop.engine.refund(request(&self.payment, amount, returned)).await
    }

    async fn refusal(&self, amount: Option<&str>, returned: Option<&str>) -> String {
        self.refund(amount, returned).await.unwrap_err().to_string()
    }

    /// Oldest first, like `["refund done 1000"]`.
    async fn refunds(&self) -> Vec<String> {
        let target = PaidTarget { payment: self.payment.clone() };
        let refunds = self.shop.engine.payment_refunds(target).await.unwrap().refunds;
        self.shop.assert_sound().await;
        refunds.iter().map(|it| format!("{} {} {}", it.kind, it.status, it.amount_minor)).collect()
    }

    fn sent(&self) -> u64 {
        self.shop.asked(self.account, "refund")
    }

    fn next_refund(&self, behaviour: Behaviour) {
        self.shop.sandbox.script("refund", vec![behaviour]);
    }

    async fn needing_attention(&self) -> i64 {
        let filter = RefundFilter { needs_attention: Some(true), ..Default::default() };
        let listed = self.shop.engine.list_refunds(filter).await.unwrap().total;
        assert_eq!(self.shop.engine.attention_summary(()).await.unwrap().refunds, listed);
        listed
    }
}

#[tokio::test]
async fn a_refunded_iteration_stays_paid_and_is_not_charged_again() {
    for account in ACCOUNTS {
        let it = Paid::on(account).await;
        assert_eq!(it.refund(None, None).await.unwrap().refund.status.as_str(), "done");
        it.shop.run_daily("2027-01-16", "2027-01-18").await;
        assert_eq!(it.shop.timeline("A").await, ["paid: correct"]);
        assert_eq!((it.shop.taken(), it.shop.given_back()), (vec![4900], vec![4900]));
        assert_eq!(it.refunds().await, ["refund done 4900"]);
        assert!(it.refusal(None, Some("49")).await.contains("Nothing is left"));
        let events = it.shop.events("A").await;
        assert!(format!("{:?}", events[0].change).contains("was refunded to"));
        assert_eq!(events[1].operator.as_deref(), Some("tester"));
    }
}

#[tokio::test]
async fn several_refunds_each_go_to_the_payment_and_never_exceed_it() {
    for account in ACCOUNTS {
        let it = Paid::on(account).await;
        it.shop.set_time(at("2027-01-16 09:00"));
        assert!(it.refusal(Some("49.01"), None).await.contains("Only 49.00"));
        it.refund(Some("10"), None).await.unwrap();
        it.refund(Some("10"), Some("10")).await.unwrap();
        assert!(it.refusal(Some("29.01"), Some("20")).await.contains("Only 29.00"));
        assert!(it.refusal(Some("5"), None).await.contains("has gone back already"));
        let last = it.refund(None, Some("20")).await.unwrap().refund;
        assert_ne!(last.provider_id, Some(it.provider_id.clone()));
        assert_eq!((it.shop.given_back(), it.sent()), (vec![1000, 1000, 2900], 3));
        assert_eq!(it.refunds().await.len(), 3);
    }
}

#[tokio::test]
async fn bad_requests_name_their_fault_and_send_nothing() {
    let it = Paid::on("tpay").await;
    for amount in ["0", "-5", "1.005", "ten", ""] {
        assert_eq!(it.refund(Some(amount), None).await.unwrap_err().fields[0].field, "amount");
    }
    // The last would be a second name for the same attempt.
    for payment in ["nothing".to_owned(), it.payment.replace("-1-1", "-01-1")] {
        let error = it.shop.engine.refund(request(&payment, None, None)).await.unwrap_err();
        assert_eq!(error.code, ErrorCode::NotFound);
    }
    it.shop.decline("A", Decline::InsufficientFunds, 1);
    it.shop.run_at("2027-02-15 09:00").await;
    let declined = request(&it.payment.replace("-1-1", "-2-1"), None, None);
    assert!(it.shop.engine.refund(declined).await.unwrap_err().to_string().contains("was taken"));
    assert_eq!(it.sent(), 0);
}

#[tokio::test]
async fn the_same_request_acts_once_even_from_two_processes() {
    for account in ACCOUNTS {
        let it = Paid::on(account).await;
        it.shop.set_time(at("2027-01-16 09:00"));
        let other = Engine::open(it.shop.options.clone()).await.unwrap();
        it.next_refund(Behaviour::Delay { ms: 200 });
        let (first, second, third) = tokio::join!(
            it.refund(Some("10"), None),
            it.refund(Some("10"), None),
            other.refund(request(&it.payment, Some("10"), None)),
        );
        let fresh =
            [first, second, third].into_iter().filter(|made| !made.as_ref().unwrap().repeated);
        assert_eq!(fresh.count(), 1);
        assert!(it.refund(Some("10"), None).await.unwrap().repeated);
        assert_eq!((it.refunds().await, it.sent()), (vec!["refund done 1000".into()], 1));
    }
}

#[tokio::test]
async fn a_refund_is_committed_before_it_is_sent_and_a_pass_leaves_it_alone() {
    let it = Paid::on("tbc").await;
    it.next_refund(Behaviour::Delay { ms: 60_000 });
    let watch = async {
        eventually("the refund", async || it.sent() > 0).await;
        it.shop.run().await;
        it.refunds().await
    };
    tokio::select! {
        _ = it.refund(Some("10"), None) => panic!("the reply is late"),
        refunds = watch => assert_eq!(refunds, ["refund pending 1000"]),
    }
}

#[tokio::test]
async fn a_lost_reply_is_settled_by_reading_the_provider() {
    for account in ACCOUNTS {
        for behaviour in [Behaviour::TakeAndDrop, Behaviour::ErrorAfterTaking, Behaviour::Garble] {
            let it = Paid::on(account).await;
            it.next_refund(behaviour);
            it.refund(Some("10"), None).await.unwrap();
            assert_eq!((it.refunds().await, it.sent()), (vec!["refund done 1000".into()], 1));
        }
    }
}

#[tokio::test]
async fn a_request_that_never_arrived_is_unknown_until_the_provider_has_had_time() {
    for account in ACCOUNTS {
        let it = Paid::on(account).await;
        it.next_refund(Behaviour::DropWithoutTaking);
        it.refund(Some("10"), None).await.unwrap();
        it.shop.run_at("2027-01-15 09:30").await;
        assert_eq!(it.refunds().await, ["refund unknown 1000"]);
        assert!(it.refund(Some("10"), None).await.unwrap().repeated);
        assert!(it.refusal(Some("5"), Some("10")).await.contains("Settle it first"));
        it.shop.run_at("2027-01-15 10:30").await;
        assert_eq!((it.refunds().await, it.sent()), (vec!["refund failed 1000".into()], 1));
        assert_eq!(it.needing_attention().await, 1);
        it.refund(Some("10"), None).await.unwrap();
        assert_eq!(it.shop.given_back(), [1000]);
    }
}

#[tokio::test]
async fn a_person_settles_what_the_provider_cannot() {
    let it = Paid::on("tbc").await;
    it.next_refund(Behaviour::ErrorBeforeTaking);
    it.refund(None, None).await.unwrap();
    it.shop.suffer("tbc", |it| it.down = true);
    assert!(it.shop.run_at("2027-01-17 09:00").await.warnings.is_empty());
    assert_eq!(
        (it.refunds().await, it.needing_attention().await),
        (vec!["refund unknown 4900".into()], 1)
    );
    let word = RefundSettlement { payment: it.payment.clone(), number: 1, refunded: false };
    it.shop.engine.settle_refund(word.clone()).await.unwrap();
    assert!(it.shop.engine.settle_refund(word).await.is_err());
    assert_eq!(
        (it.refunds().await, it.needing_attention().await),
        (vec!["refund failed 4900".into()], 0)
    );
}

#[tokio::test]
async fn a_crash_while_sending_is_recovered_without_sending_again() {
    for account in ACCOUNTS {
        let mut it = Paid::on(account).await;
        it.refund(Some("10"), None).await.unwrap();
        let as_committed = "UPDATE refunds SET status = 'pending', sending = 1, provider_id = NULL,
                            code = NULL, finished_at = NULL, check_at = NULL";
        it.shop.tamper(as_committed).await;
        it.shop.restart().await;
        it.shop.run().await;
        assert_eq!((it.refunds().await, it.sent()), (vec!["refund done 1000".into()], 1));
    }
}

#[tokio::test]
async fn a_refusal_leaves_the_money_refundable() {
    for account in ACCOUNTS {
        let it = Paid::on(account).await;
        it.next_refund(Behaviour::Throttle { retry_after_seconds: 5 });
        assert_eq!(it.refund(None, None).await.unwrap_err().code, ErrorCode::Provider);
        it.refund(None, None).await.unwrap();
        assert_eq!(it.refunds().await, ["refund failed 4900", "refund done 4900"]);
    }
}

#[tokio::test]
async fn a_restored_database_does_not_refund_again() {
    for account in ACCOUNTS {
        let mut it = Paid::on(account).await;
        let snapshot = it.shop.snapshot().await;
        it.shop.set_time(at("2027-01-16 09:00"));
        it.refund(Some("10"), None).await.unwrap();
        it.shop.go_back_to(&snapshot).await;
        assert_eq!(it.refund(Some("10"), None).await.unwrap_err().code, ErrorCode::Restored);
        it.shop.engine.resume_charging(()).await.unwrap();
        assert!(it.refusal(Some("10"), None).await.contains("has gone back already"));
        assert_eq!((it.refunds().await, it.sent()), (vec!["refund done 1000".into()], 1));
    }
}

#[tokio::test]
async fn tbc_allows_one_partial_refund_on_the_day_in_tbilisi() {
    let it = Paid::on("tbc").await;
    it.refund(Some("10"), None).await.unwrap();
    it.shop.set_time(at("2027-01-15 19:59"));
    assert!(it.refusal(None, Some("10")).await.contains("only one partial refund on the day"));
    assert!(!it.shop.sandbox.refund_in_portal(&it.provider_id, 100));
    it.shop.set_time(at("2027-01-15 20:00"));
    it.refund(None, Some("10")).await.unwrap();
    assert_eq!(it.shop.given_back(), [1000, 3900]);
}

#[tokio::test]
async fn an_accepted_refund_is_followed_to_its_end() {
    let blik = json!({ "instrument_type": "blik_payid", "blik_model": "O" });
    for (account, fields, behaviour, end) in [
        ("tpay", blik.clone(), Behaviour::Pay, "done"),
        ("tpay", blik, Behaviour::Decline(Decline::General), "failed"),
        ("tpay", json!({}), Behaviour::Decline(Decline::General), "failed"),
        ("tbc", json!({}), Behaviour::Wait, "done"),
    ] {
        let it = Paid::with(account, fields).await;
        it.next_refund(behaviour);
        it.refund(None, None).await.unwrap();
        assert_eq!(it.refunds().await, ["refund pending 4900"]);
        it.shop.run_at("2027-01-15 09:15").await;
        assert_eq!(it.refunds().await, [format!("refund {end} 4900")]);
        assert_eq!(it.needing_attention().await, i64::from(end == "failed"));
    }
}

#[tokio::test]
async fn refunds_made_elsewhere_are_noticed_once() {
    // Tpay's lists show them in the next survey. At TBC the payment waits for its turn.
    for (account, later) in [("tpay", "2027-01-15 11:00"), ("tbc", "2027-01-16 09:00")] {
        for amount in [1500, 4900] {
            let it = Paid::on(account).await;
            assert!(it.shop.sandbox.refund_in_portal(&it.provider_id, amount));
            it.shop.run_at(later).await;
            assert_eq!(it.refunds().await, [format!("refund done {amount}")]);
            it.shop.run_at("2027-01-25 09:00").await;
            assert_eq!(it.refunds().await.len(), 1);
        }
    }
}

#[tokio::test]
async fn a_chargeback_of_a_settled_payment_needs_attention_and_reopens_nothing() {
    for (end, status) in [(Dispute::Lost, "done"), (Dispute::Won, "failed")] {
        let it = Paid::on("tpay").await;
        it.shop.sandbox.dispute(&it.provider_id, Dispute::Open);
        it.shop.run_at("2027-01-16 09:00").await;
        assert_eq!(it.refunds().await, ["chargeback pending 4900"]);
        assert!(it.refund(None, None).await.is_err());
        assert_eq!(it.needing_attention().await, 1);
        let target = RefundTarget { payment: it.payment.clone(), number: 1 };
        it.shop.engine.mark_refund_reviewed(target).await.unwrap();
        assert_eq!(it.needing_attention().await, 0);
        it.shop.sandbox.dispute(&it.provider_id, end);
        it.shop.run_at("2027-01-16 10:00").await;
        assert_eq!(it.refunds().await, [format!("chargeback {status} 4900")]);
        assert_eq!(it.needing_attention().await, 1);
        assert_eq!((it.shop.timeline("A").await, it.sent()), (vec!["paid: correct".into()], 0));
    }
}

#[tokio::test]
async fn watching_a_large_book_costs_little() {
    for (account, read) in [("tpay", "read refunds"), ("tbc", "read")] {
        let shop = Shop::open().await;
        for index in 0..70 {
            shop.subscribe(account, &format!("S{index}"), json!({})).await;
        }
        let mut reads = Vec::new();
        for time in ["15 09:00", "15 09:05", "16 09:00", "16 09:30", "16 10:00", "16 11:00"] {
            shop.run_at(&format!("2027-01-{time}")).await;
            reads.push(shop.asked(account, read));
        }
        assert_eq!(reads, [0, 0, 60, 60, 70, 70]);
    }
}

#[tokio::test]
async fn refunding_the_second_payment_settles_an_iteration_that_was_paid_twice() {
    let shop = Shop::open().await;
    shop.suffer("tpay", |it| it.cancel_disabled = true);
    shop.subscribe("tpay", "A", json!({})).await;
    shop.decline("A", Decline::InsufficientFunds, 1);
    shop.run_daily("2027-01-15", "2027-01-16").await;
    let late = shop.show("A").await.iterations.remove(0).attempts.remove(0).reference;
    assert!(shop.sandbox.pay_late(&late));
    shop.run_at("2027-01-17 09:00").await;
    let attention = async || shop.show("A").await.iterations[0].attention.map(|it| it.as_str());
    shop.engine.refund(request(&late, Some("40"), None)).await.unwrap();
    assert_eq!(attention().await, Some("paid_twice"));
    shop.engine.refund(request(&late, None, Some("40"))).await.unwrap();
    assert_eq!(attention().await, None);
    assert_eq!(shop.timeline("A").await, ["paid: correct correct"]);
    shop.assert_sound().await;
}

#[tokio::test]
async fn check_finds_more_refunded_than_paid() {
    let it = Paid::on("tbc").await;
    it.refund(None, None).await.unwrap();
    it.shop.tamper("UPDATE refunds SET amount_minor = 4901").await;
    let faults = it.shop.engine.check(()).await.unwrap().faults;
    assert!(faults[0].message.to_string().contains("only 49.00 GEL was paid"), "{faults:?}");
}

#[tokio::test]
async fn an_unsettled_refund_is_not_asked_about_while_its_account_backs_off() {
    let it = Paid::on("tpay").await;
    it.next_refund(Behaviour::DropWithoutTaking);
    it.refund(Some("10"), None).await.unwrap();
    it.shop.subscribe("tpay", "B", json!({ "first_charge": "2027-01-15 09:05" })).await;
    let asked = || it.shop.asked("tpay", "read refunds");
    let before = asked();

    it.shop.suffer("tpay", |it| it.throttled = Some(600));
    assert!(it.shop.run_at("2027-01-15 09:05").await.account_problems.contains_key("tpay"));
    it.shop.heal("tpay");
    it.shop.run_at("2027-01-15 09:10").await;
    assert_eq!(asked(), before);
    it.shop.run_at("2027-01-15 09:20").await;
    assert_eq!(asked(), before + 1);
}
