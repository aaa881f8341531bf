//! Copies of the backups in a second folder, so that they outlive the first disk.

use std::path::{Path, PathBuf};

use duebook_billing::{Message, message};
use serde::Deserialize;
use sqlx::SqliteConnection;
use ts_rs::TS;

use super::{BackupRequest, BackupStatus};
use crate::base::files::create_private_dir;
use crate::store::snapshots::{self, Backup};
use crate::store::{guard, settings};
use crate::upkeep::health::{self, Trouble};
use crate::{Engine, Error, ErrorCode, Result};

const SETTING: &str = "backup_copy_folder";
const MAX_PATH_CHARS: usize = 1000;

#[derive(Clone, Debug, Default, Deserialize, TS)]
pub struct CopyFolder {
    /// One that exists, best on another disk. `None` stops the copying.
    pub folder: Option<String>,
}

pub(super) async fn folder(connection: &mut SqliteConnection) -> Result<Option<PathBuf>> {
    Ok(settings::get_text(connection, SETTING).await?.map(PathBuf::from))
}

/// Each database has a subfolder, so that one's copies never prune another's.
pub(super) async fn subfolder(connection: &mut SqliteConnection, folder: &Path) -> Result<PathBuf> {
    let id: String = guard::database_id(connection).await?.chars().take(8).collect();
    Ok(folder.join(format!("duebook-backups-{id}")))
}

fn trouble() -> Trouble {
    Trouble::job("backup copy", message!("The backup was not copied to the second folder."))
}

/// Copies the newest backup, unless the second folder has it. Its failure is a trouble of its own.
pub(super) async fn keep_up(engine: &Engine) {
    let copied = async {
        let mut read = engine.read().await?;
        let Some(folder) = folder(&mut read).await? else { return Ok(()) };
        let subfolder = subfolder(&mut read, &folder).await?;
        drop(read);
        // The folder is never created here: the mount point of an unplugged disk is on the first
        // disk.
        if !subfolder.is_dir() {
            let message = message!(
                "{path} cannot be found. Connect its disk, or choose the second folder again.",
                path = subfolder.display()
            );
            return Err(Error::new(ErrorCode::Storage, message));
        }
        copy_newest(engine, &subfolder).await
    };
    health::record(engine, trouble(), &copied.await);
}

async fn copy_newest(engine: &Engine, subfolder: &Path) -> Result<()> {
    let Some(newest) = super::last_good(snapshots::list(engine.data_dir()), engine.now()) else {
        return Ok(());
    };
    let same = |copy: &Backup| (copy.made_at, copy.kind) == (newest.made_at, newest.kind);
    match snapshots::list_in(subfolder).iter().any(same) {
        true => Ok(()),
        false => snapshots::keep_copy(&newest, subfolder).await,
    }
}

fn check(engine: &Engine, folder: &Path) -> Result<(), Message> {
    let found = folder.canonicalize().ok().filter(|it| folder.is_absolute() && it.is_dir());
    let found = found.ok_or_else(|| message!("There is no such folder."))?;
    match engine.data_dir().canonicalize().is_ok_and(|data| found.starts_with(data)) {
        true => Err(message!("Choose a folder outside the data folder, best on another disk.")),
        false => Ok(()),
    }
}

/// The folder is kept only once it has taken a fresh backup.
pub(super) async fn choose(engine: &Engine, input: CopyFolder) -> Result<BackupStatus> {
    let wrong = |why| Error::field("folder", why);
    let name = input.folder.as_deref().map(|it| crate::base::text::required(it, MAX_PATH_CHARS));
    let name = name.transpose().map_err(wrong)?;
    let mut note = message!("Backups are not copied to a second folder any more.");
    if let Some(name) = name {
        check(engine, Path::new(name)).map_err(wrong)?;
        let subfolder = subfolder(&mut *engine.read().await?, Path::new(name)).await?;
        create_private_dir(&subfolder).map_err(|error| wrong(error.message))?;
        engine.back_up(BackupRequest::default()).await?;
        copy_newest(engine, &subfolder).await.map_err(|error| wrong(error.message))?;
        note = message!("Backups are now copied to {path}.", path = name);
    }
    let mut write = engine.write().await?;
    settings::set_text(&mut write, SETTING, name.unwrap_or_default()).await?;
    write.note(Some(engine.operator()), note).await?;
    write.commit().await?;
    health::record(engine, trouble(), &Ok(()));
    engine.backup_status(()).await
}
