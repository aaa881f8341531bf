//! Money given back, at any provider.

use axum::extract::State;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::simulators::{Shared, World, tbc, tpay};
use crate::{Dispute, GivenBack, Sandbox, Time};

impl World {
    fn given_back(&mut self, now: Time) -> Vec<GivenBack> {
        let mut all = tpay::refunds::given_back(self, now);
        all.extend(self.tbc_given_back.iter().filter(|it| it.at <= now).cloned());
        all.sort_by_key(|it| it.at);
        all
    }

    fn refund_in_portal(&mut self, id: &str, amount_minor: i64, now: Time) -> bool {
        tpay::refunds::in_portal(self, id, amount_minor, now)
            || tbc::settling::in_portal(self, id, amount_minor, now)
    }
}

impl Sandbox {
    /// The money that has really gone back to payers, oldest first. A released hold is not in it.
    pub fn given_back(&self) -> Vec<GivenBack> {
        let now = self.shared.now();
        self.shared.world().given_back(now)
    }

    /// Refunds the payment with this id, or releases its hold, as a merchant could in the
    /// provider's portal. Returns whether the provider allowed it.
    pub fn refund_in_portal(&self, id: &str, amount_minor: i64) -> bool {
        let now = self.shared.now();
        self.shared.world().refund_in_portal(id, amount_minor, now)
    }

    /// Starts or ends a chargeback of the Tpay transaction with this id.
    pub fn dispute(&self, id: &str, dispute: Dispute) -> bool {
        let now = self.shared.now();
        tpay::refunds::dispute(&mut self.shared.world(), id, dispute, now)
    }
}

pub fn routes() -> Router<Shared> {
    Router::new()
        .route("/given-back", get(given_back))
        .route("/refund-in-portal", post(refund_in_portal))
        .route("/dispute", post(dispute))
}

async fn given_back(State(shared): State<Shared>) -> Json<Vec<GivenBack>> {
    let now = shared.now();
    Json(shared.world().given_back(now))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PortalRefund {
    id: String,
    amount_minor: i64,
}

async fn refund_in_portal(
    State(shared): State<Shared>,
    Json(refund): Json<PortalRefund>,
) -> Json<Value> {
    let now = shared.now();
    let refunded = shared.world().refund_in_portal(&refund.id, refund.amount_minor, now);
    Json(json!({ "refunded": refunded }))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Disputed {
    id: String,
    dispute: Dispute,
}

async fn dispute(State(shared): State<Shared>, Json(it): Json<Disputed>) -> Json<Value> {
    let now = shared.now();
    Json(json!({ "found": tpay::refunds::dispute(&mut shared.world(), &it.id, it.dispute, now) }))
}
