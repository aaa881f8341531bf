//! A working copy of the book, with a sandbox for its accounts and a clock that can be moved ahead.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use chrono::{TimeDelta, Utc};
use duebook_billing::Time;
use duebook_engine::{Clock, Engine, Options, Provider, SandboxCredentials, Stop};
use duebook_providers::ClientConfig;
use duebook_sandbox::Sandbox;
use duebook_tests::binary;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{Connection, SqliteConnection};
use tempfile::TempDir;

use crate::Result;

pub const DATABASE: &str = "duebook.db";
/// The prefix of the variables that hold the accounts' credentials.
pub const SECRETS: &str = "BOOK";

/// Under `target/`, because the system's temporary folder may be in memory, where a sync is free.
pub fn scratch() -> Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("book");
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

pub async fn connect(path: &Path) -> Result<SqliteConnection> {
    Ok(SqliteConnection::connect_with(&SqliteConnectOptions::new().filename(path)).await?)
}

/// `duebook-cli` on the data folder inside `home`.
pub fn cli(home: &Path) -> Command {
    let mut command = Command::new(binary("duebook-cli"));
    command.envs(environment(home)).arg("--data").arg(home.join("data"));
    command
}

pub fn environment(home: &Path) -> Vec<(String, OsString)> {
    let secrets = ["CLIENT_ID", "CLIENT_SECRET", "API_KEY"];
    let secrets = secrets.map(|name| (format!("{SECRETS}_{name}"), "sandbox".into()));
    secrets.into_iter().chain([("XDG_STATE_HOME".into(), home.join("state").into())]).collect()
}

pub struct Shop {
    pub options: Options,
    pub home: TempDir,
    seconds_ahead: Arc<AtomicI64>,
    _sandbox: Sandbox,
}

impl Shop {
    /// What has fallen due since the book was built is charged, and the day's backup is made.
    pub async fn copy_of(book: &Path) -> Result<Self> {
        let (home, seconds_ahead) = (TempDir::new_in(scratch()?)?, Arc::new(AtomicI64::new(0)));
        let ahead = seconds_ahead.clone();
        let now = move || Utc::now() + TimeDelta::seconds(ahead.load(Ordering::Relaxed));
        let clock = Some(Arc::new(now.clone()) as duebook_sandbox::Clock);
        let sandbox =
            Sandbox::start(duebook_sandbox::Options { clock, ..Default::default() }).await?;
        let options = Options {
            clock: Clock::new(now),
            connector: Arc::new(|provider: Provider, config| {
                provider
                    .client(ClientConfig { credentials: Arc::new(SandboxCredentials), ..config })
            }),
            ..Options::new(home.path().join("data"), home.path().join("state/duebook"))
        };
        fs::create_dir(&options.data_dir)?;
        fs::copy(book, options.data_dir.join(DATABASE))?;
        let mut database = connect(&options.data_dir.join(DATABASE)).await?;
        let addresses = sqlx::query("UPDATE accounts SET base_url = iif(provider = 'tpay', ?, ?)");
        addresses.bind(sandbox.tpay_url()).bind(sandbox.tbc_url()).execute(&mut database).await?;
        database.close().await?;
        let engine = Engine::open(options.clone()).await?;
        engine.run_pass(Stop::never()).await?;
        engine.overview(()).await?;
        engine.close().await;
        Ok(Self { options, home, seconds_ahead, _sandbox: sandbox })
    }

    pub fn cli(&self) -> Command {
        cli(self.home.path())
    }

    pub async fn database(&self) -> Result<SqliteConnection> {
        connect(&self.options.data_dir.join(DATABASE)).await
    }

    pub fn now(&self) -> Time {
        self.options.clock.now()
    }

    pub fn move_clock_to(&self, time: Time) {
        self.seconds_ahead.fetch_add((time - self.now()).num_seconds().max(0), Ordering::Relaxed);
    }

    pub async fn describe(&self) -> Result<String> {
        let query = sqlx::query_scalar(
            "SELECT format('%,d subscriptions, %,d attempts, %,d events and %,d charges in Needs attention, in %,d MB.',
                (SELECT count(*) FROM subscriptions), (SELECT count(*) FROM attempts),
                (SELECT max(id) FROM events),
                (SELECT count(*) FROM iterations WHERE attention IS NOT NULL),
                (SELECT page_count * page_size / 1000000 FROM pragma_page_count, pragma_page_size))",
        );
        Ok(query.fetch_one(&mut self.database().await?).await?)
    }
}
