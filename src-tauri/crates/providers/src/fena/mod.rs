//! Fena's standing orders, through its merchant API or its partner API.

mod calendar;
mod client;
mod mapping;
mod options;
mod order;
mod profile;
mod routes;
mod wire;

pub use calendar::Calendar;
pub use client::FenaClient;
pub use options::{FenaApi, FenaOptions};
pub use order::{FenaBank, FenaFrequency, Order, OrderPage, OrderTerms, Search, check_reference};
pub(crate) use profile::PROFILE;
pub use routes::FenaCall;
