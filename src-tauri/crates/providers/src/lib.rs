//! Clients for the payment providers. Each maps its wire protocol to the billing vocabulary.

mod calls;
mod cards;
mod charging;
mod checks;
mod client;
mod config;
mod dispatch;
mod fault;
pub mod fena;
mod hosted;
mod http;
pub mod ipospays;
mod json;
mod link;
mod login;
mod options;
mod provider;
mod refunding;
mod reply;
mod reserving;
mod secret;
mod tbc;
mod tpay;

pub use cards::{CardFacts, CardPage, CardRequest, Cards};
pub use charging::{
    Alternative, Charge, ChargeInstrument, Charger, Payment, PaymentState, Transactions,
};
pub use client::Client;
pub use config::{ClientConfig, WallClock};
pub use fault::{Fault, FaultKind};
pub use hosted::{Hosted, Remote};
pub use link::web_link;
pub use options::ProviderOptions;
pub use provider::{Environment, Provider};
pub use refunding::{ListedRefund, RefundLists, Refunder};
pub use reserving::Reserver;
pub use secret::{CredentialField, CredentialSource, Credentials, Secret};
pub use tbc::{CardPayment, TbcClient};
pub use tpay::{AliasKind, AliasState, BlikCode, BlikOrder, BlikWay, Device, Invitation};
pub use tpay::{NewRecurring, PayerDetails, Recurring, RecurringCreation, TpayOptions};
pub use tpay::{Notification, NotifiedStatus, Subject, Token, TokenStatus, TpayClient, Unverified};
