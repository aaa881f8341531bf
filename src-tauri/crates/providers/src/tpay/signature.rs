//! The detached JWS on Tpay's notifications, and the certificates behind it.

use std::collections::HashMap;
use std::time::Duration;

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::TimeDelta;
use duebook_billing::{Message, Time, message};
use rustls_pki_types::pem::PemObject;
use rustls_pki_types::{CertificateDer, UnixTime};
use serde::Deserialize;
use tokio::sync::Mutex;
use url::Url;
use webpki::aws_lc_rs::RSA_PKCS1_2048_8192_SHA256;
use webpki::{EndEntityCert, ExtendedKeyUsageValidator, KeyPurposeIdIter, VerifiedPath};

use super::TpayClient;
use crate::http::Http;
use crate::{Environment, Provider, Unverified};

const SIGNER_FILE: &str = "notifications-jws.pem";
const AUTHORITIES_FILE: &str = "tpay-jws-root.pem";
const CACHE_TIME: TimeDelta = TimeDelta::hours(2);
/// Anyone can send a bad signature, so it must not cost a request to Tpay each time.
const REFETCH_PAUSE: TimeDelta = TimeDelta::minutes(1);
const MAX_CACHED_FILES: usize = 8;

type Chain = Vec<CertificateDer<'static>>;
type Fetched = (Time, Result<Chain, Message>);

/// Certificates by address, failed fetches included. Locked throughout a fetch, so that there is
/// one at a time.
#[derive(Default)]
pub(super) struct Certificates(Mutex<HashMap<Url, Fetched>>);

#[derive(Deserialize)]
struct Header {
    alg: String,
    x5u: String,
    /// Extensions that change what was signed. None is understood.
    #[serde(default)]
    crit: Vec<String>,
}

struct Jws {
    x5u: String,
    signed: String,
    signature: Vec<u8>,
}

impl TpayClient {
    /// Checks that Tpay signed `body`. One certificate signs for every merchant, so this does not
    /// show whose message it is.
    pub async fn verify_notification(
        &self,
        environment: Environment,
        signature: Option<&str>,
        body: &[u8],
        now: Time,
    ) -> Result<(), Unverified> {
        let unsigned = || Unverified::Invalid(message!("It has no signature that can be read."));
        let jws = signature.and_then(|text| read_jws(text, body)).ok_or_else(unsigned)?;
        let http = self.session.http();
        let folder = certificate_folder(http.base().as_str(), environment);
        let (signer, authorities) = addresses(&jws.x5u, &folder).ok_or_else(|| {
            Unverified::Invalid(message!("Its certificate is not at Tpay's own address."))
        })?;
        let check = async |max_age| {
            let signer = self.certificates.get(http, &signer, max_age, now).await?;
            let authorities = self.certificates.get(http, &authorities, max_age, now).await?;
            verify(&jws, &signer, &authorities, environment, now).map_err(Unverified::Invalid)
        };
        match check(CACHE_TIME).await {
            // Tpay may have changed its certificate since it was cached.
            Err(Unverified::Invalid(_)) => check(REFETCH_PAUSE).await,
            result => result,
        }
    }
}

fn read_jws(text: &str, body: &[u8]) -> Option<Jws> {
    let (encoded, signature) = text.trim().split_once("..")?;
    let decode = |part: &str| URL_SAFE_NO_PAD.decode(part.trim_end_matches('=')).ok();
    let header: Header = serde_json::from_slice(&decode(encoded)?).ok()?;
    let (signed, signature) =
        (format!("{encoded}.{}", URL_SAFE_NO_PAD.encode(body)), decode(signature)?);
    let understood = header.alg == "RS256" && header.crit.is_empty();
    understood.then_some(Jws { x5u: header.x5u, signed, signature })
}

fn certificate_folder(base_url: &str, environment: Environment) -> String {
    match environment {
        _ if Provider::is_loopback(base_url) => format!("{}/x509/", base_url.trim_end_matches('/')),
        Environment::Production => "https://secure.tpay.com/x509/".to_owned(),
        Environment::Sandbox => "https://secure.sandbox.tpay.com/x509/".to_owned(),
    }
}

/// Where to fetch the signer and the authorities. Both are built from `folder`, and `x5u` must equal
/// the first in scheme, host, port and all else, so the sender chooses only a plain file name.
fn addresses(x5u: &str, folder: &str) -> Option<(Url, Url)> {
    let (given, folder) = (Url::parse(x5u).ok()?, Url::parse(folder).ok()?);
    let name = given.path_segments()?.next_back()?;
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    if !name.ends_with(".pem") || name.len() > 64 || !name.bytes().all(plain) {
        return None;
    }
    let signer = folder.join(name).ok().filter(|signer| *signer == given)?;
    Some((signer, folder.join(AUTHORITIES_FILE).ok()?))
}

impl Certificates {
    async fn get(
        &self,
        http: &Http,
        url: &Url,
        max_age: TimeDelta,
        now: Time,
    ) -> Result<Chain, Unverified> {
        let younger = |at: &Time, age| (*at..*at + age).contains(&now);
        let mut files = self.0.lock().await;
        files
            .retain(|_, (at, it)| younger(at, if it.is_ok() { CACHE_TIME } else { REFETCH_PAUSE }));
        let documented = [SIGNER_FILE, AUTHORITIES_FILE].iter().any(|name| {
            url.path_segments().and_then(|mut segments| segments.next_back()) == Some(name)
        });
        let result = match files.get(url) {
            Some((at, result)) if younger(at, max_age) => result.clone(),
            None if files.len() >= MAX_CACHED_FILES && !documented => {
                Err(message!("Too many different certificates were named in a short time."))
            }
            _ => {
                let result = fetch(http, url).await;
                files.insert(url.clone(), (now, result.clone()));
                result
            }
        };
        result.map_err(Unverified::Unavailable)
    }
}

/// Sent without the account's login. A file may have text around its PEM blocks.
async fn fetch(http: &Http, url: &Url) -> Result<Chain, Message> {
    let sent = async { http.send(http.get(url.clone())?.timeout(Duration::from_secs(5))).await };
    let reply = sent.await.map_err(|fault| fault.message)?;
    let chain: Chain =
        CertificateDer::pem_slice_iter(reply.bytes()).map_while(Result::ok).collect();
    if !reply.is_success() || chain.is_empty() {
        let status = reply.status;
        return Err(message!("Tpay gave no certificate (HTTP {status}).", status = status));
    }
    Ok(chain)
}

/// Tpay does not say what its certificate is marked as being for.
struct AnyPurpose;

impl ExtendedKeyUsageValidator for AnyPurpose {
    fn validate(&self, _: KeyPurposeIdIter<'_, '_>) -> Result<(), webpki::Error> {
        Ok(())
    }
}

/// Both environments share one root, so only the intermediate tells a sandbox message from a real one.
fn verify(
    jws: &Jws,
    signer: &[CertificateDer<'_>],
    authorities: &[CertificateDer<'_>],
    environment: Environment,
    now: Time,
) -> Result<(), Message> {
    let issuer = match environment {
        Environment::Production => "KIP SA HA CA",
        Environment::Sandbox => "KIP SA Sandbox CA",
    };
    let untrusted = || message!("Its certificate was not issued by {issuer}.", issuer = issuer);
    let signer = signer.first().and_then(|der| EndEntityCert::try_from(der).ok());
    let signer = signer.ok_or_else(untrusted)?;
    let is_root = |der: &&CertificateDer<'_>| {
        EndEntityCert::try_from(*der).is_ok_and(|it| it.subject() == it.issuer())
    };
    let roots = authorities.iter().filter(is_root);
    let roots: Vec<_> =
        roots.filter_map(|der| webpki::anchor_from_trusted_cert(der).ok()).collect();
    let through_issuer = |path: &VerifiedPath<'_>| {
        let first = path.intermediate_certificates().next();
        let right = first.is_some_and(|it| has_common_name(it.subject(), issuer));
        if right { Ok(()) } else { Err(webpki::Error::UnknownIssuer) }
    };
    let time = UnixTime::since_unix_epoch(Duration::from_secs(now.timestamp().unsigned_abs()));
    let algorithms = webpki::ALL_VERIFICATION_ALGS;
    signer
        .verify_for_usage(
            algorithms,
            &roots,
            authorities,
            time,
            AnyPurpose,
            None,
            Some(&through_issuer),
        )
        .map_err(|error| match error {
            webpki::Error::CertExpired { .. } | webpki::Error::CertNotValidYet { .. } => {
                message!("Its certificate has expired, or this computer's clock is wrong.")
            }
            _ => untrusted(),
        })?;
    signer
        .verify_signature(RSA_PKCS1_2048_8192_SHA256, jws.signed.as_bytes(), &jws.signature)
        .map_err(|_| message!("Its signature does not match its content."))
}

/// Looks in a trusted DER name for the attribute 2.5.4.3, a string tag, and exactly `name`.
fn has_common_name(subject: &[u8], name: &str) -> bool {
    subject.windows(7 + name.len()).any(|window| match window {
        [0x06, 0x03, 0x55, 0x04, 0x03, _, length, text @ ..] => {
            usize::from(*length) == name.len() && text == name.as_bytes()
        }
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn admits(environment: Environment, x5u: &str) -> bool {
        let base = Provider::Tpay.base_url(environment).unwrap_or_default();
        addresses(x5u, &certificate_folder(base, environment)).is_some()
    }

    #[test]
    fn each_environment_admits_only_its_own_certificate_host() {
        let production = "https://secure.tpay.com/x509/notifications-jws.pem";
        let sandbox = "https://secure.sandbox.tpay.com/x509/notifications-jws.pem";
        assert!(admits(Environment::Production, production));
        assert!(admits(Environment::Production, "https://SECURE.tpay.com:443/x509/next.pem"));
        assert!(admits(Environment::Sandbox, sandbox));
        assert!(!admits(Environment::Production, sandbox));
        assert!(!admits(Environment::Sandbox, production));
    }

    #[test]
    fn a_look_alike_address_is_refused() {
        for x5u in [
            "https://secure.tpay.com.example.org/x509/notifications-jws.pem",
            "https://secure.tpay.com@example.org/x509/notifications-jws.pem",
            "https://example.org\\@secure.tpay.com/x509/notifications-jws.pem",
            "https://user@secure.tpay.com/x509/notifications-jws.pem",
            "https://secure.tpay.com:8443/x509/notifications-jws.pem",
            "https://secure.tpay.com./x509/notifications-jws.pem",
            "https://secure.tp\u{430}y.com/x509/notifications-jws.pem",
            "http://secure.tpay.com/x509/notifications-jws.pem",
            "https://secure.tpay.com/uploads/notifications-jws.pem",
            "https://secure.tpay.com/x509/../uploads/notifications-jws.pem",
            "https://secure.tpay.com/x509/..%2Fuploads.pem",
            "https://secure.tpay.com/x509/notifications-jws.pem?next=https://example.org",
            "https://example.org/https://secure.tpay.com/x509/notifications-jws.pem",
            "/x509/notifications-jws.pem",
        ] {
            assert!(!admits(Environment::Production, x5u), "{x5u}");
        }
    }

    #[test]
    fn only_a_detached_rs256_signature_is_read() {
        let jws = |header: &str, payload: &str| {
            read_jws(&format!("{}.{payload}.AAAA", URL_SAFE_NO_PAD.encode(header)), b"body")
        };
        assert!(jws(r#"{"alg":"RS256","x5u":"u"}"#, "").is_some());
        assert!(jws(r#"{"alg":"RS256","x5u":"u"}"#, "Ym9keQ").is_none());
        assert!(jws(r#"{"alg":"none","x5u":"u"}"#, "").is_none());
        assert!(jws(r#"{"alg":"HS256","x5u":"u"}"#, "").is_none());
        assert!(jws(r#"{"alg":"RS256","x5u":"u","crit":["b64"]}"#, "").is_none());
    }
}
