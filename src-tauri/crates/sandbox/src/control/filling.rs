//! The payer who fills in a card page.

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::Value;

use super::notifying::{Controlled, Notify, Signing, notify};
use crate::simulators::{Shared, World, tbc, tpay};
use crate::{Notification, Provider, Sandbox, Time};

const EXPLANATION: &str = "This stands for a bank's card page. No card can be entered here: \
    play the payer with the button in Duebook's demo, or with POST /control/card-page.\n";

/// What filling in a page led to. Nothing has been sent yet.
#[derive(Clone, Debug)]
pub struct Filled {
    pub notification: Option<Notification>,
    /// Where the request that opened the page asked for it to go.
    pub url: Option<String>,
}

fn fill(world: &mut World, link: &str, accepted: bool, now: Time) -> Option<Filled> {
    let id = link.rsplit('/').next()?;
    let page = world.card_pages.get(id)?;
    let url = page.notification_url.clone();
    let notification = match page.provider {
        Provider::Tpay => tpay::tokens::fill(world, id, accepted, now)?,
        _ => Some(tbc::cards::fill(world, id, accepted, now)?),
    };
    // After a decline, Tpay's page lets the payer try again.
    if notification.is_some() {
        world.card_pages.close(id);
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
}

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
