//! Request bodies, and a sandbox to send them to.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use chrono::{DateTime, TimeDelta, Utc};
use duebook_sandbox::{Options, Sandbox};
use reqwest::{Client, RequestBuilder};
use serde_json::{Value, json};

pub const TPAY_LOGIN: &str = "/tpay/oauth/auth";
pub const TBC_LOGIN: &str = "/tbc/v1/tpay/access-token";
pub const CREATE: &str = "/tpay/transactions";
pub const EXECUTE: &str = "/tbc/v1/tpay/payments/execution";
pub const FORM: [(&str, &str); 2] = [("client_id", "sandbox"), ("client_secret", "sandbox")];

pub fn transaction() -> Value {
    json!({
        "amount": 9.9,
        "description": "Plan",
        "hiddenDescription": "ref",
        "payer": { "email": "anna@example.com", "name": "Anna" },
        "pay": { "groupId": 103, "cardPaymentData": { "token": "tok" } },
    })
}

pub fn execution(card: &str) -> Value {
    json!({ "recId": card, "money": { "amount": 5, "currency": "GEL" }, "merchantPaymentId": "m" })
}

/// `body` with the field at a dotted path set, or removed for `null`.
pub fn with(mut body: Value, path: &str, value: Value) -> Value {
    let mut names: Vec<_> = path.split('.').collect();
    let last = names.pop().unwrap();
    let parent = names.iter().fold(&mut body, |it, name| &mut it[*name]).as_object_mut().unwrap();
    match value {
        Value::Null => parent.remove(last),
        value => parent.insert(last.to_owned(), value),
    };
    body
}

pub fn client() -> Client {
    Client::builder().no_proxy().tls_certs_only([]).build().unwrap()
}

/// The status and JSON body; status 0 if the connection was dropped.
pub async fn outcome(request: RequestBuilder) -> (u16, Value) {
    match request.send().await {
        Ok(reply) => (reply.status().as_u16(), reply.json().await.unwrap_or_default()),
        Err(_) => (0, Value::Null),
    }
}

/// A sandbox whose clock starts at 2027-01-15 08:00 UTC, logged in to both providers.
pub struct Rig {
    pub sandbox: Sandbox,
    pub tpay_token: String,
    pub tbc_token: String,
    seconds: Arc<AtomicI64>,
    client: Client,
}

impl Rig {
    pub async fn start(state: Option<String>) -> Self {
        let seconds = Arc::new(AtomicI64::new(0));
        let (start, read) =
            ("2027-01-15T08:00:00Z".parse::<DateTime<Utc>>().unwrap(), seconds.clone());
        let clock = Arc::new(move || start + TimeDelta::seconds(read.load(Ordering::SeqCst)));
        let sandbox = Sandbox::start(Options { port: 0, clock: Some(clock), state }).await.unwrap();
        let mut rig = Self {
            sandbox,
            tpay_token: "".into(),
            tbc_token: "".into(),
            seconds,
            client: client(),
        };
        rig.tpay_token = rig.log_in(TPAY_LOGIN).await;
        rig.tbc_token = rig.log_in(TBC_LOGIN).await;
        rig
    }

    async fn log_in(&self, path: &str) -> String {
        let (_, body) = outcome(self.bare(path).header("apikey", "sandbox").form(&FORM)).await;
        body["access_token"].as_str().unwrap().to_owned()
    }

    pub fn advance(&self, seconds: i64) {
        self.seconds.fetch_add(seconds, Ordering::SeqCst);
    }

    /// A POST with no headers.
    pub fn bare(&self, path: &str) -> RequestBuilder {
        self.client.post(self.sandbox.url() + path)
    }

    pub fn signed(&self, request: RequestBuilder, path: &str) -> RequestBuilder {
        match path.starts_with("/tbc") {
            true => request.bearer_auth(&self.tbc_token).header("apikey", "sandbox"),
            false => request.bearer_auth(&self.tpay_token),
        }
    }

    pub async fn post(&self, path: &str, body: &Value) -> (u16, Value) {
        outcome(self.signed(self.bare(path), path).json(body)).await
    }

    pub async fn get(&self, path: &str) -> (u16, Value) {
        outcome(self.signed(self.client.get(self.sandbox.url() + path), path)).await
    }
}
