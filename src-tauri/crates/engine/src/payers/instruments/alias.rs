//! Storing what only a BLIK alias has: its mandate, and the choice among its registrations.

use duebook_billing::Mandate;
use duebook_providers::Alternative;

use super::update_subscriptions;
use crate::Result;
use crate::store::{self, Columns, Write};

/// An expiry that `terms` leaves out stays as it was.
pub(crate) async fn set_mandate(
    write: &mut Write,
    id: i64,
    terms: Mandate,
    no_delay: bool,
) -> Result<()> {
    sqlx::query(
        "UPDATE instruments
         SET frequency = ?, single_limit_minor = ?, total_limit_minor = ?, starts_at = ?,
             expires_at = coalesce(?, expires_at), no_delay = ?
         WHERE id = ?",
    )
    .bind(terms.frequency.map(|it| it.to_string()))
    .bind(terms.single_limit_minor)
    .bind(terms.total_limit_minor)
    .bind(terms.starts_at.map(|at| at.timestamp()))
    .bind(terms.expires_at.map(|at| at.timestamp()))
    .bind(no_delay)
    .bind(id)
    .execute(&mut **write)
    .await?;
    Ok(())
}

/// Sets `no_delay` on a subscription's alias of model A. Model O needs it whatever is asked.
pub(crate) async fn set_no_delay(
    write: &mut Write,
    subscription: &str,
    no_delay: bool,
) -> Result<()> {
    let query = sqlx::query(
        "UPDATE instruments SET no_delay = ?
         WHERE blik_model = 'A' AND id = (SELECT instrument_id FROM subscriptions WHERE ulid = ?)",
    );
    query.bind(no_delay).bind(subscription).execute(&mut **write).await?;
    Ok(())
}

/// Keeps the registrations that the provider offered for an ambiguous alias, until a person
/// chooses one.
pub(crate) async fn store_alternatives(
    write: &mut Write,
    id: i64,
    alternatives: &[Alternative],
) -> Result<()> {
    let pairs: Vec<_> = alternatives.iter().map(|it| (&it.name, &it.code)).collect();
    let query = sqlx::query("UPDATE instruments SET alternatives = ? WHERE id = ?");
    query.bind(store::json(&pairs)?).bind(id).execute(&mut **write).await?;
    update_subscriptions(write, id, |_| {}).await
}

/// Charges the registration at `position` from now on, and unblocks the alias. Returns the
/// registration's name, or `None` if there is no such position.
pub(crate) async fn choose_alternative(
    write: &mut Write,
    id: i64,
    position: usize,
) -> Result<Option<String>> {
    let row = sqlx::query("SELECT alternatives FROM instruments WHERE id = ?").bind(id);
    let offered: Vec<(String, String)> =
        row.fetch_one(&mut **write).await?.maybe_json("alternatives")?.unwrap_or_default();
    let Some((name, key)) = offered.into_iter().nth(position) else { return Ok(None) };
    let query = sqlx::query(
        "UPDATE instruments SET alias_key = ?, alternatives = NULL, blocked = 0 WHERE id = ?",
    );
    query.bind(key).bind(id).execute(&mut **write).await?;
    Ok(Some(name))
}

/// For a removed alias: no subscription is to take it, and nobody is to choose for it.
pub(crate) async fn drop_open_choices(write: &mut Write, id: i64) -> Result<()> {
    let query = "UPDATE instruments SET for_subscription = NULL, alternatives = NULL WHERE id = ?";
    sqlx::query(query).bind(id).execute(&mut **write).await?;
    update_subscriptions(write, id, |_| {}).await
}
