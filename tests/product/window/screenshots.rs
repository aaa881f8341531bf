//! Photographs every screen, light and dark, into `target/screenshots`: `make screenshots`.

use duebook_tests::window::{Desktop, Key, Window};

use super::shop::Shop;
use super::{import, restore};

async fn shoot(window: &Window<'_>, name: &str) {
    for (scheme, suffix) in [("dark", "-dark"), ("light", "")] {
        let switch = format!("document.documentElement.dataset.mantineColorScheme = '{scheme}'");
        window.script(&switch).await;
        window.screenshot(&format!("{name}{suffix}")).await;
    }
}

/// Follows each link or tab in turn, and photographs where it leads once `text` is there.
async fn tour(window: &Window<'_>, stops: &[(&str, &str, &str)]) {
    for (link, text, name) in stops {
        window.click(link).await;
        window.see(text).await;
        shoot(window, name).await;
    }
}

async fn open_subscription(window: &Window<'_>, reference: &str, name: &str) {
    window.click("Subscriptions").await;
    window.fill("Search subscriptions", reference).await;
    window.see("1 subscription").await;
    window.click(name).await;
    window.see("Timeline").await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "takes pictures; run by `make screenshots`"]
async fn of_the_demo() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&["--demo"]).await;
    tour(&window, &[("Subscriptions", "Recent results", "subscriptions")]).await;
    open_subscription(&window, "DEMO-1001", "Łukasz Wróbel").await;
    shoot(&window, "subscription").await;
    window.script("document.querySelector('li [data-tone=bad][aria-expanded]').click()").await;
    shoot(&window, "attempt").await;
    tour(
        &window,
        &[
            ("History", "What happened", "history"),
            ("Details", "Your reference", "details"),
            ("Needs attention", "What happened", "attention"),
            ("Settle", "What did you find?", "settle"),
        ],
    )
    .await;
    window.click("Cancel").await;
    open_subscription(&window, "DEMO-1041", "Bartosz Kruk").await;
    tour(&window, &[("More actions", "Skip next date", "retrying")]).await;
    window.press(&[Key::Escape.into()]).await;
    tour(&window, &[("Retry now", "one more attempt", "confirm")]).await;
    window.click("Cancel").await;
    window.click("Subscriptions").await;
    tour(&window, &[("New subscription", "#6", "new-subscription")]).await;
    window.choose("Repeats", "Two dates a year").await;
    window.choose("Ends", "On a date").await;
    window.choose("Retries", "My own intervals").await;
    window.click("Add a retry").await;
    tour(&window, &[("Create subscription", "This is required.", "new-subscription-errors")]).await;
    tour(
        &window,
        &[
            ("Payers", "running", "payers"),
            ("Bartosz Kruk", "Demo only", "payer"),
            ("Settings", "Test connection", "accounts"),
            ("E-mail", "SMTP server", "mail"),
            ("Templates", "Anna Przykładowa", "mail-templates"),
            ("Outbox", "Demo only", "mail-outbox"),
            ("Billing rules", "Limit, in days", "billing"),
            ("General", "Data folder", "general"),
        ],
    )
    .await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "takes pictures; run by `make screenshots`"]
async fn of_a_new_shop() {
    let shop = Shop::new().await;
    let window = shop.desktop.open(&[]).await;
    window.see("Welcome to Duebook").await;
    shoot(&window, "welcome").await;
    window.click("Connect a provider").await;
    tour(&window, &[("Advanced", "There is no keychain", "add-account")]).await;
    drop(window);

    let window = shop.open().await;
    shoot(&window, "subscriptions-empty").await;
    window.click("Import").await;
    let path = shop.desktop.write("payers.csv", import::csv("ten"));
    window.fill("CSV or Excel file", &path.to_string_lossy()).await;
    tour(&window, &[("Check the file", "Nothing was imported", "import")]).await;
    window.click("Subscriptions").await;
    restore::restore_to_before_a_payment(&window).await;
    shoot(&window, "backups").await;
    tour(&window, &[("Review", "held for you", "restore-review")]).await;
    drop(window);

    restore::damage_database(&shop);
    let window = shop.desktop.open(&[]).await;
    window.see("Made by hand").await;
    shoot(&window, "cannot-open").await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "takes pictures; run by `make screenshots`"]
async fn of_fena() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&["--demo"]).await;
    for (reference, name, picture) in [
        ("yoga-104", "Harry Starling", "fena-missed"),
        ("yoga-105", "Isla Heron", "fena-short"),
        ("yoga-106", "Rhys Martin", "fena-unchecked"),
        ("yoga-108", "George Crane", "fena-draft"),
        ("yoga-107", "Freya Linnet", "fena-link"),
    ] {
        open_subscription(&window, reference, name).await;
        shoot(&window, picture).await;
    }
    tour(&window, &[("Edit order", "First payment", "fena-edit")]).await;
    window.click("Cancel").await;
    window.click("Subscriptions").await;
    window.click("New subscription").await;
    window.choose("Account", "Studio London").await;
    window.see("Next payments").await;
    shoot(&window, "fena-new").await;
    tour(&window, &[("Adopt an order made elsewhere", "yoga-101", "fena-orders")]).await;
    window.click("Settings").await;
    window.click_near("Studio London", "Edit").await;
    window.choose("API", "Partner: a platform’s key").await;
    tour(&window, &[("Receiving account, holidays and paths", "Create a draft", "fena-account")])
        .await;
}
