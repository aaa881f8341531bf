//! Notifications, signed by the sandbox and sent to the real listener.

use std::net::{Ipv4Addr, TcpListener};

use duebook_billing::Change;
use duebook_engine::accounts::AccountInput;
use duebook_engine::refunds::PaidTarget;
use duebook_engine::{Environment, Provider};
use duebook_sandbox::{Behaviour, Decline, MERCHANT_ID, Notification, Signing};
use serde_json::json;
use sqlx::Connection;

use crate::listener::http;
use crate::listening::Listening;
use crate::support::card;

impl Listening {
    /// A subscription `a` whose first attempt is pending. Returns the subscription's id.
    async fn pending(&self, account: &str) -> String {
        let id = self.subscribe(account, "a", json!({})).await;
        self.sandbox.script(&card("a"), vec![Behaviour::Wait]);
        self.run_at("2027-01-15 09:00").await;
        assert_eq!(self.timeline("a").await, ["open: pending"]);
        id
    }

    async fn paid_events(&self) -> usize {
        let events = self.events("a").await;
        events.iter().filter(|it| matches!(it.change, Change::AttemptPaid { .. })).count()
    }

    async fn last_refusal(&self) -> String {
        self.engine.listener_status(()).await.unwrap().refusals[0].reason.to_string()
    }

    async fn outcomes(&self) -> Vec<String> {
        let listed = self.engine.list_notifications(()).await.unwrap();
        listed.iter().map(|it| it.outcome.to_string()).collect()
    }
}

fn notice(subscription: &str, attempt: u32, status: &str, amount_minor: i64) -> Notification {
    let reference = format!("{subscription}-1-{attempt}");
    Notification::Transaction { reference, status: status.into(), amount_minor, card_token: None }
}

#[tokio::test]
async fn a_notification_in_either_case_brings_the_result_forward() {
    for status in ["TRUE", "true"] {
        let shop = Listening::open().await;
        let id = shop.pending("tpay").await;
        shop.sandbox.answer(&card("a"), true);
        shop.run().await;
        assert_eq!(shop.timeline("a").await, ["open: pending"]);

        assert_eq!(shop.send(&notice(&id, 1, status, 4900)).await, "200 TRUE");
        shop.run().await;
        assert_eq!(shop.timeline("a").await, ["paid: correct"]);
    }
}

#[tokio::test]
async fn the_api_decides_whether_money_moved_whatever_the_message_and_its_amount_say() {
    let shop = Listening::open().await;
    let id = shop.pending("tpay").await;
    let reads = shop.asked("tpay", "read");
    assert_eq!(shop.send(&notice(&id, 1, "TRUE", 100)).await, "200 TRUE");
    shop.run().await;
    assert_eq!(shop.asked("tpay", "read"), reads + 1);
    assert_eq!(shop.timeline("a").await, ["open: pending"]);
    assert!(shop.outcomes().await[0].starts_with("It says 1.00 PLN was paid for a, not 49.00 PLN"));
}

#[tokio::test]
async fn the_reply_and_then_the_same_notification_twice_make_one_paid_event() {
    let shop = Listening::open().await;
    let id = shop.subscribe("tpay", "a", json!({})).await;
    shop.run_at("2027-01-15 09:00").await;
    for _ in 0..2 {
        assert_eq!(shop.send(&notice(&id, 1, "TRUE", 4900)).await, "200 TRUE");
        shop.run().await;
    }
    assert_eq!((shop.paid_events().await, shop.taken()), (1, vec![4900]));
    let stored = shop.engine.list_notifications(()).await.unwrap();
    assert_eq!(stored.iter().map(|it| it.deliveries).collect::<Vec<_>>(), [2]);
}

#[tokio::test]
async fn an_earlier_attempts_failure_notice_leaves_a_paid_iteration_paid() {
    let shop = Listening::open().await;
    let id = shop.subscribe("tpay", "a", json!({})).await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_daily("2027-01-15", "2027-01-16").await;
    for late in [notice(&id, 1, "FALSE", 4900), notice(&id, 2, "FALSE", 4900)] {
        assert_eq!(shop.send(&late).await, "200 TRUE");
        shop.run().await;
    }
    shop.run_daily("2027-01-17", "2027-01-18").await;
    assert_eq!(shop.timeline("a").await, ["paid: failed correct"]);
    assert_eq!((shop.paid_events().await, shop.taken()), (1, vec![4900]));
}

#[tokio::test]
async fn a_chargeback_notice_is_acknowledged_and_the_api_says_what_was_given_back() {
    let shop = Listening::open().await;
    let id = shop.subscribe("tpay", "a", json!({})).await;
    shop.run_at("2027-01-15 09:00").await;
    let attempt = shop.show("a").await.iterations.remove(0).attempts.remove(0);
    let given_back = async || {
        shop.wait(60);
        shop.run().await;
        let target = PaidTarget { payment: attempt.reference.clone() };
        let refunds = shop.engine.payment_refunds(target).await.unwrap().refunds;
        refunds.iter().map(|it| it.amount_minor).sum::<i64>()
    };
    let chargeback = notice(&id, 1, "CHARGEBACK", 4900);
    assert_eq!((shop.send(&chargeback).await.as_str(), given_back().await), ("200 TRUE", 0));
    assert!(shop.sandbox.refund_in_portal(attempt.provider_id.as_ref().unwrap(), 4900));
    assert_eq!(given_back().await, 0, "polling alone finds it later");
    assert_eq!((shop.send(&chargeback).await.as_str(), given_back().await), ("200 TRUE", 4900));
    assert_eq!(shop.timeline("a").await, ["paid: correct"]);
}

#[tokio::test]
async fn a_chargeback_notice_records_only_what_tpay_confirms() {
    let shop = Listening::open().await;
    let id = shop.subscribe("tpay", "a", json!({})).await;
    shop.run_at("2027-01-15 09:00").await;
    let paid = shop.show("a").await.iterations.remove(0).attempts.remove(0).provider_id.unwrap();
    for refunds in [0, 1, 1] {
        assert_eq!(shop.send(&notice(&id, 1, "CHARGEBACK", 4900)).await, "200 TRUE");
        shop.run().await;
        assert_eq!(shop.engine.list_refunds(Default::default()).await.unwrap().total, refunds);
        shop.sandbox.refund_in_portal(&paid, 4900);
    }
}

#[tokio::test]
async fn every_genuine_kind_gets_its_exact_reply_even_when_it_names_nothing_of_ours() {
    let shop = Listening::open().await;
    assert_eq!(shop.send(&Notification::Test).await, "200 TRUE");
    assert_eq!(shop.outcomes().await, ["A test from the merchant panel. The address works."]);
    assert_eq!(shop.send(&notice("order-77", 1, "TRUE", 500)).await, "200 TRUE");
    for (json, array) in [(false, false), (false, true), (true, false), (true, true)] {
        let alias = Notification::Alias {
            event: "ALIAS_REGISTER".into(),
            value: "m_1".into(),
            json,
            array,
        };
        assert_eq!(shop.send(&alias).await, "200 TRUE");
    }
    assert_eq!(shop.outcomes().await.len(), 6);
    for unattributed in [
        Notification::Tokenization { id: "TO-1".into(), token: "theirs".into() },
        Notification::TokenUpdate { token: "theirs".into() },
        Notification::Recurring { id: "01K1Z6T40ZWKY1XZG9VD5AZ9Q4".into() },
    ] {
        assert_eq!(shop.send(&unattributed).await, r#"200 {"result":true}"#);
    }
    assert_eq!(shop.outcomes().await.len(), 6, "nothing shows that those are this merchant's");
    assert_eq!(shop.sandbox.requests().total(), 2, "the two certificates, once each");
}

#[tokio::test]
async fn a_genuine_message_that_cannot_be_taken_yet_is_never_answered_with_404() {
    let shop = Listening::open().await;
    for path in ["/", "/notifications/gone", "/notifications"] {
        let url = shop.origin() + path;
        let answer = shop.sandbox.notify(&url, &Notification::Test, Signing::Production).await;
        assert_eq!(answer.unwrap().status, 403);
    }
    shop.suffer("tpay", |it| it.down = true);
    assert_eq!(shop.send(&Notification::Test).await, "503 FALSE");
    shop.heal("tpay");
    shop.wait(60);

    shop.set_merchant_id("").await;
    assert_eq!(shop.send(&Notification::Test).await, "503 FALSE");
    assert!(shop.last_refusal().await.contains("merchant 1010"));
    shop.set_merchant_id(MERCHANT_ID).await;
    assert_eq!(shop.send(&Notification::Test).await, "200 TRUE");

    let url = shop.url("tpay").await;
    shop.engine.close().await;
    let unstored = shop.sandbox.notify(&url, &Notification::Test, Signing::Production).await;
    assert_eq!(unstored.unwrap().status, 503);
}

#[tokio::test]
async fn a_bad_notification_changes_nothing() {
    let shop = Listening::open().await;
    let id = shop.pending("tpay").await;
    shop.sandbox.answer(&card("a"), true);
    let paid = notice(&id, 1, "TRUE", 4900);
    for (signing, reason) in [
        (Signing::Unsigned, "no signature"),
        (Signing::Tampered, "does not match"),
        (Signing::Expired, "has expired"),
        (Signing::Sandbox, "not issued by KIP SA HA CA"),
        (Signing::OtherMerchant, "another merchant (2020)"),
        (Signing::Stranger, "not issued by KIP SA HA CA"),
    ] {
        assert_eq!(shop.send_signed(&paid, signing).await, "403 FALSE", "{reason}");
        assert!(shop.last_refusal().await.contains(reason), "{}", shop.last_refusal().await);
    }
    assert_eq!(shop.send_signed(&paid, Signing::Oversized).await, "413 ");
    shop.run().await;
    assert_eq!(shop.timeline("a").await, ["open: pending"]);
    assert!(shop.outcomes().await.is_empty());
}

#[tokio::test]
async fn a_look_alike_certificate_address_causes_no_connection() {
    let shop = Listening::open().await;
    let look_alike = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    look_alike.set_nonblocking(true).unwrap();
    let (address, file) = (look_alike.local_addr().unwrap(), "tpay/x509/notifications-jws.pem");
    // The second starts with the right origin, which there is only a user name.
    for x5u in
        [format!("http://{address}/{file}"), format!("{}@{address}/{file}", shop.sandbox.url())]
    {
        let reply = shop.send_signed(&Notification::Test, Signing::CertificateAt(x5u)).await;
        assert_eq!(reply, "403 FALSE");
        assert_eq!(shop.last_refusal().await, "Its certificate is not at Tpay's own address.");
    }
    assert_eq!(look_alike.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
    assert_eq!(shop.sandbox.requests().total(), 0);
}

#[tokio::test]
async fn a_sandbox_account_takes_only_the_sandboxs_intermediate() {
    let shop = Listening::open().await;
    let edit = AccountInput {
        environment: Some(Environment::Sandbox),
        base_url: Some(shop.sandbox.tpay_url()),
        ..AccountInput::new("tpay", Provider::Tpay)
    };
    shop.engine.edit_account(edit).await.unwrap();
    assert_eq!(shop.send_signed(&Notification::Test, Signing::Production).await, "403 FALSE");
    assert_eq!(shop.send_signed(&Notification::Test, Signing::Sandbox).await, "200 TRUE");
}

#[tokio::test]
async fn certificates_are_cached_and_bad_signatures_refetch_them_once_a_minute() {
    let shop = Listening::open().await;
    let fetched = || shop.asked("tpay", "certificate");
    shop.send(&Notification::Test).await;
    shop.wait(3600);
    shop.send(&Notification::Test).await;
    assert_eq!(fetched(), 2);
    for _ in 0..5 {
        shop.send_signed(&Notification::Test, Signing::Tampered).await;
    }
    assert_eq!(fetched(), 4);
    for number in 0..20 {
        let x5u = format!("{}/x509/{number}.pem", shop.sandbox.tpay_url());
        shop.send_signed(&Notification::Test, Signing::CertificateAt(x5u)).await;
    }
    assert_eq!((shop.send(&Notification::Test).await.as_str(), fetched()), ("200 TRUE", 10));
    shop.wait(2 * 3600);
    shop.send(&Notification::Test).await;
    assert_eq!(fetched(), 12);
}

#[tokio::test]
async fn bodies_are_cleared_after_days_and_records_after_months() {
    let shop = Listening::open().await;
    shop.send(&Notification::Test).await;
    let options = sqlx::sqlite::SqliteConnectOptions::new().read_only(true);
    let options = options.filename(shop.database_file());
    let mut database = sqlx::SqliteConnection::connect_with(&options).await.unwrap();
    for (time, kept) in [("01-03", (1, 1)), ("01-05", (1, 0)), ("04-05", (0, 0))] {
        shop.run_at(&format!("2027-{time} 00:00")).await;
        let counts = sqlx::query_as("SELECT count(*), count(body) FROM notifications");
        let counts: (i64, i64) = counts.fetch_one(&mut database).await.unwrap();
        assert_eq!(counts, kept, "{time}");
    }
}

#[tokio::test]
async fn tbcs_callback_only_rereads_a_waiting_payment_and_not_too_often() {
    let shop = Listening::open().await;
    shop.pending("tbc").await;
    let pay_id = shop.show("a").await.iterations[0].attempts[0].provider_id.clone().unwrap();
    let reads = || shop.asked("tbc", "read");
    let call_back = async |pay_id: &str| {
        assert_eq!(shop.send(&Notification::TbcCallback { pay_id: pay_id.into() }).await, "200 ");
        shop.run().await;
    };
    call_back("not-ours").await;
    assert_eq!(reads(), 0);
    for _ in 0..5 {
        call_back(&pay_id).await;
    }
    assert_eq!((reads(), shop.timeline("a").await), (1, vec!["open: pending".into()]));

    shop.sandbox.answer(&card("a"), true);
    shop.wait(10);
    shop.run().await;
    call_back(&pay_id).await;
    assert_eq!((reads(), shop.timeline("a").await), (2, vec!["paid: correct".into()]));
    assert!(shop.outcomes().await.is_empty());
    let garbage = http().post(shop.url("tbc").await).body("{").send().await.unwrap();
    assert_eq!(garbage.status(), 400);
}

#[tokio::test]
async fn a_recurring_message_makes_its_subscription_due_for_a_sync_and_pays_nothing() {
    let shop = Listening::open().await;
    crate::hosted::set_callback(&shop, &shop.url("tpay").await).await.unwrap();
    let id = crate::hosted::create(&shop, "a", json!({})).await.unwrap();
    for _ in 0..2 {
        let message = Notification::Recurring { id: id.clone() };
        assert_eq!(shop.send(&message).await, r#"200 {"result":true}"#);
        shop.run().await;
    }
    assert_eq!(shop.outcomes().await, ["A subscription is checked with the provider."]);
    assert!(shop.timeline("a").await.is_empty());
}

#[tokio::test]
async fn an_alias_message_of_any_shape_has_the_alias_checked_and_removes_nothing_by_itself() {
    let shop = Listening::open().await;
    let alias = json!({ "instrument_type": "blik_payid", "instrument": "m 1", "blik_model": "M" });
    shop.subscribe("tpay", "a", alias).await;
    for (json, array) in [(false, false), (false, true), (true, false), (true, true)] {
        let (event, value) = ("ALIAS_UNREGISTER".into(), "m 1".into());
        assert_eq!(shop.send(&Notification::Alias { event, value, json, array }).await, "200 TRUE");
        shop.run().await;
    }
    assert_eq!(shop.outcomes().await, ["A BLIK alias is checked with the provider."; 4]);
    assert_eq!(shop.show("a").await.instrument.unwrap().status.as_str(), "active");
}
