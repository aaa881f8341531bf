//! One account's work: keep its requests in flight until nothing more is due.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use duebook_providers::{Fault, FaultKind};
use tokio::task::JoinSet;

use super::batch::{self, Batch, Vacancies};
use super::jobs::{Answer, Answered, Connection};
use super::{PassReport, Stop, crashed, due, sweeps};
use crate::accounts::{self, Account, AccountProblem, BackOffRule, ProblemKind, must_wait};
use crate::collecting::mirroring;
use crate::money::provider_list::ProviderList;
use crate::store::guard;
use crate::{Engine, Error, Result};

/// How often a lane with slow requests looks for new work and for a stop.
const TICK: Duration = Duration::from_millis(500);
const SHUTDOWN_GRACE: Duration = Duration::from_secs(5);
const COMMIT_TRIES: u32 = 3;
/// Each lost reply may need a person, so a provider that loses them all is left alone for a while.
const MAX_LOST_IN_A_ROW: u32 = 25;

struct Lane {
    engine: Engine,
    account: Account,
    connection: Arc<Connection>,
    in_flight: JoinSet<Answered>,
    /// Subscriptions with a request in flight, or that are done for this pass.
    busy: HashSet<i64>,
    answers: Vec<Answered>,
    /// Why nothing new is started, if the account is at fault.
    fault: Option<Fault>,
    /// Why nothing new is started, if the store is at fault.
    error: Option<Error>,
    lost_in_a_row: u32,
    report: PassReport,
}

pub(super) async fn run(
    engine: Engine,
    account: Account,
    patience: BackOffRule,
    stop: Stop,
) -> Result<PassReport> {
    // A sync that is waiting finds out for itself whether the account works again.
    let to_test = account.problem.is_some() && !mirroring::wants_sync(&engine, &account).await?;
    if !to_test && !due::accounts(&engine).await?.contains(&account.id) {
        return Ok(PassReport::default());
    }
    let name = account.name.clone();
    let (mut report, problem) = match must_wait(&engine, &account, patience) {
        true => (PassReport::default(), account.problem),
        false => work(engine, account, stop).await?,
    };
    report.account_problems.extend(problem.map(|problem| (name, problem.message)));
    Ok(report)
}

async fn work(
    engine: Engine,
    account: Account,
    stop: Stop,
) -> Result<(PassReport, Option<AccountProblem>)> {
    // Only a new login shows that a problem is over; a charge sent to find out may end unknown.
    let fresh = account.problem.as_ref().is_some_and(|it| it.kind != ProblemKind::Throttled);
    let connected = tokio::select! {
        biased;
        () = stop.wait() => return Ok((PassReport::default(), None)),
        connected = accounts::connect(&engine, &account, fresh) => connected,
    };
    let (report, problem) = match connected {
        Ok((client, offset)) => {
            let Some(client) = client.charger() else { return Ok((PassReport::default(), None)) };
            let connection = Connection {
                client,
                clock: engine.clock().clone(),
                offset,
                list: ProviderList::default(),
            };
            let mut lane = Lane::new(engine.clone(), account.clone(), connection);
            lane.drain(&stop).await?;
            let problem =
                lane.fault.map(|fault| AccountProblem::from_fault(fault, &account, engine.now()));
            (lane.report, problem)
        }
        Err(problem) if problem.kind == ProblemKind::Clock => {
            (PassReport::default(), Some(problem))
        }
        Err(problem) => (sweeps::advance_only(&engine, account.id).await?, Some(problem)),
    };
    accounts::set_problem(&engine, &account, problem.as_ref()).await?;
    if report.started > 0 {
        let PassReport { started, paid, failed, unknown, canceled, .. } = report;
        tracing::info!(account = account.name, started, paid, failed, unknown, canceled, "charged");
    }
    Ok((report, problem))
}

impl Lane {
    fn new(engine: Engine, account: Account, connection: Connection) -> Self {
        Self {
            engine,
            account,
            connection: Arc::new(connection),
            in_flight: JoinSet::new(),
            busy: HashSet::new(),
            answers: Vec::new(),
            fault: None,
            error: None,
            lost_in_a_row: 0,
            report: PassReport::default(),
        }
    }

    async fn drain(&mut self, stop: &Stop) -> Result<()> {
        let (mut failed_commits, mut give_up_at) = (0, None);
        loop {
            if stop.requested() {
                give_up_at.get_or_insert_with(|| Instant::now() + SHUTDOWN_GRACE);
            }
            let more = match self.commit(stop).await {
                Ok(batch) => self.start(batch),
                Err(error) => {
                    // The answers are kept for another commit: if they were dropped, each attempt
                    // would become unknown.
                    failed_commits += 1;
                    self.error = Some(error);
                    if failed_commits >= COMMIT_TRIES && self.in_flight.is_empty() {
                        break;
                    }
                    false
                }
            };
            if give_up_at.is_some_and(|at| Instant::now() >= at) {
                break;
            }
            if self.in_flight.is_empty() && self.answers.is_empty() && !more {
                break;
            }
            self.collect(!more).await;
        }
        self.error.take().map_or(Ok(()), Err)
    }

    /// How many requests may be started now.
    fn slots(&self, stop: &Stop) -> usize {
        let open = !stop.requested() && self.fault.is_none() && self.error.is_none();
        if open {
            (self.account.concurrency as usize).saturating_sub(self.in_flight.len())
        } else {
            0
        }
    }

    async fn commit(&mut self, stop: &Stop) -> Result<Batch> {
        if self.slots(stop) == 0 && self.answers.is_empty() {
            return Ok(Batch::default());
        }
        let write = self.engine.write().await?;
        let clock_ahead = self.connection.offset.bills_the_future(&self.engine, write.now);
        let slots = if clock_ahead { 0 } else { self.slots(stop) };
        let vacancies = Vacancies { account_id: self.account.id, slots, busy: &self.busy };
        let batch = batch::commit(&self.engine, write, &self.answers, vacancies).await?;
        self.answers.clear();
        Ok(batch)
    }

    /// Starts a committed batch. Returns whether another should follow without waiting.
    fn start(&mut self, batch: Batch) -> bool {
        self.report = std::mem::take(&mut self.report).merged(batch.report);
        if batch.stopped_by_guard {
            self.error = Some(guard::stopped_error());
        }
        for job in batch.jobs {
            self.busy.insert(job.subscription_id);
            self.in_flight.spawn(job.run(self.connection.clone()));
        }
        batch.unsent.into_iter().for_each(|answered| self.accept(answered));
        if self.in_flight.is_empty() {
            // This lane has nothing in flight, so the requests that the deferred subscriptions wait
            // for are not its own. They are left for the next pass.
            self.busy.extend(&batch.deferred);
        } else if !batch.deferred.is_empty() {
            return false;
        }
        batch.more && self.in_flight.len() < self.account.concurrency as usize
    }

    /// Takes every answer that has come in, after waiting a moment for one if `wait`.
    async fn collect(&mut self, wait: bool) {
        // Requests just started go out before the next commit, in an order that can be replayed.
        tokio::task::yield_now().await;
        let mut next = match (wait, self.in_flight.is_empty()) {
            (true, false) => {
                tokio::time::timeout(TICK, self.in_flight.join_next()).await.ok().flatten()
            }
            (true, true) if self.error.is_some() => return tokio::time::sleep(TICK).await,
            _ => self.in_flight.try_join_next(),
        };
        while let Some(joined) = next {
            match joined {
                Ok(answered) => self.accept(answered),
                Err(error) => self.error = Some(crashed(error)),
            }
            next = self.in_flight.try_join_next();
        }
    }

    fn accept(&mut self, answered: Answered) {
        self.busy.remove(&answered.job.subscription_id);
        match &answered.fault {
            Some(fault) if fault.kind == FaultKind::Uncertain => {
                self.lost_in_a_row += 1;
                if self.lost_in_a_row >= MAX_LOST_IN_A_ROW {
                    self.fault.get_or_insert_with(|| fault.clone());
                }
            }
            Some(fault) if fault.kind != FaultKind::Refused => {
                self.fault.get_or_insert_with(|| fault.clone());
            }
            None if answered.job.is_send() && matches!(answered.answer, Answer::Finding(_)) => {
                self.lost_in_a_row = 0
            }
            Some(_) | None => {}
        }
        self.answers.push(answered);
    }
}
