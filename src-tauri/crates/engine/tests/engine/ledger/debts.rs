//! Canceling, writing off, correcting and collecting a debt, and notes on it.

use super::*;
use crate::support::target;

#[tokio::test]
async fn a_cancel_names_the_debt_and_forgives_or_keeps_it() {
    for (keep_debt, owed, forgiven) in [(false, 0, 14_000), (true, 14_000, 0)] {
        let shop = declined("tbc", json!({"amount": "149"})).await;
        shop.record("9").await;
        assert_eq!(shop.show("a").await.cancel_debt.forgivable_minor, 14_000);
        shop.on_a("cancel_with_debt", json!({"keep_debt": keep_debt, "dry_run": true})).await;
        assert_eq!(shop.status("a").await, "active");
        shop.on_a("cancel_with_debt", json!({"keep_debt": keep_debt})).await;
        shop.run_at("2027-01-16 09:00").await;
        assert_eq!(shop.figures("2027-01-16", ["outstanding", "forgiven"]).await, [owed, forgiven]);
        assert_eq!(shop.balance("a").await, [owed, 0, 0]);
        assert!(shop.retry("a").await.is_err() && shop.taken().is_empty());

        shop.on_a("record_payment", json!({"amount": "140", "iteration": 1})).await;
        assert_eq!(shop.timeline("a").await, ["paid: failed"]);
        assert_eq!(shop.figures("2027-01-16", ["outstanding", "forgiven"]).await, [0, 0]);
    }
}

#[tokio::test]
async fn a_write_off_books_what_is_left_with_its_reason_and_can_be_undone() {
    let shop = declined("tbc", json!({})).await;
    shop.record("30").await;
    shop.on_a("write_off_debt", json!({"iteration": 1, "reason": "Moved abroad"})).await;
    assert_eq!(shop.show("a").await.iterations[0].write_off_reason, "Moved abroad");
    assert_eq!(shop.figures("2027-01-15", ["outstanding", "written_off"]).await, [0, 1900]);
    shop.on_a("undo_write_off", json!({"iteration": 1})).await;
    assert_eq!(shop.figures("2027-01-15", ["outstanding", "written_off"]).await, [1900, 0]);
    assert_eq!(shop.timeline("a").await, ["held/owed_again: failed"]);
    assert_eq!(shop.balance("a").await, [1900, 0, 0]);
}

#[tokio::test]
async fn a_mistyped_price_can_be_corrected_for_the_charge_that_is_being_retried() {
    for (correct_owed, taken) in [(true, [4990, 4990]), (false, [49_900, 4990])] {
        let shop = declined("tpay", json!({"amount": "499"})).await;
        shop.on_a("change_price", json!({"amount": "49.90", "correct_owed": correct_owed})).await;
        shop.run_at("2027-01-16 09:00").await;
        shop.run_at(FEBRUARY).await;
        assert_eq!((shop.taken(), shop.balance("a").await), (taken.to_vec(), [0, 0, 0]));
    }
}

#[tokio::test]
async fn what_was_paid_above_a_corrected_price_or_for_a_skipped_date_is_credit() {
    let shop = declined("tbc", json!({"amount": "499"})).await;
    shop.record("60").await;
    shop.on_a("change_price", json!({"amount": "49.90", "correct_owed": true})).await;
    assert_eq!(shop.balance("a").await, [0, 1010, 0]);
    shop.run_at("2027-02-25 09:00").await;
    assert_eq!(shop.balance("a").await, [3980, 0, 0]);
    shop.on_a("skip_iteration", json!({"iteration": 2})).await;
    assert_eq!(shop.balance("a").await, [0, 1010, 0]);
}

#[tokio::test]
async fn a_note_stays_on_the_timeline_after_the_charge_is_paid() {
    let shop = declined("tbc", json!({})).await;
    shop.on_a("save_note", json!({"iteration": 1, "note": "Pays on Friday"})).await;
    shop.run_at("2027-01-16 09:00").await;
    let january = shop.show("a").await.iterations.remove(0);
    assert_eq!((january.status.as_str(), &*january.note), ("paid", "Pays on Friday"));
}

#[tokio::test]
async fn a_debt_can_be_retried_by_hand_while_failed_or_paused() {
    for (retries, status) in [("none", "failed"), ("1 day", "paused")] {
        let shop = declined("tpay", json!({"retry_intervals": retries})).await;
        let _ = shop.engine.pause_subscription(target("a")).await;
        shop.retry("a").await.unwrap();
        shop.run().await;
        shop.run_at(FEBRUARY).await;
        assert_eq!((shop.taken(), shop.status("a").await), (vec![4900], status));
        shop.assert_sound().await;
    }
}

#[tokio::test]
async fn a_retry_that_was_asked_for_before_a_pause_or_long_ago_is_not_sent() {
    let shop = declined("tbc", json!({})).await;
    shop.retry("a").await.unwrap();
    shop.engine.pause_subscription(target("a")).await.unwrap();
    assert_eq!(shop.run().await.started, 0);
    shop.retry("a").await.unwrap();
    assert_eq!(shop.run_at("2027-01-25 09:00").await.started, 0);
    shop.assert_sound().await;
}
