//! BLIK with the payer present: payments by code, link or one click, and aliases.

use std::net::IpAddr;

use async_trait::async_trait;
use duebook_billing::{Mandate, Message, Time, message};

use crate::checks::cut;
use crate::{Fault, Payment, Secret};

const CODE_DIGITS: usize = 6;
const MAX_USER_AGENT_BYTES: usize = 255;
const MIN_IP_BYTES: usize = 7;

/// Six digits from the payer's banking app, good for two minutes.
#[derive(Clone, Debug)]
pub struct BlikCode(pub(crate) Secret);

/// Where the payer typed the code or asked for the payment.
#[derive(Clone, Debug)]
pub struct Device {
    pub(crate) ip: String,
    pub(crate) user_agent: String,
}

/// An alias for the payer to approve.
#[derive(Clone, Debug)]
pub struct Invitation {
    pub value: Secret,
    /// Its name in the banking app.
    pub label: String,
    /// Without one, it is a one-click alias.
    pub mandate: Option<Mandate>,
}

#[derive(Clone, Debug)]
pub enum BlikWay {
    Link,
    Code { code: BlikCode, device: Device, invitation: Option<Invitation> },
    OneClick { alias: Secret, key: Option<String>, device: Device },
}

#[derive(Clone, Debug)]
pub struct BlikOrder {
    pub reference: String,
    /// In PLN, the only currency of BLIK.
    pub amount_minor: i64,
    pub description: String,
    pub payer_name: String,
    pub payer_email: String,
    pub tax_id: Option<String>,
    pub way: BlikWay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AliasKind {
    Payid,
    Uid,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AliasState {
    Unlisted,
    Active {
        label: Option<String>,
        expires_at: Option<Time>,
    },
    Expired,
    Unregistered,
    /// Listed as not active, with no event to say why. It may still await its payer.
    Inactive {
        expires_at: Option<Time>,
    },
}

#[async_trait]
pub trait Blik: Send + Sync {
    /// Moves the money once the payer confirms, so it is never repeated. Returns the payment, with
    /// its link if the order is for one. [`crate::Charger::read`] follows it from there.
    async fn pay_by_blik(&self, order: &BlikOrder) -> Result<(Payment, Option<String>), Fault>;

    /// Invites the payer to a mandate with no payment. Only [`Self::read_alias`] confirms it.
    async fn register_alias(&self, code: &BlikCode, invitation: &Invitation) -> Result<(), Fault>;

    async fn read_alias(&self, alias: &Secret, kind: AliasKind) -> Result<AliasState, Fault>;

    /// An alias that the provider does not know counts as removed.
    async fn remove_alias(&self, alias: &Secret, kind: AliasKind) -> Result<(), Fault>;
}

impl BlikCode {
    /// People type codes in groups, so whatever is not a digit is dropped.
    pub fn parse(text: &str) -> Result<Self, Message> {
        let digits: String = text.chars().filter(char::is_ascii_digit).collect();
        let code = (digits.len() == CODE_DIGITS).then(|| Self(Secret::new(digits)));
        code.ok_or_else(|| message!("A BLIK code has six digits."))
    }
}

impl Device {
    pub fn new(ip: IpAddr, user_agent: &str) -> Self {
        let ip = match ip {
            // Such as `::1`, which is shorter than Tpay allows.
            IpAddr::V6(address) if address.to_string().len() < MIN_IP_BYTES => {
                address.segments().map(|it| format!("{it:x}")).join(":")
            }
            _ => ip.to_string(),
        };
        Self { ip, user_agent: cut(user_agent.trim(), MAX_USER_AGENT_BYTES).to_owned() }
    }
}

impl AliasKind {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Payid => "PAYID",
            Self::Uid => "UID",
        }
    }
}

impl BlikWay {
    pub(crate) fn secrets(&self) -> Vec<&Secret> {
        match self {
            Self::Link => Vec::new(),
            Self::Code { code, invitation, .. } => {
                invitation.iter().map(|it| &it.value).chain([&code.0]).collect()
            }
            Self::OneClick { alias, .. } => vec![alias],
        }
    }
}
