use duebook_sandbox::{Conditions, Provider};

use super::shop::Shop;
use super::{DIALOG, TIMELINE};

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
    window.choose("Pays by", "Bank account •••• 1113").await;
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
    window.see_in(DIALOG, "SEC code").await;
    window.screenshot("ipospays-edit").await;
    window.choose("Pays by", "VISA •••• 4242").await;
    window.fill("Amount", "32.50").await;
    window.click("Save at iPOSpays").await;
    window.see("Instrument VISA •••• 4242").await;
    window.click("+1 month").await;
    window.see_in(TIMELINE, "32.50 USD Paid").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn an_account_is_set_up_and_a_create_without_an_answer_is_settled_by_its_id() {
    let shop = Shop::new().await;
    let window = shop.desktop.open(&[]).await;
    window.click("Connect a provider").await;
    window.fill("Account name", "Main shop").await;
    window.choose("Provider", "iPOSpays").await;
    window.click("Environment variables").await;
    window.fill("Prefix of the variables", "SHOP").await;
    window.fill("TPN", "100000000001").await;
    window.click("Advanced").await;
    window.fill("Address", &shop.sandbox.ipospays_url()).await;
    window.click("More iPOSpays settings").await;
    window.screenshot("ipospays-account").await;
    window.click("Save and test").await;
    window.see("The connection works").await;

    let lossy = Conditions { lose_create_replies: 1, ..Conditions::default() };
    shop.sandbox.set_conditions(Provider::Ipospays, lossy);
    window.click("Subscriptions").await;
    window.click("New subscription").await;
    window.click("Adopt an existing one").await;
    window.fill("Subscription id", "NOSUCHID").await;
    window.click("Adopt").await;
    window.see("iPOSpays has no subscription with this id.").await;
    window.screenshot("ipospays-adopt").await;
    window.click("Cancel").await;
    window.fill("Customer id", "MADEUP1").await;
    window.fill("Name", "Nora Madeup").await;
    window.fill("E-mail", "payer@example.com").await;
    window.choose("Pays by", "VISA •••• 4242").await;
    window.fill("Amount", "30").await;
    window.choose("Repeats", "Twice a year").await;
    window.fill("First date", "2095-06-01").await;
    window.fill("Second date", "2095-12-01").await;
    window.screenshot("ipospays-schedule").await;
    window.click("Create subscription").await;
    window.see("Was it created at iPOSpays?").await;
    window.screenshot("ipospays-unconfirmed").await;
    window.click("Settle").await;
    window.click("It is there").await;
    window.fill("Id at iPOSpays", &shop.sandbox.ipospays_ids()[0]).await;
    window.click("Record the answer").await;
    window.see_in("main header", "Active").await;
    assert_eq!(shop.sandbox.requests().count(Provider::Ipospays, "setup"), 1);
}
