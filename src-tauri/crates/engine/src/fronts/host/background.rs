//! Running with the window closed: its settings, and what closing does. All of it is about the real
//! records, whichever the window shows.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use duebook_billing::message;
use serde::{Deserialize, Serialize};
use tokio::sync::{Notify, watch};
use ts_rs::TS;

use super::desktop::{Desktop, Translations};
use super::{Host, closed};
use crate::store::settings;
use crate::{Engine, Error, Result};

const KEEP_IN_TRAY: &str = "keep_in_tray";
pub(super) const NOTIFY: &str = "desktop_notifications";
const EXPLAIN_TRAY: &str = "explain_tray";
/// At login the panel may start after Duebook.
const TRAY_WAIT_SECONDS: u32 = 15;

#[derive(Default)]
pub(super) struct Background {
    pub desktop: OnceLock<Arc<dyn Desktop>>,
    /// `None` until the window has loaded.
    pub translations: watch::Sender<Option<Translations>>,
    pub notice_read: Notify,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct BackgroundSettings {
    pub has_tray: bool,
    pub keep_in_tray: bool,
    pub notify: bool,
    /// As the system has it now.
    pub start_at_login: bool,
}

/// What is absent stays as it is.
#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct BackgroundChange {
    pub keep_in_tray: Option<bool>,
    pub notify: Option<bool>,
    pub start_at_login: Option<bool>,
}

/// Each of these switches is on until it is turned off.
pub(super) async fn is_on(engine: &Engine, key: &str) -> Result<bool> {
    Ok(settings::get(&mut *engine.read().await?, key).await? != Some(0))
}

async fn switch(engine: &Engine, key: &str, on: bool) -> Result<()> {
    let mut write = engine.write().await?;
    settings::set(&mut write, key, on.into()).await?;
    write.commit().await
}

impl Host {
    /// Connects the host to the desktop. Later calls are ignored.
    pub fn attach(&self, desktop: Arc<dyn Desktop>) {
        let _ = self.background.desktop.set(desktop);
    }

    /// The real engine, if the settings keep it running in the tray when the window closes.
    async fn staying(&self) -> Option<Engine> {
        let (engine, _) = self.real().await?;
        is_on(&engine, KEEP_IN_TRAY).await.ok()?.then_some(engine)
    }

    async fn has_tray(&self) -> bool {
        self.on_desktop(|desktop| desktop.has_tray()).await.unwrap_or(false)
    }

    /// Whether a start at login can do without the window. Waits a while for the tray.
    pub async fn can_start_hidden(&self) -> bool {
        for _ in 0..TRAY_WAIT_SECONDS {
            if self.staying().await.is_none() {
                break;
            }
            if self.has_tray().await {
                return true;
            }
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        false
    }

    /// The person closed the window: it goes to the tray, or else this is quitting.
    pub async fn close_window(&self) {
        let engine = match self.staying().await {
            Some(engine) if self.has_tray().await => engine,
            _ => return self.request_quit().await,
        };
        let _ = self.on_desktop(|desktop| desktop.hide_window()).await;
        if let Err(error) = self.explain_tray_once(&engine).await {
            tracing::info!(%error, "the tray was not explained");
        }
    }

    async fn explain_tray_once(&self, engine: &Engine) -> Result<()> {
        if !is_on(engine, EXPLAIN_TRAY).await? || !is_on(engine, NOTIFY).await? {
            return Ok(());
        }
        let body = message!("It goes on collecting payments. Quit it from its icon in the tray.");
        self.notify(message!("Duebook is still running"), vec![body]).await?;
        switch(engine, EXPLAIN_TRAY, false).await
    }
}

pub(super) async fn show(host: &Host, (): ()) -> Result<Option<BackgroundSettings>> {
    let Some((engine, _)) = host.real().await else { return Ok(None) };
    Ok(Some(BackgroundSettings {
        has_tray: host.has_tray().await,
        keep_in_tray: is_on(&engine, KEEP_IN_TRAY).await?,
        notify: is_on(&engine, NOTIFY).await?,
        start_at_login: host.on_desktop(|desktop| desktop.starts_at_login()).await?,
    }))
}

pub(super) async fn change(host: &Host, change: BackgroundChange) -> Result<()> {
    let (engine, _) = host.real().await.ok_or_else(closed)?;
    if let Some(wanted) = change.start_at_login {
        let set = host.on_desktop(move |desktop| desktop.set_starts_at_login(wanted)).await?;
        set.map_err(|cause| {
            Error::refused(message!("Start at login was not changed ({cause}).", cause = cause))
        })?;
    }
    for (key, wanted) in [(KEEP_IN_TRAY, change.keep_in_tray), (NOTIFY, change.notify)] {
        if let Some(wanted) = wanted {
            switch(&engine, key, wanted).await?;
        }
    }
    Ok(())
}

pub(super) async fn try_notification(host: &Host, (): ()) -> Result<()> {
    let body = message!("This is how Duebook tells you that something needs you.");
    host.notify(message!("Notifications work"), vec![body]).await
}
