//! The providers, and what each can do.

use chrono_tz::Tz;
use duebook_billing::{Currency, InstrumentKind, Message, Runner, message, words};
use url::{Host, Url};

use crate::CredentialField;

words! {
    pub enum Provider { Tpay = "tpay", Tbc = "tbc", Ipospays = "ipospays", Fena = "fena" }
}

words! {
    /// Which of the provider's own systems an account talks to.
    pub enum Environment { Production = "production", Sandbox = "sandbox" }
}

impl Provider {
    pub fn title(self) -> &'static str {
        match self {
            Self::Tpay => "Tpay",
            Self::Tbc => "TBC Bank",
            Self::Ipospays => "iPOSpays",
            Self::Fena => "Fena",
        }
    }

    pub fn home_zone(self) -> Tz {
        match self {
            Self::Tpay => Tz::Europe__Warsaw,
            Self::Tbc => Tz::Asia__Tbilisi,
            Self::Ipospays => Tz::America__New_York,
            Self::Fena => Tz::Europe__London,
        }
    }

    /// Who can start this provider's charges, the default first.
    pub fn runners(self) -> &'static [Runner] {
        match self {
            Self::Tpay => &[Runner::Local, Runner::Provider],
            Self::Tbc => &[Runner::Local],
            Self::Ipospays | Self::Fena => &[Runner::Provider],
        }
    }

    pub fn currencies(self) -> &'static [Currency] {
        match self {
            Self::Tpay => &[Currency::Pln],
            Self::Tbc => &[Currency::Gel, Currency::Usd, Currency::Eur],
            Self::Ipospays => &[Currency::Usd],
            Self::Fena => &[Currency::Gbp],
        }
    }

    pub fn instrument_kinds(self) -> &'static [InstrumentKind] {
        match self {
            Self::Tpay => &[InstrumentKind::CardToken, InstrumentKind::BlikPayid],
            Self::Tbc => &[InstrumentKind::CardToken],
            Self::Ipospays => &[InstrumentKind::CardToken, InstrumentKind::AchToken],
            Self::Fena => &[],
        }
    }

    pub fn credential_fields(self) -> &'static [CredentialField] {
        use CredentialField::{ApiKey, ClientId, ClientSecret};
        match self {
            Self::Tpay => &[ClientId, ClientSecret],
            Self::Tbc => &[ClientId, ClientSecret, ApiKey],
            Self::Ipospays => &[ApiKey, CredentialField::SecretKey],
            Self::Fena => &[CredentialField::TerminalId, CredentialField::TerminalSecret],
        }
    }

    /// Whether its client has [`crate::Charger::transactions`].
    pub fn lists_payments(self) -> bool {
        self == Self::Tpay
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
