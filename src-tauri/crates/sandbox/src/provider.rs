//! The simulated providers.

use std::fmt;

use serde::{Deserialize, Serialize};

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
}

impl fmt::Display for Provider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
