//! Building the book. The billing rules play out two years, and their records are written in bulk,
//! because charging them one day at a time would take far longer than the measurements.
//! It is written in the schema before the ledger's, so that opening it also times that upgrade.

mod extras;
mod facts;
mod ledger;
mod life;
mod rows;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use chrono::{SubsecRound, Utc};
use duebook_engine::{Options, Provider};
use sqlx::migrate::Migrator;
use sqlx::{AssertSqlSafe, Connection, SqliteConnection};

use crate::Result;
use crate::process::{self, Cost};
use crate::shop::{DATABASE, SECRETS, connect, environment, scratch};

const SCHEMA: i64 = 16;

pub struct Account {
    pub name: &'static str,
    pub provider: Provider,
    /// Its share of the subscriptions, in per cent.
    share: u32,
}

/// In the order of their ids.
pub const ACCOUNTS: [Account; 4] = [
    Account { name: "gym", provider: Provider::Tpay, share: 45 },
    Account { name: "pool", provider: Provider::Tpay, share: 20 },
    Account { name: "club", provider: Provider::Tbc, share: 30 },
    Account { name: "school", provider: Provider::Tbc, share: 5 },
];

/// The database file. Its history ends when it is built, so it is kept for that day only.
pub async fn book(subscriptions: u32) -> Result<PathBuf> {
    let cache = scratch()?.join(format!("{subscriptions}-subscriptions"));
    let path = cache.join(format!("{}.db", Utc::now().date_naive()));
    if !path.exists() {
        let _ = fs::remove_dir_all(&cache);
        let (began, draft) = (Instant::now(), cache.join("draft"));
        build(&draft, subscriptions).await?;
        fs::rename(draft.join(DATABASE), &path)?;
        fs::remove_dir_all(draft)?;
        eprintln!("Built the book in {} s.", began.elapsed().as_secs());
    }
    Ok(path)
}

async fn build(folder: &Path, subscriptions: u32) -> Result {
    let options = Options::new(folder.to_owned(), folder.join("state"));
    fs::create_dir_all(folder)?;
    fs::write(folder.join(DATABASE), "")?;
    let mut database = connect(&folder.join(DATABASE)).await?;
    let migrations =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../src-tauri/crates/engine/migrations");
    Migrator::new(migrations).await?.run_to(SCHEMA, &mut database).await?;
    for Account { name, provider, .. } in ACCOUNTS {
        // Each copy of the book is pointed at its own sandbox.
        let account = sqlx::query(
            "INSERT INTO accounts (ulid, name, provider, timezone, secrets_env, environment, base_url,
                                   concurrency, timeout_seconds, created_at)
             VALUES (?, ?, ?, ?, ?, 'production', 'http://127.0.0.1:1', 32, 30, 0)",
        );
        let account = account.bind(ulid::Ulid::generate().to_string()).bind(name);
        let account = account.bind(provider.as_str()).bind(provider.home_zone().name());
        account.bind(SECRETS).execute(&mut database).await?;
    }
    let hurry = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF;
                 PRAGMA cache_size = -1000000; PRAGMA threads = 2; BEGIN";
    sqlx::raw_sql(hurry).execute(&mut database).await?;
    let (definitions, now) = (take_away_indexes(&mut database).await?, Utc::now().trunc_subsecs(0));
    ledger::write(&mut database, subscriptions, now).await?;
    sqlx::raw_sql(AssertSqlSafe(definitions)).execute(&mut database).await?;
    extras::write(&mut database, now).await?;
    facts::add_up(&mut database).await?;
    sqlx::raw_sql("COMMIT").execute(&mut database).await?;
    database.close().await?;
    upgrade(folder)?;
    facts::finish(options).await
}

/// By the command line, which first makes a backup and checks it.
fn upgrade(folder: &Path) -> Result {
    let mut command = std::process::Command::new(duebook_tests::binary("duebook-cli"));
    command.envs(environment(folder)).arg("--data").arg(folder).args(["account", "list"]);
    let Cost { time, megabytes, .. } = process::run(command.stdout(std::process::Stdio::null()))?;
    println!(
        "Upgraded the book from schema {SCHEMA} in {} s, with {megabytes} MB.",
        time.as_secs()
    );
    Ok(())
}

/// Returns the statements that put them back. Filling a table first is several times faster.
async fn take_away_indexes(database: &mut SqliteConnection) -> Result<String> {
    let (drops, definitions): (String, String) = sqlx::query_as(
        "SELECT group_concat('DROP ' || type || ' ' || name, ';'), group_concat(sql, ';')
         FROM sqlite_schema
         WHERE type != 'table' AND tbl_name IN ('iterations', 'attempts', 'events', 'facts')",
    )
    .fetch_one(&mut *database)
    .await?;
    sqlx::raw_sql(AssertSqlSafe(drops)).execute(database).await?;
    Ok(definitions)
}
