//! Duebook's engine: the store, the charging loop, and the commands that the window and the
//! command line share.

// The floors, from the top. Each imports only from those below it, which a test holds.
mod fronts;

mod review;

mod collecting;

pub mod subscriptions;

mod waiting;

mod messages;

pub mod payers;

mod money;

mod upkeep;

pub mod accounts;

mod store;

mod base;

/// Gives a feature its public path, which stays the same wherever the feature's code is.
macro_rules! public_paths {
    ($($name:ident = $floor:ident::$feature:ident;)+) => {
        $(pub mod $name { pub use crate::$floor::$feature::*; })+
    };
}

public_paths! {
    api = fronts::api;
    attention = review::attention;
    backups = upkeep::backups;
    blik = payers::blik;
    callbacks = messages::callbacks;
    cards = payers::cards;
    check = review::check;
    export = review::export;
    guard = store::guard;
    health = waiting::health;
    hosted = subscriptions::hosted;
    import = subscriptions::import;
    instruments = payers::instruments;
    ledger = review::listings;
    listener = accounts::listener;
    mail = messages::mail;
    notifications = collecting::notifications;
    payments = money::one_off;
    refunds = money::refunds;
    reports = review::reports;
    reservations = subscriptions::reservations;
    settings = store::settings;
}

pub use base::clock::Clock;
pub use base::error::{Error, ErrorCode, FieldError, Result};
pub use base::page::Page;
pub use collecting::charging::{ChargerState, PassReport, Stop, Stopper};
pub use duebook_providers::{CredentialField, Environment, Provider, ProviderOptions, TpayOptions};
pub use fronts::demo::SandboxCredentials;
pub use fronts::host::{Alerts, Desktop, Host, HostOptions, Instance, Summons, TrayLabels};
pub use fronts::service::{Listener, Service};
pub use store::engine::{Engine, Options};
pub use upkeep::logging::start_logging;
