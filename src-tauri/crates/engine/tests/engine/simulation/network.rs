//! What lies between the engine and the provider's record: a network that fails, and crashes.

use std::path::PathBuf;

use duebook_billing::{Time, message};
use duebook_providers::{Fault, FaultKind};

use super::provider::ProviderRecord;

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

pub struct Network {
    pub record: ProviderRecord,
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

pub fn fault(kind: FaultKind) -> Fault {
    Fault::new(kind, message!("Simulated."))
}

fn is_turn(left: &mut u32) -> bool {
    let now = *left == 0;
    *left = left.saturating_sub(1);
    now
}

impl Network {
    pub fn new(record: ProviderRecord) -> Self {
        Self {
            record,
            flakiness: 0,
            outage: None,
            cancels: true,
            crash: None,
            files: Vec::new(),
            remains: None,
            mark: None,
        }
    }

    /// `None` once the process has died.
    pub fn read_clock(&mut self) -> Option<Time> {
        if let Some(Crash::AtClock(left)) = &mut self.crash
            && is_turn(left)
        {
            self.die();
        }
        self.remains.is_none().then(|| self.record.local_now())
    }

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
                let now = std::fs::read(&*path).unwrap();
                // A mark that has grown has a new decision, which was written before its commit.
                let dies = now != before && now.len() == before.len() && is_turn(left);
                if dies {
                    std::fs::write(path, before).unwrap();
                }
                dies
            }
            _ => false,
        }
    }

    pub fn request<T>(
        &mut self,
        handle: impl FnOnce(&mut ProviderRecord) -> T,
    ) -> Result<T, Fault> {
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
