//! Values that must reach the provider and nothing else.

use std::collections::BTreeMap;
use std::fmt;

use duebook_billing::{message, words};

use crate::{Fault, FaultKind};

/// Prints as a mask and cannot be serialised, so it cannot reach a log or the window by accident.
#[derive(Clone, PartialEq, Eq)]
pub struct Secret(String);

impl Secret {
    pub fn new(value: impl Into<String>) -> Self {
        Self(value.into())
    }

    pub fn expose(&self) -> &str {
        &self.0
    }

    /// The last four characters, or fewer if that would be more than half of the value.
    pub fn masked(&self) -> String {
        let length = self.0.chars().count();
        let tail: String = self.0.chars().skip(length - (length / 2).min(4)).collect();
        format!("••••{tail}")
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("••••")
    }
}

words! {
    /// In upper case, also the ending of the field's environment variable.
    pub enum CredentialField {
        ClientId = "client_id",
        ClientSecret = "client_secret",
        ApiKey = "api_key",
        SecretKey = "secret_key",
        TerminalId = "terminal_id",
        TerminalSecret = "terminal_secret",
    }
}

impl CredentialField {
    /// The field whose environment variable is read if this one's is not set.
    pub fn alias(self) -> Option<Self> {
        match self {
            Self::TerminalId => Some(Self::ClientId),
            Self::SecretKey | Self::TerminalSecret => Some(Self::ClientSecret),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Credentials(pub BTreeMap<CredentialField, Secret>);

impl Credentials {
    pub fn get(&self, field: CredentialField) -> Result<&Secret, Fault> {
        self.0.get(&field).ok_or_else(|| {
            Fault::new(FaultKind::Credentials, message!("The {field} is missing.", field = field))
        })
    }
}

/// Where a client gets its credentials for each login.
pub trait CredentialSource: Send + Sync {
    /// May block on the OS keychain.
    fn load(&self) -> Result<Credentials, Fault>;
}
