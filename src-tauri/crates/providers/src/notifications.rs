//! Signed notifications from a provider.

use async_trait::async_trait;
use duebook_billing::{Message, Time};

use crate::{Environment, Secret};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notification {
    /// The merchant's number. Only transaction and alias messages have one.
    pub merchant_id: Option<String>,
    pub subject: Subject,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Transaction {
        /// The reference that it was created with.
        reference: String,
        status: NotifiedStatus,
        paid_minor: Option<i64>,
        card: Option<Secret>,
    },
    /// Sent from the merchant panel to try the address.
    Test,
    Aliases(Vec<Secret>),
    Tokenization {
        id: String,
        token: Secret,
    },
    TokenUpdate(Secret),
    Recurring {
        id: String,
    },
    /// A kind that Duebook has no use for.
    Other {
        json: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotifiedStatus {
    Paid,
    Chargeback,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unverified {
    Invalid(Message),
    /// It may be genuine, but a certificate cannot be had now.
    Unavailable(Message),
}

#[async_trait]
pub trait Notifications: Send + Sync {
    /// Checks that the provider signed `body`, and reads it. That does not show which merchant's
    /// notification it is.
    async fn open(
        &self,
        environment: Environment,
        signature: Option<&str>,
        body: &[u8],
        now: Time,
    ) -> Result<Notification, Unverified>;

    /// The content type and body of the reply that ends the provider's resending.
    fn acknowledgement(&self, notification: &Notification) -> (&'static str, &'static str);
}
