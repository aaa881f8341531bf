use duebook_tests::Terminal;
use duebook_tests::window::Key;
use serde_json::json;

use super::shop::Shop;

/// More than two pages of the list.
const ROWS: usize = 250;

fn csv(amount_of_second: &str) -> String {
    let row = |number: usize| {
        let amount = if number == 2 { amount_of_second } else { "10.00" };
        format!(
            "R{number},Payer {number:03},p{number}@example.com,{amount},GEL,1 month,2095-01-01,card_token,card{number}\n"
        )
    };
    format!("{}\n", Terminal::HEADER) + &(1..=ROWS).map(row).collect::<String>()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_file_is_checked_then_imported_and_the_list_pages_through_it() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    window.click("Import").await;
    let path = shop.desktop.write("payers.csv", csv("ten"));
    window.fill("CSV or Excel file", path.to_str().unwrap()).await;
    window.click("Check the file").await;
    window.see("3 amount “ten” is not an amount").await;

    shop.desktop.write("payers.csv", csv("99.00"));
    window.click("Check the file").await;
    window.see("250 new subscriptions are ready to import").await;
    assert_eq!(window.command("list_subscriptions", json!({})).await["total"], 0);
    window.click("Import").await;
    window.see("Import 250 subscriptions into Shop?").await;
    window.click("Import").await;

    window.see("Payer 001").await;
    let scroll_to_end = "const table = document.querySelector('[role=table]');
        table.scrollTop = table.scrollHeight;
        return table.innerText.includes('Payer 250')";
    window.wait_until(scroll_to_end).await;
    assert!(window.texts("[role=row]").await.len() < 50, "only the rows in view are drawn");
    window.click("Amount").await;
    window.see_in("[aria-sort=ascending]", "Amount").await;
    window.click("Amount").await;
    window.see_in("[role=rowgroup] > :first-child", "Payer 002").await;
    window.choose("Status", "Paused").await;
    window.click("Clear search and filters").await;
    window.see("Payer 002").await;

    // By keyboard: to the search, past the filter, the list and three headings, and down a row.
    window.press(&['/']).await;
    for key in [Key::Tab; 6].into_iter().chain([Key::Down, Key::Enter]) {
        window.press(&[key.into()]).await;
    }
    // Descending, equal amounts run from the last entered.
    window.see_in("h1", "Payer 250").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn what_a_file_leaves_open_is_asked_and_its_columns_can_be_matched() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    window.click("Import").await;
    let text = "Klub, lista płatników\n\n\
        Szafka;Imię i nazwisko;E-mail;Kwota;Okres;Pierwsza płatność;Typ instrumentu;Token;Stan;Uwagi\n\
        007;Łucja Testowa;l@example.com;1 234,50 GEL;co miesiąc;05/06/2095;karta;token-of-lucja;aktywna;VIP\n\
        008;Jan Zmyślony;j@example.com;49,00 GEL;kwartalnie;01/02/2095;;;aktywna;\n\
        009;Ewa Umowna;e@example.com;49,00 GEL;rocznie;01/02/2095;karta;token-of-ewa;anulowana;\n";
    window.fill("CSV or Excel file", shop.desktop.write("klub.csv", text).to_str().unwrap()).await;
    window.click("Check the file").await;
    window.see("reference No column holds this").await;
    window.screenshot("import-columns").await;
    window.choose("Read Szafka as", "Reference").await;
    window.see("“05/06/2095” is an ambiguous date").await;
    window.screenshot("import-question").await;
    window.click("The day: 2095-06-05").await;
    window.see("2 new subscriptions are ready to import").await;
    window.see("These columns are not read: Uwagi.").await;
    window.see("Canceled: 1").await;
    window.see_no("token-of-lucja").await;
    window.screenshot("import-preview").await;
    window.click("Import").await;
    window.see("Import 2 subscriptions into Shop?").await;
    window.click("Import").await;
    window.see("Recent results").await;
    let stored = window.command("show_subscription", json!({"subscription": "007"})).await;
    assert_eq!(stored["amount_minor"], 123_450);
    assert_eq!(stored["next_charge_at"], "2095-06-05T05:00:00Z");
}
