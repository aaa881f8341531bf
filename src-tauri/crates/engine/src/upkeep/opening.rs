//! Opening a data folder.

use crate::store::{self, Store};
use crate::{Engine, ErrorCode, Options, Result, accounts};

impl Engine {
    /// Opens the data folder, creating or upgrading its database as needed.
    pub async fn open(options: Options) -> Result<Self> {
        let store = Store::open(&options.data_dir, options.clock.now()).await?;
        checked(Self::on(store, options)).await
    }

    /// For one command. If the data folder cannot be written, or the database is too damaged to be
    /// upgraded, it reads a copy as it is now, and refuses every change with the cause.
    pub async fn open_at_least_to_read(options: Options) -> Result<Self> {
        let (folder, now) = (&options.data_dir, options.clock.now());
        let store = match Store::open(folder, now).await {
            Err(cause) if matches!(cause.code, ErrorCode::Storage | ErrorCode::Damaged) => {
                Store::open_copy(folder, cause).await?
            }
            opened => opened?,
        };
        checked(Self::on(store, options)).await
    }
}

async fn checked(engine: Engine) -> Result<Engine> {
    for account in accounts::all(&mut *engine.read().await?).await? {
        account.check_clock(engine.clock())?;
    }
    // A folder that cannot be written to can still be read, and the next opening tries again.
    if let Err(error) = store::update_old_warnings(&engine).await {
        tracing::warn!(%error, "stored warnings were not brought up to date");
    }
    Ok(engine)
}
