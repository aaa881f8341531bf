//! Tpay's Open API.

mod blik;
mod blik_wire;
mod client;
mod limits;
mod mapping;
mod notifications;
mod recurring;
mod recurring_wire;
mod refunds;
mod signature;
mod time;
mod tokens;
mod wire;

pub use blik::{AliasKind, AliasState, BlikCode, BlikOrder, BlikWay, Device, Invitation};
pub use client::TpayClient;
pub use limits::{check_card_token, check_payer_email, check_payer_name};
pub use mapping::explain;
pub use notifications::{Notification, NotifiedStatus, Subject};
pub use recurring::{
    NewRecurring, PayerDetails, Recurring, RecurringCreation, RecurringInstrument,
};
pub use signature::Unverified;
pub use tokens::{Token, TokenStatus};
