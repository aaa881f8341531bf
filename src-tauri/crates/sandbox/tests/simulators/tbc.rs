use serde_json::{Value, json};

use crate::support::{EXECUTE, FORM, Rig, TBC_LOGIN, execution, outcome, with};

#[tokio::test]
async fn each_broken_limit_is_refused_without_a_result_code() {
    let rig = Rig::start(None).await;
    for (path, value) in [
        ("recId", Value::Null),
        ("recId", json!("")),
        ("money.amount", json!("5.00")),
        ("money.amount", json!(5.001)),
        ("money.total", json!(5)),
        ("money.currency", json!("PLN")),
        ("initiator", json!("Merchant")),
        ("preAuth", json!("true")),
        ("extra", json!("x".repeat(26))),
        ("extra2", json!("x".repeat(53))),
        ("extra2", json!("თ")),
    ] {
        let (status, body) = rig.post(EXECUTE, &with(execution("rec"), path, value)).await;
        assert_eq!((status, body.get("resultCode")), (400, None), "{path}");
    }
    assert_eq!(rig.sandbox.charges(), []);
}

#[tokio::test]
async fn every_call_needs_the_api_key() {
    let rig = Rig::start(None).await;
    let keyed = |path| rig.bare(path).header("apikey", "sandbox");
    let keyless = rig.bare(EXECUTE).bearer_auth(&rig.tbc_token).json(&execution("rec"));
    assert_eq!(outcome(keyless).await.1["title"], "Invalid Api Key");
    assert_eq!(outcome(rig.bare(TBC_LOGIN).form(&FORM)).await.0, 401);
    assert_eq!(outcome(keyed(TBC_LOGIN).form(&FORM[..1])).await.0, 400);
    assert_eq!(outcome(keyed(TBC_LOGIN).json(&FORM)).await.0, 415);
    assert_eq!(outcome(keyed(EXECUTE).json(&execution("rec"))).await.0, 401);
}

#[tokio::test]
async fn a_repeat_takes_the_money_again_and_a_hold_takes_none() {
    let rig = Rig::start(None).await;
    rig.post(EXECUTE, &execution("rec")).await;
    rig.post(EXECUTE, &execution("rec")).await;
    let (_, hold) = rig.post(EXECUTE, &with(execution("rec"), "preAuth", json!(true))).await;
    assert_eq!((&hold["status"], rig.sandbox.charges().len()), (&json!("WaitingConfirm"), 2));
}
