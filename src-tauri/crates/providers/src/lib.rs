//! Clients for the payment providers. Each maps its wire protocol to the billing vocabulary.

mod blik;
mod calls;
mod cards;
mod charging;
mod checks;
mod client;
mod config;
mod fault;
pub mod fena;
mod hosted;
mod http;
pub mod ipospays;
mod json;
mod link;
mod login;
mod notifications;
mod profile;
mod provider;
mod refunding;
mod reply;
mod reserving;
mod secret;
mod tbc;
mod tpay;

pub use blik::{AliasKind, AliasState, Blik, BlikCode, BlikOrder, BlikWay, Device, Invitation};
pub use cards::{
    CardFacts, CardPage, CardPayment, CardPayments, CardRequest, CardTokens, Cards, Token,
    TokenStatus,
};
pub use charging::{
    Alternative, Charge, ChargeInstrument, Charger, Payment, PaymentState, Transactions,
};
pub use client::Client;
pub use config::{ClientConfig, WallClock};
pub use fault::{Fault, FaultKind};
pub use hosted::{Hosted, Remote};
pub use link::web_link;
pub use notifications::{Notification, Notifications, NotifiedStatus, Subject, Unverified};
pub use profile::{CardPageRules, CardSource, NotificationStyle, Profile, RefundRule};
pub use provider::{Environment, Provider, ProviderOptions};
pub use refunding::{ListedRefund, RefundLists, Refunder};
pub use reserving::Reserver;
pub use secret::{CredentialField, CredentialSource, Credentials, Secret};
pub use tbc::TbcClient;
pub use tpay::{
    NewRecurring, PayerDetails, Recurring, RecurringCreation, RecurringEngine, TpayClient,
    TpayOptions,
};
