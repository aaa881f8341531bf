//! The balances of a list's subscriptions as they are now, whether or not the charger has been running.

use std::collections::HashMap;

use duebook_billing::{Arrears, Time};
use sqlx::SqliteConnection;

use super::{Scope, load};
use crate::Result;

/// By id. It leaves out those that cannot be read.
pub(crate) async fn arrears_of(
    connection: &mut SqliteConnection,
    ids: &[i64],
    now: Time,
) -> Result<HashMap<i64, Arrears>> {
    let mut arrears = HashMap::new();
    for mut record in load(connection, ids, Scope::Balance, now).await?.records {
        record.advance(now);
        arrears.insert(record.id, record.state.arrears(now));
    }
    Ok(arrears)
}
