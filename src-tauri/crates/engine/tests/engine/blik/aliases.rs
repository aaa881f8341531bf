use duebook_engine::blik::AlternativeChoice;

use super::*;
use crate::support::wrong_fields;

async fn status(shop: &Shop, id: &str) -> &'static str {
    alias(shop, id).await.view.status.as_str()
}

#[tokio::test]
async fn the_payment_and_the_mandate_have_separate_results() {
    let shop = Shop::open().await;
    let id = invite(&shop, json!({ "model": "M", "amount": "49" })).await.unwrap();
    answer(&shop, true);
    poll(&shop).await;
    assert_eq!(alias(&shop, &id).await.payment.unwrap().status.as_str(), "correct");
    assert_eq!(status(&shop, &id).await, "pending");
    let error = shop.try_subscribe("tpay", "gym", using(&id)).await.unwrap_err();
    assert_eq!(error.fields[0].message.to_string(), "This instrument is not active.");

    answer(&shop, false);
    shop.run_at("2027-01-01 00:16").await;
    let refused = alias(&shop, &id).await;
    assert_eq!(refused.note.unwrap().to_string(), "The payer did not approve it.");
    assert_eq!(refused.payment.unwrap().status.as_str(), "correct");
}

#[tokio::test]
async fn a_code_that_fails_ends_the_invitation_and_takes_nothing() {
    let shop = Shop::open().await;
    for (code, amount) in [("123456", "49"), ("777105", "49"), ("123456", "")] {
        let id = invite(&shop, json!({ "model": "O", "code": code, "amount": amount })).await;
        assert_eq!(status(&shop, &id.unwrap()).await, "removed");
    }
    let id = invite(&shop, json!({ "model": "O", "amount": "49" })).await.unwrap();
    answer(&shop, false);
    shop.engine.refresh_blik_alias(named(&id)).await.unwrap();
    assert_eq!(status(&shop, &id).await, "removed");
    assert_eq!(shop.taken(), [0; 0]);
}

#[tokio::test]
async fn each_model_takes_only_its_own_terms() {
    let shop = Shop::open().await;
    let terms = ["frequency", "single_limit", "total_limit", "starts_on", "ends_on"];
    for (fields, wrong) in [
        (json!({ "model": "A" }), &terms[..]),
        (
            with(with(model_a(), "model", "M"), "no_delay", true),
            &["single_limit", "total_limit", "no_delay", "starts_on"],
        ),
        (with(model_a(), "model", "O"), &terms[..3]),
        (with(model_a(), "total_limit", "48"), &["total_limit"]),
        (with(model_a(), "ends_on", "2027-01-09"), &["ends_on"]),
        (with(model_a(), "frequency", "1000D"), &["frequency"]),
        (json!({ "model": "M", "ends_on": "2026-12-31" }), &["ends_on"]),
        (json!({ "model": "M", "code": "77712", "ip": "here" }), &["code", "ip"]),
        (json!({ "model": "M", "account": "tbc" }), &["account"]),
        (json!({ "model": "" }), &["amount"]),
    ] {
        let refused = invite(&shop, fields.clone()).await;
        assert_eq!(wrong_fields(refused), wrong, "{fields}");
    }
    assert_eq!(shop.sandbox.requests().total(), 0);
}

#[tokio::test]
async fn removal_flags_its_subscriptions_at_once_until_it_is_replaced() {
    let shop = Shop::open().await;
    let id = register(&shop, json!({ "model": "O" })).await;
    let listed = shop.engine.dispatch("list_instruments", json!({})).await.unwrap();
    assert!(!listed.to_string().contains(&last_value(&shop)));
    let stranger = with(using(&id), "email", "other@made-up.example");
    assert!(shop.try_subscribe("tpay", "other", stranger).await.is_err());
    shop.subscribe("tpay", "gym", using(&id)).await;

    shop.suffer("tpay", |it| it.down = true);
    assert!(shop.engine.remove_blik_alias(named(&id)).await.is_err());
    assert_eq!(status(&shop, &id).await, "active");
    shop.heal("tpay");
    shop.engine.remove_blik_alias(named(&id)).await.unwrap();
    assert!(!shop.sandbox.revoke_alias(&last_value(&shop)));
    assert_eq!(
        flagged(&shop).await,
        ["gym: The instrument was removed. Replace it to go on charging."]
    );
    assert!(shop.show("gym").await.warning.is_some());

    register(&shop, json!({ "model": "O", "subscription": "gym" })).await;
    assert_eq!(flagged(&shop).await, [""; 0]);
    shop.run_at("2027-01-15 09:00").await;
    assert_eq!(shop.sandbox.charges()[0].instrument, last_value(&shop));
}

#[tokio::test]
async fn the_payers_removal_is_found_by_one_read_a_day_and_expiry_by_none() {
    let shop = Shop::open().await;
    let ending = register(&shop, json!({ "model": "M", "ends_on": "2027-01-01" })).await;
    let id = register(&shop, json!({ "model": "O" })).await;
    shop.subscribe("tpay", "gym", using(&id)).await;
    assert!(shop.sandbox.revoke_alias(&last_value(&shop)));
    let reads = || shop.asked("tpay", "read_alias");
    let before = reads();
    shop.run_at("2027-01-02 00:00").await;
    assert_eq!((status(&shop, &ending).await, reads()), ("expired", before));
    shop.run_daily("2027-01-02", "2027-01-15").await;
    assert_eq!((status(&shop, &id).await, reads()), ("removed", before + 1));
    assert_eq!(shop.timeline("gym").await, ["held/instrument_unusable"]);
    assert_eq!(shop.taken(), [0; 0]);
}

#[tokio::test]
async fn an_alias_made_elsewhere_is_tracked_and_an_unlisted_one_is_still_charged() {
    let shop = Shop::open().await;
    let typed =
        json!({ "instrument_type": "blik_payid", "instrument": "old-one", "blik_model": "A" });
    shop.subscribe("tpay", "gym", typed).await;
    let track = async |fields| {
        command(&shop, "track_blik_alias", json!({ "alias": "old-one" }), fields).await
    };
    assert_eq!(track(model_a()).await.unwrap_err().fields[0].field, "alias");
    shop.run_daily("2027-01-13", "2027-01-15").await;
    assert_eq!(shop.taken(), [4900]);

    assert!(track(with(model_a(), "name", "Somebody Else")).await.is_err());
    let id = track(json!({ "model": "A", "single_limit": "40" })).await.unwrap();
    assert_eq!(alias(&shop, &id).await.subscriptions[0].reference, "gym");
    assert_eq!(flagged(&shop).await, ["gym: The BLIK mandate allows at most 40.00 PLN a charge."]);
}

#[tokio::test]
async fn a_scheduled_charge_that_meets_two_registrations_waits_for_a_choice() {
    let shop = Shop::open().await;
    let typed = json!({ "instrument_type": "blik_payid", "instrument": "two-banks" });
    shop.subscribe("tpay", "gym", typed).await;
    shop.run_daily("2027-01-15", "2027-01-17").await;
    assert_eq!(shop.timeline("gym").await, ["open: failed"]);
    assert!(flagged(&shop).await[0].contains("registered more than once"));
    let row = shop.engine.list_instruments(Default::default()).await.unwrap().items.remove(0);
    assert_eq!(row.alternatives, ["First Sandbox Bank", "Second Sandbox Bank"]);

    let choose = |choice| AlternativeChoice { instrument: row.id.clone(), choice };
    assert!(shop.engine.choose_blik_alternative(choose(2)).await.is_err());
    shop.engine.choose_blik_alternative(choose(1)).await.unwrap();
    assert_eq!(flagged(&shop).await, [""; 0]);
    shop.run().await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("gym").await, ["paid: failed correct", "paid: correct"]);
}
