//! Erasing a former payer's personal data. Amounts, dates, references and providers' ids stay.

use duebook_billing::{Message, message};
use sqlx::{Row, SqliteConnection};

use super::{PayerTarget, edit, not_found};
use crate::store::guard;
use crate::{Engine, Error, ErrorCode, Result};

const OBSTACLES: &str = "
    WITH theirs AS (SELECT id, status FROM subscriptions WHERE payer_id = ?1),
         live AS (SELECT status, resolution FROM iterations
                  WHERE live = 1 AND subscription_id IN (SELECT id FROM theirs))
    SELECT EXISTS (SELECT 1 FROM theirs WHERE status NOT IN ('canceled', 'finished')) AS running,
           EXISTS (SELECT 1 FROM live WHERE status IN ('open', 'held')
                                         OR status = 'unpaid' AND resolution IS NULL) AS owed,
           EXISTS (SELECT 1 FROM payments WHERE subscription_id IN (SELECT id FROM theirs)
                   AND surplus_minor > 0 AND NOT set_aside) AS credit,
           EXISTS (SELECT 1 FROM live)
           OR EXISTS (SELECT 1 FROM one_off_attempts
                      WHERE payer_id = ?1 AND (status IN ('pending', 'unknown') OR payable))
           OR EXISTS (SELECT 1 FROM refunds
                      WHERE payer_id = ?1 AND status IN ('pending', 'unknown')) AS unsettled,
           EXISTS (SELECT 1 FROM instruments WHERE payer_id = ?1 AND status = 'pending')
           OR EXISTS (SELECT 1 FROM card_enrolments
                      WHERE payer_id = ?1 AND status = 'waiting') AS enrolling,
           EXISTS (SELECT 1 FROM outbox WHERE payer_id = ?1 AND status = 'sending') AS mailing";

/// The events come first, while the names that they are found by are still known. An instrument
/// that somebody else also pays with becomes theirs.
const ERASE: &str = "
    UPDATE events SET change = json_replace(change, '$.note.values.name', '(erased)')
    WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?1)
      AND change->>'$.note.values.name' IS NOT NULL;
    UPDATE events SET change = json_replace(change, '$.note.values.name', '(erased)')
    WHERE subscription_id IS NULL AND change->>'$.note.values.name' IN (
        SELECT name FROM payers WHERE id = ?1
        UNION SELECT n.value FROM payers p, json_each(p.former_names) n WHERE p.id = ?1
        EXCEPT SELECT name FROM accounts);

    UPDATE payers SET name = 'Erased payer ' || id, email = '', search_text = '', language = NULL,
                      former_names = '[]', erased_at = ?2
    WHERE id = ?1;
    UPDATE instruments SET payer_id = coalesce(
        (SELECT min(s.payer_id) FROM subscriptions s JOIN payers p ON p.id = s.payer_id
         WHERE s.instrument_id = instruments.id AND p.erased_at IS NULL), payer_id)
    WHERE payer_id = ?1;
    UPDATE instruments
    SET value = 'erased-' || public_id, status = 'removed', card_mask = '••••', label = NULL,
        card_brand = NULL, expires_at = NULL, note = NULL, alternatives = NULL, alias_key = NULL,
        check_at = NULL, for_subscription = NULL
    WHERE payer_id = ?1;
    UPDATE card_enrolments SET link = '', token = NULL, note = NULL, check_at = NULL
    WHERE payer_id = ?1;
    UPDATE one_off_attempts SET description = '(erased)', tax_id = NULL, link = NULL, note = NULL
    WHERE payer_id = ?1;
    UPDATE refunds SET note = NULL WHERE payer_id = ?1;
    UPDATE subscriptions
    SET description = '', statement_text = '', search_text = '', entry_digest = ''
    WHERE payer_id = ?1;
    UPDATE api_subscriptions SET hidden_description = NULL, request_digest = x''
    WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?1);
    UPDATE attempts SET note = NULL
    WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?1);
    -- The unit of its prices is needed to read a late report, such as a returned payment.
    UPDATE hosted
    SET details = json_patch('{}', json_object('price_unit', details->>'price_unit')),
        link = NULL, revision = revision + 1
    WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?1);
    DELETE FROM outbox WHERE payer_id = ?1;
    -- Nothing says whose a body is, and nothing reads one again.
    UPDATE notifications SET body = NULL WHERE body IS NOT NULL";

pub(super) async fn allowed(
    connection: &mut SqliteConnection,
    payer: i64,
) -> Result<Result<(), Message>> {
    if guard::is_stopped(connection).await? {
        return Ok(Err(message!("Review the restore first: this payer's records may be behind.")));
    }
    let found = sqlx::query(OBSTACLES).bind(payer).fetch_one(connection).await?;
    for (obstacle, why) in [
        ("running", message!("Cancel their subscriptions first.")),
        ("owed", message!("They still owe a charge. Write it off or mark it paid first.")),
        ("credit", message!("They still have credit. Refund it or mark it handled first.")),
        ("unsettled", message!("A payment or refund of theirs is not settled yet.")),
        ("enrolling", message!("A card or BLIK alias is still waiting for them.")),
        ("mailing", message!("A message to them is being sent. Try again in a minute.")),
    ] {
        if found.try_get::<bool, _>(obstacle)? {
            return Ok(Err(why));
        }
    }
    Ok(Ok(()))
}

pub(super) async fn erase(engine: &Engine, PayerTarget { payer }: PayerTarget) -> Result<()> {
    let mut write = engine.write().await?;
    let erased = sqlx::query_scalar("SELECT erased_at IS NOT NULL FROM payers WHERE id = ?");
    let erased: Option<bool> = erased.bind(payer).fetch_optional(&mut *write).await?;
    if !erased.ok_or_else(not_found)? {
        allowed(&mut write, payer).await?.map_err(Error::refused)?;
        sqlx::query("PRAGMA secure_delete = ON").execute(&mut *write).await?;
        let now = write.now.timestamp();
        sqlx::query(ERASE).bind(payer).bind(now).execute(&mut *write).await?;
        crate::store::erase_payment_notes(&mut write, payer).await?;
        guard::erase_texts(&mut write, payer).await?;
        keep_references_searchable(&mut write, payer).await?;
        // The index only marks old words as deleted, and keeps them.
        let rebuild = "INSERT INTO listing_search (listing_search) VALUES ('rebuild')";
        sqlx::query(rebuild).execute(&mut *write).await?;
        let note = message!("The payer's personal data was erased.");
        edit::note(&mut write, payer, engine.operator(), note).await?;
    }
    write.commit().await?;
    engine.store().scrub().await.map_err(|error| {
        let message = message!(
            "The data is erased, but traces may remain in the database file. Erase again to remove them. {cause}",
            cause = error.message
        );
        Error::new(ErrorCode::Storage, message)
    })
}

async fn keep_references_searchable(connection: &mut SqliteConnection, payer: i64) -> Result<()> {
    let theirs = sqlx::query_as("SELECT id, reference FROM subscriptions WHERE payer_id = ?");
    let theirs: Vec<(i64, String)> = theirs.bind(payer).fetch_all(&mut *connection).await?;
    for (id, reference) in theirs {
        let query = sqlx::query("UPDATE subscriptions SET search_text = ? WHERE id = ?");
        query.bind(crate::base::text::fold(&reference)).bind(id).execute(&mut *connection).await?;
    }
    Ok(())
}
