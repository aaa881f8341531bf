//! The charging loop. Each account has a lane of its own, so a slow one delays no other.

mod batch;
mod chores;
mod continuous;
mod due;
mod jobs;
mod lane;
mod report;
mod reserving;
mod stop;
mod sweeps;

use duebook_billing::message;
use tokio::task::JoinSet;

pub use continuous::ChargerState;
pub(crate) use continuous::Charging;
pub use report::PassReport;
pub use stop::{Stop, Stopper};

use crate::accounts::BackOffRule;
use crate::base::error::crashed;
use crate::base::files::{Lock, Sharing};
use crate::collecting::mirroring;
use crate::store::guard;
use crate::upkeep::backups;
use crate::upkeep::health::{self, Role, Trouble};
use crate::{Engine, Error, ErrorCode, Result, accounts};

const LOCK_FILE: &str = "charger.lock";
/// The key of the trouble that the charger as a whole has.
const CHARGER: &str = "charger";

/// The right to charge from a data folder, which one process has at a time.
pub(crate) struct ChargerLock {
    engine: Engine,
    _lock: Lock,
}

impl Engine {
    /// One pass: settles what is unknown or pending, charges what is due, and returns.
    pub async fn run_pass(&self, stop: Stop) -> Result<PassReport> {
        let charger = ChargerLock::take(self)?;
        let prepared = charger.prepare().await;
        health::record(self, Trouble::charger(CHARGER), &prepared);
        prepared?;
        let charged = charger.charge(stop.clone()).await;
        // After the charges, so that it never delays them, and even if they are stopped.
        let failing = charged.iter().flat_map(|it| it.account_problems.keys().cloned()).collect();
        let synced =
            mirroring::sync_accounts(self, mirroring::SyncScope::Running, failing, stop).await;
        // One account's failure is no reason to go without a backup or mail.
        if !charged.as_ref().is_err_and(|error| error.code == ErrorCode::Restored) {
            chores::run_all(self).await;
        }
        let mut report = charged?.merged(synced?);
        let troubles = crate::waiting::health::assess(self).await.troubles.into_iter();
        let minor = troubles.filter(|it| it.kind.is_minor());
        report.warnings = minor.map(|it| message!("{trouble}", trouble = it)).collect();
        Ok(report)
    }
}

impl Drop for ChargerLock {
    fn drop(&mut self) {
        self.engine.monitor().set_role(Role::None);
    }
}

impl ChargerLock {
    pub async fn acquire(engine: &Engine) -> Result<Self> {
        let charger = Self::take(engine)?;
        charger.prepare().await.map(|()| charger)
    }

    /// Nothing may be charged until [`Self::prepare`] has succeeded.
    fn take(engine: &Engine) -> Result<Self> {
        engine.store().require_writable()?;
        let lock = Lock::try_take(&engine.data_dir().join(LOCK_FILE), Sharing::Exclusive)?;
        let lock = lock.ok_or_else(|| {
            Error::new(
                ErrorCode::Busy,
                message!("Another Duebook is charging from this data folder."),
            )
        })?;
        engine.monitor().set_role(Role::Charging);
        Ok(Self { engine: engine.clone(), _lock: lock })
    }

    /// Picks up after the last charger, however that ended.
    async fn prepare(&self) -> Result<()> {
        let engine = &self.engine;
        backups::recheck_damage(engine).await?;
        guard::inspect(engine).await?;
        sweeps::recover(engine, None).await?;
        sweeps::undo_clock_lead(engine.clone()).await
    }

    /// Runs every account's lane until nothing more is due.
    pub async fn charge(&self, stop: Stop) -> Result<PassReport> {
        let mut read = self.engine.read().await?;
        if guard::is_stopped(&mut read).await? {
            return Err(guard::stopped_error());
        }
        let accounts = accounts::all(&mut read).await?;
        drop(read);
        let mut lanes = JoinSet::new();
        for account in accounts {
            let (engine, stop, trouble) =
                (self.engine.clone(), stop.clone(), Trouble::lane(&account));
            lanes.spawn(async move {
                let result = lane::run(engine.clone(), account, BackOffRule::TryNow, stop).await;
                health::record(&engine, trouble, &result);
                result
            });
        }
        // Every lane is awaited even after one fails, so that no reply is dropped.
        let mut report = Ok(PassReport::default());
        while let Some(lane) = lanes.join_next().await {
            let lane = lane.map_err(crashed).and_then(|result| result);
            report = report.and_then(|total: PassReport| Ok(total.merged(lane?)));
        }
        report
    }
}
