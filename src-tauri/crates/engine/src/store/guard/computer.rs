//! Keeping the mark on the computer that wrote it.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use sha2::{Digest, Sha256};

/// A digest of the system's own id for this computer. A container may have none.
pub(super) static THIS_COMPUTER: LazyLock<Option<u64>> = LazyLock::new(|| {
    let id = machine_uid::get().ok().filter(|id| !id.trim().is_empty())?;
    let digest = Sha256::digest(format!("duebook {}", id.trim()));
    Some(u64::from_be_bytes(*digest.first_chunk()?))
});

/// Time Machine would bring an old mark back along with the old database. Windows keeps the state
/// folder out of File History and roaming profiles by itself, and Linux has no such setting.
pub(super) fn exclude_from_system_backups(state_dir: &Path) {
    if !cfg!(target_os = "macos") {
        return;
    }
    let mut exclude = Command::new("/usr/bin/tmutil");
    exclude.arg("addexclusion").arg(state_dir).stdout(Stdio::null()).stderr(Stdio::null());
    // It can take seconds, and the caller holds the database.
    std::thread::spawn(move || {
        if !exclude.status().is_ok_and(|status| status.success()) {
            tracing::warn!("the state folder could not be left out of Time Machine");
        }
    });
}
