//! What the payers see in their banking apps, and what they can do there.

use axum::extract::State as With;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::aliases::{Registration, State};
use crate::simulators::tpay::input::Channel;
use crate::simulators::tpay::input::blik::Kind;
use crate::simulators::tpay::transactions::{PAYER_REFUSED, Status, Transactions};
use crate::simulators::{Shared, World};
use crate::{Sandbox, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum PromptKind {
    Payment,
    /// A payment link that has not been used.
    Link,
    Mandate,
    OneClick,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Prompt {
    /// What [`Sandbox::answer_prompt`] takes.
    pub id: String,
    pub kind: PromptKind,
    /// A payment's description or an alias's label.
    pub text: String,
    pub payer: Option<String>,
    pub amount_minor: Option<i64>,
}

impl Sandbox {
    /// The BLIK payments and aliases that wait for a payer.
    pub fn prompts(&self) -> Vec<Prompt> {
        prompts(&mut self.shared.world(), self.shared.now())
    }

    /// Returns false if there is no such prompt now.
    pub fn answer_prompt(&self, id: &str, approve: bool) -> bool {
        answer(&mut self.shared.world(), id, approve, self.shared.now())
    }

    /// Removes an alias as its payer would. Returns whether it was active.
    pub fn revoke_alias(&self, value: &str) -> bool {
        self.shared.world().blik.unregister(value, None, self.shared.now())
    }

    /// Makes a PAYID alias known, as if its payer had approved it elsewhere.
    pub fn add_alias(&self, value: &str) {
        self.shared.world().blik.adopt(value, Kind::Payid, self.shared.now());
    }
}

fn is_asked(registration: &Registration, transactions: &Transactions, now: Time) -> bool {
    let State::Invited { after, until } = registration.state else { return false };
    now < until && after.is_none_or(|it| transactions.status(it) == Status::Correct)
}

fn prompts(world: &mut World, now: Time) -> Vec<Prompt> {
    let mut prompts = Vec::new();
    let positions: Vec<usize> = world.tpay.waiting().union(&world.blik.links).copied().collect();
    for position in positions {
        let it = world.tpay.at(position, now);
        let kind = match it.instrument.as_ref().map(|instrument| instrument.channel) {
            Some(Channel::Blik) if it.waits_until.is_some() => PromptKind::Payment,
            None if it.status == Status::Pending => PromptKind::Link,
            _ => continue,
        };
        let (id, text, payer) = (it.id.clone(), it.description.clone(), it.payer_name.clone());
        let (payer, amount_minor) = (Some(payer), Some(it.amount_minor));
        prompts.push(Prompt { id, kind, text, payer, amount_minor });
    }
    let invitations = world.blik.by_value.values().flatten();
    prompts.extend(invitations.filter(|it| is_asked(it, &world.tpay, now)).map(|it| Prompt {
        id: it.key.clone(),
        kind: if it.kind == Kind::Payid { PromptKind::Mandate } else { PromptKind::OneClick },
        text: it.label.clone(),
        payer: None,
        amount_minor: it.terms.single_limit_minor,
    }));
    prompts
}

fn answer(world: &mut World, id: &str, approve: bool, now: Time) -> bool {
    let mut invitations = world.blik.by_value.values_mut().flatten();
    if let Some(it) = invitations.find(|it| it.key == id && is_asked(it, &world.tpay, now)) {
        it.state = if approve { State::Registered { at: now } } else { State::Refused };
        return true;
    }
    match world.tpay.find(id).filter(|position| world.blik.links.remove(position)) {
        Some(_) if approve => world.pay_late(id, now),
        Some(position) => {
            world.tpay.at(position, now).decline(PAYER_REFUSED, now);
            true
        }
        None => world.answer(id, approve, now) > 0,
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Answer {
    id: String,
    approve: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Revoke {
    alias: String,
}

pub fn routes() -> Router<Shared> {
    let list = async |With(it): With<Shared>| Json(prompts(&mut it.world(), it.now()));
    let reply = async |With(it): With<Shared>, Json(body): Json<Answer>| -> Json<Value> {
        Json(json!({ "answered": answer(&mut it.world(), &body.id, body.approve, it.now()) }))
    };
    let revoke = async |With(it): With<Shared>, Json(body): Json<Revoke>| -> Json<Value> {
        Json(json!({ "revoked": it.world().blik.unregister(&body.alias, None, it.now()) }))
    };
    Router::new()
        .route("/prompts", get(list))
        .route("/answer", post(reply))
        .route("/revoke", post(revoke))
}
