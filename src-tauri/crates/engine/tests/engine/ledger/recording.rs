//! Transfers and cash that a person records.

use duebook_sandbox::Behaviour;

use super::*;
use crate::support::{at, fields, iteration, target};

#[tokio::test]
async fn a_retry_asks_only_for_what_a_part_payment_left() {
    for account in ["tpay", "tbc"] {
        let shop = declined(account, json!({})).await;
        shop.record("30").await;
        assert_eq!(shop.balance("a").await, [1900, 0, 0]);
        assert_eq!(
            shop.figures("2027-01-15", ["outstanding", "paid_elsewhere"]).await,
            [1900, 3000]
        );
        assert_eq!(
            shop.run_at("2027-01-16 09:00").await.collected.into_values().sum::<i64>(),
            1900
        );
        let january = shop.show("a").await.iterations.remove(0);
        let asked: Vec<i64> = january.attempts.iter().map(|it| it.amount_minor).collect();
        assert_eq!(
            (january.amount_minor, asked, shop.taken()),
            (4900, vec![4900, 1900], vec![1900])
        );
        assert_eq!(shop.figures("2027-01-15", ["outstanding", "collected"]).await, [1900, 0]);
        assert_eq!(shop.figures("2027-01-16", ["outstanding", "collected"]).await, [0, 1900]);
        assert_eq!(shop.balance("a").await, [0, 0, 0]);
    }
}

#[tokio::test]
async fn an_advance_pays_the_next_dates_before_any_attempt() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.record("120").await;
    let paid_until = async || shop.show("a").await.arrears.paid_until.unwrap().to_string();
    assert_eq!(paid_until().await, "2027-03-14");
    for time in [JANUARY, FEBRUARY, MARCH] {
        shop.run_at(time).await;
    }
    assert_eq!(shop.timeline("a").await, ["paid", "paid", "paid: correct"]);
    assert_eq!((shop.taken(), shop.balance("a").await), (vec![2700], [0, 0, 0]));
    assert_eq!(paid_until().await, "2027-04-14");
    let row = &shop.ask("list_subscriptions", json!({})).await["items"][0];
    let payer = &shop.ask("list_payers", json!({})).await["items"][0]["balances"][0];
    assert_eq!([&row["paid_until"], &payer["paid_until"]], ["2027-04-14"; 2]);
}

#[tokio::test]
async fn money_goes_to_the_iteration_that_it_names_or_else_to_the_oldest() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({"instrument": ""})).await;
    shop.set_time(at(MARCH));
    shop.on_a("record_payment", json!({"amount": "59", "iteration": 3})).await;
    assert_eq!(shop.show("a").await.arrears.paid_until, None);
    shop.record("40").await;
    let paid = shop.show("a").await.iterations.into_iter().rev().map(|it| it.paid_minor);
    assert_eq!(paid.collect::<Vec<_>>(), [4900, 100, 4900]);
    assert_eq!(shop.show("a").await.arrears.paid_until.unwrap().to_string(), "2027-02-14");
    assert_eq!(shop.balance("a").await, [4800, 0, 0]);
}

#[tokio::test]
async fn an_undone_payment_is_owed_again_and_is_not_charged_by_itself() {
    let shop = declined("tpay", json!({})).await;
    let payment = json!({"payment": shop.record("60").await});
    assert_eq!(shop.ask("undo_payment", payment.clone()).await["status"], "undone");
    assert!(shop.engine.dispatch("undo_payment", payment).await.is_err());
    shop.run_at("2027-01-16 09:00").await;
    assert_eq!(shop.timeline("a").await, ["held/owed_again: failed"]);
    assert_eq!(shop.balance("a").await, [4900, 0, 0]);
    assert_eq!(shop.figures("2027-01-16", ["outstanding", "paid_elsewhere"]).await, [4900, 0]);

    shop.engine.approve_iteration(iteration("a", 1)).await.unwrap();
    shop.run().await;
    let charged = json!({"payment": shop.payments().await[0].id});
    let refusal = shop.engine.dispatch("undo_payment", charged).await.unwrap_err();
    assert_eq!((shop.taken(), refusal.to_string().contains("Refund")), (vec![4900], true));
}

#[tokio::test]
async fn it_is_recorded_beside_an_unknown_attempt_which_then_overpays() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.next_charge_does("a", Behaviour::TakeAndDrop);
    shop.run_at(JANUARY).await;
    let recorded = shop.on_a("record_payment", json!({"amount": "49"})).await;
    assert_eq!(recorded["warnings"].as_array().unwrap().len(), 1);
    shop.settle_first("a", true).await;
    assert_eq!(shop.balance("a").await, [0, 0, 4900]);

    // The payment that was set aside takes the place of one that is undone.
    shop.ask("undo_payment", json!({"payment": recorded["id"]})).await;
    assert_eq!(shop.timeline("a").await, ["paid: correct"]);
    assert_eq!(shop.balance("a").await, [0, 0, 0]);
}

#[tokio::test]
async fn reserved_money_is_released_once_the_iteration_is_paid_in_another_way() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({"pre_authorise": "manual"})).await;
    shop.run_at(JANUARY).await;
    shop.record("9").await;
    let all = json!({"subscription": "a", "iteration": 1, "amount": "49"});
    assert!(shop.engine.dispatch("complete_reservation", all).await.is_err());
    shop.record("40").await;
    shop.run().await;
    assert_eq!(shop.timeline("a").await, ["paid: canceled"]);
    assert_eq!((shop.taken(), shop.balance("a").await), (vec![], [0, 0, 0]));
}

#[tokio::test]
async fn paying_a_failed_subscriptions_debt_offers_to_resume_it() {
    let shop = declined("tbc", json!({"retry_intervals": "none"})).await;
    let recorded = shop.on_a("record_payment", json!({"amount": "49"})).await;
    assert_eq!(
        (&recorded["outcome"]["resumable"], shop.status("a").await),
        (&json!(true), "failed")
    );
    let undone = shop.ask("undo_payment", json!({"payment": recorded["id"]})).await;
    assert_eq!(
        (&undone["outcome"]["resumable"], shop.timeline("a").await),
        (&json!(false), vec!["unpaid: failed".into()])
    );
    shop.record("49").await;
    shop.engine.resume_subscription(target("a")).await.unwrap();
    assert!(!shop.show("a").await.resumable);
}

#[tokio::test]
async fn bad_input_is_refused_at_its_field_and_a_dry_run_stores_nothing() {
    let shop = declined("tbc", json!({})).await;
    let bad = json!({
        "subscription": "a", "amount": "0", "date": "2027-01-16", "note": "x".repeat(2001),
        "iteration": 2,
    });
    let error = shop.engine.dispatch("record_payment", bad).await.unwrap_err();
    assert_eq!(fields(&error), ["amount", "date", "note", "iteration"]);
    let tried = shop.on_a("record_payment", json!({"amount": "50", "dry_run": true})).await;
    assert_eq!(
        (&tried["credit_minor"], &tried["outcome"]["balance"]["owed_minor"]),
        (&json!(100), &json!(0))
    );
    assert_eq!((shop.payments().await.len(), shop.balance("a").await), (0, [4900, 0, 0]));
}

#[tokio::test]
async fn payments_are_found_by_the_providers_id_and_by_their_payer() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({"name": "Łucja Made-up"})).await;
    shop.subscribe("tbc", "b", json!({"email": "b@made-up.example"})).await;
    shop.run_at(JANUARY).await;
    let cash = json!({"amount": "5", "method": "cash", "date": "2027-01-02"});
    shop.on_a("record_payment", cash).await;
    let found = async |filter: Value| {
        let page =
            shop.engine.list_received(serde_json::from_value(filter).unwrap()).await.unwrap();
        assert_eq!(page.total as usize, page.items.len());
        page.items
            .iter()
            .map(|it| format!("{} {}", it.reference.as_ref().unwrap(), it.method))
            .collect::<Vec<_>>()
    };
    let of_b = shop.show("b").await;
    let provider_id = &of_b.iterations[0].attempts[0].provider_id;
    assert_eq!(found(json!({"search": provider_id})).await, ["b card"]);
    assert_eq!(found(json!({"payer": of_b.payer})).await, ["b card"]);
    assert_eq!(found(json!({"search": "lucja"})).await, ["a card", "a cash"]);
    assert_eq!(found(json!({"recorded": true})).await, ["a cash"]);
    assert!(found(json!({"search": "' OR 1 --"})).await.is_empty());
}
