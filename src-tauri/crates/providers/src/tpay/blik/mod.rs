//! BLIK with the payer present: payments by code, link or one click, and registering aliases.

mod wire;

use async_trait::async_trait;
use duebook_billing::{Time, message};
use reqwest::Method;

use super::wire::Transaction;
use super::{TpayClient, declines, mapping, time};
use crate::calls::gone;
use crate::{
    AliasKind, AliasState, Blik, BlikCode, BlikOrder, BlikWay, Fault, FaultKind, Invitation,
    Payment, PaymentState, Secret, web_link,
};
use wire::{AliasList, Created};

impl TpayClient {
    /// Creates the transaction, which asks the payer's bank at once unless it is for a link.
    /// Returns it with that link.
    pub async fn pay_by_blik(&self, order: &BlikOrder) -> Result<(Payment, Option<String>), Fault> {
        let body = wire::order(order);
        let reply = self.session.post(&["transactions"], &body).await?.hiding(order.way.secrets());
        let transaction: Transaction = reply.json()?;
        let payment = mapping::payment(&transaction).ok_or_else(|| reply.unreadable())?;
        if matches!(payment.state, PaymentState::Ambiguous(_)) {
            return Ok((payment, None));
        }
        let id = payment.id.clone().ok_or_else(|| reply.unreadable())?;
        if matches!(order.way, BlikWay::Link) {
            let link = reply.json::<Created>()?.transaction_payment_url.get().and_then(web_link);
            // Nobody can pay it without the link, so no money has moved.
            let missing = || Fault::new(FaultKind::Refused, reply.unreadable().message);
            return Ok((payment, Some(link.ok_or_else(missing)?)));
        }
        Ok((self.with_cause(payment, &id).await, None))
    }

    /// Invites the payer to a mandate with no payment. Only [`Self::read_alias`] confirms it.
    pub async fn register_alias(
        &self,
        code: &BlikCode,
        invitation: &Invitation,
    ) -> Result<(), Fault> {
        let body = wire::registration(code, invitation);
        let path = ["blik", "alias"];
        let reply = self.session.post(&path, &body).await?.hiding([&code.0, &invitation.value]);
        // The specification and the guide disagree on this reply, and the guide's is the wider.
        let registered: Transaction = reply.json()?;
        if registered.result.is("failed") || declines::decline(&registered).is_some() {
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
        gone(&reply)
    }
}

#[async_trait]
impl Blik for TpayClient {
    async fn pay_by_blik(&self, order: &BlikOrder) -> Result<(Payment, Option<String>), Fault> {
        Self::pay_by_blik(self, order).await
    }

    async fn register_alias(&self, code: &BlikCode, invitation: &Invitation) -> Result<(), Fault> {
        Self::register_alias(self, code, invitation).await
    }

    async fn read_alias(&self, alias: &Secret, kind: AliasKind) -> Result<AliasState, Fault> {
        Self::read_alias(self, alias, kind).await
    }

    async fn remove_alias(&self, alias: &Secret, kind: AliasKind) -> Result<(), Fault> {
        Self::remove_alias(self, alias, kind).await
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
