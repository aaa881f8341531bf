//! One client for each account, kept for its cached login and open connections.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use duebook_providers::{Client, ClientConfig, Fault, FaultKind};

use super::Account;
use crate::Engine;

/// Each account's client, with the revision of the account that it was made for.
type Cache = HashMap<String, (i64, Arc<dyn Client>)>;

#[derive(Default)]
struct Clients(Mutex<Cache>);

impl Engine {
    /// One ability of the account's client, such as `Client::blik`.
    pub(crate) fn ability<T: ?Sized>(
        &self,
        account: &Account,
        pick: impl FnOnce(Arc<dyn Client>) -> Option<Arc<T>>,
    ) -> Result<Arc<T>, Fault> {
        pick(self.client(account)?).ok_or_else(|| {
            let provider = account.provider.title();
            let why = duebook_billing::message!("{provider} cannot do this.", provider = provider);
            Fault::new(FaultKind::Refused, why)
        })
    }

    /// The provider's own client. Only that provider's folder may ask for it.
    pub(crate) fn client_as<T: Client>(&self, account: &Account) -> Result<Arc<T>, Fault> {
        self.ability(account, |client| {
            let any: Arc<dyn std::any::Any + Send + Sync> = client;
            any.downcast().ok()
        })
    }

    pub(crate) fn client(&self, account: &Account) -> Result<Arc<dyn Client>, Fault> {
        let clients = self.shared::<Clients>();
        let mut cache = clients.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((revision, client)) = cache.get(&account.ulid)
            && *revision == account.revision
        {
            return Ok(client.clone());
        }
        // Another process may have added the account since this one opened the folder.
        let allowed = account.check_clock(self.clock());
        allowed.map_err(|error| Fault::new(FaultKind::Unavailable, error.message))?;
        let config = ClientConfig {
            base_url: account.base_url.clone(),
            timeout: Duration::from_secs(account.timeout_seconds.into()),
            credentials: Arc::new(account.clone()),
            clock: self.clock().source(),
            options: account.options.clone(),
        };
        let client = (self.options().connector)(account.provider, config)?;
        cache.insert(account.ulid.clone(), (account.revision, client.clone()));
        Ok(client)
    }
}
