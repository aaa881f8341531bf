//! iPOSpays' recurring payments, with its login under the same base address.

mod calls;
mod control;
mod customers;
mod input;
mod subscriptions;

use axum::Router;
use axum::routing::{MethodFilter, MethodRouter};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::endpoint::{Handler, endpoint};
use super::{Shared, Simulator};
use crate::Provider;
use crate::call::{Call, Handled};
use crate::reply::Reply;
pub use control::IposControl;
pub use subscriptions::Subscriptions;

const BASE: &str = "/ipospays";

/// What one payment does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum IposResult {
    Pay,
    Fail,
    /// Succeeds, and turns into a failure when the payer's bank takes the money back.
    Return {
        after_days: u16,
    },
    /// Takes no money, and is reported with this status.
    Status(String),
}

pub(super) const SIMULATOR: Simulator =
    Simulator { name: "ipospays", base_path: BASE, routes, error_format: error };

fn routes() -> Router<Shared> {
    let api = Router::new()
        .route("/authenticate-token", post("login", calls::log_in))
        .route("/subscription/get-cards", post("cards", calls::cards))
        .route("/subscription/setup", post("setup", calls::set_up))
        .route("/subscription/transactions", post("read", calls::read))
        .route("/subscription/status", post("status", calls::set_status));
    control::routes().nest(BASE, api)
}

fn post(name: &'static str, handler: Handler) -> MethodRouter<Shared> {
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
