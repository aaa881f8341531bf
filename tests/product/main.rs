//! Duebook as its users meet it: the built programs, with the sandbox on loopback.
#![allow(clippy::unwrap_used)]

mod cli;

#[cfg(target_os = "linux")]
mod window;
