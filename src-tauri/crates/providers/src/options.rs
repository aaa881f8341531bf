//! An account's settings that only its provider has. They hold no secret.

use duebook_billing::{Message, message};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::Provider;
use crate::fena::FenaOptions;
use crate::ipospays::IposOptions;
use crate::tpay::TpayOptions;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "provider", rename_all = "snake_case")]
pub enum ProviderOptions {
    Tpay(TpayOptions),
    Tbc,
    Ipospays(IposOptions),
    Fena(FenaOptions),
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
