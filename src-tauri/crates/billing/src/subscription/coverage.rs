//! Whether the instrument can pay for the charges to come, known before their day.

use chrono::TimeDelta;

use super::{Context, Subscription};
use crate::{
    Instrument, InstrumentStatus, IterationStatus, Mandate, Message, SubscriptionStatus, Time,
    decimal_amount, message,
};

/// Time enough to ask the payer for a new instrument.
const NOTICE: TimeDelta = TimeDelta::days(45);
const MAX_CHARGES_FORESEEN: usize = 1000;

/// Why a charge to come will not be made, or will wait for its payer, as things stand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub message: Message,
    /// When it begins to need a person's attention.
    pub urgent_from: Time,
}

impl Subscription {
    pub fn warning(&self, context: &Context) -> Option<Warning> {
        if matches!(self.status, SubscriptionStatus::Canceled | SubscriptionStatus::Finished) {
            return None;
        }
        if self.has_lost_instrument() {
            let message = message!(
                "Its payment method was replaced after the backup was made, and the restore lost the new one. Add it again: the old one is not charged."
            );
            return Some(Warning { message, urgent_from: Time::UNIX_EPOCH });
        }
        let instrument = context.instrument.as_ref();
        let obstacle = instrument.and_then(|it| self.instrument_warning(it, context.now)).or_else(|| {
            let number = self.awaited_payment?;
            let due_at = self.iteration(number)?.due_at;
            let message = message!(
                "Charge {number} is not sent while the payment taken at enrolment has no result.",
                number = number
            );
            Some(Warning { message, urgent_from: due_at + TimeDelta::days(1) })
        });
        let wait = instrument.and_then(|it| self.confirmation_warning(it.mandate?, context.now));
        let dispute = self.charged_back.then(|| Warning {
            message: message!("After a chargeback, its next charge waits for your approval."),
            urgent_from: Time::MAX_UTC,
        });
        obstacle.into_iter().chain(wait).chain(dispute).min_by_key(|it| it.urgent_from)
    }

    /// Warns that the payer must confirm each charge. That needs a person only before the first
    /// charge, while the amount may be a slip. Whoever changes an amount later is told then.
    fn confirmation_warning(&self, mandate: Mandate, now: Time) -> Option<Warning> {
        self.charges_to_come(now).take(2).find_map(|(at, amount_minor)| {
            let urgent_from = if self.last_number == 0 { at - NOTICE } else { Time::MAX_UTC };
            Some(Warning { message: mandate.confirmation_notice(amount_minor)?, urgent_from })
        })
    }

    /// For each of the subscriptions on one mandate, its first charge that the total limit has no
    /// room for when all are charged in order of time.
    pub fn shared_limit_warnings(
        sharers: &[&Self],
        mandate: Mandate,
        now: Time,
    ) -> Vec<Option<Warning>> {
        let mut warnings = vec![None; sharers.len()];
        let Some(limit) = mandate.total_limit_minor else { return warnings };
        let mut charges = Vec::new();
        for (index, sharer) in sharers.iter().enumerate() {
            let coming = sharer.charges_to_come(now).take(MAX_CHARGES_FORESEEN);
            let coming =
                coming.take_while(|(at, _)| mandate.expires_at.is_none_or(|end| *at < end));
            charges.extend(coming.map(|(at, amount_minor)| (at, index, amount_minor)));
        }
        charges.sort_unstable();
        let mut used_minor = mandate.used_minor;
        for (at, index, amount_minor) in charges {
            if used_minor + amount_minor <= limit {
                used_minor += amount_minor;
                continue;
            }
            warnings[index].get_or_insert_with(|| {
                let message = message!(
                    "The charge of {date} would pass the BLIK mandate's total limit of {limit} PLN, which {count} subscriptions share.",
                    date = at.with_timezone(&sharers[index].terms.schedule.zone).date_naive(),
                    limit = decimal_amount(limit),
                    count = sharers.len()
                );
                Warning { message, urgent_from: at - NOTICE }
            });
        }
        warnings
    }

    fn instrument_warning(&self, instrument: &Instrument, now: Time) -> Option<Warning> {
        let unusable = |message| Some(Warning { message, urgent_from: Time::UNIX_EPOCH });
        let foreseen = |(at, message)| Warning { message, urgent_from: at - NOTICE };
        match (instrument.status, instrument.mandate) {
            (InstrumentStatus::Pending, _) => {
                unusable(message!("The payer has not confirmed the instrument yet."))
            }
            (InstrumentStatus::Expired, _) => {
                unusable(message!("The instrument has expired. Replace it to go on charging."))
            }
            (InstrumentStatus::Removed, _) => {
                unusable(message!("The instrument was removed. Replace it to go on charging."))
            }
            (InstrumentStatus::Active, Some(mandate)) => {
                self.first_gap(mandate, MAX_CHARGES_FORESEEN, now).map(foreseen)
            }
            // A card is still tried after its date, since issuers often renew the token.
            (InstrumentStatus::Active, None) => {
                let expires_at = instrument.expires_at?;
                let (at, _) = self.charges_to_come(now).next().filter(|it| it.0 >= expires_at)?;
                Some(foreseen((at, message!("The card expires before the next charge."))))
            }
        }
    }

    /// Refuses a mandate that does not cover even the next charge. A later gap is a warning.
    pub fn check_mandate(&self, mandate: Option<Mandate>, now: Time) -> Result<(), Message> {
        let gap = mandate.and_then(|mandate| self.first_gap(mandate, 1, now));
        gap.map_or(Ok(()), |(_, message)| Err(message))
    }

    /// Whether the mandate, if there is one, allows charging this amount now.
    pub(super) fn covered(&self, amount_minor: i64, context: &Context) -> Result<(), Message> {
        let Some(mandate) = context.instrument.and_then(|it| it.mandate) else { return Ok(()) };
        mandate.allows_cadence(self.terms.schedule.cadence)?;
        mandate.allows(amount_minor, context.now, self.terms.schedule.zone)
    }

    fn first_gap(&self, mut mandate: Mandate, most: usize, now: Time) -> Option<(Time, Message)> {
        let schedule = &self.terms.schedule;
        let runs_out = mandate.expires_at.is_some() || mandate.total_limit_minor.is_some();
        // For a mandate that never runs out, two charges are enough to check: one that is due, and
        // one at the present price.
        let most = if runs_out { most } else { most.min(2) };
        self.charges_to_come(now).take(most).find_map(|(at, amount_minor)| {
            let allowed = mandate.allows_cadence(schedule.cadence);
            let allowed = allowed.and_then(|()| mandate.allows(amount_minor, at, schedule.zone));
            mandate.used_minor += amount_minor;
            allowed.err().map(|message| (at, message))
        })
    }

    /// The time and amount of each charge that is planned and has not been sent.
    fn charges_to_come(&self, now: Time) -> impl Iterator<Item = (Time, i64)> {
        let open = self.iterations.iter().filter(|it| it.status == IterationStatus::Open);
        let open = open.filter(|it| !it.unsettled());
        let open = open.map(|it| (it.number, it.due_at, it.owed_minor()));
        let later = self.upcoming().map(|(number, at)| (number, at, self.terms.amount_minor));
        let wanted = open.chain(later).filter(|it| Some(it.0) != self.awaited_payment);
        wanted.map(move |(_, at, amount_minor)| (at.max(now), amount_minor))
    }

    /// What stopped the instrument has been put right, so the iterations that waited go on.
    pub fn instrument_mended(&mut self, now: Time) {
        for iteration in self.iterations.iter_mut().filter(|it| it.waits_until.is_some()) {
            iteration.reopen(now);
        }
    }
}
