//! The tables of payments and allocations: reading a payment, and writing what changed in one.

use duebook_billing::{Currency, PaidBy, Payment, PaymentSource};

use super::rows::{self, Rows, Statement, add_row};
use super::{Record, attempt_reference};
use crate::Result;
use crate::store::columns::unreadable;
use crate::store::{Columns, Write, json};

#[rustfmt::skip]
pub(super) const COLUMNS: &[&str] = &[
    "id", "subscription_id", "public_id", "source", "iteration", "attempt", "status", "method",
    "amount_minor", "received_at", "provider_id", "note", "surplus_minor", "set_aside",
    "handled_minor", "given_back", "allocations",
];

/// Selects [`COLUMNS`] of the payments whose row ids a query gives.
macro_rules! payments_among {
    ($ids:literal) => {
        concat!(
            "SELECT m.*, (SELECT json_group_array(json_object('iteration', iteration,
                                                              'amount_minor', amount_minor))
                          FROM allocations WHERE payment_id = m.id) || '' AS allocations
             FROM payments m WHERE m.id IN (",
            $ids,
            ")"
        )
    };
}
pub(super) use payments_among;

/// An attempt's method is that of its instrument, if it has one.
const INSERT: &str = "
    INSERT INTO payments (
        public_id, account_id, payer_id, subscription_id, currency, source, iteration, attempt,
        status, amount_minor, received_at, provider_id, note, surplus_minor, set_aside,
        handled_minor, given_back, method)
    SELECT column1, column2, column3, column4, column5, column6, column7, column8, column9,
           column10, column11, column12, column13, column14, column15, column16, column17,
           coalesce((SELECT CASE kind WHEN 'card_token' THEN 'card' WHEN 'ach_token' THEN 'ach'
                            ELSE 'blik' END FROM instruments WHERE id = column18), column19)
    FROM (";
/// A plain insert: the unique index must refuse a payment that is there already.
const NEW: Statement = (INSERT, ")");
const CHANGED: Statement = (
    INSERT,
    ") WHERE true ON CONFLICT (public_id) DO UPDATE SET
        subscription_id = excluded.subscription_id, iteration = excluded.iteration,
        status = excluded.status, amount_minor = excluded.amount_minor,
        surplus_minor = excluded.surplus_minor, set_aside = excluded.set_aside,
        handled_minor = excluded.handled_minor, given_back = excluded.given_back",
);
const UNLESS_KNOWN: Statement = (INSERT, ") WHERE true ON CONFLICT (public_id) DO NOTHING");
const OLD_ALLOCATIONS: Statement = (
    "DELETE FROM allocations WHERE payment_id IN (SELECT id FROM payments WHERE public_id IN (",
    "))",
);
const ALLOCATIONS: Statement = (
    "INSERT INTO allocations (payment_id, iteration, subscription_id, amount_minor)
     SELECT (SELECT id FROM payments WHERE public_id = column1), column2, column3, column4 FROM (",
    ")",
);

/// Whose money a payment is.
#[derive(Clone, Copy)]
pub(crate) struct PaymentOwner {
    pub account_id: i64,
    pub payer_id: i64,
    pub subscription_id: Option<i64>,
    pub currency: Currency,
}

/// The id that people and scripts know a payment of this subscription by.
pub(crate) fn payment_id(subscription: &str, source: &PaymentSource) -> String {
    match source {
        PaymentSource::Attempt { iteration, attempt } => {
            attempt_reference(subscription, *iteration, *attempt)
        }
        PaymentSource::OneOff { id } | PaymentSource::Person { id } if id.starts_with('-') => {
            format!("{subscription}{id}")
        }
        PaymentSource::OneOff { id } | PaymentSource::Person { id } => id.clone(),
    }
}

impl Record {
    /// Among the payments that are loaded.
    pub fn payment_with_id(&self, id: &str) -> Option<&Payment> {
        self.state.payments.iter().find(|it| payment_id(&self.ulid, &it.source) == id)
    }
}

pub(super) fn payment_from(row: &impl Columns, subscription: &str) -> sqlx::Result<Payment> {
    let public_id: String = row.parsed("public_id")?;
    let id = public_id.strip_prefix(subscription).unwrap_or(&public_id).to_owned();
    let source = match row.maybe_text("source")? {
        Some("attempt") => PaymentSource::Attempt {
            iteration: row.number("iteration")?,
            attempt: row.number("attempt")?,
        },
        Some("one_off") => PaymentSource::OneOff { id },
        Some("person") => PaymentSource::Person { id },
        _ => return Err(unreadable("source", "it is not known")),
    };
    Ok(Payment {
        source,
        status: row.parsed("status")?,
        amount_minor: row.number("amount_minor")?,
        received_at: row.time("received_at")?,
        method: Some(row.parsed("method")?),
        iteration: row.maybe_number("iteration")?,
        provider_id: row.maybe_parsed("provider_id")?,
        note: row.maybe_parsed("note")?.unwrap_or_default(),
        allocations: row.json("allocations")?,
        surplus_minor: row.number("surplus_minor")?,
        set_aside: row.flag("set_aside")?,
        handled_minor: row.number("handled_minor")?,
        given_back: row.maybe_json("given_back")?.unwrap_or_default(),
    })
}

/// What a save writes to the two tables.
pub(super) struct PaymentRows {
    new: Rows,
    changed: Rows,
    old_allocations: Rows,
    allocations: Rows,
}

impl PaymentRows {
    pub fn new() -> Self {
        let [new, changed, old_allocations, allocations] =
            [NEW, CHANGED, OLD_ALLOCATIONS, ALLOCATIONS].map(Rows::new);
        Self { new, changed, old_allocations, allocations }
    }

    pub fn add(&mut self, record: &Record) -> Result<()> {
        let Record { account_id, payer_id, currency, .. } = *record;
        let owner =
            PaymentOwner { account_id, payer_id, subscription_id: Some(record.id), currency };
        // The rules only ever add to the end of the list.
        for (slot, payment) in record.state.payments.iter().enumerate() {
            let stored = record.stored_payments.get(slot);
            if stored == Some(payment) {
                continue;
            }
            let id = payment_id(&record.ulid, &payment.source);
            // An enrolment's payment can be stored before it has a subscription.
            let is_new =
                stored.is_none() && !matches!(payment.source, PaymentSource::OneOff { .. });
            if !is_new {
                add_row!(self.old_allocations, [id.as_str()]);
            }
            for it in &payment.allocations {
                add_row!(self.allocations, [id.as_str(), it.iteration, record.id, it.amount_minor]);
            }
            let rows = if is_new { &mut self.new } else { &mut self.changed };
            add_payment(rows, owner, &id, payment, method_of(record, payment))?;
        }
        Ok(())
    }

    pub fn in_order(self) -> [Rows; 4] {
        [self.new, self.changed, self.old_allocations, self.allocations]
    }
}

/// The instrument that says how it was paid, and the method if there is none.
fn method_of(record: &Record, payment: &Payment) -> (Option<i64>, PaidBy) {
    let PaymentSource::Attempt { iteration, attempt } = payment.source else {
        return (None, payment.method.unwrap_or(PaidBy::Other));
    };
    let attempt = record.state.iteration(iteration).and_then(|it| it.attempt(attempt));
    let by_bank = record.provider.instrument_kinds().is_empty();
    (
        attempt.and_then(|it| it.instrument_id),
        if by_bank { PaidBy::Transfer } else { PaidBy::Other },
    )
}

fn add_payment(
    rows: &mut Rows,
    owner: PaymentOwner,
    id: &str,
    it: &Payment,
    (instrument_id, method): (Option<i64>, PaidBy),
) -> Result<()> {
    let (source, attempt) = match it.source {
        PaymentSource::Attempt { attempt, .. } => ("attempt", Some(attempt)),
        PaymentSource::OneOff { .. } => ("one_off", None),
        PaymentSource::Person { .. } => ("person", None),
    };
    add_row!(
        rows,
        [
            id,
            owner.account_id,
            owner.payer_id,
            owner.subscription_id,
            owner.currency.as_str(),
            source,
            it.iteration,
            attempt,
            it.status.as_str(),
            it.amount_minor,
            it.received_at.timestamp(),
            it.provider_id.as_deref(),
            Some(it.note.as_str()).filter(|note| !note.is_empty()),
            it.surplus_minor,
            it.set_aside,
            it.handled_minor,
            (!it.given_back.is_empty()).then(|| json(&it.given_back)).transpose()?,
            instrument_id,
            method.as_str(),
        ]
    );
    Ok(())
}

/// Stores a one-off payment that no subscription's rules have a say in: a fee, or one that has no
/// subscription yet. One that is stored already is left as it is.
pub(crate) async fn add_payment_apart(
    write: &mut Write,
    owner: PaymentOwner,
    payment: &Payment,
) -> Result<()> {
    let (mut rows, method) = (Rows::new(UNLESS_KNOWN), payment.method.unwrap_or(PaidBy::Other));
    add_payment(&mut rows, owner, &payment_id("", &payment.source), payment, (None, method))?;
    rows::write(write, vec![rows]).await
}

/// Keeps a payment that has no subscription from becoming the credit of one.
pub(crate) async fn handle_payment_apart(write: &mut Write, id: &str) -> Result<()> {
    let query = sqlx::query(
        "UPDATE payments SET handled_minor = handled_minor + surplus_minor, surplus_minor = 0
         WHERE public_id = ? AND subscription_id IS NULL",
    );
    query.bind(id).execute(&mut **write).await?;
    Ok(())
}

/// Whether any of a payer's subscriptions has money left over that is not set aside.
pub(crate) async fn has_credit(
    connection: &mut sqlx::SqliteConnection,
    payer: i64,
) -> Result<bool> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM payments WHERE surplus_minor > 0 AND NOT set_aside
                        AND subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?))",
    );
    Ok(query.bind(payer).fetch_one(connection).await?)
}
