//! Erasing a former payer's instruments, and deleting one that was never used.

use crate::Result;
use crate::store::Write;

/// An instrument that somebody else also pays with becomes theirs, and is kept. The payer must be
/// marked as erased already.
pub(crate) async fn erase(write: &mut Write, payer: i64) -> Result<()> {
    let statements = "
        UPDATE instruments SET payer_id = coalesce(
            (SELECT min(s.payer_id) FROM subscriptions s JOIN payers p ON p.id = s.payer_id
             WHERE s.instrument_id = instruments.id AND p.erased_at IS NULL), payer_id)
        WHERE payer_id = ?1;
        UPDATE instruments
        SET value = 'erased-' || public_id, status = 'removed', card_mask = '••••', label = NULL,
            card_brand = NULL, expires_at = NULL, note = NULL, alternatives = NULL, alias_key = NULL,
            check_at = NULL, for_subscription = NULL
        WHERE payer_id = ?1";
    write.run_for(payer, statements).await
}

pub(crate) async fn delete_if_unused(write: &mut Write, id: i64) -> Result<()> {
    write.delete_if_unused(id, "DELETE FROM instruments WHERE id = ?").await
}
