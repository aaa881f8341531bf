//! Why a request got no usable answer. A decline is an answer, not a fault.

use chrono::TimeDelta;
use duebook_billing::Message;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// Certainly not processed: no connection, a TLS failure, a failed login call, a locked keychain.
    Unavailable,
    /// Certainly not processed: the credentials are missing or wrong.
    Credentials,
    /// Certainly not processed: HTTP 429.
    Throttled { retry_after: Option<TimeDelta> },
    /// Certainly not processed: any other 4xx that is no decline.
    Refused,
    /// May have been processed: a time-out or broken connection after sending, a 5xx, a redirect,
    /// or a reply that cannot be read.
    Uncertain,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    /// Safe to store and show: it holds no credential and no whole token.
    pub message: Message,
}

impl Fault {
    pub fn new(kind: FaultKind, message: Message) -> Self {
        Self { kind, message }
    }
}
