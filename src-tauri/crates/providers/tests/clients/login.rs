//! The login cache.

use std::sync::{Arc, Mutex};

use chrono::TimeDelta;
use duebook_billing::message;
use duebook_providers::{
    CredentialField, Credentials, Fault, FaultKind, Payment, PaymentState, Provider, Secret,
};
use duebook_sandbox::Conditions;
use tokio::task::JoinSet;

use crate::canned::Canned;
use crate::support::{BOTH, Keychain, Rig, card, credentials, send};

async fn charge_twenty_at_once(rig: &Rig) -> Vec<Result<Payment, Fault>> {
    let mut tasks = JoinSet::new();
    for _ in 0..20 {
        let (client, charge) = (rig.client.clone(), card(rig.provider, "tok"));
        tasks.spawn(async move { send(&*client, &charge).await });
    }
    tasks.join_all().await
}

#[tokio::test]
async fn concurrent_requests_share_one_login_and_one_renewal() {
    for provider in BOTH {
        let rig = Rig::start(provider).await;
        assert!(charge_twenty_at_once(&rig).await.iter().all(Result::is_ok));
        assert_eq!(rig.count("login"), 1);
        rig.sandbox.revoke_tokens(rig.simulated);
        assert!(charge_twenty_at_once(&rig).await.iter().all(Result::is_ok));
        assert_eq!((rig.count("login"), rig.sandbox.charges().len()), (2, 40));
    }
}

#[tokio::test]
async fn concurrent_requests_share_one_failed_login() {
    for provider in BOTH {
        let rig = Rig::start(provider).await;
        rig.set(Conditions { wrong_credentials: true, ..Conditions::default() });
        for result in charge_twenty_at_once(&rig).await {
            assert_eq!(result.unwrap_err().kind, FaultKind::Credentials);
        }
        assert_eq!(rig.sandbox.requests().total(), 1);
    }
}

#[tokio::test]
async fn a_login_ends_shortly_before_it_expires_or_when_the_clock_goes_back() {
    let rig = Rig::start(Provider::Tpay).await;
    for (minutes, logins) in [(0, 1), (117, 1), (2, 2), (-1, 3), (1, 3)] {
        rig.clock.advance(TimeDelta::minutes(minutes));
        rig.client.connect(false).await.unwrap();
        assert_eq!(rig.count("login"), logins, "after {minutes} minutes");
    }
    rig.client.connect(true).await.unwrap();
    assert_eq!(rig.count("login"), 4);
}

#[tokio::test]
async fn only_a_401_on_a_new_token_blames_the_credentials() {
    let rig = Rig::start(Provider::Tbc).await;
    rig.client.connect(false).await.unwrap();
    rig.set(Conditions { tokens_refused: true, ..Conditions::default() });
    assert_eq!(rig.charge("tok").await.unwrap_err().kind, FaultKind::Credentials);
    assert_eq!((rig.count("login"), rig.count("pay")), (2, 2));
    assert_eq!(rig.charge("tok").await.unwrap_err().kind, FaultKind::Credentials);
    assert_eq!((rig.count("login"), rig.count("pay")), (3, 3));
    assert_eq!(rig.sandbox.charges(), []);
}

#[tokio::test]
async fn credentials_are_read_again_for_each_login() {
    let keychain = Arc::new(Keychain(Mutex::new(Ok(Credentials::default()))));
    let rig = Rig::with(Provider::Tbc, |config| config.credentials = keychain.clone()).await;
    let with = |field, value| {
        let mut all = credentials(Provider::Tbc, "sandbox");
        all.0.insert(field, Secret::new(value));
        Ok(all)
    };
    let locked = Fault::new(FaultKind::Unavailable, message!("The keychain is locked."));
    for (stored, kind) in [
        (Err(locked), FaultKind::Unavailable),
        (Ok(Credentials::default()), FaultKind::Credentials),
        (with(CredentialField::ApiKey, "two\nlines"), FaultKind::Credentials),
        (with(CredentialField::ApiKey, "wrong"), FaultKind::Credentials),
        (with(CredentialField::ClientSecret, "wrong"), FaultKind::Credentials),
    ] {
        *keychain.0.lock().unwrap() = stored;
        assert_eq!(rig.charge("tok").await.unwrap_err().kind, kind);
    }
    assert_eq!((rig.count("login"), rig.count("pay")), (2, 0));
    *keychain.0.lock().unwrap() = Ok(credentials(Provider::Tbc, "sandbox"));
    assert_eq!(rig.charge("tok").await.unwrap().state, PaymentState::Paid);
}

#[tokio::test]
async fn a_failed_login_is_never_uncertain() {
    let server = Canned::start().await;
    let client = server.client(Provider::Tbc);
    for (status, body, kind) in [
        (500, "", FaultKind::Unavailable),
        (408, "", FaultKind::Unavailable),
        (404, "", FaultKind::Unavailable),
        (302, "", FaultKind::Unavailable),
        (200, "<html>Sign in to the Wi-Fi</html>", FaultKind::Unavailable),
        (200, "{}", FaultKind::Unavailable),
        (200, r#"{"access_token":"two\nlines"}"#, FaultKind::Unavailable),
        (429, "", FaultKind::Throttled { retry_after: None }),
        (403, "", FaultKind::Credentials),
    ] {
        server.then_login(status, body);
        let fault = client.pay(&card(Provider::Tbc, "tok"), None).await.unwrap_err();
        assert_eq!(fault.kind, kind, "{status} {body}");
    }
    assert!(server.asked().is_empty());
}

#[tokio::test]
async fn connecting_gives_the_providers_time() {
    for provider in BOTH {
        let rig = Rig::start(provider).await;
        rig.set(Conditions { date_offset_seconds: -7200, ..Conditions::default() });
        let behind = rig.clock.now() - rig.client.connect(false).await.unwrap().unwrap();
        assert!(TimeDelta::minutes(110) < behind && behind <= TimeDelta::hours(2), "{behind}");
    }
}
