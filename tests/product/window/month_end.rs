//! An accountant's month end, in the demo.

use std::path::Path;

use chrono::{DateTime, Datelike, Months, Utc};
use duebook_tests::Terminal;
use duebook_tests::window::{Desktop, Window};
use serde_json::json;

const HOSTILE: &str = "=1+1 <img src=x onerror=\"document.title='hit'\">\nZed";

async fn now(window: &Window<'_>) -> DateTime<Utc> {
    window.command("status", json!(null)).await["now"].as_str().unwrap().parse().unwrap()
}

/// Imports a file that needs no questions answered, into one of several accounts.
async fn import(window: &Window<'_>, path: &Path, account: &str) {
    window.click("Subscriptions").await;
    window.click("Import").await;
    window.choose("Account", account).await;
    window.fill("CSV or Excel file", path.to_str().unwrap()).await;
    window.click("Check the file").await;
    window.see("ready to import").await;
    window.click("Import").await;
    window.see(&format!("into {account}?")).await;
    window.click("Import").await;
    window.see("Recent results").await;
}

async fn export(window: &Window<'_>, desktop: &Desktop, name: &str) -> String {
    let path = desktop.home().join(name);
    window.click("Export").await;
    window.choose("Format", "CSV for Polish Excel").await;
    window.fill("Save as", path.to_str().unwrap()).await;
    window.click("Export").await;
    window.see_no("Save as").await;
    std::fs::read_to_string(path).unwrap()
}

#[tokio::test(flavor = "multi_thread")]
async fn imports_then_filters_last_months_failures_retries_them_and_exports() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&["--demo"]).await;
    window.see("Collected this month").await;
    let due = (now(&window).await.date_naive() + Months::new(1)).with_day(10).unwrap();
    let mut file = format!("{},retry_intervals\n", Terminal::HEADER);
    for (number, name, card) in
        [(1, "Anna Zed", "fail-once-1"), (2, HOSTILE, "fail-once-2"), (3, "Paid Zed", "card-3")]
    {
        let name = name.replace('"', "\"\"");
        file += &format!(
            "club-{number},\"{name}\",a@made-up.example,1{number}.50,GEL,1 year,{due},card_token,{card},90 days\n"
        );
    }
    import(&window, &desktop.write("club.csv", file), "Studio Tbilisi").await;
    // Until the 5th of the month after, so that it is that month in every zone.
    let month_after = (due + Months::new(1)).with_day(5).unwrap();
    while now(&window).await.date_naive() < month_after {
        window.command("advance_demo", json!("week")).await;
    }

    window.click("Needs attention").await;
    window.choose("Due date", "Last month").await;
    window.choose("Reason", "Not enough money").await;
    window.fill("Search these charges", "club").await;
    window
        .wait_until("return document.querySelectorAll('[role=rowgroup] [role=row]').length === 2")
        .await;
    window.see("<img src=x").await;
    assert_eq!(window.script("return document.querySelectorAll('main img').length").await, 0);
    let failures = export(&window, &desktop, "failures.csv").await;
    assert!(failures.contains("\"11,50\"") && failures.contains("\"'=1+1 <img"), "{failures}");

    window.script("document.querySelector('[role=columnheader] input').click()").await;
    window.see("2 charges chosen").await;
    window.click("Retry").await;
    window.see("2 charges, 24.00 GEL in all").await;
    window.click("Retry").await;
    window.see("2 of 2 done").await;
    window.click("Close").await;
    window.see("No charge matches these filters").await;

    window.click("Reports").await;
    window.choose("Period", "Last month").await;
    window.click("GEL").await;
    window.see("recovery rate").await;
    window.see_in("main a", "GEL").await;
    window.script("[...document.querySelectorAll('main a')].find((it) => it.innerText.startsWith('Paid later')).click()").await;
    window.see_in("h1", "Paid later").await;
    window.see("Anna Zed").await;
    let recovered = export(&window, &desktop, "recovered.csv").await;
    assert!(
        recovered.contains("\"club-1\"")
            && recovered.contains("\"club-2\"")
            && !recovered.contains("club-3")
    );

    window.click("Event log").await;
    window.fill("Search the event log", "club-1 retry_requested").await;
    window.see_in("[role=rowgroup] > :first-child", "Anna Zed").await;
    window.see_in("[role=rowgroup] > :first-child", "demo").await;
}
