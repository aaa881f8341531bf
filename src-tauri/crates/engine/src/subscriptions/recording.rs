//! Payments that a person records, and undoes.

use chrono::NaiveDate;
use duebook_billing::{
    Message, PaidBy, PaymentSource, PaymentStatus, RecordedPayment, Runner, SubscriptionStatus,
    Time, due_time, local_time, message, parse_amount, parse_moment, words,
};
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use ulid::Ulid;

use super::action::{Action, LedgerOutcome};
use crate::base::error::Checks;
use crate::base::text::{self, given};
use crate::money::one_off;
use crate::money::payments::{self, ReceivedPayment};
use crate::store::{Record, Scope};
use crate::{Engine, Error, Result};

/// The longest note or reason.
pub(crate) const MAX_NOTE_CHARS: usize = 2000;

words! {
    pub enum RecordedMethod { Transfer = "transfer", Cash = "cash", Other = "other" }
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct PaymentEntry {
    pub subscription: String,
    pub amount: String,
    /// The day on which it arrived, in the account's zone. By default, today.
    pub date: Option<String>,
    /// By default, a transfer.
    pub method: Option<RecordedMethod>,
    /// By default it pays what is owed, the oldest first. The rest is credit.
    pub iteration: Option<u32>,
    pub note: Option<String>,
    pub dry_run: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct PaymentDecision {
    pub payment: String,
    pub dry_run: Option<bool>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct PaymentOutcome {
    #[serde(flatten)]
    pub payment: ReceivedPayment,
    pub outcome: LedgerOutcome,
    /// Why the payer may pay twice all the same.
    pub warnings: Vec<Message>,
}

pub(super) async fn record(engine: &Engine, input: PaymentEntry) -> Result<PaymentOutcome> {
    let mut action = Action::begin(engine, &input.subscription, Scope::All).await?;
    let (record, now) = (&action.record, action.write.now);
    let mut checks = Checks::default();
    let amount = checks.at("amount", parse_amount(&input.amount));
    let received_at = checks.at("date", received_at(input.date.as_deref(), record, now));
    let note =
        checks.at("note", text::optional(input.note.as_deref().unwrap_or(""), MAX_NOTE_CHARS));
    checks.at("iteration", input.iteration.map_or(Ok(()), |number| record.state.can_pay(number)));
    let ((amount_minor, received_at), note) = checks.finish(amount.zip(received_at).zip(note))?;
    let method = match input.method {
        None | Some(RecordedMethod::Transfer) => PaidBy::Transfer,
        Some(RecordedMethod::Cash) => PaidBy::Cash,
        Some(RecordedMethod::Other) => PaidBy::Other,
    };
    let (id, iteration, note) = (Ulid::generate().to_string(), input.iteration, note.to_owned());
    let new =
        RecordedPayment { id: id.clone(), amount_minor, received_at, method, iteration, note };
    let warnings = warnings(record, &new);
    action.apply(|it, _| it.record_payment(new, now))?;
    withdraw_paid_link(&mut action).await?;
    Ok(PaymentOutcome { warnings, ..finish(engine, action, &id, input.dry_run).await? })
}

/// A payer must not be left with a link for an iteration that is paid.
async fn withdraw_paid_link(Action { write, record }: &mut Action) -> Result<()> {
    let awaited = record.state.awaited_payment.and_then(|number| record.state.iteration(number));
    if awaited.is_some_and(|it| !it.owed()) {
        one_off::withdraw_links(write, record.id).await?;
    }
    Ok(())
}

fn day(time: Time, record: &Record) -> NaiveDate {
    time.with_timezone(&record.account_zone).date_naive()
}

fn received_at(date: Option<&str>, record: &Record, now: Time) -> Result<Time, Message> {
    let Some(date) = date.and_then(given) else { return Ok(now) };
    let date = parse_moment(date, record.account_zone)?.date();
    match date.cmp(&day(now, record)) {
        std::cmp::Ordering::Less => Ok(local_time(due_time(date), record.account_zone)),
        std::cmp::Ordering::Equal => Ok(now),
        std::cmp::Ordering::Greater => {
            Err(message!("That day has not come yet. Record money once it has arrived."))
        }
    }
}

fn warnings(record: &Record, new: &RecordedPayment) -> Vec<Message> {
    let state = &record.state;
    let repeated = state.payments.iter().any(|it| {
        (it.status, it.amount_minor) == (PaymentStatus::Received, new.amount_minor)
            && day(it.received_at, record) == day(new.received_at, record)
    });
    let in_flight = state.iterations.iter().any(|it| it.owed() && it.unsettled());
    let charged_anyway =
        state.runner == Runner::Provider && state.status == SubscriptionStatus::Active;
    let all = [
        (repeated, message!("A payment of this amount on this day is on record already.")),
        (
            in_flight,
            message!(
                "A charge has no result yet. If it is paid too, the difference will wait for you in Needs attention."
            ),
        ),
        (
            charged_anyway,
            message!(
                "The provider runs this subscription, and goes on charging whatever is recorded here."
            ),
        ),
    ];
    all.into_iter().filter(|(applies, _)| *applies).map(|(_, warning)| warning).collect()
}

pub(super) async fn undo(engine: &Engine, input: PaymentDecision) -> Result<PaymentOutcome> {
    let (mut action, source) = begin_on(engine, &input.payment).await?;
    action.apply(|it, context| it.undo_payment(&source, context))?;
    finish(engine, action, &input.payment, input.dry_run).await
}

pub(super) async fn handle_credit(
    engine: &Engine,
    input: PaymentDecision,
) -> Result<PaymentOutcome> {
    let (mut action, source) = begin_on(engine, &input.payment).await?;
    action.apply(|it, _| it.mark_credit_handled(&source))?;
    finish(engine, action, &input.payment, input.dry_run).await
}

async fn begin_on(engine: &Engine, payment: &str) -> Result<(Action, PaymentSource)> {
    // After a restore, the guard brings back the payments that were recorded since the backup.
    crate::store::guard::inspect(engine).await?;
    let found = payments::find(&mut *engine.read().await?, payment).await?;
    let apart = || Error::refused(message!("This payment belongs to no subscription."));
    let action = Action::begin(engine, &found.subscription.ok_or_else(apart)?, Scope::All).await?;
    let source = action.record.payment_with_id(&found.id).ok_or_else(apart)?.source.clone();
    Ok((action, source))
}

async fn finish(
    engine: &Engine,
    action: Action,
    payment: &str,
    dry_run: Option<bool>,
) -> Result<PaymentOutcome> {
    let (mut write, outcome) = action.save(engine, dry_run == Some(true)).await?;
    let payment = payments::find(&mut write, payment).await?;
    if !outcome.dry_run {
        write.commit().await?;
    }
    Ok(PaymentOutcome { payment, outcome, warnings: Vec::new() })
}
