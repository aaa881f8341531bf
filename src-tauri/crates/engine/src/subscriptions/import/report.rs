//! What an import does: what comes in, what stays out, and what will be charged when.

use chrono::TimeDelta;
use chrono_tz::Tz;
use duebook_billing::{Cadence, Currency, Money, Subscription, SubscriptionStatus, Time, words};
use serde::Serialize;
use ts_rs::TS;

use super::MAX_LISTED;
use crate::FieldError;
use crate::subscriptions::entry::Entry;

const ROWS_PREVIEWED: usize = 10;
const DAYS_AHEAD: i64 = 30;

words! {
    /// Why a row is not imported, and so never charged.
    pub enum LeftOut {
        /// Or set to cancel at the end of its period.
        Canceled = "canceled",
        Finished = "finished",
        NothingLeft = "nothing_left",
        NotStarted = "not_started",
        ProviderRun = "provider_run",
        OtherAccount = "other_account",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
pub struct LeftOutCount {
    pub reason: LeftOut,
    pub count: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
pub struct DueTotal {
    pub charges: u64,
    pub total: Money,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ImportedRow {
    pub row: u64,
    pub reference: String,
    pub name: String,
    pub amount: Money,
    pub cadence: Cadence,
    pub status: SubscriptionStatus,
    /// The next date of its schedule. Only an active subscription is charged on it.
    pub next_due_at: Option<Time>,
    #[ts(type = "string")]
    pub timezone: Tz,
    /// Show its date in this zone.
    #[ts(type = "string")]
    pub account_timezone: Tz,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct ImportReport {
    pub created: u64,
    /// Rows that are here already.
    pub unchanged: u64,
    pub dry_run: bool,
    /// Of those created.
    pub awaiting_payer: u64,
    pub paused: u64,
    /// Those whose `next_charge` has passed, and waits for a person.
    pub held: u64,
    pub left_out: Vec<LeftOutCount>,
    /// What the new subscriptions will be charged, in each currency.
    pub due_today: Vec<DueTotal>,
    pub due_in_30_days: Vec<DueTotal>,
    /// The first few to be charged.
    pub soonest: Vec<ImportedRow>,
    /// The first of the `warning_count` things that deserve a look.
    pub warnings: Vec<FieldError>,
    pub warning_count: u64,
    pub ignored_columns: Vec<String>,
    pub sheet: Option<String>,
}

impl ImportReport {
    pub(super) fn warn(&mut self, warning: FieldError) {
        self.warning_count += 1;
        if self.warnings.len() < MAX_LISTED {
            self.warnings.push(warning);
        }
    }

    /// Puts a warning about the whole file first, so that it is not lost among those about rows.
    pub(super) fn warn_first(&mut self, warning: FieldError) {
        self.warning_count += 1;
        self.warnings.insert(0, warning);
        self.warnings.truncate(MAX_LISTED);
    }

    pub(super) fn leave_out(&mut self, reason: LeftOut) {
        match self.left_out.binary_search_by_key(&reason, |it| it.reason) {
            Ok(place) => self.left_out[place].count += 1,
            Err(place) => self.left_out.insert(place, LeftOutCount { reason, count: 1 }),
        }
    }

    /// Days are counted in `timezone`, which is the account's.
    pub(super) fn create(
        &mut self,
        row: u64,
        entry: &Entry,
        state: &Subscription,
        now: Time,
        timezone: Tz,
    ) {
        self.created += 1;
        self.awaiting_payer += u64::from(state.status == SubscriptionStatus::AwaitingPayer);
        self.paused += u64::from(state.status == SubscriptionStatus::Paused);
        self.held += u64::from(state.iterations.iter().any(|it| it.owed()));
        let minor = state.terms.amount_minor;
        if state.status == SubscriptionStatus::Active {
            let day = |time: Time| time.with_timezone(&timezone).date_naive();
            let last_day = day(now) + TimeDelta::days(DAYS_AHEAD);
            let mut credit_minor = state.credit_minor();
            for due in state.upcoming().map(|(_, at)| day(at)).take_while(|due| *due <= last_day) {
                let charged_minor = minor - credit_minor.min(minor);
                credit_minor -= minor - charged_minor;
                if charged_minor == 0 {
                    continue;
                }
                add(&mut self.due_in_30_days, entry.currency, charged_minor);
                if due <= day(now) {
                    add(&mut self.due_today, entry.currency, charged_minor);
                }
            }
        }
        let (status, next_due_at) = (state.status, state.upcoming().next().map(|(_, at)| at));
        let turn =
            |status, at: Option<Time>| (status != SubscriptionStatus::Active, at.is_none(), at);
        let place = (self.soonest)
            .partition_point(|it| turn(it.status, it.next_due_at) <= turn(status, next_due_at));
        if place < ROWS_PREVIEWED {
            let shown = ImportedRow {
                row,
                reference: entry.reference.clone(),
                name: entry.name.clone(),
                amount: Money { minor, currency: entry.currency },
                cadence: state.terms.schedule.cadence,
                status,
                next_due_at,
                timezone: state.terms.schedule.zone,
                account_timezone: timezone,
            };
            self.soonest.insert(place, shown);
            self.soonest.truncate(ROWS_PREVIEWED);
        }
    }
}

fn add(totals: &mut Vec<DueTotal>, currency: Currency, minor: i64) {
    match totals.binary_search_by_key(&currency, |it| it.total.currency) {
        Ok(place) => {
            totals[place].charges += 1;
            totals[place].total.minor += minor;
        }
        Err(place) => {
            totals.insert(place, DueTotal { charges: 1, total: Money { minor, currency } })
        }
    }
}
