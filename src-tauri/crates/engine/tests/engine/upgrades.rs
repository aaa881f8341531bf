//! A ledger kept since the first schema, opened at each version there has been.

use std::path::Path;

use duebook_engine::backups::{self, BackupKind};
use duebook_engine::subscriptions::History;
use serde_json::json;
use sqlx::Connection;
use sqlx::migrate::Migrator;

use crate::mishaps::{DUE, connect};
use crate::support::Shop;

/// How the checksum of each released migration begins. Databases hold them, and refuse any other.
const RELEASED_CHECKSUMS: [&str; 12] = [
    "c001aa03427cf88d4ca4aaf3664c4954",
    "7a10de560abfc393d03f2b060b568864",
    "9126d9ef6ba389828962df52b737b4aa",
    "073b81ee5077a82c607c13fb49cb9ac8",
    "a5060aec83f3255eee14a098ba7c7ac1",
    "8f49b1d9bddb06978470a2f45df961a2",
    "22c73375918d60d3c8e5a20841f743b7",
    "fd1e6614c1c4c15ebc07bca0349ce9be",
    "336110ccc00ca5d68784f4bd1ab4d748",
    "c0f14217ccd25146a35d875ee2d747be",
    "b8668ff380d5e36af1d274d8f7a0623e",
    "44dbbd1813919b7afb3767694c89d157",
];

async fn migrator() -> Migrator {
    Migrator::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("migrations")).await.unwrap()
}

/// `more` adds to the ledger while it has the first schema.
async fn shop_at_version(migrator: &Migrator, version: i64, more: &'static str) -> Shop {
    shop_with(migrator, version, [more, ""]).await
}

/// `more` adds to the ledger while it has that version.
pub async fn shop_upgraded_from(version: i64, more: &'static str) -> Shop {
    shop_with(&migrator().await, version, ["", more]).await
}

async fn shop_with(migrator: &Migrator, version: i64, [more, later]: [&'static str; 2]) -> Shop {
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
    sqlx::raw_sql(later).execute(&mut database).await.unwrap();
    database.close().await.unwrap();
    shop.restart().await;
    shop
}

#[tokio::test]
async fn released_migrations_keep_their_checksums() {
    let migrator = migrator().await;
    let hex = |bytes: &[u8]| bytes[..16].iter().map(|byte| format!("{byte:02x}")).collect();
    let checksums: Vec<String> = migrator.iter().map(|it| hex(&it.checksum)).collect();
    assert_eq!(checksums[..RELEASED_CHECKSUMS.len()], RELEASED_CHECKSUMS);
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

#[tokio::test]
async fn a_database_too_damaged_to_be_upgraded_can_still_be_read() {
    let mut shop = shop_at_version(&migrator().await, 12, "").await;
    shop.engine.close().await;
    let old = backups::list(&shop.options.data_dir).remove(0).path;
    std::fs::copy(old, shop.database_file()).unwrap();
    crate::mishaps::wipe_page_of(&shop.database_file(), "outbox_by_payer").await;
    shop.engine =
        duebook_engine::Engine::open_at_least_to_read(shop.options.clone()).await.unwrap();
    assert_eq!(shop.status("yoga").await, "active");
    shop.pass_fails_with(duebook_engine::ErrorCode::Damaged).await;
}
