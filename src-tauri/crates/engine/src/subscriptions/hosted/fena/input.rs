//! Checking a standing order as it was typed.

use chrono::NaiveDate;
use duebook_billing::{Currency, Message, Runner, Schedule, Terms, Time, due_time, parse_amount};
use duebook_providers::fena::{Calendar, FenaFrequency, OrderTerms, check_reference};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::accounts::{Account, AccountName};
use crate::base::error::Checks;
use crate::base::text;
use crate::subscriptions::entry::Entry;
use crate::{Engine, Error, Result};

const MAX_COUNT: u32 = 9999;
const PREVIEW_DATES: u32 = 6;

/// Every field is text as entered; an empty one is not given.
#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct FenaTermsInput {
    pub amount: String,
    /// `1 week`, `1 month`, `3 months` or `1 year`.
    pub every: String,
    /// `2027-01-31`: a working day, at least six working days ahead.
    pub first_charge: String,
    /// The number of payments. Without one there is no end.
    pub count: String,
    /// An extra payment, made when the payer authorises the order.
    pub initial_amount: String,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct NewFenaOrder {
    pub account: String,
    /// Also what the payer's bank statement shows.
    pub reference: String,
    pub name: String,
    pub email: String,
    pub description: String,
    /// A draft has no link until it is processed.
    pub draft: bool,
    /// A person has seen in Fena's dashboard that it has no order for this subscription.
    pub checked_at_fena: bool,
    #[serde(flatten)]
    pub terms: FenaTermsInput,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct FenaEdit {
    pub subscription: String,
    /// Replaces all the terms.
    #[serde(flatten)]
    pub terms: FenaTermsInput,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct FenaPreview {
    pub account: String,
    pub every: String,
    pub first_charge: String,
    pub count: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct FenaDate {
    pub due: NaiveDate,
    /// The next working day, if `due` is not one.
    pub arrives: NaiveDate,
}

fn optional<T>(
    text: &str,
    read: impl Fn(&str) -> Result<T, Message>,
) -> Result<Option<T>, Message> {
    Some(text::optional(text, 64)?).filter(|text| !text.is_empty()).map(read).transpose()
}

impl FenaTermsInput {
    /// The reference, name and e-mail address are left empty.
    pub(super) fn check(
        &self,
        calendar: &Calendar,
        now: Time,
        checks: &mut Checks,
    ) -> Option<OrderTerms> {
        let amount = checks.at("amount", text::required(&self.amount, 64).and_then(parse_amount));
        let every =
            text::required(&self.every, 64).and_then(str::parse).and_then(FenaFrequency::of);
        let frequency = checks.at("every", every);
        let first = text::required(&self.first_charge, 64).and_then(Calendar::parse_day);
        let first = first.and_then(|date| calendar.check_first_date(date, now).map(|()| date));
        let first_date = checks.at("first_charge", first);
        let count = optional(&self.count, |count| text::whole_number(count, 1..=MAX_COUNT));
        let count = checks.at("count", count);
        let initial = checks.at("initial_amount", optional(&self.initial_amount, parse_amount));
        Some(OrderTerms {
            reference: String::new(),
            amount_minor: amount?,
            first_date: first_date?,
            count: count?,
            frequency: frequency?,
            initial_minor: initial?,
            name: String::new(),
            email: String::new(),
        })
    }
}

impl NewFenaOrder {
    /// Returns the terms and the description.
    pub(super) fn check(&self, calendar: &Calendar, now: Time) -> Result<(OrderTerms, &str)> {
        let mut checks = Checks::default();
        let reference = self.reference.trim();
        checks.at("reference", check_reference(reference));
        let name = checks.at("name", text::one_line(&self.name, 255));
        let email = checks.at("email", text::email(&self.email));
        let description = checks.at("description", text::optional(&self.description, 128));
        let terms = self.terms.check(calendar, now, &mut checks);
        let build = || {
            let (name, email) = (name?.to_owned(), email?.to_owned());
            Some((
                OrderTerms { reference: reference.to_owned(), name, email, ..terms? },
                description?,
            ))
        };
        checks.finish(build())
    }
}

pub(super) fn schedule(terms: &OrderTerms, zone: chrono_tz::Tz) -> Schedule {
    Schedule { cadence: terms.frequency.cadence(), anchor: due_time(terms.first_date), zone }
}

pub(super) fn entry(account: &Account, terms: &OrderTerms, description: &str) -> Result<Entry> {
    Ok(Entry {
        card_options: Default::default(),
        unpaid: Vec::new(),
        credit_minor: 0,
        runner: Runner::Provider,
        reference: terms.reference.clone(),
        name: terms.name.clone(),
        email: terms.email.clone(),
        description: description.to_owned(),
        currency: Currency::Gbp,
        terms: Terms {
            amount_minor: terms.amount_minor,
            schedule: schedule(terms, account.timezone),
            ending: terms.ending(),
            // A bank does not try a missed payment again.
            retry_policy: "none".parse().map_err(Error::refused)?,
            keep_billing: true,
        },
        next_charge: None,
        instrument: None,
    })
}

pub(super) async fn earliest(engine: &Engine, input: AccountName) -> Result<NaiveDate> {
    let account = super::account(engine, &input.account).await?;
    Ok(super::calendar(&account)?.earliest_first_date(engine.now()))
}

pub(super) async fn preview(engine: &Engine, input: FenaPreview) -> Result<Vec<FenaDate>> {
    let FenaPreview { account, every, first_charge, count } = input;
    let account = super::account(engine, &account).await?;
    let (calendar, mut checks) = (super::calendar(&account)?, Checks::default());
    let (amount, initial_amount) = ("1".to_owned(), String::new());
    let typed = FenaTermsInput { amount, every, first_charge, count, initial_amount };
    let terms = typed.check(&calendar, engine.now(), &mut checks);
    let terms = checks.finish(terms)?;
    let schedule = schedule(&terms, account.timezone);
    let positions = 0..terms.count.unwrap_or(PREVIEW_DATES).min(PREVIEW_DATES);
    let dates = positions.map_while(|position| Some(schedule.local(position)?.date()));
    Ok(dates.map(|due| FenaDate { due, arrives: calendar.working_day_from(due) }).collect())
}
