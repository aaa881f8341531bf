use chrono_tz::Tz;
use duebook_billing::{Schedule, parse_moment};

fn schedule(every: &str, anchor: &str, zone: Tz) -> Schedule {
    Schedule { cadence: every.parse().unwrap(), anchor: parse_moment(anchor, zone).unwrap(), zone }
}

fn dates(every: &str, anchor: &str, count: u32) -> Vec<String> {
    let schedule = schedule(every, anchor, Tz::UTC);
    (0..count).map(|position| schedule.local(position).unwrap().date().to_string()).collect()
}

fn utc(every: &str, anchor: &str, zone: Tz, position: u32) -> String {
    schedule(every, anchor, zone).due_at(position).unwrap().format("%F %R").to_string()
}

/// The dates that Lago, Kill Bill, WooCommerce Subscriptions and dateutil arrive at.
#[test]
fn agrees_with_other_billing_systems() {
    for (every, anchor, position, expected) in [
        ("1 month", "2022-12-31", 2, "2023-02-28"),
        ("1 month", "2022-12-31", 14, "2024-02-29"),
        ("1 month", "2022-04-30", 11, "2023-03-30"),
        ("3 months", "2022-12-31", 2, "2023-06-30"),
        ("3 months", "2022-04-30", 5, "2023-07-30"),
        ("1 year", "2020-02-29", 3, "2023-02-28"),
        ("1 week", "2022-02-02", 3, "2022-02-23"),
        ("1 month", "2016-01-30", 1, "2016-02-29"),
        ("3 months", "2014-01-31", 1, "2014-04-30"),
        ("8 days", "2016-02-21", 1, "2016-02-29"),
        ("1 month", "2021-01-31", 1, "2021-02-28"),
        ("1 month", "2021-04-30", 1, "2021-05-30"),
    ] {
        assert_eq!(
            dates(every, anchor, position + 1).pop().unwrap(),
            expected,
            "{every} from {anchor}"
        );
    }
}

#[test]
fn a_short_month_does_not_move_the_anchor() {
    assert_eq!(dates("1 month", "2027-01-31", 3), ["2027-01-31", "2027-02-28", "2027-03-31"]);
    assert_eq!(dates("1 month", "2027-03-31", 3), ["2027-03-31", "2027-04-30", "2027-05-31"]);
    assert_eq!(dates("1 year", "2024-02-29", 5)[4], "2028-02-29");
}

#[test]
fn the_last_day_of_the_month_is_not_the_same_as_monthly() {
    assert_eq!(dates("last day of month", "2026-09-30", 2), ["2026-09-30", "2026-10-31"]);
    assert_eq!(dates("1 month", "2026-09-30", 2), ["2026-09-30", "2026-10-30"]);
    assert_eq!(
        dates("last day of month", "2027-01-10", 3),
        ["2027-01-10", "2027-01-31", "2027-02-28"]
    );
}

#[test]
fn two_dates_a_period_alternate_after_the_anchor() {
    let monthly = ["2027-01-31", "2027-02-15", "2027-02-28", "2027-03-15", "2027-03-31"];
    assert_eq!(dates("31 and 15 of month", "2027-01-31", 5), monthly);
    assert_eq!(
        dates("1 and 15 of month", "2027-01-10", 3),
        ["2027-01-10", "2027-01-15", "2027-02-01"]
    );
    let yearly = ["2027-02-28", "2027-08-31", "2028-02-29", "2028-08-31"];
    assert_eq!(dates("02-29 and 08-31 of year", "2027-02-28", 4), yearly);
}

#[test]
fn the_wall_clock_time_survives_daylight_saving() {
    assert_eq!(utc("3 months", "2026-08-05 06:00", Tz::America__New_York, 1), "2026-11-05 11:00");
    // Warsaw skips 02:00 to 03:00 on 28 March 2027 and repeats it on 31 October.
    let warsaw = |anchor, position| utc("1 day", anchor, Tz::Europe__Warsaw, position);
    assert_eq!(warsaw("2027-03-27 02:30", 1), "2027-03-28 01:30", "moved on to 03:30");
    assert_eq!(warsaw("2027-03-27 02:30", 2), "2027-03-29 00:30", "back at 02:30");
    assert_eq!(warsaw("2027-10-30 02:30", 1), "2027-10-31 00:30", "the first 02:30");
    assert_eq!(warsaw("2027-10-30 02:30", 2), "2027-11-01 01:30");
}

#[test]
fn a_schedule_ends_rather_than_overflows() {
    for every in
        ["999 years", "1 day", "last day of month", "1 and 15 of month", "01-01 and 07-01 of year"]
    {
        assert_eq!(schedule(every, "2027-01-20", Tz::UTC).due_at(u32::MAX), None, "{every}");
    }
}
