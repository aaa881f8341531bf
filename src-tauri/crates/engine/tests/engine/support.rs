//! A merchant's data folder with a Tpay and a TBC account, both in UTC, and a clock to set.

use std::sync::{Arc, Mutex};

use duebook_billing::Time;
use duebook_engine::accounts::AccountInput;
use duebook_engine::subscriptions::{
    Event, History, InstrumentChange, InstrumentInput, IterationTarget, NewSubscription,
    RetryTarget, SubscriptionDetail, Target,
};
use duebook_engine::{
    Clock, Engine, Error, Options, PassReport, Provider, Result, SandboxCredentials, Stop,
};
use duebook_providers::ClientConfig;
use duebook_sandbox::{Behaviour, Decline, Sandbox};
use serde_json::{Value, json};
use tempfile::TempDir;

/// The accounts that every shop has, named after their providers.
pub const ACCOUNTS: [&str; 2] = ["tpay", "tbc"];

/// Reads `2027-01-15 09:00` as UTC.
pub fn at(text: &str) -> Time {
    chrono::NaiveDateTime::parse_from_str(text, "%Y-%m-%d %H:%M").unwrap().and_utc()
}

pub fn target(reference: &str) -> Target {
    Target { subscription: reference.into() }
}

pub fn iteration(reference: &str, iteration: u32) -> IterationTarget {
    IterationTarget { subscription: reference.into(), iteration }
}

/// `base`, with the fields of `more` added or replaced.
pub fn merged(mut base: Value, more: &Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

/// The input fields that an error names.
pub fn fields(error: &Error) -> Vec<&str> {
    error.fields.iter().map(|it| it.field.as_str()).collect()
}

/// The input fields at which a command was refused.
#[track_caller]
pub fn wrong_fields<T: std::fmt::Debug>(result: Result<T>) -> Vec<String> {
    fields(&result.unwrap_err()).into_iter().map(String::from).collect()
}

pub struct Shop {
    pub engine: Engine,
    pub sandbox: Sandbox,
    pub options: Options,
    pub folder: TempDir,
    /// Shared by the engine and the sandbox.
    time: Arc<Mutex<Time>>,
}

impl Shop {
    /// Opens at midnight on 1 January 2027.
    pub async fn open() -> Self {
        let time = Arc::new(Mutex::new(at("2027-01-01 00:00")));
        let shared = time.clone();
        let clock = move || *shared.lock().unwrap();
        let sandbox =
            duebook_sandbox::Options { clock: Some(Arc::new(clock.clone())), ..Default::default() };
        let sandbox = Sandbox::start(sandbox).await.unwrap();
        let folder = tempfile::tempdir().unwrap();
        let options = Options {
            clock: Clock::new(clock),
            operator: "tester".into(),
            connector: Arc::new(|provider: Provider, config| {
                provider
                    .client(ClientConfig { credentials: Arc::new(SandboxCredentials), ..config })
            }),
            ..Options::new(folder.path().join("data"), folder.path().join("state"))
        };
        let engine = Engine::open(options.clone()).await.unwrap();
        let shop = Self { engine, sandbox, options, folder, time };
        shop.add_account("tpay", Provider::Tpay, shop.sandbox.tpay_url(), "UTC").await;
        shop.add_account("tbc", Provider::Tbc, shop.sandbox.tbc_url(), "UTC").await;
        shop
    }

    pub async fn add_account(&self, name: &str, provider: Provider, url: String, zone: &str) {
        let account = AccountInput {
            base_url: Some(url),
            timezone: Some(zone.into()),
            secrets_env: Some("UNUSED".into()),
            ..AccountInput::new(name, provider)
        };
        self.engine.add_account(account).await.unwrap();
    }

    pub async fn restart(&mut self) {
        self.engine.close().await;
        self.engine = Engine::open(self.options.clone()).await.unwrap();
    }

    pub fn set_time(&self, time: Time) {
        *self.time.lock().unwrap() = time;
    }

    pub async fn run_at(&self, time: &str) -> PassReport {
        self.set_time(at(time));
        self.run().await
    }

    pub async fn run(&self) -> PassReport {
        self.engine.run_pass(Stop::never()).await.unwrap()
    }

    /// A pass at 09:00 on each day from `first` to `last`.
    pub async fn run_daily(&self, first: &str, last: &str) {
        let mut time = at(&format!("{first} 09:00"));
        while time <= at(&format!("{last} 09:00")) {
            self.set_time(time);
            self.run().await;
            time += chrono::TimeDelta::days(1);
        }
    }

    /// Runs a command that must succeed.
    pub async fn ask(&self, name: &str, input: Value) -> Value {
        self.engine.dispatch(name, input).await.unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// 49.00 a month from 15 January, on a card named after the reference, unless `fields` differ.
    pub async fn try_subscribe(
        &self,
        account: &str,
        reference: &str,
        fields: Value,
    ) -> Result<String> {
        let usual = json!({
            "account": account,
            "reference": reference,
            "name": "Made-up Payer",
            "email": "payer@made-up.example",
            "amount": "49.00",
            "currency": if account == "tbc" { "GEL" } else { "PLN" },
            "every": "1 month",
            "first_charge": "2027-01-15",
            "instrument_type": "card_token",
            "instrument": card(reference),
        });
        let new: NewSubscription = serde_json::from_value(merged(usual, &fields)).unwrap();
        self.engine.create_subscription(new).await
    }

    pub async fn subscribe(&self, account: &str, reference: &str, fields: Value) -> String {
        self.try_subscribe(account, reference, fields).await.unwrap()
    }

    pub fn decline(&self, reference: &str, decline: Decline, times: usize) {
        self.sandbox.script(&card(reference), vec![Behaviour::Decline(decline); times]);
    }

    pub async fn retry(&self, reference: &str) -> Result<()> {
        self.engine.retry(RetryTarget { subscription: reference.into(), iteration: None }).await
    }

    pub async fn replace_card(&self, reference: &str, token: &str) -> Result<()> {
        let instrument = InstrumentInput {
            instrument_type: "card_token".into(),
            instrument: token.into(),
            ..Default::default()
        };
        self.engine
            .replace_instrument(InstrumentChange { subscription: reference.into(), instrument })
            .await
    }

    pub async fn show(&self, reference: &str) -> SubscriptionDetail {
        self.engine.show_subscription(target(reference)).await.unwrap()
    }

    pub async fn status(&self, reference: &str) -> &'static str {
        self.show(reference).await.brief.status.as_str()
    }

    /// Empty if it has none.
    pub async fn problem(&self, reference: &str) -> String {
        self.show(reference).await.problem.map(|it| it.to_string()).unwrap_or_default()
    }

    /// The first page of its events, newest first.
    pub async fn events(&self, reference: &str) -> Vec<Event> {
        let history = History { subscription: reference.into(), cursor: None };
        self.engine.subscription_history(history).await.unwrap().items
    }

    /// Oldest first, like `["paid: failed correct", "held/late"]`.
    pub async fn timeline(&self, reference: &str) -> Vec<String> {
        let iterations = self.show(reference).await.iterations;
        let line = |it: &duebook_engine::subscriptions::IterationView| {
            let hold = it.hold.map(|hold| format!("/{hold}")).unwrap_or_default();
            let attempts: String = it.attempts.iter().map(|it| format!(" {}", it.status)).collect();
            format!("{}{hold}{}{attempts}", it.status, if attempts.is_empty() { "" } else { ":" })
        };
        iterations.iter().rev().map(line).collect()
    }

    /// When each attempt of an iteration started.
    pub async fn attempt_times(&self, reference: &str, number: u32) -> Vec<Time> {
        let iterations = self.show(reference).await.iterations;
        let iteration = iterations.iter().find(|it| it.number == number).unwrap();
        iteration.attempts.iter().map(|attempt| attempt.started_at).collect()
    }

    /// The amounts that the sandbox has really taken.
    pub fn taken(&self) -> Vec<i64> {
        self.sandbox.charges().iter().map(|charge| charge.amount_minor).collect()
    }

    /// The amounts that the sandbox has really returned.
    pub fn given_back(&self) -> Vec<i64> {
        self.sandbox.given_back().iter().map(|it| it.amount_minor).collect()
    }

    /// The body of the newest request to one of the sandbox's endpoints.
    pub fn last_sent(&self, endpoint: &str) -> Value {
        let requests = self.sandbox.requests();
        let request = requests.recent().rfind(|it| it.endpoint == endpoint).unwrap();
        serde_json::from_str(&request.body).unwrap()
    }
}

pub fn card(reference: &str) -> String {
    format!("card-of-{reference}")
}
