//! Showing and hiding the one window. Closing only hides it, so its page keeps its state.

use std::sync::Arc;

use duebook_engine::{Host, Instance, Summons};
use serde::Serialize;
use tauri::{AppHandle, Emitter, Manager};

const LABEL: &str = "main";

/// What the page is asked to bring up.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    Attention,
    Demo,
    Quitting,
}

pub fn show(app: &AppHandle) {
    let Some(window) = app.get_webview_window(LABEL) else { return };
    if let Err(error) = window.show().and(window.unminimize()).and(window.set_focus()) {
        tracing::warn!(%error, "the window was not shown");
    }
}

pub fn show_about(app: &AppHandle, subject: Subject) {
    show(app);
    if let Err(error) = app.emit("wanted", subject) {
        tracing::warn!(%error, "the window was not told why it is wanted");
    }
}

pub fn hide(app: &AppHandle) {
    if let Some(Err(error)) = app.get_webview_window(LABEL).map(|window| window.hide()) {
        tracing::warn!(%error, "the window was not hidden");
    }
}

pub async fn show_unless_in_tray(app: AppHandle, host: Arc<Host>) {
    if !host.can_start_hidden().await {
        show(&app);
    }
}

pub async fn answer_summons(app: AppHandle, instance: Arc<Instance>) {
    loop {
        match instance.summoned().await {
            Summons::Show => show(&app),
            Summons::ShowDemo => show_about(&app, Subject::Demo),
        }
    }
}
