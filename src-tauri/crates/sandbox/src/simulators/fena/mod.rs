//! Fena's standing orders, through its merchant API and its partner API.

mod calendar;
mod control;
mod input;
mod merchant;
mod orders;
mod payer;
mod view;

use axum::Router;
use axum::routing::{self, MethodFilter, MethodRouter};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::endpoint::{Handler, endpoint};
use super::{Shared, Simulator};
use crate::Provider;
use crate::call::{BadBody, Call};
use crate::reply::Reply;
pub use control::OrderControl;
pub use orders::{Execution, Orders};

const BASE: &str = "/fena";
const PAGE: &str = "/pay";
/// The one company that the partner's key manages.
const COMPANY: &str = "000000000000000000000001";
/// The receiving accounts, the default first.
const BANK_ACCOUNTS: [&str; 2] = ["000000000000000000000002", "000000000000000000000003"];

/// Each API has its own orders, as two companies would.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Api {
    Merchant,
    Partner,
}

pub(super) const SIMULATOR: Simulator =
    Simulator { name: "fena", base_path: BASE, routes, error_format: error };

fn routes() -> Router<Shared> {
    let fena = Router::new()
        .nest("/payments/recurring", recurring::<false>())
        .nest(&format!("/partner/companies/{COMPANY}/payments/recurring"), recurring::<true>())
        .route("/company/bank-accounts/list", get("accounts", merchant::bank_accounts))
        // The payer's calls as an older API had them.
        .route("/providers/list", get("banks", payer::banks))
        .route("/payment-flow/initiate", post("initiate", payer::initiate))
        .route(PAGE, routing::get(payer::page).post(payer::answer));
    let payment_flow = Router::new()
        .route("/providers/list", get("banks", payer::banks))
        .route("/initiate", post("initiate", payer::initiate));
    control::routes().nest(BASE, fena).nest("/public/payment-flow", payment_flow)
}

fn recurring<const PARTNER: bool>() -> Router<Shared> {
    Router::new()
        .route("/create", post("draft", merchant::create::<PARTNER, false>))
        .route("/create-and-process", post("create", merchant::create::<PARTNER, true>))
        .route("/list", get("list", merchant::list::<PARTNER>))
        .route("/{id}", get("read", merchant::read::<PARTNER>))
        .route("/{id}/edit", post("edit", merchant::edit::<PARTNER>))
        .route("/{id}/process", post("process", merchant::process::<PARTNER>))
        .route("/{id}/delete", post("delete", merchant::delete::<PARTNER>))
}

fn get(name: &'static str, handler: Handler) -> MethodRouter<Shared> {
    endpoint(Provider::Fena, MethodFilter::GET, name, handler)
}

fn post(name: &'static str, handler: Handler) -> MethodRouter<Shared> {
    endpoint(Provider::Fena, MethodFilter::POST, name, handler)
}

fn body<T: DeserializeOwned>(call: &Call) -> Result<T, Reply> {
    call.json().map_err(|bad| match bad {
        BadBody::ContentType => error(415, "Unsupported media type"),
        BadBody::Shape(text) => error(400, &text),
    })
}

pub fn error(status: u16, text: &str) -> Reply {
    Reply::json(status, &json!({ "message": text }))
}
