use duebook_billing::BlikModel;
use duebook_billing::DeclineClass::{Block, Soft, Stop};
use duebook_billing::Reason::{InstrumentInvalid, InstrumentRejected, InsufficientFunds};
use duebook_providers::PaymentState::{Canceled, Paid, Unrecognised, Waiting};
use duebook_providers::Provider::Tbc;
use duebook_providers::{Cards, FaultKind, Secret, TbcClient};
use duebook_sandbox::{Behaviour, Decline};
use serde_json::json;

use crate::canned::Canned;
use crate::support::{Rig, blik, card, concrete, declined};

#[tokio::test]
async fn a_charge_is_merchant_initiated_and_carries_its_reference() {
    let rig = Rig::start(Tbc).await;
    rig.charge("rec-1").await.unwrap();
    assert_eq!(
        rig.last_body("pay"),
        r#"{"recId":"rec-1","money":{"amount":49.90,"currency":"GEL"},"initiator":"merchant","merchantPaymentId":"sub-1-1","extra2":"sub-1-1"}"#
    );
    assert_eq!(rig.send(&blik("a", BlikModel::A)).await.unwrap_err().kind, FaultKind::Refused);
    assert_eq!(rig.count("pay"), 1);
}

#[tokio::test]
async fn every_result_code_has_its_class() {
    let rig = Rig::start(Tbc).await;
    let pay_with = async |code: &str| {
        rig.sandbox.script("rec", vec![Behaviour::Decline(Decline::Code(code.to_owned()))]);
        rig.charge("rec").await.map(|payment| payment.state).map_err(|fault| fault.kind)
    };
    for (code, reason, class) in [
        ("decline_not_sufficient_funds", InsufficientFunds, Soft),
        ("decline_general", InstrumentRejected, Soft),
        ("decline_card_not_effective", InstrumentRejected, Stop),
        ("decline_expired_card", InstrumentInvalid, Block),
        ("decline_invalid_card_number", InstrumentInvalid, Block),
        ("decline_restricted_card", InstrumentRejected, Block),
        ("decline_suspected_fraud", InstrumentRejected, Block),
        ("decline_for_a_new_reason", InstrumentRejected, Soft),
    ] {
        assert_eq!(pay_with(code).await, Ok(declined(reason, class, code)));
    }
    for code in ["check_with_acquirer", "approved"] {
        assert_eq!(pay_with(code).await, Ok(Unrecognised(code.to_owned())));
    }
    assert_eq!(pay_with("merchant_not_enabled").await, Err(FaultKind::Refused));
    assert_eq!((rig.sandbox.charges().len(), rig.count("read")), (0, 0));
}

#[tokio::test]
async fn a_failure_without_a_code_is_read_for_it() {
    let rig = Rig::start(Tbc).await;
    let payment = rig.charge("no-funds").await.unwrap();
    assert_eq!(payment.state, declined(InsufficientFunds, Soft, "decline_not_sufficient_funds"));
    assert_eq!((rig.count("pay"), rig.count("read")), (1, 1));
}

#[tokio::test]
async fn a_failure_stands_unless_the_read_says_more() {
    let server = Canned::start().await;
    let client = server.client(Tbc);
    let failed = declined(InstrumentRejected, Soft, "Failed");
    let review = "check_with_acquirer";
    for (status, details, state) in [
        (500, json!({}), failed.clone()),
        (404, json!({}), failed.clone()),
        (200, json!({ "status": "Processing" }), failed),
        (200, json!({ "status": "Succeeded" }), Paid),
        (200, json!({ "status": "Failed", "resultCode": review }), Unrecognised(review.into())),
    ] {
        server.then(200, json!({ "payId": "p", "status": "Failed" }));
        server.then(status, details);
        let payment = client.pay(&card(Tbc, "rec"), None).await.unwrap();
        assert_eq!((payment.id.as_deref(), payment.state), (Some("p"), state));
    }
}

#[tokio::test]
async fn every_status_is_mapped() {
    let server = Canned::start().await;
    let client = server.client(Tbc);
    for (status, confirmed, state) in [
        ("Created", 0, Waiting),
        ("Processing", 0, Waiting),
        ("Succeeded", 5, Paid),
        ("Failed", 0, declined(InstrumentRejected, Soft, "Failed")),
        ("Expired", 0, Canceled),
        ("WaitingConfirm", 0, Waiting),
        ("PaymentCompletionProcessing", 0, Waiting),
        ("CancelPaymentProcessing", 0, Waiting),
        ("CancelPaymentProcessing", 5, Paid),
        ("Returned", 5, Paid),
        ("PartialReturned", 5, Paid),
        ("Disputed", 5, Unrecognised("Disputed".to_owned())),
    ] {
        server.then(200, json!({ "status": status, "confirmedAmount": confirmed, "extra2": 7 }));
        assert_eq!(client.read("p").await.unwrap().unwrap().state, state, "{status}");
    }
    server.then(200, json!({ "status": "Processing" }));
    let without_id = client.pay(&card(Tbc, "rec"), None).await;
    assert_eq!(without_id.unwrap_err().kind, FaultKind::Uncertain);
}

#[tokio::test]
async fn a_card_is_not_deleted_while_the_envelope_says_otherwise() {
    let server = Canned::start().await;
    let client = concrete::<TbcClient>(server.client(Tbc));
    for (status, body, result) in [
        (200, r#"{"httpStatusCode":200}"#, Ok(())),
        (200, "", Ok(())),
        (404, "", Ok(())),
        (200, r#"{"httpStatusCode":400}"#, Err(FaultKind::Uncertain)),
        (400, "", Err(FaultKind::Refused)),
    ] {
        server.then(status, body);
        let deleted = client.delete(&Secret::new("rec")).await;
        assert_eq!(deleted.map_err(|fault| fault.kind), result, "{status} {body}");
    }
}
