//! Subscriptions with their iterations, attempts and payments, loaded and saved in batches.

mod arrears;
mod cards;
mod erase;
mod events;
mod instrument;
mod load;
mod packed;
mod payments;
mod record;
mod rows;
mod save;
mod setup;
mod timeline;
mod warnings;

pub(crate) use arrears::arrears_of;
pub(crate) use erase::erase_records;
pub(crate) use events::erase_name_from_events;
pub(crate) use instrument::{load_instrument, mandate, mandate_use};
pub(crate) use load::{Scope, load, load_fullest, load_one};
pub(crate) use payments::{
    PaymentOwner, add_payment_apart, handle_payment_apart, has_credit, payment_id,
};
pub(crate) use record::{Record, StoredInstrument, attempt_reference, parse_attempt_reference};
pub(crate) use save::{hold_unreadable, save, stop_unreadable};
pub(crate) use setup::{
    NewRow, NewRows, delete_draft, free_reference, set_card_options, set_schedule,
    turn_on_callbacks,
};
pub(crate) use timeline::attempt_from;
pub(crate) use warnings::{derive_warnings, update_old_warnings};
