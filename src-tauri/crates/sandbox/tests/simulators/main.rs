//! The simulators over plain HTTP, without the clients.
#![allow(clippy::unwrap_used)]

mod control;
mod support;
mod tbc;
mod tpay;
