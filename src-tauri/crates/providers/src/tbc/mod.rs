//! TBC Bank's Checkout API.

mod client;
mod mapping;
mod wire;

pub use client::{Client, cards_only};
pub use mapping::explain;
