//! Money that is reserved on a card until it is taken, is released or lapses.

use chrono::TimeDelta;
use duebook_billing::{Order, PreAuthorise, Standing, Time};
use duebook_providers::PaymentState;

use super::{Key, Lag, ProviderRecord, Transaction};

pub struct Reservation {
    lapses_at: Time,
    /// Its subscription waits for a person to take the money.
    manual: bool,
    /// Whatever the person has asked for. A restore may bring back an earlier request.
    pub orders: Vec<Order>,
    /// Set once a completion has arrived.
    completion: Option<Lag>,
}

impl Transaction {
    pub fn reserved(&self) -> bool {
        self.reservation.is_some() && self.state == PaymentState::Waiting && !self.awaited
    }
}

impl ProviderRecord {
    pub(super) fn reserve(&mut self, id: usize) {
        self.count("reservations");
        // The card's issuer may end it early.
        let days = if self.chance(20) { self.rng.i64(1..30) } else { 30 };
        let lapses_at = self.now + TimeDelta::days(days);
        let it = &mut self.transactions[id];
        let manual =
            self.decisions.pre_authorise.get(it.subscription()) == Some(&PreAuthorise::Manual);
        it.reservation =
            Some(Reservation { lapses_at, manual, orders: Vec::new(), completion: None });
        self.planned.push((lapses_at, id));
    }

    pub(super) fn advance_reservation(&mut self, id: usize) {
        let it = &self.transactions[id];
        if it.awaited {
            self.take(id, false);
        } else if it.reserved()
            && it.reservation.as_ref().is_some_and(|it| it.lapses_at <= self.now)
        {
            self.count("lapsed reservations");
            self.cancel(id);
        }
    }

    pub fn standing(&self, id: usize) -> Standing {
        let it = &self.transactions[id];
        let completion = it.reservation.as_ref().and_then(|it| it.completion);
        match &it.state {
            _ if completion.is_some_and(|lag| !self.shows(lag)) => Standing::Reserved,
            PaymentState::Paid => Standing::Collected(it.amount_minor),
            PaymentState::Declined(decline) => Standing::Declined(decline.clone()),
            _ if it.reserved() => Standing::Reserved,
            _ if it.awaited => Standing::Processing,
            _ => Standing::Ended,
        }
    }

    fn debt_may_have_shrunk(&self, key: &Key) -> bool {
        self.history.adjusted.contains(&key.0) || self.of(key).any(|(_, it)| it.paid())
    }

    pub fn complete(&mut self, id: usize, amount_minor: i64) -> Standing {
        let (it, decided) = (&self.transactions[id], &self.decisions);
        let reservation = it.reservation.as_ref().unwrap();
        let key = it.key.as_ref().unwrap();
        // Duebook takes no more than is still owed, which may be less than was asked for.
        let fits =
            |asked| asked == amount_minor || asked > amount_minor && self.debt_may_have_shrunk(key);
        let ordered = |order: &Order| matches!(*order, Order::Complete { amount_minor } if fits(amount_minor));
        let by_itself = !reservation.orders.iter().any(ordered);

        let in_part = amount_minor < it.amount_minor;
        let rules = [
            (!it.reserved(), "though the money was no longer reserved"),
            (amount_minor > it.amount_minor, "for more than was reserved"),
            (
                by_itself && (reservation.manual || !fits(it.amount_minor)),
                "though nobody asked for it",
            ),
            (by_itself && decided.canceled.contains(it.subscription()), "after a cancel"),
            (by_itself && self.is_paused(key), "during a pause"),
            (by_itself && decided.disputed.contains(&key.0), "after a chargeback"),
            (amount_minor > self.most_owed_minor(key), "for more than is owed"),
        ];
        self.judge(&format!("the completion of {:?}", it.reference), rules);
        self.count(match (by_itself, in_part) {
            (true, _) => "reservations taken automatically",
            (false, false) => "reservations taken by a person",
            (false, true) => "reservations taken in part",
        });
        let lag = self.lag();
        let it = &mut self.transactions[id];
        it.amount_minor = amount_minor;
        it.reservation.as_mut().unwrap().completion = Some(lag);
        if self.chance(15) {
            self.transactions[id].awaited = true;
            self.plan(id, TimeDelta::minutes(40));
            return Standing::Processing;
        }
        self.take(id, false);
        Standing::Collected(amount_minor)
    }

    pub fn release(&mut self, id: usize) {
        let it = &self.transactions[id];
        let asked = it.reservation.as_ref().is_some_and(|it| it.orders.contains(&Order::Release));
        let rules = [
            (
                !asked && !self.debt_may_have_shrunk(it.key.as_ref().unwrap()),
                "though nobody asked for it",
            ),
            (it.paid() || it.awaited, "after the money was taken, which refunds it"),
        ];
        self.judge(&format!("the release of {:?}", it.reference), rules);
        self.count("released reservations");
        self.cancel(id);
    }

    /// The person takes the money or lets it go in the portal, if it is still reserved.
    pub fn end_reservation_in_portal(&mut self, id: usize, take: bool) {
        if self.transactions[id].reserved() {
            self.count("reservations ended in the portal");
            if take { self.take(id, false) } else { self.cancel(id) }
        }
    }
}
