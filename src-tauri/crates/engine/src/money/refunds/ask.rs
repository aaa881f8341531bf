//! Asking a provider what has gone back from one payment.

use duebook_billing::{Returned, message};
use duebook_providers::{Client, Refunder};

use super::payment::RefundablePayment;
use crate::store::Write;
use crate::{Engine, Error, ErrorCode, Result};

pub(super) fn refunder(client: &dyn Client) -> Result<&dyn Refunder> {
    let none = || Error::refused(message!("This provider cannot make refunds."));
    client.refunder().ok_or_else(none)
}

/// Has the charger ask about a payment soon, as after a notification of a refund. Returns whether
/// the account has that payment.
pub(crate) async fn check_soon(write: &mut Write, account_id: i64, payment: &str) -> Result<bool> {
    match RefundablePayment::load(write, payment).await {
        Ok(book) if book.account.id == account_id => {}
        Err(error) if error.code != ErrorCode::NotFound => return Err(error),
        _ => return Ok(false),
    }
    let query = sqlx::query(
        "INSERT INTO refund_checks (payment, wanted_at) VALUES (?1, ?2)
         ON CONFLICT DO UPDATE SET wanted_at = ?2",
    );
    query.bind(payment).bind(write.now.timestamp()).execute(&mut **write).await?;
    Ok(true)
}

/// Asks the provider about one payment, and records what it says.
pub(super) async fn check(engine: &Engine, payment: &str) -> Result<Returned> {
    let book = RefundablePayment::load(&mut *engine.read().await?, payment).await?;
    let (id, asked_at) = (book.askable().map_err(Error::refused)?, engine.now());
    let client = engine.client(&book.account)?;
    let answer = refunder(&*client)?.returned(id).await;

    let mut write = engine.write().await?;
    let (mut book, now) = (RefundablePayment::load(&mut write, payment).await?, write.now);
    match &answer {
        Ok(Some(returned)) => returned.reconcile(&mut book.refunds, asked_at, now),
        Ok(None) | Err(_) => book.refunds.iter_mut().for_each(|refund| refund.checked(now)),
    }
    book.save(&mut write, None).await?;
    // A request to check this payment is kept if the provider could not be reached, or if it came
    // during this check.
    let noted = match answer {
        Ok(_) => "INSERT INTO refund_checks (payment, checked_at) VALUES (?1, ?2) ON CONFLICT
                  DO UPDATE SET checked_at = ?2, wanted_at = iif(wanted_at > ?2 AND wanted_at <= ?3, wanted_at, NULL)",
        Err(_) => "INSERT INTO refund_checks (payment, checked_at) VALUES (?1, ?2) ON CONFLICT
                   DO UPDATE SET checked_at = ?2, wanted_at = iif(wanted_at, ?3 + 900, NULL)",
    };
    let noted = sqlx::query(noted).bind(payment).bind(asked_at.timestamp()).bind(now.timestamp());
    noted.execute(&mut *write).await?;
    write.commit().await?;
    answer?.ok_or_else(|| {
        let message = message!(
            "The provider shows no record of this payment. Look for it in the provider's portal."
        );
        Error::new(ErrorCode::NotFound, message)
    })
}
