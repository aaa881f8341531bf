//! The note that the database was found damaged. Any process can leave it, every charger obeys it,
//! and it goes with a restore, or when a backup or a new charger finds the database sound.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use duebook_billing::Message;

use super::json;
use crate::base::files::replace_private;
use crate::{Error, ErrorCode, Result};

const FILE: &str = "damage.json";

pub(crate) struct Damage {
    path: PathBuf,
    /// Damage whose note could not be written.
    unsaved: Mutex<Option<Message>>,
}

impl Damage {
    pub fn new(data_dir: &Path) -> Self {
        Self { path: data_dir.join(FILE), unsaved: Mutex::default() }
    }

    fn unsaved(&self) -> MutexGuard<'_, Option<Message>> {
        self.unsaved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Why the database failed its last integrity check.
    pub fn cause(&self) -> Option<Message> {
        let Ok(bytes) = std::fs::read(&self.path) else { return self.unsaved().clone() };
        Some(serde_json::from_slice(&bytes).unwrap_or_else(|error| Error::damaged(error).message))
    }

    /// Notes what an integrity check found. `None` is a sound database.
    pub fn set(&self, found: Option<Message>) {
        match &found {
            Some(cause) => tracing::error!("{cause}"),
            None => drop(std::fs::remove_file(&self.path)),
        }
        let save = |cause: &Message| replace_private(&self.path, &json(cause)?);
        *self.unsaved() = found.filter(|cause| save(cause).is_err());
    }

    /// For whatever would move money: a damaged database may have lost the record of a charge.
    pub fn refuse_if_found(&self) -> Result<()> {
        self.cause().map_or(Ok(()), |cause| Err(Error::new(ErrorCode::Damaged, cause)))
    }
}
