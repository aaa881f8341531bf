//! TBC Bank's Checkout API.

pub mod cards;
mod charging;
mod payments;
pub mod settling;

use axum::Router;
use axum::routing::MethodFilter;
use chrono::TimeDelta;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::endpoint::endpoint;
use super::{Shared, Simulator, World};
use crate::Provider;
use crate::call::{BadBody, Call, Handled};
use crate::logins::CREDENTIAL;
use crate::reply::Reply;
pub use payments::Payments;

pub const BASE: &str = "/tbc/v1/tpay";
const CURRENCIES: [&str; 3] = ["GEL", "USD", "EUR"];
const TOKEN_LIFETIME: TimeDelta = TimeDelta::days(1);

pub(super) const SIMULATOR: Simulator = Simulator {
    name: "tbc",
    base_path: BASE,
    routes: || Router::new().nest(BASE, routes()),
    error_format: problem,
};

fn routes() -> Router<Shared> {
    let get = |name, handler| endpoint(Provider::Tbc, MethodFilter::GET, name, handler);
    let post = |name, handler| endpoint(Provider::Tbc, MethodFilter::POST, name, handler);
    Router::new()
        .route("/access-token", post("login", login))
        .route("/payments", post("create", cards::create))
        .route("/payments/{id}/delete", post("delete_card", cards::delete))
        .route("/payments/execution", post("pay", charging::execute))
        .route("/payments/{id}/completion", post("complete", settling::complete))
        .route("/payments/{id}/cancel", post("refund", settling::cancel))
        .route("/payments/{id}", get("read", charging::details))
}

fn login(world: &mut World, call: &Call) -> Handled {
    check_api_key(call)?;
    if !call.is_form() {
        return Err(wrong_content_type());
    }
    let token = world.logins.open(call, TOKEN_LIFETIME);
    let token = token.ok_or_else(|| problem(400, "Invalid client id or secret"))?;
    let expires_in = TOKEN_LIFETIME.num_seconds();
    let body = json!({ "access_token": token, "token_type": "Bearer", "expires_in": expires_in });
    Ok(Reply::json(200, &body))
}

fn check_api_key(call: &Call) -> Result<(), Reply> {
    let right = call.header("apikey") == Some(CREDENTIAL);
    right.then_some(()).ok_or_else(|| problem(401, "Invalid Api Key"))
}

fn authorise(world: &World, call: &Call) -> Result<(), Reply> {
    check_api_key(call)?;
    world.logins.admit(call).then_some(()).ok_or_else(|| problem(401, "Invalid Access Token"))
}

fn body<T: DeserializeOwned>(call: &Call) -> Result<T, Reply> {
    call.json().map_err(|bad| match bad {
        BadBody::ContentType => wrong_content_type(),
        BadBody::Shape(text) => problem(400, &text),
    })
}

fn wrong_content_type() -> Reply {
    problem(415, "Unsupported media type")
}

/// Refuses the request over `field` unless `valid`.
fn require(valid: bool, field: &str) -> Result<(), Reply> {
    if valid { Ok(()) } else { Err(not_valid(field)) }
}

fn not_valid(field: &str) -> Reply {
    problem(400, &format!("The value of {field} is not valid"))
}

fn not_found() -> Reply {
    problem(404, "No such payment")
}

fn check_extras(extra: Option<&str>, extra2: Option<&str>) -> Result<(), Reply> {
    let plain = |it: &str, most| it.len() <= most && it.bytes().all(|it| matches!(it, b' '..=b'~'));
    require(extra.is_none_or(|it| plain(it, 25)), "extra")?;
    require(extra2.is_none_or(|it| plain(it, 52)), "extra2")
}

pub fn problem(status: u16, title: &str) -> Reply {
    Reply::json(status, &problem_body(status, title))
}

fn problem_body(status: u16, title: &str) -> Value {
    json!({
        "type": "about:blank",
        "title": title,
        "status": status.to_string(),
        "systemCode": format!("sandbox.{status}"),
    })
}

/// The whole reply to a call that has nothing else to say.
fn envelope() -> Value {
    json!({ "httpStatusCode": 200, "developerMessage": null, "userMessage": null })
}
