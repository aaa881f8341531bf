//! Answering `/health` under a flood. It takes no token, so a refusal would reach the real monitor.

use std::sync::{Mutex, PoisonError};

use axum::body::{Body, Bytes, to_bytes};
use axum::response::{IntoResponse, Response};

use crate::Engine;
use crate::accounts::listener::Allowance;

const CHECKS_PER_SECOND: u32 = 100;

pub(super) struct HealthCache {
    checks: Allowance,
    latest: Mutex<Option<Response<Bytes>>>,
}

impl HealthCache {
    pub fn new(engine: &Engine) -> Self {
        Self { checks: Allowance::new(engine, CHECKS_PER_SECOND), latest: Mutex::default() }
    }

    /// Makes the check, or repeats the latest answer if this second has had its checks.
    pub async fn answer(&self, check: impl Future<Output: IntoResponse>) -> Response {
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let repeated = if self.checks.admits_unauthenticated() { None } else { latest().clone() };
        if let Some(answer) = repeated {
            return answer.map(Body::from);
        }
        let (head, body) = check.await.into_response().into_parts();
        let answer =
            Response::from_parts(head, to_bytes(body, usize::MAX).await.unwrap_or_default());
        *latest() = Some(answer.clone());
        answer.map(Body::from)
    }
}
