//! Completing and releasing a hold, and refunding. One `cancel` call does the last two.

use chrono::TimeDelta;
use serde::Deserialize;
use serde_json::json;
use serde_json::value::RawValue;

use super::payments::{Payment, Status};
use super::{authorise, body, envelope, not_found, not_valid, problem};
use crate::behaviour::{REFUND_SCRIPT, Verdict};
use crate::call::{Call, Handled};
use crate::ledger::{read_amount, write_amount};
use crate::reply::Reply;
use crate::simulators::World;
use crate::{GivenBack, Provider, Time};

/// The script that completions follow.
const COMPLETION_SCRIPT: &str = "completion";
/// How long a completion or a refund that was told to wait stays under way.
const PROCESSING_TIME: TimeDelta = TimeDelta::minutes(10);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    amount: Option<Box<RawValue>>,
}

fn asked(call: &Call) -> Result<Option<i64>, Reply> {
    let amount = body::<Request>(call)?.amount;
    amount.map(|it| read_amount(&it).ok_or_else(|| not_valid("amount"))).transpose()
}

fn ends_at(verdict: &Verdict, now: Time) -> Option<Time> {
    match verdict {
        Verdict::Pay => Some(now),
        Verdict::Wait => Some(now + PROCESSING_TIME),
        Verdict::Decline(_) => None,
    }
}

pub fn complete(world: &mut World, call: &Call) -> Handled {
    authorise(world, call)?;
    let amount = asked(call)?.ok_or_else(|| not_valid("amount"))?;
    let payment = world.tbc.find(&call.id, call.now).ok_or_else(not_found)?;
    if payment.status != Status::WaitingConfirm {
        return Err(problem(400, "The payment is not waiting for completion"));
    }
    if amount > payment.amount_minor {
        return Err(problem(400, "The amount is above the amount held"));
    }
    Ok(world.scripts.next(COMPLETION_SCRIPT).play(problem, |verdict| {
        let Some(ends_at) = ends_at(&verdict, call.now) else {
            return problem(400, "The completion was not accepted");
        };
        payment.take(amount, call.now, &mut world.ledger);
        payment.status = Status::PaymentCompletionProcessing;
        payment.settlement.under_way = Some((ends_at, 0));
        payment.advance(call.now);
        let mut body = envelope();
        body["status"] = json!(payment.status);
        body["amount"] = write_amount(payment.amount_minor);
        body["confirmedAmount"] = write_amount(amount);
        Reply::json(200, &body)
    }))
}

/// The amount to cancel, which is all of it if none is asked for.
fn allowed(payment: &Payment, asked: Option<i64>, now: Time) -> Result<i64, Reply> {
    let it = &payment.settlement;
    let left = match payment.status {
        Status::WaitingConfirm => payment.amount_minor,
        Status::Succeeded | Status::PartialReturned => it.confirmed_minor - it.returned_minor,
        _ => return Err(problem(400, "The payment cannot be canceled in this status")),
    };
    let amount = asked.unwrap_or(left);
    if !(1..=left).contains(&amount) {
        Err(problem(400, "The amount is above what is left of the payment"))
    } else if payment.status == Status::WaitingConfirm && amount < left {
        Err(problem(400, "A hold cannot be canceled in part"))
    } else if it.returned_minor > 0 && it.is_day_of_payment(now) {
        Err(problem(400, "Only one partial cancel is allowed on the day of the payment"))
    } else {
        Ok(amount)
    }
}

fn give_back(payment: &mut Payment, amount_minor: i64, at: Time, ledger: &mut Vec<GivenBack>) {
    if payment.status != Status::WaitingConfirm {
        let (reference, currency) = (payment.merchant_payment_id.clone(), payment.currency.clone());
        ledger.push(GivenBack { provider: Provider::Tbc, reference, amount_minor, currency, at });
    }
    payment.status = Status::CancelPaymentProcessing;
    payment.settlement.under_way = Some((at, amount_minor));
}

pub fn cancel(world: &mut World, call: &Call) -> Handled {
    authorise(world, call)?;
    let asked = asked(call)?;
    let payment = world.tbc.find(&call.id, call.now).ok_or_else(not_found)?;
    let amount = allowed(payment, asked, call.now)?;
    Ok(world.scripts.next(REFUND_SCRIPT).play(problem, |verdict| {
        let Some(ends_at) = ends_at(&verdict, call.now) else {
            return problem(400, "The cancellation was not accepted");
        };
        give_back(payment, amount, ends_at, &mut world.tbc_given_back);
        Reply::json(200, &envelope())
    }))
}

pub fn in_portal(world: &mut World, id: &str, amount_minor: i64, now: Time) -> bool {
    let Some(payment) = world.tbc.find(id, now) else { return false };
    let allowed = allowed(payment, Some(amount_minor), now);
    allowed.map(|amount| give_back(payment, amount, now, &mut world.tbc_given_back)).is_ok()
}
