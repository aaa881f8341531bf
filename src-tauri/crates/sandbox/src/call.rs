//! A request to a provider, as its handler sees it.

use std::borrow::Cow;

use axum::body::Bytes;
use axum::http::HeaderMap;
use serde::de::DeserializeOwned;
use url::form_urlencoded;

use crate::reply::Reply;
use crate::{Conditions, Provider, Time};

pub struct Call {
    pub provider: Provider,
    pub now: Time,
    pub conditions: Conditions,
    /// The path's one parameter, or empty.
    pub id: String,
    pub query: String,
    pub headers: HeaderMap,
    pub body: Bytes,
}

pub enum BadBody {
    ContentType,
    Shape(String),
}

impl Call {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub fn origin(&self) -> String {
        origin(&self.headers)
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

/// The sandbox's own address, as the sender of these headers reaches it.
pub fn origin(headers: &HeaderMap) -> String {
    let host = headers.get("host").and_then(|host| host.to_str().ok());
    format!("http://{}", host.unwrap_or("127.0.0.1"))
}

/// `Err` is a reply too, so that checks can use `?`.
pub type Handled = Result<Reply, Reply>;
