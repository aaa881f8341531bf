//! Saving, reading and deleting cards at Tpay and TBC.

use duebook_billing::InstrumentStatus;
use duebook_engine::Result;
use duebook_engine::cards::{CardEnrolment, EnrolmentStatus, EnrolmentTarget, ExistingCard};
use duebook_engine::instruments::{InstrumentFilter, InstrumentRow, InstrumentTarget};
use duebook_engine::listener::ListenerSettings;
use duebook_sandbox::{Notification, Signing};
use serde_json::{Value, json};

use crate::listening::Listening;
use crate::support::{ACCOUNTS, at, card, fields, target};

impl Listening {
    /// With a public address, and a subscription `a` that awaits its payer.
    async fn with_payer(account: &str) -> Self {
        let shop = Self::open().await;
        let settings = shop.engine.listener_settings(()).await.unwrap();
        let settings = ListenerSettings { public_url: shop.origin(), ..settings };
        shop.engine.save_listener_settings(settings).await.unwrap();
        shop.subscribe(account, "a", json!({ "instrument_type": "", "instrument": "" })).await;
        assert_eq!(shop.status("a").await, "awaiting_payer");
        shop
    }

    async fn enrol(&self, mut input: Value) -> Result<CardEnrolment> {
        input.as_object_mut().unwrap().entry("description").or_insert("Gym plan".into());
        self.engine.enrol_card(serde_json::from_value(input).unwrap()).await
    }

    /// Plays the payer, and returns the notification without sending it.
    fn fill(&self, enrolment: &CardEnrolment, accepted: bool) -> Option<Notification> {
        self.sandbox
            .fill_card_page(enrolment.link.as_ref().unwrap(), accepted)
            .unwrap()
            .notification
    }

    async fn after_a_pass(&self, enrolment: &CardEnrolment) -> CardEnrolment {
        self.wait(10);
        self.run().await;
        let target = EnrolmentTarget { enrolment: enrolment.id.clone() };
        self.engine.show_card_enrolment(target).await.unwrap()
    }

    async fn cards(&self) -> Vec<InstrumentRow> {
        self.engine.list_instruments(InstrumentFilter::default()).await.unwrap().items
    }

    async fn only_card(&self) -> InstrumentTarget {
        InstrumentTarget { instrument: self.cards().await.remove(0).id }
    }

    async fn paste(&self, account: &str, token: &str) -> Result<InstrumentRow> {
        let (name, email) = ("Made-up Payer".into(), "payer@made-up.example".into());
        self.engine
            .add_card(ExistingCard { account: account.into(), name, email, token: token.into() })
            .await
    }
}

#[tokio::test]
async fn a_card_saved_without_a_payment_becomes_its_subscriptions_instrument() {
    for (account, mask) in [("tpay", "•••• 4242"), ("tbc", "•••• 0002")] {
        let shop = Listening::with_payer(account).await;
        let enrolment = shop.enrol(json!({ "subscription": "a" })).await.unwrap();
        assert_eq!(shop.after_a_pass(&enrolment).await.status, EnrolmentStatus::Waiting);
        assert!(shop.cards().await.is_empty(), "it is no instrument until it is confirmed");

        let filled = shop.sandbox.fill_card_page(enrolment.link.as_ref().unwrap(), true).unwrap();
        assert_eq!(filled.url.unwrap(), shop.url(account).await);
        for _ in 0..2 {
            assert!(shop.send(filled.notification.as_ref().unwrap()).await.starts_with("200"));
            let saved = shop.after_a_pass(&enrolment).await;
            assert_eq!((saved.status, saved.link), (EnrolmentStatus::Saved, None));
        }
        let cards = shop.cards().await;
        assert_eq!((cards.len(), cards[0].view.masked.as_str()), (1, mask));
        assert!(cards[0].view.expires_at.unwrap() >= at("2035-06-01 00:00"));
        assert!(shop.taken().is_empty());

        shop.run_at("2027-01-15 09:00").await;
        assert_eq!(shop.timeline("a").await, ["paid: correct"]);
        let token = &shop.sandbox.charges()[0].instrument;
        let mut shown = String::new();
        for command in ["list_notifications", "listener_status"] {
            shown += &shop.engine.dispatch(command, Value::Null).await.unwrap().to_string();
        }
        for command in ["list_card_enrolments", "list_instruments"] {
            shown += &shop.engine.dispatch(command, json!({})).await.unwrap().to_string();
        }
        assert!(!shown.contains(token), "{shown}");
    }
}

#[tokio::test]
async fn a_payment_on_the_page_settles_the_first_iteration_unless_it_is_a_fee() {
    for account in ACCOUNTS {
        for (fee, taken) in [(false, vec![4900]), (true, vec![4900, 4900])] {
            let shop = Listening::with_payer(account).await;
            let input = json!({ "subscription": "a", "amount": "49.00", "fee": fee });
            let enrolment = shop.enrol(input).await.unwrap();
            shop.send(&shop.fill(&enrolment, true).unwrap()).await;
            let saved = shop.after_a_pass(&enrolment).await;
            assert_eq!(saved.status, EnrolmentStatus::Saved, "{account} {:?}", saved.note);
            assert_eq!(saved.payment.unwrap().status.as_str(), "correct");
            shop.run_daily("2027-01-15", "2027-01-16").await;
            assert_eq!((shop.status("a").await, shop.taken()), ("active", taken), "{account}");
            shop.assert_sound().await;
        }
    }
}

#[tokio::test]
async fn a_payment_on_the_page_can_be_refunded_and_its_iteration_stays_paid() {
    for account in ACCOUNTS {
        let shop = Listening::with_payer(account).await;
        let input = json!({ "subscription": "a", "amount": "49.00", "fee": false });
        let enrolment = shop.enrol(input).await.unwrap();
        shop.send(&shop.fill(&enrolment, true).unwrap()).await;
        let payment = shop.after_a_pass(&enrolment).await.payment.unwrap();
        let request = json!({ "payment": payment.id, "amount": "9.00" });
        shop.engine.dispatch("refund", request).await.unwrap();
        shop.set_time(at("2027-01-10 09:00"));
        assert!(shop.sandbox.refund_in_portal(&payment.provider_id.unwrap(), 4000));
        shop.run_daily("2027-01-15", "2027-01-16").await;
        let refunds = shop.engine.list_refunds(Default::default()).await.unwrap().items;
        let refunds: Vec<_> =
            refunds.iter().map(|it| (it.amount_minor, it.status.as_str())).collect();
        assert_eq!(refunds, [(4000, "done"), (900, "done")], "{account}");
        assert_eq!((shop.timeline("a").await, shop.taken()), (vec!["paid".into()], vec![4900]));
        shop.assert_sound().await;
    }
}

#[tokio::test]
async fn a_new_card_revives_a_charge_that_waits_for_one() {
    let shop = Listening::with_payer("tbc").await;
    shop.subscribe("tbc", "b", json!({ "instrument": "card-expired" })).await;
    shop.run_at("2027-01-15 09:00").await;
    let enrolment = shop.enrol(json!({ "subscription": "b" })).await.unwrap();
    shop.fill(&enrolment, true);
    shop.after_a_pass(&enrolment).await;
    shop.run().await;
    assert_eq!(shop.timeline("b").await, ["paid: failed correct"]);
}

#[tokio::test]
async fn tbc_is_sent_its_fields_in_each_currency_and_needs_no_listener() {
    let shop = Listening::open().await;
    for currency in ["GEL", "USD", "EUR"] {
        let input = json!({
            "account": "tbc", "name": "ნინო", "email": "nino@made-up.example", "currency": currency,
            "amount": "8.20", "description": "ა".repeat(30), "statement_text": "x".repeat(25),
            "return_url": "https://shop.example/thanks",
        });
        let enrolment = shop.enrol(input).await.unwrap();
        assert_eq!((enrolment.expires_at.unwrap() - enrolment.created_at).num_minutes(), 12);
        assert_eq!(
            shop.last_sent("create"),
            json!({
                "amount": { "currency": currency, "total": 8.2 },
                "returnurl": "https://shop.example/thanks", "expirationMinutes": 12, "methods": [5],
                "saveCard": true, "preAuth": false, "description": "ა".repeat(30),
                "merchantPaymentId": enrolment.id, "extra": "x".repeat(25), "extra2": enrolment.id,
                "saveCardToDate": "1242", "language": "KA",
            })
        );
        shop.fill(&enrolment, true);
        assert_eq!(shop.after_a_pass(&enrolment).await.status, EnrolmentStatus::Saved);
    }
    assert_eq!(shop.taken(), [820; 3]);
}

#[tokio::test]
async fn tbc_s_page_is_in_georgian_only_for_a_payer_who_seems_to_read_it() {
    let shop = Listening::open().await;
    let language = async |name: &str| {
        let input = json!({ "account": "tbc", "name": name, "email": "nino@made-up.example" });
        shop.enrol(input).await.unwrap();
        shop.last_sent("create")["language"].take()
    };
    assert_eq!(language("ნინო").await, "KA");
    let payer = shop.ask("list_payers", json!({})).await["items"][0]["id"].take();
    let chosen = json!({ "payer": payer, "name": "ნინო", "email": "nino@made-up.example", "language": "pl" });
    shop.ask("edit_payer", chosen).await;
    assert_eq!(language("ნინო").await, "EN");
    assert_eq!(language("Nina").await, "EN");
}

#[tokio::test]
async fn input_past_a_limit_is_refused_at_its_field_before_any_request() {
    let shop = Listening::open().await;
    for statement_text in ["x".repeat(26), "ქართული".into()] {
        let input = json!({
            "account": "tbc", "name": "", "email": "nino", "amount": "0", "currency": "PLN",
            "description": "x".repeat(31), "statement_text": statement_text,
            "return_url": "javascript:alert(1)",
        });
        assert_eq!(
            fields(&shop.enrol(input).await.unwrap_err()),
            ["name", "email", "amount", "currency", "description", "statement_text", "return_url"]
        );
    }
    let input = json!({ "account": "tpay", "name": "Anna", "email": "anna@made-up.example" });
    let refusal = shop.enrol(input).await.unwrap_err().to_string();
    assert!(
        refusal.starts_with("Tpay hands over a saved card only in a notification"),
        "{refusal}"
    );
    assert_eq!(shop.sandbox.requests().total(), 0);
}

#[tokio::test]
async fn a_tbc_link_that_is_declined_or_expires_leaves_no_card_whatever_a_callback_says() {
    for (declined, note) in [(true, "The bank declined the card"), (false, "The link expired")] {
        let shop = Listening::with_payer("tbc").await;
        let enrolment =
            shop.enrol(json!({ "subscription": "a", "amount": "49.00" })).await.unwrap();
        let pay_id = enrolment.payment.as_ref().unwrap().provider_id.clone().unwrap();
        shop.send(&Notification::TbcCallback { pay_id }).await;
        assert_eq!(shop.after_a_pass(&enrolment).await.status, EnrolmentStatus::Waiting);
        if declined {
            shop.fill(&enrolment, false);
        }
        shop.wait(12 * 60);
        let ended = shop.after_a_pass(&enrolment).await;
        assert_eq!((ended.status, ended.link), (EnrolmentStatus::Ended, None));
        assert!(ended.note.unwrap().to_string().starts_with(note));
        assert!(shop.cards().await.is_empty() && shop.taken().is_empty());
        shop.enrol(json!({ "subscription": "a", "amount": "49.00" })).await.unwrap();
    }
}

#[tokio::test]
async fn a_card_saved_while_duebook_was_off_or_the_bank_was_down_is_found_later() {
    let mut shop = Listening::with_payer("tbc").await;
    let enrolment = shop.enrol(json!({ "subscription": "a" })).await.unwrap();
    shop.fill(&enrolment, true);
    shop.shop.restart().await;
    shop.wait(3 * 86_400);
    shop.suffer("tbc", |it| it.down = true);
    assert_eq!(shop.after_a_pass(&enrolment).await.status, EnrolmentStatus::Waiting);
    shop.heal("tbc");
    shop.wait(600);
    assert_eq!(shop.after_a_pass(&enrolment).await.status, EnrolmentStatus::Saved);
}

#[tokio::test]
async fn a_page_that_cannot_be_opened_leaves_no_payment_in_doubt() {
    for account in ACCOUNTS {
        let shop = Listening::with_payer(account).await;
        shop.enrol(json!({ "subscription": "a" })).await.unwrap();
        let input = json!({ "subscription": "a", "amount": "49.00" });
        shop.suffer(account, |it| it.down = true);
        shop.enrol(input.clone()).await.unwrap_err();
        shop.heal(account);
        shop.enrol(input).await.unwrap();
    }
}

#[tokio::test]
async fn a_tpay_token_counts_only_from_a_genuine_message_and_is_kept_if_tpay_does_not_describe_it()
{
    let shop = Listening::with_payer("tpay").await;
    let enrolment = shop.enrol(json!({ "subscription": "a", "amount": "49.00" })).await.unwrap();
    assert_eq!(
        shop.last_sent("create")["pay"],
        json!({ "groupId": 103, "cardPaymentData": { "save": 1 } })
    );
    assert_eq!(shop.fill(&enrolment, false), None);
    assert!(shop.after_a_pass(&enrolment).await.link.is_some(), "the payer can try again");

    let genuine = shop.fill(&enrolment, true).unwrap();
    for signing in [Signing::Unsigned, Signing::Tampered, Signing::OtherMerchant] {
        shop.send_signed(&genuine, signing).await;
    }
    shop.wait(60);
    let paid = shop.after_a_pass(&enrolment).await;
    assert!(paid.note.unwrap().to_string().starts_with("The payer has paid."));

    let (reference, card_token) = (enrolment.id.clone(), Some("unknown-to-tpay".into()));
    shop.send(&Notification::Transaction {
        reference,
        status: "TRUE".into(),
        amount_minor: 4900,
        card_token,
    })
    .await;
    assert_eq!(shop.after_a_pass(&enrolment).await.status, EnrolmentStatus::Saved);
    assert_eq!(shop.cards().await[0].view.expires_at, None);
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.sandbox.charges()[1].instrument, "unknown-to-tpay");
}

#[tokio::test]
async fn a_tpay_link_that_was_given_up_changes_no_subscription() {
    let shop = Listening::with_payer("tpay").await;
    let paying = shop.enrol(json!({ "subscription": "a", "amount": "49.00" })).await.unwrap();
    let free = shop.enrol(json!({ "subscription": "a" })).await.unwrap();
    for enrolment in [&paying, &free] {
        let target = EnrolmentTarget { enrolment: enrolment.id.clone() };
        shop.engine.cancel_card_enrolment(target).await.unwrap();
    }
    assert!(shop.sandbox.fill_card_page(&paying.link.unwrap(), true).is_none());
    shop.send(&shop.fill(&free, true).unwrap()).await;
    let saved = shop.after_a_pass(&free).await;
    assert_eq!((saved.status, saved.subscription), (EnrolmentStatus::Saved, None));
    assert_eq!((shop.cards().await.len(), shop.status("a").await), (1, "awaiting_payer"));
}

#[tokio::test]
async fn canceling_a_subscription_withdraws_its_unpaid_tpay_link() {
    let shop = Listening::with_payer("tpay").await;
    let enrolment = shop.enrol(json!({ "subscription": "a", "amount": "49.00" })).await.unwrap();
    shop.engine.cancel_subscription(target("a")).await.unwrap();
    let ended = shop.after_a_pass(&enrolment).await;
    assert_eq!((ended.status, ended.link), (EnrolmentStatus::Ended, None));
    assert!(shop.sandbox.fill_card_page(&enrolment.link.unwrap(), true).is_none());
    assert!(shop.taken().is_empty());
}

#[tokio::test]
async fn a_cancel_through_the_engine_api_withdraws_the_link_too() {
    let shop = Listening::with_payer("tpay").await;
    let enrolment = shop.enrol(json!({ "subscription": "a", "amount": "49.00" })).await.unwrap();
    shop.engine.dispatch("save_api_settings", json!({ "enabled": true })).await.unwrap();
    let token = crate::api::issue(&shop, "tpay").await.token;
    let url = format!("{}/recurring/{}/cancel", shop.origin(), shop.show("a").await.brief.id);
    let reply = crate::listener::http().post(url).bearer_auth(token).send().await.unwrap();
    assert_eq!(reply.status(), 200);
    assert_eq!(shop.after_a_pass(&enrolment).await.status, EnrolmentStatus::Ended);
    assert!(shop.sandbox.fill_card_page(&enrolment.link.unwrap(), true).is_none());
    assert!(shop.taken().is_empty());
}

#[tokio::test]
async fn a_link_paid_despite_a_cancel_needs_attention_until_it_is_refunded_or_kept() {
    for (account, decision) in [("tpay", "refund"), ("tbc", "mark_payment_as_fee")] {
        let shop = Listening::with_payer(account).await;
        shop.suffer("tpay", |it| it.cancel_disabled = true);
        let input = json!({ "subscription": "a", "amount": "49.00" });
        let enrolment = shop.enrol(input).await.unwrap();
        let flagged = async || shop.engine.attention_summary(()).await.unwrap().subscriptions;
        shop.engine.cancel_subscription(target("a")).await.unwrap();
        shop.after_a_pass(&enrolment).await;
        assert!(flagged().await.is_empty());

        shop.fill(&enrolment, true);
        shop.wait(60);
        let payment = shop.after_a_pass(&enrolment).await.payment.unwrap();
        assert!(payment.stray && !payment.claimable, "{payment:?}");
        let shown = flagged().await;
        assert_eq!((shown.len(), shown[0].reference.as_str()), (1, "a"));
        assert!(shown[0].problem.to_string().contains("left over, and the subscription has ended"));

        shop.engine.dispatch(decision, json!({ "payment": payment.id })).await.unwrap();
        assert!(flagged().await.is_empty(), "{decision}");
        assert_eq!(shop.taken(), [4900]);
        shop.assert_sound().await;
    }
}

#[tokio::test]
async fn an_unpaid_tpay_link_ends_with_its_payment() {
    let shop = Listening::with_payer("tpay").await;
    let enrolment = shop.enrol(json!({ "subscription": "a", "amount": "49.00" })).await.unwrap();
    shop.run_at("2027-01-04 00:01").await;
    assert_eq!(shop.after_a_pass(&enrolment).await.status, EnrolmentStatus::Ended);
}

#[tokio::test]
async fn a_pasted_token_is_checked_with_tpay() {
    let shop = Listening::open().await;
    let added = shop.paste("tpay", " token-1 ").await.unwrap().view;
    assert_eq!(
        (added.masked.as_str(), added.expires_at),
        ("•••• 4242", Some(at("2035-06-01 00:00")))
    );
    for (token, why) in [
        ("token-1", "already has"),
        ("unknown-1", "does not know this token"),
        ("expired-1", "has expired"),
        ("4242 4242 4242 4242", "card number"),
    ] {
        let error = shop.paste("tpay", token).await.unwrap_err();
        assert_eq!(fields(&error), ["token"]);
        assert!(error.to_string().contains(why) && !error.to_string().contains(token), "{error}");
    }
    assert_eq!(shop.cards().await.len(), 1);
}

#[tokio::test]
async fn each_token_update_is_read_from_tpay_and_flags_the_subscription() {
    let shop = Listening::open().await;
    shop.subscribe("tpay", "a", json!({})).await;
    for (at_tpay, here) in [
        ("SUSPENDED", InstrumentStatus::Pending),
        ("SOMETHING_NEW", InstrumentStatus::Pending),
        ("RESUME", InstrumentStatus::Active),
        ("DELETED", InstrumentStatus::Removed),
    ] {
        shop.sandbox.set_token_status(&card("a"), at_tpay);
        shop.send(&Notification::TokenUpdate { token: card("a") }).await;
        shop.run().await;
        assert_eq!(shop.cards().await[0].view.status, here, "{at_tpay}");
        assert_eq!(shop.show("a").await.warning.is_some(), here != InstrumentStatus::Active);
    }
}

#[tokio::test]
async fn a_tbc_cards_mask_and_expiry_are_read_from_its_last_charge() {
    let shop = Listening::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.engine.refresh_card(shop.only_card().await).await.unwrap_err();
    shop.run_at("2027-01-15 09:00").await;
    let card = shop.engine.refresh_card(shop.only_card().await).await.unwrap().view;
    assert_eq!(
        (card.masked.as_str(), card.expires_at),
        ("•••• 0002", Some(at("2100-01-01 00:00")))
    );
}

#[tokio::test]
async fn a_deleted_card_is_not_charged_even_if_the_provider_could_not_be_told() {
    for account in ACCOUNTS {
        let shop = Listening::open().await;
        shop.subscribe(account, "a", json!({})).await;
        shop.suffer(account, |it| it.down = true);
        shop.engine.delete_card(shop.only_card().await).await.unwrap_err();
        shop.heal(account);
        let _ = shop.engine.refresh_card(shop.only_card().await).await;
        assert!(shop.cards().await[0].note.is_some());
        shop.run_at("2027-01-15 09:00").await;
        assert_eq!(shop.timeline("a").await, ["held/instrument_unusable"]);

        for _ in 0..2 {
            shop.engine.delete_card(shop.only_card().await).await.unwrap();
        }
        assert_eq!(
            (shop.cards().await.remove(0).note, shop.asked(account, "delete_card")),
            (None, 2)
        );
        assert!(shop.taken().is_empty());
    }
}
