//! One client an account, kept for its cached login and open connections.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use duebook_providers::{Client, ClientConfig, Fault, FaultKind};

use super::Account;
use crate::Engine;

/// By account, with the revision that the client was made for.
type Cache = HashMap<String, (i64, Arc<dyn Client>)>;

#[derive(Default)]
struct Clients(Mutex<Cache>);

impl Engine {
    /// The provider's own client, for a call that only that provider has.
    pub(crate) fn client_as<T: Client>(&self, account: &Account) -> Result<Arc<T>, Fault> {
        let any: Arc<dyn std::any::Any + Send + Sync> = self.client(account)?;
        any.downcast().map_err(|_| {
            let provider = account.provider.title();
            let why = duebook_billing::message!("{provider} cannot do this.", provider = provider);
            Fault::new(FaultKind::Refused, why)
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
