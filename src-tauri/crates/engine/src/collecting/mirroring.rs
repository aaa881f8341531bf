//! Syncing an account's subscriptions. Each account has a task of its own, apart from its charges.

use chrono::TimeDelta;
use duebook_billing::Runner;
use duebook_providers::{Fault, FaultKind};
use tokio::task::JoinSet;

use crate::accounts::{self, Account, AccountProblem, BackOffRule, ProblemKind, must_wait};
use crate::base::error::crashed;
use crate::store;
use crate::subscriptions::hosted::{self, HostedSubscription, exchange, stops_account};
use crate::upkeep::health::{self, Trouble};
use crate::{Engine, ErrorCode, PassReport, Result, Stop};

/// How many subscriptions that are not due a pass also reads, those synced longest ago first.
const MAX_EARLY: u32 = 200;
const MAX_FAILED_IN_A_ROW: u32 = 5;
/// How long the other subscriptions wait once [`MAX_FAILED_IN_A_ROW`] syncs have failed.
const WAIT_AFTER_FAILURES: TimeDelta = TimeDelta::minutes(15);
/// No sync is planned further ahead, so a later one was planned by a clock that was wrong.
const MAX_WAIT: TimeDelta = TimeDelta::days(8);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SyncScope {
    Due,
    /// Also subscriptions that have not ended, because someone asked for this pass.
    Running,
}

/// Only a sync can find out that an account with no local runner works again.
fn needs_probe(account: &Account) -> bool {
    account.problem.is_some() && !account.offers(Runner::Local)
}

async fn select(engine: &Engine, account: &Account, due: i64, early: u32) -> Result<Vec<i64>> {
    let now = engine.now();
    Ok(sqlx::query_scalar(
        "SELECT * FROM (SELECT subscription_id FROM hosted WHERE account_id = ?1 AND sync_at <= ?2
                        ORDER BY sync_at LIMIT ?4 + 0)
         UNION ALL
         SELECT * FROM (SELECT subscription_id FROM hosted WHERE account_id = ?1 AND sync_at > ?3 LIMIT ?4 + 0)
         UNION ALL
         SELECT * FROM (SELECT s.id FROM hosted h JOIN subscriptions s ON s.id = h.subscription_id
                        WHERE ?5 > 0 AND h.account_id = ?1 AND h.sync_at > ?2 AND h.sync_at <= ?3
                          AND s.status NOT IN ('canceled', 'finished')
                        ORDER BY h.synced_at LIMIT ?5 + 0)",
    )
    .bind(account.id)
    .bind(now.timestamp())
    .bind((now + MAX_WAIT).timestamp())
    .bind(due)
    .bind(early)
    .fetch_all(&mut *engine.store().reader().await?)
    .await?)
}

pub(crate) async fn wants_sync(engine: &Engine, account: &Account) -> Result<bool> {
    Ok(account.offers(Runner::Provider)
        && (needs_probe(account) || !select(engine, account, 1, 0).await?.is_empty()))
}

/// Syncs every account at once, except those named in `left_out`.
pub(crate) async fn sync_accounts(
    engine: &Engine,
    scope: SyncScope,
    left_out: Vec<String>,
    stop: Stop,
) -> Result<PassReport> {
    let (mut tasks, mut report) = (JoinSet::new(), PassReport::default());
    let all = accounts::all(&mut *engine.read().await?).await?;
    for account in
        all.into_iter().filter(|it| it.offers(Runner::Provider) && !left_out.contains(&it.name))
    {
        if must_wait(engine, &account, BackOffRule::TryNow) {
            report.account_problems.extend(account.problem.map(|it| (account.name, it.message)));
        } else {
            let (engine, stop, trouble) =
                (engine.clone(), stop.clone(), Trouble::mirroring(&account));
            tasks.spawn(async move {
                let result = sync_account(engine.clone(), account, scope, stop).await;
                health::record(&engine, trouble, &result);
                result
            });
        }
    }
    while let Some(done) = tasks.join_next().await {
        report = report.merged(done.map_err(crashed)??);
    }
    Ok(report)
}

pub(crate) async fn sync_account(
    engine: Engine,
    account: Account,
    scope: SyncScope,
    stop: Stop,
) -> Result<PassReport> {
    let early = if scope == SyncScope::Running { MAX_EARLY } else { needs_probe(&account).into() };
    let ids = select(&engine, &account, i64::MAX, early).await?;
    let mut round = SyncRound::default();
    if ids.is_empty() && !needs_probe(&account) {
        return Ok(round.report);
    }
    // A stop drops the requests in flight: each only reads, or repeats what is safe to repeat.
    let problem = tokio::select! {
        () = stop.wait() => return Ok(round.report),
        problem = round.run(&engine, &account, &ids) => problem?,
    };
    accounts::set_problem(&engine, &account, problem.as_ref()).await?;
    round.report.account_problems.extend(problem.map(|problem| (account.name, problem.message)));
    Ok(round.report)
}

#[derive(Default)]
struct SyncRound {
    report: PassReport,
    failed_in_a_row: u32,
    /// The latest fault that was not about one subscription alone.
    fault: Option<Fault>,
}

impl SyncRound {
    async fn run(
        &mut self,
        engine: &Engine,
        account: &Account,
        ids: &[i64],
    ) -> Result<Option<AccountProblem>> {
        let kind = account.problem.as_ref().map(|problem| problem.kind);
        let fresh = matches!(kind, Some(ProblemKind::Credentials | ProblemKind::Clock));
        if let Err(problem) = accounts::connect(engine, account, fresh).await {
            return Ok(Some(problem));
        }
        let (mut waiting, mut flying) = (ids.iter(), JoinSet::new());
        loop {
            while self.goes_on()
                && flying.len() < account.concurrency as usize
                && let Some(id) = waiting.next()
            {
                flying.spawn(sync_one(engine.clone(), *id));
            }
            let Some(done) = flying.join_next().await else { break };
            self.count(done.map_err(crashed)??);
        }
        let Some(fault) = self.fault.take() else { return Ok(None) };
        // A back-off would also stop the account's local charges, so failed syncs alone start one
        // only where there are none.
        if stops_account(&fault) || self.report.synced == 0 && !account.offers(Runner::Local) {
            return Ok(Some(AccountProblem::from_fault(fault, account, engine.now())));
        }
        if waiting.len() > 0 {
            let mut write = engine.write().await?;
            hosted::postpone(&mut write, waiting.as_slice(), WAIT_AFTER_FAILURES).await?;
            write.commit().await?;
        }
        Ok(None)
    }

    fn goes_on(&self) -> bool {
        self.failed_in_a_row < MAX_FAILED_IN_A_ROW
            && !self.fault.as_ref().is_some_and(stops_account)
    }

    fn count(&mut self, result: Result<(), Fault>) {
        let Err(fault) = result else {
            self.failed_in_a_row = 0;
            self.report.synced += 1;
            return;
        };
        self.report.subscription_problems += u64::from(!stops_account(&fault));
        if fault.kind != FaultKind::Refused && !self.fault.as_ref().is_some_and(stops_account) {
            self.failed_in_a_row += 1;
            self.fault = Some(fault);
        }
    }
}

async fn sync_one(engine: Engine, id: i64) -> Result<Result<(), Fault>> {
    let loaded = HostedSubscription::load(&mut *engine.read().await?, id, engine.now()).await;
    match loaded {
        Ok(Some(it)) => exchange(&engine, &it).await,
        Ok(None) => Ok(Ok(())),
        // One bad record stops only its own subscription.
        Err(error) if error.code == ErrorCode::Damaged => {
            let fault = Fault::new(FaultKind::Refused, error.message.clone());
            let mut write = engine.write().await?;
            store::stop_unreadable(&mut write, vec![(id, error)]).await?;
            hosted::postpone(&mut write, &[id], TimeDelta::days(1)).await?;
            write.commit().await.map(|()| Err(fault))
        }
        Err(error) => Err(error),
    }
}
