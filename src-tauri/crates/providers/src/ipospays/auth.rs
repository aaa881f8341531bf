//! Logging in. The sources disagree on whether a `scope` is required or refused, so both are tried.

use std::sync::atomic::{AtomicBool, Ordering};

use async_trait::async_trait;

use reqwest::Method;
use reqwest::header::HeaderMap;

use super::wire::Grant;
use crate::calls::key_header;
use crate::http::{Http, secret_header};
use crate::login::{Authenticator, Granted};
use crate::reply::Reply;
use crate::{CredentialField, Credentials, Fault, FaultKind, Secret};

const LIFETIME_SECONDS: u64 = 86_400;

pub struct Auth {
    /// Logins have a host of their own.
    pub http: Http,
    /// Whether the next login names its scope.
    pub scoped: AtomicBool,
}

impl Auth {
    async fn ask(&self, credentials: &Credentials, scoped: bool) -> Result<(Reply, Grant), Fault> {
        let mut request = (self.http.request(Method::POST, &["authenticate-token"])?)
            .header("apiKey", key_header(credentials, CredentialField::ApiKey)?)
            .header("secretKey", key_header(credentials, CredentialField::SecretKey)?);
        if scoped {
            request = request.header("scope", "Recurring");
        }
        let request = request.json(&serde_json::json!({}));
        let reply = self.http.send(request).await?.hiding(credentials.0.values());
        let grant = reply.parse().unwrap_or_default();
        Ok((reply, grant))
    }
}

#[async_trait]
impl Authenticator for Auth {
    async fn log_in(&self, _api: &Http, credentials: &Credentials) -> Result<Granted, Fault> {
        let scoped = self.scoped.load(Ordering::SeqCst);
        let (mut reply, mut grant) = self.ask(credentials, scoped).await?;
        if grant.error_code.is(if scoped { "AUTH_ERR_005" } else { "AUTH_ERR_003" }) {
            (reply, grant) = self.ask(credentials, !scoped).await?;
            self.scoped.store(!scoped, Ordering::SeqCst);
        }
        if matches!(reply.status, 400 | 401 | 403) {
            return Err(reply.fault_of(FaultKind::Credentials));
        }
        if !reply.is_success() {
            return Err(reply.fault());
        }
        let token = Secret::new(grant.token.get().ok_or_else(|| reply.unreadable())?);
        let mut headers = HeaderMap::new();
        headers.insert("token", secret_header(&token).ok_or_else(|| reply.unreadable())?);
        Ok(Granted { headers, token, lifetime_seconds: LIFETIME_SECONDS })
    }
}
