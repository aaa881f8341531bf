//! The rows of listings. Scripts depend on these field names.
//!
//! Words are given as they are stored, and a value that cannot be read is left empty, so a damaged
//! record is still listed and spoils no other. `check` names the damage.

use chrono::NaiveDate;
use duebook_billing::{Arrears, ChargeLine, Message, Period, Schedule, Time, decimal_amount};
use duebook_providers::Secret;
use serde::Serialize;
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use crate::store::{Columns, attempt_reference};

#[derive(Clone, Debug, Serialize)]
pub struct SubscriptionLine {
    pub id: String,
    pub reference: String,
    pub status: String,
    pub name: String,
    pub email: String,
    pub description: String,
    pub amount_minor: i64,
    /// The same amount, like `49.00`.
    pub amount: String,
    pub currency: String,
    pub every: String,
    pub timezone: String,
    pub next_charge_at: Option<Time>,
    pub account: String,
    /// Reports and exports count days in this zone.
    pub account_timezone: String,
    pub provider: String,
    pub runner: String,
    pub instrument_type: Option<String>,
    /// Masked.
    pub instrument: Option<String>,
    pub problem: Option<String>,
    pub created_at: Option<Time>,
    #[serde(flatten)]
    pub arrears: Arrears,
}

#[derive(Clone, Debug, Serialize)]
pub struct IterationLine {
    /// `SUBSCRIPTION-ITERATION`.
    pub id: String,
    pub subscription: String,
    pub reference: String,
    pub status: String,
    pub number: u32,
    pub due_at: Option<Time>,
    pub name: String,
    pub amount_minor: i64,
    pub amount: String,
    pub currency: String,
    pub account: String,
    /// Reports and exports count days in this zone.
    pub account_timezone: String,
    pub hold: Option<String>,
    pub resolution: Option<String>,
    pub attention: Option<String>,
    pub next_attempt_at: Option<Time>,
    pub closed_at: Option<Time>,
    pub paid_minor: i64,
    /// The first and the last day that it pays for.
    pub period_start: Option<NaiveDate>,
    pub period_end: Option<NaiveDate>,
    pub lines: Vec<ChargeLine>,
    pub note: Option<String>,
    pub write_off_reason: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct AttemptLine {
    /// `SUBSCRIPTION-ITERATION-ATTEMPT`, the reference that the provider is given.
    pub id: String,
    pub subscription: String,
    pub reference: String,
    pub status: String,
    pub iteration: u32,
    pub number: u32,
    pub reason: Option<String>,
    pub code: Option<String>,
    pub note: Option<String>,
    pub trigger: String,
    pub name: String,
    pub amount_minor: i64,
    pub amount: String,
    pub currency: String,
    pub account: String,
    /// Reports and exports count days in this zone.
    pub account_timezone: String,
    /// Masked.
    pub instrument: Option<String>,
    pub provider_id: Option<String>,
    pub started_at: Option<Time>,
    pub finished_at: Option<Time>,
}

struct Lenient<'a>(&'a SqliteRow);

impl Lenient<'_> {
    fn maybe_text(&self, column: &str) -> Option<String> {
        let bytes: Option<&[u8]> = self.0.try_get_unchecked(column).ok()?;
        Some(String::from_utf8_lossy(bytes?).into_owned())
    }

    fn text(&self, column: &str) -> String {
        self.maybe_text(column).unwrap_or_default()
    }

    fn number(&self, column: &str) -> u32 {
        self.0.try_get(column).unwrap_or_default()
    }

    fn amount_minor(&self) -> i64 {
        self.0.try_get("amount_minor").unwrap_or_default()
    }

    fn time(&self, column: &str) -> Option<Time> {
        self.0.maybe_time(column).ok()?
    }

    fn message(&self, column: &str) -> Option<String> {
        Some(self.0.maybe_json::<Message>(column).ok()??.to_string())
    }

    fn period(&self) -> sqlx::Result<Period> {
        let row = self.0;
        let (cadence, anchor, zone) =
            (row.parsed("every")?, row.parsed("anchor")?, row.parsed("timezone")?);
        let by_schedule = Schedule { cadence, anchor, zone }.period_from(row.time("due_at")?);
        Ok(row.maybe_json("period")?.unwrap_or(by_schedule))
    }

    fn instrument(&self) -> Option<String> {
        Some(Secret::new(self.maybe_text("value")?).masked())
    }
}

impl SubscriptionLine {
    pub(super) fn new(row: &SqliteRow, arrears: Arrears) -> Self {
        let row = Lenient(row);
        Self {
            id: row.text("ulid"),
            reference: row.text("reference"),
            status: row.text("status"),
            name: row.text("name"),
            email: row.text("email"),
            description: row.text("description"),
            amount_minor: row.amount_minor(),
            amount: decimal_amount(row.amount_minor()),
            currency: row.text("currency"),
            every: row.text("every"),
            timezone: row.text("timezone"),
            next_charge_at: row.time("next_charge_at"),
            account: row.text("account"),
            account_timezone: row.text("account_timezone"),
            provider: row.text("provider"),
            runner: row.text("runner"),
            instrument_type: row.maybe_text("kind"),
            instrument: row.instrument(),
            problem: row.message("problem"),
            created_at: row.time("created_at"),
            arrears,
        }
    }
}

impl IterationLine {
    pub(super) fn new(row: &SqliteRow) -> Self {
        let row = Lenient(row);
        let (subscription, number) = (row.text("ulid"), row.number("number"));
        let period = row.period().ok();
        Self {
            id: format!("{subscription}-{number}"),
            subscription,
            reference: row.text("reference"),
            status: row.text("status"),
            number,
            due_at: row.time("due_at"),
            name: row.text("name"),
            amount_minor: row.amount_minor(),
            amount: decimal_amount(row.amount_minor()),
            currency: row.text("currency"),
            account: row.text("account"),
            account_timezone: row.text("account_timezone"),
            hold: row.maybe_text("hold"),
            resolution: row.maybe_text("resolution"),
            attention: row.maybe_text("attention"),
            next_attempt_at: row.time("next_attempt_at"),
            closed_at: row.time("closed_at"),
            paid_minor: row.0.try_get("paid_minor").unwrap_or_default(),
            period_start: period.map(|it| it.start),
            period_end: period.map(|it| it.end),
            lines: row
                .0
                .json("lines")
                .unwrap_or_else(|_| vec![ChargeLine::price(row.amount_minor())]),
            note: row.maybe_text("note"),
            write_off_reason: row.maybe_text("write_off_reason"),
        }
    }
}

impl AttemptLine {
    pub(super) fn new(row: &SqliteRow) -> Self {
        let row = Lenient(row);
        let subscription = row.text("ulid");
        let (iteration, number) = (row.number("iteration"), row.number("number"));
        Self {
            id: attempt_reference(&subscription, iteration, number),
            subscription,
            reference: row.text("reference"),
            status: row.text("status"),
            iteration,
            number,
            reason: row.maybe_text("reason"),
            code: row.maybe_text("code"),
            note: row.message("note"),
            trigger: row.text("trigger"),
            name: row.text("name"),
            amount_minor: row.amount_minor(),
            amount: decimal_amount(row.amount_minor()),
            currency: row.text("currency"),
            account: row.text("account"),
            account_timezone: row.text("account_timezone"),
            instrument: row.instrument(),
            provider_id: row.maybe_text("provider_id"),
            started_at: row.time("started_at"),
            finished_at: row.time("finished_at"),
        }
    }
}
