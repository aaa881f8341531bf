//! What a notification changes about an enrolment: when it is next checked, and the card's token.

use chrono::TimeDelta;
use duebook_providers::Secret;

use crate::accounts::Account;
use crate::store::Write;
use crate::{Engine, Result};

/// Keeps the first token that a signed notification brings, to be confirmed with the provider.
/// Returns whether the account has an enrolment with this reference or provider id.
pub(crate) async fn delivered(
    write: &mut Write,
    account: &Account,
    key: &str,
    token: &Secret,
) -> Result<bool> {
    let query = sqlx::query(
        "UPDATE card_enrolments
         SET token = iif(status = 'saved', NULL, coalesce(token, ?1)),
             check_at = iif(status = 'saved', NULL, ?2)
         WHERE account_id = ?3 AND ?4 IN (ulid, provider_id)",
    );
    let query = query.bind(token.expose()).bind(write.now.timestamp()).bind(account.id).bind(key);
    Ok(query.execute(&mut **write).await?.rows_affected() > 0)
}

/// After an unsigned callback, has the payment read `pause` after its last read, if that is sooner
/// than planned.
pub(crate) async fn called_back(
    engine: &Engine,
    account: &Account,
    provider_id: &str,
    pause: TimeDelta,
) -> Result<()> {
    let query = sqlx::query_as(
        "SELECT id, max(?1, coalesce(checked_at, 0) + ?2) AS soon FROM card_enrolments
         WHERE account_id = ?3 AND provider_id = ?4 AND check_at > soon",
    );
    let query = query.bind(engine.now().timestamp()).bind(pause.num_seconds()).bind(account.id);
    let found: Option<(i64, i64)> =
        query.bind(provider_id).fetch_optional(&mut *engine.read().await?).await?;
    let Some((id, soon)) = found else { return Ok(()) };
    let mut write = engine.write().await?;
    let query = sqlx::query("UPDATE card_enrolments SET check_at = min(check_at, ?) WHERE id = ?");
    query.bind(soon).bind(id).execute(&mut *write).await?;
    write.commit().await
}
