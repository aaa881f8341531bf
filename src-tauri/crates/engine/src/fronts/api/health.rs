//! For a monitor: whether due charges go out. It needs no token, so it names no account or path.

use axum::Json;
use axum::http::StatusCode;
use schemars::JsonSchema;
use serde::Serialize;

use crate::Engine;
use crate::waiting::health::{self, ChargingStatus, TroubleKind};

#[derive(Serialize, JsonSchema)]
pub(super) struct Health {
    status: Condition,
    /// Other jobs that are failing, such as `daily backup`. Charging goes on without them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    failing: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Condition {
    /// Due charges go out.
    Ok,
    /// Charging waits for a person after a restore or a copy.
    Stopped,
    /// The charges of one account or of all do not go out.
    Failing,
}

pub(super) async fn report(engine: Engine) -> (StatusCode, Json<Health>) {
    let health = health::assess(&engine).await;
    let (code, status) = match health.charging {
        ChargingStatus::Working => (StatusCode::OK, Condition::Ok),
        ChargingStatus::Stopped => (StatusCode::SERVICE_UNAVAILABLE, Condition::Stopped),
        ChargingStatus::Partly | ChargingStatus::Failing => {
            (StatusCode::SERVICE_UNAVAILABLE, Condition::Failing)
        }
    };
    let jobs = health.troubles.into_iter().filter(|it| it.kind == TroubleKind::Job);
    (code, Json(Health { status, failing: jobs.map(|job| job.key).collect() }))
}
