//! Events that do not come from saving a record, and erasing a name from old ones.

use duebook_billing::{Change, Message};

use crate::Result;
use crate::store::{Write, json};

impl Write {
    /// Adds an event that belongs to no subscription.
    pub async fn note(&mut self, operator: Option<&str>, note: Message) -> Result<()> {
        self.note_on(None, operator, note).await
    }

    /// Adds an event to a subscription's timeline without loading its record.
    pub async fn note_on(
        &mut self,
        subscription: Option<i64>,
        operator: Option<&str>,
        note: Message,
    ) -> Result<()> {
        sqlx::query(
            "INSERT INTO events (at, operator, subscription_id, change) VALUES (?, ?, ?, ?)",
        )
        .bind(self.now.timestamp())
        .bind(operator)
        .bind(subscription)
        .bind(json(&Change::Noted { note })?)
        .execute(&mut **self)
        .await?;
        Ok(())
    }

    /// Adds an event to each of a payer's subscriptions, or a single one if they have none.
    pub async fn note_on_payer(&mut self, payer: i64, operator: &str, note: Message) -> Result<()> {
        sqlx::query(
            "INSERT INTO events (at, operator, subscription_id, change)
             SELECT ?, ?, s.id, ? FROM payers p LEFT JOIN subscriptions s ON s.payer_id = p.id
             WHERE p.id = ?",
        )
        .bind(self.now.timestamp())
        .bind(operator)
        .bind(json(&Change::Noted { note })?)
        .bind(payer)
        .execute(&mut **self)
        .await?;
        Ok(())
    }
}

/// Events with no subscription are found by the payer's names, so call this while those are known.
pub(crate) async fn erase_name_from_events(write: &mut Write, payer: i64) -> Result<()> {
    let statements = "
        UPDATE events SET change = json_replace(change, '$.note.values.name', '(erased)')
        WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?1)
          AND change->>'$.note.values.name' IS NOT NULL;
        UPDATE events SET change = json_replace(change, '$.note.values.name', '(erased)')
        WHERE subscription_id IS NULL AND change->>'$.note.values.name' IN (
            SELECT name FROM payers WHERE id = ?1
            UNION SELECT n.value FROM payers p, json_each(p.former_names) n WHERE p.id = ?1
            EXCEPT SELECT name FROM accounts)";
    write.run_for(payer, statements).await
}
