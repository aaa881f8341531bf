//! The route: check a notification, store it, and only then acknowledge it.

use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::header::{CONTENT_TYPE, RETRY_AFTER};
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::map_response_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use duebook_billing::{Message, message};
use duebook_providers::{Client, Notification, NotificationStyle, Provider, Subject, Unverified};
use sha2::{Digest, Sha256};

use super::{NotificationKind, hints};
use crate::accounts::listener::{Allowance, merchant_id, record_refusal};
use crate::accounts::{self, Account};
use crate::base::text;
use crate::store::json;
use crate::{Engine, Error, Result};

/// The rate limit: for all refused requests together, and for the repeats of each accepted message.
const PER_SECOND: u32 = 100;

/// A refusal and its reason. The status is never 404, after which Tpay would not send the message
/// again.
struct Refused(StatusCode, Message);

impl From<Error> for Refused {
    fn from(error: Error) -> Self {
        Self(StatusCode::SERVICE_UNAVAILABLE, error.message)
    }
}

impl From<Unverified> for Refused {
    fn from(unverified: Unverified) -> Self {
        match unverified {
            Unverified::Invalid(why) => Self(StatusCode::FORBIDDEN, why),
            Unverified::Unavailable(why) => Self(StatusCode::SERVICE_UNAVAILABLE, why),
        }
    }
}

pub(crate) fn routes(engine: &Engine) -> Router {
    let allowance = Arc::new(Allowance::new(engine, PER_SECOND));
    Router::new()
        .route("/notifications/{account}", post(receive))
        .fallback(astray)
        .with_state((engine.clone(), allowance.clone()))
        .layer(map_response_with_state(allowance, limit_refused))
}

type Shared = State<(Engine, Arc<Allowance>)>;

/// Only refused requests count towards this limit, so a flood cannot keep a genuine message out.
async fn limit_refused(State(allowance): State<Arc<Allowance>>, response: Response) -> Response {
    if response.status().is_success() || allowance.admits_unauthenticated() {
        response
    } else {
        too_many()
    }
}

fn too_many() -> Response {
    (StatusCode::TOO_MANY_REQUESTS, [(RETRY_AFTER, "1")]).into_response()
}

async fn astray(State((engine, _)): Shared, headers: HeaderMap) -> Response {
    let mut known =
        Provider::ALL.iter().filter_map(|it| it.profile().notifications.signature_header());
    if known.any(|header| headers.contains_key(header)) {
        return refuse(&engine, "", wrong_address());
    }
    StatusCode::NOT_FOUND.into_response()
}

fn wrong_address() -> Refused {
    Refused(StatusCode::FORBIDDEN, message!("It was sent to an address that no account has."))
}

/// The reason is for the merchant. The sender is told nothing.
fn refuse(engine: &Engine, account: &str, Refused(status, reason): Refused) -> Response {
    record_refusal(engine, account, reason);
    (status, "FALSE").into_response()
}

async fn receive(
    State((engine, allowance)): Shared,
    Path(id): Path<String>,
    headers: HeaderMap,
    body: Bytes,
) -> Response {
    let found = async { accounts::all(&mut *engine.read().await?).await }.await;
    let account = match found.map(|all| all.into_iter().find(|account| account.ulid == id)) {
        Ok(Some(account)) => account,
        Ok(None) => return refuse(&engine, "", wrong_address()),
        Err(error) => return refuse(&engine, "", error.into()),
    };
    let answer = match account.provider.profile().notifications {
        NotificationStyle::Signed { header } => {
            let signature = headers.get(header).and_then(|value| value.to_str().ok());
            receive_signed(&engine, &allowance, &account, signature, &body).await
        }
        NotificationStyle::Unsigned { payment_id } => {
            receive_unsigned(&engine, &allowance, &account, payment_id(&body)).await
        }
        NotificationStyle::NotSent => Err(wrong_address()),
    };
    answer.unwrap_or_else(|refused| refuse(&engine, &account.name, refused))
}

async fn receive_signed(
    engine: &Engine,
    allowance: &Allowance,
    account: &Account,
    signature: Option<&str>,
    body: &[u8],
) -> Result<Response, Refused> {
    let client = engine.ability(account, Client::notifications).map_err(Error::from)?;
    let notification = client.open(account.environment, signature, body, engine.now()).await?;
    // Any merchant can get a signed message and replay it, so each message has an allowance of its
    // own.
    if !allowance.admits(&text::hex(&Sha256::digest(body))) {
        return Ok(too_many());
    }
    if let Some(named) = &notification.merchant_id {
        let own = merchant_id(&mut *engine.read().await?, account).await?.ok_or_else(|| {
            let why = message!(
                "It is for merchant {id}. If that is you, enter it as the account's merchant ID.",
                id = named
            );
            Refused(StatusCode::SERVICE_UNAVAILABLE, why)
        })?;
        if own != *named {
            let why = message!("It is for another merchant ({id}).", id = named);
            return Err(Refused(StatusCode::FORBIDDEN, why));
        }
    }
    store(engine, account, &notification, body).await?;
    let (content_type, text) = client.acknowledgement(&notification);
    Ok(([(CONTENT_TYPE, content_type)], text).into_response())
}

/// A repeat is acted on again, since a later change to a token or alias can have the same body.
async fn store(
    engine: &Engine,
    account: &Account,
    message: &Notification,
    body: &[u8],
) -> Result<()> {
    let mut write = engine.write().await?;
    let outcome = hints::follow(&mut write, account, &message.subject).await?;
    // A message that names no merchant and nothing of this account's is not stored: any merchant
    // can have one signed and sent here.
    if outcome.is_none() && message.merchant_id.is_none() {
        record_refusal(engine, &account.name, hints::not_known());
        return Ok(());
    }
    let now = write.now.timestamp();
    sqlx::query(
        "INSERT INTO notifications (account_id, digest, received_at, kind, outcome, body)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6)
         ON CONFLICT DO UPDATE SET deliveries = deliveries + 1, received_at = ?3",
    )
    .bind(account.id)
    .bind(Sha256::digest(body).to_vec())
    .bind(now)
    .bind(kind(&message.subject).as_str())
    .bind(json(&outcome.unwrap_or_else(hints::not_known))?)
    .bind(body)
    .execute(&mut *write)
    .await?;
    write.commit().await
}

fn kind(subject: &Subject) -> NotificationKind {
    match subject {
        Subject::Transaction { .. } => NotificationKind::Transaction,
        Subject::Test => NotificationKind::Test,
        Subject::Aliases(_) => NotificationKind::Alias,
        Subject::Tokenization { .. } => NotificationKind::Tokenization,
        Subject::TokenUpdate(_) => NotificationKind::TokenUpdate,
        Subject::Recurring { .. } => NotificationKind::Recurring,
        Subject::Other { .. } => NotificationKind::Other,
    }
}

/// An unsigned callback is not stored, and the reply does not say whether the payment is known.
async fn receive_unsigned(
    engine: &Engine,
    allowance: &Allowance,
    account: &Account,
    payment_id: Option<String>,
) -> Result<Response, Refused> {
    let unreadable = || Refused(StatusCode::BAD_REQUEST, message!("It names no payment."));
    let id = payment_id.ok_or_else(unreadable)?;
    if !allowance.admits(&format!("unsigned {id}")) {
        return Ok(too_many());
    }
    hints::follow_unsigned(engine, account, &id).await?;
    Ok(StatusCode::OK.into_response())
}
