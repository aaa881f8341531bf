use duebook_tests::window::Desktop;

#[tokio::test(flavor = "multi_thread")]
async fn polish_is_remembered_and_reaches_money_dates_and_the_engines_refusals() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&[]).await;
    window.see("Welcome to Duebook").await;
    window.click("Polski").await;
    window.see("Witaj w Duebooku").await;
    window.click("Wypróbuj demo").await;
    window.see("Co dziś wymaga uwagi").await;
    drop(window);

    let window = desktop.open(&["--demo"]).await;
    window.wait_until("return document.documentElement.lang === 'pl'").await;
    window.click("Subskrypcje").await;
    window.see(",00 zł").await;
    window.click("Eksportuj").await;
    window.choose("Format", "CSV dla polskiego Excela").await;
    window.click("Anuluj").await;

    window.click("Nowa subskrypcja").await;
    window.click("Wybierz datę").await;
    window.see_in(".mantine-DatePicker-weekday", "Śr").await;
    window.script("document.querySelector('.mantine-DatePicker-day[data-selected]').click()").await;
    window.fill("Kwota", "dużo").await;
    window.click("Utwórz subskrypcję").await;
    window.see("„dużo” nie jest kwotą.").await;

    window.click("Ustawienia").await;
    window.click("Ogólne").await;
    window.click("English").await;
    window.see("Data folder").await;
    // The keyboard stays where it was, though every screen was drawn anew.
    window.wait_until("return document.activeElement.value === 'en'").await;
}
