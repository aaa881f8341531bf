//! The list of providers. Everything else about one is in its own folder.

use duebook_billing::{Message, message, words};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Profile, fena, ipospays, tbc, tpay};

words! {
    pub enum Provider { Tpay = "tpay", Tbc = "tbc", Ipospays = "ipospays", Fena = "fena" }
}

words! {
    /// Which of the provider's own systems an account talks to.
    pub enum Environment { Production = "production", Sandbox = "sandbox" }
}

impl Provider {
    pub fn profile(self) -> &'static Profile {
        match self {
            Self::Tpay => &tpay::PROFILE,
            Self::Tbc => &tbc::PROFILE,
            Self::Ipospays => &ipospays::PROFILE,
            Self::Fena => &fena::PROFILE,
        }
    }
}

/// An account's settings that only its provider has. They hold no secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "provider", rename_all = "snake_case")]
pub enum ProviderOptions {
    Tpay(tpay::TpayOptions),
    Tbc,
    Ipospays(ipospays::IposOptions),
    Fena(fena::FenaOptions),
}

impl ProviderOptions {
    /// Tidies what was typed, and returns each field that is wrong with the reason.
    pub fn check(&mut self, provider: Provider) -> Vec<(&'static str, Message)> {
        if std::mem::discriminant(self) != std::mem::discriminant(&provider.default_options()) {
            return vec![("options", message!("These settings are for another provider."))];
        }
        match self {
            Self::Tpay(options) => options.check(),
            Self::Tbc => Vec::new(),
            Self::Ipospays(options) => options.check(),
            Self::Fena(options) => options.check(),
        }
    }

    /// An address besides the base one that credentials are sent to.
    pub fn login_address(&self) -> Option<&str> {
        match self {
            Self::Tpay(_) | Self::Tbc | Self::Fena(_) => None,
            Self::Ipospays(options) => Some(options.auth_url.as_str()).filter(|it| !it.is_empty()),
        }
    }
}
