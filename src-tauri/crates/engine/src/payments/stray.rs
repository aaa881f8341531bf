//! First payments that arrived after their subscription had ended, and so settle nothing. Each
//! waits in Needs attention until it is refunded or kept as a fee.

use duebook_billing::{Message, Money, message};
use sqlx::{Row, SqliteConnection};

use crate::Result;
use crate::page::PAGE_SIZE;
use crate::store::Columns;

pub(crate) struct Stray {
    /// The subscription's id.
    pub subscription: String,
    pub reference: String,
    pub name: String,
    pub advice: Message,
}

/// The oldest page of them.
pub(crate) async fn strays(connection: &mut SqliteConnection) -> Result<Vec<Stray>> {
    let query = sqlx::query(
        "SELECT s.ulid, s.reference, p.name, m.amount_minor, m.currency
         FROM payments m INDEXED BY payments_stray
         JOIN subscriptions s ON s.id = m.subscription_id JOIN payers p ON p.id = m.payer_id
         WHERE m.purpose = 'first_charge' AND m.status = 'correct'
           AND m.subscription_id IS NOT NULL AND m.iteration IS NULL
         ORDER BY m.id LIMIT ?",
    );
    let mut found = Vec::new();
    for row in query.bind(PAGE_SIZE as i64).fetch_all(connection).await? {
        let amount =
            Money { minor: row.try_get("amount_minor")?, currency: row.parsed("currency")? };
        found.push(Stray {
            subscription: row.try_get("ulid")?,
            reference: row.try_get("reference")?,
            name: row.try_get("name")?,
            advice: message!(
                "{amount} was paid after the subscription had ended. Open the payment on the payer's page, and refund it or keep it.",
                amount = amount
            ),
        });
    }
    Ok(found)
}
