//! Keeping the facts up to date in the background, so that a screen seldom has to.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use duebook_billing::message;
use tokio::sync::Notify;
use tokio::task::JoinHandle;
use tokio::time::sleep;

use super::catch_up::{Backlog, LARGE_STEP};
use crate::upkeep::health::{self, Trouble};
use crate::{Engine, Result};

/// Lets the commits of a run of charges gather.
const GATHER: Duration = Duration::from_millis(500);
/// While others write, it takes small steps, and rests this many times as long as each took.
const SMALL_STEP: i64 = 100;
const REST_WHILE_BUSY: u32 = 9;

/// What an engine knows of its updaters.
#[derive(Default)]
pub(crate) struct UpdaterLink {
    updaters: AtomicUsize,
    wanted: Notify,
}

impl UpdaterLink {
    /// Has an updater catch up and then announce a change. Returns false if there is none.
    pub(super) fn hand_over(&self) -> bool {
        let kept = self.updaters.load(Ordering::Relaxed) > 0;
        if kept {
            self.wanted.notify_one();
        }
        kept
    }
}

/// Runs until it is dropped.
pub(crate) struct FactUpdater {
    engine: Engine,
    task: JoinHandle<()>,
}

impl FactUpdater {
    pub fn start(engine: &Engine) -> Self {
        engine.shared::<UpdaterLink>().updaters.fetch_add(1, Ordering::Relaxed);
        Self { engine: engine.clone(), task: tokio::spawn(keep(engine.clone())) }
    }
}

impl Drop for FactUpdater {
    fn drop(&mut self) {
        self.engine.shared::<UpdaterLink>().updaters.fetch_sub(1, Ordering::Relaxed);
        self.task.abort();
    }
}

async fn keep(engine: Engine) {
    let mut changes = engine.changes();
    changes.mark_changed();
    loop {
        let changed = async {
            let _ = changes.changed().await;
            sleep(GATHER).await;
        };
        let link = engine.shared::<UpdaterLink>();
        let wanted = tokio::select! {
            () = link.wanted.notified() => true,
            () = changed => false,
        };
        changes.mark_unchanged();
        let result = catch_up(&engine).await;
        let title = message!("The reports could not be brought up to date.");
        health::record(&engine, Trouble::job("reports", title), &result);
        if wanted && result.is_ok() {
            engine.store().announce();
        }
    }
}

async fn catch_up(engine: &Engine) -> Result<()> {
    let mut backlog = Backlog::find(engine).await?;
    let mut size = SMALL_STEP;
    while backlog.remains() {
        let began = Instant::now();
        let busy = backlog.step(engine, size).await?;
        size = if busy { SMALL_STEP } else { LARGE_STEP.min(size * 2) };
        // The short rest is for another process, which can only poll for its turn to write.
        sleep(if busy { began.elapsed() * REST_WHILE_BUSY } else { began.elapsed() / 20 }).await;
    }
    Ok(())
}
