//! The rule on moved clocks, for work that is done without opening an engine.

use std::path::Path;

use sqlx::Connection;

use crate::store::{DATABASE_FILE, schema};
use crate::{Options, Result, accounts};

/// Refuses a rehearsal clock unless every account, in the data folder and in `backup`, points at
/// loopback. A file that cannot be read passes, or a damaged database could never be restored.
pub async fn clock_allowed(options: &Options, backup: Option<&Path>) -> Result<()> {
    if !options.clock.is_rehearsal() {
        return Ok(());
    }
    let database = options.data_dir.join(DATABASE_FILE);
    for file in [Some(database.as_path()), backup].into_iter().flatten() {
        let Ok(mut connection) = schema::open_read_only(file).await else { continue };
        let accounts = accounts::all(&mut connection).await.unwrap_or_default();
        connection.close().await?;
        accounts.iter().try_for_each(|account| account.check_clock(&options.clock))?;
    }
    Ok(())
}
