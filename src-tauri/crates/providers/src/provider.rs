//! The providers, what each can do, and how to get a client for one.

use std::sync::Arc;
use std::time::Duration;

use chrono_tz::Tz;
use duebook_billing::{Currency, InstrumentKind, Message, Runner, Time, message, words};
use url::{Host, Url};

use crate::{
    Client, CredentialField, CredentialSource, Fault, ProviderOptions, checks, fena, ipospays, tbc,
    tpay,
};

words! {
    pub enum Provider { Tpay = "tpay", Tbc = "tbc", Ipospays = "ipospays", Fena = "fena" }
}

words! {
    /// Which of the provider's own systems an account talks to.
    pub enum Environment { Production = "production", Sandbox = "sandbox" }
}

/// Logins expire by the wall clock, because the monotonic one can stop while a laptop sleeps.
pub type WallClock = Arc<dyn Fn() -> Time + Send + Sync>;

#[derive(Clone)]
pub struct ClientConfig {
    /// As returned by [`Provider::check_base_url`].
    pub base_url: String,
    pub timeout: Duration,
    pub credentials: Arc<dyn CredentialSource>,
    pub clock: WallClock,
    pub options: ProviderOptions,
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

    /// `None` where no such environment is documented.
    pub fn base_url(self, environment: Environment) -> Option<&'static str> {
        match (self, environment) {
            (Self::Tpay, Environment::Production) => Some("https://api.tpay.com"),
            (Self::Tpay, Environment::Sandbox) => Some("https://openapi.sandbox.tpay.com"),
            (Self::Tbc, Environment::Production) => Some("https://api.tbcbank.ge/v1/tpay"),
            (Self::Tbc, Environment::Sandbox) => None,
            (Self::Ipospays, Environment::Production) => Some(ipospays::PRODUCTION),
            (Self::Ipospays, Environment::Sandbox) => Some(ipospays::TEST),
            (Self::Fena, Environment::Production) => Some("https://epos.api.prod-gcp.fena.co/open"),
            (Self::Fena, Environment::Sandbox) => None,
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

    /// Refuses, when it is entered, a name that the provider would refuse on the day.
    pub fn check_payer_name(self, name: &str) -> Result<(), Message> {
        match self {
            Self::Tpay => tpay::check_payer_name(name),
            Self::Tbc | Self::Ipospays | Self::Fena => Ok(()),
        }
    }

    pub fn check_payer_email(self, email: &str) -> Result<(), Message> {
        match self {
            Self::Tpay => tpay::check_payer_email(email),
            Self::Tbc | Self::Ipospays | Self::Fena => Ok(()),
        }
    }

    pub fn check_instrument(self, kind: InstrumentKind, value: &str) -> Result<(), Message> {
        checks::refuse_card_number(value)?;
        match (self, kind) {
            (Self::Tpay, InstrumentKind::CardToken) => tpay::check_card_token(value),
            (Self::Tpay, InstrumentKind::BlikPayid | InstrumentKind::BlikUid)
            | (Self::Tbc, InstrumentKind::CardToken) => Ok(()),
            (Self::Ipospays, _) => {
                Err(message!("Choose one of this customer's cards or bank accounts."))
            }
            (Self::Fena, _) => Err(message!("A standing order has no card or alias.")),
            (_, InstrumentKind::AchToken) => Err(message!("Only iPOSpays charges ACH tokens.")),
            (Self::Tbc, InstrumentKind::BlikPayid | InstrumentKind::BlikUid) => {
                Err(tbc::cards_only())
            }
        }
    }

    pub fn client(self, config: ClientConfig) -> Result<Arc<dyn Client>, Fault> {
        Ok(match self {
            Self::Tpay => Arc::new(tpay::TpayClient::new(config)?),
            Self::Tbc => Arc::new(tbc::TbcClient::new(config)?),
            Self::Ipospays => Arc::new(ipospays::IposClient::new(config)?),
            Self::Fena => Arc::new(fena::FenaClient::new(config)?),
        })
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
