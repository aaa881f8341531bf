//! For a monitor: whether anything is charging from the data folder. It needs no token.

use axum::Json;
use axum::http::StatusCode;
use chrono::TimeDelta;
use duebook_billing::Time;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{Engine, Result, guard, settings};

/// A charger leaves a heartbeat each minute.
const MAX_SILENCE: TimeDelta = TimeDelta::minutes(5);

#[derive(Serialize, JsonSchema)]
pub(super) struct Health {
    status: Condition,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Condition {
    /// Charging.
    Ok,
    /// Charging waits for a person after a restore or a copy.
    Stopped,
    /// The database cannot be read, or no charger has written to it for five minutes.
    Failing,
}

async fn condition(engine: &Engine, listening_since: Time) -> Result<Condition> {
    let mut read = engine.read().await?;
    if guard::is_stopped(&mut read).await? {
        return Ok(Condition::Stopped);
    }
    let beat = settings::get(&mut read, "last_run_at").await?.unwrap_or_default();
    let alive = beat.max(listening_since.timestamp()) >= (engine.now() - MAX_SILENCE).timestamp();
    Ok(if alive { Condition::Ok } else { Condition::Failing })
}

pub(super) async fn report(engine: Engine, listening_since: Time) -> (StatusCode, Json<Health>) {
    let status = condition(&engine, listening_since).await.unwrap_or(Condition::Failing);
    let code =
        if status == Condition::Ok { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    (code, Json(Health { status }))
}
