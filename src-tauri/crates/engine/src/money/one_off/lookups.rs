//! What other features need to know about one-off attempts.

use sqlx::SqliteConnection;

use crate::Result;
use crate::store::json;

/// The attempts on an instrument that have no result yet.
pub(crate) async fn unsettled_on(
    connection: &mut SqliteConnection,
    instrument: i64,
) -> Result<Vec<i64>> {
    let query = sqlx::query_scalar(
        "SELECT id FROM one_off_attempts
         WHERE instrument_id = ? AND status IN ('pending', 'unknown')",
    );
    Ok(query.bind(instrument).fetch_all(connection).await?)
}

/// Whether a payer has an attempt with no result yet, or one that could still be paid.
pub(crate) async fn any_unsettled(connection: &mut SqliteConnection, payer: i64) -> Result<bool> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM one_off_attempts
                        WHERE payer_id = ? AND (status IN ('pending', 'unknown') OR payable))",
    );
    Ok(query.bind(payer).fetch_one(connection).await?)
}

/// Whether the payment that went with an instrument's enrolment failed or was canceled.
pub(crate) async fn enrolment_unpaid(
    connection: &mut SqliteConnection,
    instrument: i64,
) -> Result<bool> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM one_off_attempts WHERE instrument_id = ?
                        AND purpose != 'one_off' AND status IN ('failed', 'canceled'))",
    );
    Ok(query.bind(instrument).fetch_one(connection).await?)
}

/// Those of these attempts that failed or were canceled.
pub(crate) async fn unpaid_among(
    connection: &mut SqliteConnection,
    ids: &[i64],
) -> Result<Vec<i64>> {
    let query = sqlx::query_scalar(
        "SELECT m.id FROM json_each(?) wanted CROSS JOIN one_off_attempts m ON m.id = wanted.value
         WHERE m.status IN ('failed', 'canceled')",
    );
    Ok(query.bind(json(ids)?).fetch_all(connection).await?)
}

/// The accounts at which a payer has an attempt.
pub(crate) async fn accounts_of(connection: &mut SqliteConnection, payer: i64) -> Result<Vec<i64>> {
    let query = "SELECT DISTINCT account_id FROM one_off_attempts WHERE payer_id = ?";
    Ok(sqlx::query_scalar(query).bind(payer).fetch_all(connection).await?)
}

pub(crate) async fn amount_of(
    connection: &mut SqliteConnection,
    reference: &str,
) -> Result<Option<i64>> {
    let query = sqlx::query_scalar("SELECT amount_minor FROM one_off_attempts WHERE ulid = ?");
    Ok(query.bind(reference).fetch_optional(connection).await?)
}
