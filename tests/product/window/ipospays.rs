use super::shop::Shop;

const TIMELINE: &str = "[aria-label=Timeline] > li";

#[tokio::test(flavor = "multi_thread")]
async fn an_ach_subscription_is_created_paid_returned_and_moved_to_a_card() {
    let shop = Shop::new().await;
    let window = shop.desktop.open(&[]).await;
    window.click("Try the demo").await;
    window.click("New subscription").await;
    window.choose("Account", "Studio Brooklyn").await;
    window.fill("Customer id", "UNKNOWN1").await;
    window.click("Find").await;
    window.see("iPOSpays has no customer with this id.").await;
    window.fill("Customer id", "MADEUP1").await;
    window.fill("Name", "Nora Madeup").await;
    window.fill("E-mail", "payer@example.com").await;
    window.choose("Pays by", "Bank account ••••1113").await;
    window.choose("SEC code", "CCD: business account").await;
    window.fill("Amount", "10000").await;
    window.click("Create subscription").await;
    window.see("The amount must be at most 9999.99.").await;
    window.fill("Amount", "30").await;
    window.screenshot("ipospays-form").await;
    window.click("Create subscription").await;
    window.see_in(TIMELINE, "30.00 USD Upcoming").await;
    window.see("SEC code CCD").await;

    // Whatever the hour, two days pass tomorrow's payment and stop short of its return.
    window.click("+1 day").await;
    window.click("+1 day").await;
    window.see_in(TIMELINE, "30.00 USD Paid").await;
    window.click("+1 week").await;
    window.see_in(TIMELINE, "30.00 USD Reversed").await;
    window.screenshot("ipospays-returned").await;

    window.click("Edit subscription").await;
    window.see_in("[role=dialog]", "SEC code").await;
    window.screenshot("ipospays-edit").await;
    window.choose("Pays by", "VISA ••••4242").await;
    window.fill("Amount", "32.50").await;
    window.click("Save at iPOSpays").await;
    window.see("Card ••••4242").await;
    window.click("+1 month").await;
    window.see_in(TIMELINE, "32.50 USD Paid").await;
}
