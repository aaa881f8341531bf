//! Collecting what is still owed after its planned retries, one charge at a time or in bulk.

use duebook_sandbox::{Behaviour, Decline};
use serde_json::{Value, json};

use crate::hosted;
use crate::listening::Listening;
use crate::mishaps::DUE;
use crate::support::{ACCOUNTS, Shop, at, card, iteration, target};

/// Three instalments, of which the second is unpaid.
async fn finish_with_a_debt(shop: &Shop, account: &str) {
    let fields = json!({"count": "3", "keep_billing": true, "retry_intervals": "none"});
    shop.subscribe(account, "a", fields).await;
    shop.run_at(DUE).await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_at("2027-02-15 09:00").await;
    shop.run_at("2027-03-15 09:00").await;
    assert_eq!(shop.status("a").await, "finished");
}

async fn finished_with_a_debt(account: &str) -> Shop {
    let shop = Shop::open().await;
    finish_with_a_debt(&shop, account).await;
    shop
}

async fn retry_in_bulk(shop: &Shop, references: &[&str]) -> Value {
    let charges: Vec<_> = references.iter().map(|it| iteration(it, 1)).collect();
    let request = json!({"action": "retry", "charges": charges, "dry_run": false});
    shop.ask("bulk", request).await
}

#[tokio::test]
async fn a_manual_retry_collects_an_instalment_of_a_finished_subscription() {
    for account in ACCOUNTS {
        let shop = finished_with_a_debt(account).await;
        shop.decline("a", Decline::InsufficientFunds, 1);
        for _ in 0..2 {
            shop.retry("a").await.unwrap();
            shop.assert_sound().await;
            assert_eq!(shop.run().await.started, 1);
        }
        shop.run_at("2027-04-15 09:00").await;
        assert_eq!(shop.timeline("a").await[1], "paid: failed failed correct");
        assert_eq!((shop.status("a").await, shop.taken().len()), ("finished", 3));
        assert!(shop.retry("a").await.is_err());
        shop.assert_sound().await;
    }
}

#[tokio::test]
async fn a_finished_subscription_takes_a_new_card_only_while_it_is_owed_something() {
    let shop = finished_with_a_debt("tbc").await;
    assert!(shop.show("a").await.actions.replace_instrument.allowed);
    shop.replace_card("a", "new-card").await.unwrap();
    assert_eq!(shop.run().await.started, 0);
    shop.retry("a").await.unwrap();
    shop.run().await;
    assert_eq!(shop.sandbox.charges()[2].instrument, "new-card");
    assert!(shop.replace_card("a", "third-card").await.is_err());
}

#[tokio::test]
async fn a_finished_subscriptions_retry_that_came_too_late_is_held_and_can_be_approved() {
    let shop = finished_with_a_debt("tpay").await;
    shop.retry("a").await.unwrap();
    assert_eq!(shop.run_at("2027-04-20 09:00").await.held, 1);
    shop.engine.approve_iteration(iteration("a", 2)).await.unwrap();
    assert_eq!(shop.run().await.paid, 1);
    shop.assert_sound().await;
}

#[tokio::test]
async fn a_finished_subscriptions_retry_is_not_sent_again_after_a_restore() {
    for account in ACCOUNTS {
        let mut shop = finished_with_a_debt(account).await;
        shop.retry("a").await.unwrap();
        let snapshot = shop.snapshot().await;
        assert_eq!(shop.run().await.paid, 1);
        shop.go_back_to(&snapshot).await;
        shop.resume_after_stop().await;
        shop.run_at("2027-03-16 09:00").await;
        assert_eq!(shop.taken().len(), 3);
        shop.assert_sound().await;
    }
}

#[tokio::test]
async fn a_finished_subscriptions_debt_that_a_restore_held_can_be_approved() {
    let mut shop = finished_with_a_debt("tbc").await;
    let snapshot = shop.snapshot().await;
    shop.subscribe("tbc", "b", json!({"first_charge": "2027-03-16"})).await;
    shop.run_at("2027-03-16 09:00").await;
    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    assert_eq!(shop.timeline("a").await[1], "held/restored: failed");
    shop.engine.approve_iteration(iteration("a", 2)).await.unwrap();
    assert_eq!(shop.run().await.paid, 1);
}

#[tokio::test]
async fn a_canceled_subscriptions_debt_is_never_retried() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({"keep_billing": true, "retry_intervals": "none"})).await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_at(DUE).await;
    shop.engine.cancel_subscription(target("a")).await.unwrap();
    assert!(shop.retry("a").await.unwrap_err().to_string().contains("canceled"));
}

#[tokio::test]
async fn a_bulk_retry_leaves_out_a_card_marked_invalid_and_says_why() {
    for account in ACCOUNTS {
        let shop = Shop::open().await;
        for (reference, decline) in [("a", Decline::Invalid), ("b", Decline::InsufficientFunds)] {
            shop.subscribe(account, reference, json!({})).await;
            shop.decline(reference, decline, 1);
        }
        shop.run_at(DUE).await;
        let report = retry_in_bulk(&shop, &["a", "b"]).await;
        assert_eq!(report["count"], 1);
        assert!(report["rows"][0]["refusal"].to_string().contains("invalid"), "{report}");
        assert_eq!(shop.run().await.started, 1);
        shop.retry("a").await.unwrap();
        assert_eq!(shop.run().await.paid, 1, "a person may still try it by itself");
    }
}

#[tokio::test]
async fn retries_asked_for_together_stop_once_their_card_is_declined_as_stolen() {
    let shop = Shop::open().await;
    for reference in ["a", "b", "c"] {
        shop.subscribe("tbc", reference, json!({"instrument": card("a")})).await;
    }
    shop.decline("a", Decline::InsufficientFunds, 3);
    shop.run_at(DUE).await;
    shop.set_time(at("2027-01-15 10:00"));
    assert_eq!(retry_in_bulk(&shop, &["a", "b", "c"]).await["count"], 3);
    shop.next_charge_does("a", Behaviour::Decline(Decline::Stolen));
    assert_eq!(shop.run().await.started, 1);
    shop.assert_sound().await;
}

#[tokio::test]
async fn a_bulk_retry_leaves_out_a_card_that_tpays_engine_reports_as_invalid() {
    let shop = Shop::open().await;
    hosted::set_callback(&shop, "https://shop.made-up.example/hook").await.unwrap();
    for (reference, decline) in [("a", Decline::Invalid), ("b", Decline::InsufficientFunds)] {
        hosted::create(&shop, reference, json!({})).await.unwrap();
        shop.decline(reference, decline, 1);
    }
    shop.run_at("2027-01-15 10:00").await;
    let report = retry_in_bulk(&shop, &["a", "b"]).await;
    assert!(report["rows"][0]["refusal"].to_string().contains("invalid"), "{report}");
    assert_eq!((&report["count"], shop.taken().len()), (&json!(1), 1));
}

#[tokio::test]
async fn a_card_link_collects_a_finished_subscriptions_debt() {
    let shop = Listening::open().await;
    finish_with_a_debt(&shop, "tbc").await;
    let mut settings = shop.ask("listener_settings", Value::Null).await;
    settings["public_url"] = json!(shop.origin());
    shop.ask("save_listener_settings", settings).await;
    let input = json!({"subscription": "a", "amount": "49.00", "description": "Course"});
    let enrolment = shop.ask("enrol_card", input).await;
    shop.sandbox.fill_card_page(enrolment["link"].as_str().unwrap(), true).unwrap();
    shop.run_at("2027-03-15 09:05").await;
    assert_eq!(shop.timeline("a").await[1], "paid: failed");
    assert_eq!((shop.status("a").await, shop.taken().len()), ("finished", 3));
    shop.assert_sound().await;
}

#[tokio::test]
async fn a_new_instrument_can_be_tried_after_thirty_retries_of_the_old_one() {
    let shop = Shop::open().await;
    let intervals = ["1 minute"; 30].join("|");
    let fields = json!({"instrument_type": "blik_payid", "retry_intervals": intervals});
    shop.subscribe("tpay", "a", fields).await;
    shop.decline("a", Decline::InsufficientFunds, 99);
    for minute in 0..=30 {
        assert_eq!(shop.run_at(&format!("2027-01-15 09:{minute:02}")).await.failed, 1);
    }
    shop.replace_card("a", "new-card").await.unwrap();
    shop.retry("a").await.unwrap();
    assert_eq!(shop.run().await.paid, 1);
}

#[tokio::test]
async fn a_cancel_keeps_an_unpaid_debt_that_the_restored_backup_shows_as_open() {
    let mut shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({"retry_intervals": "1 day|1 day"})).await;
    let backup = shop.snapshot().await;
    shop.decline("a", Decline::Expired, 1);
    shop.run_daily("2027-01-15", "2027-01-18").await;
    shop.ask("cancel_with_debt", json!({"subscription": "a", "keep_debt": true})).await;
    let unpaid = ["unpaid: failed"];
    assert_eq!(shop.timeline("a").await, unpaid);
    shop.go_back_to(&backup).await;
    shop.resume_after_stop().await;
    shop.run_at("2027-01-20 09:00").await;
    assert_eq!(shop.timeline("a").await, unpaid);
    shop.assert_sound().await;
}

#[tokio::test]
async fn a_restore_keeps_a_note_on_a_date_that_a_wrong_clock_brought_early() {
    let mut shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    let backup = shop.snapshot().await;
    // Nobody vouches for the clock while the provider refuses the login.
    shop.suffer("tpay", |it| it.wrong_credentials = true);
    shop.run_at("2027-02-20 09:00").await;
    shop.set_time(at("2027-01-02 09:00"));
    shop.ask("save_note", json!({"subscription": "a", "iteration": 2, "note": "Rang her"})).await;
    shop.go_back_to(&backup).await;
    shop.resume_after_stop().await;
    let shown = shop.show("a").await.iterations;
    assert!(shown.iter().any(|it| (it.number, &*it.note) == (2, "Rang her")), "{shown:?}");
}
