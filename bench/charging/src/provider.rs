//! A provider on loopback that accepts every charge, in TBC's words, and counts them by card.
//! The sandbox does far more for each request, and would be what is measured.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use http_body_util::{BodyExt, Full};
use hyper::body::{Bytes, Incoming};
use hyper::header::CONTENT_TYPE;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use serde::Deserialize;
use tokio::net::TcpListener;
use tokio::sync::Notify;

#[derive(Default)]
pub struct Ledger {
    pub by_card: HashMap<String, u32>,
    received: usize,
    /// From the first request to the last reply.
    span: Option<(Instant, Instant)>,
}

impl Ledger {
    pub fn seconds(&self) -> f64 {
        self.span.map_or(0.0, |(first, last)| (last - first).as_secs_f64())
    }
}

pub struct Provider {
    pub url: String,
    /// Told when half of the expected charges have come.
    pub halfway: Notify,
    expected: usize,
    latency: Duration,
    ledger: Mutex<Ledger>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Charge {
    rec_id: String,
}

impl Provider {
    /// Serves on one thread of its own until the program ends.
    pub fn start(expected: usize, latency: Duration) -> Result<Arc<Self>> {
        let listener = std::net::TcpListener::bind("127.0.0.1:0")?;
        listener.set_nonblocking(true)?;
        let url = format!("http://{}/v1/tpay", listener.local_addr()?);
        let (halfway, ledger) = (Notify::new(), Mutex::default());
        let provider = Arc::new(Self { url, halfway, expected, latency, ledger });
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let serving = provider.clone().serve(listener);
        std::thread::spawn(move || runtime.block_on(serving));
        Ok(provider)
    }

    /// What has come since the last call.
    pub fn take_ledger(&self) -> Ledger {
        std::mem::take(&mut self.ledger())
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn serve(self: Arc<Self>, listener: std::net::TcpListener) -> Result<()> {
        let listener = TcpListener::from_std(listener)?;
        loop {
            let (socket, _) = listener.accept().await?;
            socket.set_nodelay(true)?;
            let provider = self.clone();
            let service = service_fn(move |request| provider.clone().answer(request));
            tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(socket), service));
        }
    }

    async fn answer(self: Arc<Self>, request: Request<Incoming>) -> Result<Response<Full<Bytes>>> {
        let login = request.uri().path().ends_with("/access-token");
        let body = request.into_body().collect().await?.to_bytes();
        let reply = match login {
            true => r#"{"access_token":"bench","expires_in":86400}"#.to_owned(),
            false => self.charge(serde_json::from_slice(&body)?).await,
        };
        Ok(Response::builder().header(CONTENT_TYPE, "application/json").body(reply.into())?)
    }

    async fn charge(&self, charge: Charge) -> String {
        let number = {
            let (mut ledger, now) = (self.ledger(), Instant::now());
            *ledger.by_card.entry(charge.rec_id).or_default() += 1;
            ledger.span = Some((ledger.span.map_or(now, |(first, _)| first), now + self.latency));
            ledger.received += 1;
            ledger.received
        };
        if number == self.expected / 2 {
            self.halfway.notify_waiters();
        }
        if !self.latency.is_zero() {
            tokio::time::sleep(self.latency).await;
        }
        format!(r#"{{"payId":"pay-{number}","status":"Succeeded","amount":49.0,"currency":"GEL"}}"#)
    }
}
