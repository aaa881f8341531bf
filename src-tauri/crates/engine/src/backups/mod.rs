//! Backing up the database, daily or when asked, and going back to a backup.

mod restore;

use std::path::PathBuf;

use chrono::TimeDelta;
use duebook_billing::message;
use serde::Deserialize;
use ts_rs::TS;

pub use restore::{restore, undo_restore};

use crate::commands::commands;
pub use crate::snapshots::{Backup, BackupKind, list};
use crate::snapshots::{keep, snapshot};
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
pub struct BackupRequest {
    /// A new file. By default, one in the data folder.
    #[ts(optional)]
    pub path: Option<PathBuf>,
}

commands! {
    for Engine;
    /// Returns the file written.
    back_up(BackupRequest) -> PathBuf = back_up;
}

async fn back_up(engine: &Engine, request: BackupRequest) -> Result<PathBuf> {
    let mut reader = engine.store().reader().await?;
    let path = match request.path {
        None => keep(&mut reader, engine.data_dir(), BackupKind::Manual, engine.now()).await?,
        Some(path) if path.exists() => {
            return Err(Error::field(
                "path",
                message!("This file already exists. Choose a new name."),
            ));
        }
        Some(path) => snapshot(&mut reader, &path).await.map(|()| path)?,
    };
    engine.store().announce();
    Ok(path)
}

pub(crate) async fn daily(engine: Engine) -> Result<()> {
    let now = engine.now();
    let last = list(engine.data_dir()).into_iter().find(|backup| backup.kind == BackupKind::Daily);
    if last.is_none_or(|last| (now - last.made_at).abs() >= TimeDelta::days(1)) {
        keep(&mut *engine.store().reader().await?, engine.data_dir(), BackupKind::Daily, now)
            .await?;
    }
    Ok(())
}
