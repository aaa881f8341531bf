//! The extra payment that a provider can take when a payer authorises a subscription.

use duebook_billing::{Change, InitialPayment, Money, message};
use sqlx::SqliteConnection;

use crate::Result;
use crate::money::payments::{PaymentMethod, PaymentPurpose};
use crate::store::{Record, Write};

fn payment_id(record: &Record) -> String {
    format!("{}-initial", record.ulid)
}

/// Books it as a fee, once. It settles no iteration.
pub(super) async fn book(
    write: &mut Write,
    record: &mut Record,
    provider_id: Option<&str>,
    payment: InitialPayment,
) -> Result<()> {
    let booked = sqlx::query(
        "INSERT INTO payments (
             status, description, ulid, account_id, payer_id, subscription_id, purpose, method,
             amount_minor, currency, operator, provider_id, created_at, deadline, finished_at)
         VALUES ('correct', ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?12, ?12)
         ON CONFLICT (ulid) DO NOTHING",
    )
    .bind(&record.reference)
    .bind(payment_id(record))
    .bind(record.account_id)
    .bind(record.payer_id)
    .bind(record.id)
    .bind(PaymentPurpose::Fee.as_str())
    .bind(PaymentMethod::BankTransfer.as_str())
    .bind(payment.amount_minor)
    .bind(record.currency.as_str())
    .bind(record.provider.title())
    .bind(provider_id)
    .bind(payment.paid_at.map_or(write.now, |at| at.min(write.now)).timestamp())
    .execute(&mut **write)
    .await?;
    if booked.rows_affected() > 0 {
        let amount = Money { minor: payment.amount_minor, currency: record.currency };
        let note = message!("The initial payment of {amount} was made.", amount = amount);
        record.state.changes.push(Change::Noted { note });
    }
    Ok(())
}

/// Its amount, once it has been paid.
pub(super) async fn initial_payment(
    connection: &mut SqliteConnection,
    record: &Record,
) -> Result<Option<i64>> {
    let query = sqlx::query_scalar("SELECT amount_minor FROM payments WHERE ulid = ?");
    Ok(query.bind(payment_id(record)).fetch_optional(connection).await?)
}
