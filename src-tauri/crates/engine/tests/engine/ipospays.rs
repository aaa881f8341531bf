//! iPOSpays' subscriptions. The shop opens on 20 November 2026, and its account is in New York.

use duebook_engine::accounts::AccountInput;
use duebook_engine::{ErrorCode, Provider, Result};
use duebook_sandbox::{Conditions, IposControl, IposResult};
use serde_json::{Value, json};

use crate::support::{Shop, at, merged, target, wrong_fields};

const IPOS: duebook_sandbox::Provider = duebook_sandbox::Provider::Ipospays;
const CUSTOMER: &str = "MADEUPCUSTOMER1";
const TPN: &str = "100000000001";
/// Places in a sandbox customer's list.
const CARD: usize = 0;
const DECLINED_CARD: usize = 1;
const BANK: usize = 2;
const RETURNING_BANK: usize = 3;

fn account(shop: &Shop, options: Value) -> AccountInput {
    let options = merged(json!({ "provider": "ipospays", "tpn": TPN }), &options);
    AccountInput {
        base_url: Some(shop.sandbox.ipospays_url()),
        secrets_env: Some("UNUSED".into()),
        options: Some(serde_json::from_value(options).unwrap()),
        ..AccountInput::new("us", Provider::Ipospays)
    }
}

async fn open() -> Shop {
    let shop = Shop::open().await;
    shop.set_time(at("2026-11-20 15:00"));
    shop.engine.add_account(account(&shop, json!({}))).await.unwrap();
    shop
}

async fn methods(shop: &Shop, customer: &str) -> Result<Value> {
    let input = json!({ "account": "us", "customer_id": customer });
    shop.engine.dispatch("list_ipospays_methods", input).await
}

/// 10.00 a month from 3 December, unless `fields` differ.
async fn send(shop: &Shop, verb: &str, name: &str, method: usize, fields: Value) -> Result<Value> {
    let input = json!({
        "account": "us", "subscription": name, "reference": name, "name": "Made-up Payer",
        "email": "payer@made-up.example", "customer_id": CUSTOMER, "amount": "10.00",
        "method": methods(shop, CUSTOMER).await?[method]["key"],
        "recurring_frequency": "MONTHLY", "start_date": "2026-12-03",
    });
    shop.engine.dispatch(&format!("{verb}_ipospays_subscription"), merged(input, &fields)).await
}

/// Returns its id at iPOSpays.
async fn create(shop: &Shop, name: &str, method: usize, fields: Value) -> String {
    send(shop, "create", name, method, fields).await.unwrap();
    shop.sandbox.ipospays_ids().pop().unwrap()
}

async fn view(shop: &Shop, name: &str) -> Value {
    let input = json!({ "subscription": name });
    shop.engine.dispatch("show_ipospays_subscription", input).await.unwrap()
}

async fn sync_on(shop: &Shop, day: &str, name: &str) {
    shop.set_time(at(&format!("{day} 15:00")));
    shop.engine.sync_subscription(target(name)).await.unwrap();
}

/// Oldest first.
async fn amounts(shop: &Shop, name: &str) -> Vec<i64> {
    shop.show(name).await.iterations.iter().rev().map(|it| it.amount_minor).collect()
}

async fn attention(shop: &Shop) -> Vec<&'static str> {
    let summary = shop.engine.attention_summary(()).await.unwrap();
    summary.counts.iter().map(|it| it.kind.as_str()).collect()
}

fn setups(shop: &Shop) -> Vec<Value> {
    let requests = shop.sandbox.requests();
    let bodies = requests.recent().filter(|it| it.endpoint == "setup");
    bodies.map(|it| serde_json::from_str(&it.body).unwrap()).collect()
}

/// Each frequency with its fields, what its ACH example adds, and its first two payments.
fn examples() -> [(&'static str, Value, Value, [&'static str; 2]); 8] {
    let start = json!({ "start_date": "2026-12-03" });
    let thursday = merged(start.clone(), &json!({ "preferred_day": "THURSDAY" }));
    let count = |n: u32| json!({ "end_criteria": "COUNT", "end_value": n, "sec_code": "PPD" });
    let until = json!({ "end_criteria": "DATE", "end_value": "2027-11-11" });
    let until_ppd = merged(until.clone(), &json!({ "sec_code": "PPD" }));
    let tuesday =
        json!({ "preferred_day": "TUESDAY", "sec_code": "WEB", "reference_id": "INV2025001" });
    let two_dates = json!({ "day_1": "2026-06-01", "day_2": "2027-12-01" });
    let custom = merged(start.clone(), &json!({ "custom_interval_days": 45 }));
    [
        ("WEEKLY", thursday.clone(), tuesday, ["2026-12-03", "2026-12-10"]),
        ("BI_WEEKLY", thursday, count(26), ["2026-12-03", "2026-12-17"]),
        ("MONTHLY", start.clone(), json!({ "sec_code": "CCD" }), ["2026-12-03", "2027-01-03"]),
        ("BI_MONTHLY", json!({ "day_1": 1, "day_2": 15 }), count(24), ["2026-12-01", "2026-12-15"]),
        ("QUARTERLY", start.clone(), until_ppd, ["2026-12-03", "2027-03-03"]),
        ("BI_ANNUALLY", two_dates, count(4), ["2027-06-01", "2027-12-01"]),
        ("ANNUALLY", start, until, ["2026-12-03", "2027-12-03"]),
        ("CUSTOM", custom, json!({}), ["2026-12-03", "2027-01-17"]),
    ]
}

#[tokio::test]
async fn the_sixteen_example_set_ups_send_their_fields_and_are_mirrored_to_the_cent() {
    let shop = open().await;
    for (frequency, days, ach, _) in examples() {
        let plan = json!({ "recurring_frequency": frequency, "end_criteria": "NEVER" });
        let card = merged(plan, &days);
        for (method, field, plan) in
            [(CARD, "card_token", card.clone()), (BANK, "ach_token", merged(card, &ach))]
        {
            let text = |it: &Value| json!(it.as_str().map_or(it.to_string(), str::to_owned));
            let typed = plan.as_object().unwrap().iter().map(|(key, it)| (key.clone(), text(it)));
            create(&shop, &format!("{frequency} {method}"), method, Value::Object(typed.collect()))
                .await;
            let mut sent = setups(&shop).pop().unwrap();
            assert!(sent.as_object_mut().unwrap().remove(field).is_some(), "{sent}");
            let fixed =
                json!({ "customer_id": CUSTOMER, "amount": 1000, "currency": "USD", "tpn": TPN });
            let mut expected = merged(fixed, &plan);
            if plan["preferred_day"] == "TUESDAY" {
                expected["start_date"] = json!("2026-12-08");
            }
            assert_eq!(sent, expected);
        }
    }
    assert_eq!(shop.sandbox.ipospays_ids().len(), 16);

    shop.run_at("2027-12-10 15:00").await;
    let mut collected = 0;
    for (frequency, _, _, first_dates) in examples() {
        for method in [CARD, BANK] {
            let detail = shop.show(&format!("{frequency} {method}")).await;
            assert_eq!(detail.problem, None, "{frequency}");
            assert!(detail.iterations.iter().all(|it| it.status.as_str() == "paid"), "{frequency}");
            collected += detail.iterations.iter().map(|it| it.amount_minor).sum::<i64>();
            let dates = detail.iterations.iter().rev().map(|it| it.due_at.date_naive().to_string());
            assert!(method == BANK || dates.take(2).eq(first_dates), "{frequency}");
        }
    }
    assert_eq!(collected, shop.taken().iter().sum::<i64>());
    for (name, payments) in [("BI_WEEKLY", 26), ("BI_MONTHLY", 24), ("QUARTERLY", 4)] {
        let name = format!("{name} {BANK}");
        assert_eq!(shop.timeline(&name).await.len(), payments);
        assert_eq!(shop.status(&name).await, "finished");
    }
    shop.assert_sound().await;
}

#[tokio::test]
async fn every_limit_is_checked_at_its_field_before_anything_is_sent() {
    let shop = open().await;
    let repeats = |word: &str, more: Value| merged(json!({ "recurring_frequency": word }), &more);
    let ends = |how: &str, value: &str| json!({ "end_criteria": how, "end_value": value });
    for (field, fields) in [
        ("amount", json!({ "amount": "10000.00" })),
        ("amount", json!({ "amount": "0" })),
        ("start_date", json!({ "start_date": "2026-11-20" })),
        ("start_date", json!({ "start_date": "12/03/2026" })),
        ("recurring_frequency", repeats("DAILY", json!({}))),
        ("preferred_day", repeats("WEEKLY", json!({ "preferred_day": "SUNDAY" }))),
        ("preferred_day", repeats("BI_WEEKLY", json!({ "start_date": "2026-12-06" }))),
        ("day_1", repeats("BI_MONTHLY", json!({ "day_1": "32", "day_2": "1" }))),
        ("day_2", repeats("BI_MONTHLY", json!({ "day_1": "5", "day_2": "5" }))),
        ("day_2", repeats("BI_ANNUALLY", json!({ "day_1": "2027-01-05", "day_2": "15" }))),
        ("custom_interval_days", repeats("CUSTOM", json!({}))),
        ("end_value", ends("COUNT", "101")),
        ("end_value", ends("COUNT", "")),
        ("end_value", ends("DATE", "2026-12-02")),
        ("reference_id", json!({ "reference_id": "INV-1" })),
        ("reference_id", json!({ "reference_id": "1234567890123" })),
        ("sec_code", json!({ "sec_code": "PPD" })),
        ("method", json!({ "method": "0123456789abcdef" })),
        ("customer_id", json!({ "customer_id": "UNKNOWN1" })),
        ("customer_id", json!({ "customer_id": "EMPTY1" })),
        ("customer_id", json!({ "customer_id": "4242424242424242" })),
    ] {
        let refused = send(&shop, "create", "a", CARD, fields.clone()).await;
        assert_eq!(wrong_fields(refused), [field], "{fields}");
    }
    shop.engine.edit_account(account(&shop, json!({ "tpn": "" }))).await.unwrap();
    let no_tpn = send(&shop, "create", "a", CARD, json!({})).await.unwrap_err();
    assert!(no_tpn.to_string().contains("TPN"));
    let short = shop.engine.edit_account(account(&shop, json!({ "tpn": "123" }))).await;
    assert_eq!(wrong_fields(short), ["tpn"]);
    assert!(setups(&shop).is_empty());

    shop.engine.edit_account(account(&shop, json!({}))).await.unwrap();
    let most = json!({ "amount": "9999.99", "reference_id": "ABCDEF123456" });
    create(&shop, "a", CARD, merged(ends("COUNT", "100"), &most)).await;
    assert_eq!(setups(&shop)[0]["amount"], 999_999);
}

#[tokio::test]
async fn a_412_lands_on_its_field_and_leaves_nothing_behind() {
    let shop = open().await;
    let refused = send(&shop, "create", "a", RETURNING_BANK, json!({ "sec_code": "TEL" })).await;
    assert!(refused.clone().unwrap_err().to_string().contains("must be one of WEB, CCD"));
    assert_eq!(wrong_fields(refused), ["sec_code"]);
    create(&shop, "a", RETURNING_BANK, json!({})).await;
    assert_eq!(view(&shop, "a").await["sec_code"], "WEB");

    let fields = json!({ "sec_code": "PPD", "amount": "20" });
    assert_eq!(wrong_fields(send(&shop, "edit", "a", RETURNING_BANK, fields).await), ["sec_code"]);
    assert_eq!(shop.show("a").await.amount_minor, 1000);
}

#[tokio::test]
async fn no_token_reaches_the_window() {
    let shop = open().await;
    create(&shop, "a", BANK, json!({})).await;
    sync_on(&shop, "2026-12-03", "a").await;
    let listed = methods(&shop, CUSTOMER).await.unwrap();
    assert_eq!(listed[BANK]["sec_codes"], json!(["PPD", "WEB", "CCD", "TEL"]));
    let detail = json!(shop.show("a").await);
    assert_eq!(detail["instrument"]["masked"], "•••• 7890");
    let shown = json!([listed, detail, view(&shop, "a").await]).to_string();
    assert!(!shown.to_uppercase().contains(&shop.sandbox.charges()[0].instrument[..12]));
}

#[tokio::test]
async fn an_edit_changes_later_payments_only() {
    let shop = open().await;
    let id = create(&shop, "a", DECLINED_CARD, json!({ "reference_id": "OLD1" })).await;
    shop.set_time(at("2026-12-05 15:00"));
    let fields =
        json!({ "amount": "12.50", "recurring_frequency": "WEEKLY", "start_date": "2026-12-08" });
    send(&shop, "edit", "a", BANK, fields).await.unwrap();
    let sent = setups(&shop).pop().unwrap();
    assert_eq!((&sent["subscription_id"], &sent["reference_id"]), (&json!(id), &json!("")));
    assert_eq!((sent.get("customer_id"), &sent["preferred_day"]), (None, &json!("TUESDAY")));

    sync_on(&shop, "2026-12-16", "a").await;
    assert_eq!(shop.timeline("a").await, ["unpaid: failed", "paid: correct", "paid: correct"]);
    assert_eq!(amounts(&shop, "a").await, [1000, 1250, 1250]);
    assert_eq!(shop.taken(), [1250, 1250]);
    let iterations = shop.show("a").await.iterations;
    let masks = iterations.iter().map(|it| &it.attempts[0].instrument.as_ref().unwrap().masked);
    assert_eq!(masks.collect::<Vec<_>>(), ["•••• 7890", "•••• 7890", "•••• 0002"]);

    // The form's own starting values change nothing.
    let (before, terms) = (shop.show("a").await.upcoming, view(&shop, "a").await["terms"].take());
    send(&shop, "edit", "a", CARD, terms).await.unwrap();
    assert_eq!(shop.show("a").await.upcoming, before);
    assert_eq!(shop.sandbox.ipospays_ids(), [id]);
}

#[tokio::test]
async fn a_canceled_subscription_takes_nothing_until_it_is_reactivated() {
    let shop = open().await;
    create(&shop, "a", CARD, json!({})).await;
    sync_on(&shop, "2026-12-04", "a").await;
    assert_eq!(
        shop.engine.pause_subscription(target("a")).await.unwrap_err().code,
        ErrorCode::Refused
    );
    shop.sandbox.set_conditions(IPOS, Conditions { down: true, ..Default::default() });
    shop.engine.cancel_subscription(target("a")).await.unwrap_err();
    assert_eq!(shop.status("a").await, "active");
    shop.sandbox.set_conditions(IPOS, Conditions::default());
    shop.engine.cancel_subscription(target("a")).await.unwrap();

    sync_on(&shop, "2027-02-10", "a").await;
    assert_eq!((shop.status("a").await, shop.taken().len()), ("canceled", 1));
    let edited = send(&shop, "edit", "a", CARD, json!({ "start_date": "2027-03-03" })).await;
    assert_eq!(edited.unwrap_err().code, ErrorCode::Refused);
    shop.engine.resume_subscription(target("a")).await.unwrap();
    shop.run_at("2027-03-10 15:00").await;
    assert_eq!(shop.timeline("a").await, ["paid: correct", "paid: correct"]);
    assert_eq!((shop.status("a").await, shop.taken().len()), ("active", 2));
}

#[tokio::test]
async fn an_ach_success_that_is_returned_stops_counting_as_paid() {
    let shop = open().await;
    create(&shop, "a", RETURNING_BANK, json!({})).await;
    shop.run_at("2026-12-03 15:00").await;
    assert_eq!(
        (shop.timeline("a").await, shop.taken()),
        (vec!["paid: correct".into()], vec![1000])
    );
    shop.run_at("2026-12-07 15:00").await;
    assert_eq!((shop.timeline("a").await, shop.taken()), (vec!["unpaid: failed".into()], vec![]));
    assert_eq!(attention(&shop).await, ["reversed"]);
    assert!(shop.retry("a").await.unwrap_err().to_string().contains("portal"));
}

#[tokio::test]
async fn statuses_that_duebook_does_not_know_are_shown_and_never_paid() {
    let shop = open().await;
    let id = create(&shop, "a", BANK, json!({})).await;
    let script = vec![IposResult::Pay, IposResult::Status("IN_REVIEW".into())];
    shop.sandbox.control_ipospays(&id, IposControl::Script(script));
    sync_on(&shop, "2026-12-04", "a").await;
    shop.sandbox.control_ipospays(&id, IposControl::Return { number: 1, status: "R01".into() });
    sync_on(&shop, "2026-12-05", "a").await;
    assert!(shop.problem("a").await.contains("“R01”"));

    shop.sandbox.control_ipospays(&id, IposControl::ShowStatus(Some("ON_HOLD".into())));
    sync_on(&shop, "2027-01-04", "a").await;
    assert_eq!(shop.timeline("a").await[1], "open: unknown");
    assert_eq!(shop.show("a").await.iterations[0].attempts[0].code.as_deref(), Some("IN_REVIEW"));
    assert!(shop.problem("a").await.contains("“ON_HOLD”"));
}

#[tokio::test]
async fn price_changes_are_followed_in_either_unit() {
    for amounts_in_cents in [false, true] {
        let shop = open().await;
        shop.sandbox.set_conditions(IPOS, Conditions { amounts_in_cents, ..Default::default() });
        let id = create(&shop, "a", CARD, json!({})).await;
        // In the portal, before there is a payment to compare with.
        shop.sandbox.control_ipospays(&id, IposControl::Reprice { amount_minor: 2500 });
        sync_on(&shop, "2026-12-04", "a").await;
        let hundredfold = json!({ "amount": "2500", "start_date": "2027-01-03" });
        send(&shop, "edit", "a", CARD, hundredfold).await.unwrap();
        sync_on(&shop, "2027-01-04", "a").await;
        assert_eq!(shop.timeline("a").await, ["paid: correct"; 2]);
        assert_eq!(amounts(&shop, "a").await, [2500, 250_000]);
        assert_eq!((shop.taken(), shop.problem("a").await), (vec![2500, 250_000], String::new()));
    }
}

#[tokio::test]
async fn an_amount_that_could_be_out_a_hundredfold_waits_for_a_person() {
    // Both end with the same reply, `1000`, from a provider that used to say `10`.
    for (unit, truth) in [("dollars", 100_000), ("cents", 1000)] {
        let shop = open().await;
        let id = create(&shop, "a", CARD, json!({})).await;
        let amounts_in_cents = unit == "cents";
        shop.sandbox.set_conditions(IPOS, Conditions { amounts_in_cents, ..Default::default() });
        shop.sandbox.control_ipospays(&id, IposControl::Reprice { amount_minor: truth });
        sync_on(&shop, "2026-12-04", "a").await;
        assert_eq!(shop.timeline("a").await, ["open: unknown"]);
        assert!(shop.problem("a").await.contains("cents or dollars"));

        shop.engine.edit_account(account(&shop, json!({ "reply_amounts": unit }))).await.unwrap();
        sync_on(&shop, "2026-12-05", "a").await;
        assert_eq!(shop.timeline("a").await, ["paid: correct"]);
        assert_eq!((amounts(&shop, "a").await, shop.problem("a").await), (shop.taken(), "".into()));
    }
}

#[tokio::test]
async fn a_lost_create_is_never_resent_and_a_person_settles_it() {
    let mut shop = open().await;
    let other = create(&shop, "other", CARD, json!({ "amount": "25" })).await;
    shop.sandbox.set_conditions(IPOS, Conditions { lose_create_replies: 1, ..Default::default() });
    let id = create(&shop, "a", CARD, json!({})).await;
    create(&shop, "a", CARD, json!({})).await;
    shop.restart().await;
    shop.run_at("2026-12-04 15:00").await;
    assert_eq!((shop.status("a").await, setups(&shop).len()), ("draft", 2));
    assert!(shop.problem("a").await.contains("portal"));

    let settle = async |id: &str| {
        let input = json!({ "subscription": "a", "provider_id": id });
        shop.engine.dispatch("settle_creation", input).await
    };
    for wrong in ["NOSUCHID", &other] {
        assert_eq!(wrong_fields(settle(wrong).await), ["provider_id"]);
    }
    settle(&id).await.unwrap();
    assert_eq!((shop.timeline("a").await, setups(&shop).len()), (vec!["paid: correct".into()], 2));
}

#[tokio::test]
async fn adopting_asks_for_what_the_reply_leaves_open() {
    let elsewhere = open().await;
    let twice = json!({ "recurring_frequency": "BI_MONTHLY", "day_1": "1", "day_2": "15" });
    let running = create(&elsewhere, "a", BANK, twice).await;
    let once = json!({ "amount": "1.11", "end_criteria": "COUNT", "end_value": "1" });
    let over = create(&elsewhere, "b", CARD, once).await;
    let shop = Shop::open().await;
    elsewhere.set_time(at("2027-01-01 00:00"));
    shop.engine.add_account(account(&elsewhere, json!({}))).await.unwrap();
    let adopt = async |id: &str, fields: Value| {
        let input = json!({
            "account": "us", "provider_id": id, "name": "Made-up Payer", "email": "a@made-up.example",
        });
        shop.engine.dispatch("adopt_ipospays_subscription", merged(input, &fields)).await
    };
    assert_eq!(wrong_fields(adopt("NOSUCHID", json!({})).await), ["provider_id"]);
    assert_eq!(wrong_fields(adopt(&running, json!({})).await), ["amount", "day_1", "day_2"]);
    let told = |amount: &str| json!({ "amount": amount, "day_1": "1", "day_2": "15" });
    assert_eq!(wrong_fields(adopt(&running, told("11")).await), ["amount"]);
    adopt(&running, told("10")).await.unwrap();
    assert_eq!(amounts(&shop, &running).await, [1000, 1000]);
    assert_eq!(shop.show(&running).await.upcoming[0].due_at, at("2027-01-01 14:00"));
    assert_eq!(wrong_fields(adopt(&running, told("10")).await), ["provider_id"]);

    adopt(&over, json!({})).await.unwrap();
    assert_eq!((shop.status(&over).await, amounts(&shop, &over).await), ("finished", vec![111]));
}
