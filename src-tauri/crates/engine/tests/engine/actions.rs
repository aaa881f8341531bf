//! Cancel, pause, resume, skip, repricing and the ends of a schedule.

use duebook_billing::Change;
use duebook_engine::subscriptions::AmountChange;
use duebook_sandbox::{Behaviour, Decline};
use serde_json::json;

use crate::support::{Shop, at, card, iteration, target};

#[tokio::test]
async fn cancel_stops_retries_and_later_dates() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_at("2027-01-15 09:00").await;
    shop.retry("a").await.unwrap();
    shop.engine.cancel_subscription(target("a")).await.unwrap();
    shop.run_at("2027-01-16 09:00").await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("a").await, ["canceled: failed"]);
    assert!(shop.taken().is_empty());
    assert!(shop.engine.resume_subscription(target("a")).await.is_err());

    let events = shop.events("a").await;
    let author = |change| events.iter().find(|it| it.change == change).unwrap().operator.as_deref();
    assert_eq!(author(Change::Canceled), Some("tester"));
    assert_eq!(author(Change::IterationCanceled { iteration: 1 }), None);
}

#[tokio::test]
async fn an_attempt_sent_before_a_cancel_still_gets_its_result() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({"instrument_type": "blik_payid"})).await;
    shop.sandbox.script(&card("a"), vec![Behaviour::Wait]);
    shop.run_at("2027-01-15 09:00").await;
    assert!(shop.engine.write_off(iteration("a", 1)).await.is_err(), "it is in flight");
    shop.engine.cancel_subscription(target("a")).await.unwrap();
    shop.sandbox.answer(&card("a"), true);
    shop.run_at("2027-01-15 10:00").await;
    assert_eq!(shop.timeline("a").await, ["paid: correct"]);
}

#[tokio::test]
async fn dates_in_a_pause_are_skipped_and_do_not_count() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({"count": "2"})).await;
    shop.run_at("2027-01-15 09:00").await;
    shop.engine.pause_subscription(target("a")).await.unwrap();
    shop.set_time(at("2027-03-16 09:00"));
    shop.engine.resume_subscription(target("a")).await.unwrap();
    assert_eq!(shop.run().await.started, 0);
    shop.run_at("2027-04-15 09:00").await;
    assert_eq!(shop.timeline("a").await, ["paid: correct", "skipped", "skipped", "paid: correct"]);
    assert_eq!(shop.status("a").await, "finished");
}

#[tokio::test]
async fn resuming_after_the_end_date_is_refused_with_the_reason() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({"end_date": "2027-06-21"})).await;
    shop.engine.pause_subscription(target("a")).await.unwrap();
    shop.set_time(at("2027-08-18 09:00"));
    let refusal = shop.engine.resume_subscription(target("a")).await.unwrap_err();
    assert_eq!(refusal.to_string(), "The subscription ended on 2027-06-21.");
    assert_eq!(shop.run().await.started, 0);
}

#[tokio::test]
async fn the_end_date_is_inclusive_and_finishing_waits_for_held_iterations() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({"end_date": "2027-02-15"})).await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("a").await, ["held/superseded", "paid: correct"]);
    assert_eq!(shop.status("a").await, "active");
    shop.engine.mark_paid_elsewhere(iteration("a", 1)).await.unwrap();
    assert_eq!(shop.status("a").await, "finished");
}

#[tokio::test]
async fn skipping_a_held_iteration_of_a_full_count_adds_a_future_date() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({"count": "1"})).await;
    shop.run_at("2027-03-16 09:00").await;
    shop.engine.skip_iteration(iteration("a", 1)).await.unwrap();
    assert_eq!(shop.run().await.started, 0);
    assert_eq!(shop.show("a").await.next_charge_at, Some(at("2027-04-15 09:00")));
}

#[tokio::test]
async fn skipping_the_next_date_twice_skips_one() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.engine.skip_next_date(iteration("a", 1)).await.unwrap();
    assert!(shop.engine.skip_next_date(iteration("a", 1)).await.is_err());
    shop.run_at("2027-01-15 09:00").await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("a").await, ["skipped", "paid: correct"]);
}

#[tokio::test]
async fn a_new_amount_starts_with_the_next_iteration() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    shop.set_time(at("2027-01-15 09:30"));
    shop.engine
        .change_amount(AmountChange { subscription: "a".into(), amount: "8.2".into() })
        .await
        .unwrap();
    shop.run().await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.taken(), [4900, 820]);
}

#[tokio::test]
async fn a_write_off_ends_the_retries_and_keeps_the_subscription() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_at("2027-01-15 09:00").await;
    assert_eq!(shop.engine.list_attention(Default::default()).await.unwrap().total, 1);
    shop.engine.write_off(iteration("a", 1)).await.unwrap();
    shop.run_at("2027-01-16 09:00").await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("a").await, ["unpaid: failed", "paid: correct"]);
    assert_eq!(shop.engine.list_attention(Default::default()).await.unwrap().total, 0);
}
