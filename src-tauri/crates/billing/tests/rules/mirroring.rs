//! Taking in what a provider reports.

use chrono::{NaiveDateTime, TimeDelta};
use duebook_billing::ExecutionResult::{
    Canceled, Failed, Paid, Pending, Returned, Short, Unrecognised, Unverifiable,
};
use duebook_billing::{
    AttemptStatus, Change, Context, Ending, Execution, ExecutionResult, IterationStatus, Reason,
    Resolution, Schedule, Snapshot, Subscription, SubscriptionStatus, Terms, Time, Watch,
};

const NO_FUNDS: ExecutionResult = Failed(Some(Reason::InsufficientFunds));

/// 09:00 on a day of 2027, given as `01-15`.
fn on(day: &str) -> Time {
    format!("2027-{day}T09:00:00Z").parse().unwrap()
}

fn execution(key: &str, day: &str, result: ExecutionResult) -> Execution {
    Execution {
        key: key.into(),
        iteration: None,
        attempt: None,
        at: on(day),
        amount_minor: None,
        asked_minor: None,
        result,
        raw_status: "raw".into(),
    }
}

fn numbered(iteration: u32, attempt: u32, day: &str, result: ExecutionResult) -> Execution {
    let key = format!("{iteration}.{attempt}");
    Execution { iteration: Some(iteration), attempt: Some(attempt), ..execution(&key, day, result) }
}

fn active(executions: &[Execution]) -> Snapshot {
    let status = Some(SubscriptionStatus::Active);
    Snapshot { status, executions: executions.to_vec(), ..Snapshot::default() }
}

fn ended(status: SubscriptionStatus, executions: &[Execution]) -> Snapshot {
    Snapshot { status: Some(status), ..active(executions) }
}

struct Mirror {
    it: Subscription,
    first_date: Time,
}

impl Mirror {
    /// 50.00 a month from 15 January, with three days' grace.
    fn new(retries: &str) -> Self {
        Self::expecting(retries, None)
    }

    fn expecting(retries: &str, next_charge: Option<NaiveDateTime>) -> Self {
        let anchor = on("01-15").naive_utc();
        let schedule =
            Schedule { cadence: "1 month".parse().unwrap(), anchor, zone: chrono_tz::UTC };
        let retry_policy = retries.parse().unwrap();
        let terms = Terms {
            amount_minor: 5000,
            schedule,
            ending: Ending::Never,
            retry_policy,
            keep_billing: false,
        };
        let it = Subscription::draft(terms, next_charge, None);
        Self { first_date: it.next_due_at.unwrap(), it }
    }

    /// Mirrors twice, since the second time must change nothing. Returns the timeline.
    fn see(&mut self, day: &str, snapshot: &Snapshot) -> Vec<String> {
        let watch = Watch { now: on(day), first_date: self.first_date, grace: TimeDelta::days(3) };
        self.it.mirror(snapshot, watch);
        let once = self.it.clone();
        self.it.mirror(snapshot, watch);
        assert_eq!(self.it, once, "{snapshot:?}");
        assert_eq!(self.it.wake_at(), None);
        let line = |it: &duebook_billing::Iteration| {
            let state = it.attention().map_or(it.status.as_str(), |attention| attention.as_str());
            let attempts: String = it.attempts.iter().map(|it| format!(" {}", it.status)).collect();
            format!("{} {state}{attempts}", it.due_at.format("%m-%d"))
        };
        self.it.iterations.iter().map(line).collect()
    }
}

#[test]
fn numbered_attempts_in_any_order_make_one_timeline() {
    let mut mirror = Mirror::new("1 day|1 day");
    let mut seen = vec![
        numbered(2, 2, "02-16", NO_FUNDS),
        numbered(1, 1, "01-15", Paid),
        numbered(2, 1, "02-15", NO_FUNDS),
    ];
    assert_eq!(
        mirror.see("02-16", &active(&seen)),
        ["01-15 paid correct", "02-15 retrying failed failed"]
    );
    assert_eq!(mirror.it.next_charge_at(), Some(on("02-17")));
    seen.push(numbered(2, 3, "02-17", NO_FUNDS));
    assert_eq!(mirror.see("02-17", &active(&seen))[1], "02-15 unpaid failed failed failed");
    assert_eq!(mirror.it.next_charge_at(), Some(on("03-15")));
}

#[test]
fn retries_that_stop_coming_leave_it_unpaid() {
    let (mut mirror, seen) = (Mirror::new(""), active(&[numbered(1, 1, "01-15", NO_FUNDS)]));
    assert_eq!(mirror.see("01-19", &seen), ["01-15 retrying failed"]);
    assert_eq!(mirror.see("01-20", &seen), ["01-15 unpaid failed"]);
}

#[test]
fn the_first_attempt_corrects_a_first_date_that_was_guessed() {
    let mut mirror = Mirror::new("");
    assert_eq!(mirror.see("01-19", &active(&[])), ["01-15 unreported"]);
    assert_eq!(
        mirror.see("01-26", &active(&[numbered(1, 1, "01-25", Paid)])),
        ["01-25 paid correct"]
    );
    assert_eq!(mirror.it.next_charge_at(), Some(on("02-25")));
}

#[test]
fn executions_without_numbers_go_by_date() {
    let seen = [
        execution("late", "02-18", Paid),
        execution("eve", "01-14", Paid),
        execution("miss", "04-15", Failed(None)),
        execution("again", "04-22", Paid),
        execution("next", "05-15", Pending),
    ];
    let timeline = Mirror::new("none").see("04-30", &active(&seen));
    assert_eq!(
        timeline,
        [
            "01-15 paid correct",
            "02-15 paid correct",
            "03-15 unreported",
            "04-15 paid failed correct"
        ]
    );
}

#[test]
fn history_from_before_an_adoption_keeps_its_own_dates_and_prices() {
    let mut mirror = Mirror::expecting("none", Some(on("06-15").naive_utc()));
    let cheaper = Execution {
        amount_minor: Some(4000),
        asked_minor: Some(4000),
        ..execution("a", "01-03", Paid)
    };
    let seen = [cheaper, execution("b", "04-20", Failed(None)), execution("c", "04-22", Paid)];
    assert_eq!(
        mirror.see("06-01", &active(&seen)),
        ["01-03 paid correct", "04-20 paid failed correct"]
    );
    assert_eq!(mirror.it.iterations[0].amount_minor, 4000);
    assert_eq!(mirror.it.upcoming().next(), Some((3, on("06-15"))));
}

#[test]
fn stale_news_never_undoes_a_payment_but_a_return_does_for_good() {
    let mut mirror = Mirror::new("none");
    let said = |result| active(&[execution("a", "01-15", result)]);
    mirror.see("01-16", &said(Paid));
    for stale in [Pending, NO_FUNDS, Canceled, Short, Unverifiable, Unrecognised] {
        assert_eq!(mirror.see("01-17", &said(stale)), ["01-15 paid correct"]);
    }
    assert_eq!(mirror.see("01-18", &active(&[])), ["01-15 paid correct"]);
    assert_eq!(mirror.see("01-20", &said(Returned)), ["01-15 reversed failed"]);
    assert!(mirror.it.changes.contains(&Change::PaymentReversed { iteration: 1, attempt: 1 }));
    assert_eq!(mirror.see("01-21", &said(Paid)), ["01-15 reversed failed"]);
    let again = [execution("a", "01-15", Returned), execution("b", "01-25", Paid)];
    assert_eq!(mirror.see("01-26", &active(&again)), ["01-15 paid failed correct"]);
}

#[test]
fn a_short_payment_is_not_paid_and_can_be_resolved() {
    let mut mirror = Mirror::new("none");
    let less = Execution { amount_minor: Some(4999), ..execution("a", "01-15", Paid) };
    let seen = active(&[less, execution("b", "02-15", Short)]);
    assert_eq!(mirror.see("02-16", &seen), ["01-15 short failed", "02-15 short failed"]);
    let note = mirror.it.iterations[0].attempts[0].note.as_ref().unwrap();
    assert_eq!(note.to_string(), "Only 49.99 of 50.00 arrived.");
    mirror.it.resolve(1, Resolution::PaidElsewhere, on("02-16")).unwrap();
    mirror.it.resolve(2, Resolution::WrittenOff, on("02-16")).unwrap();
    assert_eq!(mirror.see("02-17", &seen), ["01-15 paid failed", "02-15 unpaid failed"]);
    assert!(mirror.it.iterations.iter().all(|it| !it.live()));
}

#[test]
fn what_is_not_known_is_kept_and_never_paid() {
    let mut mirror = Mirror::new("none");
    let seen = [
        execution("a", "01-15", Unverifiable),
        execution("b", "02-15", Unrecognised),
        execution("c", "03-15", Pending),
    ];
    assert_eq!(
        mirror.see("03-16", &active(&seen)),
        ["01-15 unknown unknown", "02-15 unknown unknown", "03-15 open pending"]
    );
    assert_eq!(mirror.it.iterations[1].attempts[0].code.as_deref(), Some("raw"));
    let odd = Snapshot { status: None, raw_status: "frozen".into(), ..active(&seen) };
    assert_eq!(mirror.see("03-22", &odd)[2], "03-15 unknown unknown");
    assert_eq!(mirror.it.status, SubscriptionStatus::Active);
    assert!(mirror.it.problem.as_ref().unwrap().to_string().contains("“frozen”"));
    assert_eq!(
        mirror.see("03-23", &active(&[execution("a", "01-15", Paid)]))[0],
        "01-15 paid correct"
    );
    assert_eq!(mirror.it.problem, None);
}

#[test]
fn silence_is_flagged_after_the_grace_and_a_payment_on_top_of_another_is_too() {
    let mut mirror = Mirror::new("none");
    assert_eq!(mirror.see("01-18", &active(&[])), ["01-15 open"]);
    assert_eq!(mirror.see("01-19", &active(&[])), ["01-15 unreported"]);
    mirror.it.resolve(1, Resolution::PaidElsewhere, on("01-19")).unwrap();
    assert_eq!(
        mirror.see("01-20", &active(&[execution("a", "01-20", Paid)])),
        ["01-15 paid_twice correct"]
    );
}

#[test]
fn dates_that_pass_while_it_is_canceled_are_not_owed() {
    let mut mirror = Mirror::new("none");
    let mut seen = vec![execution("a", "01-15", Paid)];
    assert_eq!(
        mirror.see("03-20", &ended(SubscriptionStatus::Canceled, &seen)),
        ["01-15 paid correct"]
    );
    assert_eq!(mirror.it.upcoming().next(), None);
    seen.push(execution("b", "05-15", Paid));
    assert_eq!(mirror.see("05-20", &active(&seen)), ["01-15 paid correct", "05-15 paid correct"]);
    assert_eq!(mirror.it.upcoming().next(), Some((3, on("06-15"))));
}

#[test]
fn the_providers_next_date_and_price_overrule_ours() {
    let mut mirror = Mirror::new("none");
    let moved = Snapshot {
        next_at: Some(on("02-20")),
        amount_minor: Some(6000),
        ..active(&[execution("a", "01-15", Paid)])
    };
    mirror.see("02-01", &active(&moved.executions));
    mirror.see("02-02", &moved);
    assert_eq!(
        mirror.it.upcoming().take(2).collect::<Vec<_>>(),
        [(2, on("02-20")), (3, on("03-20"))]
    );
    assert_eq!(mirror.see("02-20", &moved), ["01-15 paid correct", "02-20 open"]);
    assert_eq!(
        mirror.it.iterations.iter().map(|it| it.amount_minor).collect::<Vec<_>>(),
        [5000, 6000]
    );
}

#[test]
fn a_wild_number_is_reported_and_adds_nothing() {
    let mut mirror = Mirror::new("none");
    assert_eq!(mirror.see("01-02", &active(&[numbered(u32::MAX, 1, "01-01", Paid)])), [""; 0]);
    assert!(mirror.it.problem.is_some());
}

#[test]
fn polling_is_daily_and_closer_while_news_is_expected() {
    let mut mirror = Mirror::new("none");
    let mut wait = |day: &str, minutes: i64, snapshot: &Snapshot| {
        mirror.see(day, snapshot);
        let now = on(day) + TimeDelta::minutes(minutes);
        (mirror.it.next_sync_at(on("01-01"), now) - now).num_minutes()
    };
    assert_eq!(wait("01-05", 0, &active(&[])), 24 * 60);
    assert_eq!(wait("01-14", 23 * 60, &active(&[])), 65);
    assert_eq!(wait("01-15", 20, &active(&[])), 10);
    assert_eq!(wait("01-16", 0, &active(&[execution("a", "01-15", Pending)])), 60);
    assert_eq!(
        wait("01-17", 0, &ended(SubscriptionStatus::Canceled, &[execution("a", "01-15", Paid)])),
        7 * 24 * 60
    );
}

#[test]
fn any_news_in_any_order_keeps_the_books_sound_and_nothing_is_sent() {
    let results =
        [Paid, Paid, Pending, NO_FUNDS, Failed(None), Returned, Short, Canceled, Unverifiable];
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut mirror = Mirror::new(["none", ""][random.usize(..2)]);
        let (by_number, mut now) = (random.bool(), on("01-15"));
        let mut keys = std::collections::HashSet::new();
        for _ in 0..10 {
            now += TimeDelta::days(random.i64(0..25));
            let mut seen = Vec::new();
            for key in (0..20).filter(|key| on("01-15") + TimeDelta::days(key * 11) <= now) {
                let mut it =
                    execution(&key.to_string(), "01-15", results[random.usize(..results.len())]);
                it.at += TimeDelta::days(key * 11);
                it.iteration = by_number.then_some(key as u32 / 3 + 1);
                seen.extend(random.bool().then_some(it));
            }
            random.shuffle(&mut seen);
            keys.extend(seen.iter().map(|it| it.key.clone()));
            let status =
                [SubscriptionStatus::Active, SubscriptionStatus::Canceled][random.usize(..5) / 4];
            mirror.see(&now.format("%m-%d").to_string(), &ended(status, &seen));
            let attempts = mirror.it.iterations.iter().map(|it| it.attempts.len());
            assert_eq!(attempts.sum::<usize>(), keys.len(), "seed {seed}");
            for it in &mirror.it.iterations {
                let payments =
                    it.attempts.iter().filter(|it| it.status == AttemptStatus::Correct).count();
                assert_eq!(
                    (it.status == IterationStatus::Paid, it.overpaid_minor > 0),
                    (payments > 0, payments > 1),
                    "seed {seed}"
                );
            }
            let context = Context {
                now,
                max_lateness: TimeDelta::days(7),
                instrument: None,
                searchable: true,
            };
            let before = mirror.it.clone();
            mirror.it.doubt(now, &context);
            assert_eq!((mirror.it.next_step(&context), &mirror.it), (None, &before));
        }
    }
}
