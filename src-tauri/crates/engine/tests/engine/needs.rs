//! The one query for what needs a person, and its readers.

use duebook_engine::Alerts;
use duebook_engine::accounts::AccountName;
use duebook_engine::attention::NeedKind;
use duebook_sandbox::{Behaviour, Decline, Dispute};
use serde_json::{Value, json};

use crate::support::{Shop, card, iteration, merged, target, wrong_fields};
use crate::{background, hosted};

const JANUARY: &str = "2027-01-15 09:00";

impl Shop {
    /// A subscription whose payer is named after it.
    async fn member(&self, account: &str, name: &str, fields: Value) {
        self.subscribe(account, name, merged(json!({ "name": name }), &fields)).await;
    }

    /// One that fails on 15 January, at its first decline.
    async fn failing(&self, name: &str, fields: Value) {
        self.member("tbc", name, merged(json!({"retry_intervals": "none"}), &fields)).await;
        self.decline(name, Decline::InsufficientFunds, 1);
    }

    async fn transfer(&self, name: &str, amount: &str) -> Value {
        self.ask("record_payment", json!({"subscription": name, "amount": amount})).await
    }

    /// Every page of the list.
    async fn needs(&self) -> Vec<Value> {
        let (mut needs, mut cursor) = (Vec::new(), Value::Null);
        loop {
            let mut page = self.ask("list_needs", json!({ "cursor": cursor })).await;
            needs.append(page["items"].as_array_mut().unwrap());
            cursor = page["next"].take();
            if cursor.is_null() {
                assert_eq!(page["total"], needs.len());
                return needs;
            }
        }
    }

    async fn need_kinds(&self) -> Vec<String> {
        self.needs().await.iter().map(|it| it["kind"].as_str().unwrap().to_owned()).collect()
    }
}

/// What only a provider's report or a mandate brings about is written into the records.
const REPORTED: &str = "
    CREATE TEMP VIEW named AS SELECT id AS subscription_id, reference FROM subscriptions;
    UPDATE attempts SET code = n.reference FROM named n
    WHERE n.subscription_id = attempts.subscription_id AND n.reference IN ('reversed', 'short');
    UPDATE iterations SET attention = n.reference, unreported = iif(n.reference = 'unreported', 'unreported')
    FROM named n WHERE n.subscription_id = iterations.subscription_id
                   AND n.reference IN ('reversed', 'short', 'unreported');
    UPDATE subscriptions SET warning = (SELECT max(problem) FROM subscriptions),
                             warning_from = reference = 'foreseen'
    WHERE reference IN ('unusable', 'foreseen');
    -- A subscription has one reason why it is not charged.
    UPDATE subscriptions SET warning_from = 0 WHERE reference = 'stopped';
    UPDATE subscriptions SET warning_from = 1 WHERE reference = 'rejected'";

async fn with_one_of_every_kind() -> Shop {
    let shop = Shop::open().await;
    let from = |day: &str| json!({ "first_charge": format!("2027-{day}") });
    for name in ["reversed", "short", "unpaid", "resumable"] {
        shop.failing(name, json!({})).await;
    }
    for (name, fields) in [
        ("unknown", json!({})),
        ("stopped", json!({})),
        ("reservation_ending", json!({"pre_authorise": "manual"})),
        ("reserved", merged(from("02-09"), &json!({"pre_authorise": "manual"}))),
        ("held", from("01-20")),
        ("unreported", from("01-20")),
        ("waiting", from("02-09")),
        ("retrying", from("02-09")),
        ("rejected", merged(from("06-01"), &json!({"instrument": card("waiting"), "amount": "5"}))),
        ("unusable", from("06-01")),
        ("foreseen", from("06-01")),
        ("stray_payment", from("06-01")),
        ("duplicate", from("06-01")),
        ("again", merged(from("06-01"), &json!({"name": "duplicate"}))),
        ("awaiting_payers", merged(from("06-01"), &json!({"instrument": ""}))),
    ] {
        shop.member("tbc", name, fields).await;
    }
    shop.member("tpay", "paid_twice", json!({})).await;
    shop.member("tpay", "refund", json!({})).await;
    shop.tamper("UPDATE subscriptions SET every = 'often' WHERE reference = 'stopped'").await;
    shop.suffer("tpay", |it| it.cancel_disabled = true);
    shop.next_charge_does("unknown", Behaviour::ErrorAfterTaking);
    shop.decline("waiting", Decline::Expired, 1);
    shop.decline("retrying", Decline::InsufficientFunds, 1);
    shop.decline("paid_twice", Decline::InsufficientFunds, 1);
    shop.run_at(JANUARY).await;

    for name in ["paid_twice", "resumable", "stray_payment"] {
        shop.transfer(name, "49").await;
    }
    shop.engine.cancel_subscription(target("stray_payment")).await.unwrap();
    let attempt = async |name| shop.show(name).await.iterations.remove(0).attempts.remove(0);
    assert!(shop.sandbox.pay_late(&attempt("paid_twice").await.reference));
    shop.sandbox.dispute(&attempt("refund").await.provider_id.unwrap(), Dispute::Open);
    shop.run_at("2027-01-16 09:00").await;
    shop.run_at("2027-02-09 09:00").await;

    let pass = json!({"account": "tpay", "name": "unknown_payment", "email": "a@made-up.example",
                      "way": "code", "code": "777123", "amount": "12", "description": "Day pass"});
    shop.ask("start_blik_payment", pass).await;
    shop.suffer("tpay", |it| it.down = true);
    shop.run_at("2027-02-09 09:11").await;
    shop.engine.test_connection(AccountName { account: "tpay".into() }).await.unwrap_err();
    shop.tamper(REPORTED).await;
    shop
}

#[tokio::test]
async fn the_tray_the_summary_and_the_list_agree_on_one_item_of_every_kind() {
    let shop = with_one_of_every_kind().await;
    let every_kind: Vec<_> = NeedKind::ALL.iter().map(|kind| kind.as_str()).collect();
    assert_eq!(shop.need_kinds().await, every_kind);
    assert_eq!(shop.engine.all_needs().await.unwrap().len(), every_kind.len());
    let summary = shop.engine.attention_summary(()).await.unwrap();
    assert_eq!(summary.total, every_kind.len() as i64);
    assert!(summary.kinds.iter().all(|it| it.count == 1), "{:?}", summary.kinds);
    let parts = [summary.refunds, summary.unknown_payments, summary.awaiting_payers];
    assert_eq!((summary.counts.len(), summary.accounts.len(), parts), (11, 1, [1; 3]));
    assert_eq!(shop.ask("list_attention", json!({})).await["total"], 11);
    let problems = ["stopped", "rejected", "unusable", "foreseen", "resumable", "stray_payment"];
    let mut problems = problems.map(|kind| format!("{kind} {kind}")).to_vec();
    problems.push("duplicate again".to_owned());
    assert_eq!((shop.problems().await, summary.problems), (problems, 7));

    let (host, desktop) = background::start(&shop, false).await;
    assert!(Alerts::default().tell(&host).await.unwrap());
    let tray = desktop.labels.lock().unwrap().take().unwrap().attention;
    assert_eq!(tray, format!("Needs attention: {}", summary.total));
    let told = desktop.take().concat();
    for line in [
        "The account tpay is not working.",
        "\nResult unknown: unknown, unknown_payment\n",
        "\nCannot be charged: rejected, stopped, unusable\n",
        "\nDebt settled, to resume or cancel: resumable\n",
        "\n1 payer cannot be charged yet\n",
    ] {
        assert!(told.contains(line), "{line} in {told}");
    }
    host.shut_down().await;

    // A release wrote these keys, so an upgrade tells nothing again.
    let keys = std::fs::read_to_string(shop.options.data_dir.join("notified.txt")).unwrap();
    let (needs, id) = (shop.needs().await, async |name| shop.show(name).await.brief.id);
    let item = |kind: &str| &needs.iter().find(|it| it["kind"] == kind).unwrap()["details"]["item"];
    for key in [
        format!("held:{}-1", id("held").await),
        format!("subscription:{}", id("rejected").await),
        format!("warning:{}", id("foreseen").await),
        format!("duplicate:{}", id("again").await),
        format!("refund:{}-1-1-1", id("refund").await),
        format!("subscription:{}", item("stray_payment")["payment"].as_str().unwrap()),
        format!("unknown:{}", item("unknown_payment")["id"].as_str().unwrap()),
        "awaiting".to_owned(),
    ] {
        assert!(keys.lines().any(|it| it == key), "{key} in {keys}");
    }
}

#[tokio::test]
async fn a_page_can_end_inside_a_kind_and_a_filter_keeps_to_its_kinds() {
    let shop = Shop::open().await;
    for number in 0..103 {
        shop.failing(&format!("s{number}"), json!({})).await;
    }
    shop.run_at(JANUARY).await;
    shop.transfer("s7", "49").await;
    let kinds = shop.need_kinds().await;
    assert_eq!((kinds.len(), &*kinds[101], &*kinds[102]), (103, "unpaid", "resumable"));
    let page = shop.ask("list_needs", json!({"kinds": ["resumable", "held"]})).await;
    assert_eq!(page["total"], 1);
    assert_eq!(page["items"][0]["details"]["item"]["reference"], "s7");
    assert_eq!(shop.ask("list_needs", json!({"kinds": []})).await["total"], 0);
}

#[tokio::test]
async fn a_failed_subscription_whose_debt_is_settled_is_listed_until_it_is_resumed_or_canceled() {
    let shop = Shop::open().await;
    for name in ["paid", "written off", "in part"] {
        shop.failing(name, json!({})).await;
    }
    shop.failing("no date left", json!({"count": "1"})).await;
    shop.run_at(JANUARY).await;
    assert_eq!(shop.problems().await, [""; 0]);
    for (name, amount) in [("paid", "49"), ("in part", "30"), ("no date left", "49")] {
        shop.transfer(name, amount).await;
    }
    shop.engine.write_off(iteration("written off", 1)).await.unwrap();
    for day in ["2027-01-16 09:00", "2027-02-16 09:00"] {
        shop.run_at(day).await;
        assert_eq!(shop.problems().await, ["resumable paid", "resumable written off"]);
        for name in ["paid", "written off", "in part", "no date left"] {
            let page = shop.show(name).await;
            assert_eq!(page.resumable, !page.other_problems.is_empty(), "{name}");
        }
    }
    shop.engine.resume_subscription(target("paid")).await.unwrap();
    shop.engine.cancel_subscription(target("written off")).await.unwrap();
    assert_eq!(shop.problems().await, [""; 0]);
}

#[tokio::test]
async fn one_that_its_provider_has_failed_is_not_offered_a_resume_that_would_be_refused() {
    let shop = Shop::open().await;
    hosted::set_callback(&shop, "https://shop.made-up.example/hook").await.unwrap();
    hosted::create(&shop, "a", json!({})).await.unwrap();
    shop.decline("a", Decline::InsufficientFunds, 20);
    shop.run_daily("2027-01-15", "2027-01-31").await;
    assert_eq!(shop.status("a").await, "failed");
    assert_eq!(shop.transfer("a", "49").await["outcome"]["resumable"], false);
    assert!(!shop.show("a").await.actions.resume.allowed);
    assert_eq!(shop.needs().await, [Value::Null; 0]);
}

#[tokio::test]
async fn credit_of_an_ended_subscription_is_listed_until_it_is_handled() {
    let shop = Shop::open().await;
    shop.member("tbc", "a", json!({"count": "1"})).await;
    let payment = shop.transfer("a", "60").await["id"].take();
    assert_eq!(shop.problems().await, [""; 0]);
    shop.run_at(JANUARY).await;
    let problem = shop.needs().await.remove(0)["details"]["item"].take();
    assert_eq!([&problem["payment"], &problem["recorded"]], [&payment, &json!(true)]);
    assert_eq!(problem["credit"], json!({"minor": 1100, "currency": "GEL"}));
    shop.ask("mark_credit_handled", json!({ "payment": payment })).await;
    assert_eq!(shop.needs().await, [Value::Null; 0]);
}

#[tokio::test]
async fn a_bulk_cancel_says_what_it_forgives() {
    let shop = Shop::open().await;
    shop.failing("unpaid", json!({})).await;
    shop.failing("retrying", json!({"retry_intervals": "1 day", "amount": "20"})).await;
    shop.run_at(JANUARY).await;
    let charges = shop.ask("select_attention", json!({})).await;
    let report =
        shop.ask("bulk", json!({"action": "cancel", "charges": charges, "dry_run": false})).await;
    assert_eq!(report["forgiven"], json!([{"minor": 2000, "currency": "GEL"}]));
    assert_eq!(shop.need_kinds().await, ["unpaid"]);
}

#[tokio::test]
async fn a_bulk_write_off_takes_what_is_still_owed_and_keeps_its_reason() {
    let shop = Shop::open().await;
    shop.failing("a", json!({})).await;
    shop.failing("b", json!({})).await;
    shop.run_at(JANUARY).await;
    shop.transfer("a", "30").await;
    assert_eq!(shop.ask("list_attention", json!({})).await["items"][0]["at_stake_minor"], 1900);
    let charges = shop.ask("select_attention", json!({})).await;
    let request =
        |reason: &str, dry_run| json!({"charges": charges, "reason": reason, "dry_run": dry_run});
    let too_long = shop.engine.dispatch("bulk_write_off", request(&"x".repeat(2001), true)).await;
    assert_eq!(wrong_fields(too_long), ["reason"]);
    for (dry_run, reason) in [(true, ""), (false, "Moved abroad")] {
        let report = shop.ask("bulk_write_off", request("Moved abroad", dry_run)).await;
        assert_eq!(report["totals"], json!([{"minor": 6800, "currency": "GEL"}]));
        for name in ["a", "b"] {
            assert_eq!(shop.show(name).await.iterations[0].write_off_reason, reason);
        }
    }
}
