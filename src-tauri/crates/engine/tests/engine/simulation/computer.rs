//! Backups, restores and moves to another computer.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use chrono::TimeDelta;
use duebook_engine::Engine;
use duebook_engine::backups::{self, BackupRequest};

use super::decisions::Decisions;
use super::provider::ProviderRecord;
use super::world::World;

const SNAPSHOTS_KEPT: usize = 3;

#[derive(Default)]
pub struct Computer {
    /// Oldest first.
    snapshots: Vec<PathBuf>,
    /// The snapshots that were taken on this computer.
    taken_here: HashSet<PathBuf>,
    files_named: u32,
    /// Canceled on this computer, so its mark knows.
    pub canceled: HashSet<String>,
    /// Canceled in a restored snapshot, though an older one had brought them back meanwhile.
    pub canceled_by_restore: HashSet<String>,
    /// The guard may have stopped charging.
    pub restored: bool,
    pub disk_full: bool,
}

impl World {
    pub async fn mistreat_the_computer(&mut self) {
        let snapshots = self.computer.snapshots.len();
        match self.rng.u32(..100) {
            0..8 => self.take_snapshot().await,
            _ if self.spared() => {}
            8..11 if snapshots > 0 => {
                self.count("restores");
                let chosen = self.rng.usize(..snapshots);
                self.audit_money(false).await;
                self.restore(chosen).await;
            }
            11 | 12 if snapshots > 0 => self.move_to_a_new_computer().await,
            13 | 14 if snapshots > 0 => {
                self.audit_money(false).await;
                self.damage_the_file().await;
                self.restore(snapshots - 1).await;
            }
            15..23 => self.fill_the_disk().await,
            _ => {}
        }
    }

    fn new_name(&mut self, kind: &str) -> PathBuf {
        self.computer.files_named += 1;
        self.folder.path().join(format!("{kind}-{}", self.computer.files_named))
    }

    async fn take_snapshot(&mut self) {
        // On another computer, a database that has never charged cannot be told from a new one.
        if !self.model.lock().record.totals.contains_key("attempts") {
            return;
        }
        let path = Some(self.new_name("snapshot"));
        let path = self.engine.back_up(BackupRequest { path }).await.unwrap();
        self.computer.taken_here.insert(path.clone());
        self.computer.snapshots.push(path);
        if self.computer.snapshots.len() > SNAPSHOTS_KEPT {
            fs::remove_file(self.computer.snapshots.remove(0)).unwrap();
        }
    }

    /// The old computer is lost, with its mark and every later snapshot.
    async fn move_to_a_new_computer(&mut self) {
        self.count("moves");
        self.audit_money(false).await;
        self.set_clock(TimeDelta::zero());
        // The clock may have been a little ahead on the old one.
        self.model.lock().record.pass(TimeDelta::hours(1));
        let chosen = self.rng.usize(..self.computer.snapshots.len());
        self.computer.snapshots.truncate(chosen + 1);
        self.computer.canceled.clear();
        self.computer.taken_here.clear();
        {
            let ProviderRecord { decisions, history, .. } = &mut self.model.lock().record;
            history.reopened_elsewhere.extend(decisions.reopened.drain());
            *decisions = Decisions {
                canceled: std::mem::take(&mut decisions.canceled),
                ..Decisions::default()
            };
        }
        self.options.state_dir = self.new_name("state");
        self.restore(chosen).await;
    }

    async fn restore(&mut self, snapshot: usize) {
        self.put_back(snapshot).await;
        // An audit makes the guard catch up, which must otherwise happen by itself.
        if self.chance(50) {
            self.audit_money(false).await;
        }
    }

    async fn put_back(&mut self, snapshot: usize) {
        self.close().await;
        let (folder, now) = (&self.options.data_dir, self.engine.now());
        let replaced = backups::restore(folder, &self.computer.snapshots[snapshot], now).await;
        let replaced = replaced.unwrap().unwrap();
        fs::remove_file(&replaced).or_else(|_| fs::remove_dir_all(&replaced)).unwrap();
        self.engine = Engine::open(self.options.clone()).await.unwrap();
        self.computer.restored = true;
        self.learn_what_enrolments_pay().await;
        let canceled = "SELECT ulid FROM subscriptions WHERE status = 'canceled'";
        let canceled = self.select::<(String,)>(canceled).await.into_iter().map(|(id,)| id);
        let record = &mut self.model.lock().record;
        record.era += 1;
        // Credit may now go to iterations that were paid in the gap.
        record.decisions.credit.clear();
        // The person reckoned with prices and payments that another computer's backup may lack.
        if !self.computer.taken_here.contains(&self.computer.snapshots[snapshot]) {
            record.decisions.debts.clear();
            record.decisions.kept_debts.clear();
        }
        let canceled: HashSet<String> = canceled.collect();
        self.computer
            .canceled_by_restore
            .extend(canceled.difference(&record.decisions.canceled).cloned());
        record.decisions.canceled = &canceled | &self.computer.canceled;
    }

    pub async fn resume_charging(&mut self) {
        if !self.computer.disk_full
            && std::mem::take(&mut self.computer.restored)
            && self.engine.restore_review(()).await.unwrap().is_some()
        {
            self.engine.resume_charging(()).await.unwrap();
        }
    }

    pub fn mark_file(&self) -> Option<PathBuf> {
        Some(fs::read_dir(&self.options.state_dir).ok()?.next()?.unwrap().path())
    }

    /// Leaves an empty file in its place, or copying the database would be most of the work.
    pub fn put_off_the_daily_backup(&self) {
        let folder = self.options.data_dir.join("backups");
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir(&folder).unwrap();
        let time = self.engine.now().format("%Y%m%dT%H%M%SZ");
        fs::write(folder.join(format!("000001-{time}-daily.db")), "").unwrap();
    }
}
