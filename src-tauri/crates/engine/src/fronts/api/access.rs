//! Who is calling, and which subscriptions they may see.

use std::sync::Arc;

use axum::Extension;
use axum::extract::{FromRequestParts, Path, Request, State};
use axum::http::header::AUTHORIZATION;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::Next;
use axum::response::Response;
use duebook_billing::message;

use super::failure::Failure;
use super::{is_enabled, tokens};
use crate::Engine;
use crate::accounts::listener::{Allowance, Trusted};
use crate::accounts::{self, Account};
use crate::base::error::crashed;

const REQUESTS_PER_SECOND: u32 = 500;

/// When a listener answers the engine API.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ApiSwitch {
    Always,
    IfEnabled,
}

/// Checks tokens, and gives each an allowance of its own.
pub(super) struct Gate {
    engine: Engine,
    opening: ApiSwitch,
    allowance: Allowance,
}

#[derive(Clone)]
pub(super) struct Caller {
    /// Names the token in the events that it causes.
    pub engine: Engine,
    pub account: Account,
}

/// The subscription in the path, which Duebook runs for the caller's account.
pub(super) struct Owned {
    pub engine: Engine,
    pub id: i64,
    pub ulid: String,
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then_some(token.trim())
}

fn unauthorized() -> Failure {
    let why = message!("Send a valid token in the header “Authorization: Bearer …”.");
    Failure::new(StatusCode::UNAUTHORIZED, why)
}

fn too_many() -> Failure {
    Failure::new(StatusCode::TOO_MANY_REQUESTS, message!("Too many requests in this second."))
}

impl Gate {
    pub fn new(engine: &Engine, opening: ApiSwitch) -> Self {
        let allowance = Allowance::new(engine, REQUESTS_PER_SECOND);
        Self { engine: engine.clone(), opening, allowance }
    }

    /// The token is checked first, since until then nobody knows whose allowance to use.
    pub async fn identify(&self, token: &str, connection: &Trusted) -> Result<Caller, Failure> {
        let Self { engine, opening, allowance } = self;
        let Some((id, account)) = tokens::recognise(engine, token).await? else {
            return Err(if allowance.admits_unauthenticated() {
                unauthorized()
            } else {
                too_many()
            });
        };
        connection.set();
        if !allowance.admits(&id) {
            return Err(too_many());
        }
        let mut read = engine.read().await?;
        if *opening == ApiSwitch::IfEnabled && !is_enabled(&mut read).await? {
            let why = message!("The engine API is switched off in Duebook's settings.");
            return Err(Failure::new(StatusCode::FORBIDDEN, why));
        }
        let account = accounts::with_id(&mut read, account).await?;
        Ok(Caller { engine: engine.acting_as(&format!("API {id}")), account })
    }
}

pub(super) async fn admit(
    State(gate): State<Arc<Gate>>,
    Extension(connection): Extension<Trusted>,
    mut request: Request,
    next: Next,
) -> Result<Response, Failure> {
    let token = bearer(request.headers()).unwrap_or_default().to_owned();
    let caller = gate.identify(&token, &connection).await?;
    request.extensions_mut().insert(caller);
    // In a task of its own, so that a caller who hangs up cannot cut a commit short.
    Ok(tokio::spawn(next.run(request)).await.map_err(crashed)?)
}

impl FromRequestParts<()> for Caller {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, (): &()) -> Result<Self, Failure> {
        parts.extensions.remove().ok_or_else(unauthorized)
    }
}

impl FromRequestParts<()> for Owned {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, (): &()) -> Result<Self, Failure> {
        let Caller { engine, account } = Caller::from_request_parts(parts, &()).await?;
        let path = Path::<String>::from_request_parts(parts, &()).await;
        let ulid = path.map_err(|_| Failure::not_found())?.0.to_ascii_uppercase();
        let query = sqlx::query_scalar(
            "SELECT id FROM subscriptions WHERE ulid = ? AND account_id = ? AND runner = 'local'",
        );
        let query = query.bind(ulid.clone()).bind(account.id);
        let id = query.fetch_optional(&mut *engine.read().await?).await?;
        Ok(Self { engine, id: id.ok_or_else(Failure::not_found)?, ulid })
    }
}
