//! Checking every row against the others and against the database, and counting what would happen.

use super::ImportTracker;
use std::collections::HashMap;

use duebook_billing::{BlikModel, Message, SubscriptionStatus, message};

use super::look_alikes::{LookAlikes, Undecided};
use super::row::{Reader, RowOutcome, RowToEnter};
use super::stored::{KnownSubscription, StoredRows};
use super::table::Row;
use super::{
    BATCH_ROWS, ImportField as F, ImportQuestion, ImportReport, ImportStage, LeftOut, MAX_LISTED,
    SimilarReferences, other_charger,
};
use crate::store::guard::Guard;
use crate::subscriptions::entry::{DuplicateFinder, Entered, Entry, conflict, enter, start};
use crate::{Engine, FieldError, Result};

#[derive(Default)]
pub(super) struct Checked {
    pub report: ImportReport,
    pub errors: Vec<FieldError>,
    /// The question about references that look alike. Until it is answered, their rows are not
    /// counted.
    pub question: Option<ImportQuestion>,
    pub new_rows: Vec<usize>,
}

struct Checker<'a> {
    reader: &'a Reader,
    checked: Checked,
    /// The row on which each reference was first seen.
    references: HashMap<&'a str, u64>,
    aliases: HashMap<&'a str, (BlikModel, u64)>,
    look_alikes: LookAlikes,
    undecided: Undecided,
    /// Some row has the id of a subscription here, so the file was exported from this database.
    own_export: bool,
}

pub(super) async fn check(engine: &Engine, reader: &Reader) -> Result<Checked> {
    let table = &reader.table;
    let report = ImportReport {
        dry_run: true,
        ignored_columns: table.mapping.ignored(),
        sheet: table.sheet.clone(),
        ..ImportReport::default()
    };
    let look_alikes = LookAlikes::load(&mut *engine.read().await?, reader).await?;
    let mut checker = Checker {
        reader,
        checked: Checked { report, ..Checked::default() },
        references: HashMap::new(),
        aliases: HashMap::new(),
        look_alikes,
        undecided: Undecided::default(),
        own_export: false,
    };
    let mut duplicates = DuplicateFinder::default();
    for first in (0..table.len()).step_by(BATCH_ROWS) {
        engine.shared::<ImportTracker>().set(ImportStage::Checking, first, Some(table.len()));
        let places = first..table.len().min(first + BATCH_ROWS);
        let rows: Vec<Row> = places.clone().map(|place| table.row(place)).collect();
        let (mut read, similar) = (engine.read().await?, &checker.look_alikes);
        let stored =
            StoredRows::load(&mut read, reader.account.id, &rows, similar, reader.now).await?;
        drop(read);
        let (mut numbers, mut sharing, mut new) = (Vec::new(), Vec::new(), Vec::new());
        for (place, row) in places.zip(&rows) {
            let Some(entry) = checker.row(row, &stored) else { continue };
            checker.checked.new_rows.push(place);
            checker.look_alikes.add_row(row, place);
            if stored.instruments.contains(row.text(F::Instrument)) {
                numbers.push(row.number);
                sharing.push(entry.clone());
            }
            new.push((row.number, entry));
        }
        let repeated =
            duplicates.warnings(&mut *engine.read().await?, reader.account.id, &new).await?;
        for (row, message) in repeated {
            checker.checked.report.warn(reader.at(row, F::Reference.as_str(), message));
        }
        // An instrument that the account already has may have a mandate or payments that a row
        // disagrees with. Only entering the row shows that, so these rows are entered and rolled
        // back.
        if !sharing.is_empty() {
            let mut write = engine.write().await?;
            let guard = Guard::inspect(engine, &mut write).await?;
            let results =
                enter(&guard, engine, &mut write, &reader.account, &sharing, None).await?;
            numbers.into_iter().zip(results).for_each(|(row, result)| checker.take(row, result));
        }
        if checker.checked.errors.len() >= MAX_LISTED {
            break;
        }
    }
    if let Some(warning) =
        other_charger::warning(reader, &checker.checked.new_rows, checker.own_export)
    {
        checker.checked.report.warn_first(warning);
    }
    let mut checked = Checked { question: checker.undecided.question(reader), ..checker.checked };
    checked.errors.sort_by_key(|error| error.row);
    checked.errors.truncate(MAX_LISTED);
    Ok(checked)
}

impl<'a> Checker<'a> {
    fn take(&mut self, row: u64, result: Entered) {
        if let Entered::Refused { field, message } = result {
            self.checked.errors.push(self.reader.at(row, field, message));
        }
    }

    fn warn(&mut self, row: &Row, field: F, message: Message) {
        self.checked.report.warn(self.reader.at(row.number, field.as_str(), message));
    }

    fn unchanged(&mut self, warnings: Vec<FieldError>) {
        self.checked.report.unchanged += 1;
        warnings.into_iter().for_each(|warning| self.checked.report.warn(warning));
    }

    /// Returns the entry if the row makes a new subscription.
    fn row(&mut self, row: &Row<'a>, stored: &StoredRows) -> Option<Entry> {
        if let Some(record) = stored.ids.get(row.text(F::Id)) {
            self.own_export = true;
            let edits = record.as_ref().map(|record| self.reader.edits(row, record));
            self.unchanged(edits.unwrap_or_default());
            return None;
        }
        match self.reader.read(row) {
            Ok(RowOutcome::Enter(wanted)) => return self.wanted(row, *wanted, stored),
            Ok(RowOutcome::Out(reason)) => self.leave_out(row, reason, stored),
            Err(errors) => self.checked.errors.extend(errors),
        }
        None
    }

    fn leave_out(&mut self, row: &Row, reason: LeftOut, stored: &StoredRows) {
        use SubscriptionStatus::{Canceled, Finished};
        self.checked.report.leave_out(reason);
        let similar = || stored.references.get(&self.look_alikes.of(row)?.reference);
        match stored.references.get(row.text(F::Reference)).or_else(similar) {
            _ if reason == LeftOut::OtherAccount => {}
            Some(known) if !matches!(known.status, Canceled | Finished) => {
                self.warn(row, F::Reference, message!(
                    "This row is left out, but “{reference}” is already here and goes on. Cancel it if it should stop.",
                    reference = known.reference
                ));
            }
            None if reason != LeftOut::ProviderRun => {
                if self.reader.owes(row) {
                    self.warn(row, F::Status, message!(
                        "This row is left out, and what it owes does not come along. Collect that in another way."
                    ));
                }
                if self.reader.has_credit(row) {
                    self.warn(row, F::Credit, message!(
                        "This row is left out, and its credit does not come along. Settle that with the payer."
                    ));
                }
            }
            _ => {}
        }
    }

    fn wanted(&mut self, row: &Row<'a>, wanted: RowToEnter, stored: &StoredRows) -> Option<Entry> {
        let RowToEnter { entry, paused, warnings } = wanted;
        if let Some(refused) = self.clash(row, &entry) {
            self.take(row.number, refused);
            return None;
        }
        if let Some(known) = stored.references.get(&entry.reference) {
            self.repeat(row, &entry, known);
            return None;
        }
        let instrument = Ok(entry.instrument.as_ref().map(|_| 0));
        let mut state = match start(&entry, instrument, self.reader.now) {
            Err(_) if self.reader.may_hold_ended() => {
                self.leave_out(row, LeftOut::NothingLeft, stored);
                return None;
            }
            started => started.map_err(|refused| self.take(row.number, refused)).ok()?,
        };
        if !self.stands_apart(row, &entry, stored) {
            return None;
        }
        if paused && let Err(message) = state.pause() {
            self.take(row.number, Entered::Refused { field: F::Status.as_str(), message });
        }
        let Reader { now, account, .. } = self.reader;
        self.checked.report.create(row.number, &entry, &state, *now, account.timezone);
        warnings.into_iter().for_each(|warning| self.checked.report.warn(warning));
        Some(entry)
    }

    /// Handles a row whose subscription exists already: it is unchanged, or a conflict.
    fn repeat(&mut self, row: &Row, entry: &Entry, known: &KnownSubscription) {
        if known.digest == entry.digest() || self.reader.was_read_as(row, &known.digest) {
            self.unchanged(self.reader.edits_outside_digest(row, known));
        } else {
            let as_known = Entry { reference: known.reference.clone(), ..entry.clone() };
            self.take(row.number, conflict(&as_known));
        }
    }

    /// Whether a row with a new reference is a new subscription. If it is not, the row is counted
    /// or refused here.
    fn stands_apart(&mut self, row: &Row<'a>, entry: &Entry, stored: &StoredRows) -> bool {
        let Some(similar) = self.look_alikes.of(row) else { return true };
        let (other, reader) = (similar.reference.clone(), self.reader);
        let earlier = similar.place.map(|place| reader.table.row(place));
        match (reader.settled.similar_references, earlier) {
            (None, earlier) => self.undecided.add(row, &other, earlier.map(|it| it.number)),
            (Some(SimilarReferences::Separate), _) => {
                let message = message!(
                    "“{value}” is imported as a subscription of its own, beside “{other}”.",
                    value = entry.reference,
                    other = other
                );
                self.warn(row, F::Reference, message);
                return true;
            }
            (Some(SimilarReferences::Same), Some(earlier)) => {
                let terms = |row: &Row| match reader.read(row) {
                    Ok(RowOutcome::Enter(it)) => Some((it.entry.digest(), it.paused)),
                    _ => None,
                };
                if terms(row) == terms(&earlier) {
                    self.unchanged(Vec::new());
                } else {
                    self.take(row.number, same_reference(earlier.number));
                }
            }
            (Some(SimilarReferences::Same), None) => {
                if let Some(known) = stored.references.get(&other) {
                    self.repeat(row, entry, known);
                }
            }
        }
        false
    }

    /// Refuses a row that repeats an earlier row's reference, or gives its alias another model.
    fn clash(&mut self, row: &Row<'a>, entry: &Entry) -> Option<Entered> {
        let first = *self.references.entry(row.text(F::Reference)).or_insert(row.number);
        if first != row.number {
            return Some(same_reference(first));
        }
        let model = entry.instrument.as_ref()?.blik_model?;
        let (earlier, first) =
            *self.aliases.entry(row.text(F::Instrument)).or_insert((model, row.number));
        (earlier != model).then(|| Entered::Refused {
            field: F::BlikModel.as_str(),
            message: message!("Row {row} has the same alias, with another model.", row = first),
        })
    }
}

fn same_reference(earlier_row: u64) -> Entered {
    let message = message!("Row {row} has the same reference.", row = earlier_row);
    Entered::Refused { field: F::Reference.as_str(), message }
}
