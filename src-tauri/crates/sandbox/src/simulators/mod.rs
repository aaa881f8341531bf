//! The simulators, and everything they remember. None of them imports another.

mod endpoint;
pub mod fena;
pub mod ipospays;
pub mod tbc;
pub mod tpay;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, io};

use axum::Router;
use serde::{Deserialize, Serialize};

use crate::behaviour::Scripts;
use crate::card_pages::Pages;
use crate::held_replies::ReplyHold;
use crate::logins::Logins;
use crate::reply::ErrorFormat;
use crate::{Behaviour, Clock, Conditions, GivenBack, Requests, Taken, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Provider {
    Tpay,
    Tbc,
    Ipospays,
    Fena,
}

/// What the sandbox needs of each simulator.
pub(crate) struct Simulator {
    pub name: &'static str,
    pub base_path: &'static str,
    /// With their whole paths.
    pub routes: fn() -> Router<Shared>,
    pub error_format: ErrorFormat,
}

impl Provider {
    pub const ALL: &[Self] = &[Self::Tpay, Self::Tbc, Self::Ipospays, Self::Fena];

    pub(crate) fn simulator(self) -> Simulator {
        match self {
            Self::Tpay => tpay::SIMULATOR,
            Self::Tbc => tbc::SIMULATOR,
            Self::Ipospays => ipospays::SIMULATOR,
            Self::Fena => fena::SIMULATOR,
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.as_str() == name)
    }

    pub fn as_str(self) -> &'static str {
        self.simulator().name
    }

    /// What follows the sandbox's origin in an account's base address.
    pub fn base_path(self) -> &'static str {
        self.simulator().base_path
    }
}

impl fmt::Display for Provider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

pub fn routes() -> Router<Shared> {
    Provider::ALL.iter().fold(Router::new(), |all, it| all.merge((it.simulator().routes)()))
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct World {
    pub ledger: Vec<Taken>,
    pub scripts: Scripts,
    pub blik: tpay::blik::aliases::Aliases,
    pub logins: Logins,
    pub card_pages: Pages,
    pub tpay_tokens: tpay::tokens::Tokens,
    pub tbc_cards: tbc::cards::Cards,
    pub tpay: tpay::Transactions,
    pub tpay_refunds: tpay::refunds::Refunds,
    pub recurring: tpay::Plans,
    pub tbc: tbc::Payments,
    pub fena: fena::Orders,
    pub tbc_given_back: Vec<GivenBack>,
    pub ipospays: ipospays::Subscriptions,
    #[serde(skip)]
    pub conditions: BTreeMap<Provider, Conditions>,
    #[serde(skip)]
    pub requests: Requests,
    #[serde(skip)]
    pub(crate) reply_hold: Option<ReplyHold>,
    /// Open connections can outlive the listener for a moment.
    #[serde(skip)]
    pub stopped: bool,
}

impl World {
    pub fn restore(snapshot: &str) -> io::Result<Self> {
        let damaged = |cause: String| {
            let text = format!("The sandbox's saved state cannot be read: {cause}.");
            io::Error::new(io::ErrorKind::InvalidData, text)
        };
        let world: Self = serde_json::from_str(snapshot).map_err(|it| damaged(it.to_string()))?;
        let sound = world.tpay.is_sound()
            && world.tpay_refunds.is_sound(&world.tpay)
            && world.tbc.is_sound();
        sound.then_some(world).ok_or_else(|| damaged("it refers to missing records".to_owned()))
    }

    pub fn snapshot(&self) -> String {
        serde_json::to_string(self).expect("every map in the world has text keys")
    }

    pub fn conditions(&mut self, provider: Provider) -> &mut Conditions {
        self.conditions.entry(provider).or_default()
    }

    pub fn answer(&mut self, key: &str, approve: bool, now: Time) -> usize {
        self.recurring.catch_up(now, &mut self.scripts, &mut self.ledger);
        self.tpay.answer(key, approve, now, &mut self.ledger)
            + self.recurring.answer(key, approve, now, &mut self.ledger)
            + self.tbc.answer(key, approve, now, &mut self.ledger)
            + self.fena.answer(key, approve, now, &mut self.ledger)
    }

    pub fn pay_late(&mut self, key: &str, now: Time) -> bool {
        self.tpay.pay_late(key, now, &mut self.ledger)
    }
}

#[derive(Clone)]
pub struct Shared {
    world: Arc<Mutex<World>>,
    clock: Clock,
}

impl Shared {
    pub fn new(world: World, clock: Clock) -> Self {
        Self { world: Arc::new(Mutex::new(world)), clock }
    }

    pub fn world(&self) -> MutexGuard<'_, World> {
        self.world.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The money taken, including what has fallen due since a provider was last asked.
    pub fn taken(&self) -> Vec<Taken> {
        let (now, world) = (self.now(), &mut *self.world());
        world.fena.catch_up(now, &mut world.ledger);
        world.recurring.catch_up(now, &mut world.scripts, &mut world.ledger);
        world.ipospays.catch_up(now, &mut world.ledger);
        world.ledger.clone()
    }

    /// Charges that have fallen due already keep to the script of their time.
    pub fn script(&self, instrument: &str, steps: Vec<Behaviour>) {
        let (now, world) = (self.now(), &mut *self.world());
        world.recurring.catch_up(now, &mut world.scripts, &mut world.ledger);
        world.scripts.set(instrument, steps);
    }

    pub fn now(&self) -> Time {
        (self.clock)()
    }
}
