//! Planned and manual retries, and decline classes.

use duebook_billing::Trigger;
use duebook_sandbox::Decline;
use serde_json::json;

use crate::support::{ACCOUNTS, Shop, at, card, iteration};

#[tokio::test]
async fn the_second_iteration_fails_twice_and_is_then_paid() {
    for account in ACCOUNTS {
        let shop = Shop::open().await;
        shop.subscribe(account, "a", json!({})).await;
        shop.run_at("2027-01-15 09:00").await;
        shop.decline("a", Decline::InsufficientFunds, 2);
        shop.run_daily("2027-02-14", "2027-02-19").await;
        assert_eq!(shop.timeline("a").await, ["paid: correct", "paid: failed failed correct"]);
        let days = ["2027-02-15 09:00", "2027-02-16 09:00", "2027-02-17 09:00"];
        assert_eq!(shop.attempt_times("a", 2).await, days.map(at));
        let detail = shop.show("a").await;
        assert_eq!(detail.iterations[0].attempts[0].reason.unwrap().as_str(), "insufficient funds");
        assert_eq!(detail.next_charge_at, Some(at("2027-03-15 09:00")));
        assert_eq!(shop.taken(), [4900, 4900]);
    }
}

#[tokio::test]
async fn custom_delays_are_each_counted_from_the_attempt_before() {
    for account in ACCOUNTS {
        let shop = Shop::open().await;
        shop.subscribe(account, "a", json!({"retry_intervals": "10 minutes|12 hours|1 day"})).await;
        shop.decline("a", Decline::InsufficientFunds, 9);
        let times =
            ["2027-01-15 09:00", "2027-01-15 09:10", "2027-01-15 21:10", "2027-01-16 21:10"];
        for time in times {
            shop.set_time(at(time) - chrono::TimeDelta::seconds(1));
            assert_eq!(shop.run().await.started, 0, "a second before {time}");
            assert_eq!(shop.run_at(time).await.failed, 1, "at {time}");
        }
        shop.run_daily("2027-01-17", "2027-01-20").await;
        assert_eq!(shop.attempt_times("a", 1).await, times.map(at));
        assert_eq!(shop.timeline("a").await, ["unpaid: failed failed failed failed"]);
        assert_eq!(shop.status("a").await, "failed");
    }
}

#[tokio::test]
async fn fourteen_daily_retries_then_failure_and_a_new_card_revives() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.decline("a", Decline::InsufficientFunds, 99);
    shop.run_daily("2027-01-15", "2027-02-16").await;
    let times = shop.attempt_times("a", 1).await;
    assert_eq!((times.len(), times[14]), (15, at("2027-01-29 09:00")));
    assert_eq!(shop.timeline("a").await[1], "held/not_active");
    assert_eq!(shop.status("a").await, "failed");

    shop.replace_card("a", "new-card").await.unwrap();
    assert_eq!((shop.status("a").await, shop.run().await.started), ("active", 0));
    shop.retry("a").await.unwrap();
    shop.engine.approve_iteration(iteration("a", 2)).await.unwrap();
    assert_eq!(shop.run().await.paid, 2);
    assert!(shop.sandbox.charges().iter().all(|charge| charge.instrument == "new-card"));
}

#[tokio::test]
async fn keep_billing_goes_on_after_an_unpaid_iteration() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({"retry_intervals": "none", "keep_billing": true})).await;
    shop.decline("a", Decline::General, 1);
    shop.run_at("2027-01-15 09:00").await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("a").await, ["unpaid: failed", "paid: correct"]);
}

#[tokio::test]
async fn a_manual_retry_neither_moves_nor_uses_up_planned_ones() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({"retry_intervals": "1 day|1 day"})).await;
    assert!(shop.retry("a").await.unwrap_err().to_string().contains("no failed attempt"));
    shop.decline("a", Decline::InsufficientFunds, 3);
    shop.run_at("2027-01-15 09:00").await;
    shop.retry("a").await.unwrap();
    assert!(shop.retry("a").await.is_err(), "a double click asks once");
    shop.run_at("2027-01-15 09:30").await;
    shop.run_daily("2027-01-16", "2027-01-19").await;
    let attempts = &shop.show("a").await.iterations[0].attempts;
    let made: Vec<_> = attempts.iter().map(|it| (it.trigger, it.started_at)).collect();
    let expected = [
        (Trigger::Schedule, at("2027-01-15 09:00")),
        (Trigger::Manual, at("2027-01-15 09:30")),
        (Trigger::Retry, at("2027-01-16 09:00")),
        (Trigger::Retry, at("2027-01-17 09:00")),
    ];
    assert_eq!(made, expected);
    assert_eq!(shop.taken(), [4900]);
}

#[tokio::test]
async fn a_paid_manual_retry_ends_the_planned_ones() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_at("2027-01-15 09:00").await;
    shop.retry("a").await.unwrap();
    shop.run_daily("2027-01-16", "2027-01-18").await;
    assert_eq!(shop.timeline("a").await, ["paid: failed correct"]);
}

#[tokio::test]
async fn an_iteration_takes_thirty_retries_at_most() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({"instrument_type": "blik_payid"})).await;
    shop.decline("a", Decline::InsufficientFunds, 99);
    shop.run_at("2027-01-15 09:00").await;
    for _ in 0..30 {
        shop.retry("a").await.unwrap();
        assert_eq!(shop.run().await.failed, 1);
    }
    assert!(shop.retry("a").await.unwrap_err().to_string().contains("30 retries"));
}

#[tokio::test]
async fn a_stolen_card_is_not_tried_again_by_any_subscription() {
    for account in ACCOUNTS {
        let shop = Shop::open().await;
        shop.subscribe(account, "a", json!({})).await;
        shop.subscribe(
            account,
            "b",
            json!({"instrument": card("a"), "first_charge": "2027-01-20"}),
        )
        .await;
        shop.decline("a", Decline::Stolen, 1);
        shop.run_daily("2027-01-15", "2027-01-28").await;
        assert_eq!(shop.timeline("a").await, ["open: failed"]);
        assert_eq!(shop.timeline("b").await, ["held/instrument_unusable"]);
        shop.run_at("2027-01-29 09:00").await;
        assert_eq!(shop.timeline("a").await, ["unpaid: failed"]);
        assert!(shop.taken().is_empty());
    }
}

#[tokio::test]
async fn a_new_card_is_tried_at_once_after_a_hard_decline() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.decline("a", Decline::Expired, 1);
    shop.run_daily("2027-01-15", "2027-01-25").await;
    shop.replace_card("a", "new-card").await.unwrap();
    shop.run().await;
    assert_eq!(shop.timeline("a").await, ["paid: failed correct"]);
}

#[tokio::test]
async fn the_payers_refusal_stops_this_iteration_only() {
    let shop = Shop::open().await;
    let fields = json!({"instrument_type": "blik_payid", "keep_billing": true});
    shop.subscribe("tpay", "a", fields).await;
    shop.decline("a", Decline::PayerRefused, 1);
    shop.run_daily("2027-01-15", "2027-02-15").await;
    assert_eq!(shop.timeline("a").await, ["unpaid: failed", "paid: correct"]);
}

#[tokio::test]
async fn later_iterations_wait_while_one_is_retried() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({"every": "1 week", "retry_intervals": "9 days"})).await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_daily("2027-01-15", "2027-01-23").await;
    assert_eq!(shop.timeline("a").await, ["open: failed", "open"]);
    shop.run_at("2027-01-24 09:00").await;
    assert_eq!(shop.timeline("a").await, ["paid: failed correct", "paid: correct"]);
}
