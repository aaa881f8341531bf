//! The path every provider request takes: logged, put through the conditions, then handled.

use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{RawPathParams, RawQuery, State};
use axum::http::HeaderMap;
use axum::routing::{MethodFilter, MethodRouter, on};
use chrono::TimeDelta;

use super::{Shared, World};
use crate::call::{Call, Handled};
use crate::reply::Reply;
use crate::{Logged, Provider};

const MAX_LOGGED_BYTES: usize = 2_048;

pub type Handler = fn(&mut World, &Call) -> Handled;

/// Routes to `handler`. Requests are counted under `name`.
pub fn endpoint(
    provider: Provider,
    method: MethodFilter,
    name: &'static str,
    handler: Handler,
) -> MethodRouter<Shared> {
    let route = move |State(shared): State<Shared>,
                      path: RawPathParams,
                      RawQuery(query): RawQuery,
                      headers: HeaderMap,
                      body: Bytes| async move {
        let id = path.iter().next().map(|(_, value)| value.to_owned()).unwrap_or_default();
        let conditions = *shared.world().conditions(provider);
        let query = query.unwrap_or_default();
        let call = Call { provider, now: shared.now(), conditions, id, query, headers, body };
        // In its own task, because a provider carries on when its client hangs up.
        let reply = tokio::spawn(serve(shared.clone(), call, name, handler)).await;
        let date = shared.now() + TimeDelta::seconds(conditions.date_offset_seconds.into());
        let error = provider.simulator().error_format;
        reply.unwrap_or_else(|_| error(500, "The sandbox failed")).into_response(date)
    };
    on(method, route)
}

async fn serve(shared: Shared, mut call: Call, endpoint: &'static str, handler: Handler) -> Reply {
    let provider = call.provider;
    let logged = if endpoint == "login" { 0 } else { call.body.len().min(MAX_LOGGED_BYTES) };
    let body = String::from_utf8_lossy(&call.body[..logged]).into_owned();
    shared.world().requests.begin(Logged { provider, endpoint, body });
    pause(call.conditions.slow_ms).await;
    call.now = shared.now();
    let reply = handle(&mut shared.world(), &call, handler);
    pause(reply.delay_ms).await;
    let hold = shared.world().reply_hold.clone();
    if let Some(hold) = hold {
        hold.wait(&call.body).await;
    }
    shared.world().requests.end(provider);
    reply
}

fn handle(world: &mut World, call: &Call, handler: Handler) -> Reply {
    let error = call.provider.simulator().error_format;
    if world.stopped {
        Reply::dropped()
    } else if call.conditions.down {
        error(503, "Service unavailable")
    } else if let Some(seconds) = call.conditions.throttled {
        Reply::throttled(error, seconds)
    } else {
        let reply = handler(world, call).unwrap_or_else(|refusal| refusal);
        let disguised = reply.status == 400 && call.conditions.refusals_as_200;
        Reply { status: if disguised { 200 } else { reply.status }, ..reply }
    }
}

async fn pause(ms: u32) {
    // Even a sleep of zero waits for the timer's next millisecond.
    if ms > 0 {
        tokio::time::sleep(Duration::from_millis(ms.into())).await;
    }
}
