//! What is known of Tpay without a client.

use std::sync::Arc;

use chrono::TimeDelta;
use chrono_tz::Tz;
use duebook_billing::{Currency, InstrumentKind, Runner};

use super::{TpayClient, TpayOptions, limits};
use crate::{
    CardPageRules, CardSource, CredentialField, NotificationStyle, Profile, ProviderOptions,
    RefundRule, checks,
};

pub(crate) static PROFILE: Profile = Profile {
    title: "Tpay",
    home_zone: Tz::Europe__Warsaw,
    production_url: "https://api.tpay.com",
    sandbox_url: Some("https://openapi.sandbox.tpay.com"),
    runners: &[Runner::Local, Runner::Provider],
    currencies: &[Currency::Pln],
    instrument_kinds: &[InstrumentKind::CardToken, InstrumentKind::BlikPayid],
    credential_fields: &[CredentialField::ClientId, CredentialField::ClientSecret],
    lists_payments: true,
    has_card_options: false,
    has_blik: true,
    refunds: RefundRule::AnyNumber,
    card_page: Some(CardPageRules {
        source: CardSource::Notification,
        // Tpay states no life for its page, so an unpaid one is canceled after this.
        payment_time: TimeDelta::days(3),
        can_withdraw: true,
        max_description_chars: limits::MAX_DESCRIPTION_BYTES,
    }),
    notifications: NotificationStyle::Signed { header: "x-jws-signature" },
    check_payer_name: limits::check_payer_name,
    check_payer_email: limits::check_payer_email,
    check_instrument: |kind, value| match kind {
        InstrumentKind::CardToken => limits::check_card_token(value),
        InstrumentKind::BlikPayid | InstrumentKind::BlikUid => Ok(()),
        InstrumentKind::AchToken => Err(checks::no_ach()),
    },
    default_options: || ProviderOptions::Tpay(TpayOptions::default()),
    new_client: |config| Ok(Arc::new(TpayClient::new(config)?)),
};
