//! A Tpay account's own settings.

use duebook_billing::{Message, message};
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use url::Url;

const MAX_CALLBACK_BYTES: usize = 255;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
pub struct TpayOptions {
    /// Where Tpay's recurring engine posts its notifications. Empty if it is not used.
    pub callback_url: String,
}

impl TpayOptions {
    pub(crate) fn check(&mut self) -> Vec<(&'static str, Message)> {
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
