//! The extra payment that a provider can take when a payer authorises a subscription.

use duebook_billing::{Change, InitialPayment, Money, message};
use sqlx::SqliteConnection;

use crate::Result;
use crate::money::one_off;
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
    let (id, paid_at) =
        (payment_id(record), payment.paid_at.map_or(write.now, |at| at.min(write.now)));
    if one_off::add_reported(write, record, (&id, provider_id), payment.amount_minor, paid_at)
        .await?
    {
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
    one_off::amount_of(connection, &payment_id(record)).await
}
