//! Turning a row into what a form would have sent, so that both meet the same rules.

mod billing_day;
mod credit;
mod edits;
mod schedule;
mod unpaid;

use duebook_billing::{Message, Runner, Time, message};

use super::amounts::{self, digits};
use super::settle::Settled;
use super::source::{Kind, column_letters};
use super::table::{Row, Table};
use super::words::{self, ImportedStatus};
use super::{ImportField as F, ImportLayout, LeftOut};
use crate::FieldError;
use crate::accounts::Account;
use crate::payers::instruments::InstrumentInput;
use crate::subscriptions::entry::{CardOptionsInput, Entry, ScheduleInput, SubscriptionInput};

/// The fields that a short row must still reach. It may stop before any other column.
const NEVER_LEFT_OFF: [F; 10] = [
    F::Reference,
    F::Name,
    F::Email,
    F::Amount,
    F::Currency,
    F::Every,
    F::FirstCharge,
    F::InstrumentType,
    F::Instrument,
    F::Status,
];
const FORMULA_ERRORS: [&str; 10] =
    ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#N/D", "#ADR!", "#ARG!", "#NAZWA?"];

pub(super) struct Reader {
    pub table: Table,
    pub settled: Settled,
    pub account: Account,
    pub now: Time,
}

pub(super) enum RowOutcome {
    Enter(Box<RowToEnter>),
    Out(LeftOut),
}

pub(super) struct RowToEnter {
    pub entry: Entry,
    pub paused: bool,
    pub warnings: Vec<FieldError>,
}

impl Reader {
    pub fn read(&self, row: &Row) -> Result<RowOutcome, Vec<FieldError>> {
        let mut cells = Cells::new(self, row);
        cells.meaning().filter(|_| cells.errors.is_empty()).ok_or(cells.errors)
    }

    /// Whether Duebook 0.1 would have stored this digest for the row.
    pub fn was_read_as(&self, row: &Row, digest: &str) -> bool {
        let meaning = Cells { as_first_release: true, ..Cells::new(self, row) }.meaning();
        matches!(meaning, Some(RowOutcome::Enter(wanted)) if wanted.entry.digest() == digest)
    }

    /// Names the column as the file does.
    pub fn at(&self, row: u64, field: &str, message: Message) -> FieldError {
        let name = field.parse().map(|field| self.table.mapping.name(field));
        FieldError { field: name.unwrap_or_else(|_| field.to_owned()), row: Some(row), message }
    }

    /// A list with statuses may well hold subscriptions that are over. In any other it is a mistake.
    pub fn may_hold_ended(&self) -> bool {
        self.table.mapping.has(F::Status) || self.table.mapping.layout.is_foreign()
    }
}

struct Cells<'a> {
    reader: &'a Reader,
    row: &'a Row<'a>,
    errors: Vec<FieldError>,
    warnings: Vec<FieldError>,
    /// Read the dates as Duebook 0.1 did, only to recognise a row that it imported.
    as_first_release: bool,
}

impl<'a> Cells<'a> {
    fn new(reader: &'a Reader, row: &'a Row<'a>) -> Self {
        Self { reader, row, errors: Vec::new(), warnings: Vec::new(), as_first_release: false }
    }

    fn layout(&self) -> ImportLayout {
        self.reader.table.mapping.layout
    }

    /// Keeps one error a column, the first.
    fn refuse(&mut self, field: &str, message: Message) {
        let error = self.reader.at(self.row.number, field, message);
        if !self.errors.iter().any(|earlier| earlier.field == error.field) {
            self.errors.push(error);
        }
    }

    fn or_refuse<T>(&mut self, field: F, result: Result<T, Message>) -> Option<T> {
        result.map_err(|message| self.refuse(field.as_str(), message)).ok()
    }

    fn warn(&mut self, field: F, message: Message) {
        self.warnings.push(self.reader.at(self.row.number, field.as_str(), message));
    }

    /// The cell's text, or nothing if it holds a placeholder for an empty cell.
    fn given(&self, field: F) -> &'a str {
        Some(self.row.text(field)).filter(|text| !words::is_nothing(text)).unwrap_or_default()
    }

    fn yes(&mut self, field: F) -> bool {
        self.or_refuse(field, words::yes_or_no(self.row.text(field))).unwrap_or_default()
    }

    fn meaning(&mut self) -> Option<RowOutcome> {
        self.check_width()?;
        let standing = self.standing()?;
        if let ImportedStatus::Out(reason) = standing {
            return Some(RowOutcome::Out(reason));
        }
        self.check_cells();
        let zone = self.zone()?;
        let schedule = self.schedule(standing, zone);
        if self.errors.is_empty() && self.has_nothing_left(&schedule, standing, zone) {
            return Some(RowOutcome::Out(LeftOut::NothingLeft));
        }
        let input = self.input(schedule, standing);
        let account = &self.reader.account;
        let checked = match zone == account.timezone {
            true => input.check(account),
            false => input.check(&Account { timezone: zone, ..account.clone() }),
        };
        let refused = |error: crate::Error| {
            error.fields.into_iter().for_each(|it| self.refuse(&it.field, it.message))
        };
        let mut entry = checked.map_err(refused).ok()?;
        entry.unpaid = self.unpaid(&entry, standing);
        entry.credit_minor = self.credit_minor(entry.currency);
        let paused = standing.is_paused() && entry.instrument.is_some();
        let warnings = std::mem::take(&mut self.warnings);
        Some(RowOutcome::Enter(Box::new(RowToEnter { entry, paused, warnings })))
    }

    fn check_width(&mut self) -> Option<()> {
        let (columns, width) = (&self.reader.table.mapping.columns, self.row.width);
        if width > columns.len() {
            let message = message!(
                "This cell has no heading above it. In a CSV file, put quotes around text that holds the separator."
            );
            self.errors.push(FieldError {
                field: column_letters(width - 1),
                row: Some(self.row.number),
                message,
            });
            return None;
        }
        let mut lacking = columns[width..].iter().filter_map(|column| column.field);
        if let Some(field) = lacking.clone().find(|field| NEVER_LEFT_OFF.contains(field)) {
            self.refuse(
                field.as_str(),
                message!("The row ends before this column. It may have been cut short."),
            );
            return None;
        }
        if let Some(field) = lacking.next() {
            self.warn(field, message!("The row ends before this column, which is taken as empty."));
        }
        Some(())
    }

    fn standing(&mut self) -> Option<ImportedStatus> {
        let (account, wanted) = (self.row.text(F::Account), &self.reader.settled.from_account);
        if !account.is_empty() && wanted.as_ref().is_some_and(|it| *it != account.to_lowercase()) {
            return Some(ImportedStatus::Out(LeftOut::OtherAccount));
        }
        let runner = self.given(F::Runner);
        if !runner.is_empty()
            && self.or_refuse(F::Runner, runner.parse::<Runner>())? == Runner::Provider
        {
            return Some(ImportedStatus::Out(LeftOut::ProviderRun));
        }
        let standing = self.or_refuse(F::Status, words::status(self.row.text(F::Status)))?;
        let ending =
            self.yes(F::CancelAtPeriodEnd) || !matches!(self.given(F::CanceledAt), "" | "0");
        Some(if ending { ImportedStatus::Out(LeftOut::Canceled) } else { standing })
    }

    /// Finds what a spreadsheet or a wrong encoding has spoilt.
    fn check_cells(&mut self) {
        for &field in F::ALL {
            let (text, key) = (self.row.text(field), matches!(field, F::Reference | F::Instrument));
            let message = if text.contains(char::REPLACEMENT_CHARACTER) {
                message!(
                    "A character in this cell is damaged. Retype it, or save the file as CSV UTF-8."
                )
            } else if FORMULA_ERRORS.contains(&text) {
                message!("This cell holds a formula's error in place of a value.")
            } else if key && (is_scientific(text) || self.row.kind(field) == Kind::Date) {
                message!(
                    "A spreadsheet has turned this into a rounded number or a date. Format the column as text and enter it again."
                )
            } else if field == F::Instrument
                && ["•", "****", "????"].iter().any(|it| text.contains(it))
            {
                message!(
                    "This token is masked, so it cannot be charged. Use an export with whole tokens."
                )
            } else {
                continue;
            };
            self.refuse(field.as_str(), message);
        }
    }

    fn money(&mut self) -> (String, String) {
        let (reader, (number, signed)) = (self.reader, amounts::split(self.row.text(F::Amount)));
        let amount = match self.row.kind(F::Amount) {
            Kind::Text => amounts::respell(number, reader.settled.decimal_mark),
            Kind::Number | Kind::Date => Ok(number.to_owned()),
        };
        let amount = self.or_refuse(F::Amount, amount).unwrap_or_default();
        let written = self.row.text(F::Currency);
        let in_heading = reader.table.mapping.heading(F::Amount).and_then(|it| it.currency);
        let currency = match (amounts::currency(written), signed.or(in_heading)) {
            (Some(named), Some(signed)) if named != signed => {
                let message = message!(
                    "The amount is in {signed}, but the row's currency is {named}.",
                    signed = signed,
                    named = named
                );
                self.refuse(F::Amount.as_str(), message);
                Some(named)
            }
            (None, signed) if written.is_empty() => signed.or(reader.settled.currency),
            (named, _) => named,
        };
        let quantity = whole(self.given(F::Quantity));
        if !matches!(quantity, "" | "1") {
            self.warn(F::Quantity, message!(
                "The quantity is {quantity}, and {amount} is taken as the whole charge. If that is the price of one, correct the amount.",
                quantity = quantity,
                amount = amount,
            ));
        }
        (amount, currency.map_or_else(|| written.to_owned(), |it| it.to_string()))
    }

    fn name(&self) -> String {
        let text = |field| self.row.text(field);
        let name = match text(F::Name) {
            "" => format!("{} {}", text(F::FirstName), text(F::LastName)),
            name => name.to_owned(),
        };
        // Stripe and WooCommerce let a customer go without a name.
        if self.layout().is_foreign() && name == " " { text(F::Email).to_owned() } else { name }
    }

    fn input(&mut self, schedule: ScheduleInput, standing: ImportedStatus) -> SubscriptionInput {
        let (row, (amount, currency)) = (self.row, self.money());
        let token =
            if standing == ImportedStatus::AwaitingPayer { "" } else { self.given(F::Instrument) };
        let pre_authorise = match row.text(F::PreAuthorise) {
            text if words::yes_or_no(text) == Ok(false) => "",
            text => text,
        };
        SubscriptionInput {
            reference: row.text(F::Reference).to_owned(),
            name: self.name(),
            email: row.text(F::Email).to_owned(),
            description: row.text(F::Description).to_owned(),
            amount,
            currency,
            schedule,
            instrument: InstrumentInput {
                instrument_id: None,
                instrument_type: words::instrument_type(row.text(F::InstrumentType)).to_owned(),
                instrument: token.to_owned(),
                blik_model: self.given(F::BlikModel).to_owned(),
            },
            retry_intervals: row.text(F::RetryIntervals).to_owned(),
            keep_billing: self.yes(F::KeepBilling),
            card_options: CardOptionsInput {
                pre_authorise: Some(pre_authorise.to_owned()),
                statement_text: Some(row.text(F::StatementText).to_owned()),
            },
        }
    }
}

/// `12` for `12.0` or `12,00`.
fn whole(text: &str) -> &str {
    [".0", ",0", ".00", ",00"].iter().find_map(|zeros| text.strip_suffix(zeros)).unwrap_or(text)
}

/// `1.23457E+15`, but not the hexadecimal `1e15`.
fn is_scientific(text: &str) -> bool {
    let Some((number, exponent)) = text.split_once(['E', 'e']) else { return false };
    match (number.split_once(['.', ',']), exponent.strip_prefix('+')) {
        (Some((whole, fraction)), signed) => {
            digits(whole) && digits(fraction) && digits(signed.unwrap_or(exponent))
        }
        (None, signed) => digits(number) && signed.is_some_and(digits),
    }
}
