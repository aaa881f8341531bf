//! The OS keychain. Every call may block for a while, and none falls back to another store.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError, Weak, mpsc};
use std::time::Duration;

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
/// A locked keychain asks for its password, and waits for ever if nobody is there.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(20);

/// Can be upgraded while a keychain call that timed out is still waiting for its answer.
static UNANSWERED: Mutex<Weak<()>> = Mutex::new(Weak::new());

pub(crate) type Fields = BTreeMap<CredentialField, String>;

/// Connects each time, because the keychain may start after Duebook does.
fn entry(key: &str) -> Result<Entry> {
    Store::new().and_then(|store| store.build(SERVICE, key, None)).map_err(unavailable)
}

/// Runs a keychain call on a thread that the program does not wait for when it ends. No second
/// prompt is put up while the first is unanswered.
fn with_entry<T: Send + 'static>(
    key: &str,
    call: impl FnOnce(Entry) -> Result<T> + Send + 'static,
) -> Result<T> {
    let unanswered = || UNANSWERED.lock().unwrap_or_else(PoisonError::into_inner);
    let locked = || {
        let message = message!(
            "The system keychain has not answered. It may be locked: unlock it, or keep the credentials in environment variables."
        );
        Error::new(ErrorCode::NoKeychain, message)
    };
    if unanswered().strong_count() > 0 {
        return Err(locked());
    }
    let (key, alive, (sender, answer)) = (key.to_owned(), Arc::new(()), mpsc::channel());
    let waiting = Arc::downgrade(&alive);
    let work = move || {
        let _ = sender.send(entry(&key).and_then(call));
        drop(alive);
    };
    std::thread::Builder::new().spawn(work).map_err(unavailable)?;
    answer.recv_timeout(ANSWER_TIMEOUT).unwrap_or_else(|_| {
        *unanswered() = waiting;
        Err(locked())
    })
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
    with_entry(key, |entry| match entry.get_password() {
        Ok(text) => Ok(serde_json::from_str(&text).unwrap_or_default()),
        Err(keyring_core::Error::NoEntry) => Ok(Fields::new()),
        Err(error) => Err(unavailable(error)),
    })
}

pub(crate) fn write(key: &str, fields: &Fields) -> Result<()> {
    let text = json(fields)?;
    with_entry(key, move |entry| entry.set_password(&text).map_err(unavailable))
}

pub(crate) fn delete(key: &str) -> Result<()> {
    with_entry(key, |entry| entry.delete_credential().map_err(unavailable))
}
