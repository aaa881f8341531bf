//! An open data folder.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use duebook_billing::{Time, message};
use duebook_providers::{Client, ClientConfig, Fault, Provider};
use tokio::sync::watch;

use super::damage::Damage;
use crate::store::{Read, Store, Write};
use crate::{Clock, Error, ErrorCode, Result};

/// Makes an account's client. The demo and the simulation bring their own.
pub(crate) type Connector =
    Arc<dyn Fn(Provider, ClientConfig) -> Result<Arc<dyn Client>, Fault> + Send + Sync>;

#[derive(Clone)]
pub struct Options {
    pub data_dir: PathBuf,
    /// Where the restore guard keeps its mark. It must not be copied along with `data_dir`.
    pub state_dir: PathBuf,
    pub clock: Clock,
    /// Named in the events that commands cause.
    pub operator: String,
    pub connector: Connector,
    /// Off in the demo, where mail is written and shown but never sent.
    pub sends_mail: bool,
}

impl Options {
    pub fn new(data_dir: PathBuf, state_dir: PathBuf) -> Self {
        let user = ["USER", "USERNAME", "LOGNAME"].iter().find_map(|name| std::env::var(name).ok());
        Self {
            data_dir,
            state_dir,
            clock: Clock::system(),
            operator: user.unwrap_or_else(|| "operator".to_owned()),
            connector: Arc::new(Provider::client),
            sends_mail: true,
        }
    }

    /// The user's own state folder, and their data folder unless another is given.
    pub fn for_user(data_dir: Option<PathBuf>) -> Result<Self> {
        let data_dir = data_dir.or_else(|| Some(dirs::data_dir()?.join("duebook")));
        let state_dir = dirs::state_dir().map(|folder| folder.join("duebook"));
        let state_dir = state_dir.or_else(|| Some(dirs::data_local_dir()?.join("duebook-state")));
        let options = data_dir.zip(state_dir).map(|(data, state)| Self::new(data, state));
        options.ok_or_else(|| {
            Error::new(ErrorCode::Storage, message!("This user has no home folder."))
        })
    }
}

/// Cheap to clone. Its commands are declared beside each feature.
#[derive(Clone)]
pub struct Engine {
    inner: Arc<Inner>,
    /// Stands in for [`Options::operator`].
    acting_as: Option<Arc<str>>,
}

struct Inner {
    options: Options,
    store: Store,
    damage: Damage,
    shared: Mutex<HashMap<TypeId, Arc<dyn Any + Send + Sync>>>,
}

impl Engine {
    pub(crate) fn on(store: Store, options: Options) -> Self {
        let damage = Damage::new(&options.data_dir);
        let inner = Inner { options, store, damage, shared: Mutex::default() };
        Self { inner: Arc::new(inner), acting_as: None }
    }

    /// Waits for work in progress, then lets go of the data folder.
    pub async fn close(&self) {
        self.inner.store.close().await;
    }

    /// Changes after each commit that a screen might show.
    pub fn changes(&self) -> watch::Receiver<u64> {
        self.inner.store.changes()
    }

    pub fn now(&self) -> Time {
        self.clock().now()
    }

    pub(crate) fn clock(&self) -> &Clock {
        &self.inner.options.clock
    }

    pub(crate) fn options(&self) -> &Options {
        &self.inner.options
    }

    pub(crate) fn data_dir(&self) -> &Path {
        &self.inner.options.data_dir
    }

    pub(crate) fn operator(&self) -> &str {
        self.acting_as.as_deref().unwrap_or(&self.inner.options.operator)
    }

    /// The same engine, with another name in the events that its commands cause.
    pub(crate) fn acting_as(&self, operator: &str) -> Self {
        Self { inner: self.inner.clone(), acting_as: Some(operator.into()) }
    }

    pub(crate) fn store(&self) -> &Store {
        &self.inner.store
    }

    pub(crate) fn damage(&self) -> &Damage {
        &self.inner.damage
    }

    /// The one `T` that all clones of this engine have. A feature keeps its state in memory here,
    /// so that the engine need not know the feature.
    pub(crate) fn shared<T: Default + Send + Sync + 'static>(&self) -> Arc<T> {
        self.shared_or(T::default)
    }

    pub(crate) fn shared_or<T: Send + Sync + 'static>(&self, new: impl Fn() -> T) -> Arc<T> {
        let mut all = self.inner.shared.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = all.entry(TypeId::of::<T>()).or_insert_with(|| Arc::new(new()));
        kept.clone().downcast().unwrap_or_else(|_| Arc::new(new()))
    }

    pub(crate) async fn read(&self) -> Result<Read> {
        self.inner.store.read().await
    }

    pub(crate) async fn write(&self) -> Result<Write> {
        self.inner.store.require_writable()?;
        self.write_derived().await
    }

    /// For what can be worked out again, which a copy that is only read may keep too.
    pub(crate) async fn write_derived(&self) -> Result<Write> {
        self.inner.store.write(self.clock(), &self.inner.options.state_dir).await
    }
}
