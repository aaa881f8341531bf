//! TBC Bank's Checkout API.

mod cards;
mod client;
mod mapping;
mod settling;
mod wire;

pub use cards::CardPayment;
pub use client::{TbcClient, cards_only};
