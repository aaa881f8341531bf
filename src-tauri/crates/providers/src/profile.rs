//! What is known of a provider without a client or an account. Each provider's folder has one
//! [`Profile`], and a test holds that its client has the abilities which the profile promises.

use std::sync::Arc;

use chrono::TimeDelta;
use chrono_tz::Tz;
use duebook_billing::{Currency, InstrumentKind, Message, Runner};

use crate::{
    Client, ClientConfig, CredentialField, Environment, Fault, Provider, ProviderOptions, checks,
};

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

impl Provider {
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
}
