//! iPOSpays' four calls.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use async_trait::async_trait;
use duebook_billing::{InstrumentKind, Snapshot, Time};
use serde_json::{Value, json};

use super::auth::Auth;
use super::wire::{Data, Envelope, Tokens};
use super::{IposOptions, IposUnit, Method, Plan, Report, Subject, check_id, mapping};
use crate::http::Http;
use crate::login::Session;
use crate::reply::Reply;
use crate::{
    Charger, Client, ClientConfig, Fault, Hosted, ProviderOptions, Remote, Secret, WallClock,
};

pub struct IposClient {
    session: Session,
    auth: Arc<Auth>,
    reply_amounts: Option<IposUnit>,
    clock: WallClock,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SetupError {
    /// Nothing was saved. Each field, by its name on the wire, with iPOSpays' words on it.
    Invalid(Vec<(String, String)>),
    Fault(Fault),
}

impl From<Fault> for SetupError {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl IposClient {
    pub(crate) fn new(config: ClientConfig) -> Result<Self, Fault> {
        let options = match &config.options {
            ProviderOptions::Ipospays(options) => options.clone(),
            _ => IposOptions::default(),
        };
        let base_url = options.auth_address(&config.base_url).to_owned();
        let http = Http::new(&mapping::DIALECT, &ClientConfig { base_url, ..config.clone() })?;
        let (auth, clock) = (Arc::new(Auth { http, scoped: false.into() }), config.clock.clone());
        let session = Session::with(&mapping::DIALECT, config, auth.clone())?;
        Ok(Self { session, auth, reply_amounts: options.reply_amounts, clock })
    }

    /// A customer's cards and bank accounts. `None` if iPOSpays does not know the customer.
    pub async fn methods(&self, customer_id: &str) -> Result<Option<Vec<Method>>, Fault> {
        let mut reply = self.post("get-cards", &json!({ "customer_id": customer_id })).await?;
        if matches!(reply.status, 400 | 412) {
            // The field's name in an older edition of the API.
            let older = self.post("get-cards", &json!({ "consumer_id": customer_id })).await?;
            if !matches!(older.status, 400 | 412) {
                reply = older;
            }
        }
        if reply.status == 404 {
            return Ok(None);
        }
        Ok(Some(mapping::methods(&reply.json::<Tokens>()?.tokens.0)))
    }

    /// Creates or edits, and returns the subscription's id. A repeated create makes another one.
    pub async fn set_up(
        &self,
        subject: Subject<'_>,
        plan: &Plan,
        (kind, token): (InstrumentKind, &Secret),
    ) -> Result<String, SetupError> {
        let reply = self.post("setup", &plan.body(subject, kind, token)).await?.hiding([token]);
        let violations = mapping::violations(&reply);
        if matches!(reply.status, 400 | 412) && !violations.is_empty() {
            return Err(SetupError::Invalid(violations));
        }
        let Data { data, subscription_id } = reply.json()?;
        let id = data.subscription_id.get().or(subscription_id.get());
        match (id.and_then(|id| check_id(id).ok()), subject) {
            (Some(id), _) => Ok(id.to_owned()),
            (None, Subject::Existing { subscription_id }) => {
                Ok(confirmed(&reply).map(|()| subscription_id.to_owned())?)
            }
            (None, Subject::NewFor { .. }) => Err(reply.unreadable().into()),
        }
    }

    /// Cancels or reactivates. Repeating either changes nothing.
    pub async fn set_active(&self, id: &str, active: bool) -> Result<(), Fault> {
        let status = if active { "ACTIVE" } else { "CANCEL" };
        confirmed(&self.post("status", &json!({ "subscription_id": id, "status": status })).await?)
    }

    /// `None` if iPOSpays does not know the id.
    pub async fn read(&self, remote: &Remote) -> Result<Option<Report>, Fault> {
        let reply = self.post("transactions", &json!({ "subscription_id": remote.id })).await?;
        if reply.status == 404 {
            return Ok(None);
        }
        let record = reply.json::<Data>()?.data;
        // The id must match exactly, or one subscription could be followed under two spellings.
        if record.subscription_id.get() != Some(&remote.id) {
            return Err(reply.unreadable());
        }
        Ok(Some(mapping::report(&record, remote, self.reply_amounts, (self.clock)())))
    }

    /// A new token that is refused is tried once more with the other choice of scope.
    async fn post(&self, call: &str, body: &Value) -> Result<Reply, Fault> {
        let path = ["subscription", call];
        let scoped = self.auth.scoped.load(Ordering::SeqCst);
        let reply = self.session.post(&path, body).await?;
        if reply.status != 401 {
            return Ok(reply);
        }
        self.auth.scoped.store(!scoped, Ordering::SeqCst);
        self.session.post(&path, body).await
    }
}

fn confirmed(reply: &Reply) -> Result<(), Fault> {
    let Envelope { status_code, .. } = reply.json()?;
    status_code.number().map(drop).ok_or_else(|| reply.unreadable())
}

#[async_trait]
impl Client for IposClient {
    async fn connect(&self, fresh: bool) -> Result<Option<Time>, Fault> {
        self.session.connect(fresh).await?;
        Ok(self.auth.http.provider_time())
    }

    fn charger(self: Arc<Self>) -> Option<Arc<dyn Charger>> {
        None
    }

    fn hosted(self: Arc<Self>) -> Option<Arc<dyn Hosted>> {
        Some(self)
    }
}

#[async_trait]
impl Hosted for IposClient {
    async fn snapshot(&self, remote: &Remote) -> Result<Option<Snapshot>, Fault> {
        Ok(self.read(remote).await?.map(|report| report.snapshot))
    }
}
