//! A clock, credentials and charges for any client, and a sandbox to send them to.

use std::any::Any;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use chrono::TimeDelta;
use duebook_billing::{BlikModel, Decline, DeclineClass, Money, Reason, Time};
use duebook_providers::{
    Charge, ChargeInstrument, Charger, ClientConfig, CredentialSource, Credentials, Fault, Payment,
    PaymentState, Provider, Secret,
};
use duebook_sandbox::{self as sandbox, Conditions, Options, Sandbox};
use serde_json::Value;

pub const BOTH: [Provider; 2] = [Provider::Tpay, Provider::Tbc];

pub fn at(text: &str) -> Time {
    text.parse().unwrap()
}

#[derive(Clone)]
pub struct Clock(Arc<Mutex<Time>>);

impl Clock {
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(at("2027-01-15T08:00:00Z"))))
    }

    pub fn now(&self) -> Time {
        *self.0.lock().unwrap()
    }

    pub fn set(&self, time: Time) {
        *self.0.lock().unwrap() = time;
    }

    pub fn advance(&self, by: TimeDelta) {
        self.set(self.now() + by);
    }

    fn reader(&self) -> Arc<dyn Fn() -> Time + Send + Sync> {
        let clock = self.clone();
        Arc::new(move || clock.now())
    }
}

pub async fn start_sandbox(clock: &Clock) -> Sandbox {
    Sandbox::start(Options { clock: Some(clock.reader()), ..Options::default() }).await.unwrap()
}

/// A provider's own client, for the calls that no trait has.
pub fn concrete<T: Any + Send + Sync>(client: Arc<dyn Any + Send + Sync>) -> Arc<T> {
    client.downcast().unwrap()
}

/// `base`, with the fields of `more` added or replaced.
pub fn merged(mut base: Value, more: &Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

pub struct Keychain(pub Mutex<Result<Credentials, Fault>>);

impl CredentialSource for Keychain {
    fn load(&self) -> Result<Credentials, Fault> {
        self.0.lock().unwrap().clone()
    }
}

pub fn credentials(provider: Provider, value: &str) -> Credentials {
    Credentials(provider.credential_fields().iter().map(|it| (*it, Secret::new(value))).collect())
}

pub fn config(provider: Provider, base_url: &str, clock: &Clock) -> ClientConfig {
    ClientConfig {
        base_url: base_url.to_owned(),
        timeout: Duration::from_secs(60),
        credentials: Arc::new(Keychain(Mutex::new(Ok(credentials(provider, "sandbox"))))),
        clock: clock.reader(),
        options: provider.default_options(),
    }
}

pub fn card(provider: Provider, token: &str) -> Charge {
    Charge {
        reserve: false,
        statement: None,
        reference: "sub-1-1".to_owned(),
        money: Money { minor: 4990, currency: provider.currencies()[0] },
        description: "Gym plan".to_owned(),
        payer_name: "Anna Example".to_owned(),
        payer_email: "anna@example.com".to_owned(),
        instrument: ChargeInstrument::Card { token: Secret::new(token) },
    }
}

pub fn blik(alias: &str, model: BlikModel) -> Charge {
    let instrument = ChargeInstrument::BlikPayid {
        alias: Secret::new(alias),
        model,
        no_delay: false,
        key: None,
    };
    Charge { instrument, ..card(Provider::Tpay, "") }
}

pub fn declined(reason: Reason, class: DeclineClass, code: &str) -> PaymentState {
    PaymentState::Declined(Decline { reason, class, code: code.to_owned() })
}

/// Sends a charge as the engine does: create where there is such a step, then pay.
pub async fn send(client: &dyn Charger, charge: &Charge) -> Result<Payment, Fault> {
    let id = match client.transactions() {
        Some(transactions) => Some(transactions.create(charge).await?),
        None => None,
    };
    client.pay(charge, id.as_deref()).await
}

/// A sandbox and one client of it, on one clock.
pub struct Rig {
    pub provider: Provider,
    pub simulated: sandbox::Provider,
    pub sandbox: Sandbox,
    pub clock: Clock,
    pub client: Arc<dyn Charger>,
}

impl Rig {
    pub async fn start(provider: Provider) -> Self {
        Self::with(provider, |_| {}).await
    }

    pub async fn with(provider: Provider, change: impl FnOnce(&mut ClientConfig)) -> Self {
        let clock = Clock::new();
        let sandbox = start_sandbox(&clock).await;
        let simulated = sandbox::Provider::named(provider.as_str()).unwrap();
        let url = sandbox.url() + simulated.base_path();
        let mut config = config(provider, &url, &clock);
        change(&mut config);
        Self {
            provider,
            simulated,
            sandbox,
            clock,
            client: provider.client(config).unwrap().charger().unwrap(),
        }
    }

    pub async fn send(&self, charge: &Charge) -> Result<Payment, Fault> {
        send(&*self.client, charge).await
    }

    pub async fn charge(&self, token: &str) -> Result<Payment, Fault> {
        self.send(&card(self.provider, token)).await
    }

    pub async fn reread(&self, payment: &Payment) -> Payment {
        self.client.read(payment.id.as_ref().unwrap()).await.unwrap().unwrap()
    }

    pub fn count(&self, endpoint: &str) -> u64 {
        self.sandbox.requests().count(self.simulated, endpoint)
    }

    pub fn last_body(&self, endpoint: &str) -> String {
        let requests = self.sandbox.requests();
        requests.recent().rfind(|it| it.endpoint == endpoint).unwrap().body.clone()
    }

    pub fn sent(&self, endpoint: &str) -> Value {
        serde_json::from_str(&self.last_body(endpoint)).unwrap()
    }

    pub fn set(&self, conditions: Conditions) {
        self.sandbox.set_conditions(self.simulated, conditions);
    }
}
