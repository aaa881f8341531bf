//! Replacing the database with a snapshot. The guard notices afterwards, like any other restore.

use std::fs;
use std::path::{Path, PathBuf};

use duebook_billing::{Time, message};
use sqlx::Connection;

use crate::base::files::{Lock, Sharing, create_private_dir, publish};
use crate::store::schema::{self, Version};
use crate::store::snapshots::{
    BackupKind, FOLDER, TIME_FORMAT, keep, list, require_sound, snapshot,
};
use crate::store::{DATABASE_FILE, OPEN_LOCK_FILE, refuse_cut_short};
use crate::{Error, ErrorCode, Result};

/// Starts the name of a folder that keeps a damaged database.
const DAMAGED: &str = "damaged-";
const SIDE_FILES: [&str; 2] = ["-wal", "-shm"];

/// Needs the data folder to itself. Returns where the replaced database was kept, if there was one.
pub async fn restore(data_dir: &Path, backup: &Path, now: Time) -> Result<Option<PathBuf>> {
    create_private_dir(data_dir)?;
    let _alone =
        Lock::try_take(&data_dir.join(OPEN_LOCK_FILE), Sharing::Exclusive)?.ok_or_else(|| {
            let message =
                message!("Another Duebook has this data folder open. Close it, then restore.");
            Error::new(ErrorCode::Busy, message)
        })?;
    let (database, incoming) = (data_dir.join(DATABASE_FILE), data_dir.join("restoring.db"));
    stage(backup, &incoming).await?;
    let replaced = match database.exists() {
        true => Some(set_aside(data_dir, now).await.inspect_err(|_| {
            let _ = fs::remove_file(&incoming);
        })?),
        false => None,
    };
    // A leftover WAL would be replayed into the restored file.
    for suffix in SIDE_FILES {
        let side = data_dir.join(format!("{DATABASE_FILE}{suffix}"));
        if side.exists() {
            fs::remove_file(&side).map_err(|error| Error::file(&side, &error))?;
        }
    }
    publish(&incoming, &database)?;
    crate::upkeep::health::forget_troubles(data_dir);
    tracing::warn!(backup = %backup.display(), "restored");
    Ok(replaced)
}

/// Goes back to what the last restore replaced.
pub async fn undo_restore(data_dir: &Path, now: Time) -> Result<Option<PathBuf>> {
    let last = list(data_dir).into_iter().find(|backup| backup.kind == BackupKind::Replaced);
    let folders = fs::read_dir(data_dir.join(FOLDER)).into_iter().flatten().flatten();
    let damaged =
        folders.filter_map(|it| Some(it.file_name().to_str()?.strip_prefix(DAMAGED)?.to_owned()));
    // A restore over a damaged database left nothing to go back to.
    let damaged = damaged.max();
    let last = last.filter(|last| Some(last.made_at.format(TIME_FORMAT).to_string()) > damaged);
    let last = last.ok_or_else(|| Error::refused(message!("There is no restore to undo.")))?;
    restore(data_dir, &last.path, now).await
}

/// Checks the backup and copies it next to the database, before anything there is touched.
async fn stage(backup: &Path, incoming: &Path) -> Result<()> {
    let unusable =
        || Error::field("path", message!("This file is damaged or is not a Duebook backup."));
    if !backup.is_file() {
        return Err(Error::field("path", message!("There is no such file.")));
    }
    let staged = async {
        refuse_cut_short(backup)?;
        let mut source = schema::open_read_only(backup).await?;
        if schema::version(&mut source).await? == Version::Empty {
            return Err(unusable());
        }
        snapshot(&mut source, incoming).await?;
        Ok(source.close().await?)
    };
    staged
        .await
        .map_err(|error: Error| if error.code == ErrorCode::Damaged { unusable() } else { error })
}

/// Keeps the present database: as a snapshot, or byte for byte if it is too damaged for that.
async fn set_aside(data_dir: &Path, now: Time) -> Result<PathBuf> {
    let database = data_dir.join(DATABASE_FILE);
    let sound = async {
        refuse_cut_short(&database)?;
        let mut present = schema::open_read_only(&database).await?;
        match require_sound(&mut present).await {
            Ok(()) => Ok(present),
            Err(error) => present.close().await.map_err(Error::from).and(Err(error)),
        }
    };
    match sound.await {
        Ok(mut present) => {
            let kept = keep(&mut present, data_dir, BackupKind::Replaced, now).await;
            present.close().await?;
            kept
        }
        Err(error) if error.code == ErrorCode::Busy => Err(error),
        // Damage also shows as a broken constraint or a failed read.
        Err(_) => keep_bytes(data_dir, now),
    }
}

fn keep_bytes(data_dir: &Path, now: Time) -> Result<PathBuf> {
    let folder = data_dir.join(FOLDER).join(format!("{DAMAGED}{}", now.format(TIME_FORMAT)));
    create_private_dir(&folder)?;
    for suffix in SIDE_FILES.into_iter().chain([""]) {
        let name = format!("{DATABASE_FILE}{suffix}");
        if data_dir.join(&name).exists()
            && let Err(error) = fs::copy(data_dir.join(&name), folder.join(&name))
        {
            // A half-filled folder would look like a restore that cannot be undone.
            let _ = fs::remove_dir_all(&folder);
            return Err(Error::file(&folder, &error));
        }
    }
    Ok(folder)
}
