//! The stored payments, and what can happen to one.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::settling::{self, Settlement};
use crate::behaviour::ANSWER_TIME;
use crate::world::{new_id, position_in_id};
use crate::{Decline, Provider, Taken, Time};

const ID_PREFIX: &str = "pay";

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

impl Payment {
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
        if payment.status == Status::Processing && payment.created_at + ANSWER_TIME <= now {
            payment.decline(&Decline::General);
        }
        settling::advance(payment, now);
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
