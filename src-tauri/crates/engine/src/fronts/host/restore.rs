//! Backups as the window sees them. None of this needs a database that can be opened.

use std::path::PathBuf;

use duebook_billing::message;
use serde::Deserialize;
use ts_rs::TS;

use super::Host;
use crate::upkeep::backups::{self, Backup};
use crate::{Error, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct RestoreRequest {
    pub path: PathBuf,
}

pub(super) async fn list(host: &Host, (): ()) -> Result<Vec<Backup>> {
    let demo = host.demo.read().await.as_ref().map(|(demo, _)| demo.engine().data_dir().to_owned());
    Ok(backups::list(&demo.map_or_else(|| host.data_dir(), Ok)?))
}

pub(super) async fn restore(host: &Host, request: RestoreRequest) -> Result<()> {
    replace_database(host, Some(request.path)).await
}

pub(super) async fn undo(host: &Host, (): ()) -> Result<()> {
    replace_database(host, None).await
}

/// Closes the database for a restore, and opens whatever is there afterwards.
async fn replace_database(host: &Host, backup: Option<PathBuf>) -> Result<()> {
    if host.demo.read().await.is_some() {
        return Err(Error::refused(message!("The demo cannot be restored. Reset it instead.")));
    }
    let (options, mut slot) = (host.options.clone()?, host.real.write().await);
    if let Some(Ok(session)) = slot.take() {
        session.close().await;
    }
    let (folder, now) = (&options.data_dir, options.clock.now());
    let restored = match backup {
        Some(backup) => backups::restore(folder, &backup, now).await,
        None => backups::undo_restore(folder, now).await,
    };
    host.open_real(&mut slot).await;
    restored.map(drop)
}
