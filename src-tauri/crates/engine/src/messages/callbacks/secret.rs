//! An account's signing secret. It is a private file in the state folder: a backup or a copy of
//! the database must not let anyone forge a payment, and a server has no keychain.

use std::io::{ErrorKind, Write as _};
use std::path::PathBuf;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use duebook_billing::{Message, Runner, message};
use hmac::{Hmac, KeyInit, Mac};
use serde::Deserialize;
use sha2::Sha256;
use ts_rs::TS;

use crate::accounts::{self, Account};
use crate::base::files::{create_private_dir, open_private, publish};
use crate::store::Write;
use crate::{Engine, Error, ErrorCode, Result};

const PREFIX: &str = "whsec_";
const KEY_BYTES: usize = 32;

#[derive(Clone, Debug, Deserialize, TS)]
pub struct CallbackSecretRequest {
    pub account: String,
    /// Replace it. The old one signs nothing more.
    pub renew: bool,
}

#[derive(Clone)]
pub(super) struct Key([u8; KEY_BYTES]);

impl Key {
    fn text(&self) -> String {
        format!("{PREFIX}{}", STANDARD.encode(self.0))
    }

    /// The value of Standard Webhooks' `webhook-signature` header.
    pub fn sign(&self, id: &str, timestamp: i64, body: &str) -> String {
        // HMAC pads a short key with zeros to the hash's block.
        let mut block = [0; 64];
        block[..KEY_BYTES].copy_from_slice(&self.0);
        let mut mac = Hmac::<Sha256>::new(&block.into());
        mac.update(format!("{id}.{timestamp}.{body}").as_bytes());
        format!("v1,{}", STANDARD.encode(mac.finalize().into_bytes()))
    }
}

pub(crate) fn random<const BYTES: usize>() -> Result<[u8; BYTES]> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(|cause| {
        let why = message!("The system gives no random numbers: {cause}.", cause = cause);
        Error::new(ErrorCode::Storage, why)
    })?;
    Ok(bytes)
}

fn path(engine: &Engine, account: &Account) -> PathBuf {
    let name: String = account.ulid.chars().filter(char::is_ascii_alphanumeric).collect();
    engine.options().state_dir.join(format!("{name}.secret"))
}

/// `None` if there is no file, or none that Duebook wrote.
fn read(engine: &Engine, account: &Account) -> Result<Option<Key>> {
    let path = path(engine, account);
    let text = match std::fs::read(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        other => other.map_err(|error| Error::file(&path, &error))?,
    };
    let encoded = text.trim_ascii().strip_prefix(PREFIX.as_bytes());
    Ok(encoded.and_then(|it| STANDARD.decode(it).ok()?.try_into().ok()).map(Key))
}

/// Never makes a missing secret: the shop would refuse its signatures, and nobody would be told
/// why.
pub(super) fn key(engine: &Engine, account: &Account) -> Result<Key, Message> {
    read(engine, account).map_err(|error| error.message)?.ok_or_else(|| {
        message!(
            "This computer has no signing secret for the account. Get a new one, and give it to the shop."
        )
    })
}

/// The transaction keeps two processes from each making a secret of their own.
async fn make(engine: &Engine, write: &mut Write, account: &Account) -> Result<Key> {
    let (key, path) = (Key(random()?), path(engine, account));
    let draft = path.with_extension("draft");
    create_private_dir(&engine.options().state_dir)?;
    let written = open_private(&draft)?.write_all(key.text().as_bytes());
    written.map_err(|error| Error::file(&draft, &error))?;
    let note = message!("A new signing secret was made for {name}.", name = account.name);
    write.note(Some(engine.operator()), note).await?;
    publish(&draft, &path)?;
    Ok(key)
}

pub(crate) async fn ensure_secret(
    engine: &Engine,
    write: &mut Write,
    account: &Account,
) -> Result<()> {
    if read(engine, account)?.is_none() {
        make(engine, write, account).await?;
    }
    Ok(())
}

pub(super) async fn reveal(engine: &Engine, request: CallbackSecretRequest) -> Result<String> {
    let mut write = engine.write().await?;
    let account = accounts::named(&mut write, &request.account).await?;
    account.require(Runner::Local)?;
    if let Some(key) = read(engine, &account)?.filter(|_| !request.renew) {
        return Ok(key.text());
    }
    let key = make(engine, &mut write, &account).await?;
    write.commit().await?;
    Ok(key.text())
}
