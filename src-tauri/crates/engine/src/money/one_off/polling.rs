//! Asking the provider what became of a one-off attempt.

use duebook_billing::{AttemptStatus, Time, message};
use duebook_providers::{Fault, FaultKind};

use super::results::{OneOff, update};
use super::{PaymentRow, PaymentTarget};
use crate::money::inquiry::{self, Reply};
use crate::money::provider_list::ProviderList;
use crate::store::Write;
use crate::{Engine, Error, ErrorCode, Result, accounts};

const MAX_POLLED_AT_ONCE: i64 = 200;

/// A chore. An account that does not answer is left alone until the next round.
pub(crate) async fn poll_due(engine: Engine) -> Result<()> {
    let owners = "SELECT account_id FROM one_off_attempts WHERE check_at <= ?";
    for account in accounts::with_work(&engine, owners).await? {
        let due = sqlx::query_scalar(
            "SELECT id FROM one_off_attempts WHERE check_at <= ? AND account_id = ?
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
        "UPDATE one_off_attempts SET deadline = min(deadline, ?1), check_at = ?1
         WHERE subscription_id = ?2 AND status IN ('pending', 'unknown') AND payable",
    );
    query.bind(write.now.timestamp()).bind(subscription_id).execute(&mut **write).await?;
    Ok(())
}

/// Has the chore ask about the payment with this reference or provider id. Returns whether the
/// account has one.
pub(crate) async fn check_soon(write: &mut Write, account_id: i64, key: &str) -> Result<bool> {
    let query = sqlx::query(
        "UPDATE one_off_attempts SET check_at = iif(status = 'correct', NULL, ?1)
         WHERE account_id = ?2 AND ?3 IN (ulid, provider_id)",
    );
    let query = query.bind(write.now.timestamp()).bind(account_id).bind(key);
    Ok(query.execute(&mut **write).await?.rows_affected() > 0)
}

/// Reads the payment at the provider and records the answer. It moves no money, so a
/// notification of any origin may cause it.
pub(crate) async fn refresh(engine: &Engine, id: i64) -> Result<AttemptStatus> {
    let (mut read, now) = (engine.read().await?, engine.now());
    let one_off = OneOff::load(&mut read, id).await?;
    let account = accounts::named(&mut read, &one_off.account).await?;
    drop(read);
    let attempt = &one_off.attempt;
    let being_sent = attempt.sending && attempt.check_at.is_some_and(|at| now < at);
    if being_sent || attempt.status == AttemptStatus::Correct {
        return Ok(attempt.status);
    }
    let answer = ask(engine, &account, &one_off, now).await;
    let fault = answer.as_ref().err().cloned();
    let recorded = update(engine, id, None, |it, now| {
        Ok(match answer.unwrap_or_else(|fault| Err(fault.message)) {
            Ok(finding) => it.attempt.record(finding, now),
            Err(problem) => it.attempt.record_failed_lookup(problem, now),
        })
    });
    let status = recorded.await?;
    fault.map_or(Ok(status), |fault| Err(fault.into()))
}

async fn ask(
    engine: &Engine,
    account: &accounts::Account,
    it: &OneOff,
    now: Time,
) -> Result<Reply, Fault> {
    let charger = engine.client(account)?.charger().ok_or_else(|| {
        Fault::new(FaultKind::Refused, message!("This provider cannot be asked about it."))
    })?;
    let (list, since) = (ProviderList::default(), it.attempt.started_at.min(now));
    let listed = |provider| list.find(provider, &it.reference, since, now);
    inquiry::ask(&*charger, &it.attempt, it.attempt.should_cancel(true, now), listed).await
}

pub(super) async fn refresh_named(engine: &Engine, input: PaymentTarget) -> Result<PaymentRow> {
    let id = super::find(&mut *engine.read().await?, &input.payment).await?;
    refresh(engine, id).await?;
    super::row(&mut *engine.read().await?, id).await
}

pub(super) async fn cancel(engine: &Engine, input: PaymentTarget) -> Result<PaymentRow> {
    let id = super::find(&mut *engine.read().await?, &input.payment).await?;
    let expired = update(engine, id, None, |payment, now| {
        super::list::can_cancel(payment.provider, &payment.attempt)?;
        (payment.attempt.deadline, payment.attempt.check_at) = (now, Some(now));
        Ok(None)
    });
    expired.await?;
    let row = refresh_named(engine, input).await?;
    if row.status == AttemptStatus::Correct {
        return Err(Error::refused(message!("The payer had already paid it.")));
    }
    Ok(row)
}
