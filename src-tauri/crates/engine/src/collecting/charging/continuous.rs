//! Charging for as long as the program runs. It ticks briefly and compares due times with the wall
//! clock, because a long timer would stand still while the computer sleeps.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use duebook_billing::{Message, Time};
use serde::Serialize;
use tokio::sync::watch;
use tokio::task::JoinHandle;
use ts_rs::TS;

use super::chores::{CHORES, HEARTBEAT};
use super::{CHARGER, ChargerLock, Stop, Stopper, crashed, due, lane, sweeps};
use crate::accounts::{Account, BackOffRule, must_wait};
use crate::collecting::mirroring;
use crate::store::guard;
use crate::upkeep::health::{self, Role, Trouble, TroubleKind};
use crate::{Engine, ErrorCode, Result, accounts};

const TICK: Duration = Duration::from_secs(1);
/// Ticks to let pass after the store has failed.
const REST_TICKS: u32 = 10;

/// What this process's own charger is doing. [`Engine::health`] says whether charges go out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "state", rename_all = "snake_case")]
pub enum ChargerState {
    Running,
    /// Another process charges from this folder. This one takes over when that one ends.
    Elsewhere,
    /// Stopped after a restore or a copy, until a person resumes it.
    Restored,
    /// The store cannot be used; it keeps trying.
    Failing {
        problem: Message,
    },
}

/// A running charger.
pub(crate) struct Charging {
    stopper: Stopper,
    task: JoinHandle<()>,
    state: watch::Receiver<ChargerState>,
}

impl Charging {
    pub fn start(engine: Engine) -> Self {
        engine.monitor().expect_charger(engine.now());
        let (stopper, stop) = Stopper::new();
        let (sender, state) = watch::channel(ChargerState::Running);
        Self { stopper, task: tokio::spawn(run(engine, stop, sender)), state }
    }

    pub fn state(&self) -> ChargerState {
        self.state.borrow().clone()
    }

    /// Starts nothing new, and waits briefly for requests in flight.
    pub async fn stop(self) {
        self.stopper.stop();
        let _ = self.task.await;
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    Lane(i64),
    Sync(i64),
    Chore(&'static str),
}

#[derive(Default)]
struct Tasks {
    /// The charger lock has been taken and prepared.
    ready: bool,
    /// The running tasks, each with what a person is told if it fails.
    running: HashMap<Task, (JoinHandle<Result<()>>, Trouble)>,
    started: HashMap<Task, Time>,
    /// The tasks whose last run failed.
    failed: HashSet<Task>,
    resting: HashMap<Task, u32>,
}

async fn run(engine: Engine, stop: Stop, shown: watch::Sender<ChargerState>) {
    let (mut lock, mut tasks, mut changes) = (None, Tasks::default(), engine.changes());
    while !stop.requested() {
        let state = match tasks.tick(&engine, &mut lock, &stop).await {
            Err(error) if error.code == ErrorCode::Busy && lock.is_none() => {
                engine.monitor().set_role(Role::Waiting);
                Ok(ChargerState::Elsewhere)
            }
            ticked => ticked,
        };
        health::record(&engine, Trouble::charger(CHARGER), &state);
        let state = state.unwrap_or_else(|error| ChargerState::Failing { problem: error.message });
        if *shown.borrow() != state {
            tracing::info!(?state, "charger");
            shown.send_replace(state);
            engine.store().announce();
        }
        // A commit, such as a manual retry, is acted on at once unless lanes are making them.
        let idle = tasks.running.is_empty();
        changes.mark_unchanged();
        tokio::select! {
            () = stop.wait() => {}
            () = tokio::time::sleep(TICK) => {}
            _ = changes.changed(), if idle => {}
        }
    }
    for (task, (handle, _)) in tasks.running {
        if matches!(task, Task::Chore(_)) {
            handle.abort();
        }
        let _ = handle.await;
    }
}

impl Tasks {
    async fn tick(
        &mut self,
        engine: &Engine,
        lock: &mut Option<ChargerLock>,
        stop: &Stop,
    ) -> Result<ChargerState> {
        engine.store().require_writable()?;
        engine.store().notice_other_writers().await?;
        self.reap(engine).await;
        match lock {
            // Only a restore mends a damaged database, and that starts another charger.
            Some(_) if let Err(damage) = engine.damage().refuse_if_found() => {
                return Err(damage);
            }
            Some(_) if self.ready => {}
            Some(charger) => charger.prepare().await?,
            None => lock.insert(ChargerLock::take(engine)?).prepare().await?,
        }
        self.ready = true;
        let mut reader = engine.store().reader().await?;
        let stopped = guard::is_stopped(&mut reader).await?;
        let accounts = accounts::all(&mut reader).await?;
        drop(reader);
        self.start_syncs(engine, &accounts, stop).await?;
        if stopped {
            return Ok(ChargerState::Restored);
        }
        let (now, due) = (engine.now(), due::accounts(engine).await?);
        for account in accounts {
            let task = Task::Lane(account.id);
            // A restart is the only way to correct a credential in the environment.
            let patience = if self.started.contains_key(&task) {
                BackOffRule::BackOff
            } else {
                BackOffRule::TryNow
            };
            let failed = self.failed.contains(&task);
            if self.is_free(task)
                && !must_wait(engine, &account, patience)
                && (failed || account.problem.is_some() || due.contains(&account.id))
            {
                let (engine, stop) = (engine.clone(), stop.clone());
                self.spawn(task, Trouble::lane(&account), now, async move {
                    if failed {
                        sweeps::recover(&engine, Some(account.id)).await?;
                    }
                    lane::run(engine, account, patience, stop).await.map(drop)
                });
            }
        }
        for chore in CHORES {
            let task = Task::Chore(chore.name);
            let recent =
                self.started.get(&task).is_some_and(|at| (*at..*at + chore.every).contains(&now));
            if !recent && self.is_free(task) {
                self.spawn(task, chore.trouble(), now, (chore.run)(engine.clone()));
            }
        }
        let troubles = health::failing_jobs(engine).into_iter();
        let problem = troubles.filter(|it| it.kind <= TroubleKind::Lane).find_map(|it| it.cause);
        Ok(problem.map_or(ChargerState::Running, |problem| ChargerState::Failing { problem }))
    }

    async fn start_syncs(&mut self, engine: &Engine, all: &[Account], stop: &Stop) -> Result<()> {
        for account in all {
            let task = Task::Sync(account.id);
            let patience = if self.started.contains_key(&task) {
                BackOffRule::BackOff
            } else {
                BackOffRule::TryNow
            };
            if self.is_free(task)
                && !must_wait(engine, account, patience)
                && mirroring::wants_sync(engine, account).await?
            {
                let work = mirroring::sync_account(
                    engine.clone(),
                    account.clone(),
                    mirroring::SyncScope::Due,
                    stop.clone(),
                );
                self.spawn(task, Trouble::mirroring(account), engine.now(), async move {
                    work.await.map(drop)
                });
            }
        }
        Ok(())
    }

    fn is_free(&self, task: Task) -> bool {
        !self.running.contains_key(&task) && !self.resting.contains_key(&task)
    }

    fn spawn(
        &mut self,
        task: Task,
        trouble: Trouble,
        now: Time,
        work: impl Future<Output = Result<()>> + Send + 'static,
    ) {
        self.started.insert(task, now);
        self.running.insert(task, (tokio::spawn(work), trouble));
    }

    async fn reap(&mut self, engine: &Engine) {
        self.resting.retain(|_, ticks| {
            *ticks -= 1;
            *ticks > 0
        });
        let finished = self.running.extract_if(|_, (handle, _)| handle.is_finished());
        for (task, (handle, trouble)) in finished.collect::<Vec<_>>() {
            let result = handle.await.map_err(crashed).and_then(|result| result);
            health::record(engine, trouble, &result);
            if result.is_err_and(|error| error.code != ErrorCode::Restored) {
                self.failed.insert(task);
                self.resting.insert(task, REST_TICKS);
                // The heartbeat runs again at once: it shows whether only this job fails or all
                // charging does, and when that is over.
                self.started.remove(&Task::Chore(HEARTBEAT));
            } else {
                self.failed.remove(&task);
            }
        }
    }
}
