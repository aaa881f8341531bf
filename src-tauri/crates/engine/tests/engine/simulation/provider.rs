//! What lies between the engine and the provider's record: a network that fails, and crashes.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};

use async_trait::async_trait;
use chrono::TimeDelta;
use duebook_billing::{LIST_LAG, Time, message};
use duebook_providers::{Charge, Charger, Client, Fault, FaultKind, Payment, Transactions};

use super::record::Record;

/// Where the process dies, after letting that many such moments go by.
#[derive(Clone, Copy)]
pub enum Crash {
    BeforeRequest(u32),
    AfterRequest(u32),
    /// When the engine reads its clock, which it does as each transaction begins.
    AtClock(u32),
    /// Between the commit of a batch and the write of the mark.
    BeforeMark(u32),
}

pub struct Outside {
    pub record: Record,
    /// The share of requests that go wrong, in percent.
    pub flakiness: u32,
    /// Every request fails like this.
    pub outage: Option<FaultKind>,
    pub cancels: bool,
    pub crash: Option<Crash>,
    /// The database's files and the mark's.
    pub files: Vec<PathBuf>,
    /// Set by a crash: what those files held at that moment.
    pub remains: Option<Vec<Option<Vec<u8>>>>,
    /// The mark's file, and what it held at the last request.
    pub mark: Option<(PathBuf, Vec<u8>)>,
}

#[derive(Clone)]
pub struct Model {
    outside: Arc<Mutex<Outside>>,
    /// A copy of [`Record::lists`], which never changes.
    lists: bool,
}

fn fault(kind: FaultKind) -> Fault {
    Fault::new(kind, message!("Simulated."))
}

fn is_turn(left: &mut u32) -> bool {
    let now = *left == 0;
    *left = left.saturating_sub(1);
    now
}

impl Outside {
    fn die(&mut self) {
        self.crash = None;
        self.remains = Some(self.files.iter().map(|path| std::fs::read(path).ok()).collect());
    }

    fn dies_before_request(&mut self) -> bool {
        match (&mut self.crash, &mut self.mark) {
            (Some(Crash::BeforeRequest(left)), _) => is_turn(left),
            // A mark that has moved shows the first request of a batch, so none has gone out yet.
            (Some(Crash::BeforeMark(left)), Some((path, before))) => {
                let before = std::mem::replace(before, std::fs::read(&*path).unwrap());
                let dies = std::fs::read(&*path).unwrap() != before && is_turn(left);
                if dies {
                    std::fs::write(path, before).unwrap();
                }
                dies
            }
            _ => false,
        }
    }

    fn request<T>(&mut self, handle: impl FnOnce(&mut Record) -> T) -> Result<T, Fault> {
        if self.dies_before_request() {
            self.die();
        }
        if let Some(kind) = self.outage.or(self.remains.is_some().then_some(FaultKind::Unavailable))
        {
            return Err(fault(kind));
        }
        let trouble = self.record.chance(self.flakiness).then(|| self.record.rng.u32(..20));
        match trouble {
            Some(0) => return Err(fault(FaultKind::Unavailable)),
            Some(1) => return Err(fault(FaultKind::Throttled { retry_after: None })),
            Some(2..5) => return Err(fault(FaultKind::Refused)),
            Some(5..10) => return Err(fault(FaultKind::Uncertain)),
            _ => {}
        }
        let reply = handle(&mut self.record);
        if let Some(Crash::AfterRequest(left)) = &mut self.crash
            && is_turn(left)
        {
            self.die();
        }
        if trouble.is_some() {
            self.record.count("lost replies");
            return Err(fault(FaultKind::Uncertain));
        }
        Ok(reply)
    }
}

impl Model {
    pub fn new(record: Record) -> Self {
        let lists = record.lists;
        let outside = Outside {
            record,
            flakiness: 0,
            outage: None,
            cancels: true,
            crash: None,
            files: Vec::new(),
            remains: None,
            mark: None,
        };
        Self { outside: Arc::new(Mutex::new(outside)), lists }
    }

    pub fn lock(&self) -> MutexGuard<'_, Outside> {
        self.outside.lock().unwrap()
    }

    /// The computer's clock. After a crash it unwinds whoever reads it, which ends the pass.
    pub fn local_now(&self) -> Time {
        let mut outside = self.lock();
        if let Some(Crash::AtClock(left)) = &mut outside.crash
            && is_turn(left)
        {
            outside.die();
        }
        let (now, crashed) = (outside.record.local_now(), outside.remains.is_some());
        drop(outside);
        if crashed {
            std::panic::resume_unwind(Box::new("crash"));
        }
        now
    }
}

#[async_trait]
impl Client for Model {
    async fn connect(&self, fresh: bool) -> Result<Option<Time>, Fault> {
        let mut outside = self.lock();
        if let Some((path, content)) = &mut outside.mark {
            *content = std::fs::read(path).unwrap();
        }
        // A login that is cached hides an outage.
        let cached = !fresh && outside.record.chance(50);
        match outside.outage.filter(|_| !cached) {
            Some(FaultKind::Uncertain) => Err(fault(FaultKind::Unavailable)),
            Some(kind) => Err(fault(kind)),
            None => Ok(Some(outside.record.now)),
        }
    }

    fn charger(self: Arc<Self>) -> Option<Arc<dyn Charger>> {
        Some(self)
    }
}

#[async_trait]
impl Charger for Model {
    async fn pay(&self, charge: &Charge, transaction: Option<&str>) -> Result<Payment, Fault> {
        self.lock().request(|record| {
            let id = transaction.map_or_else(|| record.create(charge), |id| id.parse().unwrap());
            record.pay(id, charge);
            let stale = record.chance(3);
            record.view(id, stale)
        })
    }

    async fn read(&self, id: &str) -> Result<Option<Payment>, Fault> {
        let id: usize = id.parse().unwrap();
        self.lock().request(|record| {
            // Nothing could be safe if the reading that follows a cancel were out of date.
            let stale = !record.transactions[id].cancel_asked && record.chance(5);
            record.transactions[id].read_at = Some(record.local_now());
            Some(record.view(id, stale))
        })
    }

    fn transactions(&self) -> Option<&dyn Transactions> {
        self.lists.then_some(self)
    }
}

#[async_trait]
impl Transactions for Model {
    async fn create(&self, charge: &Charge) -> Result<String, Fault> {
        self.lock().request(|record| record.create(charge).to_string())
    }

    async fn cancel(&self, id: &str) -> Result<(), Fault> {
        let (mut outside, id) = (self.lock(), id.parse::<usize>().unwrap());
        let cancels = outside.cancels;
        outside.record.transactions[id].cancel_asked = true;
        outside.request(|record| {
            if cancels {
                record.cancel(id);
            }
        })
    }

    /// It lags, and has rows that are stale or repeated.
    async fn list(&self, since: Time) -> Result<Vec<Payment>, Fault> {
        self.lock().request(|record| {
            let lag = TimeDelta::seconds(record.rng.i64(0..LIST_LAG.num_seconds()));
            let before = |time| record.transactions.partition_point(|it| it.created_at < time);
            let mut rows = Vec::new();
            for id in before(since)..before(record.now - lag) {
                for _ in 0..1 + u32::from(record.chance(3)) {
                    let stale = record.chance(5);
                    rows.push(record.view(id, stale));
                }
            }
            rows
        })
    }
}
