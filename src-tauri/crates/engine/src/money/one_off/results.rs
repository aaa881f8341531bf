//! Recording what became of a one-off attempt, and booking its payment.

use duebook_billing::{
    Attempt, AttemptStatus, Change, Finding, Message, Outcome, PaymentSource, Reason, Time,
    Transition, message,
};
use duebook_providers::{Fault, FaultKind, Payment, Provider};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};

use super::{PaymentMethod, PaymentPurpose, PaymentSettlement, attempt_columns};
use crate::store::guard::Guard;
use crate::store::{self, Columns, PaymentOwner, Scope, Write};
use crate::{Engine, Error, Result};

/// The provider's reply to a one-off attempt.
pub(crate) struct Sent {
    pub payment: Payment,
    /// The page on which the payer pays, if that is how it is paid.
    pub link: Option<String>,
}

pub(super) struct OneOff {
    pub id: i64,
    pub reference: String,
    pub account: String,
    pub provider: Provider,
    pub owner: PaymentOwner,
    pub purpose: PaymentPurpose,
    method: PaymentMethod,
    operator: String,
    /// The iteration that it is for.
    pub iteration: Option<u32>,
    /// How much less than was owed for that iteration it asks for.
    pub discount_minor: Option<i64>,
    pub attempt: Attempt,
}

impl OneOff {
    pub async fn load(connection: &mut SqliteConnection, id: i64) -> Result<Self> {
        let query = sqlx::query(concat!(
            "SELECT a.name AS account, a.provider,",
            attempt_columns!(),
            " FROM one_off_attempts m JOIN accounts a ON a.id = m.account_id WHERE m.id = ?",
        ));
        Ok(Self::from_row(&query.bind(id).fetch_one(connection).await?)?)
    }

    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get("id")?,
            reference: row.try_get("ulid")?,
            account: row.try_get("account")?,
            provider: row.parsed("provider")?,
            owner: PaymentOwner {
                account_id: row.try_get("account_id")?,
                payer_id: row.try_get("payer_id")?,
                subscription_id: row.try_get("subscription_id")?,
                currency: row.parsed("currency")?,
            },
            purpose: row.parsed("purpose")?,
            method: row.parsed("method")?,
            operator: row.try_get("operator")?,
            iteration: row.try_get("iteration")?,
            discount_minor: row.try_get("discount_minor")?,
            attempt: store::attempt_from(row)?,
        })
    }

    /// The money that it brought, once it is correct.
    pub fn payment(&self) -> Option<duebook_billing::Payment> {
        let Attempt { status, amount_minor, finished_at, .. } = self.attempt;
        let received_at = finished_at.filter(|_| status == AttemptStatus::Correct)?;
        let source = PaymentSource::OneOff { id: self.reference.clone() };
        let mut payment = duebook_billing::Payment::new(source, amount_minor, received_at);
        (payment.method, payment.iteration) = (Some(self.method.paid_by()), self.iteration);
        payment.provider_id.clone_from(&self.attempt.provider_id);
        if self.purpose != PaymentPurpose::FirstCharge {
            (payment.surplus_minor, payment.handled_minor) = (0, amount_minor);
        }
        Some(payment)
    }

    fn settle(&mut self, charged: bool, now: Time) -> Result<Option<Transition>, Message> {
        self.attempt.settle(charged, self.provider.lists_payments(), now)
    }

    fn result_note(&self) -> Message {
        let id = &self.reference;
        match self.attempt.status {
            AttemptStatus::Pending => message!("Payment {id} waits for the payer.", id = id),
            AttemptStatus::Correct => message!("Payment {id} was paid.", id = id),
            AttemptStatus::Failed => message!("Payment {id} was declined.", id = id),
            AttemptStatus::Canceled => message!("Payment {id} was not made.", id = id),
            AttemptStatus::Unknown => message!("The result of payment {id} is unknown.", id = id),
        }
    }
}

/// Records the reply to sending it, or the lack of one. Returns its status.
pub(crate) async fn record(
    engine: &Engine,
    id: i64,
    reply: Result<Sent, Fault>,
) -> Result<AttemptStatus> {
    update(engine, id, None, |OneOff { attempt, provider, .. }, now| {
        let finding = match reply {
            Ok(sent) => {
                attempt.link = attempt.link.take().or(sent.link);
                sent.payment.finding(attempt.amount_minor)
            }
            Err(Fault { kind, message }) => {
                let (outcome, askable) = match kind {
                    FaultKind::Uncertain => (Outcome::Unknown(message), provider.lists_payments()),
                    _ => (Outcome::NotCharged(message), false),
                };
                Finding { outcome, provider_id: None, payable: false, askable }
            }
        };
        Ok(attempt.record(finding, now))
    })
    .await
}

pub(super) async fn settle(engine: &Engine, input: PaymentSettlement) -> Result<()> {
    let id = super::find(&mut *engine.read().await?, &input.payment).await?;
    let settled =
        update(engine, id, Some(engine.operator()), |it, now| it.settle(input.charged, now));
    settled.await.map(drop)
}

impl Engine {
    /// Fails as [`Self::settle_payment`] would, and changes nothing.
    pub async fn can_settle_payment(&self, input: PaymentSettlement) -> Result<()> {
        let mut read = self.read().await?;
        let id = super::find(&mut read, &input.payment).await?;
        let settled = OneOff::load(&mut read, id).await?.settle(input.charged, self.now());
        settled.map(drop).map_err(Error::refused)
    }
}

pub(super) async fn update(
    engine: &Engine,
    id: i64,
    operator: Option<&str>,
    change: impl FnOnce(&mut OneOff, Time) -> Result<Option<Transition>, Message>,
) -> Result<AttemptStatus> {
    let mut write = engine.write().await?;
    let mut one_off = OneOff::load(&mut write, id).await?;
    let transition = change(&mut one_off, write.now).map_err(Error::refused)?;
    save(&mut write, &one_off).await?;
    if transition.is_some() {
        write.note(operator, one_off.result_note()).await?;
        match (one_off.owner.subscription_id, one_off.purpose, one_off.payment()) {
            (Some(subscription), PaymentPurpose::FirstCharge, _) => {
                Guard::inspect(engine, &mut write).await?;
                tell_subscription(&mut write, subscription, &one_off).await?;
            }
            (_, _, Some(payment)) => {
                store::add_payment_apart(&mut write, one_off.owner, &payment).await?
            }
            (_, _, None) => {}
        }
    }
    write.commit().await?;
    Ok(one_off.attempt.status)
}

/// Pays the iteration, or lets it be charged again: it no longer waits for this attempt.
async fn tell_subscription(write: &mut Write, id: i64, one_off: &OneOff) -> Result<()> {
    let now = write.now;
    let mut record = store::load_one(write, id, Scope::All, now).await?;
    match one_off.payment() {
        None => record.state.changes.push(Change::Noted { note: one_off.result_note() }),
        Some(payment) => {
            record.state.receive_at_enrolment(payment, one_off.discount_minor, now);
            if record.payment_with_id(&one_off.reference).is_some_and(|it| it.iteration.is_none()) {
                let query =
                    sqlx::query("UPDATE one_off_attempts SET iteration = NULL WHERE id = ?");
                query.bind(one_off.id).execute(&mut **write).await?;
                let note = message!(
                    "Payment {id} was paid after the subscription had ended, and settles nothing.",
                    id = one_off.reference
                );
                record.state.changes.push(Change::Noted { note });
            }
            // The guard's mark keeps only what a named person did.
            record.attribute(Some(&one_off.operator));
            record.advance(now);
        }
    }
    store::save(write, &mut [record]).await
}

async fn save(write: &mut Write, OneOff { id, attempt, .. }: &OneOff) -> Result<()> {
    let seconds = |time: Option<Time>| time.map(|time| time.timestamp());
    sqlx::query(
        "UPDATE one_off_attempts
         SET status = ?, deadline = ?, finished_at = ?, reason = ?, code = ?, note = ?,
             provider_id = ?, link = ?, sending = ?, payable = ?, check_at = ?, checks = ?,
             checked_at = ?
         WHERE id = ?",
    )
    .bind(attempt.status.as_str())
    .bind(attempt.deadline.timestamp())
    .bind(seconds(attempt.finished_at))
    .bind(attempt.reason.map(Reason::as_str))
    .bind(&attempt.code)
    .bind(attempt.note.as_ref().map(store::json).transpose()?)
    .bind(&attempt.provider_id)
    .bind(&attempt.link)
    .bind(attempt.sending)
    .bind(attempt.payable)
    .bind(seconds(attempt.check_at))
    .bind(attempt.checks)
    .bind(seconds(attempt.checked_at))
    .bind(id)
    .execute(&mut **write)
    .await?;
    Ok(())
}
