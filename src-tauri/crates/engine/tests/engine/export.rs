//! Exported files, read back with other libraries than the ones that wrote them.

use std::collections::HashMap;

use calamine::{Data, Reader, Xlsx};
use duebook_engine::Provider;
use duebook_engine::accounts::AccountInput;
use duebook_sandbox::Decline;
use serde_json::{Value, json};

use crate::reports::scripted_year;
use crate::support::{Shop, card, wrong_fields};

const HOSTILE: &str = "=HYPERLINK(\"x\")<b>;\n@Żaneta";

async fn export(shop: &Shop, name: &str, dialect: &str, what: Value) -> std::path::PathBuf {
    let path = shop.folder.path().join(name);
    shop.engine
        .dispatch("export", json!({"what": what, "path": path, "dialect": dialect}))
        .await
        .unwrap();
    path
}

async fn csv(shop: &Shop, dialect: &str, what: Value) -> Vec<HashMap<String, String>> {
    let bytes = std::fs::read(export(shop, "out.csv", dialect, what).await).unwrap();
    assert!(bytes.starts_with("\u{feff}".as_bytes()), "Excel needs the mark to read UTF-8");
    let delimiter = if dialect == "pl" { b';' } else { b',' };
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .from_reader(&bytes[..])
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn subscriptions(full: bool) -> Value {
    json!({"kind": "subscriptions", "filter": {}, "full": full})
}

#[tokio::test]
async fn text_is_never_a_formula_and_tokens_are_masked_unless_asked_for() {
    let shop = Shop::open().await;
    shop.subscribe(
        "tpay",
        "007",
        json!({"name": HOSTILE, "amount": "1234.5", "description": "'+1"}),
    )
    .await;
    let (english, polish) =
        (csv(&shop, "en", subscriptions(false)).await, csv(&shop, "pl", subscriptions(true)).await);
    assert_eq!([&english[0]["amount"], &polish[0]["amount"]], ["1234.50", "1234,50"]);
    assert_eq!(
        [&english[0]["name"], &english[0]["description"]],
        ["'=HYPERLINK(\"x\")<b>;'\n'@Żaneta", "''+1"]
    );
    assert_eq!([&english[0]["instrument"], &polish[0]["instrument"]], ["••••-007", &card("007")]);

    let path = export(&shop, "out.xlsx", "en", subscriptions(false)).await;
    let mut workbook: Xlsx<_> = calamine::open_workbook(path).unwrap();
    assert!(workbook.worksheet_formula("Sheet1").unwrap().used_cells().next().is_none());
    let sheet = workbook.worksheet_range("Sheet1").unwrap();
    let row: HashMap<String, &Data> = sheet[0].iter().map(Data::to_string).zip(&sheet[1]).collect();
    assert_eq!(
        [row["name"], row["reference"]],
        [&Data::String(HOSTILE.into()), &Data::String("007".into())]
    );
    assert_eq!(row["amount"], &Data::Float(1234.5));
    // Days since 30 December 1899: 15 January 2027, 09:00.
    assert!(matches!(row["next_charge"], Data::DateTime(date) if date.as_f64() == 46_402.375));
}

#[tokio::test]
async fn a_reports_totals_are_the_sums_of_the_exported_rows() {
    let shop = scripted_year(false).await;
    let request = json!({"from": "2027-02-01", "to": "2027-04-30"});
    let minor =
        |row: &HashMap<String, String>| row["amount"].replace('.', "").parse::<i64>().unwrap();
    let report = shop.engine.dispatch("report", request.clone()).await.unwrap();
    let summary = csv(&shop, "en", json!({"kind": "report", "request": request})).await;
    for figure in
        ["collected", "refunded", "outstanding", "first_failed", "revenue_at_end", "forecast"]
    {
        let total = &report["currencies"][0][figure];
        let rows = csv(&shop, "en", json!({"kind": "figure", "rows": total["rows"]})).await;
        assert!(!rows.is_empty(), "{figure}");
        assert_eq!(total["amount_minor"], rows.iter().map(minor).sum::<i64>(), "{figure}");
        let line =
            summary.iter().find(|line| line["figure"] == figure && line["currency"] == "PLN");
        assert_eq!(total["amount_minor"], minor(line.unwrap()), "{figure}");
    }
    let filter = json!({"status": "correct", "from": "2027-02-01", "to": "2027-04-30"});
    let attempts = csv(&shop, "en", json!({"kind": "attempts", "filter": filter})).await;
    let collected: i64 = attempts.iter().filter(|row| row["currency"] == "PLN").map(minor).sum();
    assert_eq!(report["currencies"][0]["collected"]["amount_minor"], collected);
    let queue =
        csv(&shop, "en", json!({"kind": "attention", "filter": {"from": "2027-11-01"}})).await;
    assert_eq!(
        queue.iter().map(|row| row["due_at"].as_str()).collect::<Vec<_>>(),
        ["2027-11-20 09:00:00", "2027-12-20 09:00:00"]
    );
}

#[tokio::test]
async fn a_refused_export_leaves_the_old_file_and_no_draft() {
    let shop = Shop::open().await;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.csv");
    std::fs::write(&path, "old").unwrap();
    for (path, what) in [
        (folder.path().join("out.pdf"), subscriptions(false)),
        (folder.path().join("missing/out.csv"), subscriptions(false)),
        (path.clone(), json!({"kind": "attempts", "filter": {"account": "nobody"}})),
    ] {
        assert!(
            shop.engine
                .dispatch("export", json!({"what": what, "path": path, "dialect": "en"}))
                .await
                .is_err()
        );
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), "old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[tokio::test]
async fn every_list_and_export_puts_a_charge_in_its_accounts_month() {
    let shop = Shop::open().await;
    shop.add_account("club", Provider::Tpay, shop.sandbox.tpay_url(), "America/New_York").await;
    for reference in ["pays", "fails"] {
        shop.subscribe("club", reference, json!({"first_charge": "2027-01-31 20:05"})).await;
    }
    shop.decline("fails", Decline::InsufficientFunds, 1);
    shop.run_at("2027-02-01 01:05").await;
    let february = json!({"from": "2027-02-01", "to": "2027-02-28"});
    let collected = async || {
        let report = shop.ask("report", february.clone()).await;
        report["currencies"][0]["collected"]["amount_minor"].clone()
    };
    assert_eq!(collected().await, 0);

    // The subscriptions stay in New York.
    let moved = AccountInput {
        timezone: Some("Europe/Warsaw".into()),
        ..AccountInput::new("club", Provider::Tpay)
    };
    shop.engine.edit_account(moved).await.unwrap();
    assert_eq!(collected().await, 4900);
    let attempts = csv(&shop, "en", json!({"kind": "attempts", "filter": february})).await;
    assert_eq!(attempts[0]["started_at"], "2027-02-01 02:05:00");
    let queue = csv(&shop, "en", json!({"kind": "attention", "filter": february})).await;
    assert_eq!(
        [&queue[0]["due_at"], &queue[0]["timezone"]],
        ["2027-02-01 02:05:00", "Europe/Warsaw"]
    );
    let listed = shop.ask("list_subscriptions", json!({})).await;
    assert_eq!(listed["items"][0]["timezone"], "Europe/Warsaw");
    assert_eq!(shop.show("pays").await.brief.timezone.name(), "Europe/Warsaw");
}

#[tokio::test]
async fn a_period_of_attempts_that_ends_before_it_starts_is_refused() {
    let shop = Shop::open().await;
    let what = json!({"kind": "attempts", "filter": {"from": "2027-02-01", "to": "2027-01-01"}});
    let request = json!({"what": what, "path": shop.folder.path().join("a.csv"), "dialect": "en"});
    assert_eq!(wrong_fields(shop.engine.dispatch("export", request).await), ["to"]);
}

#[tokio::test]
async fn a_tokens_digits_are_not_given_as_a_cards() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({"instrument": "token-5581"})).await;
    let shown = async || {
        let detail = shop.ask("show_subscription", json!({"subscription": "a"})).await;
        json!([detail["instrument"]["masked"], detail["instrument"]["token_tail"]])
    };
    assert_eq!(shown().await, json!(["••••5581", "5581"]));
    shop.tamper("UPDATE instruments SET card_mask = '•••• 4242'").await;
    assert_eq!(shown().await, json!(["•••• 4242", null]));
}

#[tokio::test]
async fn the_export_of_needs_attention_gives_what_is_still_owed() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.decline("a", duebook_sandbox::Decline::InsufficientFunds, 1);
    shop.run_at("2027-01-15 09:00").await;
    shop.ask("record_payment", json!({"subscription": "a", "amount": "30"})).await;
    let row = csv(&shop, "en", json!({"kind": "attention", "filter": {}})).await.remove(0);
    assert_eq!(["amount", "owed", "overpaid"].map(|it| &row[it]), ["49.00", "19.00", "0.00"]);
}
