//! A subscription that Tpay's engine runs, in the real window.

use duebook_sandbox::{Conditions, Provider};
use duebook_tests::window::{Desktop, Window};
use serde_json::json;

use super::shop::Shop;
use super::{DIALOG, TIMELINE};

async fn fill_for_tpay(window: &Window<'_>, card: &str) {
    window.fill("Name", "Łucja Testowa").await;
    window.choose("Run by", "Tpay").await;
    window.fill("E-mail", "payer@made-up.example").await;
    window.fill("Amount", "49,00").await;
    window.fill("Saved card’s token", card).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn tpay_runs_a_subscription_from_the_form_to_a_retry_and_a_cancel() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&[]).await;
    window.click("Try the demo").await;
    window.click("New subscription").await;
    window.choose("Account", "Studio Warsaw").await;
    fill_for_tpay(&window, "card-fail-once").await;
    // The planned retry is far off, so only the button can make the second attempt.
    window.choose("Retries", "My own intervals").await;
    window.fill("Retry 1 after", "20").await;
    window.click("Create subscription").await;
    window.see("Run by Tpay, last synced").await;

    window.click("+1 week").await;
    window.see_in(TIMELINE, "49.00 PLN Retrying").await;
    window.screenshot("hosted-subscription").await;
    window.click("Retry now").await;
    window.click("Charge 49.00 PLN").await;
    window.see_in(TIMELINE, "49.00 PLN Paid").await;
    window.click("Sync now").await;

    window.click("More actions").await;
    window.see("Tpay's engine cannot pause or skip").await;
    window.click("Cancel subscription").await;
    window.see_in(DIALOG, "The provider is asked to stop").await;
    window.click("Cancel subscription").await;
    window.see_in("main header", "Canceled").await;
    window.see_in(TIMELINE, "manual").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn an_account_without_the_engine_is_offered_the_local_runner() {
    let shop = Shop::new().await;
    let conditions = Conditions { recurring_disabled: true, ..Conditions::default() };
    shop.sandbox.set_conditions(Provider::Tpay, conditions);
    let window = shop.desktop.open(&[]).await;
    window.see("Welcome to Duebook").await;
    let account = json!({ "name": "Shop", "provider": "tpay", "base_url": shop.sandbox.tpay_url(), "secrets_env": "SHOP" });
    window.command("add_account", account).await;
    window.click("New subscription").await;
    fill_for_tpay(&window, "card-1").await;
    window.screenshot("hosted-form").await;
    window.click("Set the address").await;
    window.fill("Callback address", "https://shop.made-up.example/").await;
    window.click("Save").await;
    window.see_no("Set the address").await;

    window.click("Adopt it by its id").await;
    window.fill("Id at Tpay", "01JQ8Z5N3V7C2K9M4T6W1XHB0D").await;
    window.click("Adopt").await;
    window.see("Tpay has no recurring payment with this id").await;
    window.screenshot("hosted-adopt").await;
    window.click("Cancel").await;

    window.click("Create subscription").await;
    window.see("This Tpay account has no recurring engine").await;
    window.screenshot("hosted-no-engine").await;
    window.click("Let Duebook run it").await;
    window.click("Create subscription").await;
    window.see_in(TIMELINE, "49.00 PLN Upcoming").await;
    let listed = window.command("list_subscriptions", json!({})).await;
    assert_eq!((&listed["total"], &listed["items"][0]["runner"]), (&json!(1), &json!("local")));
}
