//! Which facts the ledger's records stand for. The definitions in `docs/reports.md` live here.

use std::collections::{BTreeSet, HashMap};

use chrono::TimeDelta;
use duebook_billing::{
    Attempt, AttemptStatus, Iteration, IterationStatus, Payment, PaymentSource, PaymentStatus,
    Subscription, SubscriptionStatus, Time,
};
use sqlx::Row;

use super::fact::{FORECAST_NUMBER, Fact, FactChanges, Origin, REVENUE_NUMBER};
use super::{FORECAST_DAYS, revenue};
use crate::Result;
use crate::store::{self, Columns, Record, Scope, Write, json};

/// A month more than is shown, so that a quiet subscription is worked out once a month at most.
const FORECAST_STORED: TimeDelta = TimeDelta::days(FORECAST_DAYS as i64 + 35);

/// `changed` holds subscription ids with iteration numbers. An unreadable record keeps its facts.
pub(super) async fn subscriptions(
    write: &mut Write,
    changed: &[(i64, i64)],
    facts: &mut FactChanges,
) -> Result<()> {
    let ids: Vec<i64> =
        changed.iter().map(|(id, _)| *id).collect::<BTreeSet<_>>().into_iter().collect();
    let now = write.now;
    let records = store::load(write, &ids, Scope::Only(changed), now).await?.records;
    // Any iteration may be the first to be paid, which starts the revenue.
    let mut movements: HashMap<i64, Vec<Fact>> = revenue::movements(write, &ids).await?;
    let mut forecast_ends = Vec::new();
    for record in &records {
        let mut replace = |number: i64| {
            facts.forget("subscription", record.id, number);
            let (account_id, currency, zone) =
                (record.account_id, record.currency, record.account_zone);
            Origin { source: "subscription", id: record.id, number, account_id, currency, zone }
        };
        let origins: Vec<Origin> =
            record.state.iterations.iter().map(|it| replace(it.number.into())).collect();
        let revenue_origin = replace(REVENUE_NUMBER);
        let forecast_origin = replace(FORECAST_NUMBER);
        for (origin, it) in origins.iter().zip(&record.state.iterations) {
            attempts(origin, &record.state, it, facts);
            debt(origin, &record.state, it, facts);
        }
        for fact in movements.remove(&record.id).unwrap_or_default() {
            facts.add(&revenue_origin, fact);
        }
        let next_unstored = forecast(&forecast_origin, record, now + FORECAST_STORED, facts);
        forecast_ends.push((record.id, next_unstored.map(|time| time.date_naive())));
    }
    sqlx::query(
        "DELETE FROM forecast_ends WHERE subscription_id IN (SELECT value FROM json_each(?1));
         INSERT INTO forecast_ends SELECT value->>0, value->>1 FROM jsonb_each(?2) WHERE value->>1 NOT NULL",
    )
    .bind(json(&ids)?)
    .bind(json(&forecast_ends)?)
    .execute(&mut **write)
    .await?;
    Ok(())
}

fn attempts(origin: &Origin, state: &Subscription, iteration: &Iteration, facts: &mut FactChanges) {
    let attempts: Vec<&Attempt> = iteration.real_attempts().collect();
    let paid_by = attempts.iter().position(|it| it.status == AttemptStatus::Correct);
    let failed_first = attempts.first().is_some_and(|it| it.status == AttemptStatus::Failed);
    for (index, attempt) in attempts.iter().enumerate() {
        let (at, serial) = (attempt.started_at, attempt.number);
        let source = PaymentSource::Attempt { iteration: iteration.number, attempt: serial };
        if let Some(payment) =
            state.payment(&source).filter(|it| it.status == PaymentStatus::Received)
        {
            let part = if failed_first && paid_by == Some(index) { "recovered" } else { "charge" };
            facts
                .add(origin, Fact::new("collected", part, at, payment.amount_minor).serial(serial));
        }
        if attempt.status == AttemptStatus::Failed {
            let reason = attempt.reason.map_or("not given", |reason| reason.as_str());
            facts
                .add(origin, Fact::new("failure", reason, at, attempt.amount_minor).serial(serial));
        }
    }
    if let Some(first) = attempts.first().filter(|first| !first.unsettled()) {
        let part = match (paid_by, iteration.status) {
            (Some(0), _) => "paid".to_owned(),
            (Some(index), _) => (index + 1).to_string(),
            (None, IterationStatus::Paid) => "elsewhere".to_owned(),
            (None, _) => "unpaid".to_owned(),
        };
        facts.add(
            origin,
            Fact::new("first_attempt", part, first.started_at, first.amount_minor)
                .serial(first.number),
        );
    }
}

/// Each part of the amount was owed until its own payment came, and the rest until it was given up.
fn debt(origin: &Origin, state: &Subscription, iteration: &Iteration, facts: &mut FactChanges) {
    let paid_on = |payment: &Payment| match payment.source {
        PaymentSource::Attempt { iteration: number, attempt } if number == iteration.number => {
            iteration.attempt(attempt).map_or(payment.received_at, |it| it.started_at)
        }
        // It paid for a date on which nothing could be charged yet.
        PaymentSource::OneOff { .. } => iteration.due_at,
        PaymentSource::Attempt { .. } | PaymentSource::Person { .. } => payment.received_at,
    };
    let paid =
        state.payments.iter().map(|it| (it.allocated_to(iteration.number), Some(paid_on(it))));
    let rest = (iteration.unpaid_minor(), iteration.closed_at.filter(|_| !iteration.owed()));
    let parts = [rest].into_iter().chain(paid).filter(|(amount, _)| *amount > 0);
    for (serial, (amount, settled_at)) in (0_u32..).zip(parts) {
        facts.add_owed(
            origin,
            Fact::new("owed", "", iteration.due_at, amount).serial(serial),
            settled_at,
        );
    }
    let given_up =
        [("written_off", iteration.written_off_minor()), ("forgiven", iteration.forgiven_minor())];
    for (part, amount) in given_up.into_iter().filter(|(_, amount)| *amount > 0) {
        if let Some(closed_at) = iteration.closed_at.filter(|at| *at >= iteration.due_at) {
            facts.add(origin, Fact::new("resolved", part, closed_at, amount));
        }
    }
}

/// Adds the dates before `end`, and returns the first one after them.
fn forecast(origin: &Origin, record: &Record, end: Time, facts: &mut FactChanges) -> Option<Time> {
    let state = &record.state;
    for (number, due_at) in
        state.upcoming().take_while(|_| state.status == SubscriptionStatus::Active)
    {
        if due_at >= end {
            return Some(due_at);
        }
        facts.add(
            origin,
            Fact::new("forecast", "", due_at, state.terms.amount_minor).serial(number),
        );
    }
    None
}

pub(super) async fn payments(
    write: &mut Write,
    changed: &[(i64, i64)],
    facts: &mut FactChanges,
) -> Result<()> {
    let query =
        "SELECT m.id, m.account_id, m.currency, m.amount_minor, a.timezone, m.received_at AS at,
                        iif(m.source = 'person', 'resolved', 'collected') AS kind,
                        iif(m.source = 'person', 'paid_elsewhere', 'payment') AS part
                 FROM json_each(?) r CROSS JOIN payments m ON m.id = r.value->>0
                 JOIN accounts a ON a.id = m.account_id 
                 WHERE m.status = 'received' AND m.source != 'attempt'";
    single_facts(write, query, "payment", changed, facts).await
}

pub(super) async fn refunds(
    write: &mut Write,
    changed: &[(i64, i64)],
    facts: &mut FactChanges,
) -> Result<()> {
    let query = "SELECT f.id, f.account_id, f.currency, f.amount_minor, a.timezone, f.kind AS part,
                        coalesce(f.finished_at, f.started_at) AS at, 'refunded' AS kind
                 FROM json_each(?) r CROSS JOIN refunds f ON f.id = r.value->>0
                 JOIN accounts a ON a.id = f.account_id WHERE f.status = 'done'";
    single_facts(write, query, "refund", changed, facts).await
}

async fn single_facts(
    write: &mut Write,
    query: &'static str,
    source: &'static str,
    changed: &[(i64, i64)],
    facts: &mut FactChanges,
) -> Result<()> {
    if changed.is_empty() {
        return Ok(());
    }
    changed.iter().for_each(|(id, number)| facts.forget(source, *id, *number));
    for row in sqlx::query(query).bind(json(changed)?).fetch_all(&mut **write).await? {
        let origin = Origin {
            source,
            id: row.try_get("id")?,
            number: 0,
            account_id: row.try_get("account_id")?,
            currency: row.parsed("currency")?,
            zone: row.parsed("timezone")?,
        };
        let (kind, part): (&str, &str) = (row.try_get("kind")?, row.try_get("part")?);
        facts.add(&origin, Fact::new(kind, part, row.time("at")?, row.try_get("amount_minor")?));
    }
    Ok(())
}
