//! Sending a refund: read the provider, commit, send once, record.

use duebook_billing::{
    Message, Refund, RefundStatus, Returned, Time, decimal_amount, message, parse_amount,
    parse_decimal,
};
use duebook_providers::{Fault, FaultKind};

use super::payment::RefundablePayment;
use super::{RefundRequest, Refunded, ask, views};
use crate::base::error::Checks;
use crate::base::files::{Lock, Sharing};
use crate::store::guard::{self, Guard};
use crate::{Engine, Error, ErrorCode, Result};

/// Each sender of a refund holds this lock shared, so holding it alone proves that none is being
/// sent.
const LOCK_FILE: &str = "refunds.lock";

#[derive(Clone, Copy)]
struct RefundAsked {
    amount_minor: Option<i64>,
    returned_minor: i64,
}

enum RefundDecision {
    /// The number of the refund that the same request made.
    Repeat(u32),
    Send {
        amount_minor: i64,
    },
}

impl RefundablePayment {
    /// What is left to refund, if a refund can be sent now.
    pub fn can_refund(&self, now: Time) -> Result<i64, Message> {
        self.askable()?;
        match self.refunds.iter().find(|it| it.in_flight()).map(|it| it.status) {
            Some(RefundStatus::Unknown) => {
                return Err(message!("The last refund may have been made. Settle it first."));
            }
            Some(_) => return Err(under_way()),
            None => {}
        }
        let (provider, returned) = (self.account.provider, self.returned_minor());
        if returned >= self.paid_minor {
            return Err(message!("Nothing is left of this payment to refund."));
        }
        let day = |time: Time| time.with_timezone(&provider.home_zone()).date_naive();
        if provider.refunds_once_on_the_day()
            && returned > 0
            && self.paid_at.map(day) == Some(day(now))
        {
            return Err(message!(
                "{provider} allows only one partial refund on the day of the payment. Refund more tomorrow, or ask the bank.",
                provider = provider.title()
            ));
        }
        Ok(self.paid_minor - returned)
    }

    fn plan(&self, asked: RefundAsked, now: Time) -> Result<RefundDecision> {
        let amount_minor = asked.amount_minor.unwrap_or(self.paid_minor - asked.returned_minor);
        let returned = self.returned_minor();
        let same = |it: &&Refund| {
            (it.amount_minor, it.asked_after_minor) == (amount_minor, Some(asked.returned_minor))
                && it.status != RefundStatus::Failed
        };
        if let Some(made) =
            self.refunds.iter().rfind(same).filter(|_| returned != asked.returned_minor)
        {
            return Ok(RefundDecision::Repeat(made.number));
        }
        let left = self.can_refund(now).map_err(Error::refused)?;
        if returned != asked.returned_minor {
            return Err(Error::refused(message!(
                "{returned} of this payment has gone back already, not {stated}. Nothing was sent; check the amounts and ask again.",
                returned = self.money(returned),
                stated = decimal_amount(asked.returned_minor)
            )));
        }
        if amount_minor > left {
            let message = message!("Only {left} is left to refund.", left = self.money(left));
            return Err(Error::field("amount", message));
        }
        Ok(RefundDecision::Send { amount_minor })
    }
}

fn under_way() -> Message {
    message!("A refund of this payment is under way. Wait for its result.")
}

pub(super) async fn refund(engine: &Engine, request: RefundRequest) -> Result<Refunded> {
    let mut checks = Checks::default();
    let amount = checks.at("amount", request.amount.as_deref().map(parse_amount).transpose());
    let returned = request.already_returned.as_deref().map_or(Ok(0), parse_decimal);
    let returned = checks.at("already_returned", returned);
    let (amount_minor, returned_minor) = checks.finish(amount.zip(returned))?;
    let (engine, asked) = (engine.clone(), RefundAsked { amount_minor, returned_minor });
    // In its own task, so that a caller who gives up cannot drop the reply.
    let task = tokio::spawn(async move {
        let (number, repeated) = carry_out(&engine, &request.payment, asked).await?;
        let refund = views::one(&mut *engine.read().await?, &request.payment, number).await?;
        Ok(Refunded { refund, repeated })
    });
    task.await.map_err(|cause| {
        let message = message!("The refund stopped unexpectedly: {cause}.", cause = cause);
        Error::new(ErrorCode::Storage, message)
    })?
}

/// Returns the refund's number, and whether it had been made before.
async fn carry_out(engine: &Engine, payment: &str, asked: RefundAsked) -> Result<(u32, bool)> {
    guard::refuse_if_stopped(engine).await?;
    recover(engine).await?;
    let book = RefundablePayment::load(&mut *engine.read().await?, payment).await?;
    if let Ok(RefundDecision::Repeat(number)) = book.plan(asked, engine.now()) {
        return Ok((number, true));
    }
    let id = book.askable().map_err(Error::refused)?;
    let client = engine.client(&book.account)?;
    let provider = ask::refunder(&*client)?;
    // This database may not know of every refund: it may be a restored one.
    let returned = ask::check(engine, payment).await?;

    let sending = Lock::take(&engine.data_dir().join(LOCK_FILE), Sharing::Shared).await?;
    let (number, amount_minor, marked) = match commit(engine, payment, asked, &returned).await? {
        Committed::Before(number) => return Ok((number, true)),
        Committed::Now { number, amount_minor, marked } => (number, amount_minor, marked),
    };
    let whole = amount_minor == returned.paid_minor;
    let sent = match marked {
        Ok(()) => provider.refund(id, amount_minor, whole).await,
        Err(error) => Err(Fault::new(FaultKind::Unavailable, error.message)),
    };
    record(engine, payment, number, &sent).await?;
    drop(sending);
    match sent {
        Err(fault) if fault.kind != FaultKind::Uncertain => return Err(fault.into()),
        // If this check fails, the charger asks again.
        _ => drop(ask::check(engine, payment).await),
    }
    Ok((number, false))
}

enum Committed {
    Before(u32),
    /// It may be sent only if the guard's mark was moved.
    Now {
        number: u32,
        amount_minor: i64,
        marked: Result<()>,
    },
}

async fn commit(
    engine: &Engine,
    payment: &str,
    asked: RefundAsked,
    seen: &Returned,
) -> Result<Committed> {
    let mut write = engine.write().await?;
    let guard = Guard::inspect(engine, &mut write).await?;
    if guard.stopped() {
        return write.commit().await.and(Err(guard::stopped_error()));
    }
    let mut book = RefundablePayment::load(&mut write, payment).await?;
    if seen.paid_minor == 0 {
        return Err(Error::refused(message!("The provider does not show this payment as paid.")));
    }
    book.paid_minor = book.paid_minor.min(seen.paid_minor);
    let amount_minor = match book.plan(asked, write.now)? {
        RefundDecision::Repeat(number) => return Ok(Committed::Before(number)),
        RefundDecision::Send { .. } if seen.busy => return Err(Error::refused(under_way())),
        RefundDecision::Send { amount_minor } => amount_minor,
    };
    let number = book.refunds.last().map_or(1, |last| last.number + 1);
    book.refunds.push(Refund::new(number, amount_minor, asked.returned_minor, write.now));
    book.save(&mut write, Some(engine.operator())).await?;
    Ok(Committed::Now { number, amount_minor, marked: guard.commit_charges(write).await? })
}

async fn record(
    engine: &Engine,
    payment: &str,
    number: u32,
    sent: &Result<(), Fault>,
) -> Result<()> {
    let status = match sent {
        Ok(()) => RefundStatus::Pending,
        Err(fault) if fault.kind == FaultKind::Uncertain => RefundStatus::Unknown,
        Err(_) => RefundStatus::Failed,
    };
    let mut write = engine.write().await?;
    let mut book = RefundablePayment::load(&mut write, payment).await?;
    let note = sent.as_ref().err().map(|fault| fault.message.clone());
    book.refund_mut(number)?.set(status, note, write.now);
    book.save(&mut write, None).await?;
    write.commit().await
}

/// After a crash: whatever was being sent may have been refunded.
pub(super) async fn recover(engine: &Engine) -> Result<()> {
    if being_sent(engine).await?.is_empty() {
        return Ok(());
    }
    let path = engine.data_dir().join(LOCK_FILE);
    let Some(_alone) = Lock::try_take(&path, Sharing::Exclusive)? else { return Ok(()) };
    for (payment, number) in being_sent(engine).await? {
        let note = message!("Duebook stopped before the reply was recorded.");
        record(engine, &payment, number, &Err(Fault::new(FaultKind::Uncertain, note))).await?;
    }
    Ok(())
}

async fn being_sent(engine: &Engine) -> Result<Vec<(String, u32)>> {
    let query = sqlx::query_as(
        "SELECT payment, number FROM refunds
         WHERE status IN ('pending', 'unknown') AND provider_id IS NULL AND sending",
    );
    Ok(query.fetch_all(&mut *engine.read().await?).await?)
}
