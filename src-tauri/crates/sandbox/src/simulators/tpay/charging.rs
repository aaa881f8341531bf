//! Creating, paying, reading and canceling a transaction.

use serde_json::json;

use super::input::blik::Data;
use super::input::{Channel, Create, Instrument, Pay};
use super::transactions::{PAYER_REFUSED, Status};
use super::{authorise, blik, body, error, general_error, request_id, view};
use crate::behaviour::Verdict;
use crate::call::{Call, Handled};
use crate::reply::Reply;
use crate::simulators::World;
use crate::{Decline, Time};

pub fn create(world: &mut World, call: &Call) -> Handled {
    authorise(world, call)?;
    let mut request: Create = body(call)?;
    let amount_minor = request.check()?;
    let instrument = request.pay.as_ref().map(Pay::check).transpose()?.flatten();
    if request.pay.as_ref().is_some_and(Pay::saves_card) {
        return super::tokens::create_saving(world, call, request, amount_minor);
    }
    let by_blik =
        request.pay.as_ref().is_some_and(|pay| matches!(pay.channel(), Ok(Channel::Blik)));
    let data = request.pay.as_mut().and_then(|pay| pay.blik_payment_data.take());
    data.iter().try_for_each(|data| blik::check_payer(data, &request.payer))?;
    let position = world.tpay.add(request, amount_minor, call.now);
    let reply = match instrument {
        Some(instrument) => charge(world, position, instrument, data, call.now),
        None if by_blik => blik::link(world, position, call.now),
        None => view::after_sending(world.tpay.at(position, call.now)),
    };
    Ok(reply.lost_while(&mut world.conditions(call.provider).lose_create_replies))
}

/// Nothing says that Tpay refuses to pay a paid transaction again, so this takes the money twice.
pub fn pay(world: &mut World, call: &Call) -> Handled {
    let position = find(world, call)?;
    let pay: Pay = body(call)?;
    let instrument = pay.check()?;
    let instrument =
        instrument.ok_or_else(|| error(400, "field_required", "pay", "Send payment data"))?;
    if world.tpay.status(position) == Status::Canceled {
        return Err(error(400, "general", "", "The transaction is canceled"));
    }
    Ok(charge(world, position, instrument, pay.blik_payment_data, call.now))
}

pub fn read(world: &mut World, call: &Call) -> Handled {
    let position = find(world, call)?;
    Ok(view::reply(view::with_attempts(world.tpay.at(position, call.now))))
}

pub fn cancel(world: &mut World, call: &Call) -> Handled {
    let position = find(world, call)?;
    if call.conditions.cancel_disabled {
        return Err(error(405, "general", "", "Canceling is not enabled for this account"));
    }
    let transaction = world.tpay.at(position, call.now);
    if transaction.status != Status::Pending {
        return Err(error(409, "general", "", "The transaction is not pending"));
    }
    transaction.cancel();
    Ok(Reply::json(200, &json!({ "result": "success", "requestId": request_id() })))
}

fn find(world: &World, call: &Call) -> Result<usize, Reply> {
    authorise(world, call)?;
    let missing = || error(404, "transaction_does_not_exist", "", "No such transaction");
    world.tpay.find(&call.id).ok_or_else(missing)
}

fn charge(
    world: &mut World,
    position: usize,
    instrument: Instrument,
    data: Option<Data>,
    now: Time,
) -> Reply {
    if world.tpay_tokens.refuses(&instrument.value) {
        return error(400, "incorrect_token", "", "The token cannot be charged");
    }
    let gate = match data.map(|data| blik::admit(world, position, &data, now)) {
        Some(Err(reply)) => return reply,
        Some(Ok(gate)) => gate,
        None => blik::Gate::Open,
    };
    world.scripts.next(&instrument.value).play(general_error, |verdict| {
        let channel = instrument.channel;
        let transaction = world.tpay.at(position, now);
        transaction.instrument = Some(instrument);
        match gate.pass(verdict) {
            Verdict::Pay => transaction.take(now, &mut world.ledger),
            Verdict::Wait => world.tpay.wait(position, now + gate.answer_time()),
            Verdict::Decline(decline) => match error_code(&decline, channel) {
                Some(code) => transaction.decline(code, now),
                None => {
                    let field = "pay.cardPaymentData.token";
                    return error(400, "incorrect_token", field, "The token cannot be charged");
                }
            },
        }
        view::after_sending(world.tpay.at(position, now))
    })
}

/// `None` for a dead card token, which has no documented payment error code.
fn error_code(decline: &Decline, channel: Channel) -> Option<&str> {
    match decline {
        Decline::Expired | Decline::Invalid => (channel == Channel::Blik).then_some("105"),
        Decline::InsufficientFunds => Some("103"),
        Decline::Stolen => Some("107"),
        Decline::PayerRefused => Some(PAYER_REFUSED),
        Decline::General => Some("102"),
        Decline::Code(code) => Some(code),
    }
}
