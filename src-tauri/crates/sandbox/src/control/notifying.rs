//! Sending the providers' notifications, good and bad, to an address on this computer.

use std::io;
use std::time::Duration;

use axum::Json;
use axum::http::{HeaderMap, StatusCode};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use url::{Host, Url};

use crate::call::origin;
use crate::simulators::tpay::{self, authority};
use crate::{Notification, Sandbox};

/// The sandbox merchant's number at Tpay.
pub const MERCHANT_ID: &str = "1010";
const OVERSIZED_BYTES: usize = 80 * 1024;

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

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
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
async fn send(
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

pub type Controlled = Result<Json<Value>, (StatusCode, String)>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Notify {
    pub url: String,
    pub notification: Notification,
    #[serde(default)]
    pub signing: Signing,
}

pub async fn notify(headers: HeaderMap, Json(request): Json<Notify>) -> Controlled {
    let origin = origin(&headers);
    let answer = send(&origin, &request.url, &request.notification, request.signing).await;
    Ok(Json(json!(answer.map_err(|error| (StatusCode::BAD_GATEWAY, error.to_string()))?)))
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
