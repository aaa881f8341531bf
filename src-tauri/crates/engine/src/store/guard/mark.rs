//! The mark: a file outside the data folder that a restore or a copy of the database leaves behind.
//!
//! It starts with a head of fixed length, rewritten in place before each batch of charges. One JSON
//! line follows for each decision that a restore must not undo. A line is written before its
//! transaction commits, and counts only once the head includes it, which is after.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use duebook_billing::Time;
use serde::{Deserialize, Serialize};

use super::computer::{THIS_COMPUTER, exclude_from_system_backups};
use super::decision::{Decided, Decision};
use crate::base::files::{Lock, Sharing, create_private_dir, sync_parent};
use crate::store::json;
use crate::{Error, Result};

/// Within one disk sector, so that it is never half written.
const HEAD_BYTES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Head {
    /// Tells this file from the same database's mark on another computer.
    pub id: i64,
    /// False while it belongs to a database that charged elsewhere and has not been resumed here.
    pub adopted: bool,
    /// Counts the batches of charges.
    pub sequence: i64,
    /// Drawn for each batch, so that two copies at the same count still differ.
    pub nonce: i64,
    pub charged_until: Option<Time>,
    /// The computer that wrote it. A mark that names none is taken for this one's.
    pub computer: Option<u64>,
    /// The length in bytes of the committed decisions. If it is absent, all are committed.
    #[serde(default = "every_line")]
    pub decided: i64,
}

fn every_line() -> i64 {
    i64::MAX
}

/// Locked for as long as it is held, also against other copies of the database.
pub(super) struct Mark {
    lock: Lock,
    path: PathBuf,
    pub head: Head,
    /// The length in bytes of all that follows the head, committed or not.
    pub written: i64,
}

impl Mark {
    /// A missing or damaged head is replaced by a new one.
    pub async fn open(state_dir: &Path, database_id: &str, never_charged: bool) -> Result<Self> {
        create_private_dir(state_dir)?;
        let name: String = database_id.chars().filter(char::is_ascii_alphanumeric).collect();
        let path = state_dir.join(format!("{name}.mark"));
        let lock = Lock::take(&path, Sharing::Exclusive).await?;
        let (stored, length) = read_head(&lock).map_err(|error| Error::file(&path, &error))?;
        let written = i64::try_from(length.saturating_sub(HEAD_BYTES as u64)).unwrap_or(i64::MAX);
        let found = stored.unwrap_or_else(|| Head {
            id: fastrand::i64(1..),
            adopted: never_charged && length == 0,
            sequence: 0,
            nonce: 0,
            charged_until: None,
            computer: None,
            decided: every_line(),
        });
        // A mark brought from another computer is not adopted, because that computer may still be
        // charging.
        let brought =
            found.sequence > 0 && found.computer.is_some_and(|it| Some(it) != *THIS_COMPUTER);
        let lost_lines = (written + 1..every_line()).contains(&found.decided);
        let head = Head {
            adopted: found.adopted && !brought && !lost_lines,
            computer: *THIS_COMPUTER,
            decided: found.decided.clamp(0, written),
            ..found
        };
        let mut mark = Self { lock, path, head, written };
        if stored != Some(head) {
            mark.set_head(head)?;
            sync_parent(&mark.path);
            exclude_from_system_backups(state_dir);
        }
        Ok(mark)
    }

    pub fn set_head(&mut self, head: Head) -> Result<()> {
        self.write_at(0, &format!("{:<width$}\n", json(&head)?, width = HEAD_BYTES - 1))?;
        self.head = head;
        Ok(())
    }

    /// Appends decisions, over any lines that were written and never committed. Returns where they
    /// end.
    pub fn append(&mut self, decisions: &[Decision]) -> Result<i64> {
        // Each starts a new line, so one that a crash cut short cannot spoil the next.
        let lines = decisions.iter().map(|decision| Ok(format!("\n{}", json(decision)?)));
        let lines = lines.collect::<Result<String>>()?;
        let start = HEAD_BYTES as u64 + self.head.decided.unsigned_abs();
        self.lock.file().set_len(start).map_err(|error| Error::file(&self.path, &error))?;
        self.write_at(start, &lines)?;
        self.written = self.head.decided + lines.len() as i64;
        Ok(self.written)
    }

    /// The committed decisions from this offset on.
    pub fn decisions_from(&self, start: i64) -> Result<Vec<Decision>> {
        let bytes = self.read_from(start)?;
        let lines = bytes.split(|byte| *byte == b'\n');
        Ok(lines.filter_map(|line| serde_json::from_slice(line).ok()).collect())
    }

    /// Removes the notes from these subscriptions' decisions. Each line keeps its length, because
    /// databases remember how many bytes they have seen.
    pub fn erase_texts(&self, subscriptions: &[String]) -> Result<()> {
        let mut position = HEAD_BYTES;
        for line in self.read_from(0)?.split(|byte| *byte == b'\n') {
            if let Ok(mut decision) = serde_json::from_slice::<Decision>(line)
                && let Decided::Change { subscription, text, .. } = &mut decision.decided
                && subscriptions.contains(subscription)
                && text.take().is_some()
            {
                let shorter = json(&decision)?;
                let padding = " ".repeat(line.len().saturating_sub(shorter.len()));
                self.write_at(position as u64, &(shorter + &padding))?;
            }
            position += line.len() + 1;
        }
        Ok(())
    }

    fn read_from(&self, start: i64) -> Result<Vec<u8>> {
        let (mut file, mut bytes) = (self.lock.file(), Vec::new());
        let length = (self.head.decided - start).max(0).unsigned_abs();
        file.seek(SeekFrom::Start(HEAD_BYTES as u64 + start.unsigned_abs()))
            .and_then(|_| file.take(length).read_to_end(&mut bytes))
            .map_err(|error| Error::file(&self.path, &error))?;
        Ok(bytes)
    }

    fn write_at(&self, position: u64, text: &str) -> Result<()> {
        let mut file = self.lock.file();
        file.seek(SeekFrom::Start(position))
            .and_then(|_| file.write_all(text.as_bytes()))
            .and_then(|()| file.sync_data())
            .map_err(|error| Error::file(&self.path, &error))
    }
}

fn read_head(lock: &Lock) -> io::Result<(Option<Head>, u64)> {
    let mut bytes = Vec::with_capacity(HEAD_BYTES);
    lock.file().take(HEAD_BYTES as u64).read_to_end(&mut bytes)?;
    Ok((serde_json::from_slice(&bytes).ok(), lock.file().metadata()?.len()))
}
