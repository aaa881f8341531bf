//! Importing files as people save them. Every payer here is made up.

mod arrears;
mod billing_days;
mod credit;
mod damage;
mod edited;
mod exports;
mod questions;
mod references;
mod spellings;
mod workbooks;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use duebook_engine::import::{ImportInspection, ImportReport};
use duebook_engine::{Provider, Result};
use serde_json::{Value, from_value, json};
use sqlx::{Connection, SqliteConnection};

use crate::support::Shop;

const HEADER: &str =
    "reference,name,email,amount,currency,every,first_charge,instrument_type,instrument";

const STRIPE: &str = "id,Customer Email,Currency,Interval,Amount,Status,Start Date (UTC),Current Period Start (UTC),Current Period End (UTC),instrument_type,instrument";
const WOOCOMMERCE: &str = "subscription_id,subscription_status,start_date,next_payment_date,end_date,billing_period,billing_interval,order_total,order_currency,billing_email,instrument_type,instrument";

type Line = HashMap<String, String>;

/// A row under `HEADER`: 49.00 PLN a month from 15 January 2027, but for `changes`.
fn row(reference: &str, changes: &[(&str, &str)]) -> String {
    let row = format!(
        "{reference},Anna Nowak,anna@example.com,49.00,PLN,1 month,2027-01-15,card_token,tok-{reference}"
    );
    changes.iter().fold(row, |row, (from, to)| row.replace(from, to))
}

/// One row for each of `values`, in place of the usual value.
fn rows_with(usual: &str, values: &[&str]) -> String {
    let line = |(n, value)| row(&format!("R{n}"), &[(usual, &format!("\"{value}\""))]) + "\n";
    format!("{HEADER}\n{}", values.iter().enumerate().map(line).collect::<String>())
}

/// A monthly row under `STRIPE`: its start, and the start and end of its period.
fn stripe(id: &str, status: &str, dates: [&str; 3]) -> String {
    format!("{id},{id}@example.com,pln,month,49.00,{status},{},card,tok-{id}", dates.join(","))
}

/// A monthly row under `WOOCOMMERCE`: its start, next payment and end.
fn woocommerce(id: &str, status: &str, dates: [&str; 3]) -> String {
    format!("{id},{status},{},month,1,49.00,PLN,{id}@example.com,card,tok-{id}", dates.join(","))
}

/// Each as `COLUMN: MESSAGE`.
fn warnings(report: &ImportReport) -> Vec<String> {
    report.warnings.iter().map(|it| format!("{}: {}", it.field, it.message)).collect()
}

async fn with_warsaw() -> Shop {
    let shop = Shop::open().await;
    shop.add_account("warsaw", Provider::Tpay, shop.sandbox.tpay_url(), "Europe/Warsaw").await;
    shop
}

impl Shop {
    fn file(&self, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join("import.csv");
        std::fs::write(&path, bytes).unwrap();
        path
    }

    async fn inspect(&self, path: &Path, choices: Value) -> ImportInspection {
        let file = json!({"account": "tpay", "path": path, "choices": choices});
        self.engine.inspect_import(from_value(file).unwrap()).await.unwrap()
    }

    async fn import_into(
        &self,
        account: &str,
        path: &Path,
        choices: Value,
    ) -> Result<ImportReport> {
        let request =
            json!({"account": account, "path": path, "choices": choices, "dry_run": false});
        self.engine.import_subscriptions(from_value(request).unwrap()).await
    }

    async fn import(&self, bytes: impl AsRef<[u8]>) -> ImportReport {
        self.import_into("tpay", &self.file(bytes), json!({})).await.unwrap()
    }

    /// Also checks that nothing was stored.
    async fn import_refusal(&self, bytes: impl AsRef<[u8]>, choices: Value) -> String {
        let before = self.stored().await;
        let error = self.import_into("tpay", &self.file(bytes), choices).await.unwrap_err();
        assert_eq!(self.stored().await, before);
        error.to_string()
    }

    async fn export_to(&self, name: &str, dialect: &str, full: bool) -> PathBuf {
        let path = self.folder.path().join(name);
        let what = json!({"kind": "subscriptions", "filter": {}, "full": full});
        let request = json!({"what": what, "path": path, "dialect": dialect});
        self.engine.dispatch("export", request).await.unwrap();
        path
    }

    /// Every subscription with all its terms, by reference.
    async fn stored(&self) -> Vec<Line> {
        let mut reader =
            csv::Reader::from_path(self.export_to("stored.csv", "en", true).await).unwrap();
        let mut lines: Vec<Line> = reader.deserialize().map(|line| line.unwrap()).collect();
        lines.iter_mut().for_each(|line| drop(line.remove("id")));
        lines.sort_by_key(|line| line["reference"].clone());
        lines
    }

    /// The given columns of each subscription, joined by ` / `.
    async fn stored_as(&self, columns: &str) -> Vec<String> {
        let cells =
            |line: &Line| columns.split(' ').map(|it| &*line[it]).collect::<Vec<_>>().join(" / ");
        self.stored().await.iter().map(cells).collect()
    }
}

#[track_caller]
fn assert_says(text: &str, expected: &str) {
    assert!(text.contains(expected), "{expected:?} is not in {text:?}");
}

#[tokio::test]
async fn the_same_two_rows_imported_twice_are_two_subscriptions() {
    let shop = Shop::open().await;
    let text = format!("{HEADER}\n\n{}\n,,,,,,,,\n{}\n\n", row("A", &[]), row("B", &[]));
    let (first, second) = (shop.import(&text).await, shop.import(&text).await);
    assert_eq!([first.created, first.unchanged, second.created, second.unchanged], [2, 0, 0, 2]);
    shop.run_at("2027-01-15 09:00").await;
    assert_eq!(shop.taken(), [4900, 4900]);
}

#[tokio::test]
async fn the_preview_says_what_is_then_charged() {
    let shop = Shop::open().await;
    let rows = [
        row("later", &[("2027-01-15", "2027-03-01")]) + ",,",
        row("weekly", &[("1 month,2027-01-15", "1 week,2026-12-25"), ("49.00", "8.20")]) + ",,",
        row("overdue", &[("2027-01-15", "2026-01-20")]) + ",2026-12-20,",
        row("paused", &[]) + ",,paused",
        row("waiting", &[("tok-waiting", "")]) + ",,",
        row("gone", &[]) + ",,canceled",
    ];
    let path = shop.file(format!("{HEADER},next_charge,status\n{}", rows.join("\n")));
    let report = shop.inspect(&path, json!({})).await.report.unwrap();
    assert!(shop.stored().await.is_empty());
    assert_eq!([report.created, report.held, report.paused, report.awaiting_payer], [5, 1, 1, 1]);
    let order: Vec<&str> = report.soonest.iter().map(|it| &*it.reference).collect();
    assert_eq!(order, ["weekly", "overdue", "later", "paused", "waiting"]);
    let due =
        [report.due_today[0], report.due_in_30_days[0]].map(|it| (it.charges, it.total.minor));
    assert_eq!(due, [(1, 820), (6, 5 * 820 + 4900)]);

    shop.import_into("tpay", &path, json!({})).await.unwrap();
    shop.run_daily("2027-01-01", "2027-01-31").await;
    assert_eq!((shop.taken().len() as u64, shop.taken().iter().sum::<i64>()), due[1]);
}

#[tokio::test]
async fn a_file_is_inspected_while_another_process_holds_the_writer() {
    let shop = Shop::open().await;
    let database = shop.options.data_dir.join("duebook.db");
    let mut other = SqliteConnection::connect(database.to_str().unwrap()).await.unwrap();
    sqlx::query("BEGIN IMMEDIATE").execute(&mut other).await.unwrap();
    let path = shop.file(rows_with("49.00", &["1", "2"]));
    assert_eq!(shop.inspect(&path, json!({})).await.report.unwrap().created, 2);
    assert_eq!(shop.engine.import_progress(()).await.unwrap(), None);
}

#[tokio::test]
async fn a_file_that_changed_after_its_preview_is_refused() {
    let shop = Shop::open().await;
    let seen = shop.inspect(&shop.file(rows_with("49.00", &["49"])), json!({})).await.fingerprint;
    let import = async |amount| {
        let path = shop.file(rows_with("49.00", &[amount]));
        let request =
            json!({"account": "tpay", "path": path, "dry_run": false, "fingerprint": seen});
        shop.engine.dispatch("import_subscriptions", request).await
    };
    assert_says(&import("490").await.unwrap_err().to_string(), "has changed");
    assert_eq!(import("49").await.unwrap()["created"], 1);
}

#[tokio::test]
async fn an_alias_keeps_one_model_within_a_file_and_across_files() {
    let shop = Shop::open().await;
    let alias = |reference: &str, model| {
        row(reference, &[(&format!("card_token,tok-{reference}"), "BLIK,alias")]) + model
    };
    let file = |rows: &[String]| format!("{HEADER},blik_model\n{}", rows.join("\n"));
    let refusal = shop.import_refusal(file(&[alias("A", ",O"), alias("B", ",M")]), json!({})).await;
    assert_says(&refusal, "row 3, column blik_model: Row 2 has the same alias");
    shop.import(file(&[alias("A", ",O")])).await;
    let errors = shop.inspect(&shop.file(file(&[alias("B", ",M")])), json!({})).await.errors;
    assert_says(&errors[0].message.to_string(), "already has this alias");
    let report = shop.inspect(&shop.file(file(&[alias("B", ",O")])), json!({})).await.report;
    assert_eq!((report.unwrap().created, shop.stored().await.len()), (1, 1));
}
