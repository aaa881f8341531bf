//! The provider's own record and its true clock. It judges each request as it arrives.

mod judge;
mod one_offs;
mod recurring;
mod refunds;
mod reservations;

use std::collections::{BTreeMap, HashMap};

use chrono::TimeDelta;
use duebook_billing::{Decline, DeclineClass, LIST_LAG, Reason, Time};
use duebook_providers::{Charge, ChargeInstrument, Payment, PaymentState};
use fastrand::Rng;

pub use refunds::{Refund, RefundRequest};

use super::Totals;
use super::decisions::{Decisions, History};

use recurring::RunSubscription;
use reservations::Reservation;

/// A subscription's id and an iteration's number.
pub type Key = (String, u32);

/// Until when the provider's answers leave out something that it has done.
#[derive(Clone, Copy, Debug)]
struct Lag {
    until: Time,
    era: u32,
}

/// Who started a transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Duebook, for an iteration.
    Charge { attempt: u32 },
    /// A person, for a payer who is there to pay.
    OneOff,
    /// The provider, for a subscription that it runs.
    Provider,
}

pub struct Transaction {
    pub origin: Origin,
    /// Duebook's, unless the provider started it.
    pub reference: Option<String>,
    /// The iteration that it pays.
    pub key: Option<Key>,
    pub amount_minor: i64,
    pub created_at: Time,
    pub state: PaymentState,
    /// It can still be paid from its payment page.
    pub open: bool,
    /// The payer or the bank has yet to answer.
    pub awaited: bool,
    pub cancel_asked: bool,
    /// By the computer's clock.
    pub read_at: Option<Time>,
    /// The payer paid it, some time after Duebook's request.
    pub paid_late: bool,
    /// It was paid after Duebook had tried to cancel it, which Duebook cannot prevent.
    pub paid_despite_cancel: bool,
    /// How many restores came before it.
    pub era: u32,
    pub reservation: Option<Reservation>,
    /// The card or alias that paying it saves.
    pub token: Option<String>,
    /// False for the short and returned payments that only providers without refunds have.
    pub refundable: bool,
}

impl Transaction {
    pub fn paid(&self) -> bool {
        self.state == PaymentState::Paid
    }

    pub fn is_attempt(&self, attempt: u32) -> bool {
        self.origin == Origin::Charge { attempt }
    }

    fn subscription(&self) -> &String {
        &self.key.as_ref().unwrap().0
    }
}

pub struct ProviderRecord {
    pub rng: Rng,
    /// Like Tpay: transactions are created, paid, canceled and listed. Otherwise like TBC.
    pub lists: bool,
    pub now: Time,
    /// How far the computer's clock is ahead.
    pub skew: TimeDelta,
    pub era: u32,
    pub transactions: Vec<Transaction>,
    by_iteration: HashMap<Key, Vec<usize>>,
    /// The transactions of [`Origin::OneOff`].
    pub one_offs: Vec<usize>,
    /// When a payer or a bank will act on a transaction.
    planned: Vec<(Time, usize)>,
    /// By transaction, oldest first.
    pub refunds: BTreeMap<usize, Vec<Refund>>,
    /// The subscriptions that the provider runs, oldest first.
    pub recurring: Vec<RunSubscription>,
    /// Whether an answer about one of those may be out of date.
    pub stale_snapshots: bool,
    pub decisions: Decisions,
    pub history: History,
    pub violations: Vec<String>,
    pub totals: Totals,
}

impl ProviderRecord {
    pub fn new(rng: Rng, lists: bool, now: Time) -> Self {
        Self {
            rng,
            lists,
            now,
            skew: TimeDelta::zero(),
            era: 0,
            transactions: Vec::new(),
            by_iteration: HashMap::new(),
            one_offs: Vec::new(),
            planned: Vec::new(),
            refunds: BTreeMap::new(),
            recurring: Vec::new(),
            stale_snapshots: true,
            decisions: Decisions::default(),
            history: History::default(),
            violations: Vec::new(),
            totals: Totals::new(),
        }
    }

    pub fn count(&mut self, name: &'static str) {
        *self.totals.entry(name).or_default() += 1;
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn local_now(&self) -> Time {
        self.now + self.skew
    }

    pub fn of(&self, key: &Key) -> impl Iterator<Item = (usize, &Transaction)> {
        self.by_iteration.get(key).into_iter().flatten().map(|id| (*id, &self.transactions[*id]))
    }

    fn add(&mut self, origin: Origin, reference: Option<&str>, amount_minor: i64) -> usize {
        self.transactions.push(Transaction {
            origin,
            reference: reference.map(str::to_owned),
            key: None,
            amount_minor,
            created_at: self.now,
            state: PaymentState::Waiting,
            open: self.lists,
            awaited: false,
            cancel_asked: false,
            read_at: None,
            paid_late: false,
            paid_despite_cancel: false,
            era: self.era,
            reservation: None,
            token: None,
            refundable: true,
        });
        self.transactions.len() - 1
    }

    /// Says which iteration a transaction pays.
    pub fn tie(&mut self, id: usize, key: Option<Key>) {
        if let Some(old) = std::mem::replace(&mut self.transactions[id].key, key.clone()) {
            self.by_iteration.entry(old).or_default().retain(|other| *other != id);
        }
        if let Some(key) = key {
            self.by_iteration.entry(key).or_default().push(id);
        }
    }

    pub fn create(&mut self, charge: &Charge) -> usize {
        let [subscription, iteration, attempt] =
            charge.reference.split('-').collect::<Vec<_>>()[..].try_into().unwrap();
        let origin = Origin::Charge { attempt: attempt.parse().unwrap() };
        let id = self.add(origin, Some(&charge.reference), charge.money.minor);
        self.tie(id, Some((subscription.into(), iteration.parse().unwrap())));
        self.count("attempts");
        id
    }

    pub fn pay(&mut self, id: usize, charge: &Charge) {
        self.judge_charge(id, charge);
        let (waits, declines) = match &charge.instrument {
            ChargeInstrument::BlikPayid { .. } => (60, 15),
            ChargeInstrument::Card { token } if token.expose().starts_with("empty") => (0, 92),
            ChargeInstrument::Card { token } if token.expose().starts_with("good") => (0, 2),
            ChargeInstrument::Card { .. } => (3, 15),
        };
        if charge.reserve && !self.chance(declines) {
            self.reserve(id);
        } else if charge.reserve {
            self.decline(id);
        } else if self.chance(waits) {
            let by_blik = matches!(charge.instrument, ChargeInstrument::BlikPayid { .. });
            self.transactions[id].awaited = true;
            self.plan(id, TimeDelta::minutes(if by_blik { 72 * 60 } else { 40 }));
        } else if self.chance(declines) {
            self.decline(id);
        } else {
            self.take(id, false);
        }
    }

    fn lag(&mut self) -> Lag {
        let seconds = if self.chance(30) { self.rng.i64(0..LIST_LAG.num_seconds()) } else { 0 };
        Lag { until: self.now + TimeDelta::seconds(seconds), era: self.era }
    }

    /// A restore outlasts the lag: a backup could not know of what the provider does not show.
    fn shows(&self, lag: Lag) -> bool {
        lag.until <= self.now || lag.era < self.era
    }

    fn plan(&mut self, id: usize, within: TimeDelta) {
        let delay = TimeDelta::seconds(self.rng.i64(1..within.num_seconds()));
        self.planned.push((self.now + delay, id));
    }

    fn take(&mut self, id: usize, late: bool) {
        let it = &mut self.transactions[id];
        (it.state, it.open, it.awaited) = (PaymentState::Paid, false, false);
        (it.paid_late, it.paid_despite_cancel) = (late, late && it.cancel_asked);
        if it.origin == Origin::OneOff {
            return self.count_one_off(id);
        }
        let key = it.key.clone().unwrap();
        self.count(if late { "late payments" } else { "payments" });
        if self.of(&key).filter(|(_, it)| it.paid()).count() > 1 {
            self.count("second payments by a payer, on a transaction that could not be canceled");
        }
        let charged =
            |it: &&Transaction| it.paid() && it.origin != Origin::OneOff && !it.paid_despite_cancel;
        let mut charged: Vec<_> = self.of(&key).map(|(_, it)| it).filter(charged).collect();
        if charged.pop().is_some_and(|last| self.overpays(&key, &charged, last.amount_minor)) {
            self.violations.push(format!("{}-{} was paid twice", key.0, key.1));
        }
    }

    fn decline(&mut self, id: usize) {
        let (reason, class) = match self.rng.u32(..100) {
            0 => (Reason::InstrumentInvalid, DeclineClass::Block),
            1..4 => (Reason::PayerRejected, DeclineClass::Stop),
            _ => (Reason::InsufficientFunds, DeclineClass::Soft),
        };
        let it = &mut self.transactions[id];
        it.state = PaymentState::Declined(Decline { reason, class, code: "declined".into() });
        it.awaited = false;
        // A payer who enrols by code has no page to come back to.
        let has_page = it.open && it.token.is_none();
        self.count("declines");
        if has_page && self.chance(10) {
            self.plan(id, TimeDelta::days(10));
        }
    }

    pub fn cancel(&mut self, id: usize) {
        let it = &mut self.transactions[id];
        if it.state == PaymentState::Waiting {
            it.state = PaymentState::Canceled;
        }
        (it.open, it.awaited) = (false, false);
    }

    /// Lets time pass, and payers and banks act.
    pub fn pass(&mut self, time: TimeDelta) {
        self.now += time;
        let now = self.now;
        for (_, id) in self.planned.extract_if(.., |(at, _)| *at <= now).collect::<Vec<_>>() {
            let Transaction { awaited, open, .. } = self.transactions[id];
            match (awaited, self.rng.u32(..10)) {
                _ if self.transactions[id].reservation.is_some() => self.advance_reservation(id),
                (true, 0) if self.lists => self.transactions[id].awaited = false,
                (true, 0) => self.cancel(id),
                (true, 1..3) => self.decline(id),
                _ if awaited || open => self.take(id, true),
                _ => {}
            }
        }
        self.end_refunds();
        self.run_subscriptions();
    }

    /// From now on no payer pays a declined transaction.
    pub fn end_late_payments(&mut self) {
        let expected = |it: &Transaction| it.awaited || it.reservation.is_some();
        self.planned.retain(|(_, id)| expected(&self.transactions[*id]));
    }

    /// A `stale` view shows it as it was before anything happened to it.
    pub fn view(&self, id: usize, stale: bool) -> Payment {
        let it = &self.transactions[id];
        Payment {
            id: Some(id.to_string()),
            reference: it.reference.clone(),
            state: if stale { PaymentState::Waiting } else { it.state.clone() },
            payable: if stale { self.lists } else { it.open },
            amount_minor: Some(it.amount_minor),
            created_at: Some(it.created_at),
        }
    }
}
