//! The ledger's two sums through random charges, payments, refunds, undos and cancels. Each case's
//! seed is in its failure message.

use std::collections::BTreeMap;

use chrono::{NaiveDate, TimeDelta};
use chrono_tz::Tz;
use duebook_billing::{
    Context, Decline, DeclineClass, Ending, Finding, Instrument, InstrumentKind, InstrumentStatus,
    IterationStatus, Outcome, PaidBy, Payment, PaymentSource, Reason, RecordedPayment, Schedule,
    Step, Subscription, Terms, Time, due_time,
};
use fastrand::Rng;

const SEEDS: u64 = 300;
const STEPS: u32 = 120;

struct Case {
    random: Rng,
    now: Time,
    state: Subscription,
    /// All the money that has come in and stands, counted apart from the rules.
    received_minor: i64,
    refunds: Vec<String>,
    /// How often each kind of step was allowed.
    done: BTreeMap<&'static str, u32>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let anchor = due_time(NaiveDate::from_ymd_opt(2027, 1, 31).unwrap());
        let terms = Terms {
            amount_minor: random.i64(1..10_000),
            schedule: Schedule {
                cadence: "1 week".parse().unwrap(),
                anchor,
                zone: Tz::Europe__Warsaw,
            },
            ending: if random.u8(..4) == 0 { Ending::After { count: 6 } } else { Ending::Never },
            retry_policy: "1 day|3 days".parse().unwrap(),
            keep_billing: random.bool(),
        };
        let now = anchor.and_utc() - TimeDelta::days(3);
        let state = Subscription::start(terms, None, Some(1), now);
        Self { random, now, state, received_minor: 0, refunds: Vec::new(), done: BTreeMap::new() }
    }

    fn context(&self) -> Context {
        let card = Instrument {
            id: 1,
            kind: InstrumentKind::CardToken,
            status: InstrumentStatus::Active,
            blocked: false,
            declines: 0,
            sending: 0,
            room: Default::default(),
            expires_at: None,
            mandate: None,
        };
        let max_lateness = TimeDelta::days(7);
        Context { now: self.now, max_lateness, instrument: Some(card), searchable: false }
    }

    fn amount(&mut self) -> i64 {
        let price = self.state.terms.amount_minor;
        if self.random.bool() { price } else { self.random.i64(1..=price * 3) }
    }

    fn any_payment(&mut self) -> Option<Payment> {
        self.random.choice(&self.state.payments).cloned()
    }

    /// Sends what is due. Its answer comes in a later step.
    fn send(&mut self) -> bool {
        let step = self.state.next_step(&self.context());
        let Some(Step::Send { iteration, attempt }) = step else { return false };
        let owed = self.state.iteration(iteration).unwrap();
        assert_eq!(owed.attempt(attempt).unwrap().amount_minor, owed.owed_minor());
        assert!(owed.owed_minor() > 0 && self.state.credit_minor() == 0, "credit goes first");
        true
    }

    /// Answers any attempt, so a declined one is sometimes paid late.
    fn answer(&mut self) -> bool {
        let all = self.state.iterations.iter();
        let all = all.flat_map(|it| it.attempts.iter().map(|attempt| (it.number, attempt.clone())));
        let open: Vec<_> = all.filter(|(_, it)| !it.brought_money()).collect();
        let pending = open.iter().find(|(_, it)| it.unsettled());
        let Some((iteration, attempt)) = pending.or(self.random.choice(&open)) else {
            return false;
        };
        let (reason, class) = (Reason::InsufficientFunds, DeclineClass::Soft);
        let paid = self.random.u8(..3) == 0;
        let outcome = match paid {
            true => Outcome::Paid,
            false => Outcome::Declined(Decline { reason, class, code: "51".into() }),
        };
        self.received_minor += if paid { attempt.amount_minor } else { 0 };
        let finding = Finding { outcome, provider_id: None, payable: false, askable: false };
        self.state.record(*iteration, attempt.number, finding, self.now);
        true
    }

    fn record(&mut self, iteration: Option<u32>) -> bool {
        let (id, amount_minor) = (self.state.payments.len().to_string(), self.amount());
        let (received_at, method, note) = (self.now, PaidBy::Cash, String::new());
        let payment = RecordedPayment { id, amount_minor, received_at, method, iteration, note };
        let recorded = self.state.record_payment(payment, self.now).is_ok();
        self.received_minor += if recorded { amount_minor } else { 0 };
        recorded
    }

    fn undo(&mut self) -> bool {
        let Some(payment) = self.any_payment() else { return false };
        let undone = self.state.undo_payment(&payment.source, &self.context()).is_ok();
        self.received_minor -= if undone { payment.amount_minor } else { 0 };
        undone
    }

    fn refund(&mut self) -> bool {
        let by_provider = |it: &Payment| matches!(it.source, PaymentSource::Attempt { .. });
        let Some(payment) = self.any_payment().filter(by_provider) else { return false };
        let (name, before) = (format!("{:x}", self.random.u64(..)), self.state.ledger_sums());
        self.state.give_back(&payment.source, &name, self.random.i64(1..=payment.amount_minor));
        self.refunds.push(name);
        let after = self.state.ledger_sums();
        assert_eq!((after.paid_minor, after.owed_minor), (before.paid_minor, before.owed_minor));
        after.given_back_minor > before.given_back_minor
    }

    fn step(&mut self) {
        self.now += TimeDelta::hours(self.random.i64(0..40));
        let (context, now) = (self.context(), self.now);
        self.state.advance(&context);
        let number = self.state.last_number.saturating_sub(self.random.u32(..3));
        let (amount, heads) = (self.amount(), self.random.bool());
        let state = &mut self.state;
        let (name, allowed) = match self.random.u8(..100) {
            0..25 => ("send", self.send()),
            25..45 => ("answer", self.answer()),
            45..49 => ("record", self.record(None)),
            49..53 => ("record for one", self.record(Some(number))),
            53..62 => ("undo", self.undo()),
            62..69 => ("refund", self.refund()),
            69..72 => {
                ("refund fails", self.refunds.pop().map(|it| state.take_back(&it, now)).is_some())
            }
            72..75 => ("keep as credit", state.keep_overpayment_as_credit(number, now).is_ok()),
            75..77 => ("handled", state.mark_overpayment_handled(number).is_ok()),
            77..80 => ("write off", state.write_off(number, "", now).is_ok()),
            80..83 => ("undo write-off", state.undo_write_off(number, &context).is_ok()),
            83..86 => ("skip", state.skip(number, &context).is_ok()),
            86..89 => ("approve", state.approve(number, &context).is_ok()),
            89..92 => ("retry", state.retry(number, &context).is_ok()),
            92..96 => ("correct", state.correct_price(number, amount, now).is_ok()),
            96..99 => ("resume", state.resume().is_ok()),
            _ if heads => ("cancel", state.cancel().is_ok()),
            _ => {
                state.keep_debt(now);
                ("cancel and keep", state.cancel().is_ok())
            }
        };
        *self.done.entry(name).or_default() += u32::from(allowed);
        self.state.advance(&context);
    }

    fn assert_adds_up(&self, seed: u64) {
        let (state, sums) = (&self.state, self.state.ledger_sums());
        assert_eq!(sums.billed_minor, sums.of_billed(), "seed {seed}: {sums:?}");
        assert_eq!(sums.received_minor, sums.of_received(), "seed {seed}: {sums:?}");
        assert_eq!(sums.received_minor, self.received_minor, "seed {seed}");
        for it in &state.iterations {
            let allocated: i64 =
                state.payments.iter().map(|paid| paid.allocated_to(it.number)).sum();
            assert_eq!(allocated, it.paid_minor, "seed {seed}: {it:?}");
            assert!((0..=it.amount_minor).contains(&allocated), "seed {seed}: {it:?}");
            assert_eq!(
                it.status == IterationStatus::Paid,
                allocated == it.amount_minor,
                "seed {seed}"
            );
        }
        assert!(state.payments.iter().all(|it| it.surplus_minor >= 0), "seed {seed}");
        let balance = state.arrears(self.now);
        assert!(balance.owed_minor == 0 || balance.credit_minor == 0, "seed {seed}: {balance:?}");
        let overpaid: i64 = state.iterations.iter().map(|it| it.overpaid_minor).sum();
        assert_eq!(overpaid, balance.overpaid_minor, "seed {seed}");
    }
}

#[test]
fn both_sums_hold_after_every_step() {
    let mut done = BTreeMap::<&str, u32>::new();
    for seed in 0..SEEDS {
        let mut case = Case::new(seed);
        for _ in 0..STEPS {
            case.step();
            case.assert_adds_up(seed);
        }
        case.done.into_iter().for_each(|(name, count)| *done.entry(name).or_default() += count);
    }
    assert!(done.len() == 18 && done.values().all(|count| *count >= 10), "{done:?}");
}

#[test]
fn a_period_ends_on_the_day_before_the_next_date() {
    let anchor = due_time(NaiveDate::from_ymd_opt(2027, 1, 31).unwrap());
    let schedule =
        Schedule { cadence: "1 month".parse().unwrap(), anchor, zone: Tz::Pacific__Chatham };
    let periods = (0..3).map(|position| schedule.period_from(schedule.due_at(position).unwrap()));
    let periods: Vec<_> = periods.map(|it| format!("{} {}", it.start, it.end)).collect();
    assert_eq!(
        periods,
        ["2027-01-31 2027-02-27", "2027-02-28 2027-03-30", "2027-03-31 2027-04-29"]
    );
}
