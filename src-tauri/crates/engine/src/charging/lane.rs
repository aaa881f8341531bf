//! One account's work: keep its requests in flight until nothing more is due.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use duebook_providers::{Fault, FaultKind};
use tokio::task::{JoinError, JoinSet};

use super::batch::{Batch, Draft, Room};
use super::jobs::{Answer, Done, Line};
use super::kept::Kept;
use super::listing::Listing;
use super::{PassReport, Stop, crashed, due, sweeps};
use crate::accounts::{self, Account, AccountProblem, Patience, ProblemKind, must_wait};
use crate::{Engine, Error, Result, guard, hosted};

/// How often a lane with slow requests looks for new work and for a stop.
const TICK: Duration = Duration::from_millis(500);
const GATHER: Duration = Duration::from_millis(1);
const SHUTDOWN_GRACE: Duration = Duration::from_secs(5);
const COMMIT_TRIES: u32 = 3;
/// Each lost reply may need a person, so a provider that loses them all is left alone for a while.
const MAX_LOST_IN_A_ROW: u32 = 25;

struct Lane {
    engine: Engine,
    account: Account,
    line: Arc<Line>,
    flying: JoinSet<Done>,
    /// Subscriptions with a request in flight, or that are done for this pass.
    busy: HashSet<i64>,
    answers: Vec<Done>,
    kept: Kept,
    /// Why nothing new is started, if the account is at fault.
    fault: Option<Fault>,
    /// Why nothing new is started, if the store is.
    error: Option<Error>,
    lost_in_a_row: u32,
    /// The last full batch was answered as soon as it was sent.
    prompt: bool,
    report: PassReport,
}

pub(super) async fn run(
    engine: Engine,
    account: Account,
    patience: Patience,
    stop: Stop,
) -> Result<PassReport> {
    // A sync that is waiting finds out for itself whether the account works again.
    let to_test = account.problem.is_some() && !hosted::wants_sync(&engine, &account).await?;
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
            let line =
                Line { client, clock: engine.clock().clone(), offset, listing: Listing::default() };
            let mut lane = Lane::new(engine.clone(), account.clone(), line);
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
    fn new(engine: Engine, account: Account, line: Line) -> Self {
        Self {
            engine,
            account,
            line: Arc::new(line),
            flying: JoinSet::new(),
            busy: HashSet::new(),
            answers: Vec::new(),
            kept: Kept::default(),
            fault: None,
            error: None,
            lost_in_a_row: 0,
            prompt: false,
            report: PassReport::default(),
        }
    }

    async fn drain(&mut self, stop: &Stop) -> Result<()> {
        let (mut failed_commits, mut give_up_at) = (0, None);
        loop {
            if stop.requested() {
                give_up_at.get_or_insert_with(|| Instant::now() + SHUTDOWN_GRACE);
            }
            let (backlog, more) = match self.commit(stop).await {
                Ok(batch) => (batch.more, self.start(batch)),
                Err(error) => {
                    // The answers are kept: once dropped, each would become an unknown.
                    failed_commits += 1;
                    self.error = Some(error);
                    if failed_commits >= COMMIT_TRIES && self.flying.is_empty() {
                        break;
                    }
                    (false, false)
                }
            };
            if give_up_at.is_some_and(|at| Instant::now() >= at) {
                break;
            }
            if self.flying.is_empty() && self.answers.is_empty() && !more {
                break;
            }
            match backlog && !more {
                // The next commit waits for them itself.
                true if self.prompt => {}
                true => self.prompt = self.collect_batch().await,
                false => {
                    self.prompt = false;
                    self.collect(!more).await;
                }
            }
        }
        self.error.take().map_or(Ok(()), Err)
    }

    /// How many requests may be started now.
    fn slots(&self, stop: &Stop) -> usize {
        let open = !stop.requested() && self.fault.is_none() && self.error.is_none();
        if open { (self.account.concurrency as usize).saturating_sub(self.flying.len()) } else { 0 }
    }

    async fn commit(&mut self, stop: &Stop) -> Result<Batch> {
        let overlap = self.prompt && self.answers.is_empty();
        let early = if overlap { self.draft_early(stop).await? } else { None };
        let draft = match early {
            Some(draft) => draft,
            None if self.slots(stop) == 0 && self.answers.is_empty() => return Ok(Batch::default()),
            None => {
                let mut draft = Draft::begin(&self.engine, std::mem::take(&mut self.kept)).await?;
                draft.record(&self.answers).await?;
                self.claim(&mut draft, self.slots(stop)).await?;
                draft
            }
        };
        let (batch, kept) = draft.commit(&self.engine).await?;
        self.kept = kept;
        self.answers.clear();
        Ok(batch)
    }

    /// Claims the next batch while the last is still in flight. That stands only if every answer
    /// then comes at once and frees its slot, so no more are ever in doubt than there are slots.
    async fn draft_early(&mut self, stop: &Stop) -> Result<Option<Draft>> {
        self.prompt = false;
        let capacity = self.account.concurrency as usize;
        let mut draft = Draft::begin(&self.engine, std::mem::take(&mut self.kept)).await?;
        self.claim(&mut draft, capacity).await?;
        self.gather().await;
        if self.slots(stop) < capacity {
            return Ok(None);
        }
        draft.record(&self.answers).await?;
        self.prompt = draft.stands_alone();
        Ok(self.prompt.then_some(draft))
    }

    async fn claim(&self, draft: &mut Draft, slots: usize) -> Result<()> {
        if self.line.offset.bills_the_future(&self.engine, draft.now()) {
            return Ok(());
        }
        let room = Room { account_id: self.account.id, slots, busy: &self.busy };
        draft.claim(&self.engine, room).await
    }

    /// Starts a committed batch. Returns whether another should follow without waiting.
    fn start(&mut self, batch: Batch) -> bool {
        self.report = std::mem::take(&mut self.report).merged(batch.report);
        if batch.stopped_by_guard {
            self.error = Some(guard::stopped_error());
        }
        for job in batch.jobs {
            self.busy.insert(job.subscription_id);
            self.flying.spawn(job.run(self.line.clone()));
        }
        batch.unsent.into_iter().for_each(|done| self.accept(done));
        if self.flying.is_empty() {
            // What they wait for is not ours to finish, so they are left for the next pass.
            self.busy.extend(&batch.deferred);
        } else if !batch.deferred.is_empty() {
            return false;
        }
        batch.more && self.flying.len() < self.account.concurrency as usize
    }

    /// Takes every answer that has come in, after waiting a moment for one if `wait`.
    async fn collect(&mut self, wait: bool) {
        // Requests just started go out before the next commit, in an order that can be replayed.
        tokio::task::yield_now().await;
        let mut next = match (wait, self.flying.is_empty()) {
            (true, false) => {
                tokio::time::timeout(TICK, self.flying.join_next()).await.ok().flatten()
            }
            (true, true) if self.error.is_some() => return tokio::time::sleep(TICK).await,
            _ => self.flying.try_join_next(),
        };
        while let Some(joined) = next {
            self.land(joined);
            next = self.flying.try_join_next();
        }
    }

    /// Waits for a full batch's answers. Returns whether they all came at once, from a provider
    /// that needs one request a charge.
    async fn collect_batch(&mut self) -> bool {
        tokio::task::yield_now().await;
        let first = tokio::time::timeout(GATHER, self.flying.join_next()).await;
        let at_once = first.is_ok();
        match first {
            Ok(joined) => joined.into_iter().for_each(|joined| self.land(joined)),
            Err(_) => self.collect(true).await,
        }
        self.gather().await;
        at_once && self.flying.is_empty() && self.line.client.transactions().is_none()
    }

    /// Waits a moment for the answers that are close behind, since a commit costs much the same
    /// for all of them as for one.
    async fn gather(&mut self) {
        let until = tokio::time::Instant::now() + GATHER;
        while let Ok(Some(joined)) = tokio::time::timeout_at(until, self.flying.join_next()).await {
            self.land(joined);
        }
    }

    fn land(&mut self, joined: Result<Done, JoinError>) {
        match joined {
            Ok(done) => self.accept(done),
            Err(error) => self.error = Some(crashed(error)),
        }
    }

    fn accept(&mut self, done: Done) {
        self.busy.remove(&done.job.subscription_id);
        match &done.fault {
            Some(fault) if fault.kind == FaultKind::Uncertain => {
                self.lost_in_a_row += 1;
                if self.lost_in_a_row >= MAX_LOST_IN_A_ROW {
                    self.fault.get_or_insert_with(|| fault.clone());
                }
            }
            Some(fault) if fault.kind != FaultKind::Refused => {
                self.fault.get_or_insert_with(|| fault.clone());
            }
            None if done.job.is_send() && matches!(done.answer, Answer::Finding(_)) => {
                self.lost_in_a_row = 0
            }
            Some(_) | None => {}
        }
        self.answers.push(done);
    }
}
