//! Recording what became of a payment, together with the iteration that it settles.

use duebook_billing::{
    AttemptStatus, Change, Finding, Message, Outcome, Reason, Resolution, Time, message,
};
use duebook_providers::{Fault, FaultKind, Payment, Provider};
use sqlx::{Row, SqliteConnection};

use super::PaymentSettlement;
use super::progress::Progress;
use crate::store::guard::Guard;
use crate::store::{self, Columns, Record, Scope, Write};
use crate::{Engine, Error, Result};

/// The provider's reply to a payment.
pub(crate) struct Sent {
    pub payment: Payment,
    /// The page on which the payer pays, if that is how it is paid.
    pub link: Option<String>,
}

pub(super) struct Stored {
    pub id: i64,
    pub reference: String,
    pub account: String,
    pub provider: Provider,
    pub amount_minor: i64,
    pub created_at: Time,
    pub progress: Progress,
    operator: String,
    /// The subscription and the iteration set aside for it.
    settles: Option<(i64, u32)>,
}

pub(super) async fn load(connection: &mut SqliteConnection, id: i64) -> Result<Stored> {
    let query = sqlx::query(
        "SELECT m.*, a.name AS account, a.provider FROM payments m
         JOIN accounts a ON a.id = m.account_id WHERE m.id = ?",
    );
    let row = query.bind(id).fetch_one(connection).await?;
    let subscription: Option<i64> = row.try_get("subscription_id")?;
    Ok(Stored {
        id,
        reference: row.try_get("ulid")?,
        account: row.try_get("account")?,
        provider: row.parsed("provider")?,
        amount_minor: row.try_get("amount_minor")?,
        created_at: row.time("created_at")?,
        progress: Progress::from_row(&row)?,
        operator: row.try_get("operator")?,
        settles: subscription.zip(row.try_get("iteration")?),
    })
}

/// Records the reply to sending it, or the lack of one. Returns its status.
pub(crate) async fn record(
    engine: &Engine,
    id: i64,
    reply: Result<Sent, Fault>,
) -> Result<AttemptStatus> {
    update(engine, id, None, |payment, now| {
        let finding = match reply {
            Ok(sent) => {
                payment.progress.link = payment.progress.link.take().or(sent.link);
                sent.payment.finding(payment.amount_minor)
            }
            Err(Fault { kind, message }) => {
                let (outcome, askable) = match kind {
                    FaultKind::Uncertain => {
                        (Outcome::Unknown(message), payment.provider.lists_payments())
                    }
                    _ => (Outcome::NotCharged(message), false),
                };
                Finding { outcome, provider_id: None, payable: false, askable }
            }
        };
        payment.progress.apply(finding, now);
        Ok(())
    })
    .await
}

pub(super) async fn settle(engine: &Engine, input: PaymentSettlement) -> Result<()> {
    let id = super::find(&mut *engine.read().await?, &input.payment).await?;
    let settled = update(engine, id, Some(engine.operator()), |payment, now| {
        if payment.progress.status != AttemptStatus::Unknown {
            return Err(message!("That payment's result is not unknown."));
        }
        let outcome = match input.charged {
            true => Outcome::Paid,
            false => Outcome::NotCharged(message!("A person confirmed that it was not charged.")),
        };
        // A transaction whose id was lost may still be paid, so the provider's list stays watched.
        let unlisted = payment.provider.lists_payments() && payment.progress.provider_id.is_none();
        let payable = payment.progress.payable || unlisted;
        let finding = Finding { outcome, provider_id: None, payable, askable: payable };
        payment.progress.apply(finding, now);
        Ok(())
    });
    settled.await.map(drop)
}

pub(super) async fn update(
    engine: &Engine,
    id: i64,
    operator: Option<&str>,
    change: impl FnOnce(&mut Stored, Time) -> Result<(), Message>,
) -> Result<AttemptStatus> {
    let mut write = engine.write().await?;
    let mut payment = load(&mut write, id).await?;
    let before = payment.progress.status;
    change(&mut payment, write.now).map_err(Error::refused)?;
    save(&mut write, id, &payment.progress).await?;
    let status = payment.progress.status;
    if status != before {
        write.note(operator, result_note(&payment)).await?;
    }
    if let Some((subscription, iteration)) = payment.settles.filter(|_| status != before) {
        Guard::inspect(engine, &mut write).await?;
        let now = write.now;
        let mut record = store::load_one(&mut write, subscription, Scope::All, now).await?;
        follow(&mut write, &mut record, &payment, iteration).await?;
        store::save(&mut write, &mut [record]).await?;
    }
    write.commit().await?;
    Ok(status)
}

/// Settles the iteration, or lets it be charged again: loading no longer finds it set aside.
async fn follow(
    write: &mut Write,
    record: &mut Record,
    payment: &Stored,
    number: u32,
) -> Result<()> {
    if payment.progress.status != AttemptStatus::Correct {
        record.state.changes.push(Change::Noted { note: result_note(payment) });
        return Ok(());
    }
    let paid = sqlx::query_scalar(
        "SELECT count(*) FROM payments
         WHERE subscription_id = ? AND iteration = ? AND status = 'correct'",
    );
    let paid: i64 = paid.bind(record.id).bind(number).fetch_one(&mut **write).await?;
    let resolution = record.state.iteration(number).and_then(|it| it.resolution);
    // A restore has already applied this very payment from the guard's mark.
    if resolution == Some(Resolution::PaidAtEnrolment) && paid == 1 {
        return Ok(());
    }
    if !record.state.paid_at_enrolment(number, payment.amount_minor, write.now) {
        let query = sqlx::query("UPDATE payments SET iteration = NULL WHERE id = ?");
        query.bind(payment.id).execute(&mut **write).await?;
        let note = message!(
            "Payment {id} was paid after the subscription had ended, and settles nothing.",
            id = payment.reference
        );
        record.state.changes.push(Change::Noted { note });
    }
    // Named, because only a person's changes are kept in the mark.
    record.attribute(Some(&payment.operator));
    record.advance(write.now);
    Ok(())
}

fn result_note(payment: &Stored) -> Message {
    let id = &payment.reference;
    match payment.progress.status {
        AttemptStatus::Pending => message!("Payment {id} waits for the payer.", id = id),
        AttemptStatus::Correct => message!("Payment {id} was paid.", id = id),
        AttemptStatus::Failed => message!("Payment {id} was declined.", id = id),
        AttemptStatus::Canceled => message!("Payment {id} was not made.", id = id),
        AttemptStatus::Unknown => message!("The result of payment {id} is unknown.", id = id),
    }
}

async fn save(write: &mut Write, id: i64, progress: &Progress) -> Result<()> {
    sqlx::query(
        "UPDATE payments
         SET status = ?, deadline = ?, finished_at = ?, reason = ?, code = ?, note = ?,
             provider_id = ?, link = ?, payable = ?, check_at = ?, checks = ?
         WHERE id = ?",
    )
    .bind(progress.status.as_str())
    .bind(progress.deadline.timestamp())
    .bind(progress.finished_at.map(|at| at.timestamp()))
    .bind(progress.reason.map(Reason::as_str))
    .bind(&progress.code)
    .bind(progress.note.as_ref().map(store::json).transpose()?)
    .bind(&progress.provider_id)
    .bind(&progress.link)
    .bind(progress.payable)
    .bind(progress.check_at.map(|at| at.timestamp()))
    .bind(progress.checks)
    .bind(id)
    .execute(&mut **write)
    .await?;
    Ok(())
}
