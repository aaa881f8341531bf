//! What must hold for the refunds of every payment.

use duebook_billing::{Message, Refund, RefundKind, RefundStatus, message};
use sqlx::SqliteConnection;

use super::payment::RefundablePayment;
use crate::{ErrorCode, Result};

pub(crate) async fn faults(connection: &mut SqliteConnection) -> Result<Vec<Message>> {
    let query = sqlx::query_scalar("SELECT DISTINCT payment FROM refunds ORDER BY payment");
    let payments: Vec<String> = query.fetch_all(&mut *connection).await?;
    let mut faults = Vec::new();
    for payment in payments {
        match RefundablePayment::load(connection, &payment).await {
            Ok(book) => faults.extend(of_payment(&book)),
            Err(error) if matches!(error.code, ErrorCode::NotFound | ErrorCode::Damaged) => {
                faults.push(message!(
                    "The refunds of {payment} cannot be read. {cause}",
                    payment = payment,
                    cause = error.message
                ));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(faults)
}

fn of_payment(book: &RefundablePayment) -> impl Iterator<Item = Message> {
    let (payment, refunds) = (&book.payment, &book.refunds);
    // A bank may take back what was refunded already, so chargebacks do not count.
    let made = |it: &&Refund| it.kind == RefundKind::Refund && it.status == RefundStatus::Done;
    let refunded: i64 = refunds.iter().filter(made).map(|it| it.amount_minor).sum();
    let numbered = refunds.iter().zip(1..).all(|(it, number)| it.number == number);
    let dated = refunds.iter().all(|it| it.unsettled() == it.finished_at.is_none());
    let followed = refunds.iter().all(|it| !it.unsettled() || it.sending || it.check_at.is_some());
    let rules = [
        (
            book.paid_at.is_some(),
            message!("{payment} has a refund, but was not paid.", payment = payment),
        ),
        (
            refunded <= book.paid_minor,
            message!(
                "{refunded} of {payment} was refunded, but only {paid} was paid.",
                refunded = book.money(refunded),
                payment = payment,
                paid = book.money(book.paid_minor)
            ),
        ),
        (numbered, message!("A refund of {payment} is missing.", payment = payment)),
        (
            dated,
            message!(
                "A refund of {payment} has a status that disagrees with its dates.",
                payment = payment
            ),
        ),
        (
            followed,
            message!(
                "A refund of {payment} is unsettled, and no check of it is planned.",
                payment = payment
            ),
        ),
    ];
    rules.into_iter().filter(|(holds, _)| !holds).map(|(_, message)| message)
}
