//! SQLite: one writer connection, a few readers, and subscriptions loaded and saved in batches.

mod columns;
pub(crate) mod damage;
pub(crate) mod engine;
mod file;
pub(crate) mod guard;
mod indexes;
mod payer_brief;
mod records;
pub(crate) mod schema;
pub(crate) mod search;
pub(crate) mod settings;
pub(crate) mod snapshots;
pub(crate) mod target;

use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use duebook_billing::Time;
use sqlx::pool::PoolConnection;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{Sqlite, SqliteConnection, SqlitePool, Transaction};
use tempfile::TempDir;
use tokio::sync::watch;

pub(crate) use crate::base::text::json;
pub(crate) use columns::Columns;
pub(crate) use file::{PAGE_BYTES, refuse_cut_short};
pub(crate) use indexes::SortingIndexes;
pub use payer_brief::PayerBrief;
pub(crate) use records::*;

use crate::base::files::{Lock, Sharing, create_private_dir, open_private};
use crate::{Clock, Error, ErrorCode, Result};
use file::OpenFile;
use guard::{Decisions, Inspection};

pub(crate) const DATABASE_FILE: &str = "duebook.db";
/// Shared by every process that has the database open, so that a restore can tell it is alone.
pub(crate) const OPEN_LOCK_FILE: &str = "open.lock";
const SETUP_LOCK_FILE: &str = "setup.lock";
const BUSY_TIMEOUT: Duration = Duration::from_secs(15);
const READERS: u32 = 4;
/// Holds the indexes that a large import adds to in no order.
const WRITER_CACHE_KIB: u32 = 16_000;
/// Holds an index that a search looks into while it scans another.
const READER_CACHE_KIB: u32 = 8000;
/// A checkpoint costs three more syncs, and each batch of charges logs the same pages again.
const CHECKPOINT_PAGES: u32 = 4000;
/// Room for the sizes of `save`'s queries that recur.
const WRITER_STATEMENTS: usize = 128;

/// One consistent view of the database.
pub(crate) type Read = Transaction<'static, Sqlite>;

pub(crate) struct Store {
    writer: SqlitePool,
    readers: SqlitePool,
    changes: watch::Sender<u64>,
    data_version: AtomicI64,
    open_lock: Mutex<Option<Lock>>,
    file: OpenFile,
    /// Why the data folder cannot be written, with the temporary copy that is read instead.
    copy: Option<(Error, TempDir)>,
}

pub(crate) fn connect_options(path: &Path) -> SqliteConnectOptions {
    SqliteConnectOptions::new().filename(path).busy_timeout(BUSY_TIMEOUT).foreign_keys(true)
}

fn pool(size: u32) -> SqlitePoolOptions {
    SqlitePoolOptions::new()
        .max_connections(size)
        .test_before_acquire(false)
        .idle_timeout(None)
        .max_lifetime(None)
}

impl Store {
    pub async fn open(data_dir: &Path, now: Time) -> Result<Self> {
        Self::connect(data_dir, Some(now)).await
    }

    /// An upgrade is preceded by a backup, made at `backup_at`, unless this is itself a copy.
    async fn connect(data_dir: &Path, backup_at: Option<Time>) -> Result<Self> {
        create_private_dir(data_dir)?;
        let open_lock = Lock::take(&data_dir.join(OPEN_LOCK_FILE), Sharing::Shared).await?;
        let _alone = Lock::take(&data_dir.join(SETUP_LOCK_FILE), Sharing::Exclusive).await?;
        let path = data_dir.join(DATABASE_FILE);
        // Closing any descriptor of an open database would drop SQLite's locks on it.
        if !path.exists() {
            open_private(&path)?;
        }
        // SQLite would open it to read, and fail only at the first change.
        if path.metadata().is_ok_and(|file| file.permissions().readonly()) {
            return Err(Error::read_only(&path));
        }
        refuse_cut_short(&path)?;
        let outdated = schema::prepare_upgrade(data_dir, backup_at).await?;
        let durable = connect_options(&path)
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            .pragma("fullfsync", "ON")
            // A statement's own journal is of no use after a crash, so it need not be a file.
            .pragma("temp_store", "MEMORY")
            .pragma("cache_size", format!("-{WRITER_CACHE_KIB}"))
            .pragma("wal_autocheckpoint", CHECKPOINT_PAGES.to_string())
            .statement_cache_capacity(WRITER_STATEMENTS);
        let writer = pool(1).connect_with(durable).await?;
        if outdated {
            schema::upgrade(&writer).await?;
        }
        let reading = connect_options(&path)
            .read_only(true)
            .pragma("cache_size", format!("-{READER_CACHE_KIB}"));
        Ok(Self {
            writer,
            readers: pool(READERS).connect_lazy_with(reading),
            changes: watch::Sender::new(0),
            data_version: AtomicI64::new(0),
            open_lock: Mutex::new(Some(open_lock)),
            file: OpenFile::at(path),
            copy: None,
        })
    }

    /// For a data folder that cannot be written because of `cause`. SQLite needs to write beside a
    /// database even to read it.
    pub async fn open_copy(data_dir: &Path, cause: Error) -> Result<Self> {
        let opened = async {
            let folder = file::copy_to_read(data_dir)?;
            let store = Self::connect(folder.path(), None).await?;
            Ok(Self { copy: Some((cause.clone(), folder)), ..store })
        };
        let opened: Result<Self> = opened.await;
        opened.map_err(|error| if error.code == ErrorCode::Busy { error } else { cause })
    }

    pub fn is_writable(&self) -> bool {
        self.copy.is_none()
    }

    /// Refuses if what is written would not be in the data folder.
    pub fn require_writable(&self) -> Result<()> {
        match &self.copy {
            Some((cause, _)) => Err(cause.clone()),
            None => self.file.require_in_place(),
        }
    }

    pub async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
        if let Ok(mut lock) = self.open_lock.lock() {
            lock.take();
        }
    }

    pub async fn read(&self) -> Result<Read> {
        Ok(self.readers.begin().await?)
    }

    /// A connection outside the pool, with nothing cached.
    pub async fn new_reader(&self) -> Result<SqliteConnection> {
        self.file.require_in_place()?;
        schema::open_read_only(&self.file.path).await
    }

    /// A reader outside any transaction.
    pub async fn reader(&self) -> Result<PoolConnection<Sqlite>> {
        Ok(self.readers.acquire().await?)
    }

    pub async fn write(&self, clock: &Clock, state_dir: &Path) -> Result<Write> {
        // Immediate, because a read lock cannot wait to be upgraded.
        let transaction = self.writer.begin_with("BEGIN IMMEDIATE").await?;
        Ok(Write {
            transaction,
            changes: self.changes.clone(),
            now: clock.now(),
            state_dir: state_dir.to_owned(),
            inspection: None,
            decisions: Decisions::default(),
        })
    }

    /// Leaves no trace of deleted data. `secure_delete` alone misses the copies that earlier updates
    /// left in free space, so the file is rewritten and its log emptied.
    pub async fn scrub(&self) -> Result<()> {
        let mut writer = self.writer.acquire().await?;
        // The copy that it makes is too large for memory.
        sqlx::query("PRAGMA temp_store = FILE; VACUUM; PRAGMA temp_store = MEMORY")
            .execute(&mut *writer)
            .await?;
        sqlx::query("PRAGMA secure_delete = OFF").execute(&mut *writer).await?;
        let checkpoint = sqlx::query_scalar("PRAGMA wal_checkpoint(TRUNCATE)");
        let blocked: bool = checkpoint.fetch_one(&mut *writer).await?;
        if blocked { Err(Error::locked()) } else { Ok(()) }
    }

    pub fn changes(&self) -> watch::Receiver<u64> {
        self.changes.subscribe()
    }

    pub fn announce(&self) {
        self.changes.send_modify(|count| *count += 1);
    }

    /// Announces commits made by other processes since the last call.
    pub async fn notice_other_writers(&self) -> Result<()> {
        let version = sqlx::query_scalar("PRAGMA data_version").fetch_one(&self.writer).await?;
        if self.data_version.swap(version, Ordering::Relaxed) != version {
            self.announce();
        }
        Ok(())
    }
}

/// A transaction on the one writer connection. Dropping it rolls it back. Never await a provider
/// while holding one.
pub(crate) struct Write {
    transaction: Transaction<'static, Sqlite>,
    changes: watch::Sender<u64>,
    /// When it began, which is the time of everything it does.
    pub now: Time,
    /// Where the guard's mark is.
    pub state_dir: PathBuf,
    /// Set once the guard has compared the database with its mark.
    pub inspection: Option<Inspection>,
    pub decisions: Decisions,
}

impl Write {
    /// Its decisions go into the guard's mark with it.
    pub async fn commit(self) -> Result<()> {
        guard::commit(self).await
    }

    /// Only the guard calls this, once it has seen to the decisions.
    pub async fn commit_database(self) -> Result<()> {
        self.transaction.commit().await?;
        self.changes.send_modify(|count| *count += 1);
        Ok(())
    }

    /// For derived data, which changes nothing that a screen has shown.
    pub async fn commit_quietly(self) -> Result<()> {
        Ok(self.transaction.commit().await?)
    }

    /// Runs statements whose only parameter is one id.
    pub async fn run_for(&mut self, id: i64, statements: &'static str) -> Result<()> {
        sqlx::query(statements).bind(id).execute(&mut **self).await?;
        Ok(())
    }

    /// Runs the `DELETE` of the row with this id, unless another row refers to it.
    pub async fn delete_if_unused(&mut self, id: i64, statement: &'static str) -> Result<()> {
        match sqlx::query(statement).bind(id).execute(&mut **self).await {
            Err(sqlx::Error::Database(error)) if error.is_foreign_key_violation() => Ok(()),
            other => Ok(other.map(drop)?),
        }
    }
}

impl Deref for Write {
    type Target = SqliteConnection;

    fn deref(&self) -> &SqliteConnection {
        &self.transaction
    }
}

impl DerefMut for Write {
    fn deref_mut(&mut self) -> &mut SqliteConnection {
        &mut self.transaction
    }
}
