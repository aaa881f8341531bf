//! Tpay writes times on Warsaw's clocks, with no offset.

use chrono::{DateTime, NaiveDateTime, TimeDelta};
use chrono_tz::Europe::Warsaw;
use duebook_billing::{Time, local_time};

const FORMAT: &str = "%Y-%m-%d %H:%M:%S";
/// Attempts are reported to come day first, and the specification's refunds have dots.
const OTHER_FORMATS: [&str; 4] =
    ["%d.%m.%Y %H:%M", "%d.%m.%Y %H:%M:%S", "%Y.%m.%d %H:%M:%S", "%Y-%m-%d %H:%M"];

pub fn read(text: &str) -> Option<Time> {
    if let Ok(time) = DateTime::parse_from_rfc3339(text) {
        return Some(time.to_utc());
    }
    let mut formats = [FORMAT].into_iter().chain(OTHER_FORMATS);
    let local = formats.find_map(|format| NaiveDateTime::parse_from_str(text, format).ok())?;
    // A parser that allows six-digit years could overflow the conversion.
    (local.and_utc().timestamp().abs() < 1 << 38).then(|| local_time(local, Warsaw))
}

/// A `from` filter that misses nothing after `since`. In the hour that daylight saving repeats,
/// the same text means two moments, so it starts before that hour.
pub fn lower_bound(since: Time) -> String {
    let mut local = since.with_timezone(&Warsaw).naive_local();
    if local.and_local_timezone(Warsaw).single().is_none() {
        local -= TimeDelta::hours(1);
    }
    local.format(FORMAT).to_string()
}
