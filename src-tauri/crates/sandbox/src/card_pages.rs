//! The providers' hosted card pages, and the payer who fills one in.

use std::collections::HashMap;

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::call::Call;
use crate::notifications::send;
use crate::world::{Shared, World};
use crate::{Notification, Provider, Sandbox, Signing, Time, tbc, tpay};

const EXPLANATION: &str = "This stands for a bank's card page. No card can be entered here: \
    play the payer with the button in Duebook's demo, or with POST /control/card-page.\n";

/// The pages that can still be filled in, by the id of their payment or tokenization.
#[derive(Default, Serialize, Deserialize)]
pub struct Pages(HashMap<String, Page>);

#[derive(Serialize, Deserialize)]
struct Page {
    provider: Provider,
    notification_url: Option<String>,
}

/// What filling in a page led to. Nothing has been sent yet.
#[derive(Clone, Debug)]
pub struct Filled {
    pub notification: Option<Notification>,
    /// Where the request that opened the page asked for it to go.
    pub url: Option<String>,
}

impl Pages {
    /// Returns the link for the payer.
    pub fn open(&mut self, call: &Call, id: &str, notification_url: Option<String>) -> String {
        self.0.insert(id.to_owned(), Page { provider: call.provider, notification_url });
        format!("{}/card-page/{id}", origin(call.header("host")))
    }
}

fn origin(host: Option<&str>) -> String {
    format!("http://{}", host.unwrap_or("127.0.0.1"))
}

fn fill(world: &mut World, link: &str, accepted: bool, now: Time) -> Option<Filled> {
    let id = link.rsplit('/').next()?;
    let page = world.card_pages.0.get(id)?;
    let url = page.notification_url.clone();
    let notification = match page.provider {
        Provider::Tpay => tpay::tokens::fill(world, id, accepted, now)?,
        _ => Some(tbc::cards::fill(world, id, accepted, now)?),
    };
    // After a decline, Tpay's page lets the payer try again.
    if notification.is_some() {
        world.card_pages.0.remove(id);
    }
    Some(Filled { notification, url })
}

impl Sandbox {
    /// Enters a card as the payer, which the bank accepts or declines. `None` if the link is
    /// unknown, used or expired. Pass the notification to [`Self::notify`], or leave it lost.
    pub fn fill_card_page(&self, link: &str, accepted: bool) -> Option<Filled> {
        let now = self.shared.now();
        fill(&mut self.shared.world(), link, accepted, now)
    }
}

pub fn routes() -> Router<Shared> {
    Router::new()
        .route("/card-page/{id}", get(async || EXPLANATION))
        .route("/control/card-page", post(fill_and_notify))
        .route("/control/notify", post(notify))
}

type Controlled = Result<Json<Value>, (StatusCode, String)>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fill {
    link: String,
    accepted: bool,
}

async fn fill_and_notify(
    State(shared): State<Shared>,
    headers: HeaderMap,
    Json(request): Json<Fill>,
) -> Controlled {
    let now = shared.now();
    let filled = fill(&mut shared.world(), &request.link, request.accepted, now);
    let filled = filled.ok_or((StatusCode::NOT_FOUND, "No such page is open".to_owned()))?;
    let Some((notification, url)) = filled.notification.zip(filled.url) else {
        return Ok(Json(Value::Null));
    };
    notify(headers, Json(Notify { url, notification, signing: Signing::Production })).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Notify {
    url: String,
    notification: Notification,
    #[serde(default)]
    signing: Signing,
}

async fn notify(headers: HeaderMap, Json(request): Json<Notify>) -> Controlled {
    let origin = origin(headers.get("host").and_then(|host| host.to_str().ok()));
    let answer = send(&origin, &request.url, &request.notification, request.signing).await;
    Ok(Json(json!(answer.map_err(|error| (StatusCode::BAD_GATEWAY, error.to_string()))?)))
}
