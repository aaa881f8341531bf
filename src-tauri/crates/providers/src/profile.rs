//! What is known of a provider without a client or an account. Each provider's folder has one
//! [`Profile`], and a test holds that its client has the abilities which the profile promises.

use std::sync::Arc;

use chrono::TimeDelta;
use chrono_tz::Tz;
use duebook_billing::{Currency, InstrumentKind, Message, Runner};

use crate::{Client, ClientConfig, CredentialField, Fault, ProviderOptions};

type NewClient = fn(ClientConfig) -> Result<Arc<dyn Client>, Fault>;

#[non_exhaustive]
pub struct Profile {
    pub title: &'static str,
    pub home_zone: Tz,
    pub production_url: &'static str,
    /// `None` where no sandbox is documented.
    pub sandbox_url: Option<&'static str>,
    /// Who can start its charges, the default first.
    pub runners: &'static [Runner],
    pub currencies: &'static [Currency],
    pub instrument_kinds: &'static [InstrumentKind],
    pub credential_fields: &'static [CredentialField],
    /// Whether its client has [`crate::Charger::transactions`].
    pub lists_payments: bool,
    /// Whether it honours [`crate::Charge::reserve`] and [`crate::Charge::statement`].
    pub has_card_options: bool,
    /// Whether its client has [`Client::blik`].
    pub has_blik: bool,
    pub refunds: RefundRule,
    /// `None` unless its client has [`Client::cards`].
    pub card_page: Option<CardPageRules>,
    pub notifications: NotificationStyle,
    pub(crate) check_payer_name: fn(&str) -> Result<(), Message>,
    pub(crate) check_payer_email: fn(&str) -> Result<(), Message>,
    pub(crate) check_instrument: fn(InstrumentKind, &str) -> Result<(), Message>,
    pub(crate) default_options: fn() -> ProviderOptions,
    pub(crate) new_client: NewClient,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RefundRule {
    /// Its client has no [`Client::refunder`].
    NotOffered,
    AnyNumber,
    /// No second refund on the day of the payment.
    OnceOnTheDay,
}

/// The limits of the page on which a payer saves a card.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CardPageRules {
    pub source: CardSource,
    /// How long Duebook waits for the page's payment.
    pub payment_time: TimeDelta,
    /// Whether the payment can be canceled while its page is open.
    pub can_withdraw: bool,
    pub max_description_chars: usize,
}

/// Where a saved card's token and details come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CardSource {
    /// A signed notification brings the token, which [`Client::card_tokens`] then describes.
    Notification,
    /// [`Client::card_payments`] reads both from a payment made with the card.
    Payment,
}

#[derive(Clone, Copy, Debug)]
pub enum NotificationStyle {
    NotSent,
    /// [`Client::notifications`] checks the signature in this header. Such a notification names
    /// its merchant by a number, which the account must have been given.
    Signed {
        header: &'static str,
    },
    /// Anyone can send one, so only the id of the payment to ask about is read from the body.
    Unsigned {
        payment_id: fn(&[u8]) -> Option<String>,
    },
}

impl NotificationStyle {
    pub fn signature_header(self) -> Option<&'static str> {
        match self {
            Self::Signed { header } => Some(header),
            Self::NotSent | Self::Unsigned { .. } => None,
        }
    }
}
