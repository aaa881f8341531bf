//! Limits on rate and body, applied before a route does any work.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::RETRY_AFTER;
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};

use crate::{Clock, Engine};

const BODY_TIME: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub max_body_bytes: usize,
    /// For all senders together: behind a proxy they have one address.
    pub requests_per_second: u32,
}

struct Gate {
    limits: Limits,
    clock: Clock,
    /// The current second, and the requests in it.
    seen: Mutex<(i64, u32)>,
}

pub(crate) fn limited(routes: Router, engine: &Engine, limits: Limits) -> Router {
    let gate = Gate { limits, clock: engine.clock().clone(), seen: Mutex::default() };
    routes.layer(from_fn_with_state(Arc::new(gate), guard))
}

impl Gate {
    fn admits(&self) -> bool {
        let second = self.clock.now().timestamp();
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        *seen = (second, if seen.0 == second { seen.1.saturating_add(1) } else { 1 });
        seen.1 <= self.limits.requests_per_second
    }
}

async fn guard(State(gate): State<Arc<Gate>>, request: Request, next: Next) -> Response {
    if !gate.admits() {
        return (StatusCode::TOO_MANY_REQUESTS, [(RETRY_AFTER, "1")]).into_response();
    }
    let (head, body) = request.into_parts();
    match tokio::time::timeout(BODY_TIME, to_bytes(body, gate.limits.max_body_bytes)).await {
        Ok(Ok(body)) => next.run(Request::from_parts(head, Body::from(body))).await,
        Ok(Err(_)) => StatusCode::PAYLOAD_TOO_LARGE.into_response(),
        Err(_) => StatusCode::REQUEST_TIMEOUT.into_response(),
    }
}
