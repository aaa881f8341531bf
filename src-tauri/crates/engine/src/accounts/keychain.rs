//! The OS keychain. Every call may block, and none falls back to another store.

use std::collections::BTreeMap;

use duebook_billing::message;
use duebook_providers::CredentialField;
use keyring_core::Entry;
use keyring_core::api::CredentialStoreApi;

#[cfg(target_os = "macos")]
use apple_native_keyring_store::keychain::Store;
#[cfg(windows)]
use windows_native_keyring_store::Store;
#[cfg(target_os = "linux")]
use zbus_secret_service_keyring_store::Store;

use crate::store::json;
use crate::{Error, ErrorCode, Result};

const SERVICE: &str = "Duebook";

pub(crate) type Fields = BTreeMap<CredentialField, String>;

/// Connects each time, because the keychain may start after Duebook does.
fn entry(key: &str) -> Result<Entry> {
    Store::new().and_then(|store| store.build(SERVICE, key, None)).map_err(unavailable)
}

fn unavailable(cause: impl std::fmt::Display) -> Error {
    let message = message!(
        "The system keychain cannot be used ({cause}). Unlock or install one, or keep the credentials in environment variables.",
        cause = cause
    );
    Error::new(ErrorCode::NoKeychain, message)
}

pub(crate) async fn off_thread<T: Send + 'static>(
    call: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(call).await.map_err(unavailable)?
}

pub(super) fn probe() -> Result<()> {
    read("probe").map(drop)
}

/// Empty if there is no entry, or none that Duebook wrote.
pub(crate) fn read(key: &str) -> Result<Fields> {
    match entry(key)?.get_password() {
        Ok(text) => Ok(serde_json::from_str(&text).unwrap_or_default()),
        Err(keyring_core::Error::NoEntry) => Ok(Fields::new()),
        Err(error) => Err(unavailable(error)),
    }
}

pub(crate) fn write(key: &str, fields: &Fields) -> Result<()> {
    entry(key)?.set_password(&json(fields)?).map_err(unavailable)
}

pub(crate) fn delete(key: &str) -> Result<()> {
    entry(key)?.delete_credential().map_err(unavailable)
}
