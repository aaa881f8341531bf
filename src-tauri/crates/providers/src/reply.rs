//! A provider's reply, and the fault that it means when it is not the one hoped for.

use std::cmp::Reverse;

use chrono::TimeDelta;
use duebook_billing::message;
use serde::de::DeserializeOwned;
use url::form_urlencoded;

use crate::{Fault, FaultKind, Provider, Secret};

/// How one provider's replies are read.
pub struct Dialect {
    pub provider: Provider,
    /// The status that a reply means, which need not be the one it came with.
    pub status: fn(&Reply) -> u16,
    /// The provider's own words in an error reply.
    pub explain: fn(&Reply) -> Option<String>,
}

pub struct Reply {
    dialect: &'static Dialect,
    pub status: u16,
    retry_after: Option<TimeDelta>,
    body: Vec<u8>,
    /// What the request held that an error text may echo.
    secrets: Vec<Secret>,
}

impl Reply {
    pub fn new(
        dialect: &'static Dialect,
        status: u16,
        retry_after: Option<TimeDelta>,
        body: Vec<u8>,
    ) -> Self {
        let reply = Self { dialect, status, retry_after, body, secrets: Vec::new() };
        Self { status: (dialect.status)(&reply), ..reply }
    }

    /// Keeps `secrets` out of this reply's fault.
    pub fn hiding<'a>(mut self, secrets: impl IntoIterator<Item = &'a Secret>) -> Self {
        self.secrets.extend(secrets.into_iter().cloned());
        self
    }

    pub fn bytes(&self) -> &[u8] {
        &self.body
    }

    pub fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }

    /// The body of a successful reply.
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, Fault> {
        if !self.is_success() {
            return Err(self.fault());
        }
        self.parse().ok_or_else(|| self.unreadable())
    }

    /// The body, whatever the status. The parser's error is dropped because it quotes the body.
    pub fn parse<T: DeserializeOwned>(&self) -> Option<T> {
        let body = self.body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.body);
        serde_json::from_slice(body).ok()
    }

    pub fn unreadable(&self) -> Fault {
        let provider = self.dialect.provider.title();
        let message = message!("The reply from {provider} could not be read.", provider = provider);
        Fault::new(FaultKind::Uncertain, message)
    }

    pub fn fault(&self) -> Fault {
        self.fault_of(match self.status {
            401 => FaultKind::Credentials,
            429 => FaultKind::Throttled { retry_after: self.retry_after },
            // A gateway may say this when it has tired of waiting for the system behind it.
            408 => FaultKind::Uncertain,
            400..500 => FaultKind::Refused,
            _ => FaultKind::Uncertain,
        })
    }

    pub fn fault_of(&self, kind: FaultKind) -> Fault {
        let (provider, detail) = (self.dialect.provider.title(), self.detail());
        let message = match kind {
            FaultKind::Credentials => message!(
                "{provider} did not accept the credentials ({detail}).",
                provider = provider,
                detail = detail,
            ),
            FaultKind::Throttled { .. } => {
                message!("{provider} asked for fewer requests.", provider = provider)
            }
            FaultKind::Refused => message!(
                "{provider} refused the request ({detail}).",
                provider = provider,
                detail = detail,
            ),
            FaultKind::Unavailable | FaultKind::Uncertain => message!(
                "{provider} answered with an error ({detail}).",
                provider = provider,
                detail = detail,
            ),
        };
        Fault::new(kind, message)
    }

    fn detail(&self) -> String {
        match (self.dialect.explain)(self).filter(|text| !text.is_empty()) {
            Some(text) => format!("HTTP {}: {}", self.status, self.redact(text)),
            None => format!("HTTP {}", self.status),
        }
    }

    pub fn redact(&self, mut text: String) -> String {
        let encoded = |secret: &str| form_urlencoded::byte_serialize(secret.as_bytes()).collect();
        let secrets = self.secrets.iter().map(Secret::expose).filter(|it| !it.is_empty());
        let mut forms: Vec<String> = secrets.flat_map(|it| [it.to_owned(), encoded(it)]).collect();
        // Longest first, since one secret can contain another.
        forms.sort_by_key(|form| Reverse(form.len()));
        for form in forms {
            text = text.replace(&form, "••••");
        }
        text.replace(char::is_control, " ")
    }
}
