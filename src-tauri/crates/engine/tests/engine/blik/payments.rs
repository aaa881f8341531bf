use duebook_engine::payments::{PaymentRow, PaymentTarget};
use duebook_sandbox::Behaviour;

use super::*;

async fn start(shop: &Shop, fields: Value) -> String {
    let base = json!({ "way": "code", "amount": "12.50", "description": "Day pass" });
    command(shop, "start_blik_payment", base, fields).await.unwrap()
}

async fn show(shop: &Shop, id: &str) -> PaymentRow {
    shop.engine.show_payment(PaymentTarget { payment: id.into() }).await.unwrap()
}

async fn status(shop: &Shop, id: &str) -> &'static str {
    show(shop, id).await.status.as_str()
}

#[tokio::test]
async fn a_second_code_is_a_payment_of_its_own_under_the_same_payer() {
    let shop = Shop::open().await;
    let first = start(&shop, json!({})).await;
    answer(&shop, false);
    let second = start(&shop, json!({ "tax_id": "5550001122" })).await;
    answer(&shop, true);
    poll(&shop).await;
    poll(&shop).await;
    let (first, second) = (show(&shop, &first).await, show(&shop, &second).await);
    assert_eq!(
        (first.reason.unwrap().as_str(), second.status.as_str()),
        ("payer rejected", "correct")
    );
    assert_ne!(first.provider_id, second.provider_id);
    assert!(!shop.sandbox.pay_late(&first.id), "the declined transaction is canceled");
    let listed = shop.engine.dispatch("list_payments", json!({ "payer": first.payer.id })).await;
    assert_eq!(listed.unwrap()["items"][0]["tax_id"], "5550001122");
    assert_eq!(shop.taken(), [1250]);
}

#[tokio::test]
async fn a_link_outlives_a_decline_and_ends_after_a_week_or_when_canceled() {
    let shop = Shop::open().await;
    let retried = start(&shop, json!({ "way": "link" })).await;
    answer(&shop, false);
    poll(&shop).await;
    assert!(show(&shop, &retried).await.link.is_some());
    assert!(shop.sandbox.pay_late(&retried));
    let cancel =
        async |id: &str| shop.engine.cancel_payment(PaymentTarget { payment: id.into() }).await;
    assert!(cancel(&retried).await.is_err());
    assert_eq!(status(&shop, &retried).await, "correct");

    let (unused, unwanted) = (
        start(&shop, json!({ "way": "link" })).await,
        start(&shop, json!({ "way": "link" })).await,
    );
    assert_eq!(cancel(&unwanted).await.unwrap().status.as_str(), "canceled");
    shop.run_at("2027-01-07 23:00").await;
    assert_eq!(status(&shop, &unused).await, "pending");
    shop.run_at("2027-01-08 01:00").await;
    assert_eq!((status(&shop, &unused).await, shop.sandbox.prompts()), ("canceled", vec![]));
}

#[tokio::test]
async fn a_lost_reply_is_found_in_the_list_and_never_resent() {
    let shop = Shop::open().await;
    shop.suffer("tpay", |it| it.list_lag_seconds = 120);
    shop.sandbox.script("777123", vec![Behaviour::TakeAndDrop, Behaviour::DropWithoutTaking]);
    let (paid, unpaid) = (start(&shop, json!({})).await, start(&shop, json!({})).await);
    assert_eq!(shop.sandbox.answer(&paid, true), 1);
    poll(&shop).await;
    assert_eq!((status(&shop, &paid).await, status(&shop, &unpaid).await), ("unknown", "unknown"));
    shop.run_at("2027-01-01 00:11").await;
    assert_eq!((status(&shop, &paid).await, status(&shop, &unpaid).await), ("correct", "canceled"));
    assert_eq!(shop.asked("tpay", "create"), 2);
    assert_eq!(shop.taken(), [1250]);
}

#[tokio::test]
async fn no_payment_is_started_by_a_clock_that_is_ahead() {
    let shop = Shop::open().await;
    shop.suffer("tpay", |it| it.date_offset_seconds = -3 * 24 * 3600);
    let fields = json!({ "way": "code", "model": "O", "amount": "12.50", "description": "Day pass", "label": "Gym plan" });
    for name in ["start_blik_payment", "register_blik_alias"] {
        let refusal = command(&shop, name, fields.clone(), json!({})).await.unwrap_err();
        assert!(refusal.to_string().contains("clock is 72 h ahead"), "{refusal}");
    }
    assert_eq!(shop.asked("tpay", "create"), 0);
}

#[tokio::test]
async fn a_person_settles_what_the_provider_will_not_tell() {
    let shop = Shop::open().await;
    let id = start(&shop, json!({})).await;
    let settle = async || {
        command(&shop, "settle_payment", json!({ "payment": id }), json!({ "charged": true })).await
    };
    assert!(settle().await.is_err());
    shop.suffer("tpay", |it| it.down = true);
    shop.run_at("2027-01-01 00:11").await;
    assert_eq!(status(&shop, &id).await, "unknown");
    settle().await.unwrap();
    assert_eq!(status(&shop, &id).await, "correct");
}

#[tokio::test]
async fn a_lost_payment_that_was_settled_as_not_charged_still_counts_when_it_is_paid() {
    let shop = Shop::open().await;
    shop.sandbox.script("777123", vec![Behaviour::TakeAndDrop]);
    let id = start(&shop, json!({})).await;
    let word = json!({ "payment": id, "charged": false });
    shop.engine.dispatch("settle_payment", word).await.unwrap();
    assert_eq!(status(&shop, &id).await, "canceled");

    answer(&shop, true);
    poll(&shop).await;
    assert_eq!((status(&shop, &id).await, shop.taken()), ("correct", vec![1250]));
}

#[tokio::test]
async fn a_one_click_alias_pays_when_its_holder_confirms_and_never_for_a_subscription() {
    let shop = Shop::open().await;
    let charge = async |id: &str| {
        let base = json!({ "instrument": id, "amount": "30", "description": "Towel" });
        command(&shop, "charge_blik_alias", base, json!({})).await
    };
    let id = register(&shop, json!({ "amount": "10" })).await;
    assert!(shop.try_subscribe("tpay", "gym", using(&id)).await.is_err());
    let payment = charge(&id).await.unwrap();
    answer(&shop, true);
    poll(&shop).await;
    assert_eq!((status(&shop, &payment).await, shop.taken()), ("correct", vec![1000, 3000]));
    assert!(charge(&register(&shop, json!({ "model": "O" })).await).await.is_err());

    let twice = json!({ "alias": "existing-two-banks" });
    let id = command(&shop, "track_blik_alias", twice, json!({})).await.unwrap();
    assert_eq!(status(&shop, &charge(&id).await.unwrap()).await, "failed");
    let choice = json!({ "instrument": id, "choice": 0 });
    command(&shop, "choose_blik_alternative", choice, json!({})).await.unwrap();
    assert_eq!(status(&shop, &charge(&id).await.unwrap()).await, "pending");
}
