//! iPOSpays' replies in the billing vocabulary.

use chrono::{Datelike, NaiveDate, TimeDelta};
use duebook_billing::{
    Ending, Execution, ExecutionResult, InstrumentKind, Message, Schedule, Snapshot,
    SubscriptionStatus, Time, due_time, local_time, message,
};
use serde::{Deserialize, Serialize};

use super::amounts::{self, Clues, Figure};
use super::wire::{Envelope, Grant, Record, Token, Transaction};
use super::{IposEnd, IposFrequency, IposUnit, SecCode};
use crate::json::Text;
use crate::reply::{Dialect, Reply};
use crate::{Provider, Remote, Secret};

/// A consumer has 60 days to dispute an ACH debit, and the banks need a few more.
const RETURN_WINDOW: TimeDelta = TimeDelta::days(70);

/// One of a customer's cards or bank accounts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Method {
    pub token: Secret,
    pub kind: InstrumentKind,
    /// Empty if it was not given as at most four digits.
    pub last4: String,
    pub brand: Option<String>,
    /// The default first.
    pub sec_codes: Vec<SecCode>,
}

/// What the client reads from [`Remote::details`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Memory {
    /// The unit in which the price came back when it was known for certain.
    pub price_unit: Option<IposUnit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub snapshot: Snapshot,
    pub frequency: Option<IposFrequency>,
    pub in_dollars: bool,
    pub tpn: String,
    pub reference_id: String,
    /// The price as it was written.
    pub raw_amount: String,
    price: Option<Figure>,
}

impl Report {
    /// The unit in which the reply gives this price. `None` if it gives another price.
    pub fn unit_of(&self, amount_minor: i64) -> Option<IposUnit> {
        let price = self.price.filter(|it| it.0 == amount_minor || it.0 == amount_minor * 100)?;
        price.price_shows(&[amount_minor])
    }
}

/// An error can come with HTTP 200 and its real status in the body.
fn status(reply: &Reply) -> u16 {
    if !reply.is_success() {
        return reply.status;
    }
    let Grant { error_code, .. } = reply.parse().unwrap_or_default();
    let Envelope { status_code, .. } = reply.parse().unwrap_or_default();
    match status_code.number().and_then(|code| u16::try_from(code).ok()) {
        _ if error_code.get().is_some_and(|code| code.starts_with("AUTH_ERR")) => 401,
        Some(code) => code,
        None => reply.status,
    }
}

pub const DIALECT: Dialect = Dialect { provider: Provider::Ipospays, status, explain };

fn explain(reply: &Reply) -> Option<String> {
    let (grant, envelope): (Grant, Envelope) = (reply.parse()?, reply.parse()?);
    let general = [&grant.error_code, &grant.error_message, &envelope.message];
    let general = general.into_iter().filter_map(Text::owned);
    let fields = violations(reply).into_iter().map(|(field, text)| format!("{field}: {text}"));
    Some(general.chain(fields).collect::<Vec<_>>().join("; "))
}

/// The fields that a 412 names, each with what is said of it.
pub fn violations(reply: &Reply) -> Vec<(String, String)> {
    let Envelope { errors, .. } = reply.parse().unwrap_or_default();
    let named = errors.0.iter().filter_map(|it| {
        let texts: Vec<_> = it.messages.0.iter().chain([&it.message]).flat_map(Text::get).collect();
        Some((reply.redact(it.field.code()?), reply.redact(texts.join(" "))))
    });
    named.collect()
}

fn kind(text: &Text) -> Option<InstrumentKind> {
    let card = text.is("CARD").then_some(InstrumentKind::CardToken);
    card.or(text.is("ACH").then_some(InstrumentKind::AchToken))
}

/// A bank account is listed once for each of its SEC codes.
pub fn methods(tokens: &[Token]) -> Vec<Method> {
    let mut methods: Vec<Method> = Vec::new();
    for row in tokens {
        let (Some(token), Some(kind)) = (row.token.get(), kind(&row.r#type)) else { continue };
        let code: Option<SecCode> = row.sec_code.get().and_then(|it| it.parse().ok());
        if let Some(known) = methods.iter_mut().find(|it| it.token.expose() == token) {
            known.sec_codes.extend(code);
            known.sec_codes.sort();
            known.sec_codes.dedup();
            continue;
        }
        let short = |it: &String| it.len() <= 4 && it.bytes().all(|byte| byte.is_ascii_digit());
        methods.push(Method {
            token: Secret::new(token),
            kind,
            last4: row.last4.owned().filter(short).unwrap_or_default(),
            brand: row.brand.code(),
            sec_codes: code.into_iter().collect(),
        });
    }
    methods
}

fn date(text: &Text) -> Option<NaiveDate> {
    let date: NaiveDate = text.get()?.get(..10)?.parse().ok()?;
    (2000..=2200).contains(&date.year()).then_some(date)
}

fn ending(record: &Record) -> Option<Ending> {
    Some(match record.end_criteria.get()?.parse().ok()? {
        IposEnd::Never => Ending::Never,
        IposEnd::Date => Ending::OnDate { date: date(&record.end_value)? },
        IposEnd::Count => {
            let count = u32::try_from(record.end_value.number()?).ok();
            Ending::After { count: count.filter(|count| *count > 0)? }
        }
    })
}

fn execution(row: &Transaction, amount: Option<i64>, schedule: Schedule) -> Option<Execution> {
    let result = match amount {
        Some(_) if row.status.is("SUCCESS") => ExecutionResult::Paid,
        None if row.status.is("SUCCESS") => ExecutionResult::AmountUnclear,
        // For cards too: the reply does not say how each payment was made.
        _ if row.status.is("FAILED") || row.status.is("RETURNED") => ExecutionResult::Returned,
        _ => ExecutionResult::Unrecognised,
    };
    Some(Execution {
        key: row.transaction_id.code()?,
        iteration: None,
        attempt: None,
        at: local_time(due_time(date(&row.payment_date)?), schedule.zone),
        amount_minor: amount,
        asked_minor: amount,
        result,
        raw_status: row.status.code().unwrap_or_default(),
    })
}

pub fn report(record: &Record, remote: &Remote, stated: Option<IposUnit>, now: Time) -> Report {
    let (rows, schedule) = (record.transactions.as_deref().unwrap_or_default(), remote.schedule);
    let in_dollars = record.currency.get().is_none() || record.currency.is("USD");
    let figure = |text: &Text| text.minor().filter(|it| *it > 0 && in_dollars).map(Figure);
    let seen = Memory::deserialize(&remote.details).unwrap_or_default().price_unit;
    let (price, figures) = (figure(&record.amount), rows.iter().map(|it| figure(&it.amount)));
    let clues = Clues { known: &remote.amounts_minor, seen, stated };
    let (amount_minor, amounts) = amounts::read(price, &figures.collect::<Vec<_>>(), clues);
    let executions = rows.iter().zip(amounts);
    let frequency = record.recurring_frequency.get().and_then(|it| it.parse().ok());
    let mut report = Report {
        snapshot: Snapshot {
            raw_status: record.status.code().unwrap_or_default(),
            amount_minor,
            cadence: frequency.and_then(IposFrequency::cadence),
            ending: ending(record),
            executions: executions.flat_map(|(row, it)| execution(row, it, schedule)).collect(),
            ..Snapshot::default()
        },
        frequency,
        in_dollars,
        tpn: record.tpn.code().unwrap_or_default(),
        reference_id: record.reference_id.code().unwrap_or_default(),
        raw_amount: record.amount.code().unwrap_or_default(),
        price,
    };
    follow_progress(&mut report.snapshot, record, schedule, now);
    report.snapshot.warning = warning(&report, rows.len(), schedule, now);
    report
}

/// No status is documented for a subscription that has run its course, so that is worked out.
fn follow_progress(snapshot: &mut Snapshot, record: &Record, schedule: Schedule, now: Time) {
    let next = date(&record.next_payment_date);
    let rows = record.transactions.iter().flatten();
    let paid = rows.filter(|it| it.status.is("SUCCESS")).count();
    let (goes_on, over) = match snapshot.ending {
        // With more payments than its count, it evidently counts in some other way.
        Some(Ending::After { count }) => (paid != count as usize, paid == count as usize),
        Some(Ending::OnDate { date }) => {
            let goes_on = next.is_some_and(|next| next <= date);
            (goes_on, !goes_on && now.with_timezone(&schedule.zone).date_naive() > date)
        }
        Some(Ending::Never) | None => (true, false),
    };
    snapshot.next_at = next.filter(|_| goes_on).map(|it| local_time(due_time(it), schedule.zone));
    snapshot.status = match snapshot.raw_status.to_ascii_uppercase().as_str() {
        "ACTIVE" if over => Some(SubscriptionStatus::Finished),
        "ACTIVE" => Some(SubscriptionStatus::Active),
        "CANCEL" | "CANCELLED" | "CANCELED" => Some(SubscriptionStatus::Canceled),
        _ => None,
    };
}

fn warning(report: &Report, rows: usize, schedule: Schedule, now: Time) -> Option<Message> {
    let Snapshot { executions, amount_minor, cadence, .. } = &report.snapshot;
    let with = |result| executions.iter().filter(move |it| it.result == result);
    // It may be the return of a payment that already counts as paid.
    let doubtful = with(ExecutionResult::Unrecognised).find(|it| now - it.at < RETURN_WINDOW);
    Some(if !report.in_dollars {
        message!("iPOSpays no longer charges it in US dollars. Check it in the portal.")
    } else if amount_minor.is_none() || with(ExecutionResult::AmountUnclear).next().is_some() {
        message!(
            "iPOSpays reports amounts that could be cents or dollars; its price reads “{amount}”. Compare that with the portal, then set the unit in the account's settings.",
            amount = report.raw_amount
        )
    } else if executions.len() < rows {
        message!("iPOSpays reports a payment without an id or a date. Check it in the portal.")
    } else if cadence.is_none() && report.frequency != IposFrequency::of(schedule.cadence) {
        message!(
            "Its schedule was changed at iPOSpays, which does not report the new days. Edit it here to enter them."
        )
    } else {
        let Execution { key, raw_status, .. } = doubtful?;
        message!(
            "Payment {id} has the status “{status}”, which Duebook does not know. Check in the portal that it was not returned.",
            id = key,
            status = raw_status
        )
    })
}
