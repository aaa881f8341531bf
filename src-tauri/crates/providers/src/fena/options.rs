//! A Fena account's own settings.

use std::collections::BTreeMap;

use duebook_billing::{Message, message, words};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::routes::Route;
use super::{Calendar, FenaCall};

const MAX_ID_BYTES: usize = 64;

words! {
    #[derive(Default)]
    pub enum FenaApi {
        /// For a merchant with a key of its own.
        #[default]
        Merchant = "merchant",
        /// For a platform whose key manages other companies.
        Partner = "partner",
    }
}

/// An empty text is not given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default, deny_unknown_fields)]
pub struct FenaOptions {
    pub api: FenaApi,
    /// Partner API: the managed company.
    pub company_id: String,
    /// Partner API: the integration whose webhook and redirect addresses apply.
    pub integration: String,
    /// The receiving account's id, if not the default one.
    pub bank_account: String,
    /// One-off bank holidays, as ISO dates with commas between them.
    pub extra_holidays: String,
    /// Replacements for [`FenaCall::default_route`].
    pub routes: BTreeMap<FenaCall, String>,
}

impl FenaOptions {
    pub fn calendar(&self) -> Result<Calendar, Message> {
        Calendar::new(&self.extra_holidays)
    }

    pub(super) fn route(&self, call: FenaCall) -> String {
        self.routes.get(&call).cloned().unwrap_or_else(|| call.default_route(self.api))
    }

    pub(crate) fn check(&mut self) -> Vec<(&'static str, Message)> {
        let Self { company_id, integration, bank_account, extra_holidays, routes, .. } = self;
        let texts = [company_id, integration, bank_account, extra_holidays];
        for text in texts.into_iter().chain(routes.values_mut()) {
            *text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        }
        self.routes.retain(|_, route| !route.is_empty());
        let mut checks = vec![
            ("company_id", self.partner_only(&self.company_id).and_then(|()| self.check_company())),
            ("integration", self.partner_only(&self.integration).and(check_id(&self.integration))),
            ("bank_account", check_id(&self.bank_account)),
            ("extra_holidays", self.calendar().map(drop)),
        ];
        for (call, route) in &self.routes {
            checks.push((call.as_str(), Route::parse(route, *call, self.api).map(drop)));
        }
        checks.into_iter().filter_map(|(field, check)| Some((field, check.err()?))).collect()
    }

    fn partner_only(&self, text: &str) -> Result<(), Message> {
        match self.api {
            FenaApi::Merchant if !text.is_empty() => {
                Err(message!("Only the partner API has this."))
            }
            _ => Ok(()),
        }
    }

    fn check_company(&self) -> Result<(), Message> {
        let id = &self.company_id;
        let shaped = id.len() == 24 && id.bytes().all(|it| it.is_ascii_hexdigit());
        if self.api == FenaApi::Partner && !shaped {
            return Err(message!("Give the company's id: 24 digits and letters from a to f."));
        }
        Ok(())
    }
}

fn check_id(id: &str) -> Result<(), Message> {
    if id.len() > MAX_ID_BYTES || !id.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'-') {
        return Err(message!("Copy the id from Fena. It has only letters, digits and hyphens."));
    }
    Ok(())
}
