//! TBC Bank's Checkout API.

mod client;
mod mapping;
mod wire;

pub use client::{TbcClient, cards_only};
pub use mapping::explain;
