//! Duebook's engine: the store, the charging loop, and the commands that the window and the
//! command line share.

pub mod accounts;
pub mod attention;
pub mod backups;
pub mod blik;
pub mod cards;
mod charging;
pub mod check;
mod clock;
mod commands;
mod demo;
mod engine;
mod error;
pub mod event_log;
pub mod export;
pub mod fena;
mod files;
pub mod guard;
mod host;
pub mod hosted;
pub mod import;
pub mod instruments;
pub mod ipospays;
pub mod ledger;
pub mod listener;
mod logging;
pub mod notifications;
mod page;
pub mod payments;
pub mod refunds;
pub mod reports;
pub mod reservations;
pub mod settings;
mod store;
pub mod subscriptions;
mod text;
pub mod tpay_hosted;

pub use charging::{PassReport, Stop, Stopper};
pub use clock::Clock;
pub use duebook_providers::{CredentialField, Environment, Provider, ProviderOptions, TpayOptions};
pub use engine::{Connector, Engine, Options};
pub use error::{Error, ErrorCode, FieldError, Result};
pub use host::{Host, HostOptions};
pub use logging::start_logging;
pub use page::Page;
