//! Customers are made in the portal, so here every id has the same cards and bank accounts.

use serde_json::{Value, json};

use super::IposResult;

/// In the order in which one is assigned.
pub const SEC_CODES: [&str; 4] = ["PPD", "WEB", "CCD", "TEL"];

pub struct Method {
    pub last4: &'static str,
    /// `None` for a bank account.
    pub brand: Option<&'static str>,
    pub sec_codes: &'static [&'static str],
    /// What its payments do unless they are scripted.
    pub result: IposResult,
}

static METHODS: [Method; 4] = [
    Method { last4: "4242", brand: Some("VISA"), sec_codes: &[], result: IposResult::Pay },
    Method { last4: "0002", brand: Some("MASTERCARD"), sec_codes: &[], result: IposResult::Fail },
    Method {
        last4: "7890",
        brand: None,
        sec_codes: &["TEL", "CCD", "WEB", "PPD"],
        result: IposResult::Pay,
    },
    Method {
        last4: "1113",
        brand: None,
        sec_codes: &["CCD", "WEB"],
        result: IposResult::Return { after_days: 3 },
    },
];

/// `None` for a customer who does not exist.
pub fn methods(customer: &str) -> Option<&'static [Method]> {
    let has = |word| customer.to_ascii_uppercase().contains(word);
    (!has("UNKNOWN")).then_some(if has("EMPTY") { &[] } else { &METHODS[..] })
}

pub fn find(customer: &str, token: &str) -> Option<&'static Method> {
    methods(customer)?.iter().find(|method| method.token(customer) == token)
}

impl Method {
    pub fn token(&self, customer: &str) -> String {
        let bytes = customer.bytes().chain(self.last4.bytes());
        let seed = bytes.fold(0, |seed: u64, byte| seed.wrapping_mul(131) ^ u64::from(byte));
        let mut random = fastrand::Rng::with_seed(seed);
        let groups = if self.brand.is_some() { 3 } else { 2 };
        (0..groups).map(|_| format!("{:016X}", random.u64(..))).collect()
    }

    pub fn kind(&self) -> &'static str {
        if self.brand.is_some() { "CARD" } else { "ACH" }
    }

    /// One for a card, and one for each SEC code of a bank account.
    pub fn rows(&self, customer: &str) -> Vec<Value> {
        let row = |name: &str, value: &str| json!({ "token": self.token(customer), "type": self.kind(), "last4": self.last4, name: value });
        let card = self.brand.map(|brand| row("brand", brand));
        card.into_iter().chain(self.sec_codes.iter().map(|code| row("sec_code", code))).collect()
    }
}
