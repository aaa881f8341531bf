//! Naming one subscription.

use duebook_billing::message;
use serde::Deserialize;
use sqlx::SqliteConnection;
use ts_rs::TS;

use crate::{Error, ErrorCode, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct Target {
    /// An id or a reference.
    pub subscription: String,
}

/// Finds a subscription by its id, or by a reference that only one account has.
pub(crate) async fn find(connection: &mut SqliteConnection, key: &str) -> Result<i64> {
    let found: Vec<(i64, String)> =
        sqlx::query_as("SELECT id, ulid FROM subscriptions WHERE ulid = ?1 OR reference = ?1")
            .bind(key)
            .fetch_all(connection)
            .await?;
    match (found.iter().find(|(_, ulid)| ulid == key), &found[..]) {
        (Some((id, _)), _) | (None, [(id, _)]) => Ok(*id),
        (None, []) => Err(Error::new(
            ErrorCode::NotFound,
            message!("No subscription has the id or reference “{key}”.", key = key),
        )),
        (None, _) => Err(Error::refused(message!(
            "Several accounts have the reference “{key}”. Use one of these ids: {ids}.",
            key = key,
            ids = found.iter().map(|(_, ulid)| ulid.as_str()).collect::<Vec<_>>().join(", "),
        ))),
    }
}
