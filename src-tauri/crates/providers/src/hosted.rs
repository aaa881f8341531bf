//! Reading a subscription that the provider runs. Creating and changing one differ so much between
//! providers that they are methods of each provider's own client.

use async_trait::async_trait;
use duebook_billing::{Schedule, Snapshot};

use crate::{Client, Fault};

/// A subscription at the provider, with what is known here that helps to read its replies.
#[derive(Clone, Debug)]
pub struct Remote {
    /// The provider's id for it.
    pub id: String,
    pub schedule: Schedule,
    /// Its price now, then the other amounts that its iterations have had.
    pub amounts_minor: Vec<i64>,
    /// The stored details that only this provider understands.
    pub details: serde_json::Value,
}

#[async_trait]
pub trait Hosted: Client {
    /// `None` if the provider does not know the id.
    async fn snapshot(&self, remote: &Remote) -> Result<Option<Snapshot>, Fault>;
}
