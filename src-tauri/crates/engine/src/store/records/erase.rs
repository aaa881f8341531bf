//! Erasing what a payer's records say of them.

use crate::Result;
use crate::base::text::fold;
use crate::store::Write;

const TEXTS: &str = "
    UPDATE subscriptions SET description = '', statement_text = '', entry_digest = ''
    WHERE payer_id = ?1;
    UPDATE iterations SET note = NULL, write_off_reason = NULL
    WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?1);
    UPDATE attempts SET note = NULL
    WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?1);
    UPDATE payments SET note = NULL
    WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?1)";

/// Their subscriptions can still be found by reference. Erase the payer's own row first, because
/// the search index is rebuilt from it.
pub(crate) async fn erase_records(write: &mut Write, payer: i64) -> Result<()> {
    write.run_for(payer, TEXTS).await?;
    let theirs = sqlx::query_as("SELECT id, reference FROM subscriptions WHERE payer_id = ?");
    let theirs: Vec<(i64, String)> = theirs.bind(payer).fetch_all(&mut **write).await?;
    for (id, reference) in theirs {
        let query = sqlx::query("UPDATE subscriptions SET search_text = ? WHERE id = ?");
        query.bind(fold(&reference)).bind(id).execute(&mut **write).await?;
    }
    // The index only marks old words as deleted, and keeps them.
    let rebuild = "INSERT INTO listing_search (listing_search) VALUES ('rebuild')";
    sqlx::query(rebuild).execute(&mut **write).await?;
    Ok(())
}
