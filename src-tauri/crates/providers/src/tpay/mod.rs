//! Tpay's Open API.

mod blik;
mod client;
mod declines;
mod dialect;
mod limits;
mod mapping;
mod notifications;
mod options;
mod profile;
mod recurring;
mod refunds;
mod signature;
mod time;
mod tokens;
mod wire;

pub use client::TpayClient;
pub use options::TpayOptions;
pub(crate) use profile::PROFILE;
pub use recurring::{NewRecurring, PayerDetails, Recurring, RecurringCreation, RecurringEngine};
