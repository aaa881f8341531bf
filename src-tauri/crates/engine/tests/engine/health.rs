//! Whether charging works: what the window, the tray, the alerts and `/health` say of each fault.

use std::fs;
use std::sync::Arc;

use duebook_engine::{Alerts, Engine, Host, Listener, Options, Service, Stop};
use serde_json::{Value, json};

use crate::background::{Recorder, start};
use crate::listener::{http, listen};
use crate::mishaps::{DUE, block_folder, eventually, unblock_folder};
use crate::support::{Shop, at};

async fn with_a_subscription() -> Shop {
    let shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    shop.run().await;
    shop
}

async fn monitor(address: std::net::SocketAddr) -> (u16, Value) {
    let reply = http().get(format!("http://{address}/health")).send().await.unwrap();
    (reply.status().as_u16(), reply.json().await.unwrap())
}

/// Everything that tells a person or a monitor about one running window.
struct Watched {
    host: Arc<Host>,
    desktop: Arc<Recorder>,
    listener: Listener,
}

impl Watched {
    async fn start(shop: &Shop) -> Self {
        let (host, desktop) = start(shop, false).await;
        Self { host, desktop, listener: listen(shop).await }
    }

    /// Waits for an alert with these words, and returns all that was told.
    async fn alert_with(&self, words: &str) -> String {
        let told = std::sync::Mutex::new(String::new());
        eventually(words, async || {
            let _ = Alerts::default().tell(&self.host).await;
            let mut told = told.lock().unwrap();
            told.extend(self.desktop.take());
            told.contains(words)
        })
        .await;
        told.into_inner().unwrap()
    }

    /// What the sidebar, the tray and a monitor say.
    async fn verdicts(&self) -> (Value, String, u16) {
        let status = self.host.dispatch("status", Value::Null).await.unwrap();
        Alerts::default().tell(&self.host).await.unwrap();
        let tray = format!("{:?}", self.desktop.labels.lock().unwrap());
        (status["health"]["charging"].clone(), tray, monitor(self.listener.address()).await.0)
    }
}

#[tokio::test]
async fn a_folder_that_charging_does_not_need_is_named_and_charges_go_on() {
    for (folder, named) in
        [("data/backups", "backup"), ("usb", "second folder"), ("data/logs", "log")]
    {
        let shop = with_a_subscription().await;
        let folder = shop.folder.path().join(folder);
        if named == "second folder" {
            fs::create_dir(&folder).unwrap();
            shop.ask("save_copy_folder", json!({"folder": folder})).await;
        }
        block_folder(&folder);
        shop.set_time(at(DUE));
        let window = Watched::start(&shop).await;
        let told = window.alert_with(named).await;
        assert!(!told.contains("Nothing is being charged"), "{told}");
        eventually("the charge", async || shop.taken() == [4900]).await;
        let (sidebar, tray, code) = window.verdicts().await;
        assert_eq!((sidebar, code), (json!("working"), 200));
        assert!(tray.contains("Charging works"), "{tray}");
        window.host.shut_down().await;
    }
}

#[tokio::test]
async fn a_state_folder_that_cannot_be_written_fails_everywhere_until_it_is_mended() {
    let shop = with_a_subscription().await;
    let window = Watched::start(&shop).await;
    block_folder(&shop.options.state_dir);
    shop.set_time(at(DUE));
    eventually("a failing /health", async || monitor(window.listener.address()).await.0 == 503)
        .await;
    let told = window.alert_with("Nothing is being charged").await;
    assert!(told.contains(&*shop.options.state_dir.to_string_lossy()), "{told}");
    let (sidebar, tray, _) = window.verdicts().await;
    assert!(sidebar == "failing" && tray.contains("Not charging"), "{sidebar} {tray}");
    assert!(shop.taken().is_empty());

    unblock_folder(&shop.options.state_dir);
    eventually("a good /health", async || monitor(window.listener.address()).await.0 == 200).await;
    eventually("the charge", async || shop.taken() == [4900]).await;
    window.host.shut_down().await;
}

#[tokio::test]
async fn a_data_folder_that_is_moved_or_deleted_is_not_charged_from() {
    for deleted in [false, true] {
        let shop = with_a_subscription().await;
        let service = Service::start(&shop.engine, Some(([127, 0, 0, 1], 0).into())).await.unwrap();
        let folder = &shop.options.data_dir;
        fs::rename(folder, folder.with_extension("moved")).unwrap();
        if deleted {
            fs::remove_dir_all(folder.with_extension("moved")).unwrap();
            // Another start makes a new database under the same name.
            Engine::open(shop.options.clone()).await.unwrap().close().await;
        }
        shop.set_time(at(DUE));
        let failing =
            async || format!("{:?}", service.charger()).contains("moved, replaced or deleted");
        eventually("an end", async || failing().await || !shop.taken().is_empty()).await;
        assert!(shop.taken().is_empty());
        assert_eq!(monitor(service.address()).await.0, 503);
        assert!(shop.try_subscribe("tbc", "b", json!({})).await.is_err());
        service.stop().await;
        assert_eq!(folder.exists(), deleted);
    }
}

#[tokio::test]
async fn an_account_that_cannot_charge_fails_health_without_a_claim_about_the_others() {
    let shop = with_a_subscription().await;
    shop.subscribe("tpay", "b", json!({})).await;
    shop.suffer("tbc", |it| it.down = true);
    shop.set_time(at(DUE));
    let window = Watched::start(&shop).await;
    assert_eq!(window.alert_with("tbc").await.matches("Nothing is being charged").count(), 0);
    let (sidebar, _, code) = window.verdicts().await;
    assert_eq!((code, sidebar), (503, json!("partly")));
    window.host.shut_down().await;
}

/// Each chore, a way to make it fail, and the words that name it.
const BROKEN_CHORES: &[(&str, &str, &str)] = &[
    ("BLIK invitations", "DROP INDEX instruments_of_blik", "BLIK invitations"),
    ("BLIK aliases", "DROP INDEX instruments_of_blik", "BLIK mandates"),
    ("payments", "ALTER TABLE one_off_attempts RENAME check_at TO gone", "payments"),
    ("cards", "DROP INDEX cards_due", "saved cards"),
    ("callbacks", "ALTER TABLE api_subscriptions RENAME callback_url TO gone", "Callbacks"),
    ("prune callbacks", "ALTER TABLE callbacks RENAME delivered_at TO gone", "old callbacks"),
    (
        "prune notifications",
        "ALTER TABLE notifications RENAME received_at TO gone",
        "old notifications",
    ),
    ("refunds", "ALTER TABLE refund_checks RENAME wanted_at TO gone", "Refunds"),
    ("mail", "ALTER TABLE outbox RENAME status TO gone", "E-mail"),
];

#[tokio::test]
async fn a_chore_that_fails_is_named_and_charges_go_on() {
    for (chore, fault, words) in BROKEN_CHORES {
        let shop = with_a_subscription().await;
        shop.tamper(fault).await;
        shop.set_time(at(DUE));
        let window = Watched::start(&shop).await;
        let told = window.alert_with(words).await;
        assert!(!told.contains("Nothing is being charged"), "{chore}: {told}");
        eventually("the charge", async || shop.taken() == [4900]).await;
        let (code, body) = monitor(window.listener.address()).await;
        assert!(
            code == 200 && body["failing"].as_array().unwrap().contains(&json!(chore)),
            "{body}"
        );
        window.host.shut_down().await;
    }
}

#[tokio::test]
async fn a_synced_folder_gets_a_warning_and_still_charges() {
    let shop = Shop::open().await;
    for (folder, warned) in [
        ("OneDrive - Made-up Gym/Documents", true),
        ("Dropbox (Personal)", true),
        ("Library/Mobile Documents/com~apple~CloudDocs", true),
        ("onedriver", false),
    ] {
        let data_dir = shop.folder.path().join(folder).join("duebook");
        let engine = Engine::open(Options { data_dir, ..shop.options.clone() }).await.unwrap();
        let warnings = engine.run_pass(Stop::never()).await.unwrap().warnings;
        assert_eq!(warnings.len(), usize::from(warned), "{folder}: {warnings:?}");
        assert_eq!(engine.dispatch("health", Value::Null).await.unwrap()["charging"], "working");
    }
}

#[tokio::test]
async fn one_accounts_failure_in_a_pass_is_its_own_and_the_backup_is_still_made() {
    let shop = with_a_subscription().await;
    shop.subscribe("tpay", "b", json!({})).await;
    shop.tamper(
        "CREATE TRIGGER t BEFORE INSERT ON attempts WHEN NEW.subscription_id = 1
         BEGIN SELECT RAISE(ABORT, 'no'); END",
    )
    .await;
    shop.set_time(at(DUE));
    shop.engine.run_pass(Stop::never()).await.unwrap_err();
    let health = shop.ask("health", Value::Null).await;
    assert_eq!(
        (&health["charging"], &health["troubles"][0]["account"]),
        (&json!("partly"), &json!("tbc"))
    );
    assert_eq!(shop.ask("backup_status", Value::Null).await["last_at"], "2027-01-15T09:00:00Z");
}

#[tokio::test]
async fn an_account_with_nothing_to_charge_does_not_change_the_answer() {
    let shop = with_a_subscription().await;
    shop.suffer("tpay", |it| it.wrong_credentials = true);
    shop.engine.dispatch("test_connection", json!({"account": "tpay"})).await.unwrap_err();
    let health = shop.ask("health", Value::Null).await;
    assert_eq!(
        (&health["charging"], &health["troubles"][0]["account"]),
        (&json!("working"), &json!("tpay"))
    );
}
