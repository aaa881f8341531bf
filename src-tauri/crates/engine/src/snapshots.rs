//! Consistent copies of a database, and the folder that keeps them. The store makes one before an
//! upgrade, so nothing here needs an open store.

use std::fs;
use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use duebook_billing::{Time, words};
use serde::Serialize;
use sqlx::SqliteConnection;
use ts_rs::TS;

use crate::files::{create_private_dir, open_private, publish};
use crate::{Error, Result};

pub(crate) const FOLDER: &str = "backups";
pub(crate) const TIME_FORMAT: &str = "%Y%m%dT%H%M%SZ";

words! {
    pub enum BackupKind {
        Daily = "daily",
        /// Made before the database was upgraded.
        Upgrade = "upgrade",
        Manual = "manual",
        /// What a restore replaced.
        Replaced = "replaced",
    }
}

impl BackupKind {
    fn kept(self) -> usize {
        match self {
            Self::Daily => 14,
            Self::Upgrade | Self::Replaced => 5,
            Self::Manual => usize::MAX,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Backup {
    pub path: PathBuf,
    pub kind: BackupKind,
    pub made_at: Time,
    pub bytes: u64,
    /// Orders backups whatever the clock has done.
    #[serde(skip)]
    serial: u64,
}

/// The backups in a data folder, newest first. It needs no working database.
pub fn list(data_dir: &Path) -> Vec<Backup> {
    let entries = fs::read_dir(data_dir.join(FOLDER)).into_iter().flatten().flatten();
    let mut backups: Vec<Backup> = entries.filter_map(|entry| describe(entry.path())).collect();
    backups.sort_by_key(|backup| std::cmp::Reverse(backup.serial));
    backups
}

/// Reads a name like `000012-20270131T090000Z-daily.db`.
fn describe(path: PathBuf) -> Option<Backup> {
    let name = path.file_name()?.to_str()?.strip_suffix(".db")?;
    let [serial, time, kind] = name.split('-').collect::<Vec<_>>()[..] else { return None };
    Some(Backup {
        serial: serial.parse::<u32>().ok()?.into(),
        kind: kind.parse().ok()?,
        made_at: NaiveDateTime::parse_from_str(time, TIME_FORMAT).ok()?.and_utc(),
        bytes: path.metadata().ok()?.len(),
        path,
    })
}

/// Writes a snapshot to `path`. Copying the file instead would miss what is still in the WAL.
pub(crate) async fn snapshot(connection: &mut SqliteConnection, path: &Path) -> Result<()> {
    let draft = path.with_added_extension("partial");
    let _ = fs::remove_file(&draft);
    open_private(&draft)?;
    let target = std::path::absolute(&draft).map_err(|error| Error::file(&draft, &error))?;
    let written =
        sqlx::query("VACUUM INTO ?").bind(target.to_string_lossy()).execute(connection).await;
    let result = written.map_err(Error::from).and_then(|_| publish(&draft, path));
    if result.is_err() {
        let _ = fs::remove_file(&draft);
    }
    result
}

/// Adds a snapshot to the data folder's backups, and prunes the older ones of its kind.
pub(crate) async fn keep(
    connection: &mut SqliteConnection,
    data_dir: &Path,
    kind: BackupKind,
    now: Time,
) -> Result<PathBuf> {
    let folder = data_dir.join(FOLDER);
    create_private_dir(&folder)?;
    let earlier = list(data_dir);
    let serial = earlier.first().map_or(0, |newest| newest.serial) + 1;
    let path = folder.join(format!("{serial:06}-{}-{kind}.db", now.format(TIME_FORMAT)));
    snapshot(connection, &path).await?;
    for old in earlier.iter().filter(|backup| backup.kind == kind).skip(kind.kept() - 1) {
        let _ = fs::remove_file(&old.path);
    }
    remove_stale_drafts(&folder, serial);
    Ok(path)
}

/// A snapshot that was cut off by a crash leaves its draft behind.
fn remove_stale_drafts(folder: &Path, newest: u64) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let serial = name.split('-').next().and_then(|serial| serial.parse::<u64>().ok());
        if name.contains(".db.partial") && serial.is_some_and(|serial| serial < newest) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
