//! Tying a payment taken at enrolment to the iteration that it settles.

use std::collections::HashMap;

use duebook_billing::{AttemptStatus, Message, Money, message};
use sqlx::Row;

use super::PaymentTarget;
use crate::store::{Columns, Record, Write};
use crate::{Engine, Error, Result};

pub(super) fn set_aside(record: &mut Record, money: Money) -> Result<u32, Message> {
    if money.currency != record.currency {
        return Err(message!(
            "The payment taken at enrolment is in {currency}, and the subscription is not. Make it a separate fee.",
            currency = money.currency
        ));
    }
    record.state.await_payment(money.minor)
}

/// For records that have just been given their instruments: each claims the payment taken at its
/// instrument's enrolment, and has its mandate checked. Returns the positions of those refused.
pub(crate) async fn take_up(
    write: &mut Write,
    records: &mut [Record],
) -> Result<Vec<(usize, Message)>> {
    let instruments: Vec<i64> = records.iter().filter_map(|it| it.state.instrument_id).collect();
    let query = sqlx::query(
        "SELECT * FROM payments
         WHERE instrument_id IN (SELECT value FROM json_each(?)) AND purpose = 'first_charge'
           AND subscription_id IS NULL AND status IN ('pending', 'unknown', 'correct')
         ORDER BY id DESC",
    );
    let mut unclaimed = HashMap::new();
    for row in query.bind(crate::store::json(&instruments)?).fetch_all(&mut **write).await? {
        unclaimed.insert(row.try_get::<Option<i64>, _>("instrument_id")?, row);
    }
    let (mut refusals, now) = (Vec::new(), write.now);
    for (position, record) in records.iter_mut().enumerate() {
        if let Some(row) = unclaimed.remove(&record.state.instrument_id) {
            let money =
                Money { minor: row.try_get("amount_minor")?, currency: row.parsed("currency")? };
            let iteration = match set_aside(record, money) {
                Ok(iteration) => iteration,
                Err(why) => {
                    refusals.push((position, why));
                    continue;
                }
            };
            if row.parsed::<AttemptStatus>("status")? == AttemptStatus::Correct {
                record.state.paid_at_enrolment(iteration, money.minor, now);
            }
            sqlx::query("UPDATE payments SET subscription_id = ?, iteration = ? WHERE id = ?")
                .bind(record.id)
                .bind(iteration)
                .bind(row.try_get::<i64, _>("id")?)
                .execute(&mut **write)
                .await?;
        }
        let mandate = record.instrument.as_ref().and_then(|it| it.facts.mandate);
        refusals.extend(record.state.check_mandate(mandate, now).err().map(|why| (position, why)));
    }
    Ok(refusals)
}

pub(super) async fn mark_as_fee(engine: &Engine, input: PaymentTarget) -> Result<()> {
    let mut write = engine.write().await?;
    let id = super::find(&mut write, &input.payment).await?;
    let query = sqlx::query(
        "UPDATE payments SET purpose = 'fee'
         WHERE id = ? AND purpose = 'first_charge' AND iteration IS NULL",
    );
    if query.bind(id).execute(&mut *write).await?.rows_affected() == 0 {
        return Err(Error::refused(message!(
            "Only a first payment that no subscription has claimed can become a fee."
        )));
    }
    let note = message!("Payment {id} was marked as a separate fee.", id = input.payment.trim());
    write.note(Some(engine.operator()), note).await?;
    write.commit().await
}
