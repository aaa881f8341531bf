//! Entering subscriptions: what is refused, what is owed, and finding them again.

use duebook_engine::Provider;
use duebook_engine::subscriptions::SubscriptionFilter;
use serde_json::json;

use crate::support::{Shop, at, card, target};

async fn found(shop: &Shop, search: &str) -> Vec<String> {
    let filter = SubscriptionFilter { search: Some(search.into()), ..Default::default() };
    let page = shop.engine.list_subscriptions(filter).await.unwrap();
    page.items.into_iter().map(|row| row.reference).collect()
}

#[tokio::test]
async fn bad_input_is_refused_at_its_field_and_nothing_is_stored() {
    let shop = Shop::open().await;
    for (field, value) in [
        ("retry_intervals", ["1 day"; 31].join("|")),
        ("retry_intervals", "0 minutes".into()),
        ("amount", "0".into()),
        ("amount", "-5.00".into()),
        ("amount", "1.234".into()),
        ("currency", "GEL".into()),
        ("every", "0 months".into()),
        ("first_charge", "2027-02-30".into()),
        ("count", "0".into()),
        ("end_date", "2027-01-14".into()),
        ("email", "payer".into()),
        ("name", "x".repeat(256)),
        ("instrument", "4111 1111 1111 1111".into()),
        ("blik_model", "A".into()),
    ] {
        let error = shop.try_subscribe("tpay", "a", json!({field: value})).await.unwrap_err();
        let fields: Vec<_> = error.fields.iter().map(|it| it.field.as_str()).collect();
        assert_eq!(fields, [field], "{value}");
    }
    let error = shop.try_subscribe("tbc", "a", json!({"instrument_type": "blik_payid"})).await;
    assert_eq!(error.unwrap_err().fields[0].field, "instrument_type");
    assert!(found(&shop, "").await.is_empty());
    let thirty = ["1 hour"; 30].join("|");
    shop.subscribe("tpay", "a", json!({"retry_intervals": thirty})).await;
}

#[tokio::test]
async fn the_same_details_are_one_subscription_and_other_details_are_refused() {
    let shop = Shop::open().await;
    let id = shop.subscribe("tpay", "a", json!({})).await;
    assert_eq!(shop.subscribe("tpay", "a", json!({"amount": "49"})).await, id);
    let error = shop.try_subscribe("tpay", "a", json!({"amount": "50"})).await.unwrap_err();
    assert_eq!(error.fields[0].field, "reference");

    shop.subscribe("tbc", "a", json!({})).await;
    let ambiguous = shop.engine.cancel_subscription(target("a")).await.unwrap_err();
    assert!(ambiguous.to_string().contains(&id));
    shop.engine.cancel_subscription(target(&id)).await.unwrap();
}

#[tokio::test]
async fn nothing_is_owed_from_before_the_day_of_entry() {
    let shop = Shop::open().await;
    shop.set_time(at("2027-03-31 18:00"));
    shop.subscribe("tbc", "past", json!({"first_charge": "2020-01-30"})).await;
    shop.subscribe("tbc", "today", json!({"first_charge": "2020-01-31"})).await;
    shop.subscribe("tbc", "overdue", json!({"next_charge": "2027-01-15"})).await;
    shop.run().await;
    assert!(shop.timeline("past").await.is_empty());
    assert_eq!(shop.timeline("today").await, ["paid: correct"]);
    assert_eq!(shop.timeline("overdue").await, ["held/entered_overdue"]);
    assert_eq!(shop.show("overdue").await.next_charge_at, Some(at("2027-04-15 09:00")));
}

#[tokio::test]
async fn next_charge_keeps_the_anchor_only_if_it_is_on_the_schedule() {
    let shop = Shop::open().await;
    for (reference, next, dates) in [
        ("on", "2027-02-28", ["2027-02-28 14:30", "2027-03-31 14:30"]),
        ("off", "2027-02-10", ["2027-02-10 14:30", "2027-03-10 14:30"]),
    ] {
        let fields = json!({"first_charge": "2026-10-31 14:30", "next_charge": next, "count": "2"});
        shop.subscribe("tbc", reference, fields).await;
        let upcoming: Vec<_> =
            shop.show(reference).await.upcoming.iter().map(|it| it.due_at).collect();
        assert_eq!(upcoming, dates.map(at));
    }
}

#[tokio::test]
async fn charges_fall_at_nine_in_the_accounts_zone() {
    let shop = Shop::open().await;
    shop.add_account("warsaw", Provider::Tpay, shop.sandbox.tpay_url(), "Europe/Warsaw").await;
    shop.subscribe("warsaw", "a", json!({"first_charge": "2027-03-15"})).await;
    assert_eq!(shop.run_at("2027-03-15 07:59").await.started, 0);
    assert_eq!(shop.run_at("2027-03-15 08:00").await.paid, 1);
    assert_eq!(shop.show("a").await.next_charge_at, Some(at("2027-04-15 07:00")));
}

#[tokio::test]
async fn without_an_instrument_it_awaits_the_payer_and_holds_its_dates() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({"instrument": ""})).await;
    shop.run_at("2027-01-15 09:00").await;
    assert_eq!(shop.status("a").await, "awaiting_payer");
    shop.replace_card("a", "first-card").await.unwrap();
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("a").await, ["held/not_active", "paid: correct"]);
}

#[tokio::test]
async fn search_ignores_accents_and_treats_its_text_as_text() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({"name": "Łukasz Żuraw"})).await;
    shop.subscribe("tbc", "b", json!({"name": "ნინო ბერიძე", "description": "100% yoga"})).await;
    assert_eq!(found(&shop, "zuraw LUKASZ").await, ["a"]);
    assert_eq!(found(&shop, "ნინო").await, ["b"]);
    assert_eq!(found(&shop, "%").await, ["b"]);
    assert!(found(&shop, "' OR 1=1 --").await.is_empty());
}

#[tokio::test]
async fn the_window_never_gets_a_whole_token() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "secret", json!({})).await;
    shop.run_at("2027-01-15 09:00").await;
    let page = shop.engine.dispatch("show_subscription", json!({"subscription": "secret"})).await;
    let page = page.unwrap().to_string();
    assert!(page.contains("••••cret") && !page.contains(&card("secret")));
    let error =
        shop.engine.dispatch("retry", json!({"subscription": "secret", "iteration": -1})).await;
    assert_eq!(error.unwrap_err().fields[0].field, "iteration");
}

#[tokio::test]
async fn everything_is_there_after_a_restart_and_only_its_owner_can_read_it() {
    let mut shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({"instrument": "fail-once"})).await;
    shop.run_daily("2027-01-15", "2027-01-16").await;
    let before = shop.show("a").await;
    shop.restart().await;
    assert_eq!(shop.show("a").await, before);
    #[cfg(unix)]
    for (path, mode) in [("data", 0o700), ("data/duebook.db", 0o600), ("state", 0o700)] {
        use std::os::unix::fs::PermissionsExt;
        let permissions = shop.folder.path().join(path).metadata().unwrap().permissions();
        assert_eq!(permissions.mode() & 0o777, mode, "{path}");
    }
}
