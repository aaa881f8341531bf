//! Working days in England and Wales, worked out apart from the client's own calendar.

use chrono::{Datelike, Days, NaiveDate, Weekday};

pub fn is_working(date: NaiveDate) -> bool {
    let early_in_week = matches!(date.weekday(), Weekday::Mon | Weekday::Tue);
    let closed = match (date.month(), date.day(), date.weekday()) {
        (_, _, Weekday::Sat | Weekday::Sun) | (1, 1, _) | (12, 25 | 26, _) => true,
        (1, 2 | 3, Weekday::Mon) | (5, ..=7, Weekday::Mon) | (5 | 8, 25.., Weekday::Mon) => true,
        (12, 27 | 28, _) => early_in_week,
        _ => easter(date.year()).is_some_and(|it| matches!((date - it).num_days(), -2 | 1)),
    };
    !closed
}

/// The working days from `date` on.
pub fn working_days(date: NaiveDate) -> impl Iterator<Item = NaiveDate> {
    date.iter_days().filter(|day| is_working(*day))
}

/// The first Sunday after the Paschal full moon.
fn easter(year: i32) -> Option<NaiveDate> {
    let (golden, century) = (year % 19, year / 100);
    let shift = century - century / 4 - (8 * century + 13) / 25;
    let moon = (19 * golden + 15 + shift).rem_euclid(30);
    let moon = moon - i32::from(moon == 29 || (moon == 28 && golden > 10));
    let full_moon = NaiveDate::from_ymd_opt(year, 3, 21)? + Days::new(moon.unsigned_abs().into());
    full_moon.iter_days().skip(1).find(|day| day.weekday() == Weekday::Sun)
}
