//! A log file a day in the data folder.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use tracing::Level;
use tracing_appender::rolling::{RollingFileAppender, Rotation};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::base::files::{create_private_dir, replace_private};
use crate::{Engine, Result};

const FOLDER: &str = "logs";
const DAYS_KEPT: usize = 14;

/// This process wants a log, and could not start one.
static WANTED: AtomicBool = AtomicBool::new(false);

/// Best effort: a log that cannot be written must not stop the work, and events keep the record.
pub fn start_logging(data_dir: &Path) {
    WANTED.store(true, Ordering::Relaxed);
    let folder = data_dir.join(FOLDER);
    if create_private_dir(&folder).is_err() {
        return;
    }
    let files = RollingFileAppender::builder().rotation(Rotation::DAILY).max_log_files(DAYS_KEPT);
    if let Ok(files) = files.filename_prefix("duebook").filename_suffix("log").build(folder) {
        // Only our own crates: libraries log addresses and statements that may hold a token.
        let ours = Targets::new().with_target("duebook", Level::INFO);
        let lines = tracing_subscriber::fmt::layer().log_internal_errors(false).with_writer(files);
        let _ = tracing_subscriber::registry().with(lines).with(ours).try_init();
        WANTED.store(false, Ordering::Relaxed);
    }
}

/// A chore. The log itself drops its errors, so this tries its folder.
pub(crate) async fn check(engine: Engine) -> Result<()> {
    let probe = engine.data_dir().join(FOLDER).join("probe");
    create_private_dir(&engine.data_dir().join(FOLDER))?;
    replace_private(&probe, "Duebook can write here.")?;
    let _ = std::fs::remove_file(probe);
    if WANTED.load(Ordering::Relaxed) {
        start_logging(engine.data_dir());
    }
    Ok(())
}
