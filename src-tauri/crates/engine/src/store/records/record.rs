//! A subscription as the engine holds it during a transaction.

use chrono::TimeDelta;
use chrono_tz::Tz;
use duebook_billing::{
    AttemptStatus, BlikModel, CardWait, Change, Context, Currency, Instrument, Iteration, Message,
    Payment, Runner, Subscription, SubscriptionStatus, Time, Warning, message,
};
use duebook_providers::{Provider, Secret};

use crate::Result;
use crate::store::json;

pub(crate) struct StoredInstrument {
    pub facts: Instrument,
    pub value: Secret,
    pub blik_model: Option<BlikModel>,
    /// The alias is registered more than once, and nobody has chosen which to charge.
    pub ambiguous: bool,
    pub alias_key: Option<String>,
    pub no_delay: bool,
}

impl StoredInstrument {
    /// Whether its mandate has the payer confirm this amount, which with `noDelay` could only fail.
    pub fn asks_payer(&self, amount_minor: i64) -> bool {
        self.facts.mandate.is_some_and(|it| it.confirmation_notice(amount_minor).is_some())
    }
}

pub(crate) struct Record {
    pub id: i64,
    /// The id that people, scripts and providers see.
    pub ulid: String,
    pub account_id: i64,
    pub account: String,
    /// Its dates are shown and reported in this zone. Its schedule has a zone of its own.
    pub account_zone: Tz,
    pub provider: Provider,
    pub reference: String,
    pub description: String,
    pub statement_text: String,
    /// The transactions at enrolment that their payer can still pay, each after its iteration.
    pub payable_enrolments: Vec<(u32, String)>,
    pub currency: Currency,
    pub payer_id: i64,
    pub payer_name: String,
    pub payer_email: String,
    pub instrument: Option<StoredInstrument>,
    pub max_lateness: TimeDelta,
    pub state: Subscription,
    /// Its attempts' results go to the outbox of callbacks.
    pub(super) has_callback: bool,
    /// Its first charge that the others on its mandate leave no room for, as of loading.
    pub(super) shared_limit: Option<Warning>,
    /// These four are as stored, so that only what changed is written.
    pub(super) waking: WakingColumns,
    pub(super) columns: StateColumns,
    pub(super) stored_iterations: Vec<Iteration>,
    pub(super) stored_payments: Vec<Payment>,
    /// Changes with the operator who made them; `None` is Duebook itself.
    pub(super) events: Vec<(Option<String>, Change)>,
}

/// The columns of a subscription that every charge moves. Times are Unix seconds.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct WakingColumns {
    pub last_number: u32,
    pub next_charge_at: Option<i64>,
    pub wake_at: Option<i64>,
}

/// Its other columns that the rules change.
#[derive(PartialEq)]
pub(super) struct StateColumns {
    pub status: SubscriptionStatus,
    pub amount_minor: i64,
    pub instrument_id: Option<i64>,
    pub skipped: u32,
    pub problem: Option<Message>,
    pub failures: u32,
    pub backoff_until: Option<Time>,
    pub card_wait: Option<CardWait>,
    pub doubt_until: Option<Time>,
    pub next_due_at: Option<Time>,
    pub charged_back: bool,
    /// As JSON.
    pub warning: Option<String>,
    pub warning_from: Option<i64>,
    pub unreadable: bool,
}

impl WakingColumns {
    pub fn of(Record { state, .. }: &Record) -> Self {
        Self {
            last_number: state.last_number,
            next_charge_at: state.next_charge_at().map(|at| at.timestamp()),
            wake_at: state.wake_at().map(|at| at.timestamp()),
        }
    }
}

impl StateColumns {
    pub fn of(record: &Record, now: Time) -> Result<Self> {
        let warning = record.warning(now);
        Ok(Self {
            warning: warning.as_ref().map(|it| json(&it.message)).transpose()?,
            warning_from: warning.map(|it| it.urgent_from.timestamp()),
            ..Self::without_warning(&record.state)
        })
    }

    pub fn without_warning(state: &Subscription) -> Self {
        Self {
            status: state.status,
            amount_minor: state.terms.amount_minor,
            instrument_id: state.instrument_id,
            skipped: state.skipped,
            problem: state.problem.clone(),
            failures: state.failures,
            backoff_until: state.backoff_until,
            card_wait: state.card_wait,
            doubt_until: state.doubt_until,
            next_due_at: state.next_due_at,
            charged_back: state.charged_back,
            warning: None,
            warning_from: None,
            unreadable: false,
        }
    }
}

impl Record {
    pub fn context(&self, now: Time) -> Context {
        Context {
            now,
            max_lateness: self.max_lateness,
            instrument: self.instrument.as_ref().map(|instrument| instrument.facts),
            searchable: self.provider.lists_payments(),
        }
    }

    pub fn warning(&self, now: Time) -> Option<Warning> {
        let ambiguous = self.instrument.as_ref().is_some_and(|it| it.ambiguous);
        if ambiguous && self.state.can_change().is_ok() {
            let message = message!(
                "The BLIK alias is registered more than once. Choose which to charge, under BLIK aliases."
            );
            return Some(Warning { message, urgent_from: Time::UNIX_EPOCH });
        }
        if matches!(self.state.status, SubscriptionStatus::Canceled | SubscriptionStatus::Finished)
        {
            return None;
        }
        let own = self.state.warning(&self.context(now));
        let all = [self.refused_payer(), self.shared_limit.clone(), own];
        all.into_iter().flatten().min_by_key(|it| it.urgent_from)
    }

    /// Details that were stored before the provider was known to refuse them.
    fn refused_payer(&self) -> Option<Warning> {
        let name = self.provider.check_payer_name(&self.payer_name);
        let message =
            name.and_then(|()| self.provider.check_payer_email(&self.payer_email)).err()?;
        let sent_by_us = self.state.runner == Runner::Local;
        sent_by_us.then_some(Warning { message, urgent_from: Time::UNIX_EPOCH })
    }

    pub fn advance(&mut self, now: Time) {
        self.state.advance(&self.context(now));
    }

    /// Names who made the changes so far. Those left unnamed are saved as Duebook's own.
    pub fn attribute(&mut self, operator: Option<&str>) {
        let named = |change| (operator.map(str::to_owned), change);
        self.events.extend(self.state.changes.drain(..).map(named));
    }

    /// The iteration and number of each attempt that was unknown when loaded, and no longer is.
    pub fn settled_unknowns(&self) -> impl Iterator<Item = (u32, u32)> {
        let stored = self
            .stored_iterations
            .iter()
            .flat_map(|it| it.attempts.iter().map(|attempt| (it.number, attempt)));
        let unknown = stored.filter(|(_, attempt)| attempt.status == AttemptStatus::Unknown);
        unknown.map(|(iteration, attempt)| (iteration, attempt.number)).filter(
            |(iteration, attempt)| {
                let now = self.state.iteration(*iteration).and_then(|it| it.attempt(*attempt));
                now.is_some_and(|attempt| !attempt.unsettled())
            },
        )
    }

    /// The changes that have been attributed or saved.
    pub fn events(&self) -> impl Iterator<Item = (Option<&str>, &Change)> {
        self.events.iter().map(|(operator, change)| (operator.as_deref(), change))
    }
}

/// An attempt's id, and the reference that the provider is given for it.
pub(crate) fn attempt_reference(subscription: &str, iteration: u32, attempt: u32) -> String {
    format!("{subscription}-{iteration}-{attempt}")
}

/// The subscription, iteration and attempt number in a reference, if it has our form.
pub(crate) fn parse_attempt_reference(reference: &str) -> Option<(&str, u32, u32)> {
    let (rest, attempt) = reference.rsplit_once('-')?;
    let (subscription, iteration) = rest.rsplit_once('-')?;
    let attempt = attempt.parse::<u16>().ok().filter(|number| *number > 0)?;
    Some((subscription, iteration.parse().ok()?, attempt.into()))
}
