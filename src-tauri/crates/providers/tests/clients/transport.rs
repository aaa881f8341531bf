//! What the HTTP layer does with replies that no provider should send.

use std::sync::{Arc, Mutex};

use chrono::TimeDelta;
use duebook_providers::{FaultKind, PaymentState, Provider};
use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpSocket};

use crate::canned::{ACCESS_TOKEN, Canned, reply};
use crate::support::{BOTH, Clock, Keychain, card, config, credentials};

#[tokio::test]
async fn a_refused_connection_after_a_login_is_certainly_not_processed() {
    // The socket keeps the port ours after the listener has closed.
    let socket = || {
        let socket = TcpSocket::new_v4().unwrap();
        socket.set_reuseaddr(true).unwrap();
        socket
    };
    let (keeper, listening) = (socket(), socket());
    keeper.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let address = keeper.local_addr().unwrap();
    listening.bind(address).unwrap();
    let grant = r#"{"access_token":"a"}"#;
    let login =
        format!("HTTP/1.1 200 OK\r\nconnection: close\r\ncontent-length: 20\r\n\r\n{grant}");
    let server = answer_once(listening.listen(1).unwrap(), login);

    let config = config(Provider::Tbc, &format!("http://{address}"), &Clock::new());
    let client = Provider::Tbc.client(config).unwrap().charger().unwrap();
    assert_eq!(tokio::join!(client.connect(false), server).0, Ok(None));
    let fault = client.pay(&card(Provider::Tbc, "tok"), None).await.unwrap_err();
    assert_eq!(fault.kind, FaultKind::Unavailable);
    assert!(fault.message.to_string().starts_with("Could not connect to TBC Bank"));
}

async fn answer_once(listener: TcpListener, reply: String) {
    let (mut stream, _) = listener.accept().await.unwrap();
    drop(listener);
    stream.read_u8().await.unwrap();
    stream.write_all(reply.as_bytes()).await.unwrap();
    let _ = stream.read_to_end(&mut Vec::new()).await;
}

#[tokio::test]
async fn a_failed_tls_handshake_is_a_failure_to_connect() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap());
    let client = Provider::Tpay
        .client(config(Provider::Tpay, &url, &Clock::new()))
        .unwrap()
        .charger()
        .unwrap();
    let server = answer_once(listener, "HTTP/1.1 400 Bad Request\r\n\r\n".to_owned());
    let fault = tokio::join!(client.connect(false), server).0.unwrap_err();
    assert_eq!(fault.kind, FaultKind::Unavailable);
    assert!(fault.message.to_string().starts_with("Could not connect to Tpay"), "{fault:?}");
}

#[tokio::test]
async fn strange_replies_to_a_charge_are_uncertain_and_not_followed() {
    let paid = r#"{"status":"Succeeded"}"#;
    for provider in BOTH {
        let server = Canned::start().await;
        let client = server.client(provider);
        let replies = [
            reply(307, &[("location", "/elsewhere")], paid),
            reply(408, &[], ""),
            reply(502, &[], paid),
            reply(204, &[], ""),
            reply(200, &[], "<html></html>"),
            reply(200, &[], "{}"),
            reply(200, &[], "[]"),
            reply(200, &[], r#"{"status":{"code":1}}"#),
            reply(200, &[], "[".repeat(100_000)),
            reply(200, &[], paid.to_owned() + &" ".repeat(3_000_000)),
        ];
        for (index, response) in replies.into_iter().enumerate() {
            server.then_reply(response);
            let fault = client.pay(&card(provider, "tok"), Some("t")).await.unwrap_err();
            assert_eq!((fault.kind, server.asked().len()), (FaultKind::Uncertain, index + 1));
        }
    }
}

#[tokio::test]
async fn a_reply_about_another_payment_is_not_believed() {
    let server = Canned::start().await;
    for (provider, status) in [(Provider::Tpay, "correct"), (Provider::Tbc, "Succeeded")] {
        let body = |id| json!({ "status": status, "payId": id, "transactionId": id });
        server.then(200, body("other"));
        server.then(200, format!("\u{feff}{}", body("ours")));
        let client = server.client(provider);
        assert_eq!(client.read("ours").await.unwrap_err().kind, FaultKind::Uncertain);
        assert_eq!(client.read("ours").await.unwrap().unwrap().state, PaymentState::Paid);
    }
}

#[tokio::test]
async fn retry_after_is_read_in_both_forms_and_bounded() {
    let server = Canned::start().await;
    let client = server.client(Provider::Tpay);
    for (value, seconds) in [
        ("120", Some(120)),
        ("Mon, 01 Mar 2027 10:05:00 GMT", Some(300)),
        ("Mon, 01 Mar 2027 09:00:00 GMT", Some(0)),
        ("9223372036854775807", Some(86_400)),
        ("soon", None),
    ] {
        let headers = [("date", "Mon, 01 Mar 2027 10:00:00 GMT"), ("retry-after", value)];
        server.then_reply(reply(429, &headers, ""));
        let retry_after = seconds.map(TimeDelta::seconds);
        assert_eq!(client.read("t").await.unwrap_err().kind, FaultKind::Throttled { retry_after });
    }
}

#[tokio::test]
async fn secrets_that_a_provider_echoes_stay_out_of_the_fault() {
    let (secret, instrument) = ("hush/hush+1", "card-token-42");
    let echo = format!("Bad {secret} hush%2Fhush%2B1");
    for provider in BOTH {
        let server = Canned::start().await;
        let mut config = config(provider, &server.url, &Clock::new());
        config.credentials = Arc::new(Keychain(Mutex::new(Ok(credentials(provider, secret)))));
        let client = provider.client(config).unwrap().charger().unwrap();
        let body = |text: &str| json!({ "detail": text, "errors": { "errorMessage": text } });
        server.then_login(401, body(&echo));
        server.then(400, body(&format!("{echo} {ACCESS_TOKEN}\n{instrument}")));
        for ending in ["(HTTP 401: Bad •••• ••••).", "(HTTP 400: Bad •••• •••• •••• ••••)."]
        {
            let fault = client.pay(&card(provider, instrument), Some("t")).await.unwrap_err();
            assert!(fault.message.to_string().ends_with(ending), "{}", fault.message);
        }
    }
}
