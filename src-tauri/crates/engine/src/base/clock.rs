//! The engine's only source of the time.

use std::sync::Arc;
use std::time::Instant;

use chrono::{SubsecRound, Utc};
use duebook_billing::Time;
use duebook_providers::WallClock;

#[derive(Clone)]
pub struct Clock {
    source: WallClock,
    rehearsal: bool,
}

impl Clock {
    pub fn system() -> Self {
        Self::new(Utc::now)
    }

    /// A clock that claims to be right, and is checked against the providers' own.
    pub fn new(source: impl Fn() -> Time + Send + Sync + 'static) -> Self {
        Self { source: Arc::new(source), rehearsal: false }
    }

    /// A clock that is wrong on purpose. It may only be used with accounts on loopback.
    pub(crate) fn rehearsal(source: impl Fn() -> Time + Send + Sync + 'static) -> Self {
        Self { source: Arc::new(source), rehearsal: true }
    }

    /// A rehearsal clock that runs on from `start`.
    pub fn starting_at(start: Time) -> Self {
        let began = Instant::now();
        Self::rehearsal(move || start + began.elapsed())
    }

    /// In whole seconds, as times are stored.
    pub fn now(&self) -> Time {
        (self.source)().trunc_subsecs(0)
    }

    pub(crate) fn is_rehearsal(&self) -> bool {
        self.rehearsal
    }

    pub(crate) fn source(&self) -> WallClock {
        self.source.clone()
    }
}
