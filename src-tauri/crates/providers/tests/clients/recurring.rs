//! Tpay's recurring engine: the suite against the sandbox, and the exact bodies each way.

use duebook_billing::{BlikModel, Ending, ExecutionResult, Reason, SubscriptionStatus, Time};
use duebook_providers::{
    ChargeInstrument, FaultKind, NewRecurring, PayerDetails, Provider, RecurringCreation, Secret,
    TpayClient,
};
use duebook_sandbox::Conditions;
use serde_json::{Value, json};

use crate::canned::Canned;
use crate::recurring_suite::{self, Server, card, monthly};
use crate::support::{Clock, Rig, at, config};

const ID: &str = "01JQ8Z5N3V7C2K9M4T6W1XHB0D";

struct Simulated {
    rig: Rig,
    client: TpayClient,
}

impl Simulated {
    async fn start() -> Self {
        let rig = Rig::start(Provider::Tpay).await;
        let client = TpayClient::new(config(Provider::Tpay, &rig.sandbox.tpay_url(), &rig.clock));
        Self { client: client.unwrap(), rig }
    }
}

impl Server for Simulated {
    fn client(&self) -> &TpayClient {
        &self.client
    }

    async fn foreign_id(&self) -> String {
        "01JQ8Z5N3V7C2K9M4T6W1XZZZZ".into()
    }

    fn now(&self) -> Time {
        self.rig.clock.now()
    }

    async fn reach(&self, time: Time) {
        self.rig.clock.set(time);
    }

    fn taken(&self, instrument: &str) -> Vec<i64> {
        let charges = self.rig.sandbox.charges().into_iter();
        charges.filter(|it| it.instrument == instrument).map(|it| it.amount_minor).collect()
    }
}

fn blik(model: BlikModel, no_delay: bool) -> ChargeInstrument {
    ChargeInstrument::BlikPayid { alias: Secret::new("club-alias"), model, no_delay, key: None }
}

async fn canned() -> (Canned, TpayClient) {
    let canned = Canned::start().await;
    let client = TpayClient::new(config(Provider::Tpay, &canned.url, &Clock::new())).unwrap();
    (canned, client)
}

#[tokio::test]
async fn the_sandbox_passes_the_suite() {
    recurring_suite::run(&Simulated::start().await).await;
}

#[tokio::test]
async fn sends_every_field_of_the_documented_requests() {
    let server = Simulated::start().await;
    let payer = json!({
        "phone": "48500100200", "address": "ul. Zmyślona 7/3", "postal_code": "30-001",
        "city": "Kraków", "country": "PL", "tax_id": "PL1234563218",
    });
    let new = NewRecurring {
        id: ID.into(),
        hidden_description: "club-7".into(),
        payer: serde_json::from_value::<PayerDetails>(payer).unwrap(),
        first_charge: "2027-02-03T10:15:00+01:00".parse().unwrap(),
        count: Some(6),
        instrument: blik(BlikModel::A, true),
        ..monthly(server.now(), "")
    };
    server.client.create_recurring(&new).await.unwrap();
    let expected = json!({
        "id": ID, "description": "Club fee", "hiddenDescription": "club-7",
        "payer": {
            "email": "payer@made-up.example", "name": "Made-up Payer", "phone": "48500100200",
            "address": "ul. Zmyślona 7/3", "code": "30-001", "city": "Kraków", "country": "PL",
            "taxId": "PL1234563218",
        },
        "schedule": {
            "amount": 25.5, "currency": "PLN", "firstChargeDate": "2027-02-03T10:15:00+01:00",
            "interval": 1, "intervalType": "months", "chargeCount": 6,
        },
        "paymentInstrument": {
            "paymentType": "blik_payid", "value": "club-alias", "blik": { "model": "A", "noDelay": true },
        },
        "callbackUrl": "https://shop.made-up.example/hook",
    });
    assert_eq!(server.rig.sent("recurring_create"), expected);

    let alias = |blik| json!({ "paymentType": "blik_payid", "value": "club-alias", "blik": blik });
    for (instrument, expected) in [
        (card("card-7"), json!({ "paymentType": "card_token", "value": "card-7" })),
        (blik(BlikModel::M, true), alias(json!({ "model": "M" }))),
        (
            blik(BlikModel::O, false),
            alias(json!({ "model": "O", "noDelay": true, "recommendedAuthLevel": "NOCONFREQ" })),
        ),
    ] {
        server.client.replace_recurring_instrument(ID, &instrument).await.unwrap();
        assert_eq!(
            server.rig.sent("recurring_instrument"),
            json!({ "paymentInstrument": expected })
        );
    }
    server.client.retry_recurring(ID).await.unwrap_err();
    server.client.cancel_recurring(ID).await.unwrap();
    assert_eq!(
        server.rig.last_body("recurring_retry") + &server.rig.last_body("recurring_cancel"),
        ""
    );
}

#[tokio::test]
async fn sends_weeks_as_days_and_hours_as_minutes() {
    let server = Simulated::start().await;
    let new = NewRecurring {
        cadence: "2 weeks".parse().unwrap(),
        retry_policy: "15 minutes|6 hours|2 days".parse().unwrap(),
        ..monthly(server.now(), "card-7")
    };
    server.client.create_recurring(&new).await.unwrap();
    let sent = server.rig.sent("recurring_create");
    let schedule = json!({
        "amount": 25.5, "currency": "PLN", "firstChargeDate": "2027-01-15T09:00:00+00:00",
        "interval": 14, "intervalType": "days", "chargeCount": null,
        "retryIntervals": [
            { "value": 15, "unit": "minutes" }, { "value": 360, "unit": "minutes" }, { "value": 2, "unit": "days" },
        ],
    });
    assert_eq!(sent["schedule"], schedule);
    assert_eq!(sent["payer"], json!({ "email": "payer@made-up.example", "name": "Made-up Payer" }));
    assert_eq!(
        sent["paymentInstrument"],
        json!({ "paymentType": "card_token", "value": "card-7" })
    );
    let stored = server.client.read_recurring(&new.id).await.unwrap().unwrap();
    assert_eq!(stored.cadence, Some(new.cadence));
}

#[tokio::test]
async fn an_account_without_the_engine_is_denied_and_a_lost_reply_is_uncertain() {
    let server = Simulated::start().await;
    let new = monthly(server.now(), "card-7");
    server.rig.set(Conditions { recurring_disabled: true, ..Conditions::default() });
    assert_eq!(server.client.create_recurring(&new).await, Ok(RecurringCreation::Denied));
    server.rig.set(Conditions { lose_recurring_replies: 1, ..Conditions::default() });
    assert_eq!(server.client.create_recurring(&new).await.unwrap_err().kind, FaultKind::Uncertain);
    assert_eq!(server.client.create_recurring(&new).await, Ok(RecurringCreation::Repeated));
}

#[tokio::test]
async fn a_given_token_is_used_without_a_login() {
    let Simulated { rig, .. } = Simulated::start().await;
    let url = rig.sandbox.tpay_url();
    let form = [("client_id", "sandbox"), ("client_secret", "sandbox")];
    let http = reqwest::Client::builder().no_proxy().build().unwrap();
    let login = http.post(format!("{url}/oauth/auth")).form(&form).send().await.unwrap();
    let grant: Value = login.json().await.unwrap();
    let read = async |token: &str| {
        let client =
            TpayClient::with_token(config(Provider::Tpay, &url, &rig.clock), &Secret::new(token));
        client.unwrap().read_recurring(ID).await.map_err(|fault| fault.kind)
    };
    assert_eq!(read(grant["access_token"].as_str().unwrap()).await, Ok(None));
    assert_eq!(read("revoked").await, Err(FaultKind::Credentials));
    assert_eq!(rig.count("login"), 1);
}

fn plan(status: &str) -> Value {
    json!({
        "id": ID, "description": "Club fee", "hiddenDescription": "club-7", "status": status,
        "payer": { "email": "payer@made-up.example", "name": "Made-up Payer" },
        "schedule": { "amount": 19.99, "currency": "PLN", "interval": 3, "intervalType": "months", "chargeCount": 8 },
        "paymentInstrument": { "paymentType": "card_token" },
        "callbackUrl": "https://shop.made-up.example/hook", "reason": "payer rejected",
    })
}

fn item(status: &str, reason: Value) -> Value {
    json!({
        "transactionId": format!("tr-{status}"), "createdAt": "2027-06-03T10:15:00+02:00",
        "status": status, "iterationCount": 2, "iterationAttemptCount": "3", "reason": reason,
    })
}

#[tokio::test]
async fn reads_the_documented_replies_and_keeps_what_it_does_not_know() {
    let (canned, client) = canned().await;
    let cases = [
        (item("correct", Value::Null), ExecutionResult::Paid, "correct"),
        (item("pending", Value::Null), ExecutionResult::Pending, "pending"),
        (item("canceled", Value::Null), ExecutionResult::Canceled, "canceled"),
        (
            item("failed", json!("payer rejected")),
            ExecutionResult::Failed(Some(Reason::PayerRejected)),
            "payer rejected",
        ),
        (item("failed", json!("bank holiday")), ExecutionResult::Failed(None), "bank holiday"),
        (item("settling", Value::Null), ExecutionResult::Unrecognised, "settling"),
    ];
    canned.then(200, plan("active"));
    canned.then(200, json!({ "items": cases.iter().map(|case| &case.0).collect::<Vec<_>>() }));
    let read = client.read_recurring(ID).await.unwrap().unwrap();
    assert_eq!((read.cadence, read.ending), ("3 months".parse().ok(), Ending::After { count: 8 }));
    assert_eq!(
        (read.snapshot.status, read.snapshot.amount_minor),
        (Some(SubscriptionStatus::Active), Some(1999))
    );
    assert_eq!(read.snapshot.executions.len(), cases.len());
    for (execution, (_, result, raw)) in read.snapshot.executions.iter().zip(cases) {
        assert_eq!((execution.result, execution.raw_status.as_str()), (result, raw));
        assert_eq!((execution.iteration, execution.attempt), (Some(2), Some(3)));
        assert_eq!(execution.at, at("2027-06-03T08:15:00Z"));
    }
    canned.then(200, plan("suspended"));
    canned.then(200, json!({ "items": [] }));
    let snapshot = client.read_recurring(ID).await.unwrap().unwrap().snapshot;
    assert_eq!((snapshot.status, snapshot.raw_status.as_str()), (None, "suspended"));
}

#[tokio::test]
async fn a_list_that_may_hide_a_payment_is_a_fault() {
    let (canned, client) = canned().await;
    let without = |field: &str| {
        let mut item = item("correct", Value::Null);
        item[field] = Value::Null;
        json!({ "items": [item] })
    };
    for list in [
        json!({}),
        json!({ "items": [7] }),
        without("transactionId"),
        without("createdAt"),
        without("status"),
    ] {
        canned.then(200, plan("active"));
        canned.then(200, &list);
        assert_eq!(
            client.read_recurring(ID).await.unwrap_err().kind,
            FaultKind::Uncertain,
            "{list}"
        );
    }
    canned.then(200, plan("active"));
    assert_eq!(client.read_recurring("01OTHER").await.unwrap_err().kind, FaultKind::Uncertain);
}

#[tokio::test]
async fn a_refusal_does_not_repeat_the_token() {
    let (canned, client) = canned().await;
    canned.then(
        400,
        json!({ "errors": [{ "errorCode": "not_valid", "errorMessage": "card-secret-7?" }] }),
    );
    let fault = client.replace_recurring_instrument(ID, &card("card-secret-7")).await.unwrap_err();
    assert_eq!(fault.message.to_string(), "Tpay refused the request (HTTP 400: not_valid; ••••?).");
}

#[tokio::test]
async fn a_request_without_a_body_states_its_length() {
    let (server, client) = canned().await;
    server.then(201, "");
    assert_eq!(client.retry_recurring(ID).await, Ok(()));
    server.then(200, "");
    assert_eq!(client.cancel_recurring(ID).await, Ok(()));
}
