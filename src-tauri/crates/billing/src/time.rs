//! Wall-clock times in an account's zone.

use chrono::{
    DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeDelta, TimeZone, Utc,
};
use chrono_tz::Tz;

use crate::{Message, message};

pub type Time = DateTime<Utc>;

const DEFAULT_CHARGE_HOUR: i64 = 9;
pub(crate) const YEARS: std::ops::RangeInclusive<i32> = 1970..=9000;

/// The moment a zone's clocks show `local`. A skipped time moves forward by the length of the
/// gap; a repeated one is its first occurrence.
pub fn local_time(local: NaiveDateTime, zone: Tz) -> Time {
    match zone.from_local_datetime(&local).earliest() {
        Some(time) => time.to_utc(),
        None => {
            let before_gap = zone.offset_from_utc_datetime(&(local - TimeDelta::days(1)));
            (local - before_gap.fix()).and_utc()
        }
    }
}

/// A date that comes with no time of day gets the usual one.
pub fn due_time(date: NaiveDate) -> NaiveDateTime {
    date.and_time(NaiveTime::MIN + TimeDelta::hours(DEFAULT_CHARGE_HOUR))
}

/// Reads an ISO date (meaning 09:00), date and time, or time with an offset, as wall-clock time.
pub fn parse_moment(text: &str, zone: Tz) -> Result<NaiveDateTime, Message> {
    let text = text.trim();
    let with_offset = || {
        let whole_seconds = DateTime::parse_from_rfc3339(text).ok()?.timestamp();
        Some(DateTime::from_timestamp(whole_seconds, 0)?.with_timezone(&zone).naive_local())
    };
    let with_time = || {
        let spaced = text.replacen('T', " ", 1);
        let formats = ["%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M"];
        formats.iter().find_map(|format| NaiveDateTime::parse_from_str(&spaced, format).ok())
    };
    let date = NaiveDate::parse_from_str(text, "%Y-%m-%d").ok();
    date.map(due_time)
        .or_else(with_time)
        .or_else(with_offset)
        .filter(|moment| YEARS.contains(&moment.year()))
        .ok_or_else(|| {
            message!(
                "“{value}” is not a date. Write it like 2027-01-31 or 2027-01-31 14:30.",
                value = text
            )
        })
}

pub fn parse_zone(text: &str) -> Result<Tz, Message> {
    text.trim().parse().map_err(|_| {
        message!("“{value}” is not a time zone. Write it like Europe/Warsaw.", value = text)
    })
}

/// Doubles `first` for each earlier try, up to `most`.
pub fn back_off(first: TimeDelta, tries: u32, most: TimeDelta) -> TimeDelta {
    (first * (1 << tries.min(16))).min(most)
}
