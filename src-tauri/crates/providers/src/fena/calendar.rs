//! Working days in England and Wales, which decide how soon a standing order can start.

use chrono::{Datelike, Days, NaiveDate, Weekday};
use chrono_tz::Europe::London;
use duebook_billing::{Message, Time, message};

const LEAD_WORKING_DAYS: usize = 6;
const MAX_EXTRA_HOLIDAYS: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Calendar {
    /// One-off holidays, which no rule predicts.
    extra: Vec<NaiveDate>,
}

impl Calendar {
    /// Takes one-off holidays as ISO dates, with commas or white space between them.
    pub fn new(extra_holidays: &str) -> Result<Self, Message> {
        let words = extra_holidays.split(|it: char| it == ',' || it.is_whitespace());
        let dates = words.filter(|word| !word.is_empty()).map(Self::parse_day);
        let extra: Vec<_> = dates.take(MAX_EXTRA_HOLIDAYS + 1).collect::<Result<_, _>>()?;
        if extra.len() > MAX_EXTRA_HOLIDAYS {
            return Err(message!("Give at most {max} dates.", max = MAX_EXTRA_HOLIDAYS));
        }
        Ok(Self { extra })
    }

    /// A standing order has no time of day, so one is refused.
    pub fn parse_day(text: &str) -> Result<NaiveDate, Message> {
        let day = text.parse().ok().filter(|day: &NaiveDate| (1970..9000).contains(&day.year()));
        day.ok_or_else(|| {
            message!("“{value}” is not a date. Write it like 2027-01-31.", value = text)
        })
    }

    pub fn is_working(&self, date: NaiveDate) -> bool {
        !is_weekend(date)
            && !self.extra.contains(&date)
            && !bank_holidays(date.year()).is_some_and(|holidays| holidays.contains(&date))
    }

    /// The day on which a payment due on `date` usually arrives.
    pub fn working_day_from(&self, date: NaiveDate) -> NaiveDate {
        date.iter_days().find(|day| self.is_working(*day)).unwrap_or(date)
    }

    /// Six working days on, not counting today in London.
    pub fn earliest_first_date(&self, now: Time) -> NaiveDate {
        let later = now.with_timezone(&London).date_naive().iter_days().skip(1);
        let mut working = later.filter(|day| self.is_working(*day));
        working.nth(LEAD_WORKING_DAYS - 1).unwrap_or(NaiveDate::MAX)
    }

    pub fn check_first_date(&self, date: NaiveDate, now: Time) -> Result<(), Message> {
        let earliest = self.earliest_first_date(now);
        if date < earliest {
            return Err(message!(
                "Banks need six working days, so the earliest first payment is on {date}.",
                date = earliest
            ));
        }
        if !self.is_working(date) {
            return Err(message!(
                "The first payment must be on a working day. The next one is {date}.",
                date = self.working_day_from(date)
            ));
        }
        Ok(())
    }
}

fn is_weekend(date: NaiveDate) -> bool {
    matches!(date.weekday(), Weekday::Sat | Weekday::Sun)
}

fn bank_holidays(year: i32) -> Option<[NaiveDate; 8]> {
    let day = |month, day| NaiveDate::from_ymd_opt(year, month, day);
    let monday_from = |date: NaiveDate| date.iter_days().find(|it| it.weekday() == Weekday::Mon);
    let weekdays_from = |date: NaiveDate| date.iter_days().filter(|it| !is_weekend(*it));
    let (easter, mut christmas) = (easter_sunday(year)?, weekdays_from(day(12, 25)?));
    Some([
        weekdays_from(day(1, 1)?).next()?,
        easter - Days::new(2),
        easter + Days::new(1),
        monday_from(day(5, 1)?)?,
        monday_from(day(5, 25)?)?,
        monday_from(day(8, 25)?)?,
        christmas.next()?,
        christmas.next()?,
    ])
}

/// The anonymous Gregorian algorithm.
fn easter_sunday(year: i32) -> Option<NaiveDate> {
    let (cycle, century, rest) = (year % 19, year / 100, year % 100);
    let lunar = (century - (century + 8) / 25 + 1) / 3;
    let to_moon = (19 * cycle + century - century / 4 - lunar + 15) % 30;
    let to_sunday = (32 + 2 * (century % 4) + 2 * (rest / 4) - to_moon - rest % 4) % 7;
    let correction = 7 * ((cycle + 11 * to_moon + 22 * to_sunday) / 451);
    let days = (to_moon + to_sunday - correction).try_into().ok()?;
    NaiveDate::from_ymd_opt(year, 3, 22)?.checked_add_days(Days::new(days))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn earliest(extra: &str, now: &str) -> String {
        Calendar::new(extra).unwrap().earliest_first_date(now.parse().unwrap()).to_string()
    }

    #[test]
    fn six_working_days_skip_weekends_and_holidays() {
        assert_eq!(earliest("", "2026-12-18T12:00:00Z"), "2026-12-30");
        assert_eq!(earliest("", "2027-03-22T12:00:00Z"), "2027-04-01");
        assert_eq!(earliest("", "2027-06-07T12:00:00Z"), "2027-06-15");
        // It is the 8th in London already.
        assert_eq!(earliest("", "2027-06-07T23:30:00Z"), "2027-06-16");
        assert_eq!(earliest("2027-06-10, 2027-06-16", "2027-06-07T12:00:00Z"), "2027-06-17");
    }

    #[test]
    fn the_holidays_are_the_published_ones() {
        for (year, published) in [
            (2026, "01-01 04-03 04-06 05-04 05-25 08-31 12-25 12-28"),
            (2027, "01-01 03-26 03-29 05-03 05-31 08-30 12-27 12-28"),
            (2028, "01-03 04-14 04-17 05-01 05-29 08-28 12-25 12-26"),
        ] {
            let days = bank_holidays(year).unwrap().map(|day| day.format("%m-%d").to_string());
            assert_eq!(days.join(" "), published);
        }
        let easters = [2038, 2049, 2285].map(|year| easter_sunday(year).unwrap().to_string());
        assert_eq!(easters, ["2038-04-25", "2049-04-18", "2285-03-22"]);
    }

    #[test]
    fn holidays_that_are_no_dates_are_refused() {
        assert!(Calendar::new("2027-02-30").is_err());
        assert!(Calendar::new(&"2027-02-03 ".repeat(101)).is_err());
    }
}
