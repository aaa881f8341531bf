//! What is known of TBC Bank without a client.

use std::sync::Arc;

use chrono::TimeDelta;
use chrono_tz::Tz;
use duebook_billing::{Currency, InstrumentKind, Runner};

use super::client::{TbcClient, cards_only};
use crate::CredentialField::{ApiKey, ClientId, ClientSecret};
use crate::{
    CardPageRules, CardSource, NotificationStyle, Profile, ProviderOptions, RefundRule, checks,
};

pub(crate) static PROFILE: Profile = Profile {
    title: "TBC Bank",
    home_zone: Tz::Asia__Tbilisi,
    production_url: "https://api.tbcbank.ge/v1/tpay",
    sandbox_url: None,
    runners: &[Runner::Local],
    currencies: &[Currency::Gel, Currency::Usd, Currency::Eur],
    instrument_kinds: &[InstrumentKind::CardToken],
    credential_fields: &[ClientId, ClientSecret, ApiKey],
    lists_payments: false,
    has_card_options: true,
    has_blik: false,
    refunds: RefundRule::OnceOnTheDay,
    card_page: Some(CardPageRules {
        source: CardSource::Payment,
        // The page ends sooner by itself, and the bank then needs time to say so.
        payment_time: TimeDelta::hours(1),
        can_withdraw: false,
        max_description_chars: TbcClient::MAX_DESCRIPTION_CHARS,
    }),
    notifications: NotificationStyle::Unsigned { payment_id: TbcClient::read_callback },
    check_payer_name: |_| Ok(()),
    check_payer_email: |_| Ok(()),
    check_instrument: |kind, _| match kind {
        InstrumentKind::CardToken => Ok(()),
        InstrumentKind::BlikPayid | InstrumentKind::BlikUid => Err(cards_only()),
        InstrumentKind::AchToken => Err(checks::no_ach()),
    },
    default_options: || ProviderOptions::Tbc,
    new_client: |config| Ok(Arc::new(TbcClient::new(config)?)),
};
