//! The six calls of Tpay's recurring engine.

mod input;
mod plans;

use axum::Router;
use chrono::SecondsFormat;
use serde_json::{Value, json};

use super::{ZONE, authorise, body, error, get, post, request_id, require};
use crate::Provider;
use crate::call::{Call, Handled};
use crate::ledger::write_amount;
use crate::reply::Reply;
use crate::simulators::{Shared, World};
use input::{Create, Replace};
pub use plans::Plans;
use plans::{Plan, Status};

/// An id with this ending is another merchant's.
const FOREIGN_ENDING: &str = "ZZZZ";

pub fn routes() -> Router<Shared> {
    Router::new()
        .route("/recurring", post("recurring_create", create))
        .route("/recurring/{id}", get("recurring_read", read))
        .route("/recurring/{id}/transactions", get("recurring_attempts", attempts))
        .route("/recurring/{id}/retry", post("recurring_retry", retry))
        .route("/recurring/{id}/cancel", post("recurring_cancel", cancel))
        .route("/recurring/{id}/payment_instrument", post("recurring_instrument", replace))
}

fn not_found() -> Reply {
    error(404, "general", "", "Not found")
}

fn enter(world: &mut World, call: &Call) -> Result<(), Reply> {
    authorise(world, call)?;
    world.recurring.catch_up(call.now, &mut world.scripts, &mut world.ledger);
    if call.conditions.recurring_disabled { Err(not_found()) } else { Ok(()) }
}

fn find<'a>(world: &'a mut World, call: &Call) -> Result<&'a mut Plan, Reply> {
    enter(world, call)?;
    world.recurring.0.get_mut(&call.id).ok_or_else(not_found)
}

/// The reply to a request that has been carried out.
fn done(world: &mut World, status: u16) -> Handled {
    let reply = Reply::json(status, &json!({ "result": "success", "requestId": request_id() }));
    Ok(reply.lost_while(&mut world.conditions(Provider::Tpay).lose_recurring_replies))
}

fn create(world: &mut World, call: &Call) -> Handled {
    enter(world, call)?;
    let request: Create = body(call)?;
    let plan = request.check(body(call)?)?;
    match world.recurring.0.get(&request.id) {
        _ if request.id.ends_with(FOREIGN_ENDING) => Err(not_found()),
        Some(known) if known.request == plan.request => done(world, 200),
        Some(_) => Err(error(409, "general", "id", "This id exists with other data")),
        None => {
            require(plan.first_charge >= call.now, "schedule.firstChargeDate")?;
            world.recurring.0.insert(request.id, plan);
            done(world, 201)
        }
    }
}

fn read(world: &mut World, call: &Call) -> Handled {
    let plan = find(world, call)?;
    let (sent, schedule) = (&plan.request, &plan.request["schedule"]);
    let mut body = json!({
        "id": call.id,
        "description": sent["description"],
        "hiddenDescription": sent["hiddenDescription"],
        "status": plan.status,
        "payer": { "email": sent["payer"]["email"], "name": sent["payer"]["name"] },
        "schedule": {
            "amount": write_amount(plan.amount_minor),
            "currency": schedule["currency"],
            "interval": schedule["interval"],
            "intervalType": schedule["intervalType"],
            "chargeCount": schedule["chargeCount"],
        },
        "paymentInstrument": { "paymentType": plan.payment_type },
        "callbackUrl": sent["callbackUrl"],
    });
    if let Some(reason) = plan.attempts.last().and_then(|attempt| attempt.reason.as_ref()) {
        body["reason"] = json!(reason);
    }
    Ok(Reply::json(200, &body))
}

fn attempts(world: &mut World, call: &Call) -> Handled {
    let item = |attempt: &plans::Attempt| {
        json!({
            "transactionId": attempt.id,
            "createdAt": attempt.at.with_timezone(&ZONE).to_rfc3339_opts(SecondsFormat::Secs, false),
            "status": attempt.status,
            "iterationCount": attempt.iteration,
            "iterationAttemptCount": attempt.number,
            "reason": attempt.reason,
        })
    };
    let items: Vec<Value> = find(world, call)?.attempts.iter().map(item).collect();
    Ok(Reply::json(200, &json!({ "items": items })))
}

fn retry(world: &mut World, call: &Call) -> Handled {
    if !find(world, call)?.queue_retry(call.now) {
        return Err(error(406, "general", "", "Not active, or the last attempt did not fail"));
    }
    done(world, 201)
}

fn cancel(world: &mut World, call: &Call) -> Handled {
    find(world, call)?.end(Status::Canceled);
    done(world, 200)
}

fn replace(world: &mut World, call: &Call) -> Handled {
    let plan = find(world, call)?;
    let instrument = body::<Replace>(call)?.payment_instrument;
    instrument.check()?;
    (plan.payment_type, plan.instrument) = (instrument.payment_type, instrument.value);
    done(world, 201)
}
