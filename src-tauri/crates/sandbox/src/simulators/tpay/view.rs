//! A transaction as Tpay writes it.

use serde_json::{Value, json};

use super::input::Channel;
use super::transactions::{Status, Transaction};
use super::{TIME_FORMAT, request_id, write_time};
use crate::ledger::write_amount;
use crate::reply::Reply;

/// Integrators report this form for attempts, though the specification has the usual one.
const ATTEMPT_TIME_FORMAT: &str = "%d.%m.%Y %H:%M";

pub fn reply(mut body: Value) -> Reply {
    body["result"] = json!("success");
    body["requestId"] = json!(request_id());
    Reply::json(200, &body)
}

/// The reply to create and pay, which never has the decline's code.
pub fn after_sending(transaction: &Transaction) -> Reply {
    let mut body = summary(transaction);
    if declined_on(transaction) == Some(Channel::Blik) {
        let error = json!({ "errorCode": "payment_failed", "errorMessage": "The payment failed" });
        body["payments"]["errors"] = json!([error]);
    }
    reply(body)
}

pub fn with_attempts(transaction: &Transaction) -> Value {
    let attempts = transaction.attempts.iter().map(|attempt| {
        let date = write_time(attempt.at, ATTEMPT_TIME_FORMAT);
        json!({ "date": date, "paymentErrorCode": attempt.error_code })
    });
    let mut body = summary(transaction);
    body["payments"]["attempts"] = attempts.collect();
    body
}

fn summary(transaction: &Transaction) -> Value {
    let paid = matches!(transaction.status, Status::Correct | Status::Refund);
    let payment_status = match declined_on(transaction) {
        _ if paid => "correct",
        Some(Channel::Card) => "declined",
        Some(Channel::Blik) | None => "pending",
    };
    let realization = transaction.paid_at.map(|at| write_time(at, TIME_FORMAT));
    let creation = write_time(transaction.created_at, TIME_FORMAT);
    json!({
        "transactionId": transaction.id,
        "title": transaction.id.replacen("ta_", "TR-", 1).to_uppercase(),
        "posId": "ps_sandbox",
        "status": transaction.status.as_str(),
        "date": { "creation": creation, "realization": realization },
        "amount": write_amount(transaction.amount_minor),
        "currency": "PLN",
        "description": transaction.description,
        "hiddenDescription": transaction.hidden_description,
        "payer": { "email": transaction.payer_email, "name": transaction.payer_name },
        "payments": {
            "status": payment_status,
            "method": "pay_by_link",
            "amountPaid": write_amount(if paid { transaction.amount_minor } else { 0 }),
            "date": { "realization": realization },
        },
    })
}

fn declined_on(transaction: &Transaction) -> Option<Channel> {
    let declined = transaction.attempts.last()?.error_code.is_some();
    let channel = transaction.instrument.as_ref()?.channel;
    (declined && transaction.waits_until.is_none()).then_some(channel)
}
