//! The payer's side, which needs no key: the banks, choosing one, and the page behind a link.

use axum::extract::{Form, Query, State};
use axum::http::StatusCode;
use axum::response::Html;
use serde::Deserialize;
use serde_json::{Value, json};

use super::orders::Status;
use super::{body, error, view};
use crate::call::{Call, Handled};
use crate::reply::Reply;
use crate::simulators::{Shared, World};

/// Id, name, and whether Fena has withdrawn it.
const BANKS: [(&str, &str, bool); 5] = [
    ("ob-natwest", "NatWest", false),
    ("ob-barclays", "Barclays", false),
    ("ob-monzo", "Monzo", false),
    ("ob-nationwide", "Nationwide", false),
    ("ob-withdrawn", "Withdrawn Bank", true),
];

pub fn banks(_: &mut World, _: &Call) -> Handled {
    let bank = |(position, (id, name, withdrawn)): (usize, (&str, &str, bool))| {
        json!({
            "_id": format!("{position:024x}"),
            "name": name,
            "logo": "",
            "externalId": id,
            "countryId": "GB",
            "createdAt": "2021-01-01T00:00:00.000Z",
            "deletedAt": withdrawn.then_some("2024-01-01T00:00:00.000Z"),
        })
    };
    let data: Value = BANKS.into_iter().enumerate().map(bank).collect();
    Ok(Reply::json(200, &json!({ "data": data })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Initiate {
    r#type: String,
    id: String,
    provider: String,
}

pub fn initiate(world: &mut World, call: &Call) -> Handled {
    let Initiate { r#type, id, provider } = body(call)?;
    if r#type != "recurring" {
        return Err(error(400, "type is not valid"));
    }
    if !BANKS.iter().any(|(bank, _, withdrawn)| *bank == provider && !withdrawn) {
        return Err(error(404, "Provider not found"));
    }
    world.fena.catch_up(call.now, &mut world.ledger);
    let order =
        world.fena.with_link(&id).ok_or_else(|| error(404, "Recurring payment not found"))?;
    if !order.awaits_payer() {
        return Err(error(403, "This recurring payment cannot be authorised"));
    }
    let uri = format!("{}&bank={provider}", view::link(&id, call));
    Ok(Reply::json(200, &json!({ "result": { "auth_flow": { "uri": uri } } })))
}

#[derive(Deserialize)]
pub struct Link {
    rp: String,
}

#[derive(Deserialize)]
pub struct Answer {
    approve: bool,
}

type Page = (StatusCode, Html<String>);

pub async fn page(State(shared): State<Shared>, Query(link): Query<Link>) -> Page {
    let (now, world) = (shared.now(), &mut *shared.world());
    world.fena.catch_up(now, &mut world.ledger);
    let Some(order) = world.fena.with_link(&link.rp) else {
        return (StatusCode::NOT_FOUND, html("This link is no longer valid."));
    };
    let question = "<form method=post><button name=approve value=true>Authorise</button> \
                    <button name=approve value=false>Reject</button></form>";
    let (state, form) = match order.status {
        Status::Sent => ("awaits you", question),
        Status::Rejected => ("was rejected", question),
        Status::Draft | Status::Overdue => ("can no longer be authorised", ""),
        Status::Active | Status::Warning | Status::Cancelled | Status::Paid => {
            ("was authorised", "")
        }
    };
    // A reference has only letters, digits and hyphens, so it needs no escaping.
    let (reference, amount) = (&order.terms.reference, view::pounds(order.terms.amount_minor));
    (StatusCode::OK, html(&format!("The standing order {reference} of £{amount} {state}.{form}")))
}

pub async fn answer(shared: State<Shared>, link: Query<Link>, Form(answer): Form<Answer>) -> Page {
    let now = shared.now();
    shared.world().answer(&link.rp, answer.approve, now);
    page(shared, link).await
}

fn html(body: &str) -> Html<String> {
    Html(format!("<!doctype html><title>Sandbox bank</title><h1>Sandbox bank</h1><p>{body}"))
}
