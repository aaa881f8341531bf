//! The charger that the window keeps running.

use duebook_engine::{ErrorCode, Host};
use serde_json::{Value, json};

use crate::mishaps::{DUE, eventually};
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
