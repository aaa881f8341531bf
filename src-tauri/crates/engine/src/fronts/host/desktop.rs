//! What the host needs from the computer's desktop, and the language in which it speaks to it.

use std::collections::BTreeMap;
use std::sync::Arc;

use duebook_billing::{Message, message};
use serde::Deserialize;
use ts_rs::TS;

use super::Host;
use crate::waiting::health::ChargingStatus;
use crate::{Error, Result};

/// The shell's side. Every method may block. Text is plain, and an error is its cause in words.
pub trait Desktop: Send + Sync {
    /// Whether an icon is showing in a tray now.
    fn has_tray(&self) -> bool;
    fn label_tray(&self, labels: TrayLabels);
    fn notify(&self, title: &str, body: &str) -> Result<(), String>;
    fn starts_at_login(&self) -> bool;
    fn set_starts_at_login(&self, wanted: bool) -> Result<(), String>;
    /// Has the window read `quit_notice` and put it to the person.
    fn ask_about_quitting(&self);
    fn hide_window(&self);
    fn quit(&self);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TrayLabels {
    /// Whether charging works. It is only shown, and cannot be chosen.
    pub charging: String,
    pub open: String,
    pub attention: String,
    pub quit: String,
}

/// The window's language: each English template's translation.
#[derive(Clone, Debug, Default, Deserialize, TS)]
pub struct Translations {
    pub templates: BTreeMap<String, String>,
}

pub(super) async fn set_translations(host: &Host, translations: Translations) -> Result<()> {
    host.background.translations.send_replace(Some(translations));
    Ok(())
}

impl Host {
    pub(super) fn say(&self, mut message: Message) -> String {
        let translations = self.background.translations.borrow();
        if let Some(text) = translations.as_ref().and_then(|it| it.templates.get(&message.template))
        {
            message.template.clone_from(text);
        }
        message.to_string()
    }

    pub(super) async fn on_desktop<T: Send + 'static>(
        &self,
        work: impl FnOnce(&dyn Desktop) -> T + Send + 'static,
    ) -> Result<T> {
        let absent = || Error::refused(message!("The desktop does not answer."));
        let desktop: Arc<dyn Desktop> = self.background.desktop.get().ok_or_else(absent)?.clone();
        tokio::task::spawn_blocking(move || work(&*desktop)).await.map_err(|_| absent())
    }

    pub(super) async fn notify(&self, title: Message, lines: Vec<Message>) -> Result<()> {
        let title = self.say(title);
        let body = lines.into_iter().map(|line| self.say(line)).collect::<Vec<_>>().join("\n");
        self.on_desktop(move |desktop| desktop.notify(&title, &body)).await?.map_err(|cause| {
            Error::refused(message!(
                "This desktop showed no notification ({cause}).",
                cause = cause
            ))
        })
    }

    /// With how charging is doing and how much waits, once the real records have been looked at.
    pub(super) async fn label_tray(&self, shown: Option<(ChargingStatus, usize)>) {
        let (charging, waiting) = (shown.map(|it| it.0), shown.map_or(0, |it| it.1));
        let labels = TrayLabels {
            charging: self.say(match charging {
                Some(ChargingStatus::Working) => message!("Charging works"),
                Some(ChargingStatus::Partly) => message!("Some charges are not going out"),
                Some(ChargingStatus::Failing | ChargingStatus::Stopped) | None => {
                    message!("Not charging")
                }
            }),
            open: self.say(message!("Open Duebook")),
            attention: self.say(match waiting {
                0 => message!("Nothing needs attention"),
                count => message!("Needs attention: {count}", count = count),
            }),
            quit: self.say(message!("Quit Duebook")),
        };
        let _ = self.on_desktop(|desktop| desktop.label_tray(labels)).await;
    }
}
