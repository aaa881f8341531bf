//! Writing a payment down before it is sent.

use chrono::TimeDelta;
use duebook_billing::{Money, message};
use ulid::Ulid;

use super::{PaymentMethod, PaymentPurpose, claim};
use crate::accounts::Account;
use crate::store::guard::{self, Guard};
use crate::store::{self, Scope, Write};
use crate::{Engine, Error, Result};

/// A login, a request and a repeat of both after a 401.
const MAX_REQUESTS_A_SEND: i64 = 4;

pub(crate) struct NewPayment {
    pub payer_id: i64,
    pub instrument_id: Option<i64>,
    /// A first charge without one is claimed by the first subscription to take the instrument.
    pub subscription_id: Option<i64>,
    pub purpose: PaymentPurpose,
    pub method: PaymentMethod,
    pub money: Money,
    pub description: String,
    pub tax_id: Option<String>,
    /// How long the payer has. After that it is canceled.
    pub valid_for: TimeDelta,
}

/// Stored in the caller's transaction, which [`Self::commit`] must end.
#[must_use]
pub(crate) struct Unsent {
    pub id: i64,
    /// To give the provider. It is also the payment's public id.
    pub reference: String,
    guard: Guard,
    /// The decision to set an iteration aside is its trace in the mark.
    settles_iteration: bool,
}

/// Refuses while charging is stopped, and if the subscription has no iteration for it to settle.
pub(crate) async fn add(
    engine: &Engine,
    write: &mut Write,
    account: &Account,
    new: NewPayment,
) -> Result<Unsent> {
    let (guard, now) = (Guard::inspect(engine, write).await?, write.now);
    if guard.stopped() {
        return Err(guard::stopped_error());
    }
    let mut iteration = None;
    if let (Some(id), PaymentPurpose::FirstCharge) = (new.subscription_id, new.purpose) {
        let mut record = store::load_one(write, id, Scope::Live, now).await?;
        record.advance(now);
        record.attribute(None);
        iteration = Some(claim::set_aside(&mut record, new.money).map_err(Error::refused)?);
        record.attribute(Some(engine.operator()));
        store::save(write, &mut [record]).await?;
    }
    let reference = Ulid::generate().to_string();
    let id = sqlx::query_scalar(
        "INSERT INTO payments (
             status, ulid, account_id, payer_id, instrument_id, subscription_id, iteration, purpose,
             method, description, tax_id, amount_minor, currency, operator, created_at, deadline,
             check_at)
         VALUES ('pending', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
    )
    .bind(&reference)
    .bind(account.id)
    .bind(new.payer_id)
    .bind(new.instrument_id)
    .bind(new.subscription_id)
    .bind(iteration)
    .bind(new.purpose.as_str())
    .bind(new.method.as_str())
    .bind(new.description)
    .bind(new.tax_id)
    .bind(new.money.minor)
    .bind(new.money.currency.as_str())
    .bind(engine.operator())
    .bind(now.timestamp())
    .bind((now + new.valid_for).timestamp())
    // If no reply has been recorded by then, the sender is gone.
    .bind(now.timestamp() + i64::from(account.timeout_seconds) * MAX_REQUESTS_A_SEND)
    .fetch_one(&mut **write)
    .await?;
    let note =
        message!("Payment {id} of {amount} was started.", id = reference, amount = new.money);
    write.note(Some(engine.operator()), note).await?;
    Ok(Unsent { id, reference, guard, settles_iteration: iteration.is_some() })
}

impl Unsent {
    /// Commits and leaves a trace in the guard's mark. The payment may be sent only after `Ok`.
    pub async fn commit(self, write: Write) -> Result<()> {
        match self.settles_iteration {
            true => write.commit().await,
            false => self.guard.commit_charges(write).await?,
        }
    }
}

/// For an instrument that the provider names only after the payment.
pub(crate) async fn set_instrument(write: &mut Write, payment: i64, instrument: i64) -> Result<()> {
    let query = sqlx::query("UPDATE payments SET instrument_id = ? WHERE id = ?");
    query.bind(instrument).bind(payment).execute(&mut **write).await?;
    Ok(())
}
