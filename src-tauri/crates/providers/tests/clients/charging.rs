//! What holds for both providers.

use std::time::Duration;

use chrono::TimeDelta;
use duebook_billing::{BlikModel, DeclineClass, Reason};
use duebook_providers::{FaultKind, PaymentState, Provider};
use duebook_sandbox::{Behaviour, Conditions, Taken};

use crate::support::{BOTH, Rig, blik, card, declined};

#[tokio::test]
async fn a_card_is_charged_once_and_can_be_read_back() {
    for provider in BOTH {
        let rig = Rig::start(provider).await;
        let payment = rig.charge("tok-1").await.unwrap();
        assert_eq!((&payment.state, payment.payable), (&PaymentState::Paid, false));
        let taken = Taken {
            provider: rig.simulated,
            reference: "sub-1-1".to_owned(),
            instrument: "tok-1".to_owned(),
            amount_minor: 4990,
            currency: provider.currencies()[0].to_string(),
            at: rig.clock.now(),
        };
        assert_eq!(rig.sandbox.charges(), [taken]);
        assert_eq!((rig.count("login"), rig.count("pay"), rig.count("read")), (1, 1, 0));
        assert!(rig.last_body("pay").contains("tok-1"));

        let read = rig.reread(&payment).await;
        assert_eq!(read.state, PaymentState::Paid);
        assert_eq!((read.reference.as_deref(), read.amount_minor), (Some("sub-1-1"), Some(4990)));
        assert_eq!(rig.client.read("no/such?id").await, Ok(None));
        assert_eq!(rig.client.read("..").await.unwrap_err().kind, FaultKind::Refused);
    }
}

#[tokio::test]
async fn a_failed_request_is_sorted_by_whether_it_can_have_been_processed_and_never_repeated() {
    let throttled = FaultKind::Throttled { retry_after: Some(TimeDelta::seconds(90)) };
    let cases = [
        (Behaviour::Throttle { retry_after_seconds: 90 }, throttled, 0),
        (Behaviour::Refuse, FaultKind::Refused, 0),
        (Behaviour::ErrorBeforeTaking, FaultKind::Uncertain, 0),
        (Behaviour::ErrorAfterTaking, FaultKind::Uncertain, 1),
        (Behaviour::TakeAndDrop, FaultKind::Uncertain, 1),
        (Behaviour::DropWithoutTaking, FaultKind::Uncertain, 0),
        (Behaviour::Garble, FaultKind::Uncertain, 1),
    ];
    for provider in BOTH {
        for (behaviour, kind, taken) in cases.clone() {
            let rig = Rig::start(provider).await;
            rig.sandbox.script("tok", vec![behaviour.clone()]);
            let fault = rig.charge("tok").await.unwrap_err();
            let seen = (fault.kind, rig.sandbox.charges().len(), rig.count("pay"));
            assert_eq!(seen, (kind, taken, 1), "{provider} {behaviour:?}");
            assert!(!fault.message.to_string().contains("127.0.0.1"));
            assert_eq!(rig.charge("tok").await.unwrap().state, PaymentState::Paid);
        }
    }
}

#[tokio::test]
async fn a_time_out_after_sending_is_uncertain() {
    let rig = Rig::with(Provider::Tbc, |config| config.timeout = Duration::from_secs(3)).await;
    rig.sandbox.script("tok", vec![Behaviour::Delay { ms: 600_000 }]);
    let fault = rig.charge("tok").await.unwrap_err();
    assert_eq!(fault.kind, FaultKind::Uncertain);
    assert_eq!(fault.message.to_string(), "TBC Bank did not answer in time.");
    assert_eq!((rig.sandbox.charges().len(), rig.count("pay")), (1, 1));
}

#[tokio::test]
async fn an_outage_is_uncertain_only_for_a_request_that_was_sent() {
    for provider in BOTH {
        let rig = Rig::start(provider).await;
        rig.set(Conditions { down: true, ..Conditions::default() });
        assert_eq!(rig.charge("tok").await.unwrap_err().kind, FaultKind::Unavailable);
        rig.set(Conditions::default());
        rig.client.connect(false).await.unwrap();
        rig.set(Conditions { down: true, ..Conditions::default() });
        assert_eq!(rig.charge("tok").await.unwrap_err().kind, FaultKind::Uncertain);
    }
}

#[tokio::test]
async fn a_waiting_charge_is_approved_rejected_or_lapses() {
    for provider in BOTH {
        let rig = Rig::start(provider).await;
        let mut waiting = Vec::new();
        for value in ["waits-yes", "waits-no", "waits-never"] {
            let tpay = provider == Provider::Tpay;
            let charge = if tpay { blik(value, BlikModel::M) } else { card(provider, value) };
            waiting.push(rig.send(&charge).await.unwrap());
        }
        assert!(waiting.iter().all(|payment| payment.state == PaymentState::Waiting));
        assert_eq!(rig.sandbox.answer("waits-yes", true), 1);
        assert_eq!(rig.sandbox.answer(waiting[1].id.as_ref().unwrap(), false), 1);
        rig.clock.advance(TimeDelta::hours(71));
        assert_eq!(rig.reread(&waiting[2]).await.state, PaymentState::Waiting);
        rig.clock.advance(TimeDelta::hours(1));
        assert_eq!(rig.sandbox.answer("waits-never", true), 0);

        let (rejected, lapsed) = match provider {
            Provider::Tpay => (
                declined(Reason::PayerRejected, DeclineClass::Stop, "101"),
                declined(Reason::PayerRejected, DeclineClass::Soft, "104"),
            ),
            _ => (
                declined(
                    Reason::InstrumentRejected,
                    DeclineClass::Stop,
                    "decline_card_not_effective",
                ),
                declined(Reason::InstrumentRejected, DeclineClass::Soft, "decline_general"),
            ),
        };
        for (payment, state) in waiting.iter().zip([PaymentState::Paid, rejected, lapsed]) {
            assert_eq!(rig.reread(payment).await.state, state);
        }
        assert_eq!(rig.sandbox.charges().len(), 1);
    }
}
