//! The jobs that failed the last time they ran. The process that charges keeps them in a file for
//! the others to read. It is not in the database, because that may be what is wrong.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use duebook_billing::{Message, Time};

use super::{Trouble, shared_folder};
use crate::base::files::replace_private;
use crate::store::damage::Damage;
use crate::store::json;
use crate::{Engine, ErrorCode, Result};

const FILE: &str = "troubles.json";

/// What this process has to do with charging.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    None,
    /// It takes over when the process that charges ends.
    Waiting,
    Charging,
}

#[derive(Default)]
struct State {
    role: Role,
    charger_expected_since: Option<Time>,
    failures: BTreeMap<String, Trouble>,
}

pub(crate) struct Monitor {
    data_dir: PathBuf,
    state: Mutex<State>,
    folder_warning: OnceLock<Option<Message>>,
}

impl Engine {
    pub(crate) fn monitor(&self) -> Arc<Monitor> {
        self.shared_or(|| Monitor::new(self.data_dir()))
    }
}

impl Monitor {
    fn new(data_dir: &Path) -> Self {
        Self {
            data_dir: data_dir.to_owned(),
            state: Mutex::default(),
            folder_warning: OnceLock::new(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn role(&self) -> Role {
        self.state().role
    }

    /// A new charger runs every job again, so it forgets the last one's failures.
    pub fn set_role(&self, role: Role) {
        let mut state = self.state();
        state.role = role;
        if role == Role::Charging {
            state.failures.clear();
            if !self.load().is_empty() {
                self.save(&state);
            }
        }
    }

    /// From now on, a silent charger is trouble even while nothing is due.
    pub fn expect_charger(&self, now: Time) {
        self.state().charger_expected_since = Some(now);
    }

    pub(crate) fn charger_expected_since(&self) -> Option<Time> {
        self.state().charger_expected_since
    }

    pub(crate) fn folder_warning(&self) -> Option<Trouble> {
        let warning = self.folder_warning.get_or_init(|| shared_folder::warning(&self.data_dir));
        warning.clone().map(Trouble::folder)
    }

    fn load(&self) -> BTreeMap<String, Trouble> {
        let bytes = std::fs::read(self.data_dir.join(FILE)).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    /// If this fails too, other processes still notice the missing heartbeat.
    fn save(&self, state: &State) {
        let path = self.data_dir.join(FILE);
        if let Err(error) = json(&state.failures).and_then(|text| replace_private(&path, &text)) {
            tracing::warn!(%error, "other processes cannot be told what has failed");
        }
    }
}

/// Any damage that was found, and the jobs that failed the last time they ran.
pub(crate) fn failing_jobs(engine: &Engine) -> Vec<Trouble> {
    let (damage, monitor) = (engine.damage().cause().map(Trouble::damage), engine.monitor());
    let state = monitor.state();
    let mut all = if state.role == Role::Charging { BTreeMap::new() } else { monitor.load() };
    all.extend(state.failures.clone());
    damage.into_iter().chain(all.into_values()).collect()
}

/// Forgets damage and failed jobs after a restore, since they were the replaced database's.
pub(crate) fn forget_troubles(data_dir: &Path) {
    Damage::new(data_dir).set(None);
    let _ = std::fs::remove_file(data_dir.join(FILE));
}

/// Notes how a job's latest run ended. `trouble` is what to say of it if it failed.
pub(crate) fn record<T>(engine: &Engine, trouble: Trouble, result: &Result<T>) {
    let (monitor, key) = (engine.monitor(), trouble.key.clone());
    // The guard's stop is read from the database, where a person lifts it.
    let error = result.as_ref().err().filter(|error| error.code != ErrorCode::Restored);
    let failure = error.map(|error| trouble.because(error.message.clone()));
    let mut state = monitor.state();
    if state.failures.get(&key) == failure.as_ref() {
        return;
    }
    match failure {
        Some(failure) => {
            tracing::error!(job = key, "{failure}");
            state.failures.insert(key, failure);
        }
        None => drop(state.failures.remove(&key)),
    }
    // If the database was moved away, a folder of the same name may be another database's by now.
    if state.role == Role::Charging && engine.store().require_writable().is_ok() {
        monitor.save(&state);
    }
    engine.store().announce();
}
