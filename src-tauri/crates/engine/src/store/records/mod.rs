//! Subscriptions with their iterations, attempts and payments, loaded and saved in batches.

mod arrears;
mod cards;
mod instrument;
mod load;
mod packed;
mod payments;
mod record;
mod rows;
mod save;
mod timeline;
mod warnings;

pub(crate) use arrears::arrears_of;
pub(crate) use instrument::{load_instrument, mandate, mandate_use};
pub(crate) use load::{Scope, load, load_fullest, load_one};
pub(crate) use payments::{
    PaymentOwner, add_payment_apart, erase_payment_notes, handle_payment_apart, payment_id,
};
pub(crate) use record::{Record, StoredInstrument, attempt_reference, parse_attempt_reference};
pub(crate) use save::{save, stop_unreadable};
pub(crate) use timeline::attempt_from;
pub(crate) use warnings::{derive_warnings, update_old_warnings};
