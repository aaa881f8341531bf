//! The simulated providers.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::reply::Reply;
use crate::{fena, ipospays, tbc, tpay};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Provider {
    Tpay,
    Tbc,
    Ipospays,
    Fena,
}

impl Provider {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Tpay => "tpay",
            Self::Tbc => "tbc",
            Self::Ipospays => "ipospays",
            Self::Fena => "fena",
        }
    }

    /// An error reply in this provider's own format.
    pub(crate) fn error(self, status: u16, text: &str) -> Reply {
        match self {
            Self::Tpay => tpay::error(status, "general", "", text),
            Self::Tbc => tbc::problem(status, text),
            Self::Ipospays => ipospays::error(status, text),
            Self::Fena => fena::error(status, text),
        }
    }

    pub(crate) fn throttled(self, retry_after_seconds: u32) -> Reply {
        let reply = self.error(429, "Too many requests");
        Reply { retry_after_seconds: Some(retry_after_seconds), ..reply }
    }
}

impl fmt::Display for Provider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
