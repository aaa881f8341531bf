//! What any server of Tpay's recurring API must do, checked through Duebook's own client.
//!
//! It uses nothing else of this test binary, so another can include it with `#[path]`. The server
//! must charge through the sandbox, whose instrument words provoke the declines.

use std::sync::atomic::{AtomicU32, Ordering};

use chrono::{Months, TimeDelta};
use duebook_billing::{
    BlikModel, Currency, Ending, InstrumentKind, Money, SubscriptionStatus, Time,
};
use duebook_providers::{
    ChargeInstrument, FaultKind, NewRecurring, PayerDetails, Recurring, RecurringCreation, Secret,
    TpayClient,
};

pub trait Server {
    fn client(&self) -> &TpayClient;
    /// An id that belongs to another merchant.
    async fn foreign_id(&self) -> String;
    fn now(&self) -> Time;
    /// Moves the clock forward to `time`, and returns once what is due by then has been charged.
    async fn reach(&self, time: Time);
    /// The amounts really taken from an instrument.
    fn taken(&self, instrument: &str) -> Vec<i64>;
    /// A server that really posts its notifications must be given an address on loopback.
    fn callback_url(&self) -> Option<String> {
        None
    }
}

/// Every check, one after another on the same server.
pub async fn run(server: &impl Server) {
    creates_once(server).await;
    refuses_bad_input_and_unknown_ids(server).await;
    charges_until_the_count(server).await;
    retries_by_the_intervals_then_fails(server).await;
    retries_on_request(server).await;
    cancels(server).await;
    retries_with_a_new_instrument(server).await;
}

pub fn card(token: &str) -> ChargeInstrument {
    ChargeInstrument::Card { token: Secret::new(token) }
}

/// 25.50 a month, from an hour after `now`.
pub fn monthly(now: Time, token: &str) -> NewRecurring {
    static MADE: AtomicU32 = AtomicU32::new(0);
    let number = MADE.fetch_add(1, Ordering::Relaxed);
    NewRecurring {
        id: format!("01JQ{number:022}"),
        description: "Club fee".into(),
        hidden_description: format!("club-{number}"),
        payer_name: "Made-up Payer".into(),
        payer_email: "payer@made-up.example".into(),
        payer: PayerDetails::default(),
        money: Money { minor: 2550, currency: Currency::Pln },
        first_charge: (now + TimeDelta::hours(1)).fixed_offset(),
        cadence: "1 month".parse().unwrap(),
        count: None,
        retry_policy: "".parse().unwrap(),
        instrument: card(token),
        callback_url: "https://shop.made-up.example/hook".into(),
    }
}

fn plan(server: &impl Server, token: &str) -> NewRecurring {
    let new = monthly(server.now(), token);
    NewRecurring { callback_url: server.callback_url().unwrap_or(new.callback_url), ..new }
}

/// Creates it and lives until its first charge, whose time is returned.
async fn begin(server: &impl Server, new: &NewRecurring) -> Time {
    assert_eq!(server.client().create_recurring(new).await, Ok(RecurringCreation::Created));
    server.reach(new.first_charge.to_utc()).await;
    new.first_charge.to_utc()
}

async fn read(server: &impl Server, new: &NewRecurring) -> Recurring {
    server.client().read_recurring(&new.id).await.unwrap().unwrap()
}

/// Its status, then each attempt like `2.1 insufficient funds`.
async fn story(server: &impl Server, new: &NewRecurring) -> Vec<String> {
    let snapshot = read(server, new).await.snapshot;
    let attempts = snapshot
        .executions
        .iter()
        .map(|it| format!("{}.{} {}", it.iteration.unwrap(), it.attempt.unwrap(), it.raw_status));
    [snapshot.raw_status.clone()].into_iter().chain(attempts).collect()
}

async fn creates_once(server: &impl Server) {
    let alias = Secret::new("alias-once");
    let instrument =
        ChargeInstrument::BlikPayid { alias, model: BlikModel::O, no_delay: true, key: None };
    let new = NewRecurring { count: Some(1), instrument, ..plan(server, "") };
    let create = async |new: &NewRecurring| server.client().create_recurring(new).await.unwrap();
    assert_eq!(create(&new).await, RecurringCreation::Created);
    assert_eq!(create(&new).await, RecurringCreation::Repeated);
    let dearer = NewRecurring { money: Money { minor: 2551, ..new.money }, ..new.clone() };
    assert_eq!(create(&dearer).await, RecurringCreation::Conflict);
    let foreign = NewRecurring { id: server.foreign_id().await, ..new.clone() };
    assert_eq!(create(&foreign).await, RecurringCreation::Denied);

    let stored = read(server, &new).await;
    assert_eq!(
        (&stored.description, &stored.hidden_description),
        (&new.description, &new.hidden_description)
    );
    assert_eq!((&stored.payer_name, &stored.payer_email), (&new.payer_name, &new.payer_email));
    assert_eq!((stored.snapshot.amount_minor, stored.currency), (Some(2550), Some(Currency::Pln)));
    assert_eq!((stored.cadence, stored.ending), (Some(new.cadence), Ending::After { count: 1 }));
    assert_eq!(stored.instrument_kind, Some(InstrumentKind::BlikPayid));
    assert_eq!(stored.snapshot.status, Some(SubscriptionStatus::Active));
    assert_eq!(stored.snapshot.executions, []);

    server.reach(new.first_charge.to_utc() + TimeDelta::minutes(1)).await;
    assert_eq!(create(&new).await, RecurringCreation::Repeated);
    assert_eq!(server.taken("alias-once"), [2550]);
}

async fn refuses_bad_input_and_unknown_ids(server: &impl Server) {
    let (client, good) = (server.client(), plan(server, "card-never"));
    for bad in [
        NewRecurring { id: "not-a-ulid".into(), ..good.clone() },
        NewRecurring { description: String::new(), ..good.clone() },
        NewRecurring { payer_email: "nobody".into(), ..good.clone() },
        NewRecurring { money: Money { minor: 0, ..good.money }, ..good.clone() },
        NewRecurring { money: Money { currency: Currency::Gbp, ..good.money }, ..good.clone() },
        NewRecurring { callback_url: String::new(), ..good.clone() },
        NewRecurring { instrument: card(""), ..good.clone() },
    ] {
        let kind = client.create_recurring(&bad).await.map_err(|fault| fault.kind);
        assert_eq!(kind, Err(FaultKind::Refused), "{bad:?}");
    }
    for id in [good.id, server.foreign_id().await] {
        assert_eq!(client.read_recurring(&id).await, Ok(None));
        for result in [
            client.retry_recurring(&id).await,
            client.cancel_recurring(&id).await,
            client.replace_recurring_instrument(&id, &card("card-never")).await,
        ] {
            assert!(result.unwrap_err().message.to_string().contains("HTTP 404"));
        }
    }
}

async fn charges_until_the_count(server: &impl Server) {
    let new = NewRecurring { count: Some(2), ..plan(server, "card-counted") };
    let first = begin(server, &new).await;
    assert_eq!(story(server, &new).await, ["active", "1.1 correct"]);
    assert_eq!(read(server, &new).await.snapshot.executions[0].at, first);
    for months in 1..=2 {
        server.reach(first + Months::new(months) + TimeDelta::hours(2)).await;
    }
    assert_eq!(story(server, &new).await, ["finished", "1.1 correct", "2.1 correct"]);
    assert_eq!(server.taken("card-counted"), [2550, 2550]);
}

async fn retries_by_the_intervals_then_fails(server: &impl Server) {
    let retry_policy = "10 minutes|3 hours".parse().unwrap();
    let new = NewRecurring { retry_policy, ..plan(server, "card-no-funds-1") };
    let first = begin(server, &new).await;
    let times = [0, 10, 190].map(|minutes| first + TimeDelta::minutes(minutes));
    for time in times {
        server.reach(time).await;
    }
    let snapshot = read(server, &new).await.snapshot;
    assert_eq!(snapshot.executions.iter().map(|it| it.at).collect::<Vec<_>>(), times);
    assert_eq!(snapshot.status, Some(SubscriptionStatus::Failed));
    assert_eq!(
        server.client().retry_recurring(&new.id).await.unwrap_err().kind,
        FaultKind::Refused
    );
}

async fn retries_on_request(server: &impl Server) {
    let new = plan(server, "card-fail-once-1");
    let first = begin(server, &new).await;
    server.client().retry_recurring(&new.id).await.unwrap();
    server.reach(first + TimeDelta::minutes(1)).await;
    let refusal = server.client().retry_recurring(&new.id).await.unwrap_err();
    assert!(refusal.message.to_string().contains("refused the retry"), "{refusal:?}");
    server.reach(first + TimeDelta::days(2)).await;
    assert_eq!(story(server, &new).await, ["active", "1.1 insufficient funds", "1.2 correct"]);
    assert_eq!(server.taken("card-fail-once-1"), [2550]);
}

async fn cancels(server: &impl Server) {
    let new = plan(server, "card-fail-once-2");
    let first = begin(server, &new).await;
    server.client().cancel_recurring(&new.id).await.unwrap();
    server.reach(first + TimeDelta::days(40)).await;
    assert_eq!(story(server, &new).await, ["canceled", "1.1 insufficient funds"]);
    assert_eq!(
        server.client().retry_recurring(&new.id).await.unwrap_err().kind,
        FaultKind::Refused
    );
    assert_eq!(server.taken("card-fail-once-2"), [0; 0]);
}

async fn retries_with_a_new_instrument(server: &impl Server) {
    let new = plan(server, "card-no-funds-2");
    let first = begin(server, &new).await;
    server.client().replace_recurring_instrument(&new.id, &card("card-new")).await.unwrap();
    server.reach(first + TimeDelta::hours(26)).await;
    assert_eq!(story(server, &new).await, ["active", "1.1 insufficient funds", "1.2 correct"]);
    assert_eq!(server.taken("card-new"), [2550]);
}
