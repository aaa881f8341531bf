//! Consistent copies of a database, and the folder that keeps them. The store makes one before an
//! upgrade, so nothing here needs an open store.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use duebook_billing::{Time, message, words};
use serde::Serialize;
use sqlx::{Connection, SqliteConnection};
use ts_rs::TS;

use crate::base::files::{create_private_dir, open_private, publish};
use crate::store::PAGE_BYTES;
use crate::store::schema::open_read_only;
use crate::{Error, ErrorCode, Result};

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

impl Backup {
    /// Whether the file is still as long as its header says: a look that costs nothing.
    pub(crate) fn has_its_length(&self) -> bool {
        let mut header = [0; 32];
        let read = fs::File::open(&self.path).and_then(|mut file| file.read_exact(&mut header));
        let [.., a, b, c, d] = header;
        read.is_ok() && u64::from(u32::from_be_bytes([a, b, c, d])) * PAGE_BYTES == self.bytes
    }
}

/// The backups in a data folder, newest first. It needs no working database.
pub fn list(data_dir: &Path) -> Vec<Backup> {
    list_in(&data_dir.join(FOLDER))
}

pub(crate) fn list_in(folder: &Path) -> Vec<Backup> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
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

async fn require_ok(connection: &mut SqliteConnection, check: &'static str) -> Result<()> {
    let verdict: String = sqlx::query_scalar(check).fetch_one(connection).await?;
    if verdict == "ok" { Ok(()) } else { Err(Error::damaged(verdict.replace('\n', " "))) }
}

/// Reads every page, and compares every index with its table.
pub(crate) async fn require_sound(connection: &mut SqliteConnection) -> Result<()> {
    require_ok(connection, "PRAGMA integrity_check(1)").await
}

/// Has `write` fill a draft from a sound database, and gives it its name once it reads back whole.
async fn write_checked(path: &Path, write: impl Future<Output = Result<()>>) -> Result<()> {
    let draft = draft_of(path);
    let _ = fs::remove_file(&draft);
    open_private(&draft)?;
    let written = async {
        write.await?;
        let mut copy = open_read_only(&draft).await?;
        let checked = require_ok(&mut copy, "PRAGMA quick_check(1)").await;
        copy.close().await?;
        checked.and_then(|()| publish(&draft, path))
    };
    written.await.map_err(|error| {
        let _ = fs::remove_file(&draft);
        let message = match error.code {
            ErrorCode::Damaged => message!(
                "What was written to {path} did not read back whole. Its disk may be failing.",
                path = path.display()
            ),
            _ => return error,
        };
        Error::new(ErrorCode::Storage, message)
    })
}

fn draft_of(path: &Path) -> PathBuf {
    path.with_added_extension("partial")
}

/// Writes a snapshot to `path`. Copying the file instead would miss what is still in the WAL. The
/// error is [`ErrorCode::Damaged`] only if the database itself is.
pub(crate) async fn snapshot(connection: &mut SqliteConnection, path: &Path) -> Result<()> {
    require_sound(connection).await?;
    let draft = std::path::absolute(draft_of(path)).map_err(|error| Error::file(path, &error))?;
    let vacuum = sqlx::query("VACUUM INTO ?").bind(draft.to_string_lossy());
    write_checked(path, async { Ok(vacuum.execute(connection).await.map(drop)?) }).await
}

/// Adds a snapshot to the data folder's backups.
pub(crate) async fn keep(
    connection: &mut SqliteConnection,
    data_dir: &Path,
    kind: BackupKind,
    now: Time,
) -> Result<PathBuf> {
    let folder = data_dir.join(FOLDER);
    create_private_dir(&folder)?;
    let path = next_path(&folder, kind, now);
    snapshot(connection, &path).await?;
    prune(&folder, kind);
    Ok(path)
}

/// Adds a copy of a backup to those in another folder.
pub(crate) async fn keep_copy(backup: &Backup, folder: &Path) -> Result<()> {
    let path = next_path(folder, backup.kind, backup.made_at);
    let copy = async {
        let copied = tokio::fs::copy(&backup.path, draft_of(&path)).await;
        copied.map(drop).map_err(|error| Error::file(&path, &error))
    };
    write_checked(&path, copy).await?;
    prune(folder, backup.kind);
    Ok(())
}

fn next_path(folder: &Path, kind: BackupKind, made_at: Time) -> PathBuf {
    let serial = list_in(folder).first().map_or(0, |newest| newest.serial) + 1;
    folder.join(format!("{serial:06}-{}-{kind}.db", made_at.format(TIME_FORMAT)))
}

/// Only a backup that has passed its check makes room for itself.
fn prune(folder: &Path, kind: BackupKind) {
    let backups = list_in(folder);
    for old in backups.iter().filter(|backup| backup.kind == kind).skip(kind.kept()) {
        let _ = fs::remove_file(&old.path);
    }
    remove_stale_drafts(folder, backups.first().map_or(0, |newest| newest.serial));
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
