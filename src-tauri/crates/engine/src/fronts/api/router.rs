//! The table of routes behind its token check, and the routes that need no bearer token.

use std::sync::Arc;

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::middleware::from_fn_with_state;
use axum::routing::{MethodFilter, get, post};

use super::access::{ApiSwitch, Gate, admit};
use super::health_cache::HealthCache;
use super::routes::{Method, ROUTES, Route};
use super::{health, login, openapi};
use crate::Engine;

pub(crate) fn router(engine: &Engine, opening: ApiSwitch) -> Router {
    let add = |router: Router, route: &Route| {
        let method = match route.method {
            Method::Get => MethodFilter::GET,
            Method::Post => MethodFilter::POST,
        };
        router.route(route.path, (route.handler)(method))
    };
    let gate = Arc::new(Gate::new(engine, opening));
    engine.monitor().expect_charger(engine.now());
    let (watched, cache) = (engine.clone(), Arc::new(HealthCache::new(engine)));
    let health = move || async move { cache.answer(health::report(watched)).await };
    let document = || async { ([(CONTENT_TYPE, "application/json")], openapi::DOCUMENT.as_str()) };
    (ROUTES.iter().fold(Router::new(), add))
        .route_layer(from_fn_with_state(gate.clone(), admit))
        .route("/oauth/auth", post(login::log_in).with_state(gate))
        .route("/health", get(health))
        .route("/openapi.json", get(document))
}
