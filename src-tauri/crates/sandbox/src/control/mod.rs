//! The controls that span providers, and their routes for a sandbox in another process.

pub mod filling;
pub mod notifying;
mod returns;

use axum::extract::{Path, State};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::simulators::{Shared, tpay};
use crate::{Behaviour, Conditions, Provider, Requests, ledger};

pub fn routes() -> Router<Shared> {
    let controls = Router::new()
        .nest("/blik", tpay::blik::phone::routes())
        .route("/charges", get(charges))
        .route("/requests", get(requests))
        .route("/state", get(state))
        .route("/script", post(script))
        .route("/conditions/{provider}", get(conditions).post(set_conditions).put(set_conditions))
        .route("/revoke-tokens", post(revoke_tokens))
        .route("/answer", post(answer))
        .route("/pay-late", post(pay_late))
        .route("/notify", post(notifying::notify))
        .merge(returns::routes());
    filling::routes().nest("/control", controls)
}

async fn charges(State(shared): State<Shared>) -> Json<Value> {
    let taken = shared.taken();
    Json(json!({ "count": taken.len(), "totals": ledger::totals(&taken), "charges": taken }))
}

async fn requests(State(shared): State<Shared>) -> Json<Requests> {
    Json(shared.world().requests.clone())
}

async fn state(State(shared): State<Shared>) -> ([(&'static str, &'static str); 1], String) {
    ([("content-type", "application/json")], shared.world().snapshot())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Script {
    instrument: String,
    steps: Vec<Behaviour>,
}

async fn script(State(shared): State<Shared>, Json(script): Json<Script>) -> Json<Value> {
    let reply = json!({ "steps": script.steps.len() });
    shared.script(&script.instrument, script.steps);
    Json(reply)
}

async fn conditions(
    State(shared): State<Shared>,
    Path(provider): Path<Provider>,
) -> Json<Conditions> {
    Json(*shared.world().conditions(provider))
}

async fn set_conditions(
    State(shared): State<Shared>,
    Path(provider): Path<Provider>,
    Json(conditions): Json<Conditions>,
) -> Json<Conditions> {
    shared.world().conditions.insert(provider, conditions);
    Json(conditions)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Revoke {
    provider: Provider,
}

async fn revoke_tokens(State(shared): State<Shared>, Json(revoke): Json<Revoke>) -> Json<Value> {
    shared.world().logins.revoke(revoke.provider);
    Json(json!({ "revoked": revoke.provider }))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Answer {
    key: String,
    approve: bool,
}

async fn answer(State(shared): State<Shared>, Json(answer): Json<Answer>) -> Json<Value> {
    let now = shared.now();
    Json(json!({ "answered": shared.world().answer(&answer.key, answer.approve, now) }))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PayLate {
    key: String,
}

async fn pay_late(State(shared): State<Shared>, Json(late): Json<PayLate>) -> Json<Value> {
    let now = shared.now();
    Json(json!({ "paid": shared.world().pay_late(&late.key, now) }))
}
