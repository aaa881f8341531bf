//! Whether an account can be used now, and how long to leave it alone when it cannot.

use std::sync::Arc;
use std::time::Instant;

use chrono::TimeDelta;
use duebook_billing::{Message, Time, back_off, message, words};
use duebook_providers::{Client, Fault, FaultKind};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Account, AccountName};
use crate::store::json;
use crate::{Engine, Error, ErrorCode, Result};

const FIRST_BACKOFF: TimeDelta = TimeDelta::seconds(30);
const MAX_BACKOFF: TimeDelta = TimeDelta::minutes(15);
const MAX_RETRY_AFTER: TimeDelta = TimeDelta::days(1);
const MAX_CLOCK_LEAD: TimeDelta = TimeDelta::hours(1);

words! {
    pub enum ProblemKind {
        Unavailable = "unavailable",
        Throttled = "throttled",
        Credentials = "credentials",
        /// This computer's clock is ahead of the provider's.
        Clock = "clock",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct AccountProblem {
    pub kind: ProblemKind,
    pub message: Message,
    pub at: Time,
    /// How many times in a row.
    pub failures: u32,
    /// `None` until a person corrects the credentials: repeated bad logins can lock an account.
    pub retry_at: Option<Time>,
}

impl AccountProblem {
    fn new(kind: ProblemKind, message: Message, account: &Account, now: Time) -> Self {
        let before = account.problem.as_ref().map_or(0, |problem| problem.failures);
        let wait = back_off(FIRST_BACKOFF, before, MAX_BACKOFF);
        let retry_at = (kind != ProblemKind::Credentials).then(|| now + wait);
        Self { kind, message, at: now, failures: before.saturating_add(1), retry_at }
    }

    pub(crate) fn from_fault(fault: Fault, account: &Account, now: Time) -> Self {
        let kind = match fault.kind {
            FaultKind::Credentials => ProblemKind::Credentials,
            FaultKind::Throttled { .. } => ProblemKind::Throttled,
            FaultKind::Unavailable | FaultKind::Refused | FaultKind::Uncertain => {
                ProblemKind::Unavailable
            }
        };
        let mut problem = Self::new(kind, fault.message, account, now);
        if let FaultKind::Throttled { retry_after: Some(wait) } = fault.kind {
            // One second more, because `now` is rounded down.
            let wait = wait.clamp(TimeDelta::zero(), MAX_RETRY_AFTER) + TimeDelta::seconds(1);
            problem.retry_at = Some(now + wait);
        }
        problem
    }

    /// A clock that has been set back since does not prolong the wait.
    pub(super) fn waits(&self, now: Time) -> bool {
        self.retry_at.is_none_or(|retry_at| (self.at..retry_at).contains(&now))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BackOffRule {
    /// Someone asked for this pass, so only the provider's own `Retry-After` is waited out.
    TryNow,
    BackOff,
}

pub(crate) fn must_wait(engine: &Engine, account: &Account, patience: BackOffRule) -> bool {
    account.problem.as_ref().is_some_and(|problem| {
        problem.waits(engine.now())
            && (patience == BackOffRule::BackOff || problem.kind == ProblemKind::Throttled)
    })
}

/// The provider's time, followed by the monotonic clock so that a jump of ours shows.
#[derive(Clone, Copy)]
pub(crate) struct ClockOffset(Option<(Time, Instant)>);

impl ClockOffset {
    /// How far our clock is ahead of the provider's; zero if it is not.
    pub fn lead(&self, now: Time) -> TimeDelta {
        let lead = self.0.map(|(theirs, seen)| now - (theirs + seen.elapsed()));
        lead.unwrap_or_default().max(TimeDelta::zero())
    }

    pub fn bills_the_future(&self, engine: &Engine, now: Time) -> bool {
        !engine.clock().is_rehearsal() && self.lead(now) > MAX_CLOCK_LEAD
    }
}

/// Logs in and checks our clock, before anything is charged.
pub(crate) async fn connect(
    engine: &Engine,
    account: &Account,
    fresh: bool,
) -> Result<(Arc<dyn Client>, ClockOffset), AccountProblem> {
    let problem = |fault| AccountProblem::from_fault(fault, account, engine.now());
    let offset = |theirs: Option<Time>| ClockOffset(theirs.map(|theirs| (theirs, Instant::now())));
    let client = engine.client(account).map_err(problem)?;
    let mut clock = offset(client.connect(fresh).await.map_err(problem)?);
    // The monotonic clock may have stopped during sleep, so a cached reading proves nothing.
    if !fresh && clock.bills_the_future(engine, engine.now()) {
        clock = offset(client.connect(true).await.map_err(problem)?);
    }
    let now = engine.now();
    if clock.bills_the_future(engine, now) {
        let message = message!(
            "This computer's clock is {hours} h ahead of the provider's. Nothing is charged until it is corrected.",
            hours = (clock.lead(now).num_minutes() + 30) / 60
        );
        return Err(AccountProblem::new(ProblemKind::Clock, message, account, now));
    }
    Ok((client, clock))
}

/// Only a change in the kind of problem makes an event, so a long outage is one alert.
pub(crate) async fn set_problem(
    engine: &Engine,
    account: &Account,
    problem: Option<&AccountProblem>,
) -> Result<()> {
    if account.problem.is_none() && problem.is_none() {
        return Ok(());
    }
    let mut write = engine.write().await?;
    // The revision is compared, because an edit made meanwhile may have fixed the problem.
    sqlx::query("UPDATE accounts SET problem = ? WHERE id = ? AND revision = ?")
        .bind(problem.map(json).transpose()?)
        .bind(account.id)
        .bind(account.revision)
        .execute(&mut *write)
        .await?;
    if account.problem.as_ref().map(|it| it.kind) != problem.map(|it| it.kind) {
        let name = &account.name;
        let note = match problem {
            Some(it) => {
                message!("Account {name} stopped: {cause}", name = name, cause = it.message)
            }
            None => message!("Account {name} works again.", name = name),
        };
        tracing::warn!("{note}");
        write.note(None, note).await?;
    }
    write.commit().await
}

pub(super) async fn test_connection(engine: &Engine, input: AccountName) -> Result<()> {
    let account = super::named(&mut *engine.read().await?, &input.account).await?;
    let problem = connect(engine, &account, true).await.err();
    set_problem(engine, &account, problem.as_ref()).await?;
    problem.map_or(Ok(()), |problem| Err(Error::new(ErrorCode::Provider, problem.message)))
}
