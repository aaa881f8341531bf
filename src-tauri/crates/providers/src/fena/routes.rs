//! Every method and path. Fena publishes none for recurring payments, so an account can replace
//! each of them.

use duebook_billing::{Message, message, words};
use reqwest::Method;

use super::FenaApi;

const MAX_ROUTE_BYTES: usize = 200;
const PARTNER_PREFIX: &str = "partner/companies/{company}/";

words! {
    pub enum FenaCall {
        Draft = "draft",
        Create = "create",
        Read = "read",
        List = "list",
        Edit = "edit",
        Process = "process",
        Delete = "delete",
        /// A harmless read that tests the key.
        Connect = "connect",
        Banks = "banks",
        Initiate = "initiate",
    }
}

impl FenaCall {
    /// A method, a space, and a path: below the base address, or from the host after a slash.
    pub fn default_route(self, api: FenaApi) -> String {
        let (method, path) = match self {
            Self::Draft => ("POST", "payments/recurring/create"),
            Self::Create => ("POST", "payments/recurring/create-and-process"),
            Self::Read => ("GET", "payments/recurring/{id}"),
            Self::Connect if api == FenaApi::Merchant => ("GET", "company/bank-accounts/list"),
            Self::List | Self::Connect => ("GET", "payments/recurring/list"),
            Self::Edit => ("POST", "payments/recurring/{id}/edit"),
            Self::Process => ("POST", "payments/recurring/{id}/process"),
            Self::Delete => ("POST", "payments/recurring/{id}/delete"),
            Self::Banks => ("GET", "/public/payment-flow/providers/list"),
            Self::Initiate => ("POST", "/public/payment-flow/initiate"),
        };
        let prefix = if api == FenaApi::Partner && self.needs_key() { PARTNER_PREFIX } else { "" };
        format!("{method} {prefix}{path}")
    }

    /// Whether the call is the merchant's. The payer's calls are sent without the key.
    pub(super) fn needs_key(self) -> bool {
        !matches!(self, Self::Banks | Self::Initiate)
    }

    fn names_order(self) -> bool {
        matches!(self, Self::Read | Self::Edit | Self::Process | Self::Delete)
    }
}

pub(super) struct Route<'a> {
    pub method: Method,
    /// The path began with a slash, so it starts at the host, not at the base address.
    pub from_root: bool,
    pub segments: Vec<&'a str>,
}

impl<'a> Route<'a> {
    pub fn parse(text: &'a str, call: FenaCall, api: FenaApi) -> Result<Self, Message> {
        let malformed = || {
            message!(
                "Write a method and a path, like {example}.",
                example = call.default_route(api)
            )
        };
        let (method, path) = text.split_once(' ').ok_or_else(malformed)?;
        let methods = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];
        let method = methods.into_iter().find(|it| it == method).ok_or_else(malformed)?;
        let segments: Vec<_> = path.strip_prefix('/').unwrap_or(path).split('/').collect();
        let fits = |segment: &&str| match *segment {
            "{id}" => call.names_order(),
            "{company}" => api == FenaApi::Partner,
            "" | "." | ".." => false,
            word => word.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_.".contains(&it)),
        };
        let names_enough = segments.contains(&"{id}") || !call.names_order();
        if text.len() > MAX_ROUTE_BYTES || !segments.iter().all(fits) || !names_enough {
            return Err(malformed());
        }
        Ok(Self { method, from_root: path.starts_with('/'), segments })
    }
}
