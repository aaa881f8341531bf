//! Payers, instruments and subscriptions with their histories, as the engine would have stored them.

use std::collections::HashMap;

use chrono::{NaiveTime, TimeDelta};
use chrono_tz::{Asia, Europe};
use duebook_billing::{Ending, Iteration, Schedule, Terms, Time};
use duebook_engine::Provider;
use fastrand::Rng;
use sqlx::SqliteConnection;
use ulid::Ulid;

use super::life::Life;
use super::rows::{Rows, row};
use super::{ACCOUNTS, facts};
use crate::Result;
use crate::people::{self, Person};

const SEED: u64 = 2027;
const HISTORY_DAYS: i64 = 730;
/// In per cent. These were imported on the first day, and the rest joined one by one.
const FOUNDING_SHARE: u32 = 75;
const OPERATORS: [&str; 3] = ["marta", "tekla", "accounts"];

/// What a subscription is, apart from what happens to it.
pub struct Head {
    pub id: u32,
    pub account_id: u32,
    pub currency: &'static str,
    created_at: Time,
    description: &'static str,
}

struct Ledger {
    rng: Rng,
    payers: Rows,
    instruments: Rows,
    subscriptions: Rows,
    iterations: Rows,
    attempts: Rows,
    facts: Rows,
    /// The latest payer of each account.
    last_payers: [Option<u32>; ACCOUNTS.len()],
    /// Time, subscription, whether a person made it, and its place in `texts`.
    events: Vec<(Time, u32, bool, usize)>,
    texts: HashMap<String, usize>,
    turns: Vec<(u32, i64, &'static str, i64)>,
}

pub async fn write(database: &mut SqliteConnection, count: u32, now: Time) -> Result {
    let mut ledger = Ledger::new();
    let founders = count * FOUNDING_SHARE / 100;
    for id in 1..=count {
        let later = i64::from(id.saturating_sub(founders)) * (HISTORY_DAYS - 1) * 86_400;
        let created_at = now - TimeDelta::days(HISTORY_DAYS)
            + TimeDelta::seconds(later / i64::from(count - founders));
        ledger.add(id, created_at, now)?;
        let Ledger { payers, instruments, subscriptions, iterations, attempts, facts, .. } =
            &mut ledger;
        // A subscription's triggers read its payer, so those go first.
        if id % 500 == 0 || id == count {
            payers.write(database, true).await?;
            subscriptions.write(database, true).await?;
        }
        for rows in [instruments, iterations, attempts, facts] {
            rows.write(database, id == count).await?;
        }
    }
    // Through the triggers that keep the history of revenue.
    let turn =
        "UPDATE subscriptions SET saved_at = ?2, status = ?3, amount_minor = ?4 WHERE id = ?1";
    for (id, at, status, amount) in &ledger.turns {
        sqlx::query(turn)
            .bind(id)
            .bind(at)
            .bind(status)
            .bind(amount)
            .execute(&mut *database)
            .await?;
    }
    ledger.write_events(database).await
}

fn fold(text: &str) -> String {
    deunicode::deunicode(text).to_ascii_lowercase()
}

impl Ledger {
    fn new() -> Self {
        Self {
            rng: Rng::with_seed(SEED),
            payers: Rows::new("payers (id, name, email, search_text, created_at)", "(?,?,?,?,?)"),
            instruments: Rows::new(
                "instruments (id, account_id, payer_id, kind, value, blik_model, created_at,
                              public_id, status)",
                "(?,?,?,?,?,?,?,?,'active')",
            ),
            subscriptions: Rows::new(
                "subscriptions (id, ulid, account_id, payer_id, reference, description, search_text,
                     entry_digest, created_at, currency, every, anchor, timezone, first_position,
                     amount_minor, instrument_id, last_number, skipped, next_charge_at, wake_at,
                     status, runner, retry_intervals, keep_billing)",
                "(?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,'active','local','',0)",
            ),
            iterations: Rows::new(
                "iterations (subscription_id, number, due_at, amount_minor, status, hold,
                     resolution, closed_at, next_attempt_at, tries_used, waits_until, live,
                     attention, account_id, failure, approved, doubted, paid_twice)",
                "(?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,0,0,0)",
            ),
            attempts: Rows::new(
                "attempts (subscription_id, iteration, number, status, trigger, instrument_id,
                     started_at, deadline, finished_at, reason, code, provider_id,
                     sending, payable, checks)",
                "(?,?,?,?,?,?,?,?,?,?,?,?,0,0,0)",
            ),
            facts: facts::rows(),
            last_payers: Default::default(),
            events: Vec::new(),
            texts: HashMap::new(),
            turns: Vec::new(),
        }
    }

    fn add(&mut self, id: u32, created_at: Time, now: Time) -> Result {
        let rng = &mut self.rng;
        let mut shares = (0..).zip(&ACCOUNTS).flat_map(|(at, it)| (0..it.share).map(move |_| at));
        let place: u32 = shares.nth(rng.usize(..100)).ok_or("the shares are short of 100")?;
        let georgian = ACCOUNTS[place as usize].provider == Provider::Tbc;
        let (zone, currency) = match (georgian, rng.u32(..10)) {
            (false, _) => (Europe::Warsaw, "PLN"),
            (true, 0) => (Asia::Tbilisi, "USD"),
            (true, 1) => (Asia::Tbilisi, "EUR"),
            (true, _) => (Asia::Tbilisi, "GEL"),
        };
        let every = match rng.u32(..100) {
            0..3 => "1 year",
            3..9 => "1 week",
            _ => "1 month",
        };
        let first_day = created_at.date_naive() + TimeDelta::days(rng.i64(1..=30));
        let anchor = first_day.and_time(NaiveTime::MIN + TimeDelta::hours(9));
        let schedule = Schedule { cadence: every.parse().map_err(|_| every)?, anchor, zone };
        let ((description, amount_minor), ending) = (people::plan(rng), Ending::Never);
        let retry_policy = Default::default();
        let terms = Terms { amount_minor, schedule, ending, retry_policy, keep_billing: false };
        let life = Life::play(rng, terms, id.into(), created_at, now);
        let head = Head { id, account_id: place + 1, currency, created_at, description };
        let payer = self.add_payer(&head, georgian);
        self.add_subscription(&head, payer, amount_minor, &life);
        self.add_history(&head, life)
    }

    /// One payer in ten has a second subscription, on another card.
    fn add_payer(&mut self, head: &Head, georgian: bool) -> u32 {
        let Head { id, account_id, created_at, .. } = *head;
        let (rng, last) = (&mut self.rng, &mut self.last_payers[account_id as usize - 1]);
        let payer = last.take().filter(|_| rng.u32(..10) == 0).unwrap_or_else(|| {
            let Person { name, email } = Person::draw(rng, georgian, id);
            let words = fold(&format!("{name} {email}"));
            self.payers.add(row![id, name, email, words, created_at]);
            *last.insert(id)
        });
        let model = (!georgian && rng.u32(..100) < 15).then_some("O");
        let kind = if model.is_some() { "blik_payid" } else { "card_token" };
        let (value, public_id) = (people::token(rng), format!("{:024x}", rng.u128(..1 << 96)));
        self.instruments
            .add(row![id, account_id, payer, kind, value, model, created_at, public_id]);
        payer
    }

    fn add_subscription(&mut self, head: &Head, payer: u32, first_amount: i64, life: &Life) {
        let Head { id, account_id, currency, created_at, description } = *head;
        let (state, schedule) = (&life.state, life.state.terms.schedule);
        let reference = format!("M-{id:06}");
        let words = fold(&format!("{reference} {description}"));
        self.subscriptions.add(row![
            id,
            Ulid::from_parts(created_at.timestamp_millis() as u64, self.rng.u128(..)).to_string(),
            account_id,
            payer,
            reference,
            description,
            words,
            format!("{:032x}", self.rng.u128(..)),
            created_at,
            currency,
            schedule.cadence.to_string(),
            schedule.anchor.format("%FT%T").to_string(),
            schedule.zone.name(),
            state.first_position,
            first_amount,
            id,
            state.last_number,
            state.skipped,
            state.next_charge_at(),
            state.wake_at(),
        ]);
    }

    fn add_history(&mut self, head: &Head, life: Life) -> Result {
        let Life { state, mut closed, changes, turns, .. } = life;
        closed.extend(state.iterations);
        closed.sort_by_key(|it| it.number);
        for iteration in &closed {
            self.add_iteration(head, iteration);
            facts::add(&mut self.facts, head, state.terms.schedule.zone, iteration);
        }
        for (at, by_person, change) in changes {
            let next = self.texts.len();
            let text = *self.texts.entry(serde_json::to_string(&change)?).or_insert(next);
            self.events.push((at, head.id, by_person, text));
        }
        for (at, status, amount) in turns.into_iter().skip(1) {
            self.turns.push((head.id, at.timestamp(), status.as_str(), amount));
        }
        Ok(())
    }

    fn add_iteration(&mut self, &Head { id, account_id, .. }: &Head, it: &Iteration) {
        self.iterations.add(row![
            id,
            it.number,
            it.due_at,
            it.amount_minor,
            it.status.as_str(),
            it.hold.map(|it| it.as_str()),
            it.resolution.map(|it| it.as_str()),
            it.closed_at,
            it.next_attempt_at,
            it.tries_used,
            it.waits_until,
            it.live(),
            it.attention().map(|it| it.as_str()),
            account_id,
            it.failure().map(|it| it.as_str()),
        ]);
        for attempt in &it.attempts {
            self.attempts.add(row![
                id,
                it.number,
                attempt.number,
                attempt.status.as_str(),
                attempt.trigger.as_str(),
                attempt.instrument_id,
                attempt.started_at,
                attempt.deadline,
                attempt.finished_at,
                attempt.reason.map(|it| it.as_str()),
                attempt.code.as_deref(),
                attempt.provider_id.as_deref(),
            ]);
        }
    }

    /// In the order of time, so that a subscription's events lie scattered as they really do.
    async fn write_events(mut self, database: &mut SqliteConnection) -> Result {
        self.events.sort_by_key(|(at, ..)| *at);
        let texts: HashMap<usize, &str> = self.texts.iter().map(|(it, at)| (*at, &**it)).collect();
        let mut rows = Rows::new("events (at, subscription_id, operator, change)", "(?,?,?,?)");
        for (at, id, by_person, text) in self.events {
            let operator = by_person.then_some(OPERATORS[id as usize % OPERATORS.len()]);
            rows.add(row![at, id, operator, texts[&text]]);
            rows.write(database, false).await?;
        }
        rows.write(database, true).await
    }
}
