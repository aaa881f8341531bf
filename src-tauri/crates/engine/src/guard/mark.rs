//! The mark: a file outside the data folder that a restore or a copy of the database leaves behind.
//!
//! It starts with a head of fixed length, rewritten in place before each batch of charges. One JSON
//! line follows for each decision that a restore must not undo.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use duebook_billing::{Change, Time};
use serde::{Deserialize, Serialize};

use crate::files::{Lock, Sharing, create_private_dir, sync_parent};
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
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Decision {
    pub subscription: String,
    pub at: Time,
    pub operator: String,
    pub change: Change,
}

/// Locked for as long as it is held, also against other copies of the database.
pub(super) struct Mark {
    lock: Lock,
    path: PathBuf,
    pub head: Head,
    /// The length of the decisions, in bytes.
    pub decisions_end: i64,
}

impl Mark {
    /// A missing or damaged head is replaced by a new one.
    pub async fn open(state_dir: &Path, database_id: &str, never_charged: bool) -> Result<Self> {
        create_private_dir(state_dir)?;
        let name: String = database_id.chars().filter(char::is_ascii_alphanumeric).collect();
        let path = state_dir.join(format!("{name}.mark"));
        let lock = Lock::take(&path, Sharing::Exclusive).await?;
        let (stored, length) = read_head(&lock).map_err(|error| Error::file(&path, &error))?;
        let head = stored.unwrap_or_else(|| Head {
            id: fastrand::i64(1..),
            adopted: never_charged && length == 0,
            sequence: 0,
            nonce: 0,
            charged_until: None,
        });
        let decisions_end =
            i64::try_from(length.saturating_sub(HEAD_BYTES as u64)).unwrap_or(i64::MAX);
        let mut mark = Self { lock, path, head, decisions_end };
        if stored.is_none() {
            mark.set_head(head)?;
            sync_parent(&mark.path);
        }
        Ok(mark)
    }

    pub fn set_head(&mut self, head: Head) -> Result<()> {
        self.write_at(0, &format!("{:<width$}\n", json(&head)?, width = HEAD_BYTES - 1))?;
        self.head = head;
        Ok(())
    }

    pub fn append(&mut self, decisions: &[Decision]) -> Result<()> {
        // Each starts a new line, so one that a crash cut short cannot spoil the next.
        let lines = decisions.iter().map(|decision| Ok(format!("\n{}", json(decision)?)));
        let lines = lines.collect::<Result<String>>()?;
        self.write_at(HEAD_BYTES as u64 + self.decisions_end.unsigned_abs(), &lines)?;
        self.decisions_end += lines.len() as i64;
        Ok(())
    }

    pub fn decisions_from(&self, start: i64) -> Result<Vec<Decision>> {
        let (mut file, mut bytes) = (self.lock.file(), Vec::new());
        file.seek(SeekFrom::Start(HEAD_BYTES as u64 + start.unsigned_abs()))
            .and_then(|_| file.read_to_end(&mut bytes))
            .map_err(|error| Error::file(&self.path, &error))?;
        let lines = bytes.split(|byte| *byte == b'\n');
        Ok(lines.filter_map(|line| serde_json::from_slice(line).ok()).collect())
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
