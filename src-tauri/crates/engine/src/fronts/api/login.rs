//! Tpay's login, for clients that cannot do without it. The client secret is a token, and comes
//! back as the access token, so revoking it ends every login at once.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::State;
use axum::{Extension, Json};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use url::form_urlencoded;

use super::access::Gate;
use super::failure::Failure;
use crate::accounts::listener::Trusted;

/// As at Tpay. It tells a client when to log in again; the token itself does not expire.
const LIFETIME_SECONDS: u32 = 7200;

#[derive(Deserialize, JsonSchema)]
pub(super) struct Login {
    /// Any text.
    #[serde(default)]
    client_id: String,
    /// A token of the engine API.
    client_secret: String,
}

// Tpay's PHP library refuses a reply that has any other field.
#[derive(Serialize, JsonSchema)]
pub(super) struct Grant {
    issued_at: i64,
    scope: &'static str,
    token_type: &'static str,
    expires_in: u32,
    client_id: String,
    access_token: String,
}

impl Login {
    /// JSON as Tpay's library sends it, or a form as its guide does.
    fn read(body: &[u8]) -> Self {
        serde_json::from_slice(body).unwrap_or_else(|_| {
            let field = |name: &str| {
                let found = form_urlencoded::parse(body).find(|(key, _)| key == name);
                found.map(|(_, value)| value.into_owned()).unwrap_or_default()
            };
            Self { client_id: field("client_id"), client_secret: field("client_secret") }
        })
    }
}

pub(super) async fn log_in(
    State(gate): State<Arc<Gate>>,
    Extension(connection): Extension<Trusted>,
    body: Bytes,
) -> Result<Json<Grant>, Failure> {
    let Login { client_id, client_secret } = Login::read(&body);
    let token = client_secret.trim();
    let caller = gate.identify(token, &connection).await?;
    Ok(Json(Grant {
        issued_at: caller.engine.now().timestamp(),
        scope: "read",
        token_type: "Bearer",
        expires_in: LIFETIME_SECONDS,
        client_id,
        access_token: token.to_owned(),
    }))
}
