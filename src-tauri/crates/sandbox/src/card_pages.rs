//! The providers' hosted card pages.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::Provider;
use crate::call::Call;

/// Of the card that every payer enters on Tpay's page.
pub const CARD_TAIL: &str = "4242";
pub const CARD_EXPIRY: &str = "0535";

/// The pages that can still be filled in, by the id of their payment or tokenization.
#[derive(Default, Serialize, Deserialize)]
pub struct Pages(HashMap<String, Page>);

#[derive(Serialize, Deserialize)]
pub struct Page {
    pub provider: Provider,
    pub notification_url: Option<String>,
}

impl Pages {
    /// Returns the link for the payer.
    pub fn open(&mut self, call: &Call, id: &str, notification_url: Option<String>) -> String {
        self.0.insert(id.to_owned(), Page { provider: call.provider, notification_url });
        format!("{}/card-page/{id}", call.origin())
    }

    pub fn get(&self, id: &str) -> Option<&Page> {
        self.0.get(id)
    }

    pub fn close(&mut self, id: &str) {
        self.0.remove(id);
    }
}
