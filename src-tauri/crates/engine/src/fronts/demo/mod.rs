//! The demo: the real engine on a folder of its own, charging the sandbox by a clock that can be
//! moved. It needs no keychain and no network.

mod accounts;
mod blik;
mod cards;
mod fena;
mod ipospays;
mod ledger;
mod mail;
mod payers;
mod phone;
mod refunds;
mod story;
mod tpay_hosted;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use chrono::{Months, TimeDelta, Utc};
use duebook_billing::{Time, words};
use duebook_sandbox::Sandbox;
use serde::{Deserialize, Serialize};
use tokio::task::JoinHandle;

pub use accounts::SandboxCredentials;
pub(crate) use cards::DemoCardEntry;
pub(crate) use fena::DemoAuthorisation;
pub(crate) use phone::{PhoneAnswer, PhonePrompt};

use crate::base::files::{create_private_dir, publish};
use crate::collecting::charging::ChargerLock;
use crate::collecting::mirroring::{self, SyncScope};
use crate::store::json;
use crate::{Clock, Engine, Error, Options, Provider, Result, Stop};

/// Written last when the demo is built, so a build that was cut off is started again.
const SAVED_FILE: &str = "demo.json";
const SAVE_PAUSE: std::time::Duration = std::time::Duration::from_secs(1);

words! {
    pub enum DemoStep { Day = "day", Week = "week", Month = "month" }
}

#[derive(Serialize, Deserialize)]
struct Saved {
    seconds_ahead: i64,
    sandbox: String,
}

/// What the demo has outside its database.
struct World {
    folder: PathBuf,
    sandbox: Sandbox,
    seconds_ahead: Arc<AtomicI64>,
}

pub(crate) struct Demo {
    engine: Engine,
    world: Arc<World>,
    saving: Option<JoinHandle<()>>,
}

/// A time at which the demo's history syncs a provider-run subscription.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PlannedSync {
    at: Time,
    subscription: String,
}

impl PlannedSync {
    /// At those of `times` that come before `today`, and then today.
    fn until(today: Time, times: impl Iterator<Item = Time>, subscription: &str) -> Vec<Self> {
        let times = times.take_while(|at| *at < today).chain([today]);
        times.map(|at| Self { at, subscription: subscription.to_owned() }).collect()
    }
}

impl World {
    fn save(&self) -> Result<()> {
        let seconds_ahead = self.seconds_ahead.load(Ordering::SeqCst);
        let text = json(&Saved { seconds_ahead, sandbox: self.sandbox.state() })?;
        let path = self.folder.join(SAVED_FILE);
        let draft = path.with_added_extension(format!("{}", fastrand::u32(..)));
        fs::write(&draft, text).map_err(|error| Error::file(&draft, &error))?;
        publish(&draft, &path)
    }
}

impl Demo {
    pub async fn open(folder: PathBuf) -> Result<Self> {
        let saved = fs::read(folder.join(SAVED_FILE)).ok();
        let saved: Option<Saved> = saved.and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let is_new = saved.is_none();
        if is_new {
            Self::erase(&folder)?;
            create_private_dir(&folder)?;
        }
        let mut demo = Self::start(folder, saved).await?;
        if is_new {
            // Unboxed, a debug build copies this future in each caller and overflows its stack.
            Box::pin(story::play(&demo)).await?;
            cards::prepare(&demo.engine).await?;
            crate::review::reports::catch_up(&demo.engine).await?;
            demo.world.save()?;
        }
        let (world, mut changes) = (demo.world.clone(), demo.engine.changes());
        demo.saving = Some(tokio::spawn(async move {
            while changes.changed().await.is_ok() && world.save().is_ok() {
                tokio::time::sleep(SAVE_PAUSE).await;
            }
        }));
        Ok(demo)
    }

    async fn start(folder: PathBuf, saved: Option<Saved>) -> Result<Self> {
        let seconds_ahead =
            Arc::new(AtomicI64::new(saved.as_ref().map_or(0, |it| it.seconds_ahead)));
        let ahead = seconds_ahead.clone();
        let clock =
            Clock::rehearsal(move || Utc::now() + TimeDelta::seconds(ahead.load(Ordering::SeqCst)));
        let state = saved.map(|saved| saved.sandbox);
        let sandbox = Sandbox::start(duebook_sandbox::Options {
            port: 0,
            clock: Some(clock.source()),
            state,
        });
        let sandbox = sandbox.await.map_err(|error| Error::file(&folder, &error))?;
        let options = Options::new(folder.join("data"), folder.join("state"));
        let options = Options {
            clock,
            connector: accounts::connector(sandbox.url()),
            operator: "demo".to_owned(),
            sends_mail: false,
            ..options
        };
        let engine = Engine::open(options).await?;
        Ok(Self { engine, world: Arc::new(World { folder, sandbox, seconds_ahead }), saving: None })
    }

    /// Removes only what the demo itself puts in its folder.
    pub fn erase(folder: &Path) -> Result<()> {
        let _ = fs::remove_file(folder.join(SAVED_FILE));
        for part in ["data", "state"].map(|name| folder.join(name)) {
            if part.exists() {
                fs::remove_dir_all(&part).map_err(|error| Error::file(&part, &error))?;
            }
        }
        Ok(())
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn close(self) {
        self.saving.iter().for_each(JoinHandle::abort);
        if let Err(error) = self.world.save() {
            tracing::warn!(%error, "the demo could not be saved");
        }
    }

    /// The continuous charger must be stopped first.
    pub async fn advance(&self, step: DemoStep) -> Result<()> {
        let now = self.engine.now();
        let until = match step {
            DemoStep::Day => now + TimeDelta::days(1),
            DemoStep::Week => now + TimeDelta::weeks(1),
            DemoStep::Month => now + Months::new(1),
        };
        let charger = ChargerLock::acquire(&self.engine).await?;
        while let Some(next) = self.pass(&charger, &[], until).await? {
            self.set_clock(next);
        }
        drop(charger);
        crate::review::reports::catch_up(&self.engine).await?;
        self.world.save()
    }

    /// Does what is due now, but syncs none of the `unsynced` providers. Returns the next time at
    /// which to stop on the way to `until`, or `None` once that is reached.
    async fn pass(
        &self,
        charger: &ChargerLock,
        unsynced: &[Provider],
        until: Time,
    ) -> Result<Option<Time>> {
        charger.charge(Stop::never()).await?;
        let unsynced = unsynced.iter().map(|it| accounts::name(*it).to_owned()).collect();
        mirroring::sync_accounts(&self.engine, SyncScope::Due, unsynced, Stop::never()).await?;
        crate::messages::mail::run(self.engine.clone()).await?;
        let now = self.engine.now();
        if now >= until {
            return Ok(None);
        }
        let wake = sqlx::query_scalar("SELECT min(wake_at) FROM subscriptions WHERE wake_at > ?");
        let wake: Option<i64> =
            wake.bind(now.timestamp()).fetch_one(&mut *self.engine.read().await?).await?;
        let wake = wake.and_then(|seconds| Time::from_timestamp(seconds, 0));
        Ok(Some(wake.map_or(until, |wake| wake.min(until))))
    }

    fn set_clock(&self, time: Time) {
        self.world.seconds_ahead.store(time.timestamp() - Utc::now().timestamp(), Ordering::SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::subscriptions::SubscriptionFilter;

    async fn collected(demo: &Demo) -> i64 {
        let query = "SELECT sum(amount_minor) FROM payments WHERE status = 'received' AND source != 'person'";
        sqlx::query_scalar(query).fetch_one(&mut *demo.engine.read().await.unwrap()).await.unwrap()
    }

    #[tokio::test]
    async fn has_a_year_of_real_charges_and_survives_a_restart() {
        let folder = tempfile::tempdir().unwrap();
        let demo = Demo::open(folder.path().to_owned()).await.unwrap();
        let listed = demo.engine.list_subscriptions(SubscriptionFilter::default()).await.unwrap();
        assert!(listed.total >= 60);
        let counts = demo.engine.attention_summary(()).await.unwrap().counts;
        let kinds: Vec<_> = counts.iter().map(|count| count.kind.as_str()).collect();
        assert_eq!(
            kinds,
            ["unknown", "reversed", "short", "held", "waiting", "unpaid", "retrying"]
        );
        let waiting = sqlx::query_scalar::<_, i64>("SELECT count(card_wait) FROM subscriptions");
        assert_eq!(waiting.fetch_one(&mut *demo.engine.read().await.unwrap()).await.unwrap(), 1);
        let backwards = sqlx::query_scalar::<_, i64>(
            "SELECT count(*) FROM (SELECT at < lag(at) OVER (ORDER BY id) AS back FROM events)
             WHERE back",
        );
        let backwards = backwards.fetch_one(&mut *demo.engine.read().await.unwrap()).await.unwrap();
        assert_eq!(backwards, 0, "events are out of date order");
        let taken = demo.world.sandbox.charges();
        assert!(taken.len() > 500, "{} charges", taken.len());
        let lost_reply = 12_000;
        // A standing order has a payment that cannot be checked.
        let unsettled = lost_reply + 4_500;
        let before = collected(&demo).await;
        assert_eq!(before + unsettled, taken.iter().map(|it| it.amount_minor).sum::<i64>());

        demo.advance(DemoStep::Week).await.unwrap();
        let (now, after) = (demo.engine.now(), collected(&demo).await);
        assert!(after > before);
        demo.engine.close().await;
        demo.close();
        let demo = Demo::open(folder.path().to_owned()).await.unwrap();
        assert!(demo.engine.now() >= now);
        assert_eq!(collected(&demo).await, after);
    }
}
