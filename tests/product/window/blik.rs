//! BLIK in the demo, with the test as the payers' phone.

use duebook_tests::window::{Desktop, Window};

use super::TIMELINE;

async fn fill_payer(window: &Window<'_>, name: &str) {
    window.fill("Name", name).await;
    window.fill("E-mail", &format!("{}@example.com", name.replace(' ', "."))).await;
}

async fn start_registering(window: &Window<'_>, name: &str) {
    window.click("BLIK aliases").await;
    window.click("Register alias").await;
    fill_payer(window, name).await;
    window.fill("Name in the banking app", "Test plan").await;
    window.fill("BLIK code", "777 123").await;
}

async fn on_the_phone(window: &Window<'_>, prompt: &str, answer: &str) {
    window.click("Payer’s phone").await;
    window.click_near(prompt, answer).await;
    window.click("Put the phone away").await;
}

/// From the screen that shows the alias approved, to 49.00 a month from tomorrow.
async fn subscribe(window: &Window<'_>, reference: &str) {
    window.click("New subscription").await;
    window.fill("Amount", "49").await;
    window.fill("Your reference", reference).await;
    window.click("Create subscription").await;
    window.see_in(TIMELINE, "49.00 PLN Upcoming").await;
}

async fn open(window: &Window<'_>, list: &str, search: &str, name: &str) {
    window.click(list).await;
    window.fill(search, name).await;
    // Until the search has narrowed the list, the row may move from under the click.
    let narrowed = format!(
        "const rows = [...document.querySelectorAll('[role=rowgroup] [role=row]')];
        return rows.length === 1 && rows[0].innerText.includes('{name}')"
    );
    window.wait_until(&narrowed).await;
    window.click(name).await;
}

async fn pass_days(window: &Window<'_>, days: usize) {
    for _ in 0..days {
        window.command("advance_demo", "day".into()).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_model_a_alias_is_registered_charged_and_removed_and_its_subscription_is_flagged() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&["--demo"]).await;
    start_registering(&window, "Ala Testowa").await;
    window.click("Send to the payer’s bank").await;
    window.see("Model A needs this.").await;
    window.fill("Amount of each charge", "49,00").await;
    window.fill("Total limit", "4900").await;
    window.fill("Last day", "2099-12-31").await;
    window.click("Take a payment now").await;
    window.fill("Amount", "49").await;
    window.click("Charge Ala Testowa 49.00 PLN and register").await;
    window.see_in("main section", "Payment of 49.00 PLN Pending").await;
    on_the_phone(&window, "Ala Testowa", "Approve").await;
    window.see_in("main section", "Payment of 49.00 PLN Paid").await;
    window.see_in("main section", "Mandate Test plan Waiting").await;
    on_the_phone(&window, "Allow recurring payments?", "Approve").await;
    window.see("Ala Testowa approved the alias").await;

    subscribe(&window, "ALA-1").await;
    window.command("advance_demo", "month".into()).await;
    pass_days(&window, 5).await;
    open(&window, "BLIK aliases", "Search aliases", "Ala Testowa").await;
    // The first payment settled charge 1, so the mandate has collected only charge 2.
    window.see("49.00 PLN of 4,900.00 PLN").await;
    window.click("Remove").await;
    window.click("Remove alias").await;
    window.see_in("main header", "Removed").await;
    window.click("ALA-1").await;
    window.see("The instrument was removed. Replace it to go on charging.").await;
    let timeline = window.texts(TIMELINE).await;
    assert_eq!(
        timeline.iter().filter(|it| it.contains("49.00 PLN Paid")).count(),
        2,
        "{timeline:?}"
    );
    window.click("Needs attention").await;
    window.see_in("[role=tab]", "Problems").await;
    window.script("[...document.querySelectorAll('[role=tab]')].find((it) => it.innerText.startsWith('Problems')).click()").await;
    window.see_in("[role=row]", "Ala Testowa").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn one_model_m_charge_is_approved_late_and_another_lapses() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&["--demo"]).await;
    for name in ["Ela Late", "Ola Silent"] {
        start_registering(&window, name).await;
        window.choose("Kind of alias", "Model M").await;
        window.see_no("Total limit").await;
        window.click("Send to the payer’s bank").await;
        on_the_phone(&window, "Allow recurring payments?", "Approve").await;
        subscribe(&window, name).await;
    }
    pass_days(&window, 3).await;
    open(&window, "Subscriptions", "Search subscriptions", "Ela Late").await;
    window.see_in(TIMELINE, "Pending").await;
    on_the_phone(&window, "Ela Late", "Approve").await;
    window.see_in(TIMELINE, "49.00 PLN Paid").await;

    pass_days(&window, 2).await;
    open(&window, "Subscriptions", "Search subscriptions", "Ola Silent").await;
    window.see_in(TIMELINE, "Failed").await;
    assert!(!window.texts(TIMELINE).await.concat().contains("Paid"));
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "takes pictures; run by `make screenshots`"]
async fn screenshots() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&["--demo"]).await;
    let visit = async |link: &str, text: &str, name: &str| {
        window.click(link).await;
        window.see(text).await;
        window.screenshot(&format!("blik-{name}")).await;
    };
    visit("BLIK aliases", "Olga Mewa", "aliases").await;
    visit("Payer’s phone", "Weekend retreat", "phone").await;
    window.click("Put the phone away").await;
    visit("Track existing", "Alias value", "track").await;
    window.click("Cancel").await;
    visit("One-off payment", "BLIK code", "pay").await;
    window.click("Cancel").await;
    visit("Marta Zięba", "Yoga mat", "alias").await;
    visit("marta.zieba@made-up.example", "Instruments", "payer").await;
    window.click("BLIK aliases").await;
    visit("Payment requests", "Weekend retreat", "payments").await;
    visit("Adam Czyż", "Send this link", "payment").await;
    start_registering(&window, "Ala Testowa").await;
    visit("Send to the payer’s bank", "Model A needs this.", "register").await;
    window.choose("Kind of alias", "Model O").await;
    window.click("Take a payment now").await;
    window.fill("Amount", "49").await;
    visit("Device on which the code is typed", "IP address", "register-code").await;
    window.click("Charge Ala Testowa 49.00 PLN and register").await;
    on_the_phone(&window, "Ala Testowa", "Approve").await;
    window.see("Paid").await;
    window.script("document.querySelector('main .mantine-Loader-root').remove()").await;
    window.screenshot("blik-waiting").await;
    on_the_phone(&window, "Allow recurring payments?", "Approve").await;
    visit("New subscription", "settles the first charge", "subscribe").await;
}
