//! The controls that only iPOSpays has. A key is a subscription's id or `reference_id`.

use axum::extract::State;
use axum::routing::get;
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::json;

use super::IposResult;
use crate::Sandbox;
use crate::simulators::{Shared, World};

/// Something that a bank, iPOSpays or a person in its portal does to a subscription.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum IposControl {
    /// Sets what the next payments do. The subscription need not exist yet.
    Script(Vec<IposResult>),
    /// Takes back a payment, numbered from 1, and reports it with this status.
    Return {
        number: usize,
        status: String,
    },
    /// Reports this status for the subscription, or its real one again.
    ShowStatus(Option<String>),
    Reprice {
        amount_minor: u32,
    },
}

impl Sandbox {
    pub fn ipospays_url(&self) -> String {
        self.url() + super::BASE
    }

    /// The subscriptions' ids as the portal would list them, oldest first.
    pub fn ipospays_ids(&self) -> Vec<String> {
        self.shared.world().ipospays.ids()
    }

    /// Returns false if there was nothing to act on.
    pub fn control_ipospays(&self, key: &str, control: IposControl) -> bool {
        apply(&self.shared, key, control).is_some()
    }
}

fn apply(shared: &Shared, key: &str, control: IposControl) -> Option<()> {
    let now = shared.now();
    let World { ipospays: all, ledger, .. } = &mut *shared.world();
    // Payments that are already due must not feel the change.
    all.catch_up(now, ledger);
    match control {
        IposControl::Script(results) => all.script(key, results),
        IposControl::Return { number, status } => {
            all.named(key)?.transactions.get_mut(number.checked_sub(1)?)?.fail(&status, ledger);
        }
        IposControl::ShowStatus(status) => all.named(key)?.shown_status = status,
        IposControl::Reprice { amount_minor } => {
            all.named(key)?.terms.amount_minor = amount_minor.into();
        }
    }
    Some(())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    key: String,
    control: IposControl,
}

pub fn routes() -> Router<Shared> {
    let ids = |State(shared): State<Shared>| async move { Json(shared.world().ipospays.ids()) };
    let control = |State(shared): State<Shared>, Json(request): Json<Request>| async move {
        Json(json!({ "applied": apply(&shared, &request.key, request.control).is_some() }))
    };
    Router::new().route("/control/ipospays", get(ids).post(control))
}
