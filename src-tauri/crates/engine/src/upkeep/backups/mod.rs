//! Backing up the database, daily or when asked, and going back to a backup.

mod copies;
mod restore;

use std::path::PathBuf;

use chrono::TimeDelta;
use duebook_billing::{Time, message};
use serde::{Deserialize, Serialize};
use sqlx::{Connection, SqliteConnection};
use ts_rs::TS;

pub use copies::CopyFolder;
pub use restore::{restore, undo_restore};

use crate::base::commands::commands;
use crate::store::snapshots;
pub use crate::store::snapshots::{Backup, BackupKind, list};
use crate::{Engine, Error, ErrorCode, Result};

const OLD_AFTER: TimeDelta = TimeDelta::days(3);

#[derive(Clone, Debug, Default, Deserialize, TS)]
pub struct BackupRequest {
    /// A new file. By default, one in the data folder.
    #[ts(optional)]
    pub path: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct BackupStatus {
    /// When the last good backup in the data folder was made.
    pub last_at: Option<Time>,
    /// There has been no good backup for more than three days.
    pub old: bool,
    pub copy_folder: Option<PathBuf>,
    /// When the newest backup that can be found there was made.
    pub last_copy_at: Option<Time>,
}

commands! {
    for Engine;
    /// Returns the file written.
    back_up(BackupRequest) -> PathBuf = back_up;
    backup_status(()) -> BackupStatus = status;
    /// Names the second folder, and copies a fresh backup to it.
    save_copy_folder(CopyFolder) -> BackupStatus = copies::choose;
}

/// The newest real backup. A database that a restore replaced does not count, nor does a backup
/// dated by a clock that was ahead.
fn last_good(newest_first: Vec<Backup>, now: Time) -> Option<Backup> {
    newest_first.into_iter().find(|backup| {
        backup.kind != BackupKind::Replaced
            && backup.made_at <= now + TimeDelta::days(1)
            && backup.has_its_length()
    })
}

async fn status(engine: &Engine, (): ()) -> Result<BackupStatus> {
    let mut read = engine.read().await?;
    let last_at = last_good(list(engine.data_dir()), engine.now()).map(|backup| backup.made_at);
    let began = sqlx::query_scalar("SELECT min(created_at) FROM accounts");
    let began: Option<i64> = began.fetch_one(&mut *read).await?;
    let since = last_at.or(began.and_then(|seconds| Time::from_timestamp(seconds, 0)));
    let copy_folder = copies::folder(&mut read).await?;
    let copies = match &copy_folder {
        Some(folder) => snapshots::list_in(&copies::subfolder(&mut read, folder).await?),
        None => Vec::new(),
    };
    Ok(BackupStatus {
        last_at,
        old: since.is_some_and(|since| engine.now() - since > OLD_AFTER),
        copy_folder,
        last_copy_at: last_good(copies, engine.now()).map(|copy| copy.made_at),
    })
}

/// Runs work that checks the database's integrity, and tells the monitor what it found. It has a
/// connection of its own, since one that has been open may remember pages as they were.
async fn checking<T>(
    engine: &Engine,
    work: impl AsyncFnOnce(&mut SqliteConnection) -> Result<T>,
) -> Result<T> {
    let mut connection = engine.store().new_reader().await?;
    let result = work(&mut connection).await;
    match &result {
        Ok(_) => engine.damage().set(None),
        Err(error) if error.code == ErrorCode::Damaged => {
            engine.damage().set(Some(error.message.clone()));
        }
        Err(_) => {}
    }
    connection.close().await?;
    engine.store().announce();
    result
}

/// Checks again a database that was found damaged: it may have been restored since.
pub(crate) async fn recheck_damage(engine: &Engine) -> Result<()> {
    match engine.damage().cause() {
        Some(_) => checking(engine, snapshots::require_sound).await,
        None => Ok(()),
    }
}

async fn keep(engine: &Engine, kind: BackupKind) -> Result<PathBuf> {
    let (folder, now) = (engine.data_dir().to_owned(), engine.now());
    checking(engine, async move |it| snapshots::keep(it, &folder, kind, now).await).await
}

async fn back_up(engine: &Engine, request: BackupRequest) -> Result<PathBuf> {
    match request.path {
        None => keep(engine, BackupKind::Manual).await,
        Some(path) if path.exists() => {
            Err(Error::field("path", message!("This file already exists. Choose a new name.")))
        }
        Some(path) => {
            checking(engine, async move |it| snapshots::snapshot(it, &path).await.map(|()| path))
                .await
        }
    }
}

/// A chore.
pub(crate) async fn daily(engine: Engine) -> Result<()> {
    let last = list(engine.data_dir()).into_iter().find(|backup| backup.kind == BackupKind::Daily);
    if last.is_none_or(|last| (engine.now() - last.made_at).abs() >= TimeDelta::days(1)) {
        keep(&engine, BackupKind::Daily).await?;
    }
    copies::keep_up(&engine).await;
    Ok(())
}
