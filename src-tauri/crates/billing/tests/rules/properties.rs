//! Random schedules across zones and daylight saving. Each case's seed is in its failure message.

use chrono::{Datelike, NaiveDate, TimeDelta};
use chrono_tz::Tz;
use duebook_billing::{Cadence, Schedule, Unit};
use fastrand::Rng;

/// Among them: shifts at midnight, by half an hour, and in the southern summer.
const ZONES: [Tz; 8] = [
    Tz::Europe__Warsaw,
    Tz::Asia__Tbilisi,
    Tz::Europe__London,
    Tz::America__New_York,
    Tz::America__Santiago,
    Tz::Australia__Lord_Howe,
    Tz::Africa__Cairo,
    Tz::Pacific__Chatham,
];

fn random_schedule(random: &mut Rng) -> Schedule {
    let every = match random.u8(..7) {
        0 => "last day of month".to_owned(),
        1 => format!("{} and {} of month", random.u8(1..15), random.u8(15..=31)),
        2 => format!(
            "0{}-{} and 10-{} of year",
            random.u8(1..=3),
            random.u8(20..=29),
            random.u8(1..=31)
        ),
        unit => {
            format!("{} {}", random.u8(1..=3), ["day", "week", "month", "year"][unit as usize - 3])
        }
    };
    let date = NaiveDate::from_ymd_opt(2020, 1, 1).unwrap() + TimeDelta::days(random.i64(0..3000));
    // Clocks change in the small hours, so most anchors are put there.
    let hour = if random.u8(..4) == 0 { random.u32(..24) } else { random.u32(..4) };
    let anchor = date.and_hms_opt(hour, 15 * random.u32(..4), 0).unwrap();
    Schedule { cadence: every.parse().unwrap(), anchor, zone: random.choice(ZONES).unwrap() }
}

fn for_all(check: impl Fn(&Schedule, u32, &str)) {
    for seed in 0..400 {
        let schedule = random_schedule(&mut Rng::with_seed(seed));
        let case = format!("seed {seed}: {schedule:?}");
        (0..150).for_each(|position| check(&schedule, position, &case));
    }
}

#[test]
fn every_date_comes_once_and_in_order() {
    for_all(|schedule, position, case| {
        let gap = schedule.due_at(position + 1).unwrap() - schedule.due_at(position).unwrap();
        assert!(gap >= TimeDelta::hours(23), "{case}");
    });
}

#[test]
fn the_wall_clock_shows_the_anchors_time_unless_that_time_is_skipped() {
    let skipped = std::cell::Cell::new(0);
    for_all(|schedule, position, case| {
        let wanted = schedule.local(position).unwrap();
        let shown = schedule.due_at(position).unwrap().with_timezone(&schedule.zone).naive_local();
        assert_eq!(wanted.time(), schedule.anchor.time(), "{case}");
        if wanted.and_local_timezone(schedule.zone).earliest().is_some() {
            assert_eq!(shown, wanted, "{case}");
        } else {
            skipped.set(skipped.get() + 1);
            assert!(shown > wanted && shown - wanted <= TimeDelta::hours(1), "{case}");
        }
    });
    assert!(skipped.get() > 20, "the cases must reach daylight saving gaps");
}

#[test]
fn monthly_dates_keep_the_anchors_day_or_end_the_month() {
    for_all(|schedule, position, case| {
        let Cadence::Every { count, unit: Unit::Month } = schedule.cadence else { return };
        let (anchor, date) = (schedule.anchor.date(), schedule.local(position).unwrap().date());
        let months = |date: NaiveDate| date.year() * 12 + date.month() as i32;
        assert_eq!(months(date) - months(anchor), (count * position) as i32, "{case}");
        let ends_month = date.succ_opt().unwrap().day() == 1;
        assert!(date.day() == anchor.day() || ends_month && date.day() < anchor.day(), "{case}");
    });
}

#[test]
fn a_date_leads_back_to_its_position_and_a_cadence_to_itself() {
    for_all(|schedule, position, case| {
        if position % 10 == 0 {
            let local = schedule.local(position).unwrap();
            assert_eq!(schedule.position_from(local), position, "{case}");
            assert_eq!(
                schedule.position_from(local + TimeDelta::seconds(1)),
                position + 1,
                "{case}"
            );
            assert_eq!(schedule.cadence.to_string().parse(), Ok(schedule.cadence), "{case}");
        }
    });
}
