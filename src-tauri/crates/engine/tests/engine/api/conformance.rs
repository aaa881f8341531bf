//! The suite that Duebook's client for Tpay's hosted engine passes against the sandbox.

#[path = "../../../../providers/tests/clients/recurring_suite.rs"]
mod suite;

use std::sync::Arc;
use std::time::Duration;

use duebook_billing::Time;
use duebook_engine::SandboxCredentials;
use duebook_providers::{ClientConfig, Provider, Secret, TpayClient};
use serde_json::json;

use super::{Api, ID, issue};

struct Served {
    api: Api,
    client: TpayClient,
}

impl suite::Server for Served {
    fn client(&self) -> &TpayClient {
        &self.client
    }

    async fn foreign_id(&self) -> String {
        ID.into()
    }

    fn now(&self) -> Time {
        self.api.shop.engine.now()
    }

    async fn reach(&self, time: Time) {
        self.api.shop.set_time(time);
        self.api.shop.run().await;
    }

    fn taken(&self, instrument: &str) -> Vec<i64> {
        let charges = self.api.shop.sandbox.charges();
        charges.iter().filter(|it| it.instrument == instrument).map(|it| it.amount_minor).collect()
    }

    fn callback_url(&self) -> Option<String> {
        Some(self.api.callback_url.clone())
    }
}

#[tokio::test]
async fn the_hosted_clients_suite_passes() {
    let api = Api::open().await;
    api.create(json!({})).await;
    let engine = api.shop.engine.clone();
    let config = ClientConfig {
        base_url: api.url(),
        timeout: Duration::from_secs(60),
        credentials: Arc::new(SandboxCredentials),
        clock: Arc::new(move || engine.now()),
        options: Provider::Tpay.default_options(),
    };
    let token = Secret::new(issue(&api.shop, "tpay").await.token);
    suite::run(&Served { client: TpayClient::with_token(config, &token).unwrap(), api }).await;
}
