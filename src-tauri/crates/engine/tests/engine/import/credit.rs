//! What a payer has paid ahead comes through an export and an import.

use super::*;
use crate::support::target;

impl Shop {
    async fn pay_ahead(&self, reference: &str, amount: &str) {
        self.ask("record_payment", json!({"subscription": reference, "amount": amount})).await;
    }
}

/// A plain file with one more column.
fn with_credit(values: &[&str]) -> String {
    let line = |(n, value)| format!("{},\"{value}\"\n", row(&format!("R{n}"), &[]));
    format!("{HEADER},credit\n{}", values.iter().enumerate().map(line).collect::<String>())
}

fn chosen() -> Value {
    json!({"columns": {"credit": "credit"}})
}

#[tokio::test]
async fn a_member_who_paid_ahead_is_not_charged_after_an_export_and_an_import() {
    let old = Shop::open().await;
    old.import(format!("{HEADER}\n{}\n{}", row("A", &[]), row("B", &[("49.00", "20")]))).await;
    old.pay_ahead("A", "60.50").await;
    assert_eq!(old.stored_as("credit").await, ["60.50", ""]);
    for (name, dialect) in [("out.csv", "en"), ("out.csv", "pl"), ("out.xlsx", "en")] {
        let (file, new) = (old.export_to(name, dialect, true).await, Shop::open().await);
        let report = new.import_into("tpay", &file, json!({})).await.unwrap();
        let due = &report.due_in_30_days[0];
        assert_eq!((report.created, due.charges, due.total.minor), (2, 1, 2000));
        for shop in [&new, &old] {
            assert_eq!(shop.import_into("tpay", &file, json!({})).await.unwrap().unchanged, 2);
            assert_eq!((shop.payments().await.len(), shop.balance("A").await), (1, [0, 6050, 0]));
        }
        new.engine.cancel_subscription(target("B")).await.unwrap();
        new.run_at("2027-01-15 09:00").await;
        new.run_at("2027-02-15 09:00").await;
        assert_eq!(new.taken(), [3750], "{name} {dialect}");
    }
}

#[tokio::test]
async fn credit_pays_a_date_that_passed_before_the_import() {
    let (old, new) = (Shop::open().await, Shop::open().await);
    old.subscribe("tpay", "goes on", json!({})).await;
    old.subscribe("tpay", "last date", json!({"count": "1", "amount": "20"})).await;
    old.pay_ahead("goes on", "49").await;
    old.pay_ahead("last date", "25").await;
    let file = old.export_to("out.csv", "en", true).await;
    new.set_time(crate::support::at("2027-01-20 09:00"));
    assert_eq!(new.import_into("tpay", &file, json!({})).await.unwrap().held, 0);
    assert_eq!(new.timeline("goes on").await, ["paid"]);
    assert_eq!(new.problems().await, ["stray_payment last date"]);
    new.assert_sound().await;
}

#[tokio::test]
async fn a_row_that_is_left_out_with_credit_is_warned_of() {
    let (old, new) = (Shop::open().await, Shop::open().await);
    for reference in ["left", "square"] {
        old.subscribe("tpay", reference, json!({})).await;
        old.engine.cancel_subscription(target(reference)).await.unwrap();
    }
    old.pay_ahead("left", "5").await;
    let file = old.export_to("out.csv", "en", true).await;
    let warnings = warnings(&new.import_into("tpay", &file, json!({})).await.unwrap());
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    assert_says(&warnings[0], "credit: This row is left out, and its credit");
}

#[tokio::test]
async fn another_programs_credit_column_is_money_only_if_it_is_chosen() {
    let shop = Shop::open().await;
    assert_eq!(shop.import(with_credit(&["8"])).await.ignored_columns, ["credit"]);
    assert_eq!(shop.balance("R0").await, [0; 3]);

    let shop = Shop::open().await;
    for wrong in ["-5", "eight", "1.005", "5 EUR"] {
        assert_says(&shop.import_refusal(with_credit(&["1", wrong]), chosen()).await, "credit");
    }
    let file = shop.file(with_credit(&["1 200,50 zł", "0", "", "-"]));
    shop.import_into("tpay", &file, chosen()).await.unwrap();
    assert_eq!(shop.stored_as("credit").await, ["1200.50", "", "", ""]);
}
