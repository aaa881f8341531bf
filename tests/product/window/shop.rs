//! A merchant's computer with the sandbox as its bank, for tests that start after set-up.

use chrono::{TimeDelta, Utc};
use duebook_sandbox::{Options, Sandbox};
use duebook_tests::window::{Desktop, Window};
use serde_json::{Value, json};

pub struct Shop {
    pub desktop: Desktop,
    pub sandbox: Sandbox,
}

impl Shop {
    /// The variables `SHOP_…` hold the sandbox's credentials.
    pub async fn new() -> Self {
        let mut desktop = Desktop::start().await;
        for name in ["SHOP_CLIENT_ID", "SHOP_CLIENT_SECRET", "SHOP_API_KEY"] {
            desktop.set_env(name, "sandbox");
        }
        Self { desktop, sandbox: Sandbox::start(Options::default()).await.expect("a free port") }
    }

    /// Opens the window for the first time and adds the TBC account `Shop`.
    pub async fn open(&self) -> Window<'_> {
        let window = self.desktop.open(&[]).await;
        window.see("Welcome to Duebook").await;
        let address = self.sandbox.tbc_url();
        let account = json!({ "name": "Shop", "provider": "tbc", "base_url": address, "secrets_env": "SHOP" });
        window.command("add_account", account).await;
        window.click("Subscriptions").await;
        window.see("No subscriptions yet").await;
        window
    }
}

/// Subscribes a payer to 25.00 GEL a month, first charged in a moment. `name` is its reference.
pub async fn subscribe(window: &Window<'_>, name: &str, card: &str) {
    window.command("create_subscription", subscription(name, card)).await;
}

/// What [`subscribe`] enters.
pub fn subscription(name: &str, card: &str) -> Value {
    json!({
        "account": "Shop", "reference": name, "name": name, "email": "payer@example.com",
        "amount": "25.00", "currency": "GEL", "every": "1 month",
        "first_charge": (Utc::now() + TimeDelta::seconds(1)).to_rfc3339(),
        "instrument_type": "card_token", "instrument": card,
    })
}
