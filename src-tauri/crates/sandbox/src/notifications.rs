//! Sending the providers' notifications, good and bad, to an address on this computer.

use std::io;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};
use url::{Host, Url, form_urlencoded};

use crate::tpay::authority;
use crate::{Sandbox, tpay};

/// The sandbox merchant's number at Tpay.
pub const MERCHANT_ID: &str = "1010";
const OVERSIZED_BYTES: usize = 80 * 1024;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum Notification {
    /// Says what it is told to, whatever the transaction's real state.
    Transaction {
        reference: String,
        status: String,
        amount_minor: i64,
        card_token: Option<String>,
    },
    Test,
    Alias {
        event: String,
        value: String,
        json: bool,
        array: bool,
    },
    Tokenization {
        id: String,
        token: String,
    },
    TokenUpdate {
        token: String,
    },
    Recurring {
        id: String,
    },
    TbcCallback {
        pay_id: String,
    },
}

/// How a Tpay notification is signed and sent.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Signing {
    /// As Tpay's production system signs.
    #[default]
    Production,
    /// As Tpay's own sandbox signs: the same root, and the other intermediate.
    Sandbox,
    Unsigned,
    Tampered,
    Expired,
    /// By an issuer with the right name and another key.
    Stranger,
    /// With this `x5u`.
    CertificateAt(String),
    OtherMerchant,
    Oversized,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Answer {
    pub status: u16,
    pub body: String,
}

impl Sandbox {
    /// Sends a notification once. `url` must be plain HTTP on a loopback address.
    pub async fn notify(
        &self,
        url: &str,
        notification: &Notification,
        signing: Signing,
    ) -> io::Result<Answer> {
        send(&self.url(), url, notification, signing).await
    }
}

fn form(fields: &[(&str, &str)]) -> (&'static str, String) {
    let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
    ("application/x-www-form-urlencoded", body)
}

fn transaction(merchant: &str, title: &str, more: &[(&str, &str)]) -> (&'static str, String) {
    let always = [
        ("id", merchant),
        ("tr_id", title),
        ("tr_date", "2027-01-15 09:00:00"),
        ("tr_desc", "Made-up payment"),
        ("tr_error", "none"),
        ("tr_email", "payer@made-up.example"),
        ("test_mode", "0"),
        ("md5sum", "00000000000000000000000000000000"),
    ];
    form(&[&always, more].concat())
}

impl Notification {
    /// The content type and the body.
    fn write(&self, merchant: &str) -> (&'static str, String) {
        let as_json = |body: Value| ("application/json", body.to_string());
        let (tail, expiry) = (tpay::tokens::CARD_TAIL, tpay::tokens::CARD_EXPIRY);
        match self {
            Self::Transaction { reference, status, amount_minor, card_token } => {
                let amount = format!("{}.{:02}", amount_minor / 100, amount_minor % 100);
                let mut fields = vec![("tr_crc", reference.as_str()), ("tr_status", status)];
                fields.extend([("tr_amount", amount.as_str()), ("tr_paid", &amount)]);
                if let Some(token) = card_token {
                    fields.extend([("card_token", token.as_str()), ("card_brand", "Visa")]);
                    fields.extend([("card_tail", tail), ("token_expiry_date", expiry)]);
                }
                transaction(merchant, "TR-SBX-0000001", &fields)
            }
            Self::Test => transaction(merchant, "TR-SBX-TST0001X", &[("tr_status", "TRUE")]),
            Self::Alias { event, value, json: true, array } => {
                let alias = json!({ "value": value, "type": "PAYID" });
                let alias = if *array { json!([alias]) } else { alias };
                as_json(json!({ "id": merchant, "event": event, "msg_value": alias }))
            }
            Self::Alias { event, value, json: false, array } => {
                let key = |name| format!("msg_value{}[{name}]", if *array { "[0]" } else { "" });
                let (value_key, type_key) = (key("value"), key("type"));
                form(&[
                    ("id", merchant),
                    ("event", event),
                    (&value_key, value),
                    (&type_key, "PAYID"),
                ])
            }
            Self::Tokenization { id, token } => as_json(json!({
                "type": "tokenization",
                "data": {
                    "tokenizationId": id, "token": token, "cardBrand": "Visa",
                    "cardTail": tail, "tokenExpiryDate": expiry,
                },
            })),
            Self::TokenUpdate { token } => {
                as_json(json!({ "type": "token_update", "data": { "token": token } }))
            }
            Self::Recurring { id } => as_json(json!({
                "recurringId": id, "transactionId": "", "hiddenDescription": "",
                "iterationCount": "1", "iterationAttemptCount": "1", "status": "correct",
                "nextChargeDate": null,
            })),
            Self::TbcCallback { pay_id } => as_json(json!({ "PaymentId": pay_id })),
        }
    }
}

/// A name is refused too, since it could resolve to anything.
fn on_loopback(url: &str) -> io::Result<Url> {
    let local = |url: &Url| match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        _ => false,
    };
    Url::parse(url).ok().filter(|url| url.scheme() == "http" && local(url)).ok_or_else(|| {
        let text = "the sandbox sends notifications only to http:// on a loopback address";
        io::Error::new(io::ErrorKind::InvalidInput, text)
    })
}

/// `origin` is the sandbox's own, where its certificates are.
pub(crate) async fn send(
    origin: &str,
    url: &str,
    notification: &Notification,
    signing: Signing,
) -> io::Result<Answer> {
    let url = on_loopback(url)?;
    let merchant = if signing == Signing::OtherMerchant { "2020" } else { MERCHANT_ID };
    let (content_type, mut body) = notification.write(merchant);
    if signing == Signing::Oversized {
        body += &" ".repeat(OVERSIZED_BYTES);
    }
    let own = |file| Some(format!("{origin}{}/x509/{file}", tpay::BASE));
    let x5u = match &signing {
        _ if matches!(notification, Notification::TbcCallback { .. }) => None,
        Signing::Unsigned => None,
        Signing::Sandbox => own(authority::SANDBOX_SIGNER_FILE),
        Signing::Expired => own(authority::EXPIRED_SIGNER_FILE),
        Signing::Stranger => own(authority::STRANGER_FILE),
        Signing::CertificateAt(x5u) => Some(x5u.clone()),
        _ => own(authority::SIGNER_FILE),
    };
    let client = reqwest::Client::builder().no_proxy().tls_certs_only([]);
    let client =
        client.redirect(reqwest::redirect::Policy::none()).timeout(Duration::from_secs(60));
    let mut request = client.build().map_err(io::Error::other)?.post(url);
    if let Some(x5u) = x5u {
        let signed = body.clone();
        let signature = tokio::task::spawn_blocking(move || authority::sign(&x5u, &signed)).await?;
        request = request.header("X-JWS-Signature", signature);
    }
    if signing == Signing::Tampered {
        body.push(' ');
    }
    let sent = request.header("content-type", content_type).body(body).send();
    let reply = sent.await.map_err(io::Error::other)?;
    let status = reply.status().as_u16();
    Ok(Answer { status, body: reply.text().await.map_err(io::Error::other)? })
}

#[cfg(test)]
mod tests {
    use super::on_loopback;

    #[test]
    fn sends_only_to_loopback() {
        assert!(on_loopback("http://127.0.0.1:8417/n").is_ok());
        for url in ["https://shop.example/n", "http://192.0.2.1/", "http://127.0.0.1.example/", "n"]
        {
            assert!(on_loopback(url).is_err(), "{url}");
        }
    }
}
