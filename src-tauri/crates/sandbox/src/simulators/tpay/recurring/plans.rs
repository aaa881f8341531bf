//! The recurring engine itself. It makes what has fallen due, each at its own time, when asked.

use std::collections::BTreeMap;

use chrono::{Days, Months, TimeDelta};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::behaviour::{ANSWER_TIME, Scripts};
use crate::simulators::tpay::ZONE;
use crate::simulators::tpay::input::{Channel, Instrument};
use crate::simulators::tpay::transactions::{self, Transaction};
use crate::{Behaviour, Decline, Provider, Taken, Time};

pub const MAX_RETRIES: usize = 30;
const PAYER_REJECTED: &str = "payer rejected";

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Active,
    Finished,
    Failed,
    Canceled,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AttemptStatus {
    Pending,
    Correct,
    Failed,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Step {
    Minutes(u32),
    Days(u32),
    Months(u32),
}

impl Step {
    /// Days and months keep the time on Warsaw's clocks, and a short month ends early.
    fn after(self, from: Time, times: u32) -> Option<Time> {
        let local = from.with_timezone(&ZONE).naive_local();
        let local = match self {
            Self::Minutes(count) => {
                return from.checked_add_signed(TimeDelta::minutes(count.into()));
            }
            _ if times == 0 => return Some(from),
            Self::Days(count) => {
                local.checked_add_days(Days::new(count.checked_mul(times)?.into()))?
            }
            Self::Months(count) => {
                local.checked_add_months(Months::new(count.checked_mul(times)?))?
            }
        };
        let real = |hours| {
            local.checked_add_signed(TimeDelta::hours(hours))?.and_local_timezone(ZONE).earliest()
        };
        Some(real(0).or_else(|| real(1))?.to_utc())
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Queued {
    at: Time,
    iteration: u32,
    /// The planned retries used before it. `None` for a retry that the merchant asked for.
    retries_used: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Attempt {
    pub id: String,
    pub at: Time,
    pub iteration: u32,
    pub number: usize,
    pub status: AttemptStatus,
    pub reason: Option<String>,
    retries_used: Option<usize>,
    instrument: String,
}

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub request: Value,
    pub status: Status,
    pub amount_minor: i64,
    pub first_charge: Time,
    pub every: Step,
    pub count: Option<u32>,
    pub retries: Vec<Step>,
    pub payment_type: String,
    pub instrument: String,
    /// How many iterations have fallen due.
    pub begun: u32,
    pub queue: Vec<Queued>,
    pub attempts: Vec<Attempt>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Due {
    Lapse(usize),
    Retry(usize),
    Iteration,
}

impl Plan {
    fn next_date(&self) -> Option<Time> {
        let more =
            self.status == Status::Active && self.count.is_none_or(|count| self.begun < count);
        self.every.after(self.first_charge, self.begun).filter(|_| more)
    }

    fn pending(&self) -> impl Iterator<Item = (usize, &Attempt)> {
        self.attempts.iter().enumerate().filter(|(_, it)| it.status == AttemptStatus::Pending)
    }

    fn next_due(&self) -> Option<(Time, Due)> {
        let lapses = self.pending().map(|(index, it)| (it.at + ANSWER_TIME, Due::Lapse(index)));
        let free = |queued: &Queued| self.pending().all(|(_, it)| it.iteration != queued.iteration);
        let retries = self.queue.iter().enumerate().filter(|(_, it)| free(it));
        let retries = retries.map(|(index, it)| (it.at, Due::Retry(index)));
        lapses.chain(retries).chain(self.next_date().map(|at| (at, Due::Iteration))).min()
    }

    fn catch_up(&mut self, now: Time, scripts: &mut Scripts, ledger: &mut Vec<Taken>) {
        while let Some((at, due)) = self.next_due().filter(|(at, _)| *at <= now) {
            let queued = match due {
                Due::Lapse(index) => {
                    self.settle(index, Some(PAYER_REJECTED), at, ledger);
                    continue;
                }
                Due::Retry(index) => self.queue.remove(index),
                Due::Iteration => {
                    self.begun += 1;
                    Queued { at, iteration: self.begun, retries_used: Some(0) }
                }
            };
            self.charge(queued, scripts, ledger);
        }
    }

    fn charge(&mut self, queued: Queued, scripts: &mut Scripts, ledger: &mut Vec<Taken>) {
        let Queued { at, iteration, retries_used } = queued;
        self.attempts.push(Attempt {
            id: format!("01{:024X}", fastrand::u128(..1 << 96)),
            at,
            iteration,
            number: self.tries(iteration) + 1,
            status: AttemptStatus::Pending,
            reason: None,
            retries_used,
            instrument: self.instrument.clone(),
        });
        // No reply is on its way to anyone, so only what a behaviour does to the money counts.
        let reason = match scripts.next(&self.instrument) {
            Behaviour::Wait => return,
            Behaviour::Decline(Decline::InsufficientFunds) => Some("insufficient funds".to_owned()),
            Behaviour::Decline(Decline::Expired | Decline::Invalid) => {
                Some("instrument invalid".to_owned())
            }
            Behaviour::Decline(Decline::Stolen | Decline::General) => {
                Some("instrument rejected".to_owned())
            }
            Behaviour::Decline(Decline::PayerRefused) => Some(PAYER_REJECTED.to_owned()),
            Behaviour::Decline(Decline::Code(code)) => Some(code),
            Behaviour::Throttle { .. }
            | Behaviour::Refuse
            | Behaviour::ErrorBeforeTaking
            | Behaviour::DropWithoutTaking => Some("internal error".to_owned()),
            Behaviour::Pay
            | Behaviour::Delay { .. }
            | Behaviour::ErrorAfterTaking
            | Behaviour::TakeAndDrop
            | Behaviour::Garble => None,
        };
        self.settle(self.attempts.len() - 1, reason.as_deref(), at, ledger);
    }

    fn tries(&self, iteration: u32) -> usize {
        self.attempts.iter().filter(|it| it.iteration == iteration).count()
    }

    /// Ends an attempt: paid, unless there is a reason.
    fn settle(&mut self, index: usize, reason: Option<&str>, at: Time, ledger: &mut Vec<Taken>) {
        let attempt = &mut self.attempts[index];
        let (iteration, started) = (attempt.iteration, attempt.at);
        attempt.reason = reason.map(str::to_owned);
        attempt.status =
            if reason.is_some() { AttemptStatus::Failed } else { AttemptStatus::Correct };
        if reason.is_none() {
            ledger.push(Taken {
                provider: Provider::Tpay,
                reference: attempt.id.clone(),
                instrument: attempt.instrument.clone(),
                amount_minor: self.amount_minor,
                currency: "PLN".to_owned(),
                at,
            });
            self.queue.retain(|queued| queued.iteration != iteration);
        } else if let Some(used) = attempt.retries_used.filter(|_| self.status == Status::Active) {
            match self.retries.get(used).and_then(|step| step.after(started, 1)) {
                Some(at) => self.queue.push(Queued { at, iteration, retries_used: Some(used + 1) }),
                None => self.end(Status::Failed),
            }
        }
        // What waited for this attempt cannot have been made before its result.
        self.queue.iter_mut().for_each(|queued| queued.at = queued.at.max(at));
        if self.next_due().is_none() {
            self.end(Status::Finished);
        }
    }

    /// An attempt that waits for its payer can still be paid afterwards.
    pub fn end(&mut self, status: Status) {
        if self.status == Status::Active {
            self.status = status;
            self.queue.clear();
        }
    }

    pub fn queue_retry(&mut self, now: Time) -> bool {
        let last = self.attempts.last().filter(|it| it.status == AttemptStatus::Failed);
        let iteration = last.map(|it| it.iteration).filter(|it| self.tries(*it) <= MAX_RETRIES);
        let iteration = iteration.filter(|_| self.status == Status::Active);
        self.queue.extend(iteration.map(|iteration| Queued {
            at: now,
            iteration,
            retries_used: None,
        }));
        iteration.is_some()
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Plans(pub(super) BTreeMap<String, Plan>);

impl Plans {
    pub fn catch_up(&mut self, now: Time, scripts: &mut Scripts, ledger: &mut Vec<Taken>) {
        self.0.values_mut().for_each(|plan| plan.catch_up(now, scripts, ledger));
    }

    /// The paid attempt with this id, as an ordinary transaction.
    pub fn payment(&self, id: &str) -> Option<Transaction> {
        let paid = |it: &&Attempt| it.id == id && it.status == AttemptStatus::Correct;
        let (plan, attempt) =
            self.0.values().find_map(|plan| Some((plan, plan.attempts.iter().find(paid)?)))?;
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let channel = if plan.payment_type == "card_token" { Channel::Card } else { Channel::Blik };
        Some(Transaction {
            id: attempt.id.clone(),
            created_at: attempt.at,
            status: transactions::Status::Correct,
            amount_minor: plan.amount_minor,
            description: text(&plan.request["description"]),
            // The reference that it has among the money taken.
            hidden_description: attempt.id.clone(),
            payer_name: text(&plan.request["payer"]["name"]),
            payer_email: text(&plan.request["payer"]["email"]),
            instrument: Some(Instrument { channel, value: attempt.instrument.clone() }),
            attempts: Vec::new(),
            paid_at: Some(attempt.at),
            waits_until: None,
        })
    }

    pub fn answer(&mut self, key: &str, yes: bool, now: Time, ledger: &mut Vec<Taken>) -> usize {
        let mut answered = 0;
        for (id, plan) in &mut self.0 {
            let meant = plan
                .pending()
                .filter(|(_, it)| [id, &it.id, &it.instrument].iter().any(|it| *it == key));
            for index in meant.map(|(index, _)| index).collect::<Vec<_>>() {
                plan.settle(index, (!yes).then_some(PAYER_REJECTED), now, ledger);
                answered += 1;
            }
        }
        answered
    }
}
