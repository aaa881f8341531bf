//! The charger that the window keeps running.

use std::time::Duration;

use duebook_engine::{ErrorCode, Host};
use serde_json::{Value, json};

use crate::mishaps::{DUE, connect, eventually};
use crate::support::{Shop, at};

async fn charger_becomes(host: &Host, state: &str) {
    let status = async || host.dispatch("status", Value::Null).await.unwrap();
    eventually(state, async || status().await["charger"]["state"] == state).await;
}

#[tokio::test]
async fn it_follows_the_wall_clock_and_another_takes_over_when_it_ends() {
    let shop = Shop::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    let paid = async |times| shop.timeline("a").await == vec!["paid: correct"; times];
    let first = Host::start_with(Ok(shop.options.clone()), false).await;
    shop.set_time(at(DUE));
    eventually("January", async || paid(1).await).await;
    shop.pass_fails_with(ErrorCode::Busy).await;

    let second = Host::start_with(Ok(shop.options.clone()), false).await;
    charger_becomes(&second, "elsewhere").await;
    first.shut_down().await;
    shop.set_time(at("2027-02-15 09:00"));
    eventually("February", async || paid(2).await).await;
    second.shut_down().await;
    assert_eq!(shop.taken().len(), 2);
}

#[tokio::test]
async fn a_restore_from_the_window_stops_it_until_a_person_resumes() {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    let snapshot = shop.snapshot().await;
    shop.run_at(DUE).await;
    shop.engine.close().await;
    let host = Host::start_with(Ok(shop.options.clone()), false).await;
    host.dispatch("restore_backup", json!({"path": snapshot})).await.unwrap();
    charger_becomes(&host, "restored").await;
    host.dispatch("resume_charging", Value::Null).await.unwrap();
    charger_becomes(&host, "running").await;
    shop.set_time(at("2027-02-15 09:00"));
    eventually("February", async || shop.taken().len() > 1).await;
    host.shut_down().await;
    assert!(shop.sandbox.charges()[1].reference.ends_with("-2-1"));
}

#[tokio::test]
async fn a_long_backlog_of_figures_is_worked_off_in_the_background_and_then_announced() {
    let shop = Shop::open().await;
    shop.import_many("tbc", 700, 15).await;
    // While this holds the writer, nothing can be derived.
    let mut other = connect(&shop.database_file()).await;
    sqlx::raw_sql("BEGIN IMMEDIATE").execute(&mut other).await.unwrap();
    let host = Host::start_with(Ok(shop.options.clone()), false).await;
    let overview = async || host.dispatch("overview", Value::Null).await.unwrap();
    assert_eq!(overview().await["updating"], true);

    sqlx::raw_sql("ROLLBACK").execute(&mut other).await.unwrap();
    let mut changes = host.changes();
    while overview().await["updating"] == true {
        let announced = tokio::time::timeout(Duration::from_secs(60), changes.changed());
        announced.await.unwrap().unwrap();
    }
    assert_eq!(overview().await["currencies"][0]["due_soon"]["count"], 700);
    host.shut_down().await;
}
