//! BLIK with the payer present: payments by code, link or one click, and registering aliases.

use std::net::IpAddr;

use duebook_billing::{Mandate, Message, Time, message};
use reqwest::Method;

use super::blik_wire::{self as wire, AliasList, Created, Registered};
use super::wire::Transaction;
use super::{TpayClient, mapping, time};
use crate::checks::cut;
use crate::{Charger, Fault, FaultKind, Payment, PaymentState, Provider, Secret};

const CODE_DIGITS: usize = 6;
const MAX_USER_AGENT_BYTES: usize = 255;
const MIN_IP_BYTES: usize = 7;
const MAX_LINK_BYTES: usize = 3072;

/// Six digits from the payer's banking app, good for two minutes.
#[derive(Clone, Debug)]
pub struct BlikCode(pub(super) Secret);

/// Where the payer typed the code or asked for the payment.
#[derive(Clone, Debug)]
pub struct Device {
    pub(super) ip: String,
    pub(super) user_agent: String,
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
    pub(super) fn as_str(self) -> &'static str {
        match self {
            Self::Payid => "PAYID",
            Self::Uid => "UID",
        }
    }
}

impl BlikWay {
    fn secrets(&self) -> Vec<&Secret> {
        match self {
            Self::Link => Vec::new(),
            Self::Code { code, invitation, .. } => {
                invitation.iter().map(|it| &it.value).chain([&code.0]).collect()
            }
            Self::OneClick { alias, .. } => vec![alias],
        }
    }
}

impl TpayClient {
    /// Creates the transaction, which asks the payer's bank at once unless it is for a link.
    /// Returns it with that link.
    pub async fn pay_by_blik(&self, order: &BlikOrder) -> Result<(Payment, Option<String>), Fault> {
        let (path, body) = (["transactions"], wire::order(order));
        let sent = self.session.send(|http| Ok(http.request(Method::POST, &path)?.json(&body)));
        let reply = sent.await?.hiding(order.way.secrets());
        let transaction: Transaction = reply.json()?;
        let payment = mapping::payment(&transaction).ok_or_else(|| reply.unreadable())?;
        if matches!(payment.state, PaymentState::Ambiguous(_)) {
            return Ok((payment, None));
        }
        let id = payment.id.clone().ok_or_else(|| reply.unreadable())?;
        if matches!(order.way, BlikWay::Link) {
            let link = reply.json::<Created>()?.transaction_payment_url.owned().filter(|it| {
                it.len() <= MAX_LINK_BYTES
                    && (it.starts_with("https://") || Provider::is_loopback(it))
            });
            // Nobody can pay it without the link, so no money has moved.
            let missing = || Fault::new(FaultKind::Refused, reply.unreadable().message);
            return Ok((payment, Some(link.ok_or_else(missing)?)));
        }
        let declined = matches!(payment.state, PaymentState::Declined(_));
        if declined && mapping::attempt_code(&transaction.payments).is_none() {
            return Ok((payment.explained_by(self.read(&id).await), None));
        }
        Ok((payment, None))
    }

    /// Invites the payer to a mandate with no payment. Only [`Self::read_alias`] confirms it.
    pub async fn register_alias(
        &self,
        code: &BlikCode,
        invitation: &Invitation,
    ) -> Result<(), Fault> {
        let (path, body) = (["blik", "alias"], wire::registration(code, invitation));
        let sent = self.session.send(|http| Ok(http.request(Method::POST, &path)?.json(&body)));
        let reply = sent.await?.hiding([&code.0, &invitation.value]);
        let registered: Registered = reply.json()?;
        if registered.result.is("failed") || mapping::decline(&registered.payments).is_some() {
            let message = message!("The payer's bank did not accept the code or the mandate.");
            return Err(Fault::new(FaultKind::Refused, message));
        }
        Ok(())
    }

    pub async fn read_alias(&self, alias: &Secret, kind: AliasKind) -> Result<AliasState, Fault> {
        let (path, query) = (["blik", "alias", alias.expose()], [("aliasType", kind.as_str())]);
        let sent = self.session.send(|http| Ok(http.request(Method::GET, &path)?.query(&query)));
        let reply = sent.await?.hiding([alias]);
        if reply.status == 404 {
            return Ok(AliasState::Unlisted);
        }
        Ok(state(&reply.json()?, kind))
    }

    /// An alias that Tpay does not know counts as removed.
    pub async fn remove_alias(&self, alias: &Secret, kind: AliasKind) -> Result<(), Fault> {
        let path = ["blik", "alias", alias.expose()];
        let body = serde_json::json!({ "aliasType": kind.as_str() });
        let sent = self.session.send(|http| Ok(http.request(Method::DELETE, &path)?.json(&body)));
        let reply = sent.await?.hiding([alias]);
        if reply.is_success() || reply.status == 404 { Ok(()) } else { Err(reply.fault()) }
    }
}

/// Of several registrations, the active one that lasts longest speaks for the alias.
fn state(list: &AliasList, kind: AliasKind) -> AliasState {
    let ours =
        |it: &&wire::Listed| it.alias_type.get().is_none() || it.alias_type.is(kind.as_str());
    let listed: Vec<_> = list.aliases.0.iter().filter(ours).collect();
    let expiry = |it: &wire::Listed| it.expires_at.get().and_then(time::read);
    let active = listed.iter().filter(|it| it.is_active.unwrap_or(list.is_active));
    if let Some(best) = active.max_by_key(|it| expiry(it).unwrap_or(Time::MAX_UTC)) {
        return AliasState::Active { label: best.label.code(), expires_at: expiry(best) };
    }
    let had = |event: &str| listed.iter().flat_map(|it| &it.events.0).any(|it| it.r#type.is(event));
    match listed.last() {
        None if list.is_active && list.aliases.0.is_empty() => {
            AliasState::Active { label: None, expires_at: None }
        }
        None => AliasState::Unlisted,
        Some(_) if had("ALIAS_UNREGISTER") => AliasState::Unregistered,
        Some(_) if had("ALIAS_EXPIRED") => AliasState::Expired,
        Some(last) => AliasState::Inactive { expires_at: expiry(last) },
    }
}
