//! Limits on bodies and on each sender's rate. A sender is whoever a token or a signature proves,
//! never an address: behind a proxy all have the same one.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Response};

use crate::{Clock, Engine};

pub(crate) const MAX_BODY_BYTES: usize = 64 * 1024;
const BODY_TIME: Duration = Duration::from_secs(10);

/// The requests that each sender may make in a second.
pub(crate) struct Allowance {
    per_second: u32,
    clock: Clock,
    /// The current second, and each sender's requests in it.
    used: Mutex<(i64, HashMap<String, u32>)>,
}

/// Set on a connection that has shown a valid token, so that a full server keeps it open.
#[derive(Clone, Default)]
pub(crate) struct Trusted(Arc<AtomicBool>);

impl Allowance {
    pub fn new(engine: &Engine, per_second: u32) -> Self {
        Self { per_second, clock: engine.clock().clone(), used: Mutex::default() }
    }

    pub fn admits(&self, sender: &str) -> bool {
        let now = self.clock.now().timestamp();
        let (second, used) = &mut *self.used.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::replace(second, now) != now {
            used.clear();
        }
        let count = used.entry(sender.to_owned()).or_default();
        *count = count.saturating_add(1);
        *count <= self.per_second
    }

    /// Requests with no valid token or signature all share one allowance.
    pub fn admits_unauthenticated(&self) -> bool {
        self.admits("")
    }
}

impl Trusted {
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Reads each body whole, within its limits, before a route does any work.
pub(crate) fn with_body_limits(routes: Router) -> Router {
    routes.layer(from_fn(read_body))
}

async fn read_body(request: Request, next: Next) -> Response {
    let (head, body) = request.into_parts();
    match tokio::time::timeout(BODY_TIME, to_bytes(body, MAX_BODY_BYTES)).await {
        Ok(Ok(body)) => next.run(Request::from_parts(head, Body::from(body))).await,
        Ok(Err(_)) => StatusCode::PAYLOAD_TOO_LARGE.into_response(),
        Err(_) => StatusCode::REQUEST_TIMEOUT.into_response(),
    }
}
