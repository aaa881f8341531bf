//! Following a reservation until it is completed, released or lapses.

use chrono::TimeDelta;

use super::results::Place;
use super::{Context, Subscription};
use crate::time::back_off;
use crate::{
    Attempt, AttemptStatus, Change, Delivery, Finding, Hold, IterationStatus, Message, Order,
    Outcome, Reservation, Stage, Standing, SubscriptionStatus, Time, decimal_amount, message,
};

/// How long an order that may have arrived is given to show at the provider.
const ORDER_TIME: TimeDelta = TimeDelta::hours(1);
const FIRST_CHECK_DELAY: TimeDelta = TimeDelta::seconds(30);
const MAX_ORDER_CHECK_DELAY: TimeDelta = TimeDelta::minutes(30);
/// A reservation that waits for a person can still be changed in the provider's portal.
const IDLE_CHECK_DELAY: TimeDelta = TimeDelta::days(1);

impl Subscription {
    /// The reservation of an iteration, if a person can complete or release it now.
    pub fn can_order(&self, iteration: u32, now: Time) -> Result<&Attempt, Message> {
        let attempts = self.iteration(iteration).into_iter().flat_map(|it| &it.attempts);
        let found = attempts.filter_map(|it| Some((it, it.reserved()?))).next_back();
        let (attempt, reservation) = found.ok_or_else(|| {
            message!("No money is reserved for iteration {number}.", number = iteration)
        })?;
        if reservation.order.is_some() {
            return Err(message!("The reservation is already being completed or released."));
        }
        if now >= attempt.reserved_until() {
            return Err(message!("The reservation has lapsed."));
        }
        Ok(attempt)
    }

    /// Asks for a completion or a release, which the charger sends next.
    pub fn order(&mut self, iteration: u32, order: Order, now: Time) -> Result<(), Message> {
        let number = self.can_order(iteration, now)?.number;
        let Some(place) = self.place(iteration, number) else { return Ok(()) };
        let owed_minor = self.iterations[place.index].owed_minor();
        let attempt = self.attempt_mut(place);
        let Some(reservation) = &mut attempt.reservation else { return Ok(()) };
        let note = match order {
            Order::Complete { amount_minor } if amount_minor > reservation.amount_minor => {
                let reserved = decimal_amount(reservation.amount_minor);
                return Err(message!("Only {amount} is reserved.", amount = reserved));
            }
            Order::Complete { amount_minor } if amount_minor > owed_minor => {
                let owed = decimal_amount(owed_minor);
                return Err(message!("Only {amount} is still owed.", amount = owed));
            }
            Order::Complete { amount_minor } => message!(
                "Asked to take {amount} of the money reserved for iteration {number}.",
                amount = decimal_amount(amount_minor),
                number = iteration
            ),
            Order::Release => message!(
                "Asked to release the money reserved for iteration {number}.",
                number = iteration
            ),
        };
        reservation.order = Some((order, Stage::Wanted));
        reservation.automatic = false;
        reservation.problem = None;
        (attempt.check_at, attempt.checks) = (Some(now), 0);
        self.changes.push(Change::Noted { note });
        Ok(())
    }

    pub(super) fn warn_of_lapses(&mut self, now: Time) {
        for attempt in self.iterations.iter_mut().flat_map(|it| &mut it.attempts) {
            let ending = now >= attempt.warning_at();
            if attempt.reserved().is_some()
                && let Some(reservation) = &mut attempt.reservation
            {
                reservation.ending = ending;
            }
        }
    }

    /// Writes an order ahead of the request that is about to ask about its attempt.
    pub(super) fn begin_order(&mut self, iteration: u32, attempt: u32, now: Time) {
        let Some(place) = self.place(iteration, attempt) else { return };
        let owed_minor = self.iterations[place.index].owed_minor();
        let active = self.sends_for(&self.iterations[place.index]) && !self.charged_back;
        let attempt = self.attempt_mut(place);
        let open = attempt.status == AttemptStatus::Pending && now < attempt.reserved_until();
        let Some(reservation) = &mut attempt.reservation else { return };
        reservation.order = match reservation.order {
            // The iteration was paid in another way, so the payer's money is let go.
            None | Some((_, Stage::Wanted)) if open && owed_minor == 0 => {
                Some((Order::Release, Stage::Sending(now)))
            }
            // Nothing is taken by itself after a pause, a cancel or a chargeback.
            Some((_, Stage::Wanted)) if reservation.automatic && !active => None,
            Some((Order::Complete { amount_minor }, Stage::Wanted)) if open => {
                let amount_minor = amount_minor.min(owed_minor);
                Some((Order::Complete { amount_minor }, Stage::Sending(now)))
            }
            Some((order, Stage::Wanted)) if open => Some((order, Stage::Sending(now))),
            // The request that was to send this order left no answer.
            Some((order, Stage::Sending(at))) => Some((order, Stage::Sent(at))),
            unchanged => unchanged,
        };
    }

    /// Records the answer to a [`crate::Step::Ask`] about an attempt that has a reservation.
    pub fn record_standing(
        &mut self,
        (iteration, attempt): (u32, u32),
        standing: Standing,
        delivery: Delivery,
        context: &Context,
    ) {
        let (Some(place), now) = (self.place(iteration, attempt), context.now) else { return };
        let attempt = self.attempt_mut(place);
        attempt.checks += 1;
        attempt.checked_at = Some(now);
        let (over, unsettled) = (now >= attempt.reserved_until(), attempt.unsettled());
        let Some(reservation) = &mut attempt.reservation else { return };
        reservation.deliver(delivery);
        let confirmed = reservation.confirmed;
        let sent = matches!(reservation.order, Some((_, Stage::Sent(at))) if now < at + ORDER_TIME);
        let outcome = match standing {
            Standing::Collected(amount_minor) => return self.collect(place, amount_minor, now),
            _ if !unsettled => return self.attempt_mut(place).check_at = None,
            Standing::Reserved if !over || sent => return self.keep_reserved(place, sent, now),
            Standing::Reserved | Standing::Ended => return self.end_reservation(place, context),
            Standing::Declined(_) if confirmed => return self.end_reservation(place, context),
            Standing::Declined(decline) => Outcome::Declined(decline),
            Standing::Processing | Standing::Unclear(_) if confirmed && !over => {
                return plan_check(self.attempt_mut(place), now);
            }
            Standing::Unclear(note) if over => Outcome::Unknown(note),
            Standing::Processing | Standing::Unclear(_) => Outcome::Waiting,
        };
        self.apply(place, answered(outcome), now);
    }

    fn keep_reserved(&mut self, place: Place, order_may_show: bool, now: Time) {
        let number = self.iterations[place.index].number;
        let attempt = self.attempt_mut(place);
        (attempt.status, attempt.note) = (AttemptStatus::Pending, None);
        let Some(reservation) = &mut attempt.reservation else { return };
        if matches!(reservation.order, Some((_, Stage::Sent(_)))) && !order_may_show {
            reservation.order = None;
            reservation.problem = Some(message!("The last request was not carried out."));
        }
        let is_news = !std::mem::replace(&mut reservation.confirmed, true);
        let amount = decimal_amount(reservation.amount_minor);
        plan_check(attempt, now);
        if is_news {
            let note = message!(
                "{amount} was reserved on the card for iteration {number}.",
                amount = amount,
                number = number
            );
            self.changes.push(Change::Noted { note });
        }
    }

    /// Taking less than was reserved still settles the iteration: the difference is a discount.
    fn collect(&mut self, place: Place, amount_minor: i64, now: Time) {
        let target = &mut self.iterations[place.index];
        let attempt = &mut target.attempts[place.slot];
        let reserved = attempt.amount_minor;
        if attempt.status != AttemptStatus::Correct && reserved != amount_minor && amount_minor > 0
        {
            attempt.amount_minor = amount_minor;
            let note = message!(
                "{amount} of the {reserved} reserved for iteration {number} was taken.",
                amount = decimal_amount(amount_minor),
                reserved = decimal_amount(reserved),
                number = target.number
            );
            target.discount(amount_minor, reserved - amount_minor);
            self.changes.push(Change::Noted { note });
        }
        self.apply(place, answered(Outcome::Paid), now);
        self.attempt_mut(place).check_at = None;
    }

    /// Ends a reservation from which nothing was taken. Unless a person released it, a person must
    /// decide whether to charge again.
    fn end_reservation(&mut self, place: Place, context: &Context) {
        let order = self.attempt_mut(place).reservation.as_ref().and_then(|it| it.order);
        let released = matches!(order, Some((Order::Release, _)));
        let note = match released {
            true => message!("The reserved money was released."),
            false => message!("The reservation ended without being completed."),
        };
        self.apply(place, answered(Outcome::NotCharged(note)), context.now);
        let target = &self.iterations[place.index];
        if !target.owed() || matches!(target.hold, Some(Hold::Restored | Hold::OwedAgain)) {
            return;
        }
        // A canceled subscription would forgive it once it is held.
        let kept_debt =
            self.status == SubscriptionStatus::Canceled && target.status == IterationStatus::Unpaid;
        if released {
            self.skip_at(place.index, context);
        } else if !kept_debt {
            self.hold(place.index, Hold::ReservationEnded);
        }
    }
}

impl Reservation {
    fn deliver(&mut self, delivery: Delivery) {
        let Some((order, Stage::Sending(at))) = self.order else { return };
        self.order = match delivery {
            Delivery::NotSent => Some((order, Stage::Wanted)),
            Delivery::Sent => Some((order, Stage::Sent(at))),
            Delivery::Refused(problem) => {
                self.problem = Some(problem);
                None
            }
        };
        // An order is sent only once the provider has confirmed the reservation, so a sent one
        // implies that.
        self.confirmed |= !matches!(self.order, Some((_, Stage::Wanted)));
    }
}

fn answered(outcome: Outcome) -> Finding {
    Finding { outcome, provider_id: None, payable: false, askable: true }
}

fn plan_check(attempt: &mut Attempt, now: Time) {
    let delay = match attempt.reservation.as_ref().and_then(|it| it.order) {
        Some(_) => back_off(FIRST_CHECK_DELAY, attempt.checks - 1, MAX_ORDER_CHECK_DELAY),
        None => IDLE_CHECK_DELAY,
    };
    let milestones = [attempt.warning_at(), attempt.reserved_until()].into_iter();
    attempt.check_at = milestones.filter(|at| *at > now).chain([now + delay]).min();
}
