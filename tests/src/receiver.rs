//! A shop on loopback that calls the engine API and takes its callbacks.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use axum::body::Bytes;
use axum::http::{HeaderMap, StatusCode};
use serde_json::{Value, json};

#[derive(Clone)]
pub struct Receiver {
    url: String,
    http: reqwest::Client,
    down: Arc<AtomicBool>,
    taken: Arc<Mutex<Vec<(HeaderMap, Bytes)>>>,
}

impl Receiver {
    pub async fn start() -> Self {
        let socket = tokio::net::TcpListener::bind("127.0.0.1:0").await.expect("a free port");
        let receiver = Self {
            url: format!("http://{}/duebook", socket.local_addr().expect("an address")),
            http: crate::http(),
            down: Arc::default(),
            taken: Arc::default(),
        };
        let shop = receiver.clone();
        let take = move |headers, body| std::future::ready(shop.take(headers, body));
        tokio::spawn(axum::serve(socket, axum::Router::new().fallback(take)).into_future());
        receiver
    }

    fn take(&self, headers: HeaderMap, body: Bytes) -> StatusCode {
        if self.down.load(Ordering::SeqCst) {
            return StatusCode::BAD_GATEWAY;
        }
        self.taken.lock().expect("no panic").push((headers, body));
        StatusCode::OK
    }

    /// While down it answers as the proxy before a dead shop would.
    pub fn set_down(&self, down: bool) {
        self.down.store(down, Ordering::SeqCst);
    }

    /// What it has acknowledged.
    pub fn taken(&self) -> Vec<(HeaderMap, Bytes)> {
        self.taken.lock().expect("no panic").clone()
    }

    /// 25.00 GEL a month, with two retries six hours apart. Words in `card` steer the sandbox.
    pub fn plan(&self, number: u32, card: &str, first_charge: &str) -> Value {
        let retry = json!({ "value": 6, "unit": "hours" });
        json!({
            "id": format!("01JQ{number:022}"),
            "description": "Club fee",
            "payer": { "email": "payer@example.com", "name": format!("Made-up Payer {number}") },
            "schedule": {
                "amount": 25, "currency": "GEL", "firstChargeDate": first_charge,
                "interval": 1, "intervalType": "months", "retryIntervals": [retry, retry],
            },
            "paymentInstrument": { "paymentType": "card_token", "value": card },
            "callbackUrl": self.url,
        })
    }

    /// Asks the engine API at `url` for a subscription, and returns the status.
    pub async fn subscribe(&self, url: &str, token: &str, plan: Value) -> u16 {
        let request = self.http.post(format!("{url}/recurring")).bearer_auth(token).json(&plan);
        request.send().await.expect("the API answers").status().as_u16()
    }
}
