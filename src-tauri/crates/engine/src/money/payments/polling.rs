//! Asking the provider what became of a payment.

use chrono::TimeDelta;
use duebook_billing::{AttemptStatus, Finding, LIST_LAG, Outcome, Time, message};
use duebook_providers::{Charger, Fault, FaultKind};

use super::results::{Stored, load, update};
use super::{PaymentRow, PaymentTarget};
use crate::store::Write;
use crate::{Engine, Error, ErrorCode, Result, accounts};

const MAX_POLLED_AT_ONCE: i64 = 200;
/// Covers a clock that is ahead of the provider's.
const LIST_MARGIN: TimeDelta = TimeDelta::days(1);

/// A chore. An account that does not answer is left alone until the next round.
pub(crate) async fn poll_due(engine: Engine) -> Result<()> {
    let owners = "SELECT account_id FROM payments WHERE check_at <= ?";
    for account in accounts::with_work(&engine, owners).await? {
        let due = sqlx::query_scalar(
            "SELECT id FROM payments WHERE check_at <= ? AND account_id = ?
             ORDER BY check_at LIMIT ?",
        );
        let due = due.bind(engine.now().timestamp()).bind(account.id).bind(MAX_POLLED_AT_ONCE);
        let due: Vec<i64> = due.fetch_all(&mut *engine.read().await?).await?;
        for id in due {
            match refresh(&engine, id).await {
                Err(error) if error.code == ErrorCode::Provider => break,
                result => result?,
            };
        }
    }
    Ok(())
}

/// Has the chore cancel a subscription's payments that the payer could still make.
pub(crate) async fn withdraw_links(write: &mut Write, subscription_id: i64) -> Result<()> {
    let query = sqlx::query(
        "UPDATE payments SET deadline = min(deadline, ?1), check_at = ?1
         WHERE subscription_id = ?2 AND status IN ('pending', 'unknown') AND payable",
    );
    query.bind(write.now.timestamp()).bind(subscription_id).execute(&mut **write).await?;
    Ok(())
}

/// Has the chore ask about the payment with this reference or provider id. Returns whether the
/// account has one.
pub(crate) async fn check_soon(write: &mut Write, account_id: i64, key: &str) -> Result<bool> {
    let query = sqlx::query(
        "UPDATE payments SET check_at = iif(status = 'correct', NULL, ?1)
         WHERE account_id = ?2 AND ?3 IN (ulid, provider_id)",
    );
    let query = query.bind(write.now.timestamp()).bind(account_id).bind(key);
    Ok(query.execute(&mut **write).await?.rows_affected() > 0)
}

/// Reads the payment at the provider and records the answer. It moves no money, so a
/// notification of any origin may cause it.
pub(crate) async fn refresh(engine: &Engine, id: i64) -> Result<AttemptStatus> {
    let (mut read, now) = (engine.read().await?, engine.now());
    let payment = load(&mut read, id).await?;
    let account = accounts::named(&mut read, &payment.account).await?;
    drop(read);
    let progress = &payment.progress;
    let being_sent = progress.status == AttemptStatus::Pending
        && progress.provider_id.is_none()
        && progress.check_at.is_some_and(|at| now < at);
    if being_sent || progress.status == AttemptStatus::Correct {
        return Ok(progress.status);
    }
    let asked = async {
        let charger = engine.client(&account)?.charger().ok_or_else(|| {
            Fault::new(FaultKind::Refused, message!("This provider cannot be asked about it."))
        })?;
        ask(&*charger, &payment, now).await
    };
    let answer = asked.await;
    let fault = answer.as_ref().err().cloned();
    let recorded = update(engine, id, None, |payment, now| {
        match answer {
            Ok(finding) => payment.progress.apply(finding, now),
            Err(fault) => payment.progress.postpone(fault.message, now),
        }
        Ok(())
    });
    let status = recorded.await?;
    fault.map_or(Ok(status), |fault| Err(fault.into()))
}

async fn ask(charger: &dyn Charger, payment: &Stored, now: Time) -> Result<Finding, Fault> {
    let unlisted = || message!("The provider shows no record of it.");
    let nothing =
        |outcome, askable| Finding { outcome, provider_id: None, payable: false, askable };
    let (progress, transactions) = (&payment.progress, charger.transactions());
    let id = match (&progress.provider_id, transactions) {
        (Some(id), _) => id.clone(),
        (None, None) => {
            let note = message!("Duebook stopped before the reply was recorded.");
            return Ok(nothing(Outcome::Unknown(note), false));
        }
        (None, Some(transactions)) => {
            let listed = transactions.list(payment.created_at.min(now) - LIST_MARGIN).await?;
            let mut ours =
                listed.into_iter().filter(|it| it.reference.as_ref() == Some(&payment.reference));
            match ours.find_map(|it| it.id) {
                Some(id) => id,
                None if now < payment.created_at + LIST_LAG => {
                    return Ok(nothing(Outcome::Unknown(unlisted()), true));
                }
                None => return Ok(nothing(Outcome::NotCharged(unlisted()), false)),
            }
        }
    };
    let unwanted = if progress.unsettled() { now >= progress.deadline } else { progress.payable };
    let canceling = transactions.filter(|_| unwanted);
    if let Some(transactions) = canceling {
        transactions.cancel(&id).await?;
    }
    let Some(mut read) = charger.read(&id).await? else {
        return Ok(nothing(Outcome::Unknown(unlisted()), true));
    };
    read.id = Some(id);
    let mut finding = read.finding(payment.amount_minor);
    // It could not be canceled, so it stays payable and is watched.
    if canceling.is_some() && finding.outcome == Outcome::Waiting {
        finding.outcome = Outcome::Lapsed;
    }
    Ok(finding)
}

pub(super) async fn refresh_named(engine: &Engine, input: PaymentTarget) -> Result<PaymentRow> {
    let id = super::find(&mut *engine.read().await?, &input.payment).await?;
    refresh(engine, id).await?;
    super::row(&mut *engine.read().await?, id).await
}

pub(super) async fn cancel(engine: &Engine, input: PaymentTarget) -> Result<PaymentRow> {
    let id = super::find(&mut *engine.read().await?, &input.payment).await?;
    let expired = update(engine, id, None, |payment, now| {
        super::list::can_cancel(payment.provider, &payment.progress)?;
        (payment.progress.deadline, payment.progress.check_at) = (now, Some(now));
        Ok(())
    });
    expired.await?;
    let row = refresh_named(engine, input).await?;
    if row.status == AttemptStatus::Correct {
        return Err(Error::refused(message!("The payer had already paid it.")));
    }
    Ok(row)
}
