//! Standing orders. The shop opens on Friday 1 January 2027, so the earliest date is the 11th.

use duebook_engine::accounts::{AccountInput, AccountName};
use duebook_engine::{ErrorCode, Provider, Result};
use duebook_sandbox::{Conditions, Execution, OrderControl};
use serde_json::{Value, json};

use crate::support::{Shop, at, fields, iteration, merged, target};

mod second_orders;

const FENA: duebook_sandbox::Provider = duebook_sandbox::Provider::Fena;
const COMPANY: &str = "000000000000000000000001";

async fn open() -> Shop {
    let shop = Shop::open().await;
    add_account(&shop, "fena", json!({})).await.unwrap();
    shop
}

async fn add_account(shop: &Shop, name: &str, mut options: Value) -> Result<()> {
    options["provider"] = json!("fena");
    let account = AccountInput {
        base_url: Some(shop.sandbox.fena_url()),
        secrets_env: Some("UNUSED".into()),
        options: Some(serde_json::from_value(options).unwrap()),
        ..AccountInput::new(name, Provider::Fena)
    };
    shop.engine.add_account(account).await.map(drop)
}

/// 12.50 a week from Monday 11 January, unless `fields` differ.
async fn send(shop: &Shop, command: &str, reference: &str, fields: Value) -> Result<Value> {
    let usual = json!({
        "account": "fena", "subscription": reference, "reference": reference,
        "name": "Made-up Payer", "email": "payer@made-up.example",
        "amount": "12.5", "every": "1 week", "first_charge": "2027-01-11",
    });
    shop.engine.dispatch(command, merged(usual, &fields)).await
}

async fn create(shop: &Shop, reference: &str, fields: Value) -> Result<Value> {
    send(shop, "create_fena_order", reference, fields).await
}

async fn authorised(shop: &Shop, reference: &str, results: &[Execution]) {
    create(shop, reference, json!({})).await.unwrap();
    shop.sandbox.control_order(reference, OrderControl::Script(results.to_vec()));
    assert_eq!(shop.sandbox.answer(reference, true), 1);
    shop.run().await;
}

async fn attention(shop: &Shop) -> Vec<(String, u32, &'static str)> {
    let items = shop.engine.list_attention(Default::default()).await.unwrap().items.into_iter();
    items.map(|it| (it.subscription.reference, it.iteration.number, it.kind.as_str())).collect()
}

#[tokio::test]
async fn an_order_runs_to_its_end_and_the_books_match_the_money() {
    let shop = open().await;
    let terms = json!({ "count": "3", "initial_amount": "5" });
    let id = create(&shop, "gym-1", terms.clone()).await.unwrap();
    assert_eq!(create(&shop, "gym-1", terms).await.unwrap(), id);
    assert_eq!(
        fields(&create(&shop, "gym-1", json!({ "count": "3" })).await.unwrap_err()),
        ["reference"]
    );
    assert_eq!(shop.asked("fena", "create"), 1);
    let sent = json!({
        "reference": "gym-1", "recurringAmount": "12.50", "numberOfPayments": 3,
        "recurringPaymentDate": "2027-01-11T00:00:00Z", "frequency": "one_week",
        "initialPaymentAmount": "5.00",
        "customerName": "Made-up Payer", "customerEmail": "payer@made-up.example",
    });
    assert_eq!(shop.last_sent("create"), sent);
    assert_eq!(shop.status("gym-1").await, "awaiting_payer");
    assert!(shop.show("gym-1").await.hosted.unwrap().link.unwrap().contains("?rp="));
    assert_eq!(shop.engine.list_payments(Default::default()).await.unwrap().total, 0);

    shop.sandbox.answer("gym-1", true);
    shop.run_at("2027-01-10 09:00").await;
    assert_eq!((shop.status("gym-1").await, shop.timeline("gym-1").await.len()), ("active", 0));
    shop.run_daily("2027-01-11", "2027-02-10").await;
    assert_eq!(shop.timeline("gym-1").await, ["paid: correct"; 3]);
    assert_eq!(shop.status("gym-1").await, "finished");
    let payments = shop.engine.list_payments(Default::default()).await.unwrap().items;
    let iterations = shop.show("gym-1").await.iterations;
    let booked = payments
        .iter()
        .map(|it| it.amount_minor)
        .chain(iterations.iter().map(|it| it.amount_minor));
    assert_eq!(booked.collect::<Vec<_>>(), shop.taken());
    shop.assert_sound().await;
}

#[tokio::test]
async fn each_frequency_is_mirrored_on_its_dates_after_a_long_absence() {
    let shop = open().await;
    let cases = [
        ("1 week", "one_week", "2027-02-02"),
        ("1 month", "one_month", "2027-02-26"),
        ("3 months", "three_months", "2027-04-26"),
        ("1 year", "one_year", "2028-01-26"),
    ];
    for (every, word, _) in cases {
        let terms = json!({ "every": every, "first_charge": "2027-01-26", "count": "3" });
        create(&shop, &every.replace(' ', "-"), terms).await.unwrap();
        assert_eq!(shop.last_sent("create")["frequency"], word);
        shop.sandbox.answer(&every.replace(' ', "-"), true);
    }
    shop.run_at("2029-03-01 09:00").await;
    for (every, _, second) in cases {
        let reference = every.replace(' ', "-");
        assert_eq!(shop.timeline(&reference).await, ["paid: correct"; 3], "{every}");
        assert_eq!(
            shop.show(&reference).await.iterations[1].due_at.date_naive().to_string(),
            second
        );
    }
    // Due on Good Friday.
    assert_eq!(shop.attempt_times("1-month", 3).await, [at("2027-03-30 06:00")]);
    assert_eq!(shop.show("1-month").await.iterations[0].due_at, at("2027-03-26 09:00"));
}

#[tokio::test]
async fn wrong_terms_are_refused_at_their_fields_before_anything_is_sent() {
    let shop = open().await;
    for (field, value) in [
        ("reference", "Gym-1"),
        ("reference", "thirteen-long"),
        ("reference", ""),
        ("amount", "12.505"),
        ("amount", "0"),
        ("initial_amount", "-1"),
        ("every", "2 weeks"),
        ("first_charge", "2027-01-08"),
        ("first_charge", "2027-01-16"),
        ("first_charge", "2027-03-29"),
        ("first_charge", "2027-01-11 10:00"),
        ("count", "0"),
        ("email", "nobody"),
    ] {
        let error = create(&shop, "gym-1", json!({ field: value })).await.unwrap_err();
        assert_eq!(fields(&error), [field], "{value}");
    }
    let elsewhere = create(&shop, "gym-1", json!({ "account": "tpay" })).await.unwrap_err();
    assert_eq!(elsewhere.code, ErrorCode::Refused);
    assert_eq!(shop.sandbox.requests().total(), 0);

    add_account(&shop, "royal", json!({ "extra_holidays": "2027-01-05" })).await.unwrap();
    let earliest = shop.engine.earliest_fena_date(AccountName { account: "royal".into() });
    assert_eq!(earliest.await.unwrap().to_string(), "2027-01-12");
    let terms = json!({ "every": "1 month", "first_charge": "2027-02-26", "count": "2" });
    let dates = send(&shop, "preview_fena_order", "", terms).await.unwrap();
    assert_eq!(dates[1], json!({ "due": "2027-03-26", "arrives": "2027-03-30" }));
}

#[tokio::test]
async fn only_a_completed_payment_is_money() {
    let shop = open().await;
    let short = Execution::Short { amount_minor: 400 };
    let odd = Execution::Status("settled".into());
    authorised(&shop, "a", &[Execution::Miss, short, Execution::UnableToCheck, odd]).await;
    shop.run_daily("2027-01-11", "2027-02-09").await;
    let expected =
        ["unpaid: failed", "unpaid: failed", "open: unknown", "open: unknown", "paid: correct"];
    assert_eq!(shop.timeline("a").await, expected);
    let mut kinds = attention(&shop).await;
    kinds.sort();
    let kinds: Vec<_> = kinds.iter().map(|it| it.2).collect();
    assert_eq!(kinds, ["unpaid", "short", "unknown", "unknown"]);
    let iterations = shop.show("a").await.iterations;
    let note =
        |number: usize| iterations[5 - number].attempts[0].note.as_ref().unwrap().to_string();
    assert_eq!(note(2), "Only 4.00 of 12.50 arrived.");
    assert!(note(3).contains("cannot check") && note(4).contains("“settled”"));
    assert!(shop.retry("a").await.unwrap_err().to_string().contains("bank transfer"));

    for number in [1, 3] {
        assert!(
            shop.sandbox.control_order("a", OrderControl::Revise { number, to: Execution::Pay })
        );
    }
    shop.engine.mark_paid_elsewhere(iteration("a", 2)).await.unwrap();
    shop.run().await;
    assert_eq!(attention(&shop).await, [("a".to_owned(), 4, "unknown")]);
    shop.assert_sound().await;
}

#[tokio::test]
async fn what_arrived_of_a_short_payment_is_collected_and_only_the_rest_is_written_off() {
    let shop = open().await;
    create(&shop, "a", json!({"amount": "45"})).await.unwrap();
    let short = Execution::Short { amount_minor: 3000 };
    shop.sandbox.control_order("a", OrderControl::Script(vec![short]));
    shop.sandbox.answer("a", true);
    shop.run_daily("2027-01-10", "2027-01-13").await;
    let figures = || shop.figures("2027-01-13", ["collected", "outstanding", "written_off"]);
    assert_eq!(figures().await, [3000, 1500, 0]);
    shop.engine.write_off(iteration("a", 1)).await.unwrap();
    shop.run().await;
    assert_eq!(figures().await, [3000, 0, 1500]);

    shop.sandbox.control_order("a", OrderControl::Revise { number: 1, to: Execution::Pay });
    shop.run().await;
    assert_eq!((figures().await, shop.balance("a").await), ([4500, 0, 0], [0, 0, 0]));
}

#[tokio::test]
async fn paid_elsewhere_comes_back_from_a_restore_as_the_rest_that_it_was() {
    let mut shop = open().await;
    authorised(&shop, "a", &[Execution::Short { amount_minor: 400 }]).await;
    let snapshot = shop.snapshot().await;
    shop.run_daily("2027-01-10", "2027-01-13").await;
    shop.engine.mark_paid_elsewhere(iteration("a", 1)).await.unwrap();
    shop.go_back_to(&snapshot).await;
    shop.resume_after_stop().await;
    shop.run().await;
    assert_eq!(shop.figures("2027-01-13", ["collected", "paid_elsewhere"]).await, [400, 850]);
    assert_eq!(shop.balance("a").await, [0, 0, 0]);
}

#[tokio::test]
async fn an_authorised_order_is_never_canceled_or_changed_from_here() {
    let shop = open().await;
    // Authorised since the last sync, and in `warning`, when Fena would agree to delete it.
    create(&shop, "missed", json!({})).await.unwrap();
    shop.sandbox.answer("missed", true);
    shop.set_time(at("2027-01-12 09:00"));
    for _ in 0..2 {
        let refusal = shop.engine.cancel_subscription(target("missed")).await.unwrap_err();
        assert!(refusal.to_string().contains("banking app"), "{refusal}");
        assert_eq!(shop.status("missed").await, "active");
    }
    let later = json!({ "first_charge": "2027-03-01" });
    assert!(send(&shop, "edit_fena_order", "missed", later).await.is_err());
    assert!(shop.engine.pause_subscription(target("missed")).await.is_err());
    assert_eq!((shop.asked("fena", "delete"), shop.asked("fena", "edit")), (0, 0));

    shop.sandbox.control_order("missed", OrderControl::Stop);
    shop.run_daily("2027-01-12", "2027-02-10").await;
    assert_eq!(shop.timeline("missed").await, ["unpaid: failed"; 3]);
    assert_eq!(shop.status("missed").await, "canceled");
}

#[tokio::test]
async fn an_unauthorised_order_is_deleted_by_canceling_it() {
    let shop = open().await;
    create(&shop, "a", json!({})).await.unwrap();
    shop.sandbox.control_order("a", OrderControl::ShowStatus(Some("frozen".into())));
    assert!(shop.engine.cancel_subscription(target("a")).await.is_err());
    assert!(shop.problem("a").await.contains("“frozen”"));
    shop.sandbox.control_order("a", OrderControl::ShowStatus(None));
    shop.engine.cancel_subscription(target("a")).await.unwrap();
    assert_eq!((shop.asked("fena", "delete"), shop.sandbox.answer("a", true)), (1, 0));
    shop.run_at("2027-02-01 09:00").await;
    let shown = shop.show("a").await;
    assert_eq!((shown.brief.status.as_str(), shown.problem), ("canceled", None));
    assert_eq!(shown.hosted.unwrap().link, None);
}

#[tokio::test]
async fn a_draft_is_edited_processed_and_initiated_at_a_bank() {
    let shop = open().await;
    create(&shop, "a", json!({ "draft": true, "initial_amount": "5" })).await.unwrap();
    assert_eq!((shop.status("a").await, shop.asked("fena", "draft")), ("draft", 1));
    let initiate =
        async |bank: &str| send(&shop, "initiate_fena_order", "a", json!({ "bank": bank })).await;
    assert_eq!(initiate("ob-monzo").await.unwrap_err().code, ErrorCode::Refused);

    shop.set_time(at("2027-01-06 09:00"));
    let late = shop.engine.process_fena_order(target("a")).await.unwrap_err();
    assert!(late.to_string().contains("2027-01-14"), "{late}");
    let terms =
        json!({ "amount": "20", "every": "1 month", "first_charge": "2027-01-20", "count": "2" });
    send(&shop, "edit_fena_order", "a", terms).await.unwrap();
    assert_eq!(shop.last_sent("edit")["customerName"], "Made-up Payer");
    assert_eq!(shop.engine.show_fena_order(target("a")).await.unwrap().initial_minor, None);
    shop.engine.process_fena_order(target("a")).await.unwrap();
    assert!(shop.engine.process_fena_order(target("a")).await.is_err());
    assert_eq!((shop.status("a").await, shop.asked("fena", "process")), ("awaiting_payer", 1));

    let banks = shop.engine.list_fena_banks(AccountName { account: "fena".into() }).await.unwrap();
    let names: Vec<_> = banks.iter().map(|it| it.name.as_str()).collect();
    assert_eq!(names, ["Barclays", "Monzo", "Nationwide", "NatWest"]);
    assert!(initiate("ob-monzo").await.unwrap().as_str().unwrap().ends_with("bank=ob-monzo"));
    assert!(initiate("ob-withdrawn").await.unwrap_err().to_string().contains("404"));

    shop.sandbox.answer("a", true);
    shop.run_at("2027-03-01 09:00").await;
    let due: Vec<_> = shop.show("a").await.iterations.iter().map(|it| it.due_at).collect();
    assert_eq!(due, [at("2027-02-20 09:00"), at("2027-01-20 09:00")]);
    assert_eq!(
        (shop.taken(), shop.timeline("a").await),
        (vec![2000; 2], vec!["paid: correct".to_owned(); 2])
    );
}

#[tokio::test]
async fn a_rejected_or_overdue_order_needs_attention_until_it_is_shared_again() {
    let shop = open().await;
    create(&shop, "a", json!({})).await.unwrap();
    shop.sandbox.answer("a", false);
    shop.run().await;
    assert!(shop.problem("a").await.contains("try again"));
    shop.run_at("2027-01-20 09:00").await;
    assert!(shop.problem("a").await.contains("in time"));
    assert!(!shop.engine.show_fena_order(target("a")).await.unwrap().initiate.allowed);
    let old_link = shop.show("a").await.hosted.unwrap().link;

    send(&shop, "edit_fena_order", "a", json!({ "first_charge": "2027-02-01" })).await.unwrap();
    assert_ne!(shop.show("a").await.hosted.unwrap().link, old_link);
    assert_eq!(shop.problem("a").await, "");
    shop.sandbox.answer("a", true);
    shop.run_daily("2027-01-20", "2027-02-02").await;
    assert_eq!(shop.timeline("a").await, ["paid: correct"]);
}

#[tokio::test]
async fn a_lost_create_is_found_by_its_reference_and_never_sent_again() {
    let shop = open().await;
    let lost = Conditions { lose_create_replies: 1, list_lag_seconds: 60, ..Default::default() };
    shop.sandbox.set_conditions(FENA, lost);
    create(&shop, "lost", json!({})).await.unwrap();
    assert!(shop.problem("lost").await.contains("Do not enter it again"));
    create(&shop, "lost", json!({})).await.unwrap();
    // They push it to the list's second page.
    for number in 0..26 {
        create(&shop, &format!("o-{number}"), json!({})).await.unwrap();
    }
    shop.run_at("2027-01-01 00:05").await;
    assert_eq!((shop.status("lost").await, shop.asked("fena", "create")), ("awaiting_payer", 27));
    assert!(shop.show("lost").await.hosted.unwrap().link.is_some());
}

#[tokio::test]
async fn a_lost_create_that_fena_never_lists_is_given_up() {
    let shop = open().await;
    let lost = Conditions { lose_create_replies: 1, list_lag_seconds: 9999, ..Default::default() };
    shop.sandbox.set_conditions(FENA, lost);
    let id = create(&shop, "lost", json!({})).await.unwrap();
    shop.run_at("2027-01-01 00:20").await;
    assert!(shop.problem(id.as_str().unwrap()).await.contains("never created"));
    assert_eq!(shop.asked("fena", "create"), 1);
}

#[tokio::test]
async fn an_order_made_elsewhere_is_listed_and_adopted_with_its_history() {
    let shop = open().await;
    authorised(&shop, "old", &[Execution::Pay, Execution::Miss]).await;
    let other = Shop::open().await;
    other.add_account("fena", Provider::Fena, shop.sandbox.fena_url(), "Europe/London").await;
    let twice = create(&other, "old", json!({})).await.unwrap_err();
    assert!(twice.to_string().contains("Adopt it"), "{twice}");

    shop.set_time(at("2027-01-26 09:00"));
    other.set_time(at("2027-01-26 09:00"));
    let list = async || send(&other, "list_fena_orders", "", json!({ "page": 1 })).await.unwrap();
    let row = list().await["rows"][0].take();
    assert_eq!((&row["reference"], &row["subscription"]), (&json!("old"), &Value::Null));
    let adopt =
        async |id: &Value| send(&other, "adopt_fena_order", "", json!({ "provider_id": id })).await;
    let id = adopt(&row["provider_id"]).await.unwrap();
    assert_eq!(other.timeline("old").await, ["paid: correct", "unpaid: failed", "paid: correct"]);
    assert_eq!(list().await["rows"][0]["subscription"], id);
    for id in [&row["provider_id"], &json!("no-such-id")] {
        assert_eq!(fields(&adopt(id).await.unwrap_err()), ["provider_id"]);
    }
}

#[tokio::test]
async fn the_partner_api_and_replaced_paths_are_account_options() {
    let shop = Shop::open().await;
    let wrong =
        json!({ "api": "partner", "extra_holidays": "soon", "routes": { "edit": "POST edit" } });
    let error = add_account(&shop, "fena", wrong).await.unwrap_err();
    assert_eq!(fields(&error), ["company_id", "extra_holidays", "edit"]);

    let options = json!({
        "api": "partner", "company_id": COMPANY, "integration": "abc-1",
        "bank_account": "000000000000000000000002",
        "routes": {
            "list": "GET nowhere", "banks": "GET /fena/providers/list",
            "connect": "GET providers/list",
        },
    });
    add_account(&shop, "fena", options).await.unwrap();
    create(&shop, "a", json!({ "initial_amount": "5" })).await.unwrap();
    let sent = shop.last_sent("create");
    assert_eq!(sent["integration"], "abc-1");
    assert_eq!(sent["bankAccount"], "000000000000000000000002");
    shop.sandbox.answer("a", true);
    shop.run_at("2027-01-11 10:00").await;
    assert_eq!(shop.timeline("a").await, ["paid: correct"]);
    assert!(shop.engine.show_fena_order(target("a")).await.unwrap().initial_paid);
    assert!(shop.engine.list_fena_banks(AccountName { account: "fena".into() }).await.is_ok());

    // With no list to look in, only a person can find a lost create.
    shop.sandbox.set_conditions(FENA, Conditions { lose_create_replies: 1, ..Default::default() });
    create(&shop, "b", json!({ "first_charge": "2027-02-01" })).await.unwrap();
    assert_eq!(shop.show("b").await.hosted.unwrap().stage.as_str(), "unconfirmed");
}

#[tokio::test]
async fn a_refund_says_what_to_do_instead() {
    let shop = open().await;
    authorised(&shop, "a", &[]).await;
    shop.run_at("2027-01-12 09:00").await;
    let payment = shop.show("a").await.iterations.remove(0).attempts.remove(0).reference;
    let error = shop.engine.dispatch("refund", json!({ "payment": payment })).await.unwrap_err();
    assert!(error.to_string().contains("by bank transfer"), "{error}");
}

#[tokio::test]
async fn an_order_that_stays_sent_after_its_authorisation_is_not_deleted_edited_or_shared() {
    // With an initial payment that is the only sign. Without one, a pending transaction is.
    for (initial, command) in ["5", ""].into_iter().flat_map(|initial| {
        ["cancel_subscription", "edit_fena_order", "initiate_fena_order"].map(|it| (initial, it))
    }) {
        let shop = open().await;
        create(&shop, "a", json!({ "initial_amount": initial })).await.unwrap();
        shop.sandbox.control_order("a", OrderControl::StaySent);
        shop.sandbox.answer("a", true);
        // First as news to Duebook, then as something that it knows.
        for _ in 0..2 {
            let refusal = send(&shop, command, "a", json!({ "bank": "ob-monzo" })).await;
            let refusal = refusal.unwrap_err().to_string();
            assert!(refusal.contains("may have authorised"), "{command}: {refusal}");
        }
        assert_eq!(["delete", "edit", "initiate"].map(|it| shop.asked("fena", it)), [0; 3]);
        let order = shop.engine.show_fena_order(target("a")).await.unwrap();
        assert!(!order.edit.allowed && !order.initiate.allowed);

        shop.run_at("2027-01-11 10:00").await;
        assert_eq!(shop.timeline("a").await, ["paid: correct"]);
        assert_eq!((shop.status("a").await, shop.problem("a").await), ("active", String::new()));
        shop.assert_sound().await;
    }
}

#[tokio::test]
async fn an_edit_leaves_an_order_paying_into_its_own_receiving_account() {
    let (shop, second) = (Shop::open().await, "000000000000000000000003");
    add_account(&shop, "fena", json!({ "bank_account": second })).await.unwrap();
    create(&shop, "a", json!({})).await.unwrap();
    let options = serde_json::from_value(json!({ "provider": "fena" })).unwrap();
    let account =
        AccountInput { options: Some(options), ..AccountInput::new("fena", Provider::Fena) };
    shop.engine.edit_account(account).await.unwrap();
    send(&shop, "edit_fena_order", "a", json!({ "amount": "20" })).await.unwrap();
    assert_eq!(shop.last_sent("edit")["bankAccount"], second);
}
