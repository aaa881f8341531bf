//! Which version a database file is, and bringing it up to date.

use std::path::Path;

use duebook_billing::{Time, message};
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::{ConnectOptions, Connection, SqliteConnection, SqlitePool};

use super::{DATABASE_FILE, connect_options};
use crate::store::snapshots::{self, BackupKind};
use crate::{Error, ErrorCode, Result};

const APPLICATION_ID: i64 = 0x4455_4542;
static MIGRATOR: Migrator = sqlx::migrate!();

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Version {
    Empty,
    Older,
    Current,
}

pub(crate) async fn open_read_only(path: &Path) -> Result<SqliteConnection> {
    Ok(connect_options(path).read_only(true).connect().await?)
}

/// Refuses another program's database, and one from a newer Duebook.
pub(crate) async fn version(connection: &mut SqliteConnection) -> Result<Version> {
    let (application, tables): (i64, i64) = sqlx::query_as(
        "SELECT application_id,
                (SELECT count(*) FROM sqlite_schema WHERE tbl_name != '_sqlx_migrations')
         FROM pragma_application_id",
    )
    .fetch_one(&mut *connection)
    .await?;
    if tables == 0 {
        return Ok(Version::Empty);
    }
    if application != APPLICATION_ID {
        return Err(Error::new(ErrorCode::Damaged, message!("This is not a Duebook database.")));
    }
    let applied: Vec<i64> =
        sqlx::query_scalar("SELECT version FROM _sqlx_migrations").fetch_all(connection).await?;
    if !applied.iter().all(|version| MIGRATOR.version_exists(*version)) {
        let message = message!(
            "This database was written by a newer version of Duebook and has been left untouched. Upgrade Duebook to open it."
        );
        return Err(Error::new(ErrorCode::Newer, message));
    }
    Ok(if applied.len() < MIGRATOR.iter().len() { Version::Older } else { Version::Current })
}

/// Looks without writing, and backs up a database that is about to change. Returns whether it is.
pub(super) async fn prepare_upgrade(data_dir: &Path, backup_at: Option<Time>) -> Result<bool> {
    let mut connection = open_read_only(&data_dir.join(DATABASE_FILE)).await?;
    let version = version(&mut connection).await?;
    if version == Version::Empty && (backup_at.is_none() || !snapshots::list(data_dir).is_empty()) {
        let message = message!(
            "The database is empty or missing, but its folder has backups. Restore one, or move the backups away to start afresh."
        );
        return Err(Error::new(ErrorCode::Damaged, message));
    }
    if let (Version::Older, Some(now)) = (version, backup_at) {
        snapshots::keep(&mut connection, data_dir, BackupKind::Upgrade, now).await?;
    }
    connection.close().await?;
    Ok(version != Version::Current)
}

pub(super) async fn upgrade(writer: &SqlitePool) -> Result<()> {
    // Building a large book's indexes would take hundreds of megabytes of memory.
    sqlx::query("PRAGMA temp_store = FILE").execute(writer).await?;
    MIGRATOR.run(writer).await.map_err(|error| match error {
        MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) => error.into(),
        other => Error::damaged(other),
    })?;
    sqlx::query("PRAGMA temp_store = MEMORY; PRAGMA wal_checkpoint(TRUNCATE)")
        .execute(writer)
        .await?;
    Ok(())
}
