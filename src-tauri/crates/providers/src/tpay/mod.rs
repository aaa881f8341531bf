//! Tpay's Open API.

mod client;
mod limits;
mod mapping;
mod time;
mod wire;

pub use client::TpayClient;
pub use limits::{check_card_token, check_payer_email, check_payer_name};
pub use mapping::explain;
