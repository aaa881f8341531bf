//! An account's settings that only its provider has. They hold no secret.

use duebook_billing::{Message, message};
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use url::Url;

use crate::Provider;
use crate::fena::FenaOptions;
use crate::ipospays::IposOptions;

const MAX_CALLBACK_BYTES: usize = 255;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "provider", rename_all = "snake_case")]
pub enum ProviderOptions {
    Tpay(TpayOptions),
    Tbc,
    Ipospays(IposOptions),
    Fena(FenaOptions),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
pub struct TpayOptions {
    /// Where Tpay's recurring engine posts its notifications. Empty if it is not used.
    pub callback_url: String,
}

impl Provider {
    pub fn default_options(self) -> ProviderOptions {
        match self {
            Self::Tpay => ProviderOptions::Tpay(TpayOptions::default()),
            Self::Tbc => ProviderOptions::Tbc,
            Self::Ipospays => ProviderOptions::Ipospays(IposOptions::default()),
            Self::Fena => ProviderOptions::Fena(FenaOptions::default()),
        }
    }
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

impl TpayOptions {
    fn check(&mut self) -> Vec<(&'static str, Message)> {
        self.callback_url = self.callback_url.trim().to_owned();
        let text = &self.callback_url;
        let is_web =
            |url: Url| matches!(url.scheme(), "https" | "http") && url.password().is_none();
        let spaced = text.contains(|it: char| it.is_whitespace() || it.is_control());
        let problem = if text.len() > MAX_CALLBACK_BYTES {
            message!("Use at most {max} characters.", max = MAX_CALLBACK_BYTES)
        } else if !text.is_empty() && (spaced || !Url::parse(text).is_ok_and(is_web)) {
            message!("Write the whole address, starting with https://.")
        } else {
            return Vec::new();
        };
        vec![("callback_url", problem)]
    }
}
