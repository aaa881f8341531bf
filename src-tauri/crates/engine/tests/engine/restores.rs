//! The restore and copy guard.

use duebook_billing::Attention;
use duebook_engine::guard::StopCause;
use duebook_engine::subscriptions::AmountChange;
use duebook_engine::{Engine, ErrorCode, Options, Stop, backups};
use duebook_sandbox::Decline;
use serde_json::json;

use crate::mishaps::{DUE, connect};
use crate::support::{ACCOUNTS, Shop, at, iteration, target};

const FEBRUARY: &str = "2027-02-15 09:00";
const LATER: &str = "2027-02-15 09:30";

async fn shop_paid_for_january(account: &str) -> Shop {
    let shop = Shop::open().await;
    shop.subscribe(account, "a", json!({})).await;
    shop.run_at(DUE).await;
    shop
}

/// Ends as February should for each provider: found at Tpay, and left to a person at TBC.
async fn assert_february_is_not_charged_again(shop: &Shop, account: &str) {
    shop.run_at("2027-02-15 10:00").await;
    let february = if account == "tpay" { "paid: correct" } else { "held/restored" };
    assert_eq!(shop.timeline("a").await, ["paid: correct", february]);
    assert_eq!(shop.taken().len(), 2);
    shop.assert_sound().await;
}

async fn reprice(shop: &Shop, reference: &str, amount: &str) {
    let change = AmountChange { subscription: reference.into(), amount: amount.into() };
    shop.engine.change_amount(change).await.unwrap();
}

#[tokio::test]
async fn a_backup_from_the_day_before_a_charge_does_not_charge_again() {
    for account in ACCOUNTS {
        let mut shop = Shop::open().await;
        shop.subscribe(account, "a", json!({"first_charge": "2027-06-01"})).await;
        shop.run_at("2027-05-31 12:00").await;
        let snapshot = shop.snapshot().await;
        shop.run_at("2027-06-01 09:00").await;
        shop.go_back_to(&snapshot).await;
        shop.pass_fails_with(ErrorCode::Restored).await;
        let review = shop.engine.restore_review(()).await.unwrap().unwrap();
        let expected = if account == "tpay" { (1, 0) } else { (0, 1) };
        assert_eq!((review.cause, (review.to_look_up, review.held)), (StopCause::Behind, expected));
        shop.suffer(account, |it| it.list_lag_seconds = 540);
        shop.engine.resume_charging(()).await.unwrap();
        for time in ["2027-06-01 09:00", "2027-06-01 09:10", "2027-06-02 09:00"] {
            shop.run_at(time).await;
        }
        assert_eq!(shop.asked(account, "pay"), 1);
        shop.run_at("2027-07-01 09:00").await;
        assert_eq!(shop.taken().len(), 2);
    }
}

#[tokio::test]
async fn a_backup_that_misses_nothing_goes_on_charging() {
    let mut shop = shop_paid_for_january("tbc").await;
    shop.go_back_to(&shop.snapshot().await).await;
    assert_eq!(shop.run_at(FEBRUARY).await.paid, 1);
}

#[tokio::test]
async fn a_hold_after_a_restore_yields_only_to_approval() {
    let mut shop = shop_paid_for_january("tbc").await;
    let snapshot = shop.snapshot().await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_at(FEBRUARY).await;
    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    assert!(shop.retry("a").await.is_err());
    assert_eq!(shop.run_at("2027-02-16 09:00").await.started, 0);
    shop.engine.approve_iteration(iteration("a", 2)).await.unwrap();
    assert_eq!(shop.run().await.paid, 1);
}

#[tokio::test]
async fn a_decline_found_at_tpay_is_adopted_and_retried() {
    let mut shop = shop_paid_for_january("tpay").await;
    let snapshot = shop.snapshot().await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_at(FEBRUARY).await;
    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    shop.run_at("2027-02-16 09:00").await;
    assert_eq!(shop.timeline("a").await[1], "paid: failed correct");
}

#[tokio::test]
async fn of_two_copies_on_one_computer_only_one_charges() {
    for account in ACCOUNTS {
        let shop = shop_paid_for_january(account).await;
        let data_dir = shop.folder.path().join("copy");
        backups::restore(&data_dir, &shop.snapshot().await, at(DUE)).await.unwrap();
        let copy = Engine::open(Options { data_dir, ..shop.options.clone() }).await.unwrap();
        shop.set_time(at(FEBRUARY));
        let (one, other) =
            tokio::join!(shop.engine.run_pass(Stop::never()), copy.run_pass(Stop::never()));
        assert_eq!(one.and(other).unwrap_err().code, ErrorCode::Restored);
        assert_eq!(shop.taken().len(), 2);
    }
}

#[tokio::test]
async fn a_computer_with_no_mark_doubts_everything_up_to_now() {
    for account in ACCOUNTS {
        let mut shop = shop_paid_for_january(account).await;
        let snapshot = shop.snapshot().await;
        shop.run_at(FEBRUARY).await;
        shop.set_time(at(LATER));
        shop.go_back_to(&snapshot).await;
        shop.move_to("new").await;
        assert_eq!(shop.engine.restore_review(()).await.unwrap().unwrap().cause, StopCause::Moved);
        shop.resume_after_stop().await;
        assert_february_is_not_charged_again(&shop, account).await;
    }
}

#[tokio::test]
async fn a_backup_made_while_stopped_is_doubted_again_on_another_computer() {
    for account in ACCOUNTS {
        let mut shop = shop_paid_for_january(account).await;
        let before_the_change = shop.snapshot().await;
        reprice(&shop, "a", "50.00").await;
        shop.go_back_to(&before_the_change).await;
        shop.pass_fails_with(ErrorCode::Restored).await;
        let while_stopped = shop.snapshot().await;
        shop.resume_after_stop().await;
        shop.run_at(FEBRUARY).await;
        shop.set_time(at(LATER));
        shop.go_back_to(&while_stopped).await;
        shop.move_to("new").await;
        shop.resume_after_stop().await;
        assert_february_is_not_charged_again(&shop, account).await;
    }
}

#[tokio::test]
async fn the_review_of_a_backup_made_while_stopped_covers_the_charges_since() {
    let mut shop = shop_paid_for_january("tbc").await;
    let before_the_change = shop.snapshot().await;
    reprice(&shop, "a", "50.00").await;
    shop.go_back_to(&before_the_change).await;
    shop.pass_fails_with(ErrorCode::Restored).await;
    let while_stopped = shop.snapshot().await;
    shop.resume_after_stop().await;
    shop.run_at(FEBRUARY).await;
    shop.go_back_to(&while_stopped).await;
    let review = shop.engine.restore_review(()).await.unwrap().unwrap();
    assert_eq!((review.gap_end, review.held), (Some(at(FEBRUARY)), 1));
    let changes = shop.engine.changes();
    shop.engine.restore_review(()).await.unwrap();
    assert!(!changes.has_changed().unwrap(), "a second look commits nothing");
}

#[tokio::test]
async fn coming_back_to_a_computer_does_not_bring_back_its_old_decisions() {
    let mut shop = shop_paid_for_january("tbc").await;
    reprice(&shop, "a", "90.00").await;
    shop.move_to("other").await;
    shop.resume_after_stop().await;
    reprice(&shop, "a", "10.00").await;
    shop.move_to("state").await;
    shop.resume_after_stop().await;
    shop.run_at(FEBRUARY).await;
    assert_eq!(shop.taken(), [4900, 1000]);
}

#[tokio::test]
async fn cancels_pauses_and_prices_since_the_backup_are_applied_again() {
    let mut shop = Shop::open().await;
    for reference in ["canceled", "paused", "repriced"] {
        shop.subscribe("tbc", reference, json!({})).await;
    }
    let snapshot = shop.snapshot().await;
    shop.engine.cancel_subscription(target("canceled")).await.unwrap();
    shop.engine.pause_subscription(target("paused")).await.unwrap();
    reprice(&shop, "repriced", "12.34").await;
    shop.go_back_to(&snapshot).await;
    assert_eq!(shop.engine.restore_review(()).await.unwrap().unwrap().reapplied.len(), 3);
    shop.resume_after_stop().await;
    shop.run_at(DUE).await;
    assert_eq!(
        [shop.status("canceled").await, shop.status("paused").await],
        ["canceled", "paused"]
    );
    assert_eq!(shop.taken(), [1234]);
}

#[tokio::test]
async fn a_charge_is_found_though_the_backup_shows_a_pause() {
    let mut shop = shop_paid_for_january("tpay").await;
    shop.engine.pause_subscription(target("a")).await.unwrap();
    let snapshot = shop.snapshot().await;
    shop.engine.resume_subscription(target("a")).await.unwrap();
    shop.run_at(FEBRUARY).await;
    shop.go_back_to(&snapshot).await;
    shop.move_to("new").await;
    shop.resume_after_stop().await;
    assert_february_is_not_charged_again(&shop, "tpay").await;
}

#[tokio::test]
async fn a_charge_of_another_amount_found_after_a_move_is_left_to_a_person() {
    let mut shop = shop_paid_for_january("tpay").await;
    let snapshot = shop.snapshot().await;
    reprice(&shop, "a", "10.00").await;
    shop.run_at(FEBRUARY).await;
    shop.go_back_to(&snapshot).await;
    shop.move_to("new").await;
    shop.resume_after_stop().await;
    shop.run_at(LATER).await;
    let february = &shop.show("a").await.iterations[0];
    assert_eq!((february.attention, february.paid_minor), (Some(Attention::Held), 1000));
    assert_eq!(shop.taken(), [4900, 1000]);
}

#[tokio::test]
async fn a_late_tpay_charge_is_looked_for_even_if_the_mark_was_restored_too() {
    let mut shop = shop_paid_for_january("tpay").await;
    let snapshot = shop.snapshot().await;
    let mark = shop.mark_file();
    let marked = std::fs::read(&mark).unwrap();
    shop.run_at(FEBRUARY).await;
    shop.go_back_to(&snapshot).await;
    std::fs::write(mark, marked).unwrap();
    shop.run_at("2027-02-15 10:01").await;
    assert_eq!(shop.timeline("a").await, ["paid: correct"; 2]);
    assert_eq!(shop.taken().len(), 2);
}

#[tokio::test]
async fn entering_notices_a_restore_and_a_dry_run_does_not_record_it() {
    let mut shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({ "instrument": "card-of-tbc-00000" })).await;
    let snapshot = shop.snapshot().await;
    shop.run_at(DUE).await;
    shop.go_back_to(&snapshot).await;
    let stopped = async || {
        let query = sqlx::query_scalar::<_, bool>("SELECT stop IS NOT NULL FROM guard");
        query.fetch_one(&mut connect(&shop.database_file()).await).await.unwrap()
    };
    // The row shares a card, so the dry run enters it and rolls it back.
    let file = shop.many_rows("tbc", 1, 15);
    let import = |dry_run| json!({ "account": "tbc", "path": file, "dry_run": dry_run });
    shop.engine.dispatch("import_subscriptions", import(true)).await.unwrap();
    assert!(!stopped().await);
    shop.engine.dispatch("import_subscriptions", import(false)).await.unwrap();
    assert!(stopped().await);
    assert_eq!(shop.timeline("tbc-00000").await, ["held/restored"]);
}

#[tokio::test]
async fn a_subscription_lost_in_a_restore_and_entered_again_is_not_charged_twice() {
    for account in ACCOUNTS {
        let mut shop = Shop::open().await;
        shop.set_time(at(DUE));
        let snapshot = shop.snapshot().await;
        shop.subscribe(account, "a", json!({})).await;
        assert_eq!(shop.run().await.paid, 1);
        shop.go_back_to(&snapshot).await;
        shop.subscribe(account, "a", json!({})).await;
        shop.resume_after_stop().await;
        assert_eq!(shop.run_at("2027-01-15 12:00").await.started, 0);
        assert_eq!(shop.timeline("a").await, ["held/restored"]);
        assert_eq!(shop.run_at("2027-02-15 09:00").await.paid, 1);
    }
}
