//! A ledger kept since the first schema, opened at each version there has been.

use std::path::Path;

use duebook_engine::backups::{self, BackupKind};
use duebook_engine::subscriptions::History;
use serde_json::json;
use sqlx::Connection;
use sqlx::migrate::Migrator;

use crate::mishaps::{DUE, connect};
use crate::support::Shop;

async fn migrator() -> Migrator {
    Migrator::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("migrations")).await.unwrap()
}

/// `more` adds to the ledger while it has the first schema.
async fn shop_at_version(migrator: &Migrator, version: i64, more: &'static str) -> Shop {
    let mut shop = Shop::open().await;
    shop.options.data_dir = shop.folder.path().join("old");
    std::fs::create_dir(&shop.options.data_dir).unwrap();
    let mut database = connect(&shop.database_file()).await;
    migrator.run_to(1, &mut database).await.unwrap();
    sqlx::raw_sql(include_str!("first_schema.sql")).execute(&mut database).await.unwrap();
    sqlx::raw_sql(more).execute(&mut database).await.unwrap();
    let addresses = sqlx::query("UPDATE accounts SET base_url = iif(provider = 'tpay', ?, ?)");
    let addresses = addresses.bind(shop.sandbox.tpay_url()).bind(shop.sandbox.tbc_url());
    addresses.execute(&mut database).await.unwrap();
    migrator.run_to(version, &mut database).await.unwrap();
    database.close().await.unwrap();
    shop.restart().await;
    shop
}

#[tokio::test]
async fn every_schema_version_is_backed_up_upgraded_and_loses_nothing() {
    let migrator = migrator().await;
    let versions: Vec<i64> = migrator.iter().map(|it| it.version).collect();
    for version in &versions {
        let mut shop = shop_at_version(&migrator, *version, "").await;
        assert_holds_the_ledger(&shop).await;

        let made = backups::list(&shop.options.data_dir);
        assert_eq!(made.len(), usize::from(Some(version) != versions.last()), "version {version}");
        if let Some(backup) = made.first() {
            assert_eq!(backup.kind, BackupKind::Upgrade);
            shop.go_back_to(&backup.path).await;
            assert_holds_the_ledger(&shop).await;
        }

        shop.resume_after_stop().await;
        shop.run_at(DUE).await;
        let charges = shop.sandbox.charges();
        assert_eq!(charges.len(), 1);
        assert_eq!((&*charges[0].instrument, charges[0].amount_minor), ("card-of-yoga", 5900));
        shop.assert_sound().await;
    }
}

#[tokio::test]
async fn charges_that_already_need_attention_are_found_by_reason_and_account() {
    let declines = "
        INSERT INTO attempts (subscription_id, iteration, number, status, trigger, started_at,
                              deadline, reason, sending, payable, checks)
        VALUES (2, 1, 1, 'failed', 'schedule', 0, 0, 'internal error', 0, 0, 0),
               (2, 1, 2, 'failed', 'retry', 0, 0, 'insufficient funds', 0, 0, 0)";
    let shop = shop_at_version(&migrator().await, 1, declines).await;
    let account = shop.show("wine").await.brief.account;
    for (filter, total) in [
        (json!({ "reason": "insufficient funds" }), 1),
        (json!({ "reason": "internal error" }), 0),
        (json!({ "account": account }), 2),
    ] {
        assert_eq!(shop.ask("list_attention", filter.clone()).await["total"], total, "{filter}");
    }
}

async fn assert_holds_the_ledger(shop: &Shop) {
    assert_eq!(shop.timeline("yoga").await, ["paid: correct", "paid: failed correct"]);
    assert_eq!(shop.timeline("wine").await, ["held/superseded", "open: unknown"]);
    assert_eq!(shop.timeline("gone").await, ["unpaid: failed"]);
    assert_eq!(shop.status("gone").await, "canceled");
    let yoga = shop.show("yoga").await;
    assert_eq!((&*yoga.brief.name, yoga.iterations[0].amount_minor), ("Zażółć Made-up", 4900));
    assert_eq!(yoga.iterations[0].attempts[0].code.as_deref(), Some("103"));
    let history = History { subscription: "yoga".into(), cursor: None };
    assert_eq!(shop.engine.subscription_history(history).await.unwrap().total, 3);
    let wanted = json!({ "search": "zazolc yog", "status": "active" });
    let found = shop.engine.dispatch("list_subscriptions", wanted).await.unwrap();
    assert_eq!((&found["total"], &found["items"][0]["reference"]), (&1.into(), &"yoga".into()));
    assert_eq!(shop.engine.billing_settings(()).await.unwrap().max_lateness_days, 10);
    shop.assert_sound().await;
}
