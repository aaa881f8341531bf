//! An iPOSpays account's own settings.

use duebook_billing::{Message, message};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::IposUnit;
use crate::Provider;

pub const PRODUCTION: &str = "https://api.ipospays.com/v1";
pub const TEST: &str = "https://api.ipospays.tech/v1";
const TPN_DIGITS: usize = 12;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
pub struct IposOptions {
    /// The terminal profile number that new subscriptions are charged through.
    pub tpn: String,
    /// Where to log in, if not at the address that goes with the account's.
    pub auth_url: String,
    /// The unit of whole amounts in replies. Without one it is worked out.
    pub reply_amounts: Option<IposUnit>,
}

impl IposOptions {
    pub(crate) fn check(&mut self) -> Vec<(&'static str, Message)> {
        let mut problems = Vec::new();
        self.tpn = self.tpn.trim().to_owned();
        let shaped = self.tpn.len() == TPN_DIGITS && self.tpn.bytes().all(|it| it.is_ascii_digit());
        if !shaped && !self.tpn.is_empty() {
            problems.push(("tpn", message!("A TPN has {count} digits.", count = TPN_DIGITS)));
        }
        match self.auth_url.trim() {
            "" => self.auth_url.clear(),
            text => match Provider::check_base_url(text) {
                Ok(address) => self.auth_url = address,
                Err(why) => problems.push(("auth_url", why)),
            },
        }
        problems
    }

    /// An account that points away from iPOSpays sends it nothing, not even a login.
    pub(super) fn auth_address<'a>(&'a self, base_url: &'a str) -> &'a str {
        match (self.auth_url.as_str(), base_url) {
            ("", PRODUCTION) => "https://auth.ipospays.com/v1",
            ("", TEST) => "https://auth.ipospays.tech/v1",
            ("", address) | (address, _) => address,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_login_follows_the_base_address() {
        let options = IposOptions::default();
        assert_eq!(options.auth_address(PRODUCTION), "https://auth.ipospays.com/v1");
        assert_eq!(options.auth_address(TEST), "https://auth.ipospays.tech/v1");
        assert_eq!(options.auth_address("http://127.0.0.1:1/x"), "http://127.0.0.1:1/x");
    }
}
