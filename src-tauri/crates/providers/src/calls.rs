//! The usual shapes of a request, so that each client states only its paths and bodies.

use duebook_billing::message;
use reqwest::header::{CONTENT_LENGTH, HeaderValue};
use reqwest::{Method, RequestBuilder};
use serde::Serialize;

use crate::http::secret_header;
use crate::login::Session;
use crate::reply::Reply;
use crate::{CredentialField, Credentials, Fault, FaultKind};

impl Session {
    pub async fn get(&self, path: &[&str]) -> Result<Reply, Fault> {
        self.send(|http| http.request(Method::GET, path)).await
    }

    pub async fn post(
        &self,
        path: &[&str],
        body: &(impl Serialize + Sync),
    ) -> Result<Reply, Fault> {
        self.send(|http| Ok(http.request(Method::POST, path)?.json(body))).await
    }

    pub async fn post_empty(&self, path: &[&str]) -> Result<Reply, Fault> {
        self.send(|http| http.request(Method::POST, path).map(empty)).await
    }
}

/// For a change that has no body. Gateways may refuse a POST that states no length, with a 411.
pub fn empty(request: RequestBuilder) -> RequestBuilder {
    request.header(CONTENT_LENGTH, 0)
}

/// A credential that is sent as a header.
pub fn key_header(credentials: &Credentials, field: CredentialField) -> Result<HeaderValue, Fault> {
    secret_header(credentials.get(field)?).ok_or_else(|| {
        let message = message!("The API key has a line break or another control character.");
        Fault::new(FaultKind::Credentials, message)
    })
}

/// For a reply whose body says nothing more.
pub fn accepted(reply: &Reply) -> Result<(), Fault> {
    if reply.is_success() { Ok(()) } else { Err(reply.fault()) }
}

/// For the reply to a delete: what the provider does not know counts as gone.
pub fn gone(reply: &Reply) -> Result<(), Fault> {
    if reply.status == 404 { Ok(()) } else { accepted(reply) }
}
