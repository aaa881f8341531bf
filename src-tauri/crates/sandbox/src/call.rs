//! The path every provider request takes: logged, put through the conditions, then handled.

use std::borrow::Cow;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{RawPathParams, RawQuery, State};
use axum::http::HeaderMap;
use axum::routing::{MethodFilter, MethodRouter, on};
use chrono::TimeDelta;
use serde::de::DeserializeOwned;
use url::form_urlencoded;

use crate::reply::Reply;
use crate::world::{Shared, World};
use crate::{Conditions, Logged, Provider, Time};

const MAX_LOGGED_BYTES: usize = 2_048;

pub struct Call {
    pub provider: Provider,
    pub now: Time,
    pub conditions: Conditions,
    /// The path's one parameter, or empty.
    pub id: String,
    query: String,
    headers: HeaderMap,
    body: Bytes,
}

pub enum BadBody {
    ContentType,
    Shape(String),
}

impl Call {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub fn query(&self) -> form_urlencoded::Parse<'_> {
        form_urlencoded::parse(self.query.as_bytes())
    }

    pub fn is_form(&self) -> bool {
        self.has_type("application/x-www-form-urlencoded")
    }

    pub fn form_field(&self, name: &str) -> Option<Cow<'_, str>> {
        form_urlencoded::parse(&self.body).find(|(key, _)| key == name).map(|(_, value)| value)
    }

    pub fn json<T: DeserializeOwned>(&self) -> Result<T, BadBody> {
        if !self.has_type("application/json") {
            return Err(BadBody::ContentType);
        }
        serde_json::from_slice(&self.body).map_err(|error| BadBody::Shape(error.to_string()))
    }

    fn has_type(&self, media_type: &str) -> bool {
        let given = self.header("content-type").and_then(|value| value.split(';').next());
        given.is_some_and(|given| given.trim().eq_ignore_ascii_case(media_type))
    }
}

/// `Err` is a reply too, so that checks can use `?`.
pub type Handled = Result<Reply, Reply>;
type Handler = fn(&mut World, &Call) -> Handled;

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
        reply.unwrap_or_else(|_| provider.error(500, "The sandbox failed")).into_response(date)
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
    shared.world().requests.end(provider);
    reply
}

fn handle(world: &mut World, call: &Call, handler: Handler) -> Reply {
    if world.stopped {
        Reply::dropped()
    } else if call.conditions.down {
        call.provider.error(503, "Service unavailable")
    } else if let Some(seconds) = call.conditions.throttled {
        call.provider.throttled(seconds)
    } else {
        handler(world, call).unwrap_or_else(|refusal| refusal)
    }
}

async fn pause(ms: u32) {
    // Even a sleep of zero waits for the timer's next millisecond.
    if ms > 0 {
        tokio::time::sleep(Duration::from_millis(ms.into())).await;
    }
}
