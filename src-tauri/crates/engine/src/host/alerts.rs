//! Desktop notifications: whatever has come to need a person since the last one, in one message.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use duebook_billing::message;
use tokio::time::{sleep, timeout};

use super::Host;
use super::background::{NOTIFY, is_on};
use super::matters::{failing, lines, waiting};
use crate::charging::ChargerState;
use crate::files::{open_private, publish};
use crate::{Error, Result};

/// The keys of what has been told and still waits. It is outside the database so that a restore
/// does not tell it all again.
const TOLD_FILE: &str = "notified.txt";
/// Lets the failures of one run of charges arrive together.
const GATHER: Duration = Duration::from_secs(3);
const REST_AFTER_TELLING: Duration = Duration::from_secs(30);
/// A warning can fall due with no commit.
const LOOK_AT_LEAST_EVERY: Duration = Duration::from_secs(300);
const LANGUAGE_PATIENCE: Duration = Duration::from_secs(30);

fn save(path: &Path, keys: &BTreeSet<String>) -> Result<()> {
    let draft = path.with_extension("new");
    let text: String = keys.iter().flat_map(|key| [key.as_str(), "\n"]).collect();
    let mut file = open_private(&draft)?;
    let written = file.set_len(0).and_then(|()| file.write_all(text.as_bytes()));
    written.map_err(|error| Error::file(&draft, &error))?;
    drop(file);
    publish(&draft, path)
}

/// Remembers what has been told. The file can fail with the disk, so memory has the last word.
#[derive(Default)]
pub struct Alerts {
    told: Option<BTreeSet<String>>,
    count: usize,
}

impl Alerts {
    /// Keeps the tray's words current and tells the news, for as long as the program runs.
    pub async fn watch(host: Arc<Host>) {
        let (mut alerts, mut changes) = (Self::default(), host.changes());
        let mut language = host.background.translations.subscribe();
        host.label_tray(0).await;
        let _ = timeout(LANGUAGE_PATIENCE, language.wait_for(Option::is_some)).await.is_ok();
        loop {
            host.label_tray(alerts.count).await;
            sleep(GATHER).await;
            changes.mark_unchanged();
            let told = alerts.tell(&host).await.unwrap_or_else(|error| {
                tracing::debug!(%error, "no desktop notification");
                false
            });
            language.mark_unchanged();
            host.label_tray(alerts.count).await;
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
        let Some((engine, charger)) = host.real().await else { return Ok(false) };
        let path = engine.data_dir().join(TOLD_FILE);
        let told = self.told.get_or_insert_with(|| {
            std::fs::read_to_string(&path).unwrap_or_default().lines().map(str::to_owned).collect()
        });
        let title = message!("Duebook needs your attention");
        let matters = match waiting(&engine, charger.as_ref()).await {
            Ok(matters) => matters,
            Err(_) if matches!(charger, Some(ChargerState::Failing { .. })) => {
                if told.contains("failing") {
                    return Ok(false);
                }
                host.notify(title, vec![failing()]).await?;
                return Ok(told.insert("failing".to_owned()));
            }
            Err(error) => return Err(error),
        };
        self.count = matters.len();
        let news = lines(matters.iter().filter(|matter| !told.contains(&matter.key)));
        let telling = !news.is_empty() && is_on(&engine, NOTIFY).await?;
        if telling {
            host.notify(title, news).await?;
        }
        let keys: BTreeSet<String> = matters.into_iter().map(|matter| matter.key).collect();
        if keys != *told {
            *told = keys;
            if let Err(error) = save(&path, told) {
                tracing::warn!(%error, "notifications may be repeated after a restart");
            }
        }
        Ok(telling)
    }
}
