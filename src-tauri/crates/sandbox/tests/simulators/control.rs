use std::io::ErrorKind;

use duebook_sandbox::{Behaviour, Conditions, Options, Provider, Sandbox};
use serde_json::json;

use crate::support::{CREATE, EXECUTE, Rig, execution, transaction, with};

/// The payment's status, the result code of a 400, or the HTTP status.
async fn charge(rig: &Rig, card: &str) -> String {
    let (status, body) = rig.post(EXECUTE, &execution(card)).await;
    let word = body["resultCode"].as_str().or(body["status"].as_str());
    word.map_or(status.to_string(), str::to_owned)
}

#[tokio::test]
async fn words_in_an_instrument_choose_its_behaviour() {
    let rig = Rig::start(None).await;
    for (card, expected) in [
        ("plain", ["Succeeded"; 3]),
        ("a-No-Funds-1", ["Failed"; 3]),
        ("fail-once", ["Failed", "Succeeded", "Succeeded"]),
        ("fail-twice", ["Failed", "Failed", "Succeeded"]),
        ("expired", ["decline_expired_card"; 3]),
        ("stolen", ["decline_suspected_fraud"; 3]),
        ("refuses", ["decline_card_not_effective"; 3]),
        ("lost-reply", ["0", "Succeeded", "Succeeded"]),
        ("waits", ["Processing"; 3]),
    ] {
        for expected in expected {
            assert_eq!(charge(&rig, card).await, expected, "{card}");
        }
    }
    assert_eq!(rig.sandbox.charges().len(), 9);
}

#[tokio::test]
async fn a_snapshot_restores_money_records_and_scripts() {
    let first = Rig::start(None).await;
    let id = first.post(CREATE, &transaction()).await.1["transactionId"].clone();
    charge(&first, "fail-once").await;
    charge(&first, "waits").await;
    first.sandbox.script("scripted", vec![Behaviour::Refuse]);

    let mut second = Rig::start(Some(first.sandbox.state())).await;
    second.tpay_token = first.tpay_token.clone();
    assert_eq!(second.sandbox.charges(), first.sandbox.charges());
    assert_eq!(second.get(CREATE).await.1["transactions"][0]["transactionId"], id);
    assert_eq!(charge(&second, "fail-once").await, "Succeeded");
    assert_eq!(charge(&second, "scripted").await, "400");
    assert_eq!(second.sandbox.answer("waits", true), 1);
}

#[tokio::test]
async fn a_damaged_snapshot_or_a_busy_port_is_an_error() {
    let dangling = r#"{"tpay":{"all":[],"by_time":[0],"waiting":[]}}"#;
    for state in ["{", r#"{"ledger":1}"#, dangling, r#"{"tbc":{"all":[],"waiting":[3]}}"#] {
        let started = Sandbox::start(Options { state: Some(state.into()), ..Options::default() });
        assert_eq!(started.await.err().map(|error| error.kind()), Some(ErrorKind::InvalidData));
    }
    let first = Sandbox::start(Options::default()).await.unwrap();
    let second = Sandbox::start(Options { port: first.port(), ..Options::default() }).await;
    assert_eq!(second.err().map(|error| error.kind()), Some(ErrorKind::AddrInUse));
}

#[tokio::test]
async fn the_controls_and_the_money_count_are_served_over_http() {
    let rig = Rig::start(None).await;
    let steps =
        json!([{ "decline": "stolen" }, { "throttle": { "retry_after_seconds": 5 } }, "wait"]);
    rig.post("/control/script", &json!({ "instrument": "rec", "steps": steps })).await;
    for expected in ["decline_suspected_fraud", "429", "Processing", "Succeeded"] {
        assert_eq!(charge(&rig, "rec").await, expected);
    }
    let answered = rig.post("/control/answer", &json!({ "key": "m", "approve": true })).await;
    assert_eq!(answered.1, json!({ "answered": 1 }));
    rig.post(CREATE, &with(transaction(), "pay", json!({ "groupId": 103 }))).await;
    assert_eq!(rig.post("/control/pay-late", &json!({ "key": "ref" })).await.1["paid"], true);

    assert_eq!(rig.post("/control/conditions/tbc", &json!({ "dwon": true })).await.0, 422);
    rig.post("/control/conditions/tbc", &json!({ "down": true })).await;
    assert_eq!((charge(&rig, "rec").await.as_str(), rig.get(CREATE).await.0), ("503", 200));
    rig.post("/control/revoke-tokens", &json!({ "provider": "tpay" })).await;
    assert_eq!(rig.get(CREATE).await.0, 401);

    let totals = json!([
        { "provider": "tpay", "currency": "PLN", "count": 1, "amount_minor": 990 },
        { "provider": "tbc", "currency": "GEL", "count": 2, "amount_minor": 1000 },
    ]);
    assert_eq!(rig.get("/control/charges").await.1["totals"], totals);
    assert_eq!(rig.get("/control/requests").await.1["counts"]["tbc"]["pay"], 5);
}

#[tokio::test]
async fn requests_in_flight_are_counted() {
    let rig = Rig::start(None).await;
    rig.sandbox
        .set_conditions(Provider::Tbc, Conditions { slow_ms: 600_000, ..Default::default() });
    let both_arrive = async {
        while rig.sandbox.requests().in_flight(Provider::Tbc) < 2 {
            tokio::time::sleep(std::time::Duration::from_millis(5)).await;
        }
    };
    tokio::select! {
        _ = async { tokio::join!(charge(&rig, "a"), charge(&rig, "b")) } => panic!("not slow"),
        () = both_arrive => {}
    }
    let requests = rig.sandbox.requests();
    assert_eq!([Provider::Tbc, Provider::Tpay].map(|it| requests.most_in_flight(it)), [2, 1]);
    assert!(requests.recent().all(|request| !request.body.contains("client_secret")));
}
