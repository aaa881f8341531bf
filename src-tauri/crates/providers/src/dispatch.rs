//! What [`Provider`] takes from each provider's own module.

use std::sync::Arc;

use duebook_billing::{InstrumentKind, Message, message};

use crate::{
    Client, ClientConfig, Environment, Fault, Provider, checks, fena, ipospays, tbc, tpay,
};

impl Provider {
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
}
