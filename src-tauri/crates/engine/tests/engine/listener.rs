//! The listener's settings and limits.

use std::net::Ipv4Addr;

use duebook_engine::Listener;
use duebook_engine::listener::{ListenerSettings, ListenerState};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::support::{Shop, at, fields};

pub async fn listen(shop: &Shop) -> Listener {
    Listener::start(&shop.engine, (Ipv4Addr::LOCALHOST, 0).into()).await.unwrap()
}

pub fn http() -> reqwest::Client {
    reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap()
}

#[tokio::test]
async fn it_is_off_and_on_loopback_until_told_otherwise() {
    let shop = Shop::open().await;
    let settings = shop.engine.listener_settings(()).await.unwrap();
    let address = "127.0.0.1:8417".into();
    assert_eq!(settings, ListenerSettings { enabled: false, address, public_url: String::new() });
    assert_eq!(shop.engine.listener_status(()).await.unwrap().state, ListenerState::Off);
}

#[tokio::test]
async fn bad_settings_are_refused_at_their_fields() {
    let shop = Shop::open().await;
    let settings = |address: &str, public_url: &str| ListenerSettings {
        enabled: false,
        address: address.into(),
        public_url: public_url.into(),
    };
    for bad in [settings("8417", "http://shop.example"), settings("127.0.0.1:0", "shop.example")] {
        let error = shop.engine.save_listener_settings(bad).await.unwrap_err();
        assert_eq!(fields(&error), ["address", "public_url"]);
    }
    let good = settings(" [::1]:9000 ", "https://shop.example/hooks/");
    shop.engine.save_listener_settings(good).await.unwrap();
    let address = shop.engine.notification_addresses(()).await.unwrap().remove(0);
    assert_eq!(address.url.unwrap(), format!("https://shop.example/hooks{}", address.path));
}

#[tokio::test]
async fn a_port_in_use_is_named_and_is_free_after_a_stop() {
    let shop = Shop::open().await;
    let first = listen(&shop).await;
    let address = first.address();
    let error = Listener::start(&shop.engine, address).await.err().unwrap();
    assert!(error.to_string().starts_with(&format!("Cannot listen on {address}")), "{error}");
    first.stop().await;
    Listener::start(&shop.engine, address).await.unwrap();
}

#[tokio::test]
async fn requests_past_the_rate_are_refused_until_the_next_second() {
    let shop = Shop::open().await;
    let (listener, http) = (listen(&shop).await, http());
    let status = async || {
        let reply = http.get(format!("http://{}/", listener.address())).send().await;
        reply.unwrap().status().as_u16()
    };
    for _ in 0..100 {
        assert_eq!(status().await, 404);
    }
    assert_eq!(status().await, 429);
    shop.set_time(at("2027-01-01 00:01"));
    assert_eq!(status().await, 404);
}

#[tokio::test]
async fn endless_or_unfinished_headers_are_cut_off() {
    let shop = Shop::open().await;
    let listener = listen(&shop).await;
    let huge = http().get(format!("http://{}/", listener.address()));
    let huge = huge.header("x-filler", "x".repeat(40_000)).send().await;
    // The refusal can be overtaken by the closing of the connection.
    assert!(huge.ok().is_none_or(|reply| reply.status() == 431));

    let mut slow = TcpStream::connect(listener.address()).await.unwrap();
    slow.write_all(b"POST /notifications/x HTTP/1.1\r\n").await.unwrap();
    let mut reply = Vec::new();
    let closed =
        tokio::time::timeout(std::time::Duration::from_secs(60), slow.read_to_end(&mut reply));
    assert!(closed.await.is_ok());
}
