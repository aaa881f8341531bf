//! The desktop, as the engine's host uses it.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use duebook_engine::{Desktop, TrayLabels};
use tauri::AppHandle;

use crate::login_entry::LoginEntry;
use crate::system::{self, System};
use crate::tray::Tray;
use crate::window::{self, Subject};

#[derive(Default)]
struct TrayState {
    labels: Option<TrayLabels>,
    /// Added once there is a tray to add it to.
    icon: Option<Tray>,
}

pub struct Shell {
    app: AppHandle,
    system: System,
    /// Made at the start, because the program's path is lost when an upgrade replaces it.
    login: Result<LoginEntry, String>,
    tray: Mutex<TrayState>,
}

impl Shell {
    pub fn new(app: AppHandle, data: Option<&Path>) -> Self {
        let login = LoginEntry::new(data).map_err(|error| error.to_string());
        Self { system: System::new(app.clone()), app, login, tray: Mutex::default() }
    }

    fn tray(&self) -> MutexGuard<'_, TrayState> {
        self.tray.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Desktop for Shell {
    fn has_tray(&self) -> bool {
        if !self.system.has_tray() {
            return false;
        }
        let tray = &mut *self.tray();
        if let (None, Some(labels)) = (&tray.icon, &tray.labels) {
            let added = Tray::add(&self.app, labels);
            tray.icon = added.inspect_err(|error| tracing::warn!(%error, "no tray icon")).ok();
        }
        tray.icon.is_some()
    }

    fn label_tray(&self, labels: TrayLabels) {
        let mut tray = self.tray();
        let changed = tray.labels.replace(labels.clone()).as_ref() != Some(&labels);
        let Some(icon) = &tray.icon else {
            drop(tray);
            self.has_tray();
            return;
        };
        if changed && let Err(error) = icon.label(&labels) {
            tracing::warn!(%error, "the tray's menu was not changed");
        }
    }

    fn notify(&self, title: &str, body: &str) -> Result<(), String> {
        self.system.notify(title, body)
    }

    fn starts_at_login(&self) -> bool {
        self.login.as_ref().is_ok_and(system::starts_at_login)
    }

    fn set_starts_at_login(&self, wanted: bool) -> Result<(), String> {
        system::set_starts_at_login(self.login.as_ref().map_err(String::clone)?, wanted)
    }

    fn ask_about_quitting(&self) {
        window::show_about(&self.app, Subject::Quitting);
    }

    fn hide_window(&self) {
        window::hide(&self.app);
    }

    fn quit(&self) {
        self.app.exit(0);
    }
}
