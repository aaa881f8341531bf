//! What a row already owes. Each such charge comes along, held for a person.

use chrono::{NaiveDate, NaiveTime};
use duebook_billing::{Ending, Message, Schedule, message, parse_amount};

use super::{Cells, Reader};
use crate::subscriptions::entry::Entry;
use crate::subscriptions::import::ImportField as F;
use crate::subscriptions::import::table::Row;
use crate::subscriptions::import::words::{self, ImportedStatus};

impl Reader {
    pub fn owes(&self, row: &Row) -> bool {
        match self.table.mapping.has(F::UnpaidCharges) {
            true => !words::is_nothing(row.text(F::UnpaidCharges)),
            false => words::status(row.text(F::Status)) == Ok(ImportedStatus::Behind),
        }
    }
}

impl Cells<'_> {
    /// Whether the row owes for a period whose date only its schedule can tell.
    pub(super) fn owes_a_period(
        &self,
        standing: ImportedStatus,
        next: Option<NaiveDate>,
        today: NaiveDate,
    ) -> bool {
        // Without a period's start, a next charge that has come is itself the unpaid one.
        let before_next =
            !self.given(F::PeriodStart).is_empty() || next.is_none_or(|it| it > today);
        standing == ImportedStatus::Behind
            && before_next
            && !self.reader.table.mapping.has(F::UnpaidCharges)
    }

    /// Dates with their amounts. A next charge that has passed is not among them: the billing
    /// rules hold that by themselves.
    pub(super) fn unpaid(
        &mut self,
        entry: &Entry,
        standing: ImportedStatus,
    ) -> Vec<(NaiveDate, i64)> {
        let schedule = entry.terms.schedule;
        let schedule = entry.next_charge.map_or(schedule, |next| schedule.through(next));
        let today = self.reader.now.with_timezone(&schedule.zone).date_naive();
        let next = entry.next_charge.map(|next| next.date());
        let listed = listed(self.given(F::UnpaidCharges), schedule, next.unwrap_or(today));
        let mut unpaid = self.or_refuse(F::UnpaidCharges, listed).unwrap_or_default();

        let period_end =
            next.filter(|_| !self.given(F::PeriodStart).is_empty()).or(today.succ_opt());
        let period = period_end
            .filter(|_| self.owes_a_period(standing, next, today))
            .and_then(|end| Some(schedule.local(position(schedule, end).checked_sub(1)?)?.date()));
        // The subscription starts paused, and a pause would skip today's date, so that is owed too.
        let in_trouble = matches!(standing, ImportedStatus::Behind | ImportedStatus::OnHold);
        let todays = next.filter(|next| in_trouble && *next == today);
        unpaid.extend(period.into_iter().chain(todays).map(|day| (day, entry.terms.amount_minor)));

        if let Some(next) = next.filter(|next| *next < today) {
            let until = match entry.terms.ending {
                Ending::OnDate { date } => today.min(date.succ_opt().unwrap_or(date)),
                Ending::Never | Ending::After { .. } => today,
            };
            let passed = position(schedule, until).saturating_sub(position(schedule, next) + 1);
            if passed > 0 {
                self.warn(F::NextCharge, message!(
                    "The charge of {date} is held. Dates after it that have passed too, and will not be charged: {count}.",
                    date = next,
                    count = passed
                ));
            }
        }
        unpaid
    }
}

fn position(schedule: Schedule, from: NaiveDate) -> u32 {
    schedule.position_from(from.and_time(NaiveTime::MIN))
}

/// Reads `49.00 due 2027-01-15|59.00 due 2027-02-15`.
fn listed(
    text: &str,
    schedule: Schedule,
    next: NaiveDate,
) -> Result<Vec<(NaiveDate, i64)>, Message> {
    let charge = |text: &str| {
        let (amount, day) = text.split_once(" due ")?;
        let day: NaiveDate = day.trim().parse().ok()?;
        let fits = day < next && schedule.position_on(day).is_some();
        Some((day, parse_amount(amount).ok()?)).filter(|_| fits)
    };
    let refusal = |text: &str| {
        message!(
            "“{value}” is not an unpaid charge. Write it like “49.00 due 2027-01-15”, with a date of the schedule before the next charge.",
            value = text
        )
    };
    text.split_terminator('|').map(|text| charge(text).ok_or_else(|| refusal(text))).collect()
}
