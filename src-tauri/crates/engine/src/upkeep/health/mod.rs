//! Keeping track of the jobs that fail, for whoever judges whether charging works.

mod monitor;
mod shared_folder;
mod trouble;

pub(crate) use monitor::{Role, failing_jobs, forget_troubles, record};
pub use trouble::{Trouble, TroubleKind};

use crate::store::guard::Guard;
use crate::store::settings;
use crate::{Engine, Result};

pub(crate) const LAST_RUN: &str = "last_run_at";

/// Does what a charge must do before it is sent, and keeps the time of that as a setting.
pub(crate) async fn try_recording(engine: &Engine, setting: &str) -> Result<()> {
    let mut write = engine.write().await?;
    Guard::inspect(engine, &mut write).await?;
    let now = write.now.timestamp();
    settings::set(&mut write, setting, now).await?;
    write.commit().await
}
