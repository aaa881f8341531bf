//! Bringing the payment taken at an instrument's enrolment to the subscription that takes it.

use std::collections::HashMap;

use duebook_billing::{Message, Money, message};

use super::PaymentTarget;
use super::results::OneOff;
use crate::money::refunds;
use crate::store::{self, Record, Scope, Write};
use crate::{Engine, Error, Result};

/// Returns the iteration that a payment of this much will be for, and its discount.
pub(super) fn name_iteration(
    record: &mut Record,
    money: Money,
) -> Result<(u32, Option<i64>), Message> {
    same_currency(record, money)?;
    let iteration = record.state.await_payment(money.minor)?;
    Ok((iteration, record.state.enrolment_discount(iteration, money.minor)))
}

fn same_currency(record: &Record, money: Money) -> Result<(), Message> {
    (money.currency == record.currency).then_some(()).ok_or_else(|| {
        message!(
            "The payment taken at enrolment is in {currency}, and the subscription is not. Make it a separate fee.",
            currency = money.currency
        )
    })
}

/// For records that have just been given their instruments: each gets the payment taken at its
/// instrument's enrolment, and has its mandate checked. Returns the positions of those refused.
pub(crate) async fn take_up(
    write: &mut Write,
    records: &mut [Record],
) -> Result<Vec<(usize, Message)>> {
    let instruments: Vec<i64> = records.iter().filter_map(|it| it.state.instrument_id).collect();
    let query = sqlx::query_as(concat!(
        "SELECT instrument_id, min(id) FROM one_off_attempts m
         WHERE instrument_id IN (SELECT value FROM json_each(?)) AND ",
        super::without_subscription!(),
        " GROUP BY instrument_id",
    ));
    let waiting = query.bind(store::json(&instruments)?).fetch_all(&mut **write).await?;
    let mut waiting: HashMap<Option<i64>, i64> = waiting.into_iter().collect();
    let (mut refusals, now) = (Vec::new(), write.now);
    for (position, record) in records.iter_mut().enumerate() {
        let attached = match waiting.remove(&record.state.instrument_id) {
            Some(id) => attach(write, record, id).await?,
            None => Ok(()),
        };
        let mandate = record.instrument.as_ref().and_then(|it| it.facts.mandate);
        let covered = attached.and_then(|()| record.state.check_mandate(mandate, now));
        refusals.extend(covered.err().map(|why| (position, why)));
    }
    Ok(refusals)
}

/// One that was refunded in part settles no iteration outright: what is left of it is credit.
async fn attach(write: &mut Write, record: &mut Record, id: i64) -> Result<Result<(), Message>> {
    let mut one_off = OneOff::load(write, id).await?;
    let money = Money { minor: one_off.attempt.amount_minor, currency: one_off.owner.currency };
    let refunds = refunds::standing(write, &one_off.reference).await?;
    let named = match refunds.is_empty() {
        true => name_iteration(record, money).map(Some),
        false => same_currency(record, money).map(|()| None),
    };
    (one_off.iteration, one_off.discount_minor) = match named {
        Ok(named) => (named.map(|it| it.0), named.and_then(|it| it.1)),
        Err(why) => return Ok(Err(why)),
    };
    if let Some(payment) = one_off.payment() {
        let source = payment.source.clone();
        record.state.receive_at_enrolment(payment, one_off.discount_minor, write.now);
        for (refund, amount_minor) in refunds {
            record.state.give_back(&source, &refund, amount_minor);
        }
    }
    let query = "UPDATE one_off_attempts SET subscription_id = ?, iteration = ?, discount_minor = ?
                 WHERE id = ?";
    let query = sqlx::query(query).bind(record.id).bind(one_off.iteration);
    let query = query.bind(one_off.discount_minor).bind(id);
    query.execute(&mut **write).await?;
    Ok(Ok(()))
}

pub(super) async fn mark_as_fee(engine: &Engine, input: PaymentTarget) -> Result<()> {
    let mut write = engine.write().await?;
    let (id, now) = (super::find(&mut write, &input.payment).await?, write.now);
    let query = sqlx::query(
        "UPDATE one_off_attempts SET purpose = 'fee'
         WHERE id = ? AND purpose = 'first_charge' AND iteration IS NULL",
    );
    if query.bind(id).execute(&mut *write).await?.rows_affected() == 0 {
        return Err(Error::refused(message!(
            "Only a first payment that no subscription has claimed can become a fee."
        )));
    }
    let one_off = OneOff::load(&mut write, id).await?;
    store::handle_payment_apart(&mut write, &one_off.reference).await?;
    if let Some((subscription, payment)) = one_off.owner.subscription_id.zip(one_off.payment()) {
        let mut record = store::load_one(&mut write, subscription, Scope::Live, now).await?;
        record.state.mark_credit_handled(&payment.source).map_err(Error::refused)?;
        record.attribute(Some(engine.operator()));
        store::save(&mut write, &mut [record]).await?;
    }
    let note = message!("Payment {id} was marked as a separate fee.", id = one_off.reference);
    write.note(Some(engine.operator()), note).await?;
    write.commit().await
}
