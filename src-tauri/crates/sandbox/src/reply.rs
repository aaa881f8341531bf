//! A simulator's reply, and the ways it can go wrong on the way back.

use std::io;

use axum::body::{Body, Bytes};
use axum::http::header::{CONTENT_TYPE, DATE, RETRY_AFTER};
use axum::response::Response;
use futures_util::stream;
use serde_json::Value;

use crate::Time;

/// Writes a status and a text as one provider writes its errors.
pub type ErrorFormat = fn(u16, &str) -> Reply;

pub enum Delivery {
    Whole,
    Garbled,
    Dropped,
}

pub struct Reply {
    pub status: u16,
    pub body: String,
    pub retry_after_seconds: Option<u32>,
    pub delay_ms: u32,
    pub delivery: Delivery,
}

impl Reply {
    pub fn json(status: u16, body: &Value) -> Self {
        let body = body.to_string();
        Self { status, body, retry_after_seconds: None, delay_ms: 0, delivery: Delivery::Whole }
    }

    pub fn no_content() -> Self {
        Self { body: String::new(), ..Self::json(204, &Value::Null) }
    }

    pub fn throttled(error: ErrorFormat, retry_after_seconds: u32) -> Self {
        Self { retry_after_seconds: Some(retry_after_seconds), ..error(429, "Too many requests") }
    }

    pub fn dropped() -> Self {
        Self { delivery: Delivery::Dropped, ..Self::json(200, &Value::Null) }
    }

    /// Drops it if any are still `to_lose`, and counts that.
    pub fn lost_while(self, to_lose: &mut u32) -> Self {
        let Some(fewer) = to_lose.checked_sub(1) else { return self };
        *to_lose = fewer;
        Self { delivery: Delivery::Dropped, ..self }
    }

    pub fn into_response(self, date: Time) -> Response {
        let mut response = Response::builder()
            .status(self.status)
            .header(CONTENT_TYPE, "application/json")
            .header(DATE, date.format("%a, %d %b %Y %H:%M:%S GMT").to_string());
        if let Some(seconds) = self.retry_after_seconds {
            response = response.header(RETRY_AFTER, seconds);
        }
        let bytes = Bytes::from(self.body);
        let body = match self.delivery {
            Delivery::Whole => Body::from(bytes),
            Delivery::Garbled => Body::from(bytes.slice(..bytes.len() / 2)),
            // The server closes the connection when a body fails, before it has sent the headers.
            Delivery::Dropped => {
                Body::from_stream(stream::iter([Err::<Bytes, _>(io::Error::other("dropped"))]))
            }
        };
        response.body(body).expect("the status and headers are the simulators' own")
    }
}
