//! Finding, editing and erasing payers.

use duebook_engine::payers::{PayerChange, PayerFilter, PayerTarget};
use duebook_engine::{Provider, Result};
use duebook_sandbox::{Behaviour, Decline};
use serde_json::{Value, json};

use crate::mail::server::MailServer;
use crate::mishaps::{DUE, connect};
use crate::support::{Shop, iteration, target};

impl Shop {
    async fn payer_of(&self, reference: &str) -> PayerTarget {
        PayerTarget { payer: self.show(reference).await.payer }
    }

    async fn rename(&self, reference: &str, name: &str, email: &str) -> Result<()> {
        let (payer, name, email) = (self.show(reference).await.payer, name.into(), email.into());
        self.engine.edit_payer(PayerChange { payer, name, email, language: None }).await
    }

    async fn why_not_erased(&self, reference: &str) -> String {
        self.engine.erase_payer(self.payer_of(reference).await).await.unwrap_err().to_string()
    }
}

#[tokio::test]
async fn a_payer_is_found_and_edited_within_what_their_providers_take() {
    let shop = Shop::open().await;
    let lukasz = json!({ "name": "Łukasz Żak", "email": "lz@made-up.example" });
    shop.subscribe("tpay", "a", lukasz.clone()).await;
    shop.subscribe("tbc", "b", lukasz).await;
    shop.subscribe("tbc", "c", json!({})).await;
    shop.engine.cancel_subscription(target("b")).await.unwrap();
    let found = async |search: &str| {
        let filter = PayerFilter { search: Some(search.into()), cursor: None };
        let payers = shop.engine.list_payers(filter).await.unwrap().items;
        payers.into_iter().map(|it| (it.name, it.running, it.subscriptions)).collect::<Vec<_>>()
    };
    assert_eq!(found("zak LUKASZ").await, [("Łukasz Żak".into(), 1, 2)]);
    assert_eq!(found("").await.len(), 2);

    for (name, email, field) in [
        ("X", "lz@made-up.example", "name"),
        ("Łukasz Nowak", "nowak", "email"),
        ("Made-up Payer", "PAYER@made-up.example", "email"),
    ] {
        assert_eq!(shop.rename("a", name, email).await.unwrap_err().fields[0].field, field);
    }
    // Only Tpay wants a longer name.
    shop.rename("c", "X", "x@made-up.example").await.unwrap();
    shop.rename("a", "Łukasz Nowak", "ln@made-up.example").await.unwrap();
    assert_eq!((found("zak").await.len(), found("nowak").await.len()), (0, 1));
    let theirs = shop.ask("list_subscriptions", json!({ "payer": shop.show("b").await.payer }));
    assert_eq!(theirs.await["total"], 2);
    shop.run_at(DUE).await;
    assert!(shop.sandbox.requests().recent().any(|it| it.body.contains("ln@made-up.example")));
}

#[tokio::test]
async fn erasing_is_refused_while_anything_is_live_owed_or_in_flight() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({ "retry_intervals": "none" })).await;
    shop.subscribe("tbc", "b", json!({})).await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.next_charge_does("b", Behaviour::TakeAndDrop);
    shop.run_at(DUE).await;
    shop.engine.cancel_subscription(target("a")).await.unwrap();
    assert!(shop.why_not_erased("a").await.contains("Cancel their"));
    shop.engine.cancel_subscription(target("b")).await.unwrap();
    assert!(shop.why_not_erased("a").await.contains("still owe"));
    shop.engine.write_off(iteration("a", 1)).await.unwrap();
    assert!(shop.engine.erase_payer(shop.payer_of("a").await).await.is_err());
    shop.settle_first("b", true).await;

    let mut input = json!({
        "account": "tpay", "name": "Made-up Payer", "email": "payer@made-up.example",
        "description": "Gym plan", "amount": "10", "way": "link",
    });
    let payment = shop.ask("start_blik_payment", input.clone()).await;
    assert!(shop.why_not_erased("a").await.contains("not settled"));
    shop.ask("cancel_payment", json!({ "payment": payment })).await;
    (input["account"], input["amount"]) = (json!("tbc"), Value::Null);
    shop.ask("enrol_card", input).await;
    assert!(shop.why_not_erased("a").await.contains("waiting for them"));
    shop.run_at("2027-01-16 09:00").await;
    shop.engine.erase_payer(shop.payer_of("a").await).await.unwrap();
    assert!(shop.rename("a", "Back Again", "back@made-up.example").await.is_err());
}

/// Everything personal about this payer holds `zq-`, which nothing else in the file does.
async fn former_payer(shop: &Shop) {
    let theirs = |mut more: Value| {
        (more["name"], more["email"]) = (json!("Olga Zq-first"), json!("zq-mail@made-up.example"));
        more["description"] = json!("Zq-plan");
        more
    };
    let fields = json!({ "instrument": "card-of-zq-token", "statement_text": "zq-bank" });
    shop.subscribe("tbc", "a", theirs(fields)).await;
    shop.add_account("fena", Provider::Fena, shop.sandbox.fena_url(), "Europe/London").await;
    let order = json!({
        "account": "fena", "reference": "order", "amount": "5", "every": "1 week",
        "first_charge": "2027-01-11",
    });
    shop.ask("create_fena_order", theirs(order)).await;
    shop.ask("cancel_subscription", json!({ "subscription": "order" })).await;
    shop.ask("enrol_card", theirs(json!({ "account": "tbc" }))).await;
    let pay = json!({ "account": "tpay", "amount": "10", "way": "link", "tax_id": "1234563218" });
    let payment = shop.ask("start_blik_payment", theirs(pay)).await;
    assert!(shop.sandbox.pay_late(payment.as_str().unwrap()));

    shop.decline("zq-token", Decline::InsufficientFunds, 1);
    shop.run_at(DUE).await;
    shop.ask("save_note", json!({ "subscription": "a", "iteration": 1, "note": "Zq-note" })).await;
    shop.rename("a", "Olga Zq-second", "zq-later@made-up.example").await.unwrap();
    shop.run_at("2027-01-16 09:00").await;
    let paid = shop.show("a").await.iterations[0].attempts[1].reference.clone();
    shop.ask("refund", json!({ "payment": paid, "amount": "9" })).await;
    shop.engine.cancel_subscription(target("a")).await.unwrap();
    shop.tamper(
        "INSERT INTO notifications (account_id, digest, received_at, kind, outcome, body)
         VALUES (1, x'00', unixepoch('2027-01-16'), 'test', '{\"template\":\"\",\"values\":{}}',
                 CAST('tr_email=zq-mail%40made-up.example' AS BLOB));
         UPDATE hosted SET details = json_set(details, '$.payer.address', 'Zq-street')",
    )
    .await;
}

#[tokio::test]
async fn erased_data_leaves_the_file_and_the_books_stay_the_same() {
    let (shop, server) = (Shop::open().await, MailServer::start("none", None));
    shop.set_up_mail(&server, json!({})).await.unwrap();
    former_payer(&shop).await;
    // Neighbours, so that pages are split and rewritten around the payer's rows.
    for number in 0..150 {
        let fields = json!({ "name": format!("Neighbour {number}"), "first_charge": "2027-03-01" });
        shop.subscribe("tbc", &format!("n{number}"), fields).await;
    }
    let personal = [
        "zq-first",
        "zq-second",
        "zq-mail",
        "zq-later",
        "zq-plan",
        "zq-token",
        "zq-bank",
        "zq-note",
        "zq-street",
        "1234563218",
    ];
    let left = || personal.into_iter().filter(|it| shop.file_holds(it)).collect::<Vec<_>>();
    assert_eq!((left(), server.taken().len()), (personal.to_vec(), 1));
    let period = json!({ "from": "2027-01-01", "to": "2027-01-31" });
    let before = shop.ask("report", period.clone()).await;

    let payer = shop.payer_of("a").await;
    shop.engine.erase_payer(payer).await.unwrap();
    assert_eq!(left(), [""; 0]);
    assert!(shop.file_holds("Neighbour 7"));
    assert_eq!(shop.ask("report", period).await, before);
    assert_eq!(shop.timeline("a").await, ["paid: failed correct"]);

    shop.engine.erase_payer(payer).await.unwrap();
    assert_eq!(shop.run_at("2027-02-20 09:00").await.warnings, []);
    shop.assert_sound().await;
    let everything = json!({ "subscription": "order", "payer": payer.payer });
    for name in [
        "show_payer",
        "list_payers",
        "list_subscriptions",
        "show_subscription",
        "list_mail",
        "subscription_history",
        "list_instruments",
        "list_payments",
        "list_refunds",
        "list_events",
        "list_card_enrolments",
        "list_attention",
        "show_fena_order",
    ] {
        shop.ask(name, everything.clone()).await;
    }
    assert_eq!(left(), [""; 0]);
}

#[tokio::test]
async fn a_card_that_another_payer_uses_becomes_theirs() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({ "name": "Parent" })).await;
    shop.subscribe("tbc", "b", json!({ "name": "Child", "instrument": "card-of-a" })).await;
    shop.engine.cancel_subscription(target("a")).await.unwrap();
    shop.engine.erase_payer(shop.payer_of("a").await).await.unwrap();
    shop.run_at(DUE).await;
    assert_eq!(shop.taken(), [4900]);
    let child = shop.engine.show_payer(shop.payer_of("b").await).await.unwrap();
    assert_eq!(child.active_instruments, 1);
}

#[tokio::test]
async fn an_event_can_lose_a_name_and_nothing_else() {
    let shop = Shop::open().await;
    let input = json!({
        "account": "tbc", "name": "Olga", "email": "olga@made-up.example", "description": "Gym plan",
    });
    shop.ask("enrol_card", input).await;
    let mut connection = connect(&shop.database_file()).await;
    for sql in [
        "UPDATE events SET at = 0 WHERE change LIKE '%Olga%'",
        "UPDATE events SET change = replace(change, 'Olga', 'Eva') WHERE change LIKE '%Olga%'",
        "UPDATE events SET change = replace(replace(change, 'Olga', '(erased)'), 'card', 'x')
         WHERE change LIKE '%Olga%'",
    ] {
        let refused = sqlx::raw_sql(sql).execute(&mut connection).await.unwrap_err();
        assert!(refused.to_string().contains("append-only"), "{sql}");
    }
}
