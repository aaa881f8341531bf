//! The requests that a lane makes, outside any transaction, and what their answers mean.

use std::sync::Arc;

use duebook_billing::{
    Attempt, BlikModel, Finding, Found, InstrumentKind, Iteration, LIST_LAG, Message, Money,
    Outcome, Step, Time, message,
};
use duebook_providers::{
    Charge, ChargeInstrument, Charger, Fault, FaultKind, Payment, PaymentState, Transactions,
};

use crate::Clock;
use crate::accounts::ClockOffset;
use crate::money::inquiry::{self, unlisted};
use crate::money::provider_list::{Listed, ProviderList, series};
use crate::store::{Record, attempt_reference};

/// All that a request needs, copied out of the transaction that decided on it.
#[derive(Clone)]
pub(super) struct Job {
    pub subscription_id: i64,
    pub step: Step,
    ulid: String,
    iteration: Iteration,
    /// A list fetched before this may lack what another copy of the database charged.
    list_from: Option<Time>,
    charge: Option<Charge>,
    /// Transactions at enrolment that were given up, yet may have paid the iteration since.
    enrolments: Vec<String>,
    /// The transaction to pay, once its id has been committed.
    pub transaction: Option<String>,
}

#[derive(Clone)]
pub(super) enum Answer {
    Created(String),
    Finding(Finding),
    /// A decline, with the instrument's id and what Tpay offers in its place.
    Ambiguous(Finding, Option<i64>, Vec<duebook_providers::Alternative>),
    Found(Vec<Found>),
    Standing(duebook_billing::Standing, duebook_billing::Delivery),
    /// The provider refused or garbled a look-up.
    LookupFailed(Message),
    /// The look-up was not processed, and is repeated when the account works again.
    Postponed,
}

#[derive(Clone)]
pub(super) struct Answered {
    pub job: Job,
    pub answer: Answer,
    pub fault: Option<Fault>,
}

/// What the jobs of one lane share.
pub(super) struct Connection {
    pub client: Arc<dyn Charger>,
    pub clock: Clock,
    pub offset: ClockOffset,
    pub list: ProviderList,
}

impl Job {
    pub fn new(record: &Record, step: Step) -> Option<Self> {
        let (Step::Send { iteration, .. }
        | Step::Ask { iteration, .. }
        | Step::Search { iteration }) = step;
        let iteration = record.state.iteration(iteration)?.clone();
        let charge = match step {
            Step::Send { attempt, .. } => Some(charge(record, &iteration, attempt)?),
            Step::Ask { .. } | Step::Search { .. } => None,
        };
        let ulid = record.ulid.clone();
        let doubt_until = record.state.doubt_until.filter(|_| iteration.doubted);
        let list_from = doubt_until.map(|until| until + LIST_LAG);
        let enrolments = record.payable_enrolments.iter().filter(|it| it.0 == iteration.number);
        let enrolments = enrolments.map(|(_, id)| id.clone()).collect();
        let subscription_id = record.id;
        Some(Self {
            subscription_id,
            step,
            ulid,
            iteration,
            list_from,
            charge,
            enrolments,
            transaction: None,
        })
    }

    pub fn is_send(&self) -> bool {
        self.charge.is_some()
    }

    pub async fn run(self, connection: Arc<Connection>) -> Answered {
        if let Step::Ask { attempt, .. } = self.step
            && let Some(attempt) = self.iteration.attempt(attempt)
            && let (Some(_), Some(id)) = (&attempt.reservation, &attempt.provider_id)
            && let Some(provider) = connection.client.reserver()
        {
            let (answer, fault) = super::reserving::ask(provider, attempt, id).await;
            return Answered { job: self, answer, fault };
        }
        let answer = match (&self.charge, self.step) {
            (Some(charge), _) => self.send(&connection, charge).await,
            (None, Step::Ask { attempt, cancel, .. }) => match self.iteration.attempt(attempt) {
                Some(attempt) => self.ask(&connection, attempt, cancel).await,
                None => Ok(Answer::Postponed),
            },
            (None, _) => self.search(&connection).await,
        };
        match answer {
            Ok(answer) => Answered { job: self, answer, fault: None },
            Err(fault) => self.failed(fault, connection.client.transactions().is_some()),
        }
    }

    /// The answer for a request that failed: it was certainly not processed, or it may have been.
    pub fn failed(self, fault: Fault, searchable: bool) -> Answered {
        let Fault { kind, message } = fault.clone();
        tracing::warn!(subscription = self.ulid, step = ?self.step, ?kind, %message, "request failed");
        let payable = self.transaction.is_some();
        let finding = |outcome, askable| {
            Answer::Finding(Finding { outcome, provider_id: None, payable, askable })
        };
        let answer = match (self.is_send(), kind) {
            (true, FaultKind::Uncertain) => finding(Outcome::Unknown(message), searchable),
            (true, FaultKind::Refused) => finding(Outcome::Refused(message), payable),
            (true, _) => finding(Outcome::NotCharged(message), payable),
            (false, FaultKind::Uncertain | FaultKind::Refused) => Answer::LookupFailed(message),
            (false, _) => Answer::Postponed,
        };
        Answered { job: self, answer, fault: Some(fault) }
    }

    async fn send(&self, connection: &Connection, charge: &Charge) -> Result<Answer, Fault> {
        if let (Some(transactions), None) = (connection.client.transactions(), &self.transaction) {
            self.refuse_if_paid_at_enrolment(connection).await?;
            return transactions.create(charge).await.map(Answer::Created);
        }
        let mut payment = connection.client.pay(charge, self.transaction.as_deref()).await?;
        payment.id = self.transaction.clone().or(payment.id);
        if let PaymentState::Ambiguous(choices) = payment.state.clone() {
            let instrument = self.iteration.attempts.last().and_then(|it| it.instrument_id);
            return Ok(Answer::Ambiguous(payment.finding(charge.money.minor), instrument, choices));
        }
        Ok(Answer::Finding(payment.finding(charge.money.minor)))
    }

    /// Those transactions are polled as seldom as once a day, and only after a pass has charged.
    async fn refuse_if_paid_at_enrolment(&self, connection: &Connection) -> Result<(), Fault> {
        let refused = |message| Fault::new(FaultKind::Refused, message);
        for id in &self.enrolments {
            match connection.client.read(id).await {
                Ok(Some(payment)) if payment.state == PaymentState::Paid => {
                    return Err(refused(message!("The payer had already paid it.")));
                }
                Ok(_) => {}
                // The charge has not been sent, so its own result is not in doubt.
                Err(fault) if fault.kind == FaultKind::Uncertain => {
                    return Err(refused(fault.message));
                }
                Err(fault) => return Err(fault),
            }
        }
        Ok(())
    }

    async fn ask(
        &self,
        connection: &Connection,
        attempt: &Attempt,
        cancel: bool,
    ) -> Result<Answer, Fault> {
        let listed = async |provider| {
            let mut listed = self.listed(connection, provider, attempt.started_at).await?;
            listed.payments.retain(|(_, it)| it.id.as_ref().is_some_and(|id| !self.knows(id)));
            Ok(listed)
        };
        let reply = inquiry::ask(&*connection.client, attempt, cancel, listed).await?;
        Ok(reply.map_or_else(Answer::LookupFailed, Answer::Finding))
    }

    async fn search(&self, connection: &Connection) -> Result<Answer, Fault> {
        let Some(transactions) = connection.client.transactions() else {
            return Ok(Answer::LookupFailed(unlisted()));
        };
        let mut found = Vec::new();
        for (attempt, listed) in
            self.listed(connection, transactions, self.iteration.due_at).await?.payments
        {
            let Some(id) = listed.id.clone() else { continue };
            let now = connection.clock.now();
            let started_at =
                listed.created_at.map_or(now, |at| at.min(now).max(self.iteration.due_at));
            let payment = match listed.state {
                PaymentState::Paid => listed,
                _ if self.knows(&id) => continue,
                // A list may leave out declines, and may be out of date.
                _ => connection
                    .client
                    .read(&id)
                    .await?
                    .map_or(listed, |read| Payment { id: Some(id), ..read }),
            };
            // The rules compare the amount with the attempt's, if they know the attempt.
            let amount_minor = payment.amount_minor;
            let finding = payment.finding(amount_minor.unwrap_or_default());
            found.push(Found { attempt, started_at, amount_minor, finding });
        }
        Ok(Answer::Found(found))
    }

    async fn listed(
        &self,
        connection: &Connection,
        provider: &dyn Transactions,
        since: Time,
    ) -> Result<Listed, Fault> {
        let now = connection.clock.now();
        let series = series(&self.ulid, self.iteration.number);
        connection.list.forget_before(self.list_from.filter(|from| *from <= now)).await;
        connection
            .list
            .find(provider, &series, since.min(now) - connection.offset.lead(now), now)
            .await
    }

    fn knows(&self, id: &str) -> bool {
        self.iteration.attempts.iter().any(|attempt| attempt.provider_id.as_deref() == Some(id))
    }
}

fn charge(record: &Record, iteration: &Iteration, attempt: u32) -> Option<Charge> {
    let (stored, attempt) = (record.instrument.as_ref()?, iteration.attempt(attempt)?);
    let instrument = match stored.facts.kind {
        InstrumentKind::CardToken => ChargeInstrument::Card { token: stored.value.clone() },
        InstrumentKind::BlikPayid => ChargeInstrument::BlikPayid {
            alias: stored.value.clone(),
            model: stored.blik_model.unwrap_or(BlikModel::M),
            no_delay: stored.no_delay && !stored.asks_payer(attempt.amount_minor),
            key: stored.alias_key.clone(),
        },
        InstrumentKind::BlikUid | InstrumentKind::AchToken => return None,
    };
    let description =
        if record.description.is_empty() { &record.reference } else { &record.description };
    Some(Charge {
        reference: attempt_reference(&record.ulid, iteration.number, attempt.number),
        money: Money { minor: attempt.amount_minor, currency: record.currency },
        description: description.clone(),
        payer_name: record.payer_name.clone(),
        payer_email: record.payer_email.clone(),
        instrument,
        reserve: attempt.reservation.is_some(),
        statement: Some(record.statement_text.clone()).filter(|text| !text.is_empty()),
    })
}
