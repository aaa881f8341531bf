//! Whatever exported a file is still charging the same payers, and nothing here can stop it.

use duebook_billing::message;

use super::row::Reader;
use super::{ImportField as F, ImportLayout};
use crate::FieldError;

/// One warning for the file, at the first new row that it is about. With `own_export` the file came
/// from this database, so a row whose id was cleared is not taken for another data folder's.
pub(super) fn warning(reader: &Reader, new_rows: &[usize], own_export: bool) -> Option<FieldError> {
    let table = &reader.table;
    let mut new_rows = new_rows.iter().map(|place| table.row(*place));
    let (row, message) = if table.mapping.layout.is_foreign() {
        let stripe = table.mapping.layout == ImportLayout::Stripe;
        let message = message!(
            "{program} goes on charging these subscriptions until you stop them there. Do that before their next date, or their payers pay twice.",
            program = if stripe { "Stripe" } else { "WooCommerce" }
        );
        (new_rows.find(|row| !row.text(F::Instrument).is_empty())?, message)
    } else if table.mapping.has(F::Runner) {
        let message = message!(
            "This file was exported from another Duebook data folder. That one must stop charging these subscriptions: cancel them there, or never run it again. If both run, every payer pays twice."
        );
        (new_rows.find(|row| !own_export || !row.text(F::Id).is_empty())?, message)
    } else {
        return None;
    };
    Some(reader.at(row.number, F::Reference.as_str(), message))
}
