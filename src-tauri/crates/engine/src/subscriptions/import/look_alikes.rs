//! References that a spreadsheet may have respelt, as `007` into `7`. Taking one for a new
//! subscription would charge its payer twice.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use duebook_billing::message;
use futures_util::TryStreamExt;
use sqlx::SqliteConnection;

use super::amounts::digits;
use super::row::Reader;
use super::table::Row;
use super::{ImportAnswer, ImportField as F, ImportQuestion, SimilarReferences, dates, words};
use crate::Result;
use crate::base::text::fold;

/// A spreadsheet turns the later digits of a number into zeros.
const DIGITS_KEPT: usize = 15;
const PAIRS_NAMED: usize = 20;

/// An earlier reference that a row's reference resembles.
pub(super) struct LookAlike {
    pub reference: String,
    /// The position of the row that has this reference. `None` if a stored subscription has it.
    pub place: Option<usize>,
}

/// The references of an account and of the rows so far, by their owners: payer and instrument.
#[derive(Default)]
pub(super) struct LookAlikes {
    all: Vec<LookAlike>,
    /// From the hash of an owner and a spelling to a place in `all`.
    index: HashMap<u64, usize>,
}

impl LookAlikes {
    /// Loads the references of the account's subscriptions, ended ones too, whose payer or
    /// instrument is in the file.
    pub async fn load(connection: &mut SqliteConnection, reader: &Reader) -> Result<Self> {
        let in_file: HashSet<u64> = reader.table.rows().flat_map(|row| owners_of(&row)).collect();
        let query = sqlx::query_as::<_, (String, String, String)>(
            "SELECT s.reference, p.email, coalesce(n.value, '') FROM subscriptions s
             JOIN payers p ON p.id = s.payer_id LEFT JOIN instruments n ON n.id = s.instrument_id
             WHERE s.account_id = ?",
        );
        let mut rows = query.bind(reader.account.id).fetch(connection);
        let mut found = Self::default();
        while let Some((reference, email, token)) = rows.try_next().await? {
            let mut owners = owners(&email, &token);
            owners.retain(|owner| in_file.contains(owner));
            if !owners.is_empty() {
                found.add(&owners, LookAlike { reference, place: None });
            }
        }
        Ok(found)
    }

    pub fn add_row(&mut self, row: &Row, place: usize) {
        let reference = row.text(F::Reference).to_owned();
        self.add(&owners_of(row), LookAlike { reference, place: Some(place) });
    }

    fn add(&mut self, owners: &[u64], it: LookAlike) {
        for key in keys(owners, &it.reference) {
            self.index.entry(key).or_insert(self.all.len());
        }
        self.all.push(it);
    }

    /// Whether any reference is a stored subscription's. Those come first in `all`.
    pub fn any_stored(&self) -> bool {
        self.all.first().is_some_and(|it| it.place.is_none())
    }

    /// The earliest reference that the row's resembles, so a stored one comes before one in the
    /// file.
    pub fn of(&self, row: &Row) -> Option<&LookAlike> {
        let keys = keys(&owners_of(row), row.text(F::Reference));
        self.all.get(*keys.iter().filter_map(|key| self.index.get(key)).min()?)
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn owners(email: &str, token: &str) -> Vec<u64> {
    [&*email.to_lowercase(), token]
        .into_iter()
        .filter(|it| !words::is_nothing(it))
        .map(hash)
        .collect()
}

fn owners_of(row: &Row) -> Vec<u64> {
    owners(row.text(F::Email), row.text(F::Instrument))
}

fn keys(owners: &[u64], reference: &str) -> Vec<u64> {
    let with_owners = |spelling: String| owners.iter().map(move |it| hash((it, &spelling)));
    spellings(reference).into_iter().flat_map(with_owners).collect()
}

pub(super) fn look_alike(one: &str, other: &str) -> bool {
    let others = spellings(other);
    spellings(one).iter().any(|it| others.contains(it))
}

/// What is left of a reference when it is taken for text, for a number and for a date.
fn spellings(reference: &str) -> Vec<String> {
    let folded = fold(reference);
    let tight: String = folded.trim_start_matches('\'').split_whitespace().collect();
    let mut spellings = vec![without_leading_zeros(&tight)];
    spellings.extend(as_number(&tight.replace(',', ".")));
    if tight.split([',', '.']).skip(1).all(|group| group.len() == 3 && digits(group)) {
        spellings.extend(as_number(&tight.replace([',', '.'], "")));
    }
    spellings.extend(as_date(&folded));
    spellings.dedup();
    spellings
}

/// `k7` for `k007`.
fn without_leading_zeros(text: &str) -> String {
    let mut kept = String::new();
    for character in text.chars() {
        let lone_zero = |rest: &str| !rest.ends_with(|c: char| c.is_ascii_digit());
        if character.is_ascii_digit() && kept.strip_suffix('0').is_some_and(lone_zero) {
            kept.pop();
        }
        kept.push(character);
    }
    kept
}

fn as_number(text: &str) -> Option<String> {
    let whole = text.trim_start_matches(['+', '0']);
    if whole.len() > DIGITS_KEPT && digits(whole) {
        return Some(format!("{:0<width$}", &whole[..DIGITS_KEPT], width = whole.len()));
    }
    text.parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| number.to_string())
}

/// A reference's numbers in order of size, since each country writes a date in an order of its own.
fn as_date(text: &str) -> Option<String> {
    let number = |part: &str| match (part.len(), part.parse::<u32>()) {
        (1 | 2, Ok(number)) => Some(number),
        (4, Ok(year @ 1900..=2199)) => Some(year % 100),
        (_, Ok(_)) => None,
        (_, Err(_)) => dates::month(part),
    };
    let parts = text.split(['-', '/', '.', ' ']).filter(|part| !part.is_empty());
    let mut numbers: Vec<u32> = parts.map(number).collect::<Option<_>>()?;
    numbers.sort_unstable();
    let has_month = numbers.iter().any(|number| (1..=12).contains(number));
    match numbers[..] {
        // A spreadsheet gives a month with no day its first.
        [1, one, other] | [one, other] if has_month => Some(format!("date {one} {other}")),
        [one, other, last] if has_month => Some(format!("date {one} {other} {last}")),
        _ => None,
    }
}

/// The rows that wait for the one answer about look-alikes.
#[derive(Default)]
pub(super) struct Undecided {
    /// The first such row's number and reference, the reference that it resembles, and the number
    /// of the row that has that.
    first: Option<(u64, String, String, Option<u64>)>,
    pairs: Vec<String>,
    count: u64,
}

impl Undecided {
    pub fn add(&mut self, row: &Row, other: &str, other_row: Option<u64>) {
        let value = row.text(F::Reference);
        self.first.get_or_insert_with(|| (row.number, value.into(), other.into(), other_row));
        self.count += 1;
        if self.pairs.len() < PAIRS_NAMED {
            self.pairs.push(format!("{value} ≈ {other}"));
        }
    }

    pub fn question(self, reader: &Reader) -> Option<ImportQuestion> {
        let (row, value, other, other_row) = self.first?;
        let (column, count) = (reader.table.mapping.name(F::Reference), self.count);
        let more = if count > self.pairs.len() as u64 { "; …" } else { "" };
        let pairs = self.pairs.join("; ") + more;
        let message = match other_row {
            None => message!(
                "Row {row}, column {column}: “{value}” looks like “{other}”, which is already here for the same payer or payment method. A spreadsheet may have respelt it. Are they one subscription? The answer holds for every such pair ({count}): {pairs}",
                row = row,
                column = column,
                value = value,
                other = other,
                count = count,
                pairs = pairs,
            ),
            Some(earlier) => message!(
                "Row {row}, column {column}: “{value}” looks like “{other}” in row {earlier}, which has the same payer or payment method. Are they one subscription? The answer holds for every such pair ({count}): {pairs}",
                row = row,
                column = column,
                value = value,
                other = other,
                earlier = earlier,
                count = count,
                pairs = pairs,
            ),
        };
        let answer = |label, it| ImportAnswer::new(label, |all| all.similar_references = Some(it));
        let answers = vec![
            answer(message!("One subscription: charge it once"), SimilarReferences::Same),
            answer(message!("Two subscriptions: charge both"), SimilarReferences::Separate),
        ];
        Some(ImportQuestion { message, answers })
    }
}
