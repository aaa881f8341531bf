use duebook_tests::window::Window;

use super::shop::Shop;

const CONNECTED: &str = "The connection works";

async fn start_adding(window: &Window<'_>, address: &str) {
    window.click("Connect a provider").await;
    window.fill("Account name", "Main shop").await;
    window.click("Advanced").await;
    window.fill("Address", address).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn credentials_in_the_keychain_are_tested_and_survive_a_restart() {
    let mut shop = Shop::new().await;
    shop.desktop.start_keychain().await;
    let window = shop.desktop.open(&[]).await;
    start_adding(&window, &shop.sandbox.tpay_url()).await;
    window.fill("Client ID", "sandbox").await;
    window.fill("Client secret", "a-wrong-secret").await;
    window.click("Save and test").await;
    window.see_in("[role=alert]", "credentials").await;
    let stored = std::fs::read_dir(shop.desktop.home().join(".local/share/duebook")).unwrap();
    for file in stored.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        let bytes = std::fs::read(&file).unwrap();
        assert!(!String::from_utf8_lossy(&bytes).contains("a-wrong-secret"), "{file:?}");
    }

    window.click("Edit").await;
    window.click("System keychain").await;
    window.fill("Client ID", "sandbox").await;
    window.fill("Client secret", "sandbox").await;
    window.click("Save and test").await;
    window.see(CONNECTED).await;
    drop(window);

    let window = shop.desktop.open(&[]).await;
    window.click("Settings").await;
    window.see("In the system keychain").await;
    window.click("Test connection").await;
    window.see(CONNECTED).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn with_no_keychain_it_says_so_and_offers_environment_variables() {
    let shop = Shop::new().await;
    let window = shop.desktop.open(&[]).await;
    start_adding(&window, &shop.sandbox.tpay_url()).await;
    window.see("There is no keychain to keep credentials in").await;
    assert!(window.texts("input[type=password]").await.is_empty());

    window.click("Environment variables").await;
    window.fill("Prefix of the variables", "SHOP").await;
    window.see("Set SHOP_CLIENT_ID, SHOP_CLIENT_SECRET before you start Duebook.").await;
    window.click("Save and test").await;
    window.see(CONNECTED).await;
    window.see("In the variables SHOP_").await;
}
