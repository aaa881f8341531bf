//! Turning a file's moments into the days of a schedule.
//!
//! A program that bills in UTC keeps its hour there, or drifts by some hours. Seen from another
//! zone, its moments can fall on different days of the month in summer and in winter. So every
//! moment of a row is first moved to the hour of its next charge, and only then taken as a day.

use chrono::{Days, Months, NaiveDate, NaiveDateTime, NaiveTime};
use chrono_tz::Tz;
use duebook_billing::{Cadence, Schedule, Unit, parse_moment};

/// Enough to find a month with a 31st, or a year with a 29 February.
const MAX_PERIODS_BACK: u32 = 12;

/// Both are the same for a time that was written without a zone.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub local: NaiveDateTime,
    pub utc: NaiveDateTime,
}

impl Moment {
    pub fn parse(text: &str, zone: Tz) -> Option<Self> {
        Some(Self { local: parse_moment(text, zone).ok()?, utc: parse_moment(text, Tz::UTC).ok()? })
    }
}

/// What is certain of a row's schedule.
pub(super) struct NextCharge {
    pub at: Moment,
    pub cadence: Cadence,
    pub zone: Tz,
    /// The file's program counts its days in UTC.
    pub billed_in_utc: bool,
}

impl NextCharge {
    fn schedule(&self, anchor: NaiveDateTime) -> Schedule {
        Schedule { cadence: self.cadence, anchor, zone: self.zone }
    }

    /// The local time of a charge on that day in UTC.
    fn on_utc_day(&self, day: NaiveDate) -> NaiveDateTime {
        day.and_time(self.at.utc.time()) + (self.at.local - self.at.utc)
    }

    /// The local times that `moment` could stand for, the likelier first.
    fn readings(&self, moment: Moment) -> [NaiveDateTime; 2] {
        let by_utc = self.on_utc_day(moment.utc.date());
        let by_zone = moment.local.date().and_time(self.at.local.time());
        if self.billed_in_utc { [by_utc, by_zone] } else { [by_zone, by_utc] }
    }

    /// An anchor whose schedule has the next charge, and if possible the start of the period before
    /// it. With `owes_a_period`, some date comes before the next charge.
    pub fn anchor(
        &self,
        first: Moment,
        period_start: Option<Moment>,
        owes_a_period: bool,
    ) -> Option<NaiveDateTime> {
        let starts: Vec<_> = period_start.into_iter().flat_map(|it| self.readings(it)).collect();
        let position = |anchor| self.schedule(anchor).position_on(self.at.local.date());
        let before = |anchor| self.schedule(anchor).local(position(anchor)?.checked_sub(1)?);
        let mut given = self.readings(first).into_iter().chain(starts.iter().copied());
        given.find(|anchor| before(*anchor).is_some_and(|it| starts.contains(&it))).or_else(|| {
            let mut firsts = self.readings(first).into_iter();
            if owes_a_period {
                let earlier = (1..=MAX_PERIODS_BACK).filter_map(|periods| self.earlier(periods));
                firsts.chain(earlier).find(|anchor| before(*anchor).is_some())
            } else {
                firsts.find(|anchor| position(*anchor).is_some())
            }
        })
    }

    fn earlier(&self, periods: u32) -> Option<NaiveDateTime> {
        let next = self.at.local;
        let Cadence::Every { count, unit } = self.cadence else {
            // The other rhythms have the same dates from any anchor.
            let schedule = self.schedule(next.checked_sub_months(Months::new(24))?);
            return schedule.local(schedule.position_from(next).checked_sub(periods)?);
        };
        let steps = count * periods;
        match unit {
            Unit::Day => next.checked_sub_days(Days::new(steps.into())),
            Unit::Week => next.checked_sub_days(Days::new((steps * 7).into())),
            Unit::Month => next.checked_sub_months(Months::new(steps)),
            Unit::Year => next.checked_sub_months(Months::new(steps * 12)),
        }
    }

    /// The local end date that leaves as many charges as there are up to `last_day` in UTC.
    pub fn end_date(&self, anchor: NaiveDateTime, last_day: NaiveDate) -> Option<NaiveDate> {
        let local = self.schedule(anchor).through(self.at.local);
        let utc = self.schedule(local.anchor - (self.at.local - self.at.utc)).through(self.at.utc);
        let past_end = utc.position_from(last_day.succ_opt()?.and_time(NaiveTime::MIN));
        let charges = past_end.saturating_sub(utc.position_from(self.at.utc));
        let first_unwanted = local.position_from(self.at.local) + charges;
        let latest = local.local(first_unwanted)?.date().pred_opt()?;
        let end = self.on_utc_day(last_day).date().min(latest);
        let last_wanted = first_unwanted.checked_sub(1).filter(|_| charges > 0);
        Some(last_wanted.and_then(|it| local.local(it)).map_or(end, |last| end.max(last.date())))
    }
}
