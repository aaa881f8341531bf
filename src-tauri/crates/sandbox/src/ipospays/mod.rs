//! iPOSpays' recurring payments, with its login under the same base address.

mod calls;
mod control;
mod customers;
mod input;
mod subscriptions;

use axum::Router;
use axum::routing::{MethodFilter, MethodRouter};
use serde_json::{Value, json};

use crate::Provider;
use crate::call::{Call, Handled, endpoint};
use crate::reply::Reply;
use crate::world::{Shared, World};
pub use control::IposControl;
pub use subscriptions::{IposResult, Subscriptions};

const BASE: &str = "/ipospays";

pub fn routes() -> Router<Shared> {
    let api = Router::new()
        .route("/authenticate-token", post("login", calls::log_in))
        .route("/subscription/get-cards", post("cards", calls::cards))
        .route("/subscription/setup", post("setup", calls::set_up))
        .route("/subscription/transactions", post("read", calls::read))
        .route("/subscription/status", post("status", calls::set_status));
    control::routes().nest(BASE, api)
}

fn post(name: &'static str, handler: fn(&mut World, &Call) -> Handled) -> MethodRouter<Shared> {
    endpoint(Provider::Ipospays, MethodFilter::POST, name, handler)
}

/// Puts the envelope round `body`.
fn reply(status: u16, message: &str, mut body: Value) -> Reply {
    body["status_code"] = json!(status);
    body["message"] = json!(message);
    body["response_code"] = json!(if status == 200 { "success" } else { "error" });
    body["request_id"] = json!(format!("SANDBOX-{:08X}", fastrand::u32(..)));
    Reply::json(status, &body)
}

fn success(call: &Call, message: &str, mut body: Value) -> Handled {
    body["timestamp"] = json!(call.now);
    Ok(reply(200, message, body))
}

pub fn error(status: u16, text: &str) -> Reply {
    reply(status, text, json!({}))
}
