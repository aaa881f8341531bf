use super::*;
use crate::support::{at, iteration};

fn paying(amount: &str) -> Value {
    json!({ "model": "O", "amount": amount })
}

/// A subscription on a card that works, a minute before its first charge.
async fn about_to_charge() -> Shop {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "gym", json!({})).await;
    shop.set_time(at("2027-01-15 08:59"));
    shop
}

async fn invite_for_gym(shop: &Shop) {
    invite(shop, with(paying("49"), "subscription", "gym")).await.unwrap();
}

#[tokio::test]
async fn one_later_subscription_claims_the_payment_for_its_first_iteration() {
    let shop = Shop::open().await;
    let id = register(&shop, paying("19")).await;
    shop.subscribe("tpay", "gym", using(&id)).await;
    shop.subscribe("tpay", "pool", using(&id)).await;
    assert_eq!(shop.show("gym").await.iterations[0].amount_minor, 1900);
    shop.run_at("2027-01-15 09:00").await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("gym").await, ["paid", "paid: correct"]);
    assert_eq!(shop.taken(), [1900, 4900, 4900, 4900]);
    shop.assert_sound().await;
}

#[tokio::test]
async fn a_separate_fee_settles_nothing() {
    let shop = Shop::open().await;
    let first = register(&shop, with(paying("5"), "separate_fee", true)).await;
    let second = register(&shop, paying("6")).await;
    let payment = alias(&shop, &second).await.payment.unwrap().id;
    command(&shop, "mark_payment_as_fee", json!({ "payment": payment }), json!({})).await.unwrap();
    shop.subscribe("tpay", "a", using(&first)).await;
    shop.subscribe("tpay", "b", using(&second)).await;
    shop.run_at("2027-01-15 09:00").await;
    assert_eq!(shop.taken(), [500, 600, 4900, 4900]);
}

#[tokio::test]
async fn the_iteration_is_not_charged_while_the_payment_is_pending_or_unread() {
    let shop = about_to_charge().await;
    invite_for_gym(&shop).await;
    poll(&shop).await;
    assert_eq!(shop.timeline("gym").await, ["open"]);
    assert!(shop.engine.write_off(iteration("gym", 1)).await.is_err());
    assert!(invite(&shop, with(paying("49"), "subscription", "gym")).await.is_err());
    answer(&shop, true);
    poll(&shop).await;
    poll(&shop).await;
    assert_eq!(shop.timeline("gym").await, ["paid"]);
    assert_eq!(shop.taken(), [4900]);
    shop.assert_sound().await;
}

#[tokio::test]
async fn the_iteration_is_charged_once_the_payment_has_failed_and_a_late_one_is_flagged() {
    let shop = about_to_charge().await;
    invite_for_gym(&shop).await;
    answer(&shop, false);
    poll(&shop).await;
    shop.run().await;
    assert_eq!(shop.timeline("gym").await, ["paid: correct"]);
    let payment = shop.engine.list_payments(Default::default()).await.unwrap().items.remove(0);
    assert!(shop.sandbox.pay_late(&payment.id));
    poll(&shop).await;
    shop.ask("refund", json!({"payment": payment.id, "amount": "0.01"})).await;
    assert_eq!(shop.show("gym").await.iterations[0].attention.unwrap().as_str(), "paid_twice");
    assert_eq!(shop.balance("gym").await, [0, 0, 4899]);
}

#[tokio::test]
async fn a_smaller_payment_is_a_discount_and_a_larger_or_partly_refunded_one_leaves_credit() {
    for (paid, refund, lines, taken) in [
        ("19", None, vec![4900, -3000], vec![1900, 4900]),
        ("60", None, vec![4900], vec![6000, 3800]),
        ("49", Some("9"), vec![4900], vec![4900, 900, 4900]),
    ] {
        let shop = Shop::open().await;
        let id = register(&shop, paying(paid)).await;
        if let Some(amount) = refund {
            shop.ask("refund", json!({"payment": shop.payments().await[0].id, "amount": amount}))
                .await;
        }
        shop.subscribe("tpay", "gym", using(&id)).await;
        shop.run_at("2027-01-15 09:00").await;
        shop.run_at("2027-02-15 09:00").await;
        let first = shop.show("gym").await.iterations.remove(1);
        assert_eq!(first.lines.iter().map(|it| it.amount_minor).collect::<Vec<_>>(), lines);
        assert_eq!((shop.taken(), shop.balance("gym").await), (taken, [0, 0, 0]));
    }
}

#[tokio::test]
async fn a_debt_that_grows_while_the_payer_is_asked_is_not_discounted() {
    let shop = about_to_charge().await;
    shop.set_time(at("2027-01-15 09:00"));
    let cash = shop.ask("record_payment", json!({"subscription": "gym", "amount": "40"})).await;
    invite(&shop, with(paying("9"), "subscription", "gym")).await.unwrap();
    shop.ask("undo_payment", json!({"payment": cash["id"]})).await;
    answer(&shop, true);
    poll(&shop).await;
    poll(&shop).await;
    assert_eq!((shop.taken(), shop.balance("gym").await), (vec![900, 4000], [0, 0, 0]));
}

#[tokio::test]
async fn refunded_money_does_not_come_back_as_credit_when_its_date_is_skipped() {
    let shop = Shop::open().await;
    let id = register(&shop, paying("60")).await;
    shop.subscribe("tpay", "gym", using(&id)).await;
    shop.run_at("2027-02-25 09:00").await;
    shop.ask("refund", json!({"payment": shop.payments().await[0].id})).await;
    assert_eq!(shop.balance("gym").await, [3800, 0, 0]);
    shop.engine.skip_iteration(iteration("gym", 2)).await.unwrap();
    assert_eq!(shop.balance("gym").await, [0, 0, 0]);
}

#[tokio::test]
async fn a_failed_payment_that_is_paid_after_all_is_read_before_its_iteration_is_charged() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "gym", json!({})).await;
    shop.suffer("tpay", |it| it.cancel_disabled = true);
    invite_for_gym(&shop).await;
    answer(&shop, false);
    poll(&shop).await;
    let payment = shop.engine.list_payments(Default::default()).await.unwrap().items.remove(0);
    assert!(shop.sandbox.pay_late(&payment.id));
    shop.run_at("2027-01-15 09:00").await;
    shop.run_at("2027-01-15 10:00").await;
    assert_eq!(shop.taken(), [4900]);
    assert_eq!(shop.timeline("gym").await, ["paid: canceled"]);
    assert_eq!(flagged(&shop).await, [""; 0]);
    shop.assert_sound().await;
}

#[tokio::test]
async fn a_restore_from_any_moment_does_not_charge_the_iteration_again() {
    for (backed_up_pending, recorded, timeline) in [
        (false, true, "paid"),
        (true, true, "paid"),
        (true, false, "paid"),
        (false, false, "held/restored"),
    ] {
        let mut shop = about_to_charge().await;
        let mut backup = shop.snapshot().await;
        invite_for_gym(&shop).await;
        if backed_up_pending {
            shop.set_time(shop.engine.now() + chrono::TimeDelta::seconds(1));
            backup = shop.snapshot().await;
        }
        answer(&shop, true);
        if recorded {
            poll(&shop).await;
        }
        // Anything that the snapshot does not know of, so that the guard has cause to stop.
        command(
            &shop,
            "change_amount",
            json!({ "subscription": "gym" }),
            json!({ "amount": "50" }),
        )
        .await
        .unwrap();
        shop.go_back_to(&backup).await;
        assert!(invite(&shop, paying("1")).await.is_err(), "nothing is sent before the review");
        shop.resume_after_stop().await;
        shop.run_at("2027-01-15 10:00").await;
        shop.run_at("2027-01-15 11:00").await;
        assert_eq!(shop.timeline("gym").await, [timeline], "{backed_up_pending} {recorded}");
        assert_ne!(
            shop.show("gym").await.iterations[0].attention.map(|it| it.as_str()),
            Some("paid_twice")
        );
        assert_eq!(shop.taken(), [4900]);
        shop.assert_sound().await;
    }
}

#[tokio::test]
async fn no_payment_is_taken_for_an_iteration_that_a_restore_has_held() {
    let mut shop = about_to_charge().await;
    let backup = shop.snapshot().await;
    invite_for_gym(&shop).await;
    answer(&shop, true);
    shop.go_back_to(&backup).await;
    shop.resume_after_stop().await;
    assert_eq!(shop.timeline("gym").await, ["held/restored"]);

    let again = invite(&shop, with(paying("49"), "subscription", "gym")).await.unwrap_err();
    assert!(again.to_string().contains("may have been charged before the restore"), "{again}");
    assert_eq!((shop.asked("tpay", "create"), shop.taken()), (1, vec![4900]));
}
