//! Dates as people write them: `21/11/2016`, `5 stycznia 2027 r.`, `Jan 5, 2027 2:30 PM`.

use chrono::{DateTime, NaiveDate, NaiveTime, Timelike};
use duebook_billing::{Message, message};

use super::DateOrder;
use super::words::plain;

const MONTHS: [&str; 12] = [
    "january jan styczen stycznia sty",
    "february feb luty lutego lut",
    "march mar marzec marca",
    "april apr kwiecien kwietnia kwi",
    "may maj maja",
    "june jun czerwiec czerwca cze",
    "july jul lipiec lipca lip",
    "august aug sierpien sierpnia sie",
    "september sep sept wrzesien wrzesnia wrz",
    "october oct pazdziernik pazdziernika paz",
    "november nov listopad listopada lis",
    "december dec grudzien grudnia gru",
];

enum Day {
    Certain(Option<NaiveDate>),
    /// The day and the month in some order, then the year.
    Numbers(u32, u32, i32),
    ShortYear,
}

pub(super) struct WrittenDate {
    day: Day,
    time: Option<NaiveTime>,
    /// Empty, or as RFC 3339 has it.
    offset: String,
}

impl WrittenDate {
    pub fn parse(text: &str) -> Option<Self> {
        let (date, clock) = match text.find(':') {
            Some(colon) => text.split_at(text[..colon].trim_end_matches(is_digit).len()),
            None => (text, ""),
        };
        let (time, offset) = match clock {
            "" => (None, String::new()),
            clock => time(clock).map(|(time, offset)| (Some(time), offset))?,
        };
        Some(Self { day: day(date.trim_end_matches('T'))?, time, offset })
    }

    pub fn date(&self, order: DateOrder) -> Option<NaiveDate> {
        match (&self.day, order) {
            (Day::Certain(date), _) => *date,
            (Day::Numbers(day, month, year), DateOrder::DayFirst)
            | (Day::Numbers(month, day, year), DateOrder::MonthFirst) => {
                NaiveDate::from_ymd_opt(*year, *month, *day)
            }
            (Day::ShortYear, _) => None,
        }
    }
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

/// The number of the month with this name, in lower case and without accents.
pub(super) fn month(name: &str) -> Option<u32> {
    let place = MONTHS.iter().position(|names| names.split(' ').any(|known| known == name));
    place.map(|place| place as u32 + 1)
}

fn day(text: &str) -> Option<Day> {
    let text = plain(text);
    let mut parts: Vec<&str> = text.split(' ').collect();
    // Polish ends a date with "r." or "roku".
    parts.retain(|part| !matches!(*part, "r" | "roku"));
    let [first, second, third] = parts[..] else { return None };
    let number = |text: &str| text.parse::<u32>().ok().filter(|_| text.len() <= 2);
    let year = |text: &str| text.parse::<i32>().ok().filter(|_| text.len() == 4);
    let certain = |year, month, day| Some(Day::Certain(NaiveDate::from_ymd_opt(year, month, day)));
    if let Some(year) = year(first) {
        return certain(year, number(second).or_else(|| month(second))?, number(third)?);
    }
    let Some(year) = year(third.trim_end_matches('r')) else {
        return number(third).map(|_| Day::ShortYear);
    };
    match (month(first), month(second)) {
        (Some(month), _) => certain(year, month, number(second)?),
        (_, Some(month)) => certain(year, month, number(first)?),
        _ => Some(Day::Numbers(number(first)?, number(second)?, year)),
    }
}

fn time(text: &str) -> Option<(NaiveTime, String)> {
    let text = text.to_uppercase().replace(char::is_whitespace, "");
    let (clock, offset) = match text.find(['+', '-']) {
        Some(sign) => {
            let zoned = format!("2000-01-01 00:00 {}", &text[sign..]);
            let zoned = DateTime::parse_from_str(&zoned, "%Y-%m-%d %H:%M %#z").ok()?;
            (&text[..sign], zoned.offset().to_string())
        }
        None => match ["Z", "UTC", "GMT"].iter().find_map(|utc| text.strip_suffix(utc)) {
            Some(clock) => (clock, "Z".to_owned()),
            None => (&text[..], String::new()),
        },
    };
    let formats = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%p", "%I:%M%p"];
    let time = formats.iter().find_map(|format| NaiveTime::parse_from_str(clock, format).ok())?;
    Some((time.with_nanosecond(0)?, offset))
}

/// Writes a date as forms do. With `utc`, a time that names no zone is in UTC. What is no date is
/// left as it is, for the form's rules to refuse.
pub(super) fn respell(text: &str, order: DateOrder, utc: bool) -> Result<String, Message> {
    let Some(written) = WrittenDate::parse(text) else { return Ok(text.to_owned()) };
    let Some(date) = written.date(order) else {
        return match (written.day, order) {
            (Day::Certain(_), _) => Ok(text.to_owned()),
            (Day::ShortYear, _) => {
                Err(message!("Write the year of “{value}” with four digits.", value = text))
            }
            (Day::Numbers(..), DateOrder::DayFirst) => Err(message!(
                "“{value}” is not a date with the day first, which is how this column is read.",
                value = text
            )),
            (Day::Numbers(..), DateOrder::MonthFirst) => Err(message!(
                "“{value}” is not a date with the month first, which is how this column is read.",
                value = text
            )),
        };
    };
    let offset = if utc && written.offset.is_empty() { "Z" } else { &written.offset };
    Ok(written.time.map_or_else(|| date.to_string(), |time| format!("{date}T{time}{offset}")))
}
