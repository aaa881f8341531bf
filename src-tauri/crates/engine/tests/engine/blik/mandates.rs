use duebook_engine::import::ImportRequest;

use super::*;
use crate::support::{at, iteration};

#[tokio::test]
async fn what_a_mandate_cannot_cover_is_refused_wherever_it_is_entered() {
    let shop = Shop::open().await;
    let id = register(&shop, model_a()).await;
    for (field, value, why) in [
        ("amount", "49.01", "allows at most 49.00 PLN"),
        ("every", "2 weeks", "one charge every 1 month"),
        ("first_charge", "2027-01-09", "starts on 2027-01-10"),
        ("first_charge", "2027-07-01", "ends on 2027-06-30"),
    ] {
        let error = shop.try_subscribe("tpay", "gym", with(using(&id), field, value)).await;
        assert!(error.unwrap_err().to_string().contains(why), "{why}");
    }
    let path = shop.folder.path().join("payers.csv");
    let header = "reference,name,email,amount,currency,every,first_charge,instrument_type,instrument,blik_model";
    let row = format!(
        "a,Anna,a@made-up.example,50,PLN,1 month,2027-01-15,blik_payid,{},A",
        last_value(&shop)
    );
    std::fs::write(&path, format!("{header}\n{row}\n")).unwrap();
    let request: ImportRequest =
        serde_json::from_value(json!({ "account": "tpay", "path": path, "dry_run": false }))
            .unwrap();
    let error = shop.engine.import_subscriptions(request).await.unwrap_err().to_string();
    assert!(error.starts_with("row 2, column instrument: The BLIK mandate allows"), "{error}");

    shop.subscribe("tpay", "dear", json!({ "amount": "60" })).await;
    let dear = json!({ "subscription": "dear" });
    assert!(command(&shop, "replace_instrument", dear.clone(), using(&id)).await.is_err());
    let error = command(&shop, "register_blik_alias", with(dear, "label", "Gym"), model_a()).await;
    assert_eq!(error.unwrap_err().fields[0].field, "subscription");

    shop.subscribe("tpay", "gym", with(using(&id), "every", "last day of month")).await;
    let reprice = async |amount: &str| {
        command(
            &shop,
            "change_amount",
            json!({ "subscription": "gym" }),
            json!({ "amount": amount }),
        )
        .await
    };
    assert!(reprice("49.01").await.is_err());
    reprice("20").await.unwrap();
}

#[tokio::test]
async fn a_total_limit_is_foreseen_and_then_holds_the_charge() {
    let shop = Shop::open().await;
    let id = register(&shop, model_a()).await;
    shop.subscribe("tpay", "gym", using(&id)).await;
    let why = "The charge of 2027-04-15 would pass the BLIK mandate's total limit of 147.00 PLN.";
    assert_eq!(shop.show("gym").await.warning.unwrap().to_string(), why);
    assert_eq!(flagged(&shop).await, [""; 0]);
    for day in ["01-15", "02-15", "03-15"] {
        shop.run_at(&format!("2027-{day} 09:00")).await;
    }
    assert_eq!(flagged(&shop).await, [format!("gym: {why}")]);
    assert_eq!(alias(&shop, &id).await.mandate.unwrap().used_minor, 14700);
    shop.run_at("2027-04-15 09:00").await;
    assert_eq!(shop.timeline("gym").await[3], "held/not_covered");
    assert!(shop.engine.approve_iteration(iteration("gym", 4)).await.is_err());
    assert_eq!(shop.asked("tpay", "pay"), 3);
    shop.assert_sound().await;
}

#[tokio::test]
async fn subscriptions_that_share_a_mandate_share_its_total_limit() {
    let shop = Shop::open().await;
    let id = register(&shop, with(model_a(), "total_limit", "100")).await;
    for reference in ["a", "b", "c"] {
        shop.subscribe("tpay", reference, using(&id)).await;
    }
    shop.run_at("2027-01-15 09:00").await;
    assert_eq!(shop.timeline("c").await, ["held/not_covered"]);
    assert_eq!(shop.asked("tpay", "pay"), 2);
}

#[tokio::test]
async fn nothing_is_sent_after_the_last_day_even_before_the_alias_is_marked_expired() {
    let shop = Shop::open().await;
    let id = register(&shop, json!({ "model": "O", "ends_on": "2027-01-15" })).await;
    shop.subscribe("tpay", "gym", using(&id)).await;
    shop.run_at("2027-01-16 00:00").await;
    assert_eq!(shop.timeline("gym").await, ["held/not_covered"]);
    assert_eq!(shop.asked("tpay", "create"), 0);
}

#[tokio::test]
async fn a_model_m_charge_has_72_hours() {
    let shop = Shop::open().await;
    let id = register(&shop, json!({ "model": "M" })).await;
    shop.subscribe("tpay", "gym", using(&id)).await;
    shop.run_at("2027-01-15 09:00").await;
    shop.run_at("2027-01-18 08:58").await;
    assert_eq!(shop.timeline("gym").await, ["open: pending"]);
    answer(&shop, true);
    shop.engine.refresh_blik_alias(named(&id)).await.unwrap();
    shop.run().await;
    assert_eq!(shop.timeline("gym").await, ["paid: correct"]);

    shop.run_daily("2027-02-15", "2027-02-18").await;
    assert_eq!(shop.timeline("gym").await[1], "open: failed pending");
    assert_eq!(shop.attempt_times("gym", 2).await[1], at("2027-02-18 09:00"));
    assert_eq!((shop.sandbox.prompts().len(), shop.taken()), (1, vec![4900]));
}
