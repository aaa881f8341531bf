//! Payers: finding them, correcting their details, and erasing those of a former one.

mod balance;
pub(crate) mod blik;
pub(crate) mod cards;
mod edit;
mod enter;
mod erase;
pub(crate) mod instruments;
mod list;

use duebook_billing::{message, words};
use serde::Deserialize;
use ts_rs::TS;

pub use crate::store::PayerBrief;
pub use balance::PayerBalance;
pub use edit::PayerChange;
pub(crate) use enter::{check, id, ids};
pub(crate) use erase::{delete_if_unused, erase, is_erased, may_erase};
pub use list::{PayerDetail, PayerFilter, PayerRow};

use crate::base::commands::commands;
use crate::{Engine, Error, ErrorCode, Page};

words! {
    pub enum MailLanguage { En = "en", Pl = "pl" }
}

#[derive(Clone, Copy, Debug, Deserialize, TS)]
pub struct PayerTarget {
    pub payer: i64,
}

commands! {
    for Engine;
    /// By name, with the erased ones last.
    list_payers(PayerFilter) -> Page<PayerRow> = list::list;
    show_payer(PayerTarget) -> PayerDetail = list::show;
    edit_payer(PayerChange) -> () = edit::edit;
}

fn not_found() -> Error {
    Error::new(ErrorCode::NotFound, message!("No payer has this id."))
}
