//! TBC Bank's Checkout API.

mod cards;
mod client;
mod mapping;
mod profile;
mod settling;
mod wire;

pub use client::TbcClient;
pub(crate) use profile::PROFILE;
