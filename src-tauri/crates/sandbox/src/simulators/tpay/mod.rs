//! Tpay's Open API.

pub mod authority;
pub mod blik;
mod charging;
mod declines;
mod input;
mod listing;
mod recurring;
pub mod refunds;
pub mod tokens;
mod transactions;
mod view;

use axum::Router;
use axum::routing::{MethodFilter, MethodRouter};
use chrono::{NaiveDateTime, TimeDelta};
use chrono_tz::Tz;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::endpoint::{Handler, endpoint};
use super::{Shared, Simulator, World};
use crate::call::{BadBody, Call, Handled};
use crate::logins::CREDENTIAL;
use crate::reply::Reply;
use crate::{Provider, Time};
pub use recurring::Plans;
pub use transactions::Transactions;

pub const BASE: &str = "/tpay";
const ZONE: Tz = Tz::Europe__Warsaw;
const TIME_FORMAT: &str = "%Y-%m-%d %H:%M:%S";
const DEFAULT_LIMIT: usize = 35;
const MAX_LIMIT: usize = 100;
const MAX_PAGE: usize = 1_000_000;
const TOKEN_LIFETIME: TimeDelta = TimeDelta::hours(2);

pub(super) const SIMULATOR: Simulator = Simulator {
    name: "tpay",
    base_path: BASE,
    routes: || Router::new().nest(BASE, routes()),
    error_format: general_error,
};

fn routes() -> Router<Shared> {
    Router::new()
        .merge(recurring::routes())
        .route("/oauth/auth", post("login", login))
        .route("/x509/{file}", get("certificate", authority::certificate))
        .route("/tokens", post("tokenize", tokens::tokenize))
        .route("/tokens/{token}", get("read_token", tokens::read))
        .route(
            "/tokens/{token}",
            endpoint(Provider::Tpay, MethodFilter::DELETE, "delete_card", tokens::delete),
        )
        .route("/blik/alias", post("register_alias", blik::aliases::register))
        .route("/blik/alias/{value}", get("read_alias", blik::aliases::read))
        .route(
            "/blik/alias/{value}",
            endpoint(Provider::Tpay, MethodFilter::DELETE, "remove_alias", blik::aliases::remove),
        )
        .route("/transactions", post("create", charging::create))
        .route("/transactions", get("list", listing::list))
        .route("/transactions/{id}", get("read", charging::read))
        .route("/transactions/{id}/pay", post("pay", charging::pay))
        .route("/transactions/{id}/refunds", post("refund", refunds::create))
        .route("/transactions/{id}/refunds", get("read refunds", refunds::of_transaction))
        .route("/refunds", get("list refunds", refunds::list))
        .route("/refunds/{id}", get("read refund", refunds::one))
        .route("/transactions/{id}/cancel", post("cancel", charging::cancel))
}

fn get(name: &'static str, handler: Handler) -> MethodRouter<Shared> {
    endpoint(Provider::Tpay, MethodFilter::GET, name, handler)
}

fn post(name: &'static str, handler: Handler) -> MethodRouter<Shared> {
    endpoint(Provider::Tpay, MethodFilter::POST, name, handler)
}

/// As Tpay's PHP library sends it.
#[derive(Deserialize)]
struct Login {
    client_id: String,
    client_secret: String,
}

fn login(world: &mut World, call: &Call) -> Handled {
    let token = if call.is_form() {
        world.logins.open(call, TOKEN_LIFETIME)
    } else {
        let Login { client_id, client_secret } = body(call)?;
        let right = client_id == CREDENTIAL && client_secret == CREDENTIAL;
        (right && !call.conditions.wrong_credentials)
            .then(|| world.logins.issue(call, TOKEN_LIFETIME))
    };
    let token = token.ok_or_else(|| error(401, "invalid_client", "", "Wrong client or secret"))?;
    let body = json!({
        "issued_at": call.now.timestamp(),
        "scope": "read",
        "token_type": "Bearer",
        "expires_in": TOKEN_LIFETIME.num_seconds(),
        "client_id": CREDENTIAL,
        "access_token": token,
    });
    Ok(Reply::json(200, &body))
}

fn authorise(world: &World, call: &Call) -> Result<(), Reply> {
    let admitted = world.logins.admit(call).then_some(());
    admitted.ok_or_else(|| error(401, "access_denied", "", "The access token is not valid"))
}

fn body<T: DeserializeOwned>(call: &Call) -> Result<T, Reply> {
    call.json().map_err(|bad| match bad {
        BadBody::ContentType => wrong_content_type(),
        BadBody::Shape(text) if text.starts_with("missing field") => {
            error(400, "field_required", "", &text)
        }
        BadBody::Shape(text) => error(400, "not_valid", "", &text),
    })
}

fn wrong_content_type() -> Reply {
    error(400, "incorrect_content_type", "", "Wrong Content-Type")
}

/// Refuses the request over `field` unless `valid`.
fn require(valid: bool, field: &str) -> Result<(), Reply> {
    if valid { Ok(()) } else { Err(not_valid(field)) }
}

fn not_valid(field: &str) -> Reply {
    error(400, "not_valid", field, &format!("The value of {field} is not valid"))
}

fn write_time(time: Time, format: &str) -> String {
    time.with_timezone(&ZONE).format(format).to_string()
}

/// An hour that daylight saving repeats is read as its later occurrence, the worse for `from`.
fn query_time(text: &str) -> Option<Time> {
    let local = NaiveDateTime::parse_from_str(text, TIME_FORMAT).ok()?;
    Some(local.and_local_timezone(ZONE).latest()?.to_utc())
}

fn query_number(text: &str, most: usize) -> Option<usize> {
    text.parse().ok().filter(|number| (1..=most).contains(number))
}

fn request_id() -> String {
    format!("{:016x}", fastrand::u64(..))
}

pub fn general_error(status: u16, text: &str) -> Reply {
    error(status, "general", "", text)
}

fn error(status: u16, code: &str, field: &str, text: &str) -> Reply {
    let error = json!({
        "errorCode": code, "errorMessage": text, "fieldName": field, "devMessage": "", "docUrl": "",
    });
    let body = json!({ "result": "failed", "requestId": request_id(), "errors": [error] });
    Reply::json(status, &body)
}
