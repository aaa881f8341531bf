//! Sends each request at most once, and says whether a failed one can have been processed.

use std::error::Error;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use chrono::TimeDelta;
use duebook_billing::{Message, Time, message};
use reqwest::header::{ACCEPT, DATE, HeaderMap, HeaderValue, RETRY_AFTER};
use reqwest::{Client, Method, RequestBuilder, Response, redirect, retry};
use url::Url;

use crate::reply::{Dialect, Reply};
use crate::{ClientConfig, Fault, FaultKind, Provider, Secret, WallClock};

const MAX_REPLY_BYTES: usize = 2 * 1024 * 1024;
const MAX_CONNECT_TIME: Duration = Duration::from_secs(10);
const MAX_RETRY_AFTER: TimeDelta = TimeDelta::days(1);
/// A charge written to a connection that the server is closing has an unknown result, so idle
/// ones are given up before the five seconds that the least patient common servers allow.
const MAX_IDLE_TIME: Duration = Duration::from_secs(2);

pub struct Http {
    dialect: &'static Dialect,
    base: Url,
    timeout: Duration,
    clock: WallClock,
    pool: Mutex<Pool>,
    /// The latest `Date` header and when it came.
    date: Mutex<Option<(Time, Instant)>>,
}

struct Pool {
    client: Client,
    last_used: (SystemTime, Instant),
}

impl Http {
    pub fn new(dialect: &'static Dialect, config: &ClientConfig) -> Result<Self, Fault> {
        let unavailable = |message| Fault::new(FaultKind::Unavailable, message);
        let base = Provider::check_base_url(&config.base_url).map_err(unavailable)?;
        let base = Url::parse(&base).map_err(|error| cannot_start(&error))?;
        let client = build_client(&base, config.timeout)?;
        let pool = Mutex::new(Pool { client, last_used: (SystemTime::now(), Instant::now()) });
        let (timeout, clock) = (config.timeout, config.clock.clone());
        Ok(Self { dialect, base, timeout, clock, pool, date: Mutex::default() })
    }

    pub fn provider(&self) -> Provider {
        self.dialect.provider
    }

    /// Each of `path` stays one segment, whatever characters it holds.
    pub fn request(&self, method: Method, path: &[&str]) -> Result<RequestBuilder, Fault> {
        if path.iter().any(|segment| matches!(*segment, "" | "." | "..")) {
            let message = message!("The provider's id for this payment is not valid.");
            return Err(Fault::new(FaultKind::Refused, message));
        }
        let mut url = self.base.clone();
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().extend(path);
        }
        Ok(self.client()?.request(method, url).header(ACCEPT, "application/json"))
    }

    pub fn base(&self) -> &Url {
        &self.base
    }

    /// For a public file that is outside the API.
    pub fn get(&self, url: Url) -> Result<RequestBuilder, Fault> {
        Ok(self.client()?.get(url))
    }

    /// Returns the reply, whatever its status.
    pub async fn send(&self, request: RequestBuilder) -> Result<Reply, Fault> {
        let response = request.send().await.map_err(|error| self.transport_fault(error))?;
        let status = response.status().as_u16();
        let date = header_time(response.headers(), DATE.as_str());
        if let Some(date) = date {
            *lock(&self.date) = Some((date, Instant::now()));
        }
        let retry_after = retry_after(response.headers(), || date.unwrap_or_else(&*self.clock));
        let body = match self.read_body(response).await {
            // A 401 or a 429 needs no body to be understood.
            Err(_) if matches!(status, 401 | 429) => Vec::new(),
            body => body?,
        };
        Ok(Reply::new(self.dialect, status, retry_after, body))
    }

    pub fn provider_time(&self) -> Option<Time> {
        let (date, received) = (*lock(&self.date))?;
        date.checked_add_signed(TimeDelta::from_std(received.elapsed()).ok()?)
    }

    /// The pool's idle timer stops while a laptop sleeps, but its connections die. Sleep shows as
    /// the system clock running ahead of the monotonic one, and gets a new pool.
    fn client(&self) -> Result<Client, Fault> {
        let mut pool = lock(&self.pool);
        let (wall, monotonic) = pool.last_used;
        if wall.elapsed().unwrap_or_default() > monotonic.elapsed() + MAX_IDLE_TIME {
            pool.client = build_client(&self.base, self.timeout)?;
        }
        pool.last_used = (SystemTime::now(), Instant::now());
        Ok(pool.client.clone())
    }

    async fn read_body(&self, mut response: Response) -> Result<Vec<u8>, Fault> {
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(|error| self.broken(error))? {
            if body.len() + chunk.len() > MAX_REPLY_BYTES {
                let provider = self.provider().title();
                let message = message!("{provider} sent too large a reply.", provider = provider);
                return Err(Fault::new(FaultKind::Uncertain, message));
            }
            body.extend_from_slice(&chunk);
        }
        Ok(body)
    }

    fn transport_fault(&self, error: reqwest::Error) -> Fault {
        if !error.is_connect() && !error.is_builder() {
            return self.broken(error);
        }
        let message = message!(
            "Could not connect to {provider}: {cause}.",
            provider = self.provider().title(),
            cause = root_cause(&error.without_url()),
        );
        Fault::new(FaultKind::Unavailable, message)
    }

    fn broken(&self, error: reqwest::Error) -> Fault {
        let provider = self.provider().title();
        let message: Message = if error.is_timeout() {
            message!("{provider} did not answer in time.", provider = provider)
        } else {
            message!(
                "The connection to {provider} broke before its reply was complete: {cause}.",
                provider = provider,
                cause = root_cause(&error.without_url()),
            )
        };
        Fault::new(FaultKind::Uncertain, message)
    }
}

/// A header value that debug output hides. `None` if the text cannot go in a header.
pub fn secret_header(secret: &Secret) -> Option<HeaderValue> {
    let mut value = HeaderValue::from_str(secret.expose()).ok()?;
    value.set_sensitive(true);
    Some(value)
}

fn build_client(base: &Url, timeout: Duration) -> Result<Client, Fault> {
    let mut builder = Client::builder()
        .user_agent(concat!("Duebook/", env!("CARGO_PKG_VERSION")))
        .timeout(timeout)
        // Shorter than the request's time-out, so that a host that never answers fails as not
        // reached, and not as an unknown result.
        .connect_timeout(MAX_CONNECT_TIME.min(timeout / 2))
        .redirect(redirect::Policy::none())
        .retry(retry::never())
        // HTTP/1 has one request on a connection at a time, so a broken connection leaves one
        // result unknown, not many.
        .http1_only()
        .pool_idle_timeout(MAX_IDLE_TIME)
        .tcp_nodelay(true);
    if Provider::is_loopback(base.as_str()) {
        builder = builder.no_proxy();
    }
    if base.scheme() == "http" {
        // Loading the system's certificates is slow, and fails where there are none.
        builder = builder.tls_certs_only([]);
    }
    builder.build().map_err(|error| cannot_start(&error))
}

fn cannot_start(error: &dyn Error) -> Fault {
    let message = message!("Could not set up a connection: {cause}.", cause = root_cause(error));
    Fault::new(FaultKind::Unavailable, message)
}

fn root_cause(mut error: &dyn Error) -> String {
    while let Some(source) = error.source() {
        error = source;
    }
    error.to_string()
}

fn header_time(headers: &HeaderMap, name: &str) -> Option<Time> {
    httpdate::parse_http_date(headers.get(name)?.to_str().ok()?).ok().map(Time::from)
}

/// Seconds, or a date, which is measured from the provider's own `now`.
fn retry_after(headers: &HeaderMap, now: impl FnOnce() -> Time) -> Option<TimeDelta> {
    let wait = match headers.get(RETRY_AFTER)?.to_str().ok()?.parse::<i64>() {
        Ok(seconds) => TimeDelta::try_seconds(seconds).unwrap_or(MAX_RETRY_AFTER),
        Err(_) => header_time(headers, RETRY_AFTER.as_str())? - now(),
    };
    Some(wait.clamp(TimeDelta::zero(), MAX_RETRY_AFTER))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
