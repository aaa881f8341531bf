//! One signed request to a shop.

use std::collections::HashMap;
use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use duebook_billing::{Message, message};
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::header::CONTENT_TYPE;
use reqwest::{Client, RequestBuilder, redirect, retry};
use url::Url;

use super::address::usable;
use super::secret::Key;
use crate::Clock;

const REPLY_TIME: Duration = Duration::from_secs(15);

#[derive(Clone)]
pub(super) enum Delivery {
    Acknowledged,
    /// The shop refused the callback, or Duebook refused to send it to that address.
    Refused(Message),
    Unanswered(Message),
}

/// The client connects only to what this returns, so a name cannot change between check and use.
struct CheckedNames {
    allow_private: bool,
}

impl Resolve for CheckedNames {
    fn resolve(&self, name: Name) -> Resolving {
        let allow_private = self.allow_private;
        Box::pin(async move {
            let resolved = tokio::net::lookup_host((name.as_str(), 0)).await?;
            let addresses: Addrs = Box::new(usable(resolved, allow_private)?.into_iter());
            Ok(addresses)
        })
    }
}

/// HTTP clients, keyed by whether they may reach private addresses and whether they use TLS.
#[derive(Default)]
pub(super) struct Clients(HashMap<(bool, bool), Client>);

impl Clients {
    pub fn get(&mut self, url: &Url, allow_private: bool) -> Result<Client, Message> {
        let secure = url.scheme() == "https";
        if let Some(client) = self.0.get(&(allow_private, secure)) {
            return Ok(client.clone());
        }
        let mut builder = Client::builder()
            .user_agent(concat!("Duebook/", env!("CARGO_PKG_VERSION")))
            .timeout(REPLY_TIME)
            .redirect(redirect::Policy::none())
            .retry(retry::never())
            // A proxy would resolve the name itself, unchecked.
            .no_proxy()
            .dns_resolver(Arc::new(CheckedNames { allow_private }));
        if !secure {
            // Loading the system's certificates is slow, and fails where there are none.
            builder = builder.tls_certs_only([]);
        }
        let client = builder.build().map_err(|error| {
            message!("Could not set up a connection: {cause}.", cause = root_cause(&error))
        })?;
        self.0.insert((allow_private, secure), client.clone());
        Ok(client)
    }
}

pub(super) fn signed(client: &Client, url: Url, key: &Key, id: &str, body: &str) -> RequestBuilder {
    // The real time even in a rehearsal, since the shop compares it with its own clock.
    let timestamp = Clock::system().now().timestamp();
    client
        .post(url)
        .header(CONTENT_TYPE, "application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", timestamp)
        .header("webhook-signature", key.sign(id, timestamp, body))
        .body(body.to_owned())
}

/// The reply's body is never read.
pub(super) async fn send(request: RequestBuilder) -> Delivery {
    match request.send().await.map(|reply| reply.status()) {
        Ok(status) if status.is_success() => Delivery::Acknowledged,
        Ok(status) if status.is_redirection() => Delivery::Refused(message!(
            "The shop answered HTTP {status}. Redirects are not followed.",
            status = status.as_u16()
        )),
        Ok(status) => Delivery::Refused(message!(
            "The shop answered HTTP {status}.",
            status = status.as_u16()
        )),
        Err(error) if error.is_timeout() => {
            Delivery::Unanswered(message!("The shop did not answer in time."))
        }
        Err(error) => {
            // The address is left out of the error, because it may hold a secret of the shop's.
            let error = error.without_url();
            let cause = root_cause(&error);
            match cause.downcast_ref::<Message>() {
                Some(refusal) => Delivery::Refused(refusal.clone()),
                None => Delivery::Unanswered(message!(
                    "The shop could not be reached: {cause}.",
                    cause = cause
                )),
            }
        }
    }
}

fn root_cause<'a>(mut error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    while let Some(source) = error.source() {
        error = source;
    }
    error
}
