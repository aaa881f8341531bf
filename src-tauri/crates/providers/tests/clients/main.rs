//! The real clients over HTTP, against the sandbox and against canned replies on loopback.
#![allow(clippy::unwrap_used)]

mod canned;
mod charging;
mod fena;
mod ipospays;
mod limits;
mod login;
mod profiles;
mod recurring;
mod recurring_suite;
mod support;
mod tbc;
mod tpay;
mod tpay_blik;
mod tpay_failures;
mod tpay_list;
mod transport;
