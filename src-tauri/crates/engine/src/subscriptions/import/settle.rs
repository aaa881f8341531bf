//! Deciding the date order, the decimal mark and the account from whole columns, or asking a
//! person.

use std::collections::{BTreeMap, BTreeSet};

use duebook_billing::{Currency, message};

use super::amounts::{self, Shape};
use super::dates::WrittenDate;
use super::source::Kind;
use super::table::Table;
use super::{
    DateOrder, DecimalMark, ImportAnswer, ImportChoices, ImportField as F, ImportQuestion,
    SimilarReferences,
};
use crate::accounts::Account;

const DATES: [F; 4] = [F::FirstCharge, F::NextCharge, F::EndDate, F::PeriodStart];
const MAX_ACCOUNTS_OFFERED: usize = 20;

pub(super) struct Settled {
    /// A date column that is absent here reads the same in either order.
    pub date_orders: BTreeMap<F, DateOrder>,
    pub decimal_mark: Option<DecimalMark>,
    pub currency: Option<Currency>,
    /// In lower case. Rows of any other account are left out.
    pub from_account: Option<String>,
    pub similar_references: Option<SimilarReferences>,
}

type ValueOrQuestion<T> = Result<Option<T>, ImportQuestion>;

pub(super) fn settle(
    table: &Table,
    choices: &ImportChoices,
    account: &Account,
    questions: &mut Vec<ImportQuestion>,
) -> Settled {
    fn take<T>(asked: ValueOrQuestion<T>, questions: &mut Vec<ImportQuestion>) -> Option<T> {
        asked.map_err(|question| questions.push(question)).ok().flatten()
    }
    let (mut date_orders, mut about_dates) = (BTreeMap::new(), Vec::new());
    for field in DATES.into_iter().filter(|field| table.mapping.has(*field)) {
        let order = choices.date_order.or_else(|| take(date_order(table, field), &mut about_dates));
        date_orders.extend(order.map(|order| (field, order)));
    }
    // One answer settles every column.
    questions.extend(about_dates.into_iter().next());
    let settled = Settled {
        date_orders,
        decimal_mark: choices.decimal_mark.or_else(|| take(decimal_mark(table), questions)),
        currency: choices.currency.or_else(|| take(currency(table, account), questions)),
        from_account: take(from_account(table, choices, account), questions),
        similar_references: choices.similar_references,
    };
    let tokens_expected =
        !table.mapping.layout.is_foreign() && choices.without_instruments != Some(true);
    if tokens_expected && !table.mapping.has(F::Instrument) {
        let label = message!("The file has none: each subscription awaits its payer");
        questions.push(ImportQuestion {
            message: message!(
                "No column holds the instrument, a card token or BLIK alias. Choose the one that does, or go on without."
            ),
            answers: vec![ImportAnswer::new(label, |it| it.without_instruments = Some(true))],
        });
    }
    settled
}

/// The first date that can be read in only one order decides the order. A later date that disagrees
/// is an error.
fn date_order(table: &Table, field: F) -> ValueOrQuestion<DateOrder> {
    let mut doubtful = None;
    for row in table.rows() {
        let Some(written) = WrittenDate::parse(row.text(field)) else { continue };
        match (written.date(DateOrder::DayFirst), written.date(DateOrder::MonthFirst)) {
            (Some(_), None) => return Ok(Some(DateOrder::DayFirst)),
            (None, Some(_)) => return Ok(Some(DateOrder::MonthFirst)),
            (Some(one), Some(other)) if one != other => {
                doubtful.get_or_insert((row.number, row.text(field), one, other));
            }
            _ => {}
        }
    }
    let Some((row, value, day_first, month_first)) = doubtful else { return Ok(None) };
    let answer = |label, order| ImportAnswer::new(label, |it| it.date_order = Some(order));
    Err(ImportQuestion {
        message: message!(
            "Row {row}, column {column}: “{value}” is an ambiguous date. Does the day or the month come first?",
            row = row,
            column = table.mapping.name(field),
            value = value,
        ),
        answers: vec![
            answer(message!("The day: {date}", date = day_first), DateOrder::DayFirst),
            answer(message!("The month: {date}", date = month_first), DateOrder::MonthFirst),
        ],
    })
}

/// `1.234` is over a thousand only where another value groups its thousands with a point.
fn decimal_mark(table: &Table) -> ValueOrQuestion<DecimalMark> {
    let (mut grouped, mut decimal, mut doubtful) =
        (BTreeSet::new(), BTreeSet::new(), BTreeMap::new());
    for row in table.rows().filter(|row| row.kind(F::Amount) == Kind::Text) {
        let (number, _) = amounts::split(row.text(F::Amount));
        match amounts::shape(number) {
            Shape::Whole => {}
            Shape::Decimal(mark) => _ = decimal.insert(mark),
            Shape::Grouped(mark) => _ = grouped.insert(mark),
            Shape::Doubtful(mark) => _ = doubtful.entry(mark).or_insert((row.number, number)),
        }
    }
    decimal.extend(&grouped);
    let proved = decimal.first().copied().filter(|_| decimal.len() == 1);
    let open = |mark: DecimalMark| proved.is_none_or(|it| it != mark && grouped.is_empty());
    let Some((mark, (row, value))) = doubtful.into_iter().find(|(mark, _)| open(*mark)) else {
        return Ok(proved);
    };
    let answer = |label, mark| ImportAnswer::new(label, |it| it.decimal_mark = Some(mark));
    let whole = value.replace(['.', ','], "");
    Err(ImportQuestion {
        message: message!(
            "Row {row}, column {column}: “{value}” is an ambiguous amount. What does its mark separate?",
            row = row,
            column = table.mapping.name(F::Amount),
            value = value,
        ),
        answers: vec![
            answer(message!("Thousands: it is {amount}", amount = whole), mark.other()),
            answer(message!("Decimals: it has one too many"), mark),
        ],
    })
}

fn currency(table: &Table, account: &Account) -> ValueOrQuestion<Currency> {
    let in_heading = table.mapping.heading(F::Amount).is_some_and(|it| it.currency.is_some());
    let signed = || table.rows().all(|row| amounts::split(row.text(F::Amount)).1.is_some());
    if table.mapping.has(F::Currency) || in_heading || (table.len() > 0 && signed()) {
        return Ok(None);
    }
    let answer = |currency: &Currency| {
        ImportAnswer::new(message!("In {currency}", currency = currency), |it| {
            it.currency = Some(*currency)
        })
    };
    Err(ImportQuestion {
        message: message!("No column holds the currency. What are the amounts in?"),
        answers: account.provider.currencies().iter().map(answer).collect(),
    })
}

/// A token works only in the account that it was issued for.
fn from_account(
    table: &Table,
    choices: &ImportChoices,
    account: &Account,
) -> ValueOrQuestion<String> {
    if !table.mapping.has(F::Account) {
        return Ok(None);
    }
    let names: BTreeSet<&str> =
        table.rows().map(|row| row.text(F::Account)).filter(|name| !name.is_empty()).collect();
    let wanted = choices.from_account.as_ref().unwrap_or(&account.name).to_lowercase();
    if names.iter().any(|name| name.to_lowercase() == wanted) {
        return Ok(Some(wanted));
    }
    if names.is_empty() || (names.len() == 1 && choices.from_account.is_none()) {
        return Ok(None);
    }
    let answer = |name: &str| {
        ImportAnswer::new(message!("“{name}”", name = name), |it| {
            it.from_account = Some(name.to_owned())
        })
    };
    Err(ImportQuestion {
        message: message!(
            "No account in this export is called “{name}”. Whose subscriptions should be imported?",
            name = choices.from_account.as_ref().unwrap_or(&account.name)
        ),
        answers: names.into_iter().take(MAX_ACCOUNTS_OFFERED).map(answer).collect(),
    })
}
