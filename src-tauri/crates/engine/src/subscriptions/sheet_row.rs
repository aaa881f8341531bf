//! A subscription in the columns that an export writes and an import reads.

use chrono::NaiveDateTime;
use duebook_billing::{Ending, Iteration, Terms, decimal_amount};

use crate::base::cell::{Cell, Column};
use crate::store::Record;

pub(crate) struct SheetRow<'a> {
    pub record: &'a Record,
    /// With whole tokens.
    pub full: bool,
}

impl SheetRow<'_> {
    fn terms(&self) -> &Terms {
        &self.record.state.terms
    }

    /// Leaves out a charge that may have been paid, so that it is never collected twice.
    fn unpaid_charges(&self) -> String {
        let state = &self.record.state;
        let unpaid = state.iterations.iter().filter(|it| {
            let in_doubt = it.unsettled() || it.in_doubt();
            it.owed() && !in_doubt && state.awaited_payment != Some(it.number)
        });
        let charge = |it: &Iteration| {
            let day = it.due_at.with_timezone(&self.terms().schedule.zone).date_naive();
            format!("{} due {day}", decimal_amount(it.owed_minor()))
        };
        unpaid.map(charge).collect::<Vec<_>>().join("|")
    }

    /// At the anchor's time of day: one that daylight saving had moved would become the anchor.
    fn next_date(&self) -> Option<NaiveDateTime> {
        let (schedule, (_, due_at)) = (self.terms().schedule, self.record.state.upcoming().next()?);
        Some(due_at.with_timezone(&schedule.zone).date_naive().and_time(schedule.anchor.time()))
    }

    fn instrument(&self) -> Option<String> {
        let value = &self.record.instrument.as_ref()?.value;
        Some(if self.full { value.expose().to_owned() } else { value.masked() })
    }

    fn charges_left(&self) -> Option<u32> {
        let state = &self.record.state;
        let Ending::After { count } = state.terms.ending else { return None };
        Some(count.saturating_sub(state.last_number - state.skipped))
    }
}

pub(crate) fn columns<'a>() -> [Column<SheetRow<'a>>; 25] {
    [
        ("reference", |it| Cell::text(&it.record.reference)),
        ("name", |it| Cell::text(&it.record.payer_name)),
        ("email", |it| Cell::text(&it.record.payer_email)),
        ("description", |it| Cell::text(&it.record.description)),
        ("status", |it| Cell::text(it.record.state.status)),
        ("amount", |it| Cell::Amount(it.terms().amount_minor)),
        ("currency", |it| Cell::text(it.record.currency)),
        ("every", |it| Cell::text(it.terms().schedule.cadence)),
        ("first_charge", |it| Cell::Moment(it.terms().schedule.anchor)),
        ("next_charge", |it| it.next_date().map_or(Cell::Empty, Cell::Moment)),
        ("count", |it| Cell::maybe_count(it.charges_left())),
        ("end_date", |it| match it.terms().ending {
            Ending::OnDate { date } => Cell::Day(date),
            Ending::Never | Ending::After { .. } => Cell::Empty,
        }),
        ("instrument_type", |it| {
            Cell::maybe_text(it.record.instrument.as_ref().map(|it| it.facts.kind))
        }),
        ("instrument", |it| Cell::maybe_text(it.instrument())),
        ("blik_model", |it| {
            Cell::maybe_text(it.record.instrument.as_ref().and_then(|it| it.blik_model))
        }),
        ("retry_intervals", |it| Cell::text(&it.terms().retry_policy)),
        ("keep_billing", |it| Cell::text(if it.terms().keep_billing { "yes" } else { "no" })),
        ("pre_authorise", |it| Cell::text(it.record.state.pre_authorise)),
        ("statement_text", |it| Cell::text(&it.record.statement_text)),
        ("runner", |it| Cell::text(it.record.state.runner)),
        ("account", |it| Cell::text(&it.record.account)),
        ("timezone", |it| Cell::text(it.terms().schedule.zone)),
        ("id", |it| Cell::text(&it.record.ulid)),
        ("unpaid_charges", |it| Cell::text(it.unpaid_charges())),
        ("credit", |it| match it.record.state.credit_minor() {
            0 => Cell::Empty,
            minor => Cell::Amount(minor),
        }),
    ]
}

/// Each column's title, and what a full export would write under it.
pub(crate) fn cells(record: &Record) -> impl Iterator<Item = (&'static str, String)> {
    let row = SheetRow { record, full: true };
    columns().map(|(title, cell)| (title, cell(&row).to_string())).into_iter()
}
