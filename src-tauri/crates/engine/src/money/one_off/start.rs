//! Writing a one-off attempt down before it is sent.

use chrono::TimeDelta;
use duebook_billing::{Money, Time, message};
use ulid::Ulid;

use super::results::OneOff;
use super::{PaymentMethod, PaymentPurpose, enrolment};
use crate::accounts::Account;
use crate::store::guard::{self, Guard};
use crate::store::{self, Record, Scope, Write};
use crate::{Engine, Error, Result};

/// A login, a request and a repeat of both after a 401.
const MAX_REQUESTS_A_SEND: i64 = 4;

pub(crate) struct NewPayment {
    pub payer_id: i64,
    pub instrument_id: Option<i64>,
    /// A first charge without one goes to the first subscription to take the instrument.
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
    /// Naming an iteration is a decision, so the guard's mark learns of the attempt by that.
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
    let mut named = None;
    if let (Some(id), PaymentPurpose::FirstCharge) = (new.subscription_id, new.purpose) {
        let mut record = store::load_one(write, id, Scope::Live, now).await?;
        record.advance(now);
        record.attribute(None);
        named = Some(enrolment::name_iteration(&mut record, new.money).map_err(Error::refused)?);
        record.attribute(Some(engine.operator()));
        store::save(write, &mut [record]).await?;
    }
    let (iteration, discount_minor) = named.unzip();
    let reference = Ulid::generate().to_string();
    let id = sqlx::query_scalar(
        "INSERT INTO one_off_attempts (
             status, sending, ulid, account_id, payer_id, instrument_id, subscription_id, iteration, purpose,
             method, description, tax_id, amount_minor, currency, operator, created_at, deadline,
             check_at, discount_minor)
         VALUES ('pending', 1, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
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
    // If no reply has been recorded by this time, the process that sent it has died.
    .bind(now.timestamp() + i64::from(account.timeout_seconds) * MAX_REQUESTS_A_SEND)
    .bind(discount_minor.flatten())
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
    let query = sqlx::query("UPDATE one_off_attempts SET instrument_id = ? WHERE id = ?");
    query.bind(instrument).bind(payment).execute(&mut **write).await?;
    Ok(())
}

/// Books a fee that the provider which runs a subscription took by transfer, under this reference.
/// Returns whether it is news.
pub(crate) async fn add_reported(
    write: &mut Write,
    record: &Record,
    (reference, provider_id): (&str, Option<&str>),
    amount_minor: i64,
    paid_at: Time,
) -> Result<bool> {
    let added: Option<i64> = sqlx::query_scalar(
        "INSERT INTO one_off_attempts (
             status, description, ulid, account_id, payer_id, subscription_id, purpose, method,
             amount_minor, currency, operator, provider_id, created_at, deadline, finished_at)
         VALUES ('correct', ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?12, ?12)
         ON CONFLICT (ulid) DO NOTHING RETURNING id",
    )
    .bind(&record.reference)
    .bind(reference)
    .bind(record.account_id)
    .bind(record.payer_id)
    .bind(record.id)
    .bind(PaymentPurpose::Fee.as_str())
    .bind(PaymentMethod::BankTransfer.as_str())
    .bind(amount_minor)
    .bind(record.currency.as_str())
    .bind(record.provider.title())
    .bind(provider_id)
    .bind(paid_at.timestamp())
    .fetch_optional(&mut **write)
    .await?;
    let Some(id) = added else { return Ok(false) };
    let one_off = OneOff::load(write, id).await?;
    if let Some(payment) = one_off.payment() {
        store::add_payment_apart(write, one_off.owner, &payment).await?;
    }
    Ok(true)
}
