use std::fs;

use duebook_tests::window::Window;
use serde_json::json;

use super::shop::{Shop, subscribe};

/// Restores a backup from before Nino's charge was paid and her price was changed.
pub async fn restore_to_before_a_payment(window: &Window<'_>) {
    subscribe(window, "Nino", "card-fail-once").await;
    window.see_in("[role=row]", "Retrying").await;
    window.click("Settings").await;
    window.click("Backups").await;
    window.click("Back up now").await;
    window.see("Made by hand").await;

    window.command("retry", json!({ "subscription": "Nino" })).await;
    window.command("change_amount", json!({ "subscription": "Nino", "amount": "30" })).await;
    window.wait_until("return !document.querySelector('nav .mantine-Badge-root')").await;
    window.click_near("Made by hand", "Restore").await;
    window.see("Go back to the backup of").await;
    window.click("Restore").await;
    window.see_in("[role=alert]", "Charging is stopped").await;
}

pub fn damage_database(shop: &Shop) {
    let folder = shop.desktop.home().join(".local/share/duebook");
    for side_file in ["duebook.db-wal", "duebook.db-shm"] {
        let _ = fs::remove_file(folder.join(side_file));
    }
    fs::write(folder.join("duebook.db"), "not a database ".repeat(500)).expect("it is writable");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_restore_stops_charging_until_it_is_reviewed_and_can_be_undone() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    restore_to_before_a_payment(&window).await;
    window.click("Review").await;
    window.see("1 charge is held for you").await;
    window.see("Amount changed from 25.00 GEL to 30.00 GEL").await;
    window.click("Resume charging").await;
    window.see("Resume charging from this computer?").await;
    window.click("Resume charging").await;
    window.see("Charging is on").await;
    window.see_in("[role=row]", "May have been charged before the restore").await;

    window.click("Settings").await;
    window.click("Backups").await;
    window.click("More backup actions").await;
    window.click("Undo the last restore").await;
    window.see("Undo the last restore?").await;
    window.click("Undo the last restore").await;
    window.see("The restore was undone.").await;
    window.click("Subscriptions").await;
    window.see_in("[role=row]", "#1: Paid").await;
    assert_eq!(shop.sandbox.charges().len(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_damaged_database_offers_its_backups() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    subscribe(&window, "Nino", "card").await;
    window.see_in("[role=row]", "#1: Paid").await;
    window.command("back_up", json!({})).await;
    drop(window);
    damage_database(&shop);

    let window = shop.desktop.open(&[]).await;
    window.see("Duebook cannot open its records").await;
    window.click_near("Made by hand", "Restore").await;
    window.see("Go back to the backup of").await;
    window.click("Restore").await;
    window.click("Subscriptions").await;
    window.see_in("[role=row]", "#1: Paid").await;
}
