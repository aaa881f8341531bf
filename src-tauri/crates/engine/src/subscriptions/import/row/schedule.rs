//! A row's dates and rhythm, with what Stripe's and WooCommerce's exports mean by theirs.

use chrono::{NaiveDateTime, TimeDelta};
use chrono_tz::{TZ_VARIANTS, Tz};
use duebook_billing::{Cadence, Unit, message, parse_moment, parse_zone};

use super::billing_day::{Moment, NextCharge};
use super::{Cells, whole};
use crate::base::text;
use crate::subscriptions::entry::ScheduleInput;
use crate::subscriptions::import::words::{self, ImportedStatus};
use crate::subscriptions::import::{DateOrder, ImportField as F, ImportLayout, dates};

impl Cells<'_> {
    pub(super) fn zone(&mut self) -> Option<Tz> {
        let name = self.given(F::Timezone);
        if name.is_empty() {
            return Some(self.reader.account.timezone);
        }
        let in_any_case =
            || TZ_VARIANTS.iter().copied().find(|it| it.name().eq_ignore_ascii_case(name));
        self.or_refuse(
            F::Timezone,
            parse_zone(name).or_else(|refusal| in_any_case().ok_or(refusal)),
        )
    }

    pub(super) fn date(&mut self, field: F) -> String {
        let (text, foreign) = (self.given(field), self.layout().is_foreign());
        if text.is_empty() || (foreign && text == "0") {
            return String::new();
        }
        let order = self.reader.settled.date_orders.get(&field).copied();
        let utc = foreign || self.reader.table.mapping.heading(field).is_some_and(|it| it.utc);
        let date = dates::respell(text, order.unwrap_or(DateOrder::DayFirst), utc);
        self.or_refuse(field, date).unwrap_or_default()
    }

    pub(super) fn schedule(&mut self, standing: ImportedStatus, zone: Tz) -> ScheduleInput {
        let moment = |text: &str| parse_moment(text, zone).ok();
        let [mut first_charge, next_charge, end_date, period_start] =
            [F::FirstCharge, F::NextCharge, F::EndDate, F::PeriodStart].map(|it| self.date(it));
        if !self.reader.table.mapping.has(F::FirstCharge) {
            first_charge.clone_from(&next_charge);
        }
        let period = || moment(&period_start).zip(moment(&next_charge));
        let every = self.every(|| period().filter(|_| standing != ImportedStatus::Trial));
        let count = whole(self.given(F::Count)).to_owned();
        let mut input = ScheduleInput { every, first_charge, next_charge, count, end_date };
        if self.as_first_release {
            self.date_as_first_release(&mut input, zone);
        } else if !(input.next_charge.is_empty() && input.end_date.is_empty()) {
            self.keep_billing_day(&mut input, &period_start, standing, zone);
        }
        input
    }

    /// Leaves what cannot be read as it is, for the form's rules to refuse.
    fn keep_billing_day(
        &self,
        input: &mut ScheduleInput,
        period_start: &str,
        standing: ImportedStatus,
        zone: Tz,
    ) {
        let [first, next, end, period_start] =
            [&*input.first_charge, &*input.next_charge, &*input.end_date, period_start]
                .map(|text| Moment::parse(text, zone));
        let (Some(first), Ok(cadence)) = (first, input.every.parse()) else { return };
        let (at, billed_in_utc) = (next.unwrap_or(first), self.layout().is_foreign());
        let next_charge = NextCharge { at, cadence, zone, billed_in_utc };
        let today = self.reader.now.with_timezone(&zone).date_naive();
        let owes = self.owes_a_period(standing, next.map(|it| it.local.date()), today);
        let found = match (next, standing) {
            (None, _) => None,
            // A trial's start is no charge.
            (Some(next), ImportedStatus::Trial) => Some(next.local),
            (Some(_), _) => next_charge.anchor(first, period_start, owes),
        };
        let anchor = found.unwrap_or(first.local);
        if billed_in_utc || anchor.date() != first.local.date() {
            input.first_charge = anchor.to_string();
        }
        let last_day = end.and_then(|end| match self.layout() {
            // WooCommerce ends a subscription on that date in place of renewing it.
            ImportLayout::WooCommerce => end.utc.date().pred_opt(),
            // An end at the very hour of the charges is the last of them.
            _ => (end.utc != end.local && end.utc.time() == at.utc.time()).then(|| end.utc.date()),
        });
        if let Some(last_day) = last_day {
            input.end_date = next_charge.end_date(anchor, last_day).unwrap_or(last_day).to_string();
        }
    }

    /// Stored digests come from this, so it must not change.
    fn date_as_first_release(&self, input: &mut ScheduleInput, zone: Tz) {
        let moment = |text: &str| parse_moment(text, zone).ok();
        if self.layout().is_foreign()
            && let Some((first, next)) = moment(&input.first_charge).zip(moment(&input.next_charge))
        {
            input.first_charge = first.date().and_time(next.time()).to_string();
        }
        if self.layout() == ImportLayout::WooCommerce
            && let Some(end) = moment(&input.end_date)
        {
            input.end_date = (end.date() - TimeDelta::days(1)).to_string();
        }
    }

    fn every(&mut self, period: impl Fn() -> Option<(NaiveDateTime, NaiveDateTime)>) -> String {
        let written = self.row.text(F::Every);
        let Ok(cadence) = words::rhythm(written) else { return written.to_owned() };
        let count = match (whole(self.given(F::EveryCount)), cadence) {
            ("", Cadence::Every { count: 1, unit }) if self.counts_by_period() => {
                let count = period().and_then(|(start, end)| units_between(start, end, unit));
                if count.is_none() {
                    self.warn(F::Every, message!(
                        "The current period does not show how often this is charged. It is taken as every {every}.",
                        every = cadence
                    ));
                }
                count
            }
            ("", _) => None,
            (count, _) => self.or_refuse(F::EveryCount, text::whole_number(count, 1..=999)),
        };
        match (count, cadence) {
            (None | Some(1), _) => cadence.to_string(),
            (Some(count), Cadence::Every { count: 1, unit }) => {
                Cadence::Every { count, unit }.to_string()
            }
            (Some(_), _) => {
                let message =
                    message!("With a number of periods, this must be day, week, month or year.");
                self.refuse(F::Every.as_str(), message);
                String::new()
            }
        }
    }

    /// Stripe's export has no number of periods.
    fn counts_by_period(&self) -> bool {
        self.layout() == ImportLayout::Stripe
    }

    pub(super) fn has_nothing_left(
        &self,
        schedule: &ScheduleInput,
        standing: ImportedStatus,
        zone: Tz,
    ) -> bool {
        let says_when_next = match self.layout() {
            ImportLayout::Duebook => !self.row.text(F::Id).is_empty(),
            ImportLayout::WooCommerce => !standing.is_paused(),
            ImportLayout::Plain | ImportLayout::Stripe => false,
        };
        if says_when_next
            && self.reader.table.mapping.has(F::NextCharge)
            && schedule.next_charge.is_empty()
        {
            return true;
        }
        let day = |text: &str| parse_moment(text, zone).ok().map(|moment| moment.date());
        let ended =
            || day(&schedule.end_date).is_some_and(|end| Some(end) < day(&schedule.next_charge));
        self.reader.may_hold_ended() && (schedule.count == "0" || ended())
    }
}

/// How many whole units a period lasts, allowing for months of different lengths.
fn units_between(start: NaiveDateTime, end: NaiveDateTime, unit: Unit) -> Option<u32> {
    let (hours_each, slack_hours) = match unit {
        Unit::Day => (24, 1),
        Unit::Week => (7 * 24, 1),
        Unit::Month => (730, 72),
        Unit::Year => (8766, 48),
    };
    let hours = (end - start).num_hours();
    let count = (hours + hours_each / 2) / hours_each;
    u32::try_from(count)
        .ok()
        .filter(|it| *it > 0 && (hours - count * hours_each).abs() <= slack_hours)
}
