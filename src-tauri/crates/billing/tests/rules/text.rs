//! What people type: amounts, schedules, delays and dates.

use chrono_tz::Tz;
use duebook_billing::{Cadence, RetryPolicy, decimal_amount, message, parse_amount, parse_moment};

#[test]
fn every_amount_up_to_a_hundred_is_exact() {
    for minor in 1..=10_000 {
        assert_eq!(parse_amount(&decimal_amount(minor)), Ok(minor));
    }
    assert_eq!(
        [parse_amount("8.20"), parse_amount("8.2"), parse_amount(" 8 ")],
        [Ok(820), Ok(820), Ok(800)]
    );
}

#[test]
fn a_bad_amount_is_refused_with_its_cause() {
    for (text, cause) in [
        ("0.00", "above zero"),
        ("-1", "above zero"),
        ("1.005", "two decimals"),
        ("1,50", "not an amount"),
        ("1e3", "not an amount"),
        ("NaN", "not an amount"),
        ("10000000.00", "at most"),
        ("99999999999999999999999", "at most"),
    ] {
        assert!(parse_amount(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn schedules_that_could_fall_twice_on_one_day_are_refused() {
    for text in
        ["30 and 31 of month", "5 and 5 of month", "02-28 and 02-29 of year", "0 days", "1000 days"]
    {
        assert!(text.parse::<Cadence>().is_err(), "{text}");
    }
    assert_eq!(" 2  Weeks ".parse::<Cadence>().unwrap().to_string(), "2 weeks");
}

#[test]
fn daily_retries_keep_their_time_of_day_across_daylight_saving() {
    let failed_at = "2027-03-27T08:00:41Z".parse().unwrap();
    let policy: RetryPolicy = "1 day|24 hours|10 minutes".parse().unwrap();
    let times: Vec<_> =
        policy.remaining(0, failed_at, Tz::Europe__Warsaw).map(|it| it.to_string()).collect();
    assert_eq!(
        times,
        ["2027-03-28 07:00:00 UTC", "2027-03-29 07:00:00 UTC", "2027-03-29 07:10:00 UTC"]
    );
    assert_eq!(RetryPolicy::default().remaining(0, failed_at, Tz::UTC).count(), 14);
}

#[test]
fn a_time_with_an_offset_is_read_in_the_accounts_zone() {
    let read = |text| parse_moment(text, Tz::Europe__Warsaw).map(|it| it.to_string());
    assert_eq!(read("2027-01-15T23:30:00Z").unwrap(), "2027-01-16 00:30:00");
    assert_eq!(read("2027-01-15").unwrap(), "2027-01-15 09:00:00");
    assert!(read("15-01-27").is_err() && read("05/06/2027").is_err());
}

#[test]
fn no_text_makes_a_parser_panic() {
    let pieces = [
        "0",
        "31",
        "4294967295",
        "-",
        ".",
        " ",
        "|",
        "day",
        "s",
        "and",
        "of",
        "month",
        "year",
        "T",
        ":",
        "ł",
    ];
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let text: String = (0..random.u8(..8)).map(|_| random.choice(pieces).unwrap()).collect();
        accepted += u32::from(parse_amount(&text).is_ok())
            + u32::from(text.parse::<Cadence>().is_ok())
            + u32::from(text.parse::<RetryPolicy>().is_ok())
            + u32::from(parse_moment(&text, Tz::UTC).is_ok());
    }
    assert!(accepted > 100);
}

#[test]
fn braces_in_a_value_stay_text() {
    assert_eq!(message!("{a} and {b}", a = "{b}", b = 2).to_string(), "{b} and 2");
}
