//! Needs attention as a work queue, and the event log.

use duebook_sandbox::Decline;
use serde_json::{Value, json};

use crate::support::Shop;

/// On 16 February: `jan` is unpaid from January, `feb` and `gel` are being retried, `old` waits
/// for a new card, and `ok` has paid.
async fn shop() -> Shop {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "ok", json!({})).await;
    shop.subscribe(
        "tpay",
        "jan",
        json!({"retry_intervals": "none", "keep_billing": true, "name": "Łucja"}),
    )
    .await;
    shop.decline("jan", Decline::InsufficientFunds, 1);
    shop.run_at("2027-01-15 09:00").await;
    for (account, reference, decline) in [
        ("tpay", "feb", Decline::InsufficientFunds),
        ("tbc", "gel", Decline::General),
        ("tbc", "old", Decline::Expired),
    ] {
        shop.subscribe(account, reference, json!({"first_charge": "2027-02-15", "amount": "10"}))
            .await;
        shop.decline(reference, decline, 1);
    }
    shop.run_at("2027-02-15 09:00").await;
    shop
}

async fn listed(shop: &Shop, filter: Value) -> Vec<String> {
    let page = shop.ask("list_attention", filter).await;
    let items = page["items"].as_array().unwrap();
    assert_eq!(page["total"], items.len());
    items
        .iter()
        .map(|item| item["subscription"]["reference"].as_str().unwrap().to_owned())
        .collect()
}

#[tokio::test]
async fn filters_narrow_the_queue() {
    let shop = shop().await;
    assert_eq!(listed(&shop, json!({})).await, ["old", "jan", "feb", "gel"]);
    assert_eq!(listed(&shop, json!({"from": "2027-01-01", "to": "2027-01-31"})).await, ["jan"]);
    assert_eq!(listed(&shop, json!({"from": "2027-02-15", "account": "tpay"})).await, ["feb"]);
    assert_eq!(listed(&shop, json!({"reason": "insufficient funds"})).await, ["jan", "feb"]);
    assert_eq!(listed(&shop, json!({"search": "lucja"})).await, ["jan"]);
    assert_eq!(listed(&shop, json!({"kind": "retrying", "account": "tbc"})).await, ["gel"]);
}

#[tokio::test]
async fn a_review_lapses_when_the_charge_gets_worse_and_its_note_stays() {
    let shop = shop().await;
    shop.ask("save_note", json!({"subscription": "old", "iteration": 1, "note": "Rang twice"}))
        .await;
    shop.ask("mark_reviewed", json!({"subscription": "old", "iteration": 1, "reviewed": true}))
        .await;
    assert_eq!(listed(&shop, json!({"reviewed": false})).await, ["jan", "feb", "gel"]);
    let review = async || {
        shop.ask("list_attention", json!({"search": "old"})).await["items"][0]["review"].clone()
    };
    assert_eq!(review().await, json!({"note": "Rang twice", "reviewed_by": "tester"}));
    shop.run_at("2027-03-02 09:00").await;
    assert_eq!(review().await, json!({"note": "Rang twice", "reviewed_by": null}));
    let unknown = json!({"subscription": "ok", "iteration": 9, "note": "x"});
    assert!(shop.engine.dispatch("save_note", unknown).await.is_err());
}

#[tokio::test]
async fn a_bulk_retry_is_previewed_and_then_answers_for_each_row() {
    let shop = shop().await;
    shop.ask("pause_subscription", json!({"subscription": "gel"})).await;
    let mut charges = shop.ask("select_attention", json!({})).await;
    charges.as_array_mut().unwrap().push(json!({"subscription": "feb", "iteration": 1}));
    let bulk = |dry_run| {
        shop.ask("bulk", json!({"action": "retry", "charges": charges, "dry_run": dry_run}))
    };
    let preview = bulk(true).await;
    let totals = json!([{"minor": 5900, "currency": "PLN"}]);
    assert_eq!((&preview["count"], &preview["totals"]), (&json!(2), &totals));
    assert!(preview["rows"][0]["refusal"]["template"].as_str().unwrap().contains("invalid"));
    assert!(preview["rows"][3]["refusal"]["template"].as_str().unwrap().contains("paused"));
    assert_eq!(shop.run().await.started, 0, "a preview asks for nothing");

    assert_eq!(bulk(false).await, preview);
    assert_eq!(bulk(false).await["count"], 0, "asked twice, it acts once");
    assert_eq!(shop.run().await.paid, 2);
    assert_eq!(listed(&shop, json!({})).await, ["old", "gel"]);
}

#[tokio::test]
async fn a_bulk_resume_revives_a_failed_subscription_and_leaves_a_pause() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "failed", json!({"retry_intervals": "none"})).await;
    shop.subscribe("tbc", "paused", json!({})).await;
    for reference in ["failed", "paused"] {
        shop.decline(reference, Decline::InsufficientFunds, 1);
    }
    shop.run_at("2027-01-15 09:00").await;
    shop.ask("pause_subscription", json!({"subscription": "paused"})).await;
    assert_eq!(shop.status("failed").await, "failed");
    let charges = ["failed", "paused"].map(|it| json!({"subscription": it, "iteration": 1}));
    let request = json!({"action": "resume", "charges": charges, "dry_run": false});
    assert_eq!(shop.ask("bulk", request).await["count"], 1);
    assert_eq!([shop.status("failed").await, shop.status("paused").await], ["active", "paused"]);
}

#[tokio::test]
async fn bulk_cancel_approve_and_skip_use_the_ordinary_rules() {
    let shop = Shop::open().await;
    for reference in ["a", "b", "c"] {
        shop.subscribe("tbc", reference, json!({})).await;
    }
    shop.run_at("2027-03-01 09:00").await;
    for (action, reference, count) in [("approve", "a", 2), ("skip", "b", 2), ("cancel", "c", 1)] {
        let charges =
            [1, 2].map(|iteration| json!({"subscription": reference, "iteration": iteration}));
        let report =
            shop.ask("bulk", json!({"action": action, "charges": charges, "dry_run": false})).await;
        assert_eq!(report["count"], count, "{action}");
    }
    shop.run().await;
    for (reference, result) in [("a", "paid: correct"), ("b", "skipped"), ("c", "canceled")] {
        assert_eq!(shop.timeline(reference).await, [result, result]);
    }
    let too_many = vec![json!({"subscription": "a", "iteration": 1}); 2001];
    let refused = shop
        .engine
        .dispatch("bulk", json!({"action": "retry", "charges": too_many, "dry_run": true}))
        .await;
    assert_eq!(refused.unwrap_err().fields[0].field, "charges");
}

#[tokio::test]
async fn the_event_log_is_searched_by_payer_operator_and_what_happened() {
    let shop = shop().await;
    shop.ask("write_off", json!({"subscription": "jan", "iteration": 1})).await;
    let kinds = async |filter: Value| {
        let page = shop.ask("list_events", filter).await;
        page["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["change"]["kind"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        kinds(json!({"search": "Łucja", "by_people": true})).await,
        ["written_off", "created"]
    );
    assert_eq!(kinds(json!({"search": "tester written"})).await, ["written_off"]);
    assert_eq!(kinds(json!({"search": "account added"})).await, ["noted", "noted"]);
    assert_eq!(kinds(json!({"search": "insufficient"})).await.len(), 2);
}
