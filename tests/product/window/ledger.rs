//! Money that comes by transfer or in cash, and debts that are kept, corrected or given up.

use duebook_tests::window::Window;
use serde_json::{Value, json};

use super::shop::{Shop, subscribe, subscription};
use super::{DIALOG, TIMELINE};

const SUMMARY: &str = "main dl";

async fn payments(window: &Window<'_>) -> Vec<Value> {
    let listed = window.command("list_received", json!({})).await;
    let summary = |it: &Value| json!([it["amount"], it["method"], it["status"]]);
    listed["items"].as_array().unwrap().iter().map(summary).collect()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_debt_is_paid_in_part_then_with_an_advance_and_a_payment_is_undone() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    subscribe(&window, "Nino", "card-no-funds").await;
    window.see("Owes 25.00 GEL").await;
    window.click("Nino").await;
    window.see_in(TIMELINE, "Retrying").await;

    window.click("Record payment").await;
    window.see_in(DIALOG, "Pays charge #1 25.00 GEL Owed afterwards 0.00 GEL").await;
    window.fill("Amount", "10").await;
    window.fill("Received on", "2095-01-01").await;
    window.click("Record 10.00 GEL").await;
    window.see_in(".mantine-InputWrapper-root:has([data-path=date])", "has not come yet").await;
    window.fill("Received on", "2026-01-05").await;
    window.fill("Note", "Statement 7").await;
    window.see_in(DIALOG, "Pays charge #1 10.00 GEL Owed afterwards 15.00 GEL").await;
    assert!(payments(&window).await.is_empty(), "a preview records nothing");
    let click_twice = "const button = document.querySelector('[role=dialog] [type=submit]');
        button.click();
        button.click()";
    window.script(click_twice).await;
    window.see("10.00 GEL was recorded. 15.00 GEL is owed.").await;
    window.see_in(TIMELINE, "10.00 of 25.00 GEL paid").await;

    window.click("Needs attention").await;
    window.click_near("Nino", "More actions for charge 1").await;
    window.click("Record payment").await;
    window.see_in(DIALOG, "Record 15.00 GEL").await;
    window.fill("Amount", "40").await;
    window.click("Cash").await;
    window.see_in(DIALOG, "Pays charge #1 15.00 GEL Stays as credit 25.00 GEL").await;
    window.click("Record 40.00 GEL").await;
    window.see("Nothing needs you").await;

    window.click("Subscriptions").await;
    window.see_in("[role=row]", "Credit 25.00 GEL").await;
    window.click("Nino").await;
    window.see_in(TIMELINE, "25.00 GEL Paid").await;
    let rows = window.texts(TIMELINE).await;
    let covered: Vec<_> = rows.iter().map(|it| it.contains("Credit will pay it")).collect();
    assert_eq!(covered, [false, true, false], "{rows:?}");

    window.click("More actions for charge 1").await;
    window.click("Undo payment of 40.00 GEL").await;
    window.see_in(DIALOG, "Comes off the credit 25.00 GEL Owed afterwards 15.00 GEL").await;
    window.click("Undo payment").await;
    window.see_in(TIMELINE, "Owed again after an undo").await;
    window.see_in(SUMMARY, "Owes 15.00 GEL").await;
    let kept = [json!(["40.00", "cash", "undone"]), json!(["10.00", "transfer", "received"])];
    assert_eq!(payments(&window).await, kept);
    assert!(shop.sandbox.charges().is_empty());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_cancel_keeps_the_debt_which_is_written_off_and_paid_after_all() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    subscribe(&window, "Levan", "card-no-funds").await;
    window.click("Levan").await;
    window.see_in(TIMELINE, "Retrying").await;
    window.click("More actions").await;
    window.click("Cancel subscription").await;
    window.see_in(DIALOG, "Cancel and forgive 25.00 GEL").await;
    window.click("Keep the debt").await;
    window.click("Cancel and keep the debt").await;
    window.see("The subscription was canceled. 25.00 GEL is owed.").await;
    window.see_in(TIMELINE, "25.00 GEL Unpaid").await;

    window.click("More actions for charge 1").await;
    window.click("Add a note").await;
    window.fill("Note", "Left a message").await;
    window.click("Save").await;
    window.see_in(TIMELINE, "Left a message").await;
    window.command("write_off", json!({ "subscription": "Levan", "iteration": 1 })).await;
    window.see_in(TIMELINE, "25.00 GEL Written off").await;
    window.click("More actions for charge 1").await;
    window.click("Undo write-off").await;
    window.see_in(DIALOG, "Owed afterwards 25.00 GEL").await;
    window.click("Make it owed again").await;
    window.see_in(TIMELINE, "25.00 GEL Unpaid").await;

    window.click("More actions for charge 1").await;
    window.click("Write off").await;
    window.fill("Reason", "Moved to <Batumi>").await;
    window.click("Write off 25.00 GEL").await;
    window.see_in(SUMMARY, "Nothing owed").await;

    window.click("More actions for charge 1").await;
    window.click("Record payment").await;
    window.fill("Amount", "30").await;
    window.click("Record 30.00 GEL").await;
    window.see_in(TIMELINE, "25.00 GEL Paid").await;
    window.see_in(TIMELINE, "Written off: Moved to <Batumi> Left a message").await;

    window.click("Needs attention").await;
    window.see_in("[role=row]", "5.00 GEL").await;
    window.screenshot("credit-left").await;
    window.click("More actions for Levan").await;
    window.click("Open the payment").await;
    window.see("Charge #1 25.00 GEL Stays as credit 5.00 GEL").await;
    window.click("Mark credit handled").await;
    window.see_in(DIALOG, "5.00 GEL credit of Levan").await;
    window.click("Mark credit handled").await;
    window.see("marked handled 5.00 GEL").await;
    window.click("Needs attention").await;
    window.see("Nothing needs you").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn paying_the_debt_of_a_failed_subscription_offers_to_resume_it() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    let mut failing = subscription("Davit", "card-no-funds");
    failing["retry_intervals"] = json!("none");
    window.command("create_subscription", failing).await;
    window.see_in("[role=row]", "Failed").await;
    window.click("Payers").await;
    window.see_in("[role=row]", "Owes 25.00 GEL").await;
    window.click("Davit").await;
    window.click("Record payment").await;
    window.click("Record 25.00 GEL").await;
    window.see_in(DIALOG, "Resume charging Davit 25.00 GEL?").await;
    window.screenshot("resume-offer").await;
    window.click("Not now").await;
    window.see_in("[aria-label=Payments]", "Transfer").await;

    window.click("Overview").await;
    window.see_in("[role=row]", "Davit Debt settled").await;
    window.click("Davit").await;
    window.see_in(TIMELINE, "25.00 GEL Paid").await;
    window.see_in("[role=status]", "Nothing is charged until you resume it").await;
    window.screenshot("resumable").await;
    window.click("Needs attention").await;
    window.click_near("Debt settled", "Resume").await;
    window.see_in(DIALOG, "Resume charging Davit").await;
    window.click("Resume subscription").await;
    window.see("Nothing needs you").await;
    let davit = window.command("show_subscription", json!({ "subscription": "Davit" })).await;
    assert_eq!(davit["status"], "active");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_payment_is_found_by_the_providers_id_and_an_overpayment_is_kept_as_credit() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    subscribe(&window, "Nino", "card-1").await;
    subscribe(&window, "Tamar", "card-lost-reply").await;
    window.click("Tamar").await;
    window.see_in(TIMELINE, "Unknown").await;
    window.click("Record payment").await;
    window.fill("Amount", "10").await;
    window.see_in(DIALOG, "A charge has no result yet.").await;
    window.click("Record 10.00 GEL").await;
    window.click("Settle").await;
    window.see_in(DIALOG, "Was Tamar charged 25.00 GEL?").await;
    window.click("Charged").await;
    window.click("Record the result").await;
    window.see_in(TIMELINE, "10.00 GEL too much was paid").await;
    window.screenshot("overpaid").await;
    window.click("More actions for charge 1").await;
    window.click("Keep as credit").await;
    window.see_in(DIALOG, "Keep 10.00 GEL as credit for Tamar?").await;
    window.click("Keep as credit").await;
    window.see_in(SUMMARY, "Credit 10.00 GEL").await;

    window.click("Payments").await;
    window.see("3 payments").await;
    window.click("Recorded by hand").await;
    window.see("1 payment").await;
    window.click("Recorded by hand").await;
    window.see("3 payments").await;
    let nino = window.command("show_subscription", json!({ "subscription": "Nino" })).await;
    let id = nino["iterations"][0]["attempts"][0]["provider_id"].as_str().unwrap();
    window.fill("Search payments", id).await;
    window.see("1 payment").await;
    window.click("Nino").await;
    window.see("Charge #1 25.00 GEL Total 25.00 GEL").await;
    window.see(id).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_mistyped_price_is_corrected_while_it_is_being_retried() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    let mut mistyped = subscription("Giorgi", "card-fail-once");
    mistyped["amount"] = json!("250.00");
    window.command("create_subscription", mistyped).await;
    window.click("Giorgi").await;
    window.see_in(TIMELINE, "250.00 GEL Retrying").await;
    window.click("Change amount").await;
    window.fill("New amount", "25").await;
    window.click("Also correct what is owed").await;
    window.see_in(DIALOG, "Charge #1 250.00 GEL → 25.00 GEL").await;
    window.click("Change amount").await;
    window.see_in(TIMELINE, " 25.00 GEL Retrying").await;

    window.click("Retry now").await;
    window.click("Charge 25.00 GEL").await;
    window.see_in(TIMELINE, " 25.00 GEL Paid").await;
    window.script("document.querySelector('li [data-tone=bad][aria-expanded]').click()").await;
    window.see_in(TIMELINE, "Amount 250.00 GEL").await;
    let taken: Vec<i64> = shop.sandbox.charges().iter().map(|it| it.amount_minor).collect();
    assert_eq!(taken, [2500]);
    window.click("History").await;
    window.see("Charge #1 corrected from 250.00 GEL to 25.00 GEL").await;
}
