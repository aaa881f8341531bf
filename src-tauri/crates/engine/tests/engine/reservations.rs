//! TBC's pre-authorisation and statement text.

use duebook_engine::Result;
use duebook_engine::refunds::RefundRequest;
use duebook_engine::reservations::{CardOptionsChange, Completion};
use duebook_engine::subscriptions::CardOptionsInput;
use duebook_sandbox::{Behaviour, Decline};
use serde_json::{Value, json};

use crate::support::{Shop, at, iteration, target};

async fn subscribed(mode: &str) -> Shop {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "A", json!({ "pre_authorise": mode })).await;
    shop
}

/// 49.00 reserved on 15 January at 09:00, waiting for a person.
async fn reserved() -> Shop {
    let shop = subscribed("manual").await;
    shop.run_at("2027-01-15 09:00").await;
    shop
}

async fn complete(shop: &Shop, amount: Option<&str>) -> Result<()> {
    let amount = amount.map(Into::into);
    shop.engine
        .complete_reservation(Completion { subscription: "A".into(), iteration: 1, amount })
        .await
}

async fn attention(shop: &Shop) -> Vec<&'static str> {
    shop.assert_sound().await;
    let items = shop.engine.list_attention(Default::default()).await.unwrap().items;
    items.iter().map(|item| item.kind.as_str()).collect()
}

#[tokio::test]
async fn automatic_completion_takes_the_money_in_the_same_pass() {
    let shop = subscribed("automatic").await;
    shop.run_at("2027-01-15 09:00").await;
    assert_eq!(shop.timeline("A").await, ["paid: correct"]);
    assert_eq!((shop.taken(), shop.asked("tbc", "complete")), (vec![4900], 1));
    assert!(attention(&shop).await.is_empty());
}

#[tokio::test]
async fn a_declined_reservation_is_retried_like_any_charge() {
    let shop = subscribed("automatic").await;
    shop.decline("A", Decline::InsufficientFunds, 1);
    shop.run_daily("2027-01-15", "2027-01-16").await;
    assert_eq!(shop.timeline("A").await, ["paid: failed correct"]);
}

#[tokio::test]
async fn a_partial_completion_is_what_was_collected_and_what_can_be_refunded() {
    let shop = reserved().await;
    assert_eq!((shop.taken(), attention(&shop).await), (vec![], vec!["reserved"]));
    assert!(complete(&shop, Some("49.01")).await.unwrap_err().to_string().contains("Only 49.00"));
    complete(&shop, Some("30")).await.unwrap();
    assert!(complete(&shop, Some("30")).await.is_err());
    shop.run().await;
    let shown = shop.show("A").await;
    assert_eq!((shown.iterations[0].amount_minor, shown.amount_minor), (3000, 4900));
    assert_eq!((shop.taken(), attention(&shop).await), (vec![3000], vec![]));
    let payment = shown.iterations[0].attempts[0].reference.clone();
    let made = shop.engine.refund(RefundRequest { payment, ..Default::default() }).await.unwrap();
    assert_eq!((made.refund.amount_minor, made.refund.status.as_str()), (3000, "done"));
}

#[tokio::test]
async fn a_release_takes_nothing_and_skips_the_iteration() {
    for behaviour in [Behaviour::Pay, Behaviour::TakeAndDrop, Behaviour::Wait] {
        let shop = reserved().await;
        shop.sandbox.script("refund", vec![behaviour]);
        shop.engine.release_reservation(iteration("A", 1)).await.unwrap();
        shop.run_daily("2027-01-15", "2027-01-17").await;
        assert_eq!(shop.timeline("A").await, ["skipped: canceled"]);
        assert_eq!((shop.asked("tbc", "pay"), shop.asked("tbc", "refund")), (1, 1));
        assert!(shop.taken().is_empty() && shop.sandbox.given_back().is_empty());
    }
}

#[tokio::test]
async fn waiting_reservations_stay_pending_and_block_nothing() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "A", json!({ "pre_authorise": "manual", "every": "1 day" })).await;
    // More than the card's cap of declines, which a reservation must not count towards.
    shop.run_daily("2027-01-15", "2027-01-31").await;
    assert_eq!(shop.timeline("A").await, ["open: pending"; 17]);
    assert_eq!((shop.asked("tbc", "pay"), attention(&shop).await), (17, vec!["reserved"; 17]));
    assert!(shop.retry("A").await.is_err());
    assert!(shop.engine.write_off(iteration("A", 1)).await.is_err());
}

#[tokio::test]
async fn a_reservation_warns_before_it_lapses_and_is_then_held() {
    let shop = reserved().await;
    shop.run_at("2027-02-09 08:59").await;
    assert_eq!(attention(&shop).await, ["reserved"]);
    shop.suffer("tbc", |it| it.down = true);
    shop.run_at("2027-02-09 09:00").await;
    assert_eq!(attention(&shop).await, ["reservation_ending"]);
    shop.heal("tbc");
    shop.set_time(at("2027-02-14 09:00"));
    assert!(complete(&shop, None).await.unwrap_err().to_string().contains("lapsed"));
    shop.run().await;
    assert_eq!(shop.timeline("A").await, ["held/reservation_ended: canceled"]);
    assert_eq!((shop.asked("tbc", "pay"), attention(&shop).await), (1, vec!["held"]));
    shop.engine.approve_iteration(iteration("A", 1)).await.unwrap();
    shop.run().await;
    assert_eq!(shop.timeline("A").await, ["open: canceled pending"]);
}

#[tokio::test]
async fn a_release_in_the_portal_is_never_taken_for_a_payment() {
    let shop = reserved().await;
    let id = shop.show("A").await.iterations[0].attempts[0].provider_id.clone().unwrap();
    assert!(!shop.sandbox.refund_in_portal(&id, 100));
    assert!(shop.sandbox.refund_in_portal(&id, 4900));
    complete(&shop, None).await.unwrap();
    shop.run().await;
    assert_eq!(shop.timeline("A").await, ["held/reservation_ended: canceled"]);
    assert_eq!(shop.asked("tbc", "complete"), 0);
}

#[tokio::test]
async fn a_completion_whose_reply_is_lost_is_read_and_not_resent() {
    use Behaviour::{ErrorAfterTaking, Garble, TakeAndDrop, Wait};
    for behaviour in [TakeAndDrop, ErrorAfterTaking, Garble, Wait] {
        let mut shop = subscribed("automatic").await;
        shop.sandbox.script("completion", vec![behaviour]);
        shop.run_at("2027-01-15 09:00").await;
        assert_eq!(shop.timeline("A").await, ["open: pending"]);
        shop.restart().await;
        shop.run_at("2027-01-15 09:20").await;
        assert_eq!(shop.timeline("A").await, ["paid: correct"]);
        assert_eq!((shop.taken(), shop.asked("tbc", "complete")), (vec![4900], 1));
    }
}

#[tokio::test]
async fn a_completion_that_was_not_made_goes_to_a_person() {
    for behaviour in [Behaviour::DropWithoutTaking, Behaviour::Refuse] {
        let shop = subscribed("automatic").await;
        shop.sandbox.script("completion", vec![behaviour]);
        for time in ["09:00", "09:20", "10:30", "12:00"] {
            shop.run_at(&format!("2027-01-15 {time}")).await;
        }
        assert_eq!((attention(&shop).await, shop.asked("tbc", "complete")), (vec!["reserved"], 1));
        assert!(shop.show("A").await.iterations[0].reservation.as_ref().unwrap().problem.is_some());
        complete(&shop, None).await.unwrap();
        shop.run().await;
        assert_eq!(shop.taken(), [4900]);
    }
}

#[tokio::test]
async fn a_throttled_completion_is_sent_later_unless_the_subscription_was_canceled() {
    for (cancel, taken) in [(false, vec![4900]), (true, vec![])] {
        let shop = subscribed("automatic").await;
        shop.sandbox.script("completion", vec![Behaviour::Throttle { retry_after_seconds: 60 }]);
        shop.run_at("2027-01-15 09:00").await;
        if cancel {
            shop.engine.cancel_subscription(target("A")).await.unwrap();
        }
        shop.run_at("2027-01-15 12:00").await;
        assert_eq!(shop.taken(), taken);
        assert_eq!(attention(&shop).await.len(), usize::from(cancel));
    }
}

#[tokio::test]
async fn execute_carries_the_statement_text_in_every_currency() {
    for currency in ["GEL", "USD", "EUR"] {
        let shop = Shop::open().await;
        let text = "x".repeat(25);
        let id = shop
            .subscribe("tbc", "A", json!({ "statement_text": text, "currency": currency }))
            .await;
        let options =
            CardOptionsInput { pre_authorise: Some("automatic".into()), statement_text: None };
        shop.engine
            .change_card_options(CardOptionsChange { subscription: id.clone(), options })
            .await
            .unwrap();
        shop.run_at("2027-01-15 09:00").await;
        let requests = shop.sandbox.requests();
        let sent = &requests.recent().find(|it| it.endpoint == "pay").unwrap().body;
        let reference = format!("{id}-1-1");
        let expected = json!({
            "recId": "card-of-A", "money": { "amount": 49.0, "currency": currency },
            "initiator": "merchant", "preAuth": true,
            "merchantPaymentId": reference, "extra": text, "extra2": reference,
        });
        assert_eq!(serde_json::from_str::<Value>(sent).unwrap(), expected);
        assert_eq!(shop.sandbox.charges()[0].currency, currency);
    }
}

#[tokio::test]
async fn card_options_are_checked_at_their_fields() {
    let shop = Shop::open().await;
    for (account, field, value) in [
        ("tbc", "statement_text", "x".repeat(26)),
        ("tbc", "statement_text", "ჯიმი".to_owned()),
        ("tbc", "pre_authorise", "maybe".to_owned()),
        ("tpay", "pre_authorise", "manual".to_owned()),
        ("tpay", "statement_text", "Gym".to_owned()),
    ] {
        let error = shop.try_subscribe(account, "A", json!({ field: value })).await.unwrap_err();
        assert_eq!(error.fields[0].field, field);
    }
}

#[tokio::test]
async fn a_restored_database_neither_releases_nor_repeats_a_completed_reservation() {
    let mut shop = reserved().await;
    let snapshot = shop.snapshot().await;
    complete(&shop, Some("30")).await.unwrap();
    shop.run().await;
    shop.go_back_to(&snapshot).await;
    // At TBC a release is the same call as a refund.
    shop.engine.release_reservation(iteration("A", 1)).await.unwrap();
    shop.run().await;
    assert_eq!(shop.timeline("A").await, ["paid: correct"]);
    assert_eq!((shop.taken(), shop.asked("tbc", "refund")), (vec![3000], 0));
}

#[tokio::test]
async fn a_debt_that_a_cancel_kept_outlasts_its_reservation() {
    let shop = reserved().await;
    shop.ask("cancel_with_debt", json!({ "subscription": "A", "keep_debt": true })).await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("A").await, ["unpaid: canceled"]);
    assert_eq!(attention(&shop).await, ["unpaid"]);
}

#[tokio::test]
async fn skipping_a_charge_that_a_reservation_paid_in_part_leaves_credit() {
    let shop = reserved().await;
    let correction = json!({ "subscription": "A", "amount": "60", "correct_owed": true });
    shop.ask("change_price", correction).await;
    complete(&shop, None).await.unwrap();
    shop.run().await;
    shop.engine.skip_iteration(iteration("A", 1)).await.unwrap();
    assert_eq!(attention(&shop).await, [""; 0]);
    shop.run_at("2027-02-15 09:00").await;
    let next = json!({ "subscription": "A", "iteration": 2 });
    shop.ask("complete_reservation", next).await;
    shop.run().await;
    assert_eq!(shop.taken(), [4900, 1100]);
}
