//! What a client is made from.

use std::sync::Arc;
use std::time::Duration;

use duebook_billing::Time;

use crate::{CredentialSource, ProviderOptions};

/// Logins expire by the wall clock, because the monotonic one can stop while a laptop sleeps.
pub type WallClock = Arc<dyn Fn() -> Time + Send + Sync>;

#[derive(Clone)]
pub struct ClientConfig {
    /// As returned by [`crate::Provider::check_base_url`].
    pub base_url: String,
    pub timeout: Duration,
    pub credentials: Arc<dyn CredentialSource>,
    pub clock: WallClock,
    pub options: ProviderOptions,
}
