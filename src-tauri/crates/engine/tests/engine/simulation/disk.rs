//! A disk that fills up, and one that damages the database.

use std::fs;

use duebook_engine::{Engine, ErrorCode, Stop};
use sqlx::Connection;

use super::world::World;
use crate::mishaps::{COMMITS_FAIL, COMMITS_WORK, connect, wipe_page_of};

/// SQLite answers "database or disk is full" to a table that has used up its ids.
const WRITES_FAIL: &str = "
    CREATE TABLE no_room (id INTEGER PRIMARY KEY AUTOINCREMENT);
    INSERT INTO no_room SELECT 0x7fffffffffffffff - ?;
    CREATE TRIGGER no_room AFTER INSERT ON events BEGIN INSERT INTO no_room VALUES (NULL); END";

/// Tables and indexes that charging reads, and one that it does not.
const PARTS: [&str; 5] =
    ["attempts", "iterations", "iterations_live", "subscriptions_due", "instruments_by_payer"];

impl World {
    /// For the rest of this step: at once as each write commits, or after some more events.
    pub async fn fill_the_disk(&mut self) {
        self.count("full disks");
        let statement = match self.rng.bool() {
            true => sqlx::query(COMMITS_FAIL),
            false => sqlx::query(WRITES_FAIL).bind(self.rng.i64(0..12)),
        };
        let mut connection = connect(&self.database_file()).await;
        statement.execute(&mut connection).await.unwrap();
        connection.close().await.unwrap();
        self.computer.disk_full = true;
    }

    pub async fn free_the_disk(&mut self) {
        if std::mem::take(&mut self.computer.disk_full) {
            let mut connection = connect(&self.database_file()).await;
            sqlx::raw_sql(COMMITS_WORK).execute(&mut connection).await.unwrap();
            connection.close().await.unwrap();
        }
    }

    /// Leaves the engine closed, on a file that it has found damaged and will not charge from.
    pub async fn damage_the_file(&mut self) {
        self.count("damaged files");
        self.close().await;
        let file = self.database_file();
        match self.rng.choice(PARTS).filter(|_| self.chance(75)) {
            Some(part) => wipe_page_of(&file, part).await,
            None => {
                // Opening it once moves whatever the log holds into the file.
                connect(&file).await.close().await.unwrap();
                let bytes = fs::read(&file).unwrap();
                fs::write(&file, &bytes[..bytes.len() - self.rng.usize(1..4096)]).unwrap();
            }
        }
        let engine = match Engine::open(self.options.clone()).await {
            Ok(engine) => engine,
            Err(error) => return assert_eq!(error.code, ErrorCode::Damaged, "{error}"),
        };
        // The model judges whatever this sends before the damage is noticed.
        self.put_off_the_daily_backup();
        let _ = engine.run_pass(Stop::never()).await;
        let refusal = engine.back_up(Default::default()).await.unwrap_err();
        assert_eq!(refusal.code, ErrorCode::Damaged, "{refusal}");
        let sent = self.model.lock().record.transactions.len();
        assert_eq!(engine.run_pass(Stop::never()).await.unwrap_err().code, ErrorCode::Damaged);
        assert_eq!(
            self.model.lock().record.transactions.len(),
            sent,
            "charged from a damaged file"
        );
        engine.close().await;
    }

    pub fn database_file(&self) -> std::path::PathBuf {
        self.options.data_dir.join("duebook.db")
    }
}
