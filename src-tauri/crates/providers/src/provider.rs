//! The providers, and what each can do.

use std::sync::Arc;

use chrono_tz::Tz;
use duebook_billing::{Currency, InstrumentKind, Message, Runner, message, words};
use url::{Host, Url};

use crate::{
    Client, ClientConfig, CredentialField, Fault, Profile, ProviderOptions, checks, fena, ipospays,
    tbc, tpay,
};

words! {
    pub enum Provider { Tpay = "tpay", Tbc = "tbc", Ipospays = "ipospays", Fena = "fena" }
}

words! {
    /// Which of the provider's own systems an account talks to.
    pub enum Environment { Production = "production", Sandbox = "sandbox" }
}

impl Provider {
    pub fn profile(self) -> &'static Profile {
        match self {
            Self::Tpay => &tpay::PROFILE,
            Self::Tbc => &tbc::PROFILE,
            Self::Ipospays => &ipospays::PROFILE,
            Self::Fena => &fena::PROFILE,
        }
    }

    pub fn title(self) -> &'static str {
        self.profile().title
    }

    pub fn home_zone(self) -> Tz {
        self.profile().home_zone
    }

    /// Who can start this provider's charges, the default first.
    pub fn runners(self) -> &'static [Runner] {
        self.profile().runners
    }

    pub fn currencies(self) -> &'static [Currency] {
        self.profile().currencies
    }

    pub fn instrument_kinds(self) -> &'static [InstrumentKind] {
        self.profile().instrument_kinds
    }

    pub fn credential_fields(self) -> &'static [CredentialField] {
        self.profile().credential_fields
    }

    /// Whether its client has [`crate::Charger::transactions`].
    pub fn lists_payments(self) -> bool {
        self.profile().lists_payments
    }

    /// `None` where no such environment is documented.
    pub fn base_url(self, environment: Environment) -> Option<&'static str> {
        match environment {
            Environment::Production => Some(self.profile().production_url),
            Environment::Sandbox => self.profile().sandbox_url,
        }
    }

    /// Refuses, when it is entered, a name that the provider would refuse on the day.
    pub fn check_payer_name(self, name: &str) -> Result<(), Message> {
        (self.profile().check_payer_name)(name)
    }

    pub fn check_payer_email(self, email: &str) -> Result<(), Message> {
        (self.profile().check_payer_email)(email)
    }

    pub fn check_instrument(self, kind: InstrumentKind, value: &str) -> Result<(), Message> {
        checks::refuse_card_number(value)?;
        (self.profile().check_instrument)(kind, value)
    }

    pub fn default_options(self) -> ProviderOptions {
        (self.profile().default_options)()
    }

    pub fn client(self, config: ClientConfig) -> Result<Arc<dyn Client>, Fault> {
        (self.profile().new_client)(config)
    }

    /// Returns the address without a trailing slash, if it is safe to send credentials to.
    pub fn check_base_url(text: &str) -> Result<String, Message> {
        let url = Url::parse(text.trim())
            .map_err(|_| message!("Write the whole address, starting with https://."))?;
        if url.scheme() != "https" && !(url.scheme() == "http" && Self::is_loopback(url.as_str())) {
            return Err(message!("The address must use HTTPS, unless it is on this computer."));
        }
        let signed_in = !url.username().is_empty() || url.password().is_some();
        if signed_in || url.query().is_some() || url.fragment().is_some() {
            return Err(message!(
                "The address must have no user name, password, query or fragment."
            ));
        }
        Ok(url.as_str().trim_end_matches('/').to_owned())
    }

    pub fn is_loopback(base_url: &str) -> bool {
        Url::parse(base_url).is_ok_and(|url| match url.host() {
            Some(Host::Domain(name)) => name == "localhost",
            Some(Host::Ipv4(address)) => address.is_loopback(),
            Some(Host::Ipv6(address)) => address.is_loopback(),
            None => false,
        })
    }
}
