//! A provider on loopback that delays its replies and notes when each request came.
//! The sandbox does far more for each request, and would be what is measured.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use http_body_util::{BodyExt, Full};
use hyper::body::{Bytes, Incoming};
use hyper::header::CONTENT_TYPE;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use tokio::net::TcpListener;
use tokio::sync::Notify;

use crate::protocol::{Ledger, Protocol, Reply};
use crate::{IN_FLIGHT, latency};

/// Requests at each end of a run that are not timed: the opening burst, and those that come while
/// a sender is running out of charges.
const UNTIMED: usize = 2 * IN_FLIGHT;

/// What the provider saw of one run.
#[derive(Default)]
pub struct Traffic {
    pub ledger: Ledger,
    /// Of the requests that make up charges.
    pub arrivals: Vec<Instant>,
    pub most_in_flight: usize,
    in_flight: usize,
}

impl Traffic {
    /// The rate while the sender has work for every slot.
    pub fn requests_per_second(&self) -> Result<f64> {
        let timed = self.arrivals.get(UNTIMED..self.arrivals.len().saturating_sub(UNTIMED));
        let Some([first, between @ .., last]) = timed else {
            bail!("{} requests are too few to time", self.arrivals.len());
        };
        Ok((between.len() + 1) as f64 / (*last - *first).as_secs_f64())
    }
}

pub struct Provider {
    pub url: String,
    /// Told when half of the expected requests have come.
    pub halfway: Notify,
    mean_latency: Duration,
    /// One for each expected request.
    delays: Vec<Duration>,
    traffic: Mutex<Traffic>,
}

impl Provider {
    /// Serves on one thread of its own until the program ends.
    pub fn start(protocol: Protocol, charges: usize, mean_latency: Duration) -> Result<Arc<Self>> {
        let listener = std::net::TcpListener::bind("127.0.0.1:0")?;
        listener.set_nonblocking(true)?;
        let provider = Arc::new(Self {
            url: format!("http://{}{}", listener.local_addr()?, protocol.base_path()),
            halfway: Notify::new(),
            mean_latency,
            delays: latency::delays(charges * protocol.requests_per_charge(), mean_latency),
            traffic: Mutex::default(),
        });
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let serving = provider.clone().serve(listener);
        std::thread::spawn(move || runtime.block_on(serving));
        Ok(provider)
    }

    /// What has come since the last call.
    pub fn take_traffic(&self) -> Traffic {
        std::mem::take(&mut self.traffic())
    }

    fn traffic(&self) -> MutexGuard<'_, Traffic> {
        self.traffic.lock().unwrap_or_else(PoisonError::into_inner)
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
        let (head, body) = request.into_parts();
        let body = body.collect().await?.to_bytes();
        let reply = self.traffic().ledger.answer(&head.method, &head.uri, &body);
        // The sender sees only a closed connection, so the cause is printed here.
        let reply = reply
            .with_context(|| format!("the provider cannot answer {} {}", head.method, head.uri))
            .inspect_err(|error| eprintln!("{error:#}"))?;
        let text = match reply {
            Reply::Charging(text) => {
                wait(self.arrive()).await;
                let mut traffic = self.traffic();
                traffic.in_flight = traffic.in_flight.saturating_sub(1);
                text
            }
            Reply::Other(text) => {
                wait(self.mean_latency).await;
                text
            }
        };
        Ok(Response::builder().header(CONTENT_TYPE, "application/json").body(text.into())?)
    }

    /// Notes a request of a charge, and returns its delay.
    fn arrive(&self) -> Duration {
        let mut traffic = self.traffic();
        let position = traffic.arrivals.len();
        traffic.arrivals.push(Instant::now());
        traffic.in_flight += 1;
        traffic.most_in_flight = traffic.most_in_flight.max(traffic.in_flight);
        if position == self.delays.len() / 2 {
            self.halfway.notify_waiters();
        }
        self.delays.get(position).copied().unwrap_or(self.mean_latency)
    }
}

/// Even a sleep of zero waits for the timer's next millisecond.
async fn wait(delay: Duration) {
    if !delay.is_zero() {
        tokio::time::sleep(delay).await;
    }
}
