//! What is known of iPOSpays without a client.

use std::sync::Arc;

use chrono_tz::Tz;
use duebook_billing::{Currency, InstrumentKind, Runner, message};

use super::options::{PRODUCTION, TEST};
use super::{IposClient, IposOptions};
use crate::{CredentialField, NotificationStyle, Profile, ProviderOptions, RefundRule};

pub(crate) static PROFILE: Profile = Profile {
    title: "iPOSpays",
    home_zone: Tz::America__New_York,
    production_url: PRODUCTION,
    sandbox_url: Some(TEST),
    runners: &[Runner::Provider],
    currencies: &[Currency::Usd],
    instrument_kinds: &[InstrumentKind::CardToken, InstrumentKind::AchToken],
    credential_fields: &[CredentialField::ApiKey, CredentialField::SecretKey],
    lists_payments: false,
    has_card_options: false,
    has_blik: false,
    refunds: RefundRule::NotOffered,
    card_page: None,
    notifications: NotificationStyle::NotSent,
    check_payer_name: |_| Ok(()),
    check_payer_email: |_| Ok(()),
    check_instrument: |_, _| Err(message!("Choose one of this customer's cards or bank accounts.")),
    default_options: || ProviderOptions::Ipospays(IposOptions::default()),
    new_client: |config| Ok(Arc::new(IposClient::new(config)?)),
};
