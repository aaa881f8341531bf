//! Charging a saved card, and reading a payment.

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::payments::{Payment, Status};
use super::{
    CURRENCIES, authorise, body, check_extras, not_found, not_valid, problem, problem_body, require,
};
use crate::behaviour::Verdict;
use crate::call::{Call, Handled};
use crate::ledger::{read_amount, write_amount};
use crate::reply::Reply;
use crate::simulators::World;
use crate::{Decline, Time};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Execute {
    rec_id: String,
    money: Money,
    initiator: Option<String>,
    #[serde(default)]
    pre_auth: bool,
    merchant_payment_id: Option<String>,
    extra: Option<String>,
    extra2: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Money {
    amount: Box<RawValue>,
    currency: String,
}

impl Execute {
    fn into_payment(self, id: String, now: Time) -> Result<Payment, Reply> {
        require(!self.rec_id.is_empty(), "recId")?;
        require(CURRENCIES.contains(&self.money.currency.as_str()), "money.currency")?;
        require(matches!(self.initiator.as_deref(), None | Some("merchant")), "initiator")?;
        check_extras(self.extra.as_deref(), self.extra2.as_deref())?;
        let amount = read_amount(&self.money.amount).ok_or_else(|| not_valid("money.amount"))?;
        Ok(Payment {
            id,
            created_at: now,
            status: Status::Processing,
            result_code: None,
            rec_id: self.rec_id,
            amount_minor: amount,
            currency: self.money.currency,
            pre_auth: self.pre_auth,
            by_merchant: self.initiator.is_some(),
            merchant_payment_id: self.merchant_payment_id.unwrap_or_default(),
            extra: self.extra,
            extra2: self.extra2,
            settlement: Default::default(),
        })
    }
}

pub fn execute(world: &mut World, call: &Call) -> Handled {
    authorise(world, call)?;
    let mut payment = body::<Execute>(call)?.into_payment(world.tbc.next_id(), call.now)?;
    world.tbc_cards.check_usable(&payment.rec_id)?;
    Ok(world.scripts.next(&payment.rec_id).play(problem, |verdict| {
        match &verdict {
            Verdict::Pay => payment.approve(call.now, &mut world.ledger),
            Verdict::Decline(decline) => payment.decline(decline),
            Verdict::Wait => {}
        }
        // TBC does not say which declines come as 200 and which as 400, so both forms are used.
        let reply = match verdict {
            Verdict::Pay
            | Verdict::Wait
            | Verdict::Decline(Decline::InsufficientFunds | Decline::General) => {
                Reply::json(200, &summary(&payment))
            }
            Verdict::Decline(_) => {
                let mut body = problem_body(400, "The payment was not accepted");
                body["resultCode"] = json!(payment.result_code);
                Reply::json(400, &body)
            }
        };
        world.tbc.add(payment);
        reply
    }))
}

pub fn details(world: &mut World, call: &Call) -> Handled {
    authorise(world, call)?;
    let payment = world.tbc.find(&call.id, call.now).ok_or_else(not_found)?;
    world.tbc_cards.lapse(payment, call.now);
    let mut body = summary(payment);
    if !world.tbc_cards.was_saved(&payment.rec_id) {
        body["recurringCard"] = Value::Null;
    }
    body["resultCode"] = json!(payment.result_code);
    body["extra"] = json!(payment.extra);
    body["extra2"] = json!(payment.extra2);
    body["initiator"] = json!(if payment.by_merchant { "merchant" } else { "client" });
    Ok(Reply::json(200, &body))
}

fn summary(payment: &Payment) -> Value {
    json!({
        "payId": payment.id,
        "status": payment.status,
        "currency": payment.currency,
        "amount": write_amount(payment.amount_minor),
        "confirmedAmount": write_amount(payment.settlement.confirmed_minor),
        "returnedAmount": write_amount(payment.settlement.returned_minor),
        "links": null,
        "transactionId": format!("ufc+{}=", payment.id),
        "paymentMethod": 11,
        "preAuth": payment.pre_auth,
        "recurringCard": {
            "recId": payment.rec_id, "cardMask": "400000******0002", "expiryDate": "1299",
        },
        "httpStatusCode": 200,
        "developerMessage": null,
        "userMessage": null,
    })
}
