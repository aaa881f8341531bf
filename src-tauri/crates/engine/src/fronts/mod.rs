//! The ways in: the command table, the engine API, the window's host, the service and the demo.

pub(crate) mod api;
#[cfg(test)]
mod bindings;
mod command_table;
pub(crate) mod demo;
mod erasure;
pub(crate) mod host;
pub(crate) mod service;
