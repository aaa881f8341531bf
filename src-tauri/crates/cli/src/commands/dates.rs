use chrono::NaiveDateTime;
use chrono_tz::Tz;
use clap::{Args, value_parser};
use duebook_billing::{Cadence, Message, Schedule, parse_moment};

use crate::context::Context;
use crate::failure::{Failure, Outcome};

const MAX_COUNT: i64 = 100_000;
const EXAMPLES: &str = "\
Examples:
  duebook-cli dates --start 2027-01-31 --every \"1 month\" --count 12
  duebook-cli dates --start 2027-01-01 --every \"1 and 15 of month\" --count 6";

/// Print a schedule's dates, the start first. Needs no data folder
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Command {
    /// The first date, like 2027-01-31
    #[arg(long, value_name = "DATE", value_parser = start)]
    start: NaiveDateTime,
    /// "1 month", "2 weeks", "last day of month", "1 and 15 of month" or "06-01 and 12-01 of year"
    #[arg(long, value_name = "SCHEDULE")]
    every: Cadence,
    /// How many dates, at most 100000
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MAX_COUNT))]
    count: u32,
}

/// A time with an offset keeps the date that was written.
fn start(text: &str) -> Result<NaiveDateTime, Message> {
    let as_written = chrono::DateTime::parse_from_rfc3339(text.trim());
    parse_moment(text, Tz::UTC).map(|moment| as_written.map_or(moment, |it| it.naive_local()))
}

impl Command {
    pub fn run(self, context: &Context) -> Outcome {
        let schedule = Schedule { cadence: self.every, anchor: self.start, zone: Tz::UTC };
        let dates = (0..self.count).map(|position| Some(schedule.local(position)?.date()));
        let dates: Vec<_> = dates.collect::<Option<_>>().ok_or_else(|| {
            Failure::new("The schedule runs past the year 9000. Give a smaller --count.")
        })?;
        match context.out.json {
            true => context.out.value(&dates),
            false => dates.iter().for_each(|date| context.out.line(date)),
        }
        Ok(())
    }
}
