//! A made-up certificate authority in the shape of Tpay's: one root, and an intermediate for each
//! environment. It is generated once for each process, when first needed.

use std::sync::LazyLock;

use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::signature::{RSA_PKCS1_SHA256, RsaKeyPair};
use base64::Engine as _;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use rcgen::{
    BasicConstraints, CertificateParams, CertifiedIssuer, DistinguishedName, DnType, IsCa, KeyPair,
    date_time_ymd,
};
use serde_json::json;

use super::error;
use crate::call::{Call, Handled};
use crate::reply::Reply;
use crate::simulators::World;

pub const SIGNER_FILE: &str = "notifications-jws.pem";
pub const SANDBOX_SIGNER_FILE: &str = "sandbox-jws.pem";
pub const EXPIRED_SIGNER_FILE: &str = "expired-jws.pem";
pub const STRANGER_FILE: &str = "stranger-jws.pem";

struct Authority {
    key: RsaKeyPair,
    files: Vec<(&'static str, String)>,
}

static AUTHORITY: LazyLock<Authority> =
    LazyLock::new(|| generate().expect("the certificates' parameters are the sandbox's own"));

fn named(name: &str) -> CertificateParams {
    let mut params = CertificateParams::default();
    params.distinguished_name = DistinguishedName::new();
    params.distinguished_name.push(DnType::OrganizationName, "Duebook sandbox (made up)");
    params.distinguished_name.push(DnType::CommonName, name);
    params
}

fn authority(name: &str) -> CertificateParams {
    let mut params = named(name);
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params
}

fn pem(der: &[u8]) -> String {
    let lines: String = der.chunks(48).map(|chunk| STANDARD.encode(chunk) + "\n").collect();
    format!("-----BEGIN CERTIFICATE-----\n{lines}-----END CERTIFICATE-----\n")
}

/// An RSA key is slow to make, so the signers share one and the authorities use elliptic curves.
fn generate() -> Result<Authority, Box<dyn std::error::Error>> {
    let root = CertifiedIssuer::self_signed(authority("KIP SA Root CA"), KeyPair::generate()?)?;
    let under_root =
        |name| CertifiedIssuer::signed_by(authority(name), KeyPair::generate()?, &root);
    let (production, sandbox) = (under_root("KIP SA HA CA")?, under_root("KIP SA Sandbox CA")?);
    let stranger = CertifiedIssuer::self_signed(authority("KIP SA HA CA"), KeyPair::generate()?)?;

    let key = KeyPair::generate_for(&rcgen::PKCS_RSA_SHA256)?;
    let (current, mut expired) = (named("notification.example"), named("notification.example"));
    expired.not_after = date_time_ymd(2000, 1, 1);
    let bundle = [production.der(), sandbox.der(), root.der()].map(|der| pem(der)).concat();
    // Tpay's own sandbox puts a text dump before the PEM block.
    let dump = "Certificate:\n    Data:\n        Version: 3 (0x2)\n".to_owned();
    let files = vec![
        ("tpay-jws-root.pem", bundle),
        (SIGNER_FILE, pem(current.signed_by(&key, &production)?.der())),
        (SANDBOX_SIGNER_FILE, dump + &pem(current.signed_by(&key, &sandbox)?.der())),
        (EXPIRED_SIGNER_FILE, pem(expired.signed_by(&key, &production)?.der())),
        (STRANGER_FILE, pem(current.signed_by(&key, &stranger)?.der()) + &pem(stranger.der())),
    ];
    let key = RsaKeyPair::from_pkcs8(key.serialized_der()).map_err(|error| error.to_string())?;
    Ok(Authority { key, files })
}

/// The value of `X-JWS-Signature`.
pub fn sign(x5u: &str, body: &str) -> String {
    let header = URL_SAFE_NO_PAD.encode(json!({ "alg": "RS256", "x5u": x5u }).to_string());
    let signed = format!("{header}.{}", URL_SAFE_NO_PAD.encode(body));
    let key = &AUTHORITY.key;
    let mut signature = vec![0; key.public_modulus_len()];
    key.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), signed.as_bytes(), &mut signature)
        .expect("the buffer has the key's length");
    format!("{header}..{}", URL_SAFE_NO_PAD.encode(signature))
}

pub fn certificate(_: &mut World, call: &Call) -> Handled {
    let file = AUTHORITY.files.iter().find(|(name, _)| *name == call.id);
    let (_, text) = file.ok_or_else(|| error(404, "general", "", "No such file"))?;
    Ok(Reply { body: text.clone(), ..Reply::json(200, &json!(null)) })
}
