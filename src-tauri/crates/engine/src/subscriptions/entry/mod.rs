//! Checking a subscription as it was typed or imported. Forms and files share field names and rules.

mod card_options;
mod duplicates;
mod enter;

use chrono::{NaiveDate, NaiveDateTime};
use chrono_tz::Tz;
use duebook_billing::{
    Currency, Ending, Message, RetryPolicy, Runner, Schedule, Subscription, Terms, Time, message,
    parse_amount, parse_moment,
};
use duebook_providers::Provider;
use serde::Deserialize;
use sha2::{Digest, Sha256};
use ts_rs::TS;

pub use card_options::{CardOptions, CardOptionsInput};
pub(crate) use duplicates::DuplicateFinder;
pub(crate) use enter::{Entered, conflict, enter, start};

use crate::accounts::{self, Account};
use crate::base::error::Checks;
use crate::base::text::{self, given};
use crate::payers::instruments::{GivenInstrument, InstrumentInput};
use crate::{Engine, Result, payers};

const MAX_COUNT: u32 = 9999;
const PREVIEW_DATES: usize = 6;

/// Every field is text as entered; an empty one is not given.
#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct ScheduleInput {
    /// `1 month`, `last day of month`, `1 and 15 of month` or `06-01 and 12-01 of year`.
    pub every: String,
    /// `2027-01-31` or `2027-01-31 14:30`, in the account's zone.
    pub first_charge: String,
    pub next_charge: String,
    /// The charges still to make.
    pub count: String,
    /// The last day on which a charge may fall due.
    pub end_date: String,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct SubscriptionInput {
    /// The merchant's own, unique in the account.
    pub reference: String,
    pub name: String,
    pub email: String,
    pub description: String,
    pub amount: String,
    pub currency: String,
    #[serde(flatten)]
    pub schedule: ScheduleInput,
    #[serde(flatten)]
    pub instrument: InstrumentInput,
    /// `10 minutes|12 hours|1 day`, `none`, or empty for the default.
    pub retry_intervals: String,
    pub keep_billing: bool,
    #[serde(flatten)]
    pub card_options: CardOptionsInput,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct SchedulePreview {
    pub account: String,
    #[serde(flatten)]
    pub schedule: ScheduleInput,
}

/// A subscription that has passed every check which needs no database.
#[derive(Clone)]
pub(crate) struct Entry {
    pub runner: Runner,
    pub reference: String,
    pub name: String,
    pub email: String,
    pub description: String,
    pub currency: Currency,
    pub terms: Terms,
    pub card_options: CardOptions,
    pub next_charge: Option<NaiveDateTime>,
    /// Dates that an imported one still owes for, with their amounts. The digest leaves them out,
    /// since they depend on the day of the import.
    pub unpaid: Vec<(NaiveDate, i64)>,
    /// What an imported one has paid ahead. The digest leaves that out too.
    pub credit_minor: i64,
    pub instrument: Option<GivenInstrument>,
}

impl ScheduleInput {
    fn check(
        &self,
        zone: Tz,
        checks: &mut Checks,
    ) -> Option<(Schedule, Ending, Option<NaiveDateTime>)> {
        let cadence = checks.at("every", text::required(&self.every, 64).and_then(str::parse));
        let anchor =
            text::required(&self.first_charge, 64).and_then(|text| parse_moment(text, zone));
        let anchor = checks.at("first_charge", anchor);
        let next = given(&self.next_charge).map(|text| next_charge(text, anchor, zone)).transpose();
        let next = checks.at("next_charge", next);
        let ending = match (given(&self.count), given(&self.end_date)) {
            (None, None) => Some(Ending::Never),
            (Some(count), None) => {
                let count = checks.at("count", text::whole_number(count, 1..=MAX_COUNT));
                count.map(|count| Ending::After { count })
            }
            (None, Some(date)) => {
                checks.at("end_date", end_date(date, next.flatten().or(anchor), zone))
            }
            (Some(_), Some(_)) => checks.at(
                "end_date",
                Err(message!("Give a number of charges or an end date, not both.")),
            ),
        };
        Some((Schedule { cadence: cadence?, anchor: anchor?, zone }, ending?, next?))
    }
}

/// A bare date takes the first charge's time of day, so that it can be on the schedule.
fn next_charge(
    text: &str,
    anchor: Option<NaiveDateTime>,
    zone: Tz,
) -> Result<NaiveDateTime, Message> {
    let moment = parse_moment(text, zone)?;
    let bare = text.parse::<NaiveDate>().ok().zip(anchor);
    Ok(bare.map_or(moment, |(date, anchor)| date.and_time(anchor.time())))
}

fn end_date(text: &str, first: Option<NaiveDateTime>, zone: Tz) -> Result<Ending, Message> {
    let date = parse_moment(text, zone)?.date();
    if first.is_some_and(|first| date < first.date()) {
        return Err(message!("The end date is before the first charge."));
    }
    Ok(Ending::OnDate { date })
}

fn currency(text: &str, provider: Provider) -> Result<Currency, Message> {
    let offered = provider.currencies();
    text::required(text, 64)?.parse().ok().filter(|it| offered.contains(it)).ok_or_else(|| {
        message!(
            "{provider} cannot charge in “{value}”. It takes: {choices}.",
            provider = provider.title(),
            value = text.trim(),
            choices = offered.iter().map(|it| it.as_str()).collect::<Vec<_>>().join(", "),
        )
    })
}

impl SubscriptionInput {
    pub(crate) fn check(&self, account: &Account) -> Result<Entry> {
        let provider = account.provider;
        let mut checks = Checks::default();
        let reference = checks.at("reference", text::one_line(&self.reference, 128));
        let payer = payers::check(&mut checks, provider, (&self.name, &self.email));
        let description = checks.at("description", text::optional(&self.description, 128));
        let amount = checks.at("amount", text::required(&self.amount, 64).and_then(parse_amount));
        let currency = checks.at("currency", currency(&self.currency, provider));
        let schedule = self.schedule.check(account.timezone, &mut checks);
        let instrument = self.instrument.check(provider, &mut checks);
        let retry_policy = checks.at("retry_intervals", self.retry_intervals.parse());
        let card_options = self.card_options.check(provider, &mut checks);
        let build = || {
            let (schedule, ending, next_charge) = schedule?;
            let (amount_minor, retry_policy, keep_billing) =
                (amount?, retry_policy?, self.keep_billing);
            Some(Entry {
                runner: Runner::Local,
                reference: reference?.to_owned(),
                name: payer?.0.to_owned(),
                email: payer?.1.to_owned(),
                description: description?.to_owned(),
                currency: currency?,
                terms: Terms { amount_minor, schedule, ending, retry_policy, keep_billing },
                card_options: card_options?,
                next_charge,
                unpaid: Vec::new(),
                credit_minor: 0,
                instrument: instrument?,
            })
        };
        checks.finish(build())
    }
}

impl Entry {
    /// Stored, so its recipe must not change: the same details must always give the same digest.
    pub fn digest(&self) -> String {
        let Terms { amount_minor, schedule, ending, retry_policy, keep_billing } = &self.terms;
        let instrument =
            self.instrument.as_ref().map(|it| (it.kind, it.value.expose(), it.blik_model));
        let mut details = serde_json::json!([
            [self.name, self.email.to_lowercase(), self.description],
            [amount_minor, self.currency],
            [schedule.cadence.to_string(), schedule.anchor, self.next_charge],
            match ending {
                Ending::Never => String::new(),
                Ending::OnDate { date } => date.to_string(),
                Ending::After { count } => count.to_string(),
            },
            [retry_policy.to_string(), keep_billing],
            instrument,
        ]);
        if !self.card_options.is_default() {
            details = serde_json::json!([details, self.card_options]);
        }
        text::hex(&Sha256::digest(details.to_string())[..16])
    }
}

pub(crate) async fn preview(engine: &Engine, input: SchedulePreview) -> Result<Vec<Time>> {
    let account = accounts::named(&mut *engine.read().await?, &input.account).await?;
    let mut checks = Checks::default();
    let checked = input.schedule.check(account.timezone, &mut checks);
    let (schedule, ending, next_charge) = checks.finish(checked)?;
    let retry_policy = RetryPolicy::default();
    let terms = Terms { amount_minor: 1, schedule, ending, retry_policy, keep_billing: false };
    let subscription = Subscription::start(terms, next_charge, None, engine.now());
    Ok(subscription.upcoming().take(PREVIEW_DATES).map(|(_, due_at)| due_at).collect())
}
