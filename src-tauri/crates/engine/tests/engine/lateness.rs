//! What happens to dates that pass while the computer is off.

use duebook_engine::settings::BillingSettings;
use duebook_sandbox::Decline;
use serde_json::json;

use crate::support::{ACCOUNTS, Shop, at, iteration};

#[tokio::test]
async fn three_days_late_is_charged_once_and_marked_late() {
    for account in ACCOUNTS {
        let shop = Shop::open().await;
        shop.subscribe(account, "a", json!({"first_charge": "2027-06-01"})).await;
        shop.run_at("2027-06-04 12:00").await;
        shop.run().await;
        let detail = shop.show("a").await;
        assert!(detail.iterations[0].late);
        assert_eq!(detail.next_charge_at, Some(at("2027-07-01 09:00")));
        assert_eq!(shop.taken(), [4900]);
    }
}

#[tokio::test]
async fn off_from_january_to_april_charges_april_and_holds_the_rest() {
    for account in ACCOUNTS {
        let shop = Shop::open().await;
        shop.subscribe(account, "a", json!({"first_charge": "2027-01-01"})).await;
        shop.run_at("2027-01-01 09:00").await;
        shop.run_at("2027-04-03 10:00").await;
        let held = "held/superseded";
        assert_eq!(shop.timeline("a").await, ["paid: correct", held, held, "paid: correct"]);
        assert!(!shop.show("a").await.iterations[3].late);

        shop.engine.approve_iteration(iteration("a", 2)).await.unwrap();
        shop.engine.skip_iteration(iteration("a", 3)).await.unwrap();
        shop.run().await;
        assert_eq!(shop.timeline("a").await[1..3], ["paid: correct", "skipped"]);
        assert_eq!(shop.taken().len(), 3);
    }
}

#[tokio::test]
async fn the_limit_is_seven_days_and_is_a_setting() {
    for (days, opened, result) in [
        (None, "2027-01-22 09:00", "paid: correct"),
        (None, "2027-01-22 09:01", "held/late"),
        (Some(10), "2027-01-25 09:00", "paid: correct"),
    ] {
        let shop = Shop::open().await;
        if let Some(max_lateness_days) = days {
            shop.engine.save_billing_settings(BillingSettings { max_lateness_days }).await.unwrap();
        }
        shop.subscribe("tbc", "a", json!({})).await;
        shop.run_at(opened).await;
        assert_eq!(shop.timeline("a").await, [result], "opened {opened}");
    }
}

#[tokio::test]
async fn missed_retries_collapse_into_one_which_is_held_if_too_late() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.decline("a", Decline::InsufficientFunds, 2);
    shop.run_at("2027-01-15 09:00").await;
    shop.run_at("2027-01-20 09:00").await;
    assert_eq!(shop.timeline("a").await, ["open: failed failed"]);
    shop.run_at("2027-02-01 09:00").await;
    assert_eq!(shop.timeline("a").await, ["held/late: failed failed"]);
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("a").await[1], "paid: correct", "a held iteration blocks nothing");
}
