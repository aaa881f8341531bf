//! A log file a day in the data folder.

use std::path::Path;

use tracing::Level;
use tracing_appender::rolling::{RollingFileAppender, Rotation};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::files::create_private_dir;

const DAYS_KEPT: usize = 14;

/// Best effort: a log that cannot be written must not stop the work, and events keep the record.
pub fn start_logging(data_dir: &Path) {
    let folder = data_dir.join("logs");
    if create_private_dir(&folder).is_err() {
        return;
    }
    let files = RollingFileAppender::builder().rotation(Rotation::DAILY).max_log_files(DAYS_KEPT);
    if let Ok(files) = files.filename_prefix("duebook").filename_suffix("log").build(folder) {
        // Only our own crates: libraries log addresses and statements that may hold a token.
        let ours = Targets::new().with_target("duebook", Level::INFO);
        let lines = tracing_subscriber::fmt::layer().log_internal_errors(false).with_writer(files);
        let _ = tracing_subscriber::registry().with(lines).with(ours).try_init();
    }
}
