//! Subscriptions, executed by the sandbox's clock.

use std::collections::{HashMap, VecDeque};

use chrono::{Datelike, Days, Months, NaiveDate, NaiveTime, TimeDelta};
use serde::{Deserialize, Serialize};

use super::{IposResult, customers};
use crate::{Provider, Taken, Time};

/// In UTC: before the working day in every American time zone.
const CHARGE_HOUR: TimeDelta = TimeDelta::hours(10);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Dates {
    Days {
        first: NaiveDate,
        apart: u32,
    },
    Months {
        first: NaiveDate,
        apart: u32,
    },
    OfMonth([u32; 2]),
    /// Each repeats yearly from its own year on.
    OfYear([NaiveDate; 2]),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum End {
    Never,
    /// Of successful payments.
    Count(u32),
    Date(NaiveDate),
}

#[derive(Serialize, Deserialize)]
pub struct Terms {
    pub amount_minor: i64,
    pub tpn: String,
    pub frequency: String,
    pub dates: Dates,
    pub end: End,
    pub token: String,
    pub reference_id: String,
}

#[derive(Serialize, Deserialize)]
pub struct Transaction {
    pub id: String,
    pub amount_minor: i64,
    pub last4: String,
    pub date: NaiveDate,
    pub status: String,
    returned_at: Option<Time>,
}

#[derive(Serialize, Deserialize)]
pub struct Subscription {
    pub id: String,
    pub customer: String,
    pub terms: Terms,
    pub active: bool,
    pub shown_status: Option<String>,
    /// It moves on even when nothing is charged, so no date is ever made up for.
    pub next: Option<NaiveDate>,
    pub transactions: Vec<Transaction>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Subscriptions {
    all: Vec<Subscription>,
    /// By id or `reference_id`.
    scripts: HashMap<String, VecDeque<IposResult>>,
}

impl Dates {
    pub fn after(self, day: NaiveDate) -> Option<NaiveDate> {
        let monthly = |first: NaiveDate, apart: u32| {
            let dates = (0..).map_while(|n| first.checked_add_months(Months::new(n * apart)));
            dates.into_iter().find(|date| *date > day)
        };
        match self {
            Self::Days { first, .. } if first > day => Some(first),
            Self::Days { first, apart } => {
                let (passed, apart) = ((day - first).num_days().unsigned_abs(), u64::from(apart));
                first.checked_add_days(Days::new((passed.checked_div(apart)? + 1) * apart))
            }
            Self::Months { first, apart } => monthly(first, apart.max(1)),
            Self::OfMonth(days) => {
                let in_january = days.map(|it| NaiveDate::from_ymd_opt(day.year(), 1, it));
                in_january.into_iter().filter_map(|first| monthly(first?, 1)).min()
            }
            Self::OfYear(dates) => dates.into_iter().filter_map(|first| monthly(first, 12)).min(),
        }
    }
}

impl Transaction {
    /// The money is taken exactly while the status is `SUCCESS`.
    pub fn fail(&mut self, status: &str, ledger: &mut Vec<Taken>) {
        (self.status, self.returned_at) = (status.to_owned(), None);
        ledger.retain(|it| it.provider != Provider::Ipospays || it.reference != self.id);
    }
}

impl Subscription {
    fn charges_on(&self, date: NaiveDate) -> bool {
        let paid = self.transactions.iter().filter(|it| it.status == "SUCCESS").count();
        self.active
            && match self.terms.end {
                End::Never => true,
                End::Count(count) => paid < count as usize,
                End::Date(last) => date <= last,
            }
    }

    fn charge(&mut self, at: Time, scripted: Option<IposResult>, ledger: &mut Vec<Taken>) {
        let Some(method) = customers::find(&self.customer, &self.terms.token) else { return };
        let (status, returned_at) = match scripted.unwrap_or_else(|| method.result.clone()) {
            IposResult::Pay => ("SUCCESS".to_owned(), None),
            IposResult::Fail => ("FAILED".to_owned(), None),
            IposResult::Return { after_days } => {
                ("SUCCESS".to_owned(), Some(at + TimeDelta::days(after_days.into())))
            }
            IposResult::Status(status) => (status, None),
        };
        let id: String = std::iter::repeat_with(|| fastrand::digit(10)).take(32).collect();
        let amount_minor = self.terms.amount_minor;
        if status == "SUCCESS" {
            ledger.push(Taken {
                provider: Provider::Ipospays,
                reference: id.clone(),
                instrument: self.terms.token.clone(),
                amount_minor,
                currency: "USD".to_owned(),
                at,
            });
        }
        let (last4, date) = (method.last4.to_owned(), at.date_naive());
        self.transactions.push(Transaction { id, amount_minor, last4, date, status, returned_at });
    }

    fn take_returns(&mut self, now: Time, ledger: &mut Vec<Taken>) {
        for transaction in &mut self.transactions {
            if transaction.returned_at.is_some_and(|at| at <= now) {
                transaction.fail("FAILED", ledger);
            }
        }
    }
}

impl Subscriptions {
    pub fn add(&mut self, customer: String, terms: Terms, today: NaiveDate) -> String {
        let letters = std::iter::repeat_with(|| fastrand::alphanumeric().to_ascii_uppercase());
        let id = format!("S{}", letters.take(14).collect::<String>());
        self.all.push(Subscription {
            id: id.clone(),
            customer,
            next: terms.dates.after(today),
            terms,
            active: true,
            shown_status: None,
            transactions: Vec::new(),
        });
        id
    }

    pub fn ids(&self) -> Vec<String> {
        self.all.iter().map(|it| it.id.clone()).collect()
    }

    pub fn get(&mut self, id: &str) -> Option<&mut Subscription> {
        self.all.iter_mut().find(|it| it.id == id)
    }

    /// The newest with this id or `reference_id`.
    pub fn named(&mut self, key: &str) -> Option<&mut Subscription> {
        self.all.iter_mut().rfind(|it| it.id == key || it.terms.reference_id == key)
    }

    pub fn script(&mut self, key: &str, results: Vec<IposResult>) {
        self.scripts.insert(key.to_owned(), results.into());
    }

    pub fn catch_up(&mut self, now: Time, ledger: &mut Vec<Taken>) {
        for it in &mut self.all {
            while let Some(date) = it.next {
                let at = date.and_time(NaiveTime::MIN + CHARGE_HOUR).and_utc();
                if at > now {
                    break;
                }
                it.take_returns(at, ledger);
                if it.charges_on(date) {
                    let keys = [&it.id, &it.terms.reference_id];
                    let step = keys.iter().find_map(|key| self.scripts.get_mut(*key)?.pop_front());
                    it.charge(at, step, ledger);
                }
                it.next = it.terms.dates.after(date);
            }
            it.take_returns(now, ledger);
        }
    }
}
