//! The stored payments, and what can happen to one.

use std::collections::BTreeSet;

use chrono::{NaiveDate, TimeDelta};
use chrono_tz::Asia::Tbilisi;
use serde::{Deserialize, Serialize};

use crate::behaviour::ANSWER_TIME;
use crate::ids::{new_id, position_in_id};
use crate::{Decline, Provider, Taken, Time};

const ID_PREFIX: &str = "pay";
const HOLD_TIME: TimeDelta = TimeDelta::days(30);

/// Spelled as on the wire.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    Created,
    Expired,
    Processing,
    Succeeded,
    Failed,
    WaitingConfirm,
    PaymentCompletionProcessing,
    CancelPaymentProcessing,
    Returned,
    PartialReturned,
}

#[derive(Serialize, Deserialize)]
pub struct Payment {
    pub id: String,
    pub created_at: Time,
    pub status: Status,
    pub result_code: Option<String>,
    pub rec_id: String,
    pub amount_minor: i64,
    pub currency: String,
    pub pre_auth: bool,
    pub by_merchant: bool,
    pub merchant_payment_id: String,
    pub extra: Option<String>,
    pub extra2: Option<String>,
    #[serde(default)]
    pub settlement: Settlement,
}

/// What has happened to a payment's money since it was approved.
#[derive(Default, Serialize, Deserialize)]
pub struct Settlement {
    pub confirmed_minor: i64,
    pub returned_minor: i64,
    confirmed_on: Option<NaiveDate>,
    /// When the work under way ends, and how much it will have returned.
    pub under_way: Option<(Time, i64)>,
}

impl Settlement {
    fn confirm(&mut self, amount_minor: i64, now: Time) {
        self.confirmed_minor = amount_minor;
        self.confirmed_on = Some(day(now));
    }

    pub fn is_day_of_payment(&self, now: Time) -> bool {
        self.confirmed_on == Some(day(now))
    }
}

fn day(time: Time) -> NaiveDate {
    time.with_timezone(&Tbilisi).date_naive()
}

impl Payment {
    /// Brings it up to `now`.
    pub fn advance(&mut self, now: Time) {
        if self.status == Status::Processing && self.created_at + ANSWER_TIME <= now {
            self.decline(&Decline::General);
        }
        if self.status == Status::WaitingConfirm && self.created_at + HOLD_TIME <= now {
            self.status = Status::Expired;
        }
        let it = &mut self.settlement;
        if let Some((_, returned)) = it.under_way.take_if(|(ends_at, _)| *ends_at <= now) {
            it.returned_minor += returned;
            self.status = match it.returned_minor {
                0 => Status::Succeeded,
                returned if returned < it.confirmed_minor => Status::PartialReturned,
                _ => Status::Returned,
            };
        }
    }

    /// Takes the money, or only holds it if the request asked for that.
    pub fn approve(&mut self, now: Time, ledger: &mut Vec<Taken>) {
        self.result_code = Some("approved".to_owned());
        if self.pre_auth {
            self.status = Status::WaitingConfirm;
            return;
        }
        self.take(self.amount_minor, now, ledger);
    }

    pub fn take(&mut self, amount_minor: i64, now: Time, ledger: &mut Vec<Taken>) {
        self.status = Status::Succeeded;
        self.settlement.confirm(amount_minor, now);
        ledger.push(Taken {
            provider: Provider::Tbc,
            reference: self.merchant_payment_id.clone(),
            instrument: self.rec_id.clone(),
            amount_minor,
            currency: self.currency.clone(),
            at: now,
        });
    }

    pub fn decline(&mut self, decline: &Decline) {
        let code = match decline {
            Decline::InsufficientFunds => "decline_not_sufficient_funds",
            Decline::Expired => "decline_expired_card",
            Decline::Invalid => "decline_invalid_card_number",
            Decline::Stolen => "decline_suspected_fraud",
            Decline::PayerRefused => "decline_card_not_effective",
            Decline::General => "decline_general",
            Decline::Code(code) => code,
        };
        self.status = Status::Failed;
        self.result_code = Some(code.to_owned());
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Payments {
    all: Vec<Payment>,
    /// Positions of those that may still be processing.
    waiting: BTreeSet<usize>,
}

impl Payments {
    pub fn is_sound(&self) -> bool {
        self.waiting.last().is_none_or(|position| *position < self.all.len())
    }

    pub fn next_id(&self) -> String {
        new_id(ID_PREFIX, self.all.len())
    }

    /// `payment` has the id from [`Self::next_id`].
    pub fn add(&mut self, payment: Payment) {
        if payment.status == Status::Processing {
            self.waiting.insert(self.all.len());
        }
        self.all.push(payment);
    }

    pub fn find(&mut self, id: &str, now: Time) -> Option<&mut Payment> {
        let position = position_in_id(ID_PREFIX, id)?;
        (self.all.get(position)?.id == id).then(|| self.at(position, now))
    }

    /// The payment as it stands at `now`.
    fn at(&mut self, position: usize, now: Time) -> &mut Payment {
        let payment = &mut self.all[position];
        payment.advance(now);
        payment
    }

    pub fn answer(&mut self, key: &str, yes: bool, now: Time, ledger: &mut Vec<Taken>) -> usize {
        let mut answered = 0;
        for position in std::mem::take(&mut self.waiting) {
            let it = self.at(position, now);
            if it.status != Status::Processing {
                continue;
            }
            if it.id != key && it.merchant_payment_id != key && it.rec_id != key {
                self.waiting.insert(position);
                continue;
            }
            if yes {
                it.approve(now, ledger)
            } else {
                it.decline(&Decline::PayerRefused)
            }
            answered += 1;
        }
        answered
    }
}
