//! Clients for the payment providers. Each maps its wire protocol to the billing vocabulary.

mod charging;
mod fault;
mod provider;
mod secret;

pub use charging::{Charge, ChargeInstrument, Charger, Payment, PaymentState, Transactions};
pub use fault::{Fault, FaultKind};
pub use provider::{ClientConfig, Environment, Provider, WallClock};
pub use secret::{CredentialField, CredentialSource, Credentials, Secret};
