//! Iterations and attempts as screens show them, with the actions that each allows now.

use std::collections::HashMap;

use chrono_tz::Tz;
use duebook_billing::{
    Attempt, AttemptStatus, Attention, CardWait, ChargeLine, Context, Currency, Hold, Iteration,
    IterationStatus, Message, Order, PaidBy, Payment, PaymentSource, Period, Reason, Resolution,
    Runner, Subscription, SubscriptionStatus, Time, Trigger,
};
use duebook_providers::Provider;
use serde::Serialize;
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

use crate::Result;
use crate::base::availability::Availability;
use crate::payers::instruments::InstrumentView;
use crate::store::{Record, attempt_reference, json, payment_id};
use crate::subscriptions::hosted;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct SubscriptionBrief {
    pub id: String,
    pub reference: String,
    pub status: SubscriptionStatus,
    pub name: String,
    pub email: String,
    pub description: String,
    pub account: String,
    pub provider: Provider,
    pub runner: Runner,
    pub currency: Currency,
    /// Show its dates in this zone.
    #[ts(type = "string")]
    pub timezone: Tz,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct AttemptView {
    /// What the provider was given: the thing to look for in its portal.
    pub reference: String,
    pub number: u32,
    pub amount_minor: i64,
    pub status: AttemptStatus,
    pub trigger: Trigger,
    /// It was sent only to reserve the money.
    pub pre_authorised: bool,
    pub started_at: Time,
    pub finished_at: Option<Time>,
    pub reason: Option<Reason>,
    pub code: Option<String>,
    pub note: Option<Message>,
    pub provider_id: Option<String>,
    pub instrument: Option<InstrumentView>,
    /// When the provider will next be asked about it. An unknown one without this needs a person.
    pub check_at: Option<Time>,
}

/// Money that is reserved on the payer's card and not taken yet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ReservationView {
    pub amount_minor: i64,
    pub until: Time,
    /// The order that is under way.
    pub order: Option<Order>,
    /// Why the last order was not carried out.
    pub problem: Option<Message>,
    /// Completing it, and releasing it.
    pub settle: Availability,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct IterationActions {
    pub retry: Availability,
    pub approve: Availability,
    pub skip: Availability,
    /// Writing it off, and marking it paid elsewhere.
    pub resolve: Availability,
    /// Recording a payment for it.
    pub pay: Availability,
    pub undo_write_off: Availability,
}

/// A payment as one iteration's row shows it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct IterationPayment {
    pub id: String,
    /// The part of it that pays this iteration.
    pub allocated_minor: i64,
    pub amount_minor: i64,
    pub method: PaidBy,
    pub received_at: Time,
    /// The iteration's own attempt that brought it.
    pub attempt: Option<u32>,
    pub note: String,
    pub undo: Availability,
}

impl IterationPayment {
    fn new(record: &Record, payment: &Payment, number: u32) -> Option<Self> {
        let allocated_minor = payment.allocated_to(number);
        (allocated_minor > 0).then(|| Self {
            id: payment_id(&record.ulid, &payment.source),
            allocated_minor,
            amount_minor: payment.amount_minor,
            method: payment.method.unwrap_or(PaidBy::Other),
            received_at: payment.received_at,
            attempt: match payment.source {
                PaymentSource::Attempt { iteration, attempt } if iteration == number => {
                    Some(attempt)
                }
                _ => None,
            },
            note: payment.note.clone(),
            undo: payment.can_undo().into(),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct IterationView {
    pub number: u32,
    pub due_at: Time,
    pub period: Period,
    pub amount_minor: i64,
    pub lines: Vec<ChargeLine>,
    pub paid_minor: i64,
    pub owed_minor: i64,
    /// Taken by a provider above its amount, and waiting for a person.
    pub overpaid_minor: i64,
    pub payments: Vec<IterationPayment>,
    pub note: String,
    pub write_off_reason: String,
    pub status: IterationStatus,
    pub hold: Option<Hold>,
    pub resolution: Option<Resolution>,
    pub attention: Option<Attention>,
    /// Its first attempt was made more than an hour after it fell due.
    pub late: bool,
    /// The next planned attempt.
    pub next_attempt_at: Option<Time>,
    pub retry_requested: bool,
    /// Until when it waits for a new instrument or a manual retry.
    pub waits_until: Option<Time>,
    /// Set while only the card cap stops its next attempt.
    pub card_wait: Option<CardWait>,
    /// It is being looked up at the provider after a restore.
    pub doubted: bool,
    pub reservation: Option<ReservationView>,
    pub attempts: Vec<AttemptView>,
    pub actions: IterationActions,
}

/// Masked instruments by id.
pub(crate) struct Instruments(HashMap<i64, InstrumentView>);

impl Instruments {
    /// Those that the records use now, or did in a loaded attempt.
    pub async fn of(connection: &mut SqliteConnection, records: &[Record]) -> Result<Self> {
        let attempts =
            records.iter().flat_map(|it| &it.state.iterations).flat_map(|it| &it.attempts);
        let current = records.iter().map(|record| record.state.instrument_id);
        let ids: Vec<i64> = attempts.map(|it| it.instrument_id).chain(current).flatten().collect();
        let query =
            sqlx::query(
            "SELECT id, kind, value, card_mask, status, blocked, blik_model, label, card_brand, expires_at
             FROM instruments WHERE id IN (SELECT value FROM json_each(?))");
        let mut views = HashMap::new();
        for row in query.bind(json(&ids)?).fetch_all(connection).await? {
            views.insert(row.try_get("id")?, InstrumentView::from_row(&row)?);
        }
        Ok(Self(views))
    }

    pub fn get(&self, id: Option<i64>) -> Option<InstrumentView> {
        self.0.get(&id?).cloned()
    }
}

impl SubscriptionBrief {
    pub(crate) fn new(record: &Record) -> Self {
        Self {
            id: record.ulid.clone(),
            reference: record.reference.clone(),
            status: record.state.status,
            name: record.payer_name.clone(),
            email: record.payer_email.clone(),
            description: record.description.clone(),
            account: record.account.clone(),
            provider: record.provider,
            runner: record.state.runner,
            currency: record.currency,
            timezone: record.account_zone,
        }
    }
}

impl ReservationView {
    fn of(state: &Subscription, iteration: u32, context: &Context) -> Option<Self> {
        let attempts = &state.iteration(iteration)?.attempts;
        attempts.iter().find_map(|attempt: &Attempt| {
            let reservation = attempt.reserved()?;
            Some(Self {
                amount_minor: reservation.amount_minor,
                until: attempt.reserved_until(),
                order: reservation.order.map(|(order, _)| order),
                problem: reservation.problem.clone(),
                settle: state.can_order(iteration, context.now).into(),
            })
        })
    }
}

impl IterationView {
    pub(crate) fn new(
        record: &Record,
        iteration: &Iteration,
        instruments: &Instruments,
        context: &Context,
    ) -> Self {
        let (state, number) = (&record.state, iteration.number);
        let attempt = |attempt: &Attempt| AttemptView {
            reference: attempt_reference(&record.ulid, number, attempt.number),
            number: attempt.number,
            amount_minor: attempt.amount_minor,
            status: attempt.status,
            trigger: attempt.trigger,
            pre_authorised: attempt.reservation.is_some(),
            started_at: attempt.started_at,
            finished_at: attempt.finished_at,
            reason: attempt.reason,
            code: attempt.code.clone(),
            note: attempt.note.clone(),
            provider_id: attempt.provider_id.clone(),
            instrument: instruments.get(attempt.instrument_id),
            check_at: attempt.check_at,
        };
        let plans = state.collects() && !iteration.unsettled();
        let card_wait = state.current_card_wait().filter(|wait| wait.iteration == number);
        Self {
            number,
            due_at: iteration.due_at,
            period: iteration.period,
            amount_minor: iteration.amount_minor,
            lines: iteration.lines.clone(),
            paid_minor: iteration.paid_minor,
            owed_minor: iteration.owed_minor(),
            overpaid_minor: iteration.overpaid_minor,
            payments: state
                .payments
                .iter()
                .filter_map(|it| IterationPayment::new(record, it, number))
                .collect(),
            note: iteration.note.clone(),
            write_off_reason: iteration.write_off_reason.clone(),
            status: iteration.status,
            hold: iteration.hold,
            resolution: iteration.resolution,
            attention: iteration.attention(),
            late: state.runner == Runner::Local && iteration.charged_late(),
            next_attempt_at: match card_wait {
                Some(wait) => wait.attempt_at(),
                None => iteration.next_attempt_at.filter(|_| plans),
            },
            retry_requested: iteration.requested_at.is_some(),
            waits_until: iteration.waits_until,
            card_wait,
            doubted: iteration.doubted,
            reservation: ReservationView::of(state, number, context),
            attempts: iteration.attempts.iter().map(attempt).collect(),
            actions: IterationActions {
                retry: match state.runner {
                    Runner::Local => state.can_retry(number, context).into(),
                    Runner::Provider => hosted::can_retry(record, Some(number)).into(),
                },
                approve: state.can_approve(number, context).into(),
                skip: state.can_skip(number).into(),
                resolve: state.can_resolve(number).into(),
                pay: state.can_pay(number).into(),
                undo_write_off: state.can_undo_write_off(number, context.now).into(),
            },
        }
    }
}
