//! Whether a payer may be erased, and erasing their own row.

use duebook_billing::{Message, message};
use sqlx::{Row, SqliteConnection};

use super::not_found;
use crate::Result;
use crate::money::{one_off, refunds};
use crate::store::{self, Write, guard};

const OBSTACLES: &str = "
    WITH theirs AS (SELECT id, status FROM subscriptions WHERE payer_id = ?1),
         live AS (SELECT status, resolution FROM iterations
                  WHERE live = 1 AND subscription_id IN (SELECT id FROM theirs))
    SELECT EXISTS (SELECT 1 FROM theirs WHERE status NOT IN ('canceled', 'finished')) AS running,
           EXISTS (SELECT 1 FROM live WHERE status IN ('open', 'held')
                                         OR status = 'unpaid' AND resolution IS NULL) AS owed,
           EXISTS (SELECT 1 FROM live) AS unsettled,
           EXISTS (SELECT 1 FROM instruments WHERE payer_id = ?1 AND status = 'pending')
           OR EXISTS (SELECT 1 FROM card_enrolments
                      WHERE payer_id = ?1 AND status = 'waiting') AS enrolling,
           EXISTS (SELECT 1 FROM outbox WHERE payer_id = ?1 AND status = 'sending') AS mailing";

pub(crate) async fn may_erase(
    connection: &mut SqliteConnection,
    payer: i64,
) -> Result<Result<(), Message>> {
    if guard::is_stopped(connection).await? {
        return Ok(Err(message!("Review the restore first: this payer's records may be behind.")));
    }
    let credit = store::has_credit(connection, payer).await?;
    let unsettled = one_off::any_unsettled(connection, payer).await?
        || refunds::any_unsettled(connection, payer).await?;
    let found = sqlx::query(OBSTACLES).bind(payer).fetch_one(connection).await?;
    let unsettled = unsettled || found.try_get::<bool, _>("unsettled")?;
    for (obstacle, why) in [
        (found.try_get::<bool, _>("running")?, message!("Cancel their subscriptions first.")),
        (
            found.try_get("owed")?,
            message!("They still owe a charge. Write it off or mark it paid first."),
        ),
        (credit, message!("They still have credit. Refund it or mark it handled first.")),
        (unsettled, message!("A payment or refund of theirs is not settled yet.")),
        (found.try_get("enrolling")?, message!("A card or BLIK alias is still waiting for them.")),
        (
            found.try_get("mailing")?,
            message!("A message to them is being sent. Try again in a minute."),
        ),
    ] {
        if obstacle {
            return Ok(Err(why));
        }
    }
    Ok(Ok(()))
}

pub(crate) async fn is_erased(connection: &mut SqliteConnection, payer: i64) -> Result<bool> {
    let erased = sqlx::query_scalar("SELECT erased_at IS NOT NULL FROM payers WHERE id = ?");
    erased.bind(payer).fetch_optional(connection).await?.ok_or_else(not_found)
}

/// Erases only the payer's own row. The command `erase_payer` does the rest.
pub(crate) async fn erase(write: &mut Write, payer: i64) -> Result<()> {
    let query = sqlx::query(
        "UPDATE payers SET name = 'Erased payer ' || id, email = '', search_text = '',
                           language = NULL, former_names = '[]', erased_at = ?
         WHERE id = ?",
    );
    query.bind(write.now.timestamp()).bind(payer).execute(&mut **write).await?;
    Ok(())
}

pub(crate) async fn delete_if_unused(write: &mut Write, payer: i64) -> Result<()> {
    write.delete_if_unused(payer, "DELETE FROM payers WHERE id = ?").await
}
