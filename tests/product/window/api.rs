use std::net::TcpListener;

use chrono::Utc;
use duebook_tests::window::Window;
use duebook_tests::{Receiver, Served, binary};
use serde_json::json;

use super::shop::{Shop, subscribe};
use super::{DIALOG, TIMELINE};

/// Sets the listener's address, and opens the API's settings.
async fn open_settings(window: &Window<'_>, address: &str) {
    let settings = json!({ "enabled": false, "address": address, "public_url": "" });
    window.command("save_listener_settings", settings).await;
    window.click("Settings").await;
    window.click("Engine API").await;
    window.see("No tokens").await;
}

async fn shown(window: &Window<'_>, prefix: &str) -> String {
    window.see_in(DIALOG, prefix).await;
    let text = window.texts(DIALOG).await.concat();
    text.split(' ').find(|word| word.starts_with(prefix)).unwrap().to_owned()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_shop_is_given_a_token_and_a_secret_and_its_callback_is_resent() {
    let (shop, receiver) = (Shop::new().await, Receiver::start().await);
    let window = shop.open().await;
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
    open_settings(&window, &address).await;
    window.click("Answer the engine API").await;
    window.see(&format!("Listening on {address}")).await;

    window.click("New token").await;
    window.fill("What will use it", "Website").await;
    window.click("Create token").await;
    let token = shown(&window, "duebook_").await;
    window.screenshot("engine-api-token").await;
    window.click("Close").await;
    window.click("Show signing secret").await;
    let secret = shown(&window, "whsec_").await;
    window.click("Close").await;

    receiver.set_down(true);
    let (url, plan) =
        (format!("http://{address}"), receiver.plan(1, "card", &Utc::now().to_rfc3339()));
    assert_eq!(receiver.subscribe(&url, &token, plan.clone()).await, 201);
    window.see("The shop answered HTTP 502.").await;
    window.screenshot("engine-api").await;
    receiver.set_down(false);
    window.click("Resend").await;
    window.see_in("[role=rowgroup]", "Delivered").await;
    let (headers, body) = receiver.taken().remove(0);
    standardwebhooks::Webhook::new(&secret).unwrap().verify(&body, &headers).unwrap();

    window.click("Revoke").await;
    window.click("Revoke token").await;
    window.see("No tokens").await;
    assert_eq!(receiver.subscribe(&url, &token, plan).await, 401);
}

#[tokio::test(flavor = "multi_thread")]
async fn with_serve_and_the_window_both_running_a_charge_is_sent_once() {
    let shop = Shop::new().await;
    let mut serve = shop.desktop.command(binary("duebook-cli"));
    let served = Served::start(serve.args(["serve", "--listen", "127.0.0.1:0"]));
    let window = shop.open().await;
    let charged = async |name: &str| {
        subscribe(&window, name, &format!("card-{name}")).await;
        window.click("Subscriptions").await;
        window.click(name).await;
        window.see_in(TIMELINE, "25.00 GEL Paid").await;
    };
    charged("First").await;
    assert_eq!(window.command("status", json!(null)).await["charger"]["state"], "elsewhere");

    let address = served.url.trim_start_matches("http://").to_owned();
    open_settings(&window, &address).await;
    window.click("Answer the engine API").await;
    window.see(&format!("Cannot listen on {address}")).await;

    assert_eq!(served.signal("TERM"), Some(0));
    window.see(&format!("Listening on {address}")).await;
    charged("Second").await;
    let charges = shop.sandbox.charges();
    let cards: Vec<_> = charges.iter().map(|it| it.instrument.as_str()).collect();
    assert_eq!(cards, ["card-First", "card-Second"]);
}
