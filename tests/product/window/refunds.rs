use duebook_sandbox::Behaviour;
use serde_json::json;

use super::DIALOG;
use super::shop::{Shop, subscribe, subscription};

#[tokio::test(flavor = "multi_thread")]
async fn a_lost_reply_is_settled_and_a_payment_is_refunded_in_part() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    subscribe(&window, "Levan", "card-1").await;
    window.click("Levan").await;
    window.see_in("ol", "Paid").await;

    shop.sandbox.script("refund", vec![Behaviour::DropWithoutTaking]);
    window.click("More actions for charge 1").await;
    window.click("Refund").await;
    window.see_in(DIALOG, "Refund Levan?").await;
    window.click("Refund 25.00 GEL").await;
    window.see_in("ol", "Refund unknown").await;
    window.click("Needs attention").await;
    window.see("What happened").await;
    window.screenshot("refund-unknown").await;
    window.click_near("Levan", "Settle").await;
    window.click("Not refunded").await;
    window.click("Record the result").await;
    window.see("Nothing needs you").await;

    window.click("Subscriptions").await;
    window.click("Levan").await;
    window.click("More actions for charge 1").await;
    window.click("Refund").await;
    window.fill("Amount to refund", "26").await;
    window.click("Refund 26.00 GEL").await;
    window.see("Only 25.00 GEL is left to refund.").await;
    window.fill("Amount to refund", "7,5").await;
    window.screenshot("refund").await;
    window.click("Refund 7.50 GEL").await;
    window.see_in("ol", "7.50 GEL on").await;
    window.script("document.querySelector('li [data-tone=good][aria-expanded]').click()").await;
    window.see("Check with the provider").await;
    window.screenshot("refunded").await;
    window.click("History").await;
    window.see("7.50 GEL was refunded to Levan.").await;
    let given_back: Vec<i64> = shop.sandbox.given_back().iter().map(|it| it.amount_minor).collect();
    assert_eq!(given_back, [750]);
}

#[tokio::test(flavor = "multi_thread")]
async fn reserved_money_is_taken_in_part() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    let mut subscription = subscription("Tamar", "card-1");
    subscription["pre_authorise"] = json!("manual");
    window.command("create_subscription", subscription).await;
    window.click("Needs attention").await;
    window.see("Reserved on the card").await;
    window.screenshot("reserved").await;
    window.click_near("Tamar", "Take").await;
    window.fill("Amount to take", "20").await;
    window.screenshot("take").await;
    window.click("Take 20.00 GEL").await;
    window.see("Nothing needs you").await;

    window.click("Subscriptions").await;
    window.click("Tamar").await;
    window.see_in("ol", "20.00 GEL").await;
    assert_eq!(shop.sandbox.charges()[0].amount_minor, 2000);
    window.click("More actions").await;
    window.click("Card options").await;
    window.fill("Text on the statement", "Żaneta").await;
    window.click("Save").await;
    window.see("Latin letters without accents").await;
    window.screenshot("card-options").await;
}
