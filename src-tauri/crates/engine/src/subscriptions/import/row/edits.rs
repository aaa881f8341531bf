//! Where a row differs from the subscription that it stands for. An import changes no subscription,
//! so whoever edited the file has to be told.

use chrono::Timelike;
use duebook_billing::{RetryPolicy, SubscriptionStatus, message, parse_amount, parse_moment};
use duebook_providers::Secret;

use super::{Cells, Reader, whole};
use crate::FieldError;
use crate::store::Record;
use crate::subscriptions::import::look_alikes::look_alike;
use crate::subscriptions::import::stored::KnownSubscription;
use crate::subscriptions::import::table::Row;
use crate::subscriptions::import::words::{self, ImportedStatus};
use crate::subscriptions::import::{ImportField as F, amounts};

impl Reader {
    /// For a row with the id of `record`: each cell that says something else than an export would.
    pub fn edits(&self, row: &Row, record: &Record) -> Vec<FieldError> {
        let reference = &record.reference;
        if !look_alike(row.text(F::Reference), reference) {
            let message = message!(
                "This is the id of “{reference}”, so the row changes nothing. Clear the id to add a subscription.",
                reference = reference
            );
            return vec![self.at(row.number, F::Id.as_str(), message)];
        }
        let mut cells = Cells::new(self, row);
        crate::subscriptions::sheet_row::cells(record)
            .filter_map(|(title, here)| Some((title.parse::<F>().ok()?, here)))
            .filter(|(field, here)| {
                self.table.mapping.has(*field) && !cells.says(*field, here, record)
            })
            .map(|(field, here)| self.edit(row, field, reference, &here))
            .collect()
    }

    /// For a row that was imported before with the same details, which leave out status and zone.
    pub fn edits_outside_digest(&self, row: &Row, known: &KnownSubscription) -> Vec<FieldError> {
        use SubscriptionStatus::{Active, Canceled, Failed, Paused};
        let (status, zone) = (row.text(F::Status), row.text(F::Timezone));
        let other_status = match words::status(status) {
            Ok(ImportedStatus::Running) if status.is_empty() => false,
            Ok(ImportedStatus::Running) => matches!(known.status, Paused | Failed | Canceled),
            standing => standing.is_ok_and(ImportedStatus::is_paused) && known.status == Active,
        };
        let other_zone = !words::is_nothing(zone) && !zone.eq_ignore_ascii_case(&known.timezone);
        let edit = |field, here: &str| self.edit(row, field, &known.reference, here);
        let status = other_status.then(|| edit(F::Status, known.status.as_str()));
        status.into_iter().chain(other_zone.then(|| edit(F::Timezone, &known.timezone))).collect()
    }

    fn edit(&self, row: &Row, field: F, reference: &str, here: &str) -> FieldError {
        let shown = |text: &str| match field {
            F::Instrument if !text.is_empty() && !text.starts_with('•') => {
                Secret::new(text).masked()
            }
            _ => text.to_owned(),
        };
        let message = message!(
            "The file has “{value}”, but “{reference}” keeps “{here}”. An import never changes a subscription that is already here.",
            value = shown(row.text(field)),
            reference = reference,
            here = shown(here),
        );
        self.at(row.number, field.as_str(), message)
    }
}

impl Cells<'_> {
    /// Whether a cell means `here`, however a spreadsheet has spelt it.
    fn says(&mut self, field: F, here: &str, record: &Record) -> bool {
        let (text, zone) = (self.row.text(field), record.state.terms.schedule.zone);
        // A spreadsheet drops the seconds.
        let minute = |text: &str| parse_moment(text, zone).ok()?.with_second(0);
        match field {
            _ if text == here => true,
            F::Reference | F::Id | F::UnpaidCharges | F::Credit => true,
            F::Name | F::Description | F::StatementText => false,
            F::Amount => parse_amount(&self.money().0) == parse_amount(here),
            F::Currency => amounts::currency(text) == amounts::currency(here),
            F::Status => words::status(text) == words::status(here),
            F::Every => words::rhythm(text) == words::rhythm(here),
            F::NextCharge if self.dates_passed(record) > 0 => true,
            F::FirstCharge | F::NextCharge | F::EndDate => {
                minute(&self.date(field)).is_some_and(|moment| Some(moment) == minute(here))
            }
            F::Count => match (whole(text).parse::<u32>(), here.parse::<u32>()) {
                (Ok(then), Ok(left)) => (left..=left + self.dates_passed(record)).contains(&then),
                _ => false,
            },
            F::Instrument => text == Secret::new(here).masked(),
            F::InstrumentType => words::instrument_type(text) == here,
            F::RetryIntervals => text.parse::<RetryPolicy>() == here.parse(),
            F::KeepBilling => words::yes_or_no(text) == words::yes_or_no(here),
            _ => text.eq_ignore_ascii_case(here),
        }
    }

    /// How many dates have fallen due since the export. They are no edit.
    fn dates_passed(&mut self, Record { state, .. }: &Record) -> u32 {
        let schedule = state.terms.schedule;
        let next = parse_moment(&self.date(F::NextCharge), schedule.zone).ok();
        let then = next.and_then(|next| schedule.position_on(next.date()));
        let done = then.and_then(|position| position.checked_sub(state.first_position));
        done.map_or(0, |done| state.last_number.saturating_sub(done))
    }
}
