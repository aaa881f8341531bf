//! The simulators over plain HTTP, without the clients.
#![allow(clippy::unwrap_used)]

mod control;
mod fena;
mod support;
mod tbc;
mod tpay;
