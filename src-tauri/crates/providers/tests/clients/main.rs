//! The real clients over HTTP, against the sandbox and against canned replies on loopback.
#![allow(clippy::unwrap_used)]

mod charging;
mod support;
