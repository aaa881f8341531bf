//! Desktop notifications: whatever has come to need a person since the last one, in one message.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use duebook_billing::{Message, message};
use tokio::time::{sleep, timeout};

use super::Host;
use super::background::{NOTIFY, is_on};
use super::news::lines;
use crate::base::files::replace_private;
use crate::waiting::health::{self, ChargingStatus, TroubleKind};
use crate::waiting::query::{self, NamedItem};
use crate::{Engine, Result};

/// The keys of what has been told and still waits. It is outside the database so that a restore
/// does not tell it all again.
const TOLD_FILE: &str = "notified.txt";
/// Lets the failures of one run of charges arrive together.
const GATHER: Duration = Duration::from_secs(3);
const REST_AFTER_TELLING: Duration = Duration::from_secs(30);
/// A warning can fall due with no commit.
const LOOK_AT_LEAST_EVERY: Duration = Duration::from_secs(300);
const LANGUAGE_PATIENCE: Duration = Duration::from_secs(30);

/// Remembers what has been told. The file can fail with the disk, so memory has the last word.
#[derive(Default)]
pub struct Alerts {
    told: Option<BTreeSet<String>>,
    /// How charging is doing and how much waits, as the tray last showed it.
    tray: Option<(ChargingStatus, usize)>,
}

impl Alerts {
    /// Keeps the tray's words current and tells the news, for as long as the program runs.
    pub async fn watch(host: Arc<Host>) {
        let (mut alerts, mut changes) = (Self::default(), host.changes());
        let mut language = host.background.translations.subscribe();
        host.label_tray(None).await;
        let _ = timeout(LANGUAGE_PATIENCE, language.wait_for(Option::is_some)).await.is_ok();
        loop {
            host.label_tray(alerts.tray).await;
            sleep(GATHER).await;
            changes.mark_unchanged();
            language.mark_unchanged();
            let told = alerts.tell(&host).await.unwrap_or_else(|error| {
                tracing::debug!(%error, "no desktop notification");
                false
            });
            let news = async {
                if told {
                    sleep(REST_AFTER_TELLING).await;
                }
                let _ = timeout(LOOK_AT_LEAST_EVERY, changes.changed()).await;
            };
            tokio::select! {
                () = news => {}
                _ = language.changed() => {}
            }
        }
    }

    /// Looks once, at the real records only, and says whether it notified. What could not be shown
    /// is still news the next time.
    pub async fn tell(&mut self, host: &Host) -> Result<bool> {
        let Some((engine, _)) = host.real().await else {
            self.tray = None;
            host.label_tray(None).await;
            return Ok(false);
        };
        let path = engine.data_dir().join(TOLD_FILE);
        let told = self.told.get_or_insert_with(|| {
            std::fs::read_to_string(&path).unwrap_or_default().lines().map(str::to_owned).collect()
        });
        let health = health::assess(&engine).await;
        let items = match waiting_items(&engine).await {
            Ok(items) => Some(items),
            // Trouble with the records must be told even when it keeps them from being read.
            Err(_) if !health.troubles.is_empty() => None,
            Err(error) => return Err(error),
        };
        let waiting = || items.iter().flatten();
        // An account's trouble is one of the items too.
        let is_item = |kind| kind == TroubleKind::Account && items.is_some();
        let other_troubles = health.troubles.iter().filter(|it| !is_item(it.kind)).count();
        self.tray = Some((health.charging, waiting().count() + other_troubles));
        host.label_tray(self.tray).await;

        let troubles = health.troubles.iter().filter(|trouble| !told.contains(&trouble.key));
        let mut news: Vec<Message> =
            troubles.flat_map(|it| [Some(it.title.clone()), it.cause.clone()]).flatten().collect();
        news.extend(lines(waiting().filter(|item| !told.contains(&item.key))));
        let telling = !news.is_empty() && is_on(&engine, NOTIFY).await.unwrap_or(true);
        if telling {
            host.notify(message!("Duebook needs your attention"), news).await?;
        }
        // What could not be read may still be waiting, so it stays told.
        let mut keys = if items.is_some() { BTreeSet::new() } else { told.clone() };
        keys.extend(health.troubles.into_iter().map(|trouble| trouble.key));
        keys.extend(waiting().map(|item| item.key.clone()));
        if keys != *told {
            *told = keys;
            let text: String = told.iter().flat_map(|key| [key.as_str(), "\n"]).collect();
            if let Err(error) = replace_private(&path, &text) {
                tracing::warn!(%error, "notifications may be repeated after a restart");
            }
        }
        Ok(telling)
    }
}

async fn waiting_items(engine: &Engine) -> Result<Vec<NamedItem>> {
    query::named_items(&mut *engine.read().await?, engine.now()).await
}
