//! One cached login per account, shared by all of its requests.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use async_trait::async_trait;
use chrono::TimeDelta;
use duebook_billing::{Time, message};
use reqwest::RequestBuilder;
use reqwest::header::{AUTHORIZATION, HeaderMap};
use serde::Deserialize;
use tokio::sync::RwLock;

use crate::http::{Http, secret_header};
use crate::json::Text;
use crate::reply::{Dialect, Reply};
use crate::{
    ClientConfig, CredentialField, CredentialSource, Credentials, Fault, FaultKind, Secret,
    WallClock,
};

const EXPIRY_MARGIN: TimeDelta = TimeDelta::minutes(2);
/// For a login reply that states no lifetime.
const DEFAULT_LIFETIME_SECONDS: u64 = 600;
const MAX_LIFETIME_SECONDS: u64 = 86_400;

/// A provider's way to log in. It is answered with `access_token` and `expires_in`.
pub type Login = fn(&Http, &Credentials) -> Result<LoginRequest, Fault>;

pub struct LoginRequest {
    pub request: RequestBuilder,
    /// Sent with the login and with every later request.
    pub headers: HeaderMap,
}

/// What a login gives.
pub struct Granted {
    /// Sent with every later request.
    pub headers: HeaderMap,
    pub token: Secret,
    pub lifetime_seconds: u64,
}

/// Any way to log in, for a provider that [`Login`] does not fit.
#[async_trait]
pub trait Authenticator: Send + Sync {
    async fn log_in(&self, api: &Http, credentials: &Credentials) -> Result<Granted, Fault>;
}

struct Bearer(Login);

#[async_trait]
impl Authenticator for Bearer {
    async fn log_in(&self, api: &Http, credentials: &Credentials) -> Result<Granted, Fault> {
        let LoginRequest { request, mut headers } = (self.0)(api, credentials)?;
        let reply =
            api.send(request.headers(headers.clone())).await?.hiding(credentials.0.values());
        if matches!(reply.status, 400 | 401 | 403) {
            return Err(reply.fault_of(FaultKind::Credentials));
        }
        let grant: Grant = reply.json()?;
        let token = grant.access_token.get().ok_or_else(|| reply.unreadable())?;
        let bearer = secret_header(&Secret::new(format!("Bearer {token}")));
        headers.insert(AUTHORIZATION, bearer.ok_or_else(|| reply.unreadable())?);
        let lifetime_seconds = grant.expires_in.number().unwrap_or(DEFAULT_LIFETIME_SECONDS);
        Ok(Granted { headers, token: Secret::new(token), lifetime_seconds })
    }
}

/// On a thread of its own, because a keychain may block.
pub async fn load_credentials(source: &Arc<dyn CredentialSource>) -> Result<Credentials, Fault> {
    let source = source.clone();
    tokio::task::spawn_blocking(move || source.load()).await.map_err(|_| {
        Fault::new(FaultKind::Unavailable, message!("The credentials could not be read."))
    })?
}

/// The form that OAuth-style logins post.
pub fn client_form(credentials: &Credentials) -> Result<[(&'static str, &str); 2], Fault> {
    Ok([
        ("client_id", credentials.get(CredentialField::ClientId)?.expose()),
        ("client_secret", credentials.get(CredentialField::ClientSecret)?.expose()),
    ])
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Grant {
    access_token: Text,
    expires_in: Text,
}

struct Token {
    headers: HeaderMap,
    secrets: Vec<Secret>,
    issued_at: Time,
    usable_for: TimeDelta,
}

impl Token {
    /// After the clock has gone back, the token's age is unknown.
    fn is_usable(&self, now: Time) -> bool {
        self.issued_at <= now && now - self.issued_at < self.usable_for
    }
}

enum TokenWanted<'a> {
    Any,
    New,
    OtherThan(&'a Arc<Token>),
}

/// Sends an account's requests, logging in when needed.
pub struct Session {
    http: Http,
    login: Arc<dyn Authenticator>,
    credentials: Arc<dyn CredentialSource>,
    clock: WallClock,
    /// The latest login's result. Locked throughout a login, so that there is one at a time.
    latest: RwLock<Option<Result<Arc<Token>, Fault>>>,
    logins_ended: AtomicU64,
    /// Used in place of any login.
    given: Option<Arc<Token>>,
}

impl Session {
    pub fn new(
        dialect: &'static Dialect,
        config: ClientConfig,
        login: Login,
    ) -> Result<Self, Fault> {
        Self::with(dialect, config, Arc::new(Bearer(login)))
    }

    pub fn with(
        dialect: &'static Dialect,
        config: ClientConfig,
        login: Arc<dyn Authenticator>,
    ) -> Result<Self, Fault> {
        Ok(Self {
            http: Http::new(dialect, &config)?,
            login,
            credentials: config.credentials,
            clock: config.clock,
            latest: RwLock::default(),
            logins_ended: AtomicU64::default(),
            given: None,
        })
    }

    /// For requests that must not carry the login.
    pub fn http(&self) -> &Http {
        &self.http
    }

    pub fn use_token(&mut self, token: &Secret) -> Result<(), Fault> {
        let bearer = secret_header(&Secret::new(format!("Bearer {}", token.expose())));
        let bearer = bearer.ok_or_else(|| {
            Fault::new(FaultKind::Credentials, message!("The token cannot be sent in a header."))
        })?;
        self.given = Some(Arc::new(Token {
            headers: HeaderMap::from_iter([(AUTHORIZATION, bearer)]),
            secrets: vec![token.clone()],
            issued_at: (self.clock)(),
            usable_for: TimeDelta::MAX,
        }));
        Ok(())
    }

    pub async fn connect(&self, fresh: bool) -> Result<Option<Time>, Fault> {
        self.token(if fresh { TokenWanted::New } else { TokenWanted::Any }).await?;
        Ok(self.http.provider_time())
    }

    /// Sends the request from `build`. Only a 401 on a cached token, which the provider cannot
    /// have processed, makes it send the request once more.
    pub async fn send(
        &self,
        build: impl Fn(&Http) -> Result<RequestBuilder, Fault>,
    ) -> Result<Reply, Fault> {
        let (mut token, fresh) = self.token(TokenWanted::Any).await?;
        let mut reply = self.send_with(&token, build(&self.http)?).await?;
        if reply.status == 401 && !fresh {
            (token, _) = self.token(TokenWanted::OtherThan(&token)).await?;
            reply = self.send_with(&token, build(&self.http)?).await?;
        }
        if reply.status == 401 {
            let is_refused = |latest: &mut Result<Arc<Token>, Fault>| {
                latest.as_ref().is_ok_and(|latest| Arc::ptr_eq(latest, &token))
            };
            self.latest.write().await.take_if(is_refused);
        }
        Ok(reply)
    }

    async fn send_with(&self, token: &Token, request: RequestBuilder) -> Result<Reply, Fault> {
        Ok(self.http.send(request.headers(token.headers.clone())).await?.hiding(&token.secrets))
    }

    /// Returns a token, and whether it was issued during this call.
    async fn token(&self, want: TokenWanted<'_>) -> Result<(Arc<Token>, bool), Fault> {
        if let Some(token) = &self.given {
            return Ok((token.clone(), true));
        }
        // Requests that start together would otherwise queue for the lock.
        if let (TokenWanted::Any, Ok(latest)) = (&want, self.latest.try_read())
            && let Some(Ok(token)) = &*latest
            && token.is_usable((self.clock)())
        {
            return Ok((token.clone(), false));
        }
        let ended_before = self.logins_ended.load(Ordering::SeqCst);
        let mut latest = self.latest.write().await;
        let waited_for_login = self.logins_ended.load(Ordering::SeqCst) != ended_before;
        match (&*latest, want) {
            // Waiting requests share a failed login too, or each would wait for a time-out of its
            // own.
            (Some(result), TokenWanted::Any | TokenWanted::OtherThan(_)) if waited_for_login => {
                return Ok((result.clone()?, true));
            }
            (Some(Ok(token)), TokenWanted::Any) if token.is_usable((self.clock)()) => {
                return Ok((token.clone(), false));
            }
            (Some(Ok(token)), TokenWanted::OtherThan(refused)) if !Arc::ptr_eq(token, refused) => {
                return Ok((token.clone(), false));
            }
            _ => *latest = None,
        }
        let result = self.log_in().await.map(Arc::new).map_err(|fault| match fault.kind {
            // Whatever became of the login, the request that needed it was not sent.
            FaultKind::Uncertain | FaultKind::Refused => {
                Fault::new(FaultKind::Unavailable, fault.message)
            }
            _ => fault,
        });
        *latest = Some(result.clone());
        self.logins_ended.fetch_add(1, Ordering::SeqCst);
        Ok((result?, true))
    }

    async fn log_in(&self) -> Result<Token, Fault> {
        let credentials = load_credentials(&self.credentials).await?;
        let issued_at = (self.clock)();
        tracing::debug!(provider = %self.http.provider(), "logging in");
        let Granted { headers, token, lifetime_seconds: seconds } =
            self.login.log_in(&self.http, &credentials).await?;
        let secrets = credentials.0.into_values().chain([token]).collect();
        let lifetime = TimeDelta::seconds(seconds.min(MAX_LIFETIME_SECONDS).cast_signed());
        let usable_for = lifetime - EXPIRY_MARGIN.min(lifetime / 2);
        Ok(Token { headers, secrets, issued_at, usable_for })
    }
}
