//! The login and the four calls.

use chrono::{NaiveDate, TimeDelta};
use chrono_tz::America::New_York;
use serde_json::{Value, json};

use super::input::Fields;
use super::subscriptions::{End, Subscription};
use super::{customers, error, success};
use crate::call::{Call, Handled};
use crate::ledger::write_amount;
use crate::logins::CREDENTIAL;
use crate::reply::Reply;
use crate::simulators::World;

const SCOPE: &str = "Recurring";

/// A refusal comes with HTTP 200.
pub fn log_in(world: &mut World, call: &Call) -> Handled {
    let refuse = |number: u8, text: &str| {
        let code = format!("AUTH_ERR_{number:03}");
        Reply::json(200, &json!({ "errorCode": code, "errorMessage": text }))
    };
    let key = call.header("apikey").ok_or_else(|| refuse(1, "The API key is missing"))?;
    let secret = call.header("secretkey").ok_or_else(|| refuse(2, "The secret key is missing"))?;
    let scope = match call.header("scope") {
        None if call.conditions.scope_required => return Err(refuse(3, "The scope is missing")),
        Some(scope) if scope != SCOPE => return Err(refuse(5, "The scope is wrong")),
        scope => scope.unwrap_or("none"),
    };
    if call.conditions.wrong_credentials || [key, secret] != [CREDENTIAL; 2] {
        return Err(refuse(4, "The keys are wrong"));
    }
    let body = json!({
        "responseCode": "00",
        "responseMessage": "Success",
        "createdDt": call.now.timestamp_millis().to_string(),
        "token": format!("{scope}.{}", world.logins.issue(call, TimeDelta::hours(24))),
    });
    Ok(Reply::json(200, &body))
}

/// Checks the token, and makes the payments that have fallen due.
fn admit(world: &mut World, call: &Call) -> Result<Fields, Reply> {
    let (scope, token) = call.header("token").and_then(|it| it.split_once('.')).unzip();
    let in_scope = scope == Some(SCOPE) || !call.conditions.unscoped_tokens_refused;
    if !in_scope || !world.logins.admit_token(call, token) {
        return Err(error(401, "The token is missing, wrong or expired"));
    }
    world.ipospays.catch_up(call.now, &mut world.ledger);
    Fields::of(call)
}

fn today(call: &Call) -> NaiveDate {
    call.now.with_timezone(&New_York).date_naive()
}

fn no_customer() -> Reply {
    error(404, "No such customer")
}

fn find<'a>(world: &'a mut World, id: &str) -> Result<&'a mut Subscription, Reply> {
    world.ipospays.get(id).ok_or_else(|| error(404, "No such subscription"))
}

pub fn cards(world: &mut World, call: &Call) -> Handled {
    let mut fields = admit(world, call)?;
    let id = fields.id(if call.conditions.consumer_id { "consumer_id" } else { "customer_id" });
    let customer = fields.finish(id)?;
    let methods = customers::methods(&customer).ok_or_else(no_customer)?;
    let tokens: Vec<Value> = methods.iter().flat_map(|it| it.rows(&customer)).collect();
    success(call, "Tokens listed", json!({ "tokens": tokens }))
}

pub fn set_up(world: &mut World, call: &Call) -> Handled {
    let mut fields = admit(world, call)?;
    if fields.has("subscription_id") {
        return edit(world, call, fields);
    }
    let Some(customer) = fields.id("customer_id") else { return fields.finish(None) };
    customers::methods(&customer).ok_or_else(no_customer)?;
    let terms = fields.terms(&customer, today(call));
    let id = world.ipospays.add(customer, fields.finish(terms)?, today(call));
    let reply = saved(call, find(world, &id)?)?;
    Ok(reply.lost_while(&mut world.conditions(call.provider).lose_create_replies))
}

fn edit(world: &mut World, call: &Call, mut fields: Fields) -> Handled {
    let Some(id) = fields.id("subscription_id") else { return fields.finish(None) };
    let it = find(world, &id)?;
    fields.skip("customer_id");
    let terms = fields.terms(&it.customer, today(call));
    it.terms = fields.finish(terms)?;
    it.next = it.terms.dates.after(today(call));
    saved(call, it)
}

fn saved(call: &Call, it: &Subscription) -> Handled {
    let data = json!({
        "subscription_id": it.id,
        "customer_id": it.customer,
        "recurring_frequency": it.terms.frequency,
    });
    success(call, "Subscription saved", json!({ "data": data }))
}

pub fn read(world: &mut World, call: &Call) -> Handled {
    let mut fields = admit(world, call)?;
    let id = fields.id("subscription_id");
    let it = find(world, &fields.finish(id)?)?;
    let in_cents = call.conditions.amounts_in_cents;
    let amount = |minor: i64| if in_cents { json!(minor) } else { write_amount(minor) };
    let transactions = it.transactions.iter().rev().map(|row| {
        json!({
            "transaction_id": row.id,
            "amount": amount(row.amount_minor),
            "last4": row.last4,
            "payment_date": row.date,
            "tpn": it.terms.tpn,
            "status": row.status,
        })
    });
    let (criteria, value) = match it.terms.end {
        End::Never => ("NEVER", Value::Null),
        End::Count(count) => ("COUNT", json!(count)),
        End::Date(date) => ("DATE", json!(date)),
    };
    let status = if it.active { "ACTIVE" } else { "CANCEL" };
    let data = json!({
        "subscription_id": it.id,
        "tpn": it.terms.tpn,
        "status": it.shown_status.as_deref().unwrap_or(status),
        "amount": amount(it.terms.amount_minor),
        "currency": "USD",
        "recurring_frequency": it.terms.frequency,
        "next_payment_date": it.next,
        "end_criteria": criteria,
        "end_value": value,
        "type": customers::find(&it.customer, &it.terms.token).map(|method| method.kind()),
        "reference_id": it.terms.reference_id,
        "transactions": transactions.collect::<Vec<_>>(),
    });
    success(call, "transactions", json!({ "data": data }))
}

pub fn set_status(world: &mut World, call: &Call) -> Handled {
    let mut fields = admit(world, call)?;
    let asked = fields.id("subscription_id").zip(fields.word("status", &["ACTIVE", "CANCEL"]));
    let (id, status) = fields.finish(asked)?;
    find(world, &id)?.active = status == "ACTIVE";
    success(call, "Status updated", json!({}))
}
