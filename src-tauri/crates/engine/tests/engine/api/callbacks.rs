use chrono::TimeDelta;
use duebook_engine::Provider;
use duebook_engine::callbacks::{
    Callback, CallbackFilter, CallbackRule, CallbackSecretRequest, CallbackStatus, CallbackTarget,
};
use duebook_sandbox::Decline;
use serde_json::json;

use super::{Api, ID};
use crate::mishaps::DUE;
use crate::support::at;

async fn outbox(api: &Api) -> Vec<Callback> {
    api.shop.engine.list_callbacks(CallbackFilter::default()).await.unwrap().items
}

async fn problem(api: &Api) -> String {
    outbox(api).await[0].problem.as_ref().unwrap().to_string()
}

async fn resend_all(api: &Api) {
    api.shop.engine.resend_callbacks(CallbackTarget { id: None }).await.unwrap();
    api.shop.run().await;
}

#[tokio::test]
async fn each_attempt_is_told_once_and_only_where_there_is_a_callback() {
    let api = Api::open().await;
    api.create(json!({ "/schedule/chargeCount": 1 })).await;
    api.shop.subscribe("tbc", "typed-in", json!({})).await;
    api.shop.decline(ID, Decline::InsufficientFunds, 1);
    api.shop.run_daily("2027-01-15", "2027-01-18").await;
    let listed = api.get("/recurring/{id}/transactions").await;
    let told = |attempt: usize, status, reason: Option<&str>, next: Option<&str>| {
        json!({
            "recurringId": ID, "transactionId": listed["items"][attempt - 1]["transactionId"],
            "hiddenDescription": "order 17", "iterationCount": 1, "iterationAttemptCount": attempt,
            "status": status, "nextChargeDate": next, "reason": reason,
        })
    };
    let failed = told(1, "failed", Some("insufficient funds"), Some("2027-01-16T09:00:00+00:00"));
    let bodies: Vec<_> = api.received().into_iter().map(|(_, body)| body).collect();
    assert_eq!(bodies, [failed, told(2, "correct", None, None)]);
    assert_eq!(outbox(&api).await.len(), 2);
    api.shop.run_at("2027-04-20 09:00").await;
    assert!(outbox(&api).await.is_empty());
}

#[tokio::test]
async fn a_result_is_not_recorded_without_its_callback() {
    let api = Api::open().await;
    api.create(json!({})).await;
    let refuse =
        "CREATE TRIGGER no BEFORE INSERT ON callbacks BEGIN SELECT RAISE(ABORT, 'no'); END";
    api.shop.tamper(refuse).await;
    api.shop.set_time(at(DUE));
    api.shop.pass_fails_with(duebook_engine::ErrorCode::Storage).await;
    assert_eq!(api.shop.timeline(ID).await, ["open: pending"]);
}

#[tokio::test]
async fn it_is_sent_unchanged_for_a_week_and_again_on_request() {
    let api = Api::open().await;
    api.create(json!({})).await;
    api.shop_answers(500);
    api.shop.run_at(DUE).await;
    api.shop.run().await;
    assert_eq!(outbox(&api).await[0].tries, 1);
    assert_eq!(outbox(&api).await[0].send_at, Some(at(DUE) + TimeDelta::seconds(30)));
    while let Some(next) = outbox(&api).await[0].send_at {
        api.shop.set_time(next);
        api.shop.run().await;
    }
    assert_eq!((api.shop.engine.now() - at(DUE)).num_days(), 7);
    assert_eq!(outbox(&api).await[0].status, CallbackStatus::GivenUp);
    assert_eq!(problem(&api).await, "The shop answered HTTP 500.");

    api.shop_answers(204);
    resend_all(&api).await;
    assert_eq!(outbox(&api).await[0].status, CallbackStatus::Delivered);
    let sent: Vec<_> =
        api.received().into_iter().map(|(head, body)| (head["webhook-id"].clone(), body)).collect();
    assert_eq!(sent, vec![sent[0].clone(); 176]);
}

#[tokio::test]
async fn a_redirect_is_not_followed() {
    let api = Api::open().await;
    api.create(json!({})).await;
    api.shop_answers(307);
    api.shop.run_at(DUE).await;
    assert_eq!(api.received().len(), 1);
    assert!(problem(&api).await.contains("Redirects are not followed"));
}

#[tokio::test]
async fn the_shop_on_loopback_gets_nothing_while_private_addresses_are_refused() {
    let api = Api::open().await;
    let by_name = api.callback_url.replace("127.0.0.1", "localhost");
    api.create(json!({})).await;
    api.create(json!({ "/id": "01JQ0000000000000000000001", "/callbackUrl": by_name })).await;
    let allow = async |allow_private| {
        let rule = CallbackRule { account: "tbc".into(), allow_private };
        api.shop.engine.save_callback_rule(rule).await.unwrap();
    };
    allow(false).await;
    let third = api.request(json!({ "/id": "01JQ0000000000000000000002" }));
    assert_eq!(api.call("POST /recurring", third).await.1["errors"][0]["fieldName"], "callbackUrl");
    api.shop.run_at(DUE).await;
    assert!(api.received().is_empty());
    for callback in outbox(&api).await {
        let problem = callback.problem.unwrap();
        assert!(problem.template.starts_with("{address} is a private address"), "{problem}");
    }
    allow(true).await;
    resend_all(&api).await;
    assert_eq!(api.received().len(), 2);
}

#[tokio::test]
async fn only_an_account_on_loopback_allows_private_addresses_by_default() {
    // No pass is run, so the account's address is never used.
    let shop = crate::support::Shop::open().await;
    shop.add_account("live", Provider::Tbc, "https://bank.invalid/v1/tpay".into(), "UTC").await;
    let accounts = shop.engine.list_api_accounts(()).await.unwrap();
    let rules: Vec<_> = accounts.iter().map(|it| (&*it.account, it.allow_private)).collect();
    assert_eq!(rules, [("live", false), ("tbc", true), ("tpay", true)]);
}

#[tokio::test]
async fn without_its_secret_it_waits_for_a_person_to_get_a_new_one() {
    let api = Api::open().await;
    api.create(json!({})).await;
    let secret = async |renew| {
        let request = CallbackSecretRequest { account: "tbc".into(), renew };
        api.shop.engine.callback_secret(request).await.unwrap()
    };
    let first = secret(false).await;
    assert_eq!(secret(false).await, first);
    assert_ne!(secret(true).await, first);
    for file in api.shop.options.state_dir.read_dir().unwrap().map(|it| it.unwrap().path()) {
        if file.extension().is_some_and(|it| it == "secret") {
            std::fs::remove_file(file).unwrap();
        }
    }
    api.shop.run_at(DUE).await;
    assert!(api.received().is_empty() && problem(&api).await.contains("no signing secret"));
    secret(false).await;
    api.shop.run_at("2027-01-15 09:01").await;
    assert_eq!(api.received().len(), 1);
}
