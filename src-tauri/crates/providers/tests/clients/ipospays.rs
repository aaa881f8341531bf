use std::sync::Arc;

use chrono::TimeDelta;
use duebook_billing::{Ending, ExecutionResult, Schedule, Snapshot, SubscriptionStatus};
use duebook_providers::ipospays::{IposClient, IposFrequency, Plan, Rhythm, SetupError, Subject};
use duebook_providers::{Client, FaultKind, Hosted, Provider, Remote, Secret};
use duebook_sandbox::{Conditions, Sandbox};
use serde_json::{Value, json};

use crate::canned::Canned;
use crate::support::{Clock, concrete, config, merged, start_sandbox};

const IPOS: duebook_sandbox::Provider = duebook_sandbox::Provider::Ipospays;
const NEW: Subject = Subject::NewFor { customer_id: "C1" };

fn client(url: &str, clock: &Clock) -> Arc<IposClient> {
    let config = config(Provider::Ipospays, url, clock);
    concrete(Provider::Ipospays.client(config).unwrap())
}

async fn rig(conditions: Conditions) -> (Sandbox, Arc<IposClient>, Clock) {
    let clock = Clock::new();
    let sandbox = start_sandbox(&clock).await;
    sandbox.set_conditions(IPOS, conditions);
    let client = client(&sandbox.ipospays_url(), &clock);
    (sandbox, client, clock)
}

/// Logged in, so that the next reply is the next call's.
async fn canned() -> (Canned, Arc<IposClient>) {
    let server = Canned::start().await;
    let client = client(&server.url, &Clock::new());
    server.then(200, json!({ "responseCode": "00", "token": "made.up.jwt" }));
    client.connect(false).await.unwrap();
    (server, client)
}

fn plan() -> Plan {
    Plan {
        tpn: "100000000001".into(),
        amount_minor: 1000,
        frequency: IposFrequency::Monthly,
        rhythm: Rhythm::From { start_date: "2027-02-01".parse().unwrap() },
        ending: Ending::Never,
        sec_code: None,
        reference_id: String::new(),
    }
}

fn remote(known: &[i64], seen: Option<&str>) -> Remote {
    let (anchor, zone) = (duebook_billing::due_time("2027-01-01".parse().unwrap()), chrono_tz::UTC);
    Remote {
        id: "S1".into(),
        schedule: Schedule { cadence: "1 month".parse().unwrap(), anchor, zone },
        amounts_minor: known.to_vec(),
        details: json!({ "price_unit": seen }),
    }
}

/// A reply with one payment. The amounts are written exactly as given.
fn record(price: &str, payment: &str, more: Value) -> String {
    let usual = json!({
        "subscription_id": "S1", "status": "ACTIVE", "amount": "PRICE", "currency": "USD",
        "recurring_frequency": "MONTHLY", "next_payment_date": "2027-02-01", "end_criteria": "NEVER",
        "transactions": [
            { "transaction_id": "T1", "amount": "PAID", "payment_date": "2027-01-01", "status": "SUCCESS" },
        ],
    });
    let body = json!({ "status_code": 200, "data": merged(usual, &more) }).to_string();
    body.replace("\"PRICE\"", price).replace("\"PAID\"", payment)
}

#[tokio::test]
async fn one_login_lasts_a_day_and_is_renewed_when_it_expires_or_is_revoked() {
    let (sandbox, client, clock) = rig(Conditions::default()).await;
    let logins_after_a_call = async || {
        assert_eq!(client.methods("C1").await.unwrap().unwrap().len(), 4);
        sandbox.requests().count(IPOS, "login")
    };
    assert_eq!(logins_after_a_call().await, 1);
    clock.advance(TimeDelta::hours(23));
    assert_eq!(logins_after_a_call().await, 1);
    clock.advance(TimeDelta::hours(1));
    assert_eq!((logins_after_a_call().await, sandbox.requests().count(IPOS, "cards")), (2, 3));
    sandbox.revoke_tokens(IPOS);
    assert_eq!(logins_after_a_call().await, 3);
}

#[tokio::test]
async fn the_older_edition_is_spoken_when_the_newer_is_refused() {
    for conditions in [
        Conditions { scope_required: true, ..Conditions::default() },
        Conditions { unscoped_tokens_refused: true, ..Conditions::default() },
        Conditions { consumer_id: true, ..Conditions::default() },
    ] {
        let (sandbox, client, _) = rig(conditions).await;
        let card = client.methods("C1").await.unwrap().unwrap().remove(0);
        let before = sandbox.requests().count(IPOS, "login");
        client.connect(true).await.unwrap();
        client.set_up(NEW, &plan(), (card.kind, &card.token)).await.unwrap();
        let requests = sandbox.requests();
        assert_eq!((requests.count(IPOS, "login"), requests.count(IPOS, "setup")), (before + 1, 1));
    }
}

#[tokio::test]
async fn each_call_reports_each_error_reply() {
    let (sandbox, client, _) = rig(Conditions::default()).await;
    let card = client.methods("C1").await.unwrap().unwrap().remove(0);
    let set_up =
        async |subject| match client.set_up(subject, &plan(), (card.kind, &card.token)).await {
            Err(SetupError::Fault(fault)) => fault.kind,
            other => panic!("{other:?}"),
        };
    assert_eq!(client.methods("UNKNOWN").await, Ok(None));
    assert_eq!(client.snapshot(&remote(&[], None)).await, Ok(None));
    assert_eq!(client.set_active("S1", false).await.unwrap_err().kind, FaultKind::Refused);
    assert_eq!(set_up(Subject::Existing { subscription_id: "S1" }).await, FaultKind::Refused);
    assert_eq!(set_up(Subject::NewFor { customer_id: "UNKNOWN" }).await, FaultKind::Refused);
    assert!(client.methods("").await.unwrap_err().message.to_string().contains("412"));
    assert!(client.set_active("", true).await.unwrap_err().message.to_string().contains("412"));

    let wrong = Plan { amount_minor: 1_000_000, tpn: "999999999999".into(), ..plan() };
    let refused = client.set_up(NEW, &wrong, (card.kind, &Secret::new("other"))).await;
    let Err(SetupError::Invalid(fields)) = refused else { panic!("{refused:?}") };
    assert_eq!(fields.iter().map(|it| &*it.0).collect::<Vec<_>>(), ["amount", "tpn", "card_token"]);

    let throttled = FaultKind::Throttled { retry_after: Some(TimeDelta::seconds(5)) };
    for (conditions, kind) in [
        (Conditions { down: true, ..Conditions::default() }, FaultKind::Uncertain),
        (Conditions { throttled: Some(5), ..Conditions::default() }, throttled),
        (Conditions { tokens_refused: true, ..Conditions::default() }, FaultKind::Credentials),
        (Conditions { wrong_credentials: true, ..Conditions::default() }, FaultKind::Credentials),
    ] {
        sandbox.set_conditions(IPOS, conditions);
        assert_eq!(client.methods("C1").await.unwrap_err().kind, kind);
        assert_eq!(set_up(NEW).await, kind);
        assert_eq!(client.snapshot(&remote(&[], None)).await.unwrap_err().kind, kind);
        assert_eq!(client.set_active("S1", true).await.unwrap_err().kind, kind);
    }
    assert!(client.connect(true).await.unwrap_err().message.to_string().contains("AUTH_ERR_004"));
    assert!(sandbox.ipospays_ids().is_empty());
}

#[tokio::test]
async fn a_reply_is_judged_by_its_body_and_never_echoes_a_token() {
    let (server, client) = canned().await;
    let token = Secret::new("0123456789ABCDEF0123");
    let method = (duebook_billing::InstrumentKind::CardToken, &token);
    let errors = json!([{ "field": "card_token", "messages": ["0123456789ABCDEF0123 is gone"] }]);
    server.then(200, json!({ "status_code": 412, "errors": errors }));
    let fields = vec![("card_token".to_owned(), "•••• is gone".to_owned())];
    assert_eq!(client.set_up(NEW, &plan(), method).await, Err(SetupError::Invalid(fields)));

    for (body, kind) in [
        (json!({ "status_code": 400, "message": "Bad JSON" }), FaultKind::Refused),
        (json!({ "status_code": 500 }), FaultKind::Uncertain),
        (json!({ "status_code": 200, "message": "Saved, with no id" }), FaultKind::Uncertain),
    ] {
        server.then(200, body);
        let sent = client.set_up(NEW, &plan(), method).await;
        assert!(matches!(&sent, Err(SetupError::Fault(it)) if it.kind == kind), "{sent:?}");
    }
    server.then(200, "{}");
    assert_eq!(client.set_active("S1", false).await.unwrap_err().kind, FaultKind::Uncertain);
    assert_eq!(server.asked().len(), 6);
}

#[tokio::test]
async fn a_whole_amount_is_read_only_when_its_unit_is_certain() {
    let (server, client) = canned().await;
    let dollars = Some("dollars");
    for (price, payment, known, seen, expected) in [
        ("1.11", "1.11", &[][..], None, (Some(111), Some(111))),
        ("10", "10", &[1000], None, (Some(1000), Some(1000))),
        ("1000.0", "\"1000\"", &[1000], None, (Some(1000), Some(1000))),
        ("1000", "10", &[1000], None, (Some(1000), Some(1000))),
        ("25000", "25000", &[], None, (Some(25_000), Some(25_000))),
        ("25", "10", &[1000], None, (Some(2500), Some(1000))),
        // With a fee on top.
        ("100", "103", &[10_000], None, (Some(10_000), Some(10_300))),
        ("10000", "103", &[10_000], None, (Some(10_000), None)),
        ("25", "25", &[1000], None, (None, None)),
        ("25", "25", &[1000], dollars, (Some(2500), Some(2500))),
        ("1000", "1000", &[1000], dollars, (None, None)),
        ("1000", "1000", &[100_000, 1000], None, (None, None)),
        ("-5", "1.005", &[500], dollars, (None, None)),
    ] {
        server.then(200, record(price, payment, json!({})));
        let Snapshot { amount_minor, executions, warning, .. } =
            client.snapshot(&remote(known, seen)).await.unwrap().unwrap();
        assert_eq!((amount_minor, executions[0].amount_minor), expected, "{price}, {payment}");
        assert_eq!(executions[0].result == ExecutionResult::Paid, expected.1.is_some());
        assert_eq!(warning.is_none(), expected.0.and(expected.1).is_some());
    }
}

#[tokio::test]
async fn what_cannot_be_followed_is_flagged_rather_than_dropped() {
    let (server, client) = canned().await;
    let read = async |more| {
        server.then(200, record("10", "10", more));
        client.snapshot(&remote(&[1000], None)).await
    };
    for (more, words) in [
        (json!({ "currency": "CAD" }), "US dollars"),
        (json!({ "recurring_frequency": "BI_MONTHLY" }), "schedule was changed"),
        (json!({ "transactions": [{ "amount": 10, "status": "SUCCESS" }] }), "without an id"),
    ] {
        assert!(read(more).await.unwrap().unwrap().warning.unwrap().to_string().contains(words));
    }
    for more in [json!({ "subscription_id": "S2" }), json!({ "transactions": ["x"] })] {
        assert_eq!(read(more).await.unwrap_err().kind, FaultKind::Uncertain);
    }
    let canceled = read(json!({ "status": "CANCELLED", "transactions": null })).await;
    assert_eq!(canceled.unwrap().unwrap().status, Some(SubscriptionStatus::Canceled));
}
