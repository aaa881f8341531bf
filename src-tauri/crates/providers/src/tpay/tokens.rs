//! Card tokens at Tpay: the page that makes one, its state, and deleting it.

use async_trait::async_trait;
use duebook_billing::message;
use reqwest::Method;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::limits::{MAX_DESCRIPTION_BYTES, MAX_NAME_BYTES};
use super::mapping::CARD_GROUP;
use super::{TpayClient, dialect};
use crate::calls::gone;
use crate::checks::cut;
use crate::json::{Amount, Text};
use crate::{
    CardFacts, CardPage, CardRequest, CardTokens, Cards, Fault, FaultKind, Secret, Token,
    TokenStatus, web_link,
};

/// Tpay's error list has two names for this.
const OVERRIDE_DISABLED: [&str; 2] =
    ["url_override_is_disabled", "ts:pos:result_url_not_overridable"];

#[derive(Serialize)]
struct Body {
    #[serde(skip_serializing_if = "Option::is_none")]
    amount: Option<Amount>,
    #[serde(flatten)]
    rest: Value,
}

/// The reply to a tokenization, or to a transaction that saves its card.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Opened {
    id: Text,
    url: Text,
    transaction_id: Text,
    transaction_payment_url: Text,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Read {
    token_status: Text,
    expiration_date: Text,
    card_tail: Text,
}

impl TpayClient {
    /// `None` if Tpay does not know the token, which it says with a 204.
    pub async fn read_token(&self, token: &Secret) -> Result<Option<Token>, Fault> {
        let reply = self.session.get(&["tokens", token.expose()]).await?.hiding([token]);
        if reply.status == 204 {
            return Ok(None);
        }
        let read: Read = reply.json()?;
        let status = read.token_status.code().ok_or_else(|| reply.unreadable())?;
        let status = match status.to_ascii_uppercase().as_str() {
            "ACTIVE" | "RESUME" => TokenStatus::Active,
            "SUSPENDED" => TokenStatus::Suspended,
            "DELETED" => TokenStatus::Deleted,
            _ => TokenStatus::Unrecognised(status),
        };
        let card = CardFacts::read(read.card_tail.get(), read.expiration_date.get());
        Ok(Some(Token { status, card }))
    }
}

#[async_trait]
impl CardTokens for TpayClient {
    async fn read_token(&self, token: &Secret) -> Result<Option<Token>, Fault> {
        Self::read_token(self, token).await
    }
}

/// The path and body of the request that opens a page.
fn page_request(request: &CardRequest) -> (&'static str, Body) {
    let name = cut(request.payer_name.trim(), MAX_NAME_BYTES);
    let payer = json!({ "name": name, "email": request.payer_email.trim() });
    let back = request.return_url.as_ref().map(|url| json!({ "success": url, "error": url }));
    if request.money.minor == 0 {
        let mut rest = json!({ "payer": payer, "callbackUrl": request.notification_url });
        if let Some(back) = back {
            rest["redirectUrl"] = back;
        }
        return ("tokens", Body { amount: None, rest });
    }
    let mut rest = json!({
        "currency": request.money.currency,
        "description": cut(&request.description, MAX_DESCRIPTION_BYTES),
        "hiddenDescription": request.reference,
        "payer": payer,
        "pay": { "groupId": CARD_GROUP, "cardPaymentData": { "save": 1 } },
        "callbacks": { "notification": { "url": request.notification_url } },
    });
    if let Some(back) = back {
        rest["callbacks"]["payerUrls"] = back;
    }
    ("transactions", Body { amount: Some(Amount(request.money.minor)), rest })
}

#[async_trait]
impl Cards for TpayClient {
    async fn open_page(&self, request: &CardRequest) -> Result<CardPage, Fault> {
        let (path, body) = page_request(request);
        let reply = self.session.post(&[path], &body).await?;
        if OVERRIDE_DISABLED.iter().any(|code| dialect::has_error(&reply, code)) {
            let why = message!(
                "Tpay does not let Duebook name its notification address. In Tpay's panel, under Settings > Notifications, switch on “Allow override”."
            );
            return Err(Fault::new(FaultKind::Refused, why));
        }
        let opened: Opened = reply.json()?;
        let (id, link) = match body.amount {
            Some(_) => (opened.transaction_id, opened.transaction_payment_url),
            None => (opened.id, opened.url),
        };
        let page = id.owned().zip(link.get().and_then(web_link));
        let (id, link) = page.ok_or_else(|| reply.unreadable())?;
        Ok(CardPage { id, link, lifetime: None })
    }

    async fn delete(&self, token: &Secret) -> Result<(), Fault> {
        let path = ["tokens", token.expose()];
        let sent = self.session.send(|http| http.request(Method::DELETE, &path));
        let reply = sent.await?.hiding([token]);
        gone(&reply)
    }
}
