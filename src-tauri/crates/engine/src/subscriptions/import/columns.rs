//! Matching a file's columns to fields: as chosen, else as remembered, else by their headings.

use std::collections::HashSet;

use duebook_billing::message;
use duebook_providers::Secret;
use serde::Serialize;
use ts_rs::TS;

use super::fields::Heading;
use super::memory::RememberedColumns;
use super::source::{Cell, bad_file, column_letters};
use super::{ImportAnswer, ImportChoices, ImportField as F, ImportLayout, ImportQuestion};
use crate::{FieldError, Result};

const EXAMPLE_CHARS: usize = 60;
/// A longer word in a column of unknown meaning could be a token.
const HARMLESS_CHARS: usize = 10;
/// Fields that do not affect charging or that only an export has, so nobody is asked about a
/// heading that resembles one.
const INCIDENTAL: [F; 10] = [
    F::FirstName,
    F::LastName,
    F::Quantity,
    F::PeriodStart,
    F::Description,
    F::Runner,
    F::Account,
    F::Id,
    F::UnpaidCharges,
    F::Credit,
];

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ImportColumn {
    /// Its heading. The column's letters stand in for a blank one, and follow a repeated one.
    pub name: String,
    pub field: Option<F>,
    /// Its first value, masked if that could be a token.
    pub example: String,
}

pub(super) struct Mapping {
    pub layout: ImportLayout,
    pub columns: Vec<ImportColumn>,
    pub headings: Vec<Heading>,
    pub remembered: bool,
    pub matched: RememberedColumns,
    pub questions: Vec<ImportQuestion>,
    /// The column of each field, in the order of `ImportField::ALL`.
    places: Vec<Option<usize>>,
}

impl Mapping {
    pub fn new(
        cells: &[Cell],
        choices: &ImportChoices,
        memory: &[RememberedColumns],
    ) -> Result<Self> {
        let headings: Vec<Heading> = cells.iter().map(|cell| Heading::new(&cell.text)).collect();
        let columns = name_columns(cells);
        let names = columns.iter().map(|column| column.name.to_lowercase()).collect();
        let earlier = memory.iter().find(|matched| matched.headings == names);
        let mut mapping = Self {
            layout: ImportLayout::of(&headings),
            remembered: earlier.is_some(),
            matched: earlier
                .cloned()
                .unwrap_or(RememberedColumns { headings: names, ..RememberedColumns::default() }),
            questions: Vec::new(),
            places: vec![None; F::ALL.len()],
            columns,
            headings,
        };
        mapping.choose(choices)?;
        let open = mapping.guess();
        if !mapping.layout.is_foreign() {
            mapping.ask_about_look_alikes(&open);
        }
        Ok(mapping)
    }

    pub fn place(&self, field: F) -> Option<usize> {
        self.places[field as usize]
    }

    pub fn has(&self, field: F) -> bool {
        self.place(field).is_some()
    }

    pub fn heading(&self, field: F) -> Option<&Heading> {
        self.place(field).map(|place| &self.headings[place])
    }

    /// What the file calls the column that a field was taken from.
    pub fn name(&self, field: F) -> String {
        let stand_ins: &[F] = match field {
            F::Name => &[F::LastName, F::FirstName],
            F::FirstCharge => &[F::NextCharge],
            F::Currency => &[F::Amount],
            _ => &[],
        };
        let place = self.place(field).or_else(|| stand_ins.iter().find_map(|it| self.place(*it)));
        place.map_or_else(|| field.to_string(), |place| self.columns[place].name.clone())
    }

    fn assign(&mut self, place: usize, field: F) {
        self.places[field as usize] = Some(place);
        self.columns[place].field = Some(field);
    }

    fn choose(&mut self, choices: &ImportChoices) -> Result<()> {
        let chosen = &mut self.matched.chosen;
        // A field that a person gives to a column is taken away from the column that had it.
        chosen.retain(|_, had| had.is_none() || !choices.columns.values().any(|now| now == had));
        for (name, field) in &choices.columns {
            let key = name.trim().to_lowercase();
            if !self.matched.headings.contains(&key) {
                return Err(bad_file(message!("The file has no column “{name}”.", name = name)));
            }
            chosen.insert(key, *field);
        }
        for place in 0..self.columns.len() {
            let Some(Some(field)) = self.chosen(place) else { continue };
            if self.has(field) {
                let message = message!("Two columns were chosen for {field}.", field = field);
                return Err(bad_file(message));
            }
            self.assign(place, field);
        }
        Ok(())
    }

    fn chosen(&self, place: usize) -> Option<Option<F>> {
        self.matched.chosen.get(&self.columns[place].name.to_lowercase()).copied()
    }

    /// Returns the columns that nothing is known about.
    fn guess(&mut self) -> Vec<usize> {
        let (mut guesses, mut unknown) = (Vec::new(), Vec::new());
        for place in (0..self.columns.len()).filter(|place| self.chosen(*place).is_none()) {
            match self.headings[place].guess(self.layout) {
                Some((field, rank)) => guesses.push((field, rank, place)),
                None => unknown.push(place),
            }
        }
        if !self.has(F::Reference) && !guesses.iter().any(|(field, ..)| *field == F::Reference) {
            guesses.iter_mut().filter(|it| it.0 == F::Id).for_each(|it| it.0 = F::Reference);
        }
        guesses.sort_unstable();
        for rivals in guesses.chunk_by(|one, other| one.0 == other.0) {
            let (field, best, first) = rivals[0];
            let tied: Vec<usize> = rivals.iter().filter(|it| it.1 == best).map(|it| it.2).collect();
            match tied.len() {
                _ if self.has(field) => {}
                1 => self.assign(first, field),
                _ => self.ask_which(field, &tied),
            }
        }
        unknown
    }

    fn answer(
        &self,
        label: duebook_billing::Message,
        place: usize,
        field: Option<F>,
    ) -> ImportAnswer {
        ImportAnswer::new(label, |it| {
            it.columns = [(self.columns[place].name.clone(), field)].into()
        })
    }

    fn ask_which(&mut self, field: F, places: &[usize]) {
        let answer = |place: &usize| {
            self.answer(message!("“{name}”", name = self.columns[*place].name), *place, Some(field))
        };
        let answers = places.iter().map(answer).collect();
        let message =
            message!("Several columns could hold {field}. Which one does?", field = field);
        self.questions.push(ImportQuestion { message, answers });
    }

    /// Ignoring a misspelt `end_date` would make its subscriptions go on for ever.
    fn ask_about_look_alikes(&mut self, unknown: &[usize]) {
        let mut asked = Vec::new();
        for &place in unknown {
            let wanted = |field| {
                let settled = self.has(field) || (field == F::Name && self.has(F::LastName));
                !settled && !INCIDENTAL.contains(&field) && !asked.contains(&field)
            };
            let Some(field) = self.headings[place].resembles(wanted) else { continue };
            asked.push(field);
            let answers = vec![
                self.answer(message!("Read it as {field}", field = field), place, Some(field)),
                self.answer(message!("Ignore it"), place, None),
            ];
            let message = message!(
                "The column “{column}” is not known, but looks like {field}. Is it?",
                column = self.columns[place].name,
                field = field,
            );
            self.questions.push(ImportQuestion { message, answers });
        }
    }

    pub fn missing(&self) -> Vec<FieldError> {
        let needed = [
            (F::Reference, true),
            (F::Name, !self.has(F::LastName) && !self.layout.is_foreign()),
            (F::Email, true),
            (F::Amount, true),
            (F::Every, true),
            (F::FirstCharge, !self.has(F::NextCharge)),
            (F::InstrumentType, self.has(F::Instrument)),
        ];
        let absent = needed.into_iter().filter(|(field, needed)| *needed && !self.has(*field));
        let error = |(field, _): (F, bool)| FieldError {
            field: field.to_string(),
            row: None,
            message: message!("No column holds this. Choose the one that does, or add it."),
        };
        absent.map(error).collect()
    }

    pub fn take_examples(&mut self, cells: &[Cell]) {
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            if column.example.is_empty() && !cell.text.is_empty() {
                column.example = example(column.field, &cell.text);
            }
        }
    }

    /// The columns that have something in them and are not read.
    pub fn ignored(&self) -> Vec<String> {
        let ignored = self.columns.iter().filter(|it| it.field.is_none() && !it.example.is_empty());
        ignored.map(|column| column.name.clone()).collect()
    }
}

fn name_columns(cells: &[Cell]) -> Vec<ImportColumn> {
    let mut seen = HashSet::new();
    let column = |(place, cell): (usize, &Cell)| {
        let mut name = cell.text.chars().take(EXAMPLE_CHARS).collect::<String>().trim().to_owned();
        if name.is_empty() {
            name = column_letters(place);
        }
        if !seen.insert(name.to_lowercase()) {
            name = format!("{name} ({})", column_letters(place));
        }
        ImportColumn { name, field: None, example: String::new() }
    };
    cells.iter().enumerate().map(column).collect()
}

fn example(field: Option<F>, text: &str) -> String {
    let long = |word: &str| word.chars().count() > HARMLESS_CHARS && !word.contains('@');
    let card_number = text.bytes().filter(u8::is_ascii_digit).count() > 12 && !text.contains(':');
    let secret = match field {
        Some(field) => field == F::Instrument,
        None => card_number || text.split_whitespace().any(long),
    };
    if secret { Secret::new(text).masked() } else { text.chars().take(EXAMPLE_CHARS).collect() }
}
