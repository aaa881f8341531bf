//! Checking a schedule as it was typed: iPOSpays' eight frequencies and three ways to end.

use chrono::{Datelike, Months, NaiveDate};
use chrono_tz::Tz;
use duebook_billing::{Cadence, Ending, Message, Schedule, Unit, due_time, message};
use duebook_providers::ipospays::{IposDay, IposEnd, IposFrequency, MAX_COUNT, Rhythm};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::base::error::Checks;
use crate::base::text;
use crate::{Engine, Result};

const MAX_INTERVAL_DAYS: u32 = 999;
const PREVIEW_DATES: usize = 6;

/// Every field is text as entered. Those that the frequency or the end does not use are ignored.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
pub struct IposScheduleInput {
    /// `WEEKLY`, `BI_WEEKLY`, `MONTHLY`, `BI_MONTHLY` (twice a month), `QUARTERLY`, `BI_ANNUALLY`
    /// (twice a year), `ANNUALLY` or `CUSTOM`.
    pub recurring_frequency: String,
    /// After today.
    pub start_date: String,
    /// `MONDAY` to `SATURDAY`, or empty for the day of the start date.
    pub preferred_day: String,
    /// A day of the month for `BI_MONTHLY`, a date for `BI_ANNUALLY`.
    pub day_1: String,
    pub day_2: String,
    pub custom_interval_days: String,
    /// `NEVER` or empty, `COUNT` or `DATE`.
    pub end_criteria: String,
    pub end_value: String,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct IposPreview {
    pub account: String,
    #[serde(flatten)]
    pub schedule: IposScheduleInput,
}

#[derive(Clone, Copy)]
pub(super) struct Calendar {
    pub frequency: IposFrequency,
    pub rhythm: Rhythm,
    /// Anchored on the first payment.
    pub schedule: Schedule,
    pub ending: Ending,
}

fn date(text: &str) -> Result<NaiveDate, Message> {
    let text = text::required(text, 64)?;
    let date = text.parse::<NaiveDate>().ok().filter(|it| (2000..=2200).contains(&it.year()));
    date.ok_or_else(|| message!("“{value}” is not a date. Write it like 2027-01-31.", value = text))
}

/// The first day of the schedule after `today`.
pub(super) fn next_day(schedule: Schedule, today: NaiveDate) -> Option<NaiveDate> {
    let tomorrow = today.succ_opt()?.and_time(schedule.anchor.time());
    Some(schedule.local(schedule.position_from(tomorrow))?.date())
}

impl IposScheduleInput {
    pub(super) fn check(
        &self,
        today: NaiveDate,
        zone: Tz,
        checks: &mut Checks,
    ) -> Option<Calendar> {
        let frequency = text::required(&self.recurring_frequency, 64).and_then(str::parse);
        let frequency = checks.at("recurring_frequency", frequency);
        let dates = frequency.and_then(|frequency| self.dates(frequency, today, zone, checks));
        let ending = self.ending(dates.map(|(_, schedule)| schedule.anchor.date()), checks);
        let (rhythm, schedule) = dates?;
        Some(Calendar { frequency: frequency?, rhythm, schedule, ending: ending? })
    }

    fn dates(
        &self,
        frequency: IposFrequency,
        today: NaiveDate,
        zone: Tz,
        checks: &mut Checks,
    ) -> Option<(Rhythm, Schedule)> {
        let from = |cadence, first| Schedule { cadence, anchor: due_time(first), zone };
        let (rhythm, cadence, first) = match frequency {
            IposFrequency::BiMonthly => {
                let ([day_1, day_2], cadence) = self.two_days(checks)?;
                (Rhythm::TwoDays { day_1, day_2 }, cadence, next_day(from(cadence, today), today)?)
            }
            IposFrequency::BiAnnually => {
                let ([day_1, day_2], cadence) = self.two_dates(checks)?;
                let yearly = |first: NaiveDate| {
                    (0..=200).map(|years| first + Months::new(12 * years)).find(|it| *it > today)
                };
                (Rhythm::TwoDates { day_1, day_2 }, cadence, yearly(day_1).min(yearly(day_2))?)
            }
            IposFrequency::Custom => {
                let (start, days) = (self.start(today, checks), self.interval(checks));
                let (start_date, count) = (start?, days?);
                let rhythm = Rhythm::Custom { start_date, custom_interval_days: count };
                (rhythm, Cadence::Every { count, unit: Unit::Day }, start_date)
            }
            IposFrequency::Weekly | IposFrequency::BiWeekly => {
                let start = self.start(today, checks)?;
                let (start_date, preferred_day) =
                    checks.at("preferred_day", self.weekday(start))?;
                (Rhythm::OnWeekday { start_date, preferred_day }, frequency.cadence()?, start_date)
            }
            IposFrequency::Monthly | IposFrequency::Quarterly | IposFrequency::Annually => {
                let start_date = self.start(today, checks)?;
                (Rhythm::From { start_date }, frequency.cadence()?, start_date)
            }
        };
        Some((rhythm, from(cadence, first)))
    }

    /// For a subscription that has started, so no start date is needed.
    pub(super) fn cadence(&self, frequency: IposFrequency, checks: &mut Checks) -> Option<Cadence> {
        match frequency {
            IposFrequency::BiMonthly => Some(self.two_days(checks)?.1),
            IposFrequency::BiAnnually => Some(self.two_dates(checks)?.1),
            IposFrequency::Custom => {
                Some(Cadence::Every { count: self.interval(checks)?, unit: Unit::Day })
            }
            _ => frequency.cadence(),
        }
    }

    fn start(&self, today: NaiveDate, checks: &mut Checks) -> Option<NaiveDate> {
        let start = date(&self.start_date).and_then(|start| {
            let early = || message!("iPOSpays takes only a date after today.");
            (start > today).then_some(start).ok_or_else(early)
        });
        checks.at("start_date", start)
    }

    /// What iPOSpays does with a start on another weekday is unknown, so it is moved to agree.
    fn weekday(&self, start: NaiveDate) -> Result<(NaiveDate, IposDay), Message> {
        let named = |date: NaiveDate| {
            Some((date, *IposDay::ALL.get(date.weekday().num_days_from_monday() as usize)?))
        };
        let found = match self.preferred_day.trim() {
            "" => named(start),
            text => {
                let wanted: IposDay = text.parse()?;
                start.iter_days().filter_map(named).find(|(_, day)| *day == wanted)
            }
        };
        found.ok_or_else(|| message!("iPOSpays does not charge weekly on Sundays. Choose a day."))
    }

    fn interval(&self, checks: &mut Checks) -> Option<u32> {
        let days = text::whole_number(&self.custom_interval_days, 1..=MAX_INTERVAL_DAYS);
        checks.at("custom_interval_days", days)
    }

    fn two_days(&self, checks: &mut Checks) -> Option<([u32; 2], Cadence)> {
        let one = checks.at("day_1", text::whole_number(&self.day_1, 1..=31));
        let other = checks.at("day_2", text::whole_number(&self.day_2, 1..=31));
        let (one, other) = (one?, other?);
        Some(([one, other], checks.at("day_2", format!("{one} and {other} of month").parse())?))
    }

    fn two_dates(&self, checks: &mut Checks) -> Option<([NaiveDate; 2], Cadence)> {
        let one = checks.at("day_1", date(&self.day_1));
        let other = checks.at("day_2", date(&self.day_2));
        let dates = [one?, other?];
        let [one, other] = dates.map(|it| it.format("%m-%d"));
        let cadence = format!("{one} and {other} of year").parse();
        let same = |_: Message| message!("Give two different days of the year.");
        Some((dates, checks.at("day_2", cadence.map_err(same))?))
    }

    fn ending(&self, first: Option<NaiveDate>, checks: &mut Checks) -> Option<Ending> {
        let criteria = match self.end_criteria.trim() {
            "" => IposEnd::Never,
            text => checks.at("end_criteria", text.parse())?,
        };
        let ending = match criteria {
            IposEnd::Never => Ok(Ending::Never),
            IposEnd::Count => text::whole_number(&self.end_value, 1..=MAX_COUNT)
                .map(|count| Ending::After { count }),
            IposEnd::Date => date(&self.end_value).and_then(|date| {
                let early = || message!("The end date is before the first charge.");
                (Some(date) >= first).then_some(Ending::OnDate { date }).ok_or_else(early)
            }),
        };
        checks.at("end_value", ending)
    }
}

pub(super) async fn preview(engine: &Engine, input: IposPreview) -> Result<Vec<NaiveDate>> {
    let (account, mut checks) = (super::account(engine, &input.account).await?, Checks::default());
    let today = super::today(engine, &account);
    let calendar = input.schedule.check(today, account.timezone, &mut checks);
    let Calendar { schedule, ending, .. } = checks.finish(calendar)?;
    let dates = (0..).map_while(|position| {
        let day = schedule.local(position)?.date();
        match ending {
            Ending::Never => Some(day),
            Ending::After { count } => (position < count).then_some(day),
            Ending::OnDate { date } => (day <= date).then_some(day),
        }
    });
    Ok(dates.take(PREVIEW_DATES).collect())
}
