use duebook_sandbox::Behaviour;
use serde_json::json;

use super::DIALOG;
use super::shop::{Shop, subscribe, subscription};

#[tokio::test(flavor = "multi_thread")]
async fn the_queue_is_worked_off_and_a_double_click_acts_once() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    window.click("Needs attention").await;
    window.see("Nothing needs you").await;
    subscribe(&window, "Levan", "card-lost-reply").await;
    subscribe(&window, "Tamar", "card-no-funds").await;

    window.click_near("Levan", "Settle").await;
    window.see_in(DIALOG, &shop.sandbox.charges()[0].reference).await;
    window.click("Record the result").await;
    window.see("Choose Charged or Not charged.").await;
    window.click("Charged").await;
    window.click("Record the result").await;
    window.see_no("Levan").await;

    window.click_near("Tamar", "Retry now").await;
    window.see_in(DIALOG, "Charge Tamar 25.00 GEL now?").await;
    // The engine would refuse a second request, so what is counted is the requests that leave.
    let click_twice = "const send = window.fetch;
        window.retries = 0;
        window.fetch = (url, request) => {
            window.retries += String(request.body).includes('\"name\":\"retry\"');
            return send(url, request);
        };
        const button = document.querySelector('[role=dialog] [type=submit]');
        button.click();
        button.click();
        button.form.requestSubmit()";
    window.script(click_twice).await;
    window.see("The retry was requested.").await;
    window.see_in("[role=row]", "Next retry").await;
    assert_eq!(window.script("return window.retries").await, 1);

    window.click_near("Tamar", "More actions for charge 1").await;
    window.click("Write off").await;
    window.click("Write off 25.00 GEL").await;
    window.see("Nothing needs you").await;
    let tamar = window.command("show_subscription", json!({ "subscription": "Tamar" })).await;
    assert_eq!(tamar["iterations"][0]["attempts"].as_array().unwrap().len(), 2);
    assert_eq!(shop.sandbox.charges().len(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn failed_subscriptions_are_resumed_and_retried_in_bulk() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    window.click("Needs attention").await;
    for name in ["Levan", "Tamar"] {
        let mut subscription = subscription(name, &format!("fail-once-{name}"));
        subscription["retry_intervals"] = json!("none");
        window.command("create_subscription", subscription).await;
    }
    window.see_in("[role=row]:nth-child(2)", "The subscription has failed").await;
    window.script("document.querySelector('[role=columnheader] input').click()").await;
    window.see("2 charges chosen").await;

    window.click("More actions on the chosen charges").await;
    window.click("Resume subscriptions").await;
    window.see("Resume these charges’ subscriptions?").await;
    window.click("Resume subscriptions").await;
    window.see("2 of 2 done").await;
    window.click("Close").await;
    assert!(shop.sandbox.charges().is_empty());

    window.click("Retry").await;
    window.see("2 charges, 50.00 GEL in all").await;
    window.click("Retry").await;
    window.click("Close").await;
    window.see("Nothing needs you").await;
    assert_eq!(shop.sandbox.charges().len(), 2);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bulk_cancel_says_what_it_would_forgive_and_a_bulk_write_off_keeps_its_reason() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    window.click("Needs attention").await;
    for name in ["Levan", "Tamar"] {
        subscribe(&window, name, &format!("no-funds-{name}")).await;
    }
    window.see_in("[role=row]:nth-child(2)", "Retrying").await;
    window.script("document.querySelector('[role=columnheader] input').click()").await;
    window.click("More actions on the chosen charges").await;
    window.click("Cancel subscriptions").await;
    window.see_in(DIALOG, "This forgives 50.00 GEL.").await;
    window.screenshot("bulk-cancel").await;
    window.click("Not now").await;

    window.click("More actions on the chosen charges").await;
    window.click("Write off").await;
    window.fill("Reason", "Closed for repairs").await;
    window.click("Write off").await;
    window.see("2 of 2 done").await;
    let tamar = window.command("show_subscription", json!({ "subscription": "Tamar" })).await;
    assert_eq!(tamar["iterations"][0]["write_off_reason"], "Closed for repairs");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_payment_request_with_an_unknown_result_is_listed_and_settled() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    let address = shop.sandbox.tpay_url();
    let desk =
        json!({ "name": "Desk", "provider": "tpay", "base_url": address, "secrets_env": "SHOP" });
    window.command("add_account", desk).await;
    shop.sandbox.script("777456", vec![Behaviour::DropWithoutTaking]);
    let towel = json!({
        "account": "Desk", "name": "Ola", "email": "payer@example.com", "amount": "18",
        "description": "Towel", "way": "code", "code": "777456",
    });
    window.command("start_blik_payment", towel).await;

    window.click("Overview").await;
    window.see_in("[role=row]", "Ola 18.00 PLN Unknown").await;
    window.click("See all (1)").await;
    window.see_in("[role=tab]", "Payment requests").await;
    window.click_near("Towel", "Settle").await;
    window.click("It was not paid").await;
    window.see_in(DIALOG, "Ola did not pay 18.00 PLN").await;
    window.click("It was not paid").await;
    window.see_no("It is not known whether this was paid").await;
    window.click("Needs attention").await;
    window.see("Nothing needs you").await;
}
