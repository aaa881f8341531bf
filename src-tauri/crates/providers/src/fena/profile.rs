//! What is known of Fena without a client.

use std::sync::Arc;

use chrono_tz::Tz;
use duebook_billing::{Currency, Runner, message};

use super::{FenaClient, FenaOptions};
use crate::{CredentialField, NotificationStyle, Profile, ProviderOptions, RefundRule};

pub(crate) static PROFILE: Profile = Profile {
    title: "Fena",
    home_zone: Tz::Europe__London,
    production_url: "https://epos.api.prod-gcp.fena.co/open",
    sandbox_url: None,
    runners: &[Runner::Provider],
    currencies: &[Currency::Gbp],
    instrument_kinds: &[],
    credential_fields: &[CredentialField::TerminalId, CredentialField::TerminalSecret],
    lists_payments: false,
    has_card_options: false,
    has_blik: false,
    refunds: RefundRule::NotOffered,
    card_page: None,
    notifications: NotificationStyle::NotSent,
    check_payer_name: |_| Ok(()),
    check_payer_email: |_| Ok(()),
    check_instrument: |_, _| Err(message!("A standing order has no card or alias.")),
    default_options: || ProviderOptions::Fena(FenaOptions::default()),
    new_client: |config| Ok(Arc::new(FenaClient::new(config)?)),
};
