//! What a person enters in the books outlives a restore.

use super::surplus::{declined_for_good, paid_twice};
use super::*;
use crate::support::iteration;

#[tokio::test]
async fn payments_reasons_notes_and_a_kept_debt_come_back_as_they_were() {
    let mut shop = declined("tbc", json!({"keep_billing": true, "retry_intervals": "none"})).await;
    let snapshot = shop.snapshot().await;
    let cash =
        json!({"amount": "10", "method": "cash", "date": "2027-01-14", "note": "At the desk"});
    shop.on_a("record_payment", cash).await;
    shop.ask("undo_payment", json!({"payment": shop.record("7").await})).await;
    shop.on_a("change_price", json!({"amount": "45", "correct_owed": true})).await;
    shop.on_a("save_note", json!({"iteration": 1, "note": "Rang twice"})).await;
    shop.on_a("write_off_debt", json!({"iteration": 1, "reason": "Too small"})).await;
    shop.run_at("2027-02-25 09:00").await;
    shop.on_a("cancel_with_debt", json!({"keep_debt": true})).await;
    let books = async |shop: &Shop| {
        let iterations = shop.show("a").await.iterations.into_iter();
        let iterations = iterations
            .map(|it| json!([it.status, it.lines, it.payments, it.note, it.write_off_reason]));
        json!([iterations.collect::<Vec<_>>(), shop.payments().await, shop.balance("a").await])
    };
    let before = books(&shop).await;
    assert_eq!(before[2], json!([4500, 0, 0]));

    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    assert_eq!(books(&shop).await, before);
}

#[tokio::test]
async fn credit_pays_the_same_dates_again_and_none_that_the_card_paid() {
    for account in ["tpay", "tbc"] {
        let mut shop = Shop::open().await;
        shop.subscribe(account, "a", json!({})).await;
        let snapshot = shop.snapshot().await;
        shop.run_at(JANUARY).await;
        shop.record("60").await;
        shop.run_at(FEBRUARY).await;

        shop.go_back_to(&snapshot).await;
        shop.resume_after_stop().await;
        shop.run_at("2027-02-16 09:00").await;
        let january = if account == "tpay" { "paid: correct" } else { "held/restored" };
        assert_eq!(shop.timeline("a").await, [january, "paid"]);
        shop.run_at(MARCH).await;
        assert_eq!(shop.taken(), [4900, 3800]);
        shop.assert_sound().await;
    }
}

#[tokio::test]
async fn a_debt_that_an_undo_brought_back_is_not_charged_a_second_time() {
    let mut shop = declined("tbc", json!({})).await;
    let payment = shop.record("49").await;
    let snapshot = shop.snapshot().await;
    shop.ask("undo_payment", json!({"payment": payment})).await;
    shop.engine.approve_iteration(iteration("a", 1)).await.unwrap();
    shop.run().await;

    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    assert_eq!(shop.timeline("a").await, ["held/restored: failed"]);
    assert_eq!(shop.taken(), [4900]);
}

#[tokio::test]
async fn an_overpayment_that_was_kept_is_still_credit() {
    let mut shop = paid_twice().await;
    let snapshot = shop.snapshot().await;
    shop.on_a("settle_overpayment", json!({"iteration": 1, "keep_as_credit": true})).await;
    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    assert_eq!(shop.balance("a").await, [0, 4900, 0]);
}

#[tokio::test]
async fn a_chargeback_still_holds_the_next_charge() {
    let mut shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    shop.run_at(JANUARY).await;
    let snapshot = shop.snapshot().await;
    shop.dispute_first().await;
    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    shop.run_at(FEBRUARY).await;
    assert_eq!(shop.timeline("a").await[1], "held/chargeback");
}

#[tokio::test]
async fn erasing_a_payer_takes_their_notes_out_of_the_mark_and_leaves_the_decisions() {
    let mut shop = declined("tbc", json!({})).await;
    let snapshot = shop.snapshot().await;
    shop.on_a("record_payment", json!({"amount": "9", "note": "From Żaneta's aunt"})).await;
    shop.on_a("save_note", json!({"iteration": 1, "note": "Żaneta is ill"})).await;
    shop.on_a("write_off_debt", json!({"iteration": 1, "reason": "Żaneta left"})).await;
    shop.on_a("cancel_subscription", json!({})).await;
    let marked =
        |shop: &Shop| std::fs::read_to_string(shop.mark_file()).unwrap().contains("Żaneta");
    assert!(marked(&shop) && shop.file_holds("Żaneta"));
    shop.ask("erase_payer", json!({"payer": shop.show("a").await.payer})).await;
    assert!(!marked(&shop) && !shop.file_holds("Żaneta"));

    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    assert_eq!(shop.figures("2027-01-15", ["paid_elsewhere", "written_off"]).await, [900, 4000]);
}

#[tokio::test]
async fn a_date_that_a_lost_overpayment_had_paid_is_held_and_then_paid_by_it_again() {
    let mut shop = declined_for_good().await;
    shop.record("49").await;
    let snapshot = shop.snapshot().await;
    shop.pay_first_late().await;
    shop.on_a("settle_overpayment", json!({"iteration": 1, "keep_as_credit": true})).await;
    shop.run_at(FEBRUARY).await;

    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    shop.run_at("2027-02-16 09:00").await;
    assert_eq!(shop.timeline("a").await[1], "held/restored");
    shop.on_a("settle_overpayment", json!({"iteration": 1, "keep_as_credit": true})).await;
    shop.on_a("approve_iteration", json!({"iteration": 2})).await;
    shop.run().await;
    assert_eq!((shop.taken(), shop.balance("a").await), (vec![4900], [0, 0, 0]));
}

#[tokio::test]
async fn what_followed_a_cancel_meets_the_same_forgiven_debt() {
    for (command, fields, balance) in [
        ("undo_write_off", json!({"iteration": 1}), [4900, 0, 0]),
        ("record_payment", json!({"amount": "20"}), [0, 2000, 0]),
    ] {
        let mut shop = declined("tbc", json!({})).await;
        let snapshot = shop.snapshot().await;
        shop.on_a("cancel_subscription", json!({})).await;
        shop.on_a(command, fields).await;
        shop.go_back_to(&snapshot).await;
        shop.resume_after_stop().await;
        assert_eq!(shop.balance("a").await, balance);
    }
}

#[tokio::test]
async fn credit_that_was_refunded_stays_gone_and_is_not_taken_again() {
    let mut shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    shop.run_at(JANUARY).await;
    shop.record("30").await;
    let snapshot = shop.snapshot().await;
    shop.refund_first("20", "0").await;
    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    assert_eq!(shop.balance("a").await, [0, 1000, 0]);
    let charged = shop.show("a").await.iterations[0].attempts[0].reference.clone();
    shop.ask("check_refunds", json!({"payment": charged})).await;
    assert_eq!(shop.figures("2027-01-15", ["refunded"]).await, [2000]);
    assert_eq!(shop.balance("a").await, [0, 1000, 0]);
}

#[tokio::test]
async fn a_debt_that_became_unpaid_after_the_backup_outlasts_the_repeated_cancel() {
    let mut shop = declined("tpay", json!({"retry_intervals": "1 day|1 day"})).await;
    let snapshot = shop.snapshot().await;
    shop.decline("a", Decline::Stolen, 1);
    shop.run_at("2027-01-16 09:00").await;
    shop.run_at("2027-01-18 09:00").await;
    shop.on_a("cancel_subscription", json!({})).await;
    assert_eq!(shop.balance("a").await, [4900, 0, 0]);
    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    shop.run_at("2027-01-19 09:00").await;
    assert_eq!(shop.balance("a").await, [4900, 0, 0]);
}
