//! The engine through its commands, with SQLite on disk and HTTP to the sandbox.
#![allow(clippy::unwrap_used)]

mod actions;
mod entering;
mod lateness;
mod retries;
mod support;
