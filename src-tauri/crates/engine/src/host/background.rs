//! Running with the window closed: its settings, and what closing and quitting do. All of it is
//! about the real records, whichever the window shows.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use chrono::TimeDelta;
use duebook_billing::{Money, Time, message};
use serde::{Deserialize, Serialize};
use sqlx::Row;
use tokio::sync::{Notify, watch};
use ts_rs::TS;

use super::Host;
use super::desktop::{Desktop, Translations};
use crate::charging::ChargerState;
use crate::store::Columns;
use crate::{Engine, Error, Result, settings};

const KEEP_IN_TRAY: &str = "keep_in_tray";
pub(super) const NOTIFY: &str = "desktop_notifications";
const EXPLAIN_TRAY: &str = "explain_tray";
/// A page that has crashed must not make the app impossible to quit.
const WINDOW_PATIENCE: Duration = Duration::from_secs(10);
/// At login the panel may start after Duebook.
const TRAY_PATIENCE_SECONDS: u32 = 15;

#[derive(Default)]
pub(super) struct Background {
    pub desktop: OnceLock<Arc<dyn Desktop>>,
    /// `None` until the window has loaded.
    pub translations: watch::Sender<Option<Translations>>,
    notice_read: Notify,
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

/// The next charge that only Duebook can send.
#[derive(Clone, Debug, Serialize, TS)]
pub struct QuitNotice {
    pub name: String,
    pub amount: Money,
    pub due_at: Time,
    /// Subscriptions with a charge in the next seven days.
    pub due_in_a_week: i64,
    pub max_lateness_days: u32,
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
    /// Only the first call counts.
    pub fn attach(&self, desktop: Arc<dyn Desktop>) {
        let _ = self.background.desktop.set(desktop);
    }

    pub(super) async fn real(&self) -> Option<(Engine, Option<ChargerState>)> {
        let real = self.real.read().await;
        let session = real.as_ref()?.as_ref().ok()?;
        Some((session.engine.clone(), session.charger()))
    }

    /// The real engine, if it is to go on in a tray.
    async fn staying(&self) -> Option<Engine> {
        let (engine, _) = self.real().await?;
        is_on(&engine, KEEP_IN_TRAY).await.ok()?.then_some(engine)
    }

    async fn has_tray(&self) -> bool {
        self.on_desktop(|desktop| desktop.has_tray()).await.unwrap_or(false)
    }

    /// Whether a start at login can do without the window. Waits a while for the tray.
    pub async fn can_start_hidden(&self) -> bool {
        for _ in 0..TRAY_PATIENCE_SECONDS {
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

    /// Quits at once, unless a charge depends on Duebook: then the window asks first.
    pub async fn request_quit(&self) {
        if let Ok(Some(_)) = self.next_charge().await {
            let read = self.background.notice_read.notified();
            let _ = self.on_desktop(|desktop| desktop.ask_about_quitting()).await;
            if tokio::time::timeout(WINDOW_PATIENCE, read).await.is_ok() {
                return;
            }
        }
        let _ = quit(self, ()).await;
    }

    async fn next_charge(&self) -> Result<Option<QuitNotice>> {
        let engine = match self.real().await {
            Some((engine, charger)) if charger != Some(ChargerState::Elsewhere) => engine,
            _ => return Ok(None),
        };
        let max_lateness_days = engine.billing_settings(()).await?.max_lateness_days;
        // A retry is for its own iteration's amount, which a later price does not change.
        let query = sqlx::query(
            "SELECT p.name, s.currency, s.next_charge_at,
                    coalesce((SELECT amount_minor FROM iterations i
                              WHERE i.subscription_id = s.id AND i.live = 1 AND i.status = 'open'
                                AND s.next_charge_at IN (i.next_attempt_at, i.requested_at)),
                             s.amount_minor) AS amount_minor,
                    (SELECT count(*) FROM subscriptions
                     WHERE runner = 'local' AND next_charge_at <= ?) AS soon
             FROM subscriptions s JOIN payers p ON p.id = s.payer_id
             WHERE s.runner = 'local' AND s.next_charge_at IS NOT NULL
             ORDER BY s.next_charge_at, s.id LIMIT 1",
        );
        let query = query.bind((engine.now() + TimeDelta::weeks(1)).timestamp());
        let Some(row) = query.fetch_optional(&mut *engine.read().await?).await? else {
            return Ok(None);
        };
        Ok(Some(QuitNotice {
            name: row.try_get("name")?,
            amount: Money {
                minor: row.try_get("amount_minor")?,
                currency: row.parsed("currency")?,
            },
            due_at: row.time("next_charge_at")?,
            due_in_a_week: row.try_get("soon")?,
            max_lateness_days,
        }))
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
    let closed = || Error::refused(message!("The data folder is closed."));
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

pub(super) async fn quit_notice(host: &Host, (): ()) -> Result<Option<QuitNotice>> {
    let notice = host.next_charge().await?;
    host.background.notice_read.notify_waiters();
    Ok(notice)
}

pub(super) async fn quit(host: &Host, (): ()) -> Result<()> {
    host.on_desktop(|desktop| desktop.quit()).await
}
