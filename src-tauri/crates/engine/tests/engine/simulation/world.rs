//! One merchant with one account, a step at a time: time passes, something may go wrong, a person
//! may act, and the engine makes a pass.

use std::sync::Arc;

use chrono::TimeDelta;
use duebook_billing::LIST_LAG;
use duebook_engine::accounts::AccountInput;
use duebook_engine::{Clock, Engine, ErrorCode, Options, Provider, Stop};
use duebook_providers::FaultKind;
use fastrand::Rng;
use serde_json::json;
use tempfile::TempDir;

use super::client::ModelClient;
use super::computer::Computer;
use super::database::Reader;
use super::network::Crash;
use super::provider::{ProviderRecord, RefundRequest};
use super::{ROUGH_ATTEMPTS, Shop, Size, Totals, setting};
use crate::support::at;

const AUDIT_EVERY: u32 = 100;

pub struct World {
    pub rng: Rng,
    pub size: Size,
    pub model: ModelClient,
    pub provider: Provider,
    /// The provider runs some of the subscriptions itself.
    pub provider_runs_some: bool,
    pub engine: Engine,
    pub options: Options,
    pub folder: TempDir,
    pub computer: Computer,
    pub entered: u32,
    /// The person's latest requests, any of which they may repeat.
    pub refund_requests: Vec<RefundRequest>,
    pub reader: Reader,
}

impl World {
    pub async fn open(seed: u64, size: Size) -> Self {
        let mut rng = Rng::with_seed(seed);
        let provider = if seed % 2 == 1 { Provider::Tpay } else { Provider::Tbc };
        let provider_runs_some = size.shop == Shop::Small && seed % 4 == 3;
        // Syncs that overlap reach the provider in an order that could not be replayed.
        let concurrency =
            if provider_runs_some { 1 } else { rng.u32(size.concurrency / 4..=size.concurrency) };
        let callback = json!({"provider": "tpay", "callback_url": "https://made-up.example/"});
        let record =
            ProviderRecord::new(rng.fork(), provider.lists_payments(), at("2027-01-01 00:00"));
        let model = ModelClient::new(record);
        // Syncing to a real disk would only make it slow.
        let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        let (clock, client) = (model.clone(), model.clone());
        let options = Options {
            clock: Clock::new(move || clock.local_now()),
            operator: "simulated".into(),
            connector: Arc::new(move |_, _| Ok(Arc::new(client.clone()))),
            ..Options::new(folder.path().join("data"), folder.path().join("state-0"))
        };
        let engine = Engine::open(options.clone()).await.unwrap();
        let account = AccountInput {
            base_url: Some("http://127.0.0.1:1".into()),
            timezone: Some("UTC".into()),
            secrets_env: Some("UNUSED".into()),
            concurrency: Some(concurrency),
            options: provider_runs_some.then(|| serde_json::from_value(callback).unwrap()),
            ..AccountInput::new("shop", provider)
        };
        engine.add_account(account).await.unwrap();
        let computer = Computer::default();
        Self {
            rng,
            size,
            model,
            provider,
            provider_runs_some,
            engine,
            options,
            folder,
            computer,
            entered: 0,
            refund_requests: Vec::new(),
            reader: Reader::default(),
        }
    }

    pub async fn run(mut self) -> Totals {
        let began = self.model.lock().record.now;
        for step in 1..=self.size.steps {
            self.pass_time();
            self.change_conditions();
            self.return_money_elsewhere();
            self.mistreat_the_computer().await;
            if self.chance(60) || step == 1 {
                self.go_to_work().await;
            }
            let crash = self.chance(15).then(|| self.pick_crash());
            self.pass(crash).await;
            self.free_the_disk().await;
            if self.size.shop == Shop::Steady {
                self.finish_the_day().await;
            }
            if step % AUDIT_EVERY == 0 {
                self.audit(false).await;
            }
        }
        self.calm_down().await;
        self.audit(true).await;
        self.close().await;
        let record = &mut self.model.lock().record;
        record.count("seeds");
        if self.size.shop != Shop::Steady {
            record.totals.insert(ROUGH_ATTEMPTS, record.totals["attempts"]);
        }
        record.totals.insert("days", (record.now - began).num_days().unsigned_abs());
        record.totals.clone()
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    /// Whether a fault that is drawn for should be passed over this time.
    pub fn spared(&mut self) -> bool {
        self.size.shop == Shop::Steady && self.chance(90)
    }

    /// How often something happens now that a small shop sees in `percent` of its steps.
    pub fn errands(&mut self, percent: u32) -> usize {
        (0..self.size.subscriptions.div_ceil(25).min(6)).filter(|_| self.chance(percent)).count()
    }

    /// Whether the person has time for something that they would always do in a small shop.
    pub fn has_time(&mut self) -> bool {
        self.rng.usize(..self.size.subscriptions) < 50
    }

    pub fn count(&self, name: &'static str) {
        self.model.lock().record.count(name);
    }

    fn pass_time(&mut self) {
        const DAY: i64 = 24 * 60;
        let minutes = match self.rng.u32(..100) {
            _ if self.size.shop == Shop::Steady => 28 * DAY,
            0..20 => self.rng.i64(0..20),
            20..35 => self.rng.i64(20..DAY),
            35..88 if self.size.shop == Shop::Large => self.rng.i64(4 * DAY..7 * DAY),
            35..88 => self.rng.i64(DAY..3 * DAY),
            88..97 => self.rng.i64(3 * DAY..20 * DAY),
            _ => self.rng.i64(20 * DAY..120 * DAY),
        };
        self.model.lock().record.pass(TimeDelta::minutes(minutes));
    }

    fn return_money_elsewhere(&mut self) {
        for _ in 0..self.errands(25) {
            self.model.lock().record.return_money_elsewhere(self.size.subscriptions * 2);
        }
    }

    fn change_conditions(&mut self) {
        if self.spared() {
            let mut network = self.model.lock();
            (network.flakiness, network.outage) = (0, None);
            drop(network);
            return self.set_clock(TimeDelta::zero());
        }
        let (rng, mut network) = (&mut self.rng, self.model.lock());
        network.flakiness = rng.choice([0, 0, 2, 5, 5, 30]).unwrap();
        let retry_after = Some(TimeDelta::minutes(rng.i64(1..600)));
        network.outage = match rng.u32(..100) {
            0..2 => Some(FaultKind::Unavailable),
            2..4 => Some(FaultKind::Uncertain),
            4 => Some(FaultKind::Credentials),
            5 => Some(FaultKind::Throttled { retry_after }),
            6..40 => network.outage,
            _ => None,
        };
        if network.outage.is_some() {
            network.record.count("passes in an outage");
        }
        if rng.u32(..20) == 0 {
            network.cancels = rng.u32(..3) > 0;
        }
        let (right, draw) = (network.record.skew.is_zero(), rng.u32(..100));
        drop(network);
        if right && draw < 4 {
            let most = rng.choice([55, 3 * 24 * 60, 90 * 24 * 60]).unwrap();
            let minutes = rng.i64(-most..most);
            self.set_clock(TimeDelta::minutes(minutes));
        } else if draw < 40 {
            self.set_clock(TimeDelta::zero());
        }
    }

    /// Takes as long as the provider's list may lag, which Duebook can time only by its clock.
    pub fn set_clock(&self, skew: TimeDelta) {
        let record = &mut self.model.lock().record;
        if record.skew != skew {
            record.skew = skew;
            record.pass(LIST_LAG);
            record.count("clock jumps");
        }
    }

    async fn pass(&mut self, crash: Option<Crash>) {
        self.put_off_the_daily_backup();
        let engine = self.engine.clone();
        let pass = async move { engine.run_pass(Stop::never()).await };
        let Some(result) = self.run_or_crash(crash, pass).await else { return };
        match result {
            Ok(report) if report.account_problems.is_empty() => self.audit_progress().await,
            Ok(_) => {}
            Err(error) if self.computer.disk_full && error.code == ErrorCode::Storage => {}
            Err(error) => {
                assert_eq!(error.code, ErrorCode::Restored, "{error}");
                assert!(self.computer.restored, "charging stopped though nothing was restored");
            }
        }
    }

    /// A steady shop does not leave a fault for four weeks, with all its charges held meanwhile.
    async fn finish_the_day(&mut self) {
        self.set_clock(TimeDelta::zero());
        self.resume_charging().await;
        self.model.lock().outage = None;
        let crash = self.chance(15).then(|| self.pick_crash());
        self.pass(crash).await;
        self.model.lock().flakiness = 0;
        self.pass(None).await;
    }

    /// Ends every fault, and gives the engine the time to learn what it can.
    async fn calm_down(&mut self) {
        self.set_clock(TimeDelta::zero());
        self.resume_charging().await;
        {
            let mut network = self.model.lock();
            (network.flakiness, network.outage, network.cancels) = (0, None, true);
            network.record.stale_snapshots = false;
        }
        for hours in [0, 25, 25, 25] {
            {
                let record = &mut self.model.lock().record;
                record.end_late_payments();
                record.pass(TimeDelta::hours(hours));
            }
            self.pass(None).await;
        }
    }
}

impl Drop for World {
    fn drop(&mut self) {
        if std::thread::panicking() && setting("DUEBOOK_SEED").is_some() {
            self.folder.disable_cleanup(true);
            println!("The shop's files are kept in {}.", self.folder.path().display());
        }
    }
}
