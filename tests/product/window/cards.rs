use std::net::{Ipv4Addr, TcpListener};

use chrono::{TimeDelta, Utc};
use duebook_sandbox::{MERCHANT_ID, Notification, Signing};
use duebook_tests::window::{Desktop, Window};
use serde_json::json;

use super::shop::Shop;
use super::{DIALOG, TIMELINE};

async fn shown_link(window: &Window<'_>) -> String {
    window.see_in(DIALOG, "/card-page/").await;
    let text = window.texts(DIALOG).await.concat();
    text.split(' ').find(|word| word.starts_with("http")).unwrap().to_owned()
}

async fn fill_payer(window: &Window<'_>, name: &str) {
    window.fill("Payer’s name", name).await;
    window.fill("E-mail", "payer@example.com").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_tbc_card_is_saved_through_its_link_charged_and_deleted() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    let subscription = json!({
        "account": "Shop", "reference": "gym-1", "name": "ნინო Testova", "email": "payer@example.com",
        "amount": "25.00", "currency": "GEL", "every": "1 month",
        "first_charge": (Utc::now() + TimeDelta::seconds(1)).to_rfc3339(),
    });
    window.command("create_subscription", subscription).await;
    window.click("ნინო Testova").await;
    window.see_in("main header", "Awaiting payer").await;

    window.click("Save a card").await;
    window.fill("What the payer sees", &"x".repeat(31)).await;
    window.click("Make the link").await;
    window.see_in(DIALOG, "Use at most 30 characters.").await;
    window.fill("What the payer sees", "Gym plan").await;
    window.click("Make the link").await;
    window.see_in(DIALOG, "more minutes").await;
    window.wait_until("return document.querySelector('[role=dialog] svg > title')?.textContent === 'QR code of the link'").await;
    shop.sandbox.fill_card_page(&shown_link(&window).await, true).unwrap();
    window.see_in(DIALOG, "Card •••• 0002 is saved, and the subscription now uses it.").await;
    window.click("Close").await;

    // The first date passed while there was no card, so a person decides.
    window.click("Approve").await;
    window.click("Charge 25.00 GEL").await;
    window.see_in(TIMELINE, "25.00 GEL Paid").await;
    assert_eq!(shop.sandbox.charges().len(), 1);

    window.click("Cards").await;
    window.see_in("[role=row]", "12/2099 Active gym-1").await;
    window.click("Actions for card •••• 0002").await;
    window.click("Delete card").await;
    window.see_in(DIALOG, "1 subscription uses it").await;
    window.click("Delete card").await;
    window.see_in("[role=row]", "Removed").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn the_listener_is_set_up_in_the_window_and_brings_a_tpay_card() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    let account = json!({ "name": "Polska", "provider": "tpay", "base_url": shop.sandbox.tpay_url(), "secrets_env": "SHOP" });
    window.command("add_account", account).await;
    window.click("Cards").await;
    window.see("No saved cards yet").await;
    window.click("Save a card").await;
    window.see_in(DIALOG, "only in a notification").await;
    window.click("Set up").await;

    let taken = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let address = taken.local_addr().unwrap().to_string();
    window.click("Listen for notifications").await;
    window.fill("Address on this computer", &address).await;
    window.fill("Public address", &format!("http://{address}")).await;
    window.click("Save").await;
    window.see(&format!("Cannot listen on {address}")).await;
    drop(taken);
    window.see(&format!("Listening on {address}")).await;
    window.fill("Tpay merchant ID", MERCHANT_ID).await;
    window.click("Save ID").await;

    window.click("Cards").await;
    window.click("Save a card").await;
    window.see_no("only in a notification").await;
    fill_payer(&window, "Łucja Testowa").await;
    window.click("Make the link").await;
    let filled = shop.sandbox.fill_card_page(&shown_link(&window).await, true).unwrap();
    let (url, notification) = (filled.url.unwrap(), filled.notification.unwrap());
    shop.sandbox.notify(&url, &notification, Signing::Tampered).await.unwrap();
    shop.sandbox.notify(&url, &notification, Signing::Production).await.unwrap();
    window.see_in(DIALOG, "Card •••• 4242 is saved.").await;
    window.click("Close").await;

    window.click("Settings").await;
    window.click("Notifications").await;
    window.see("Its signature does not match its content.").await;
    window.see("A saved card is confirmed with the provider.").await;
    window.click("Listen for notifications").await;
    window.click("Save").await;
    window.see_no("Listening on").await;
    assert!(shop.sandbox.notify(&url, &Notification::Test, Signing::Production).await.is_err());
}

async fn open_demo_link(window: &Window<'_>, account: &str) {
    window.click("Save a card").await;
    window.choose("Account", account).await;
    fill_payer(window, "Łucja Testowa").await;
    window.click("Make the link").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn the_demo_plays_the_payer_at_both_providers() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&["--demo"]).await;
    window.click("Cards").await;
    for (account, declined) in
        [("Studio Warsaw", "lets the payer try another"), ("Studio Tbilisi", "No card saved")]
    {
        for (button, result) in
            [("Enter a declined card", declined), ("Enter a good card", "is saved.")]
        {
            open_demo_link(&window, account).await;
            window.click(button).await;
            window.see_in(DIALOG, result).await;
            window.click("Close").await;
        }
    }
}
