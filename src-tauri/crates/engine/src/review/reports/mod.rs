//! The overview and the reports. Every figure is a sum of facts, and can list them.

mod catch_up;
mod churn;
mod derive;
mod fact;
mod figure;
mod overview;
mod report;
mod revenue;
mod rows;
mod updater;

use std::collections::BTreeSet;

use chrono::NaiveDate;
use chrono_tz::Tz;
use duebook_billing::Currency;

pub(crate) use catch_up::catch_up;
pub(crate) use figure::check_period;
pub use figure::{Figure, Selection, Total};
pub use overview::{CurrencyOverview, Overview};
pub(crate) use report::final_report;
pub use report::{AccountTotals, ChartStep, CurrencyReport, Point, Report, ReportRequest};
pub use rows::{ReportRow, RowsRequest};
pub(crate) use updater::FactUpdater;

use crate::accounts::{self, Account};
use crate::base::commands::commands;
use crate::store::Read;
use crate::{Engine, Page, Result};

/// Today is its first day.
const FORECAST_DAYS: u64 = 90;

commands! {
    for Engine;
    overview(()) -> Overview = overview::overview;
    report(ReportRequest) -> Report = report::report;
    /// The rows that a figure is the sum of.
    report_rows(RowsRequest) -> Page<ReportRow> = rows::page;
}

/// One consistent view of the facts.
struct FactReader {
    read: Read,
    /// The one asked for, or all.
    accounts: Vec<Account>,
    account: Option<String>,
    today: NaiveDate,
}

impl FactReader {
    async fn open(engine: &Engine, account: Option<&str>) -> Result<Self> {
        let mut read = engine.read().await?;
        let accounts = match account {
            Some(name) => vec![accounts::named(&mut read, name).await?],
            None => accounts::all(&mut read).await?,
        };
        // Where accounts are in several zones, today is the furthest that any of them has got.
        let date = |zone: Tz| engine.now().with_timezone(&zone).date_naive();
        let today = accounts.iter().map(|it| date(it.timezone)).max().unwrap_or(date(Tz::UTC));
        Ok(Self { read, accounts, account: account.map(str::to_owned), today })
    }

    /// A book of trials has no facts yet, and its report still shows its zeros.
    async fn currencies_in_use(&mut self) -> Result<BTreeSet<Currency>> {
        let query = sqlx::query_scalar::<_, String>(
            "SELECT DISTINCT currency FROM listing
             WHERE status NOT IN ('draft', 'awaiting_payer') AND (?1 IS NULL OR account_id = ?1)",
        );
        let codes = query.bind(self.account_id()).fetch_all(&mut *self.read).await?;
        Ok(codes.iter().filter_map(|code| code.parse().ok()).collect())
    }

    fn account_id(&self) -> Option<i64> {
        self.account.as_ref().and(self.accounts.first()).map(|account| account.id)
    }
}
