//! Duebook with its window closed, on desktops with and without a tray.

use std::fs::{self, File};

use chrono::{TimeDelta, Utc};
use duebook_tests::binary;
use duebook_tests::window::{Desktop, Panel, Window, eventually};
use serde_json::json;

use super::DIALOG;
use super::shop::{Shop, subscribe};

async fn has_quit(desktop: &Desktop) {
    let lock = File::open(desktop.home().join(".local/share/duebook/window.lock")).unwrap();
    eventually("Duebook to quit", async || lock.try_lock().map_err(|it| it.to_string())).await;
}

fn run(desktop: &Desktop, program: &str, arguments: &[&str]) {
    let output = desktop.command(binary(program)).args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

async fn open_settings(window: &Window<'_>) {
    window.click("Settings").await;
    window.click("Background").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn with_the_window_closed_it_charges_tells_of_a_failure_and_comes_back() {
    let shop = Shop::new().await;
    let (desktop, panel) = (&shop.desktop, Panel::start(&shop.desktop).await);
    let window = shop.open().await;
    panel.see("Nothing needs attention").await;
    desktop.close_windows();
    desktop.see_windows(0).await;
    assert!(panel.notifications(1).await[0].starts_with("Duebook is still running\n"));

    // Entered from outside, so that both fall due with the window closed.
    let due = (Utc::now() + TimeDelta::seconds(2)).to_rfc3339();
    let rows = format!(
        "reference,name,email,amount,currency,every,first_charge,instrument_type,instrument
A,Nino,a@example.com,25.00,GEL,1 month,{due},card_token,good-card
B,<b>Bob</b> & Co,b@example.com,30.00,GEL,1 month,{due},card_token,no-funds-card\n"
    );
    let file = desktop.write("due.csv", rows);
    run(desktop, "duebook-cli", &["import", file.to_str().unwrap(), "--account", "Shop"]);
    let told =
        "Duebook needs your attention\nDeclined, to be retried: &lt;b&gt;Bob&lt;/b&gt; &amp; Co";
    assert_eq!(panel.notifications(2).await[1..], [told]);
    let taken = || shop.sandbox.charges().iter().map(|it| it.amount_minor).collect::<Vec<_>>();
    assert_eq!(taken(), [2500]);
    panel.see("Needs attention: 1").await;
    desktop.see_windows(0).await;

    run(desktop, "duebook", &[]);
    desktop.see_windows(1).await;
    window.see("Nino").await;

    desktop.close_windows();
    desktop.see_windows(0).await;
    panel.click_last_notification().await;
    desktop.see_windows(1).await;
    window.see_in("h1", "Needs attention").await;

    desktop.close_windows();
    desktop.see_windows(0).await;
    panel.choose("Quit Duebook").await;
    window.see_in(DIALOG, "<b>Bob</b> & Co").await;
    window.screenshot("quit").await;
    // The driver would wait for an answer from the app that this ends.
    window
        .script(
            "setTimeout(() => document.querySelector('[role=dialog] [type=submit]').click(), 200)",
        )
        .await;
    has_quit(desktop).await;
    assert_eq!((taken(), panel.notifications(2).await.len()), (vec![2500], 2));
}

#[tokio::test(flavor = "multi_thread")]
async fn with_no_tray_closing_is_quitting_and_asks_only_if_a_charge_is_planned() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    open_settings(&window).await;
    window.see("This desktop has no tray").await;
    window.click("Send a test").await;
    window.see("This desktop showed no notification").await;

    subscribe(&window, "Nino", "good-card").await;
    shop.desktop.close_windows();
    window.see_in(DIALOG, "Nino").await;
    window.click("Keep running").await;
    window.see_no("Quit Duebook?").await;

    window.command("cancel_subscription", json!({ "subscription": "Nino" })).await;
    shop.desktop.close_windows();
    has_quit(&shop.desktop).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_missing_indicator_library_means_no_tray() {
    let mut shop = Shop::new().await;
    for library in ["libayatana-appindicator3", "libappindicator3"] {
        shop.desktop.write(&format!("{library}.so"), "");
        shop.desktop.write(&format!("{library}.so.1"), "");
    }
    shop.desktop.set_env("LD_LIBRARY_PATH", shop.desktop.home().to_owned());
    let _panel = Panel::start(&shop.desktop).await;
    let window = shop.open().await;
    open_settings(&window).await;
    window.see("This desktop has no tray").await;
    shop.desktop.close_windows();
    has_quit(&shop.desktop).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn start_at_login_writes_its_entry_reads_it_back_and_removes_it() {
    let shop = Shop::new().await;
    let _panel = Panel::start(&shop.desktop).await;
    let window = shop.open().await;
    let entry = shop.desktop.home().join(".config/autostart/Duebook.desktop");
    let toggle = async |on: bool| {
        window.click("Start Duebook when I log in").await;
        let switch = "document.querySelector('[name=start_at_login]')";
        window.wait_until(&format!("return {switch}.checked === {on}")).await;
    };
    open_settings(&window).await;
    assert!(!entry.exists());
    toggle(true).await;
    let text = fs::read_to_string(&entry).unwrap();
    assert!(text.contains(&format!("Exec={:?} \"--hidden\"\n", binary("duebook"))), "{text}");
    window.screenshot("start-at-login").await;

    // As a desktop's own settings turn it off.
    fs::write(&entry, format!("{text}Hidden=true\n")).unwrap();
    assert_eq!(window.command("background_settings", json!(null)).await["start_at_login"], false);
    fs::write(&entry, text).unwrap();
    toggle(false).await;
    assert!(!entry.exists());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_hidden_start_stays_in_the_tray_and_each_data_folder_has_one_window() {
    let desktop = Desktop::start().await;
    let panel = Panel::start(&desktop).await;
    let _first = desktop.launch(&["--hidden"]);
    panel.see("Open Duebook").await;
    run(&desktop, "duebook", &["--hidden"]);
    desktop.see_windows(0).await;
    panel.choose("Open Duebook").await;
    desktop.see_windows(1).await;
    let _other = desktop.launch(&["--data", desktop.home().join("other").to_str().unwrap()]);
    desktop.see_windows(2).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_hidden_start_with_no_tray_shows_the_window() {
    let desktop = Desktop::start().await;
    let _app = desktop.launch(&["--hidden"]);
    desktop.see_windows(1).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn the_tray_and_notifications_follow_the_windows_language() {
    let desktop = Desktop::start().await;
    let panel = Panel::start(&desktop).await;
    let window = desktop.open(&[]).await;
    panel.see("Open Duebook").await;
    window.click("Polski").await;
    panel.see("Otwórz Duebooka").await;
    desktop.close_windows();
    assert!(panel.notifications(1).await[0].starts_with("Duebook nadal działa\n"));
}
