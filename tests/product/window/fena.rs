use duebook_tests::http;
use serde_json::json;

use super::shop::Shop;
use super::{DIALOG, TIMELINE};

const HEADER: &str = "main header";
const COMPANY: &str = "000000000000000000000001";

#[tokio::test(flavor = "multi_thread")]
async fn a_standing_order_goes_from_a_draft_to_payments_on_the_timeline() {
    let shop = Shop::new().await;
    let window = shop.desktop.open(&["--demo"]).await;
    window.click("New subscription").await;
    window.choose("Account", "Studio London").await;
    window.see("Banks need six working days").await;
    window.fill("Name", "Made-up Member").await;
    window.fill("E-mail", "payer@example.com").await;
    window.fill("Reference on the payer’s statement", "Short One").await;
    window.fill("Amount of each payment", "12,5").await;
    window.fill("Initial payment", "5").await;
    window.choose("Repeats", "Weekly").await;
    window.click("Save as draft").await;
    window.see_in("[class*=InputWrapper-error]", "12 small letters").await;
    // The word makes the sandbox's first payment a short one.
    window.fill("Reference on the payer’s statement", "short-one").await;
    window.click("Save as draft").await;
    window.see_in(HEADER, "Draft").await;

    window.click("Edit order").await;
    window.fill("Amount of each payment", "20").await;
    window.click("Save").await;
    window.see_in(TIMELINE, "20.00 GBP").await;
    window.click("Create link").await;
    window.see("/fena/pay?rp=").await;
    window.click("Choose their bank").await;
    window.choose("Bank", "Monzo").await;
    window.click("Get link").await;
    window.see("This link opens the order at Monzo.").await;

    window.click("Authorise").await;
    window.see_in(HEADER, "Active").await;
    window.see("Only Made-up Member can stop or change this standing order").await;
    window.see("The initial payment of 5.00 GBP was made.").await;
    window.see_no("Delete order").await;
    window.click("+1 month").await;
    window.see_in(TIMELINE, "20.00 GBP Paid short").await;
    let paid = window.texts(TIMELINE).await.into_iter().find(|row| row.starts_with("#2 "));
    assert!(
        paid.as_ref().is_some_and(|row| row.contains("GBP Paid") && !row.contains("short")),
        "{paid:?}"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_partner_account_is_connected_and_adopts_an_order_made_elsewhere() {
    let shop = Shop::new().await;
    let window = shop.desktop.open(&[]).await;
    window.click("Connect a provider").await;
    window.fill("Account name", "London").await;
    window.choose("Provider", "Fena").await;
    window.click("Environment variables").await;
    window.fill("Prefix of the variables", "SHOP").await;
    window.choose("API", "Partner: a platform’s key").await;
    window.click("Advanced").await;
    window.fill("Address", &shop.sandbox.fena_url()).await;
    window.click("Save and test").await;
    window.see("Give the company's id").await;
    window.fill("Company ID", COMPANY).await;
    window.click("Save and test").await;
    window.see("The connection works").await;

    let first = window.command("earliest_fena_date", json!({ "account": "London" })).await;
    let order = json!({
        "reference": "elsewhere", "recurringAmount": "9.99", "numberOfPayments": 0,
        "recurringPaymentDate": format!("{}T00:00:00Z", first.as_str().unwrap()),
        "frequency": "one_year", "customerName": "Made-up Member",
    });
    let base = shop.sandbox.fena_url();
    let url = format!("{base}/partner/companies/{COMPANY}/payments/recurring/create-and-process");
    let request =
        http().post(url).header("terminal-id", "sandbox").header("terminal-secret", "sandbox");
    assert_eq!(request.json(&order).send().await.unwrap().status(), 201);

    window.click("Subscriptions").await;
    window.click("New subscription").await;
    window.click("Adopt an order made elsewhere").await;
    window.see_in("tr", "Made-up Member elsewhere 9.99 GBP Yearly").await;
    window.click("Adopt").await;
    window.click("Open").await;
    window.click("Delete order").await;
    window.see_in(DIALOG, "standing order of 9.99 GBP").await;
    window.click("Delete order").await;
    window.see_in(HEADER, "Canceled").await;
    assert_eq!(shop.sandbox.answer("elsewhere", true), 0);
}
