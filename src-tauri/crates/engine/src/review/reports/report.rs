//! The figures of one period, per currency.

use std::collections::BTreeMap;

use chrono::{Datelike, Days, Months, NaiveDate};
use duebook_billing::{Currency, words};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::catch_up::{catch_up, catch_up_briefly};
use super::churn::Churn;
use super::figure::{AGES, Sums, check_period};
use super::revenue::Movement;
use super::{FORECAST_DAYS, FactReader, Figure, Total};
use crate::{Engine, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct ReportRequest {
    /// Both days are included.
    pub from: NaiveDate,
    pub to: NaiveDate,
    #[ts(optional)]
    pub account: Option<String>,
}

words! {
    /// How long each point of a chart is.
    pub enum ChartStep { Day = "day", Week = "week", Month = "month", Year = "year" }
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct Point {
    pub collected: Total,
    pub refunded: Total,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct AccountTotals {
    pub account: String,
    pub collected: Total,
    pub refunded: Total,
    pub outstanding: Total,
    pub revenue: Total,
}

/// Rates are from 0 to 1, and `None` where there is nothing to divide by.
#[derive(Clone, Debug, Serialize, TS)]
pub struct CurrencyReport {
    pub currency: Currency,
    pub collected: Total,
    pub recovered: Total,
    pub refunded: Total,
    /// Collected less refunded.
    pub net_minor: i64,
    pub written_off: Total,
    pub forgiven: Total,
    pub paid_elsewhere: Total,
    pub outstanding: Total,
    /// `0-30`, `31-60`, `61-90` and `91+` days.
    pub outstanding_by_age: Vec<Total>,
    pub revenue_at_start: Total,
    pub revenue_at_end: Total,
    /// Signed, one for each of `new`, `expansion`, `resumed`, `contraction`, `paused`, `finished`,
    /// `canceled` (voluntary churn) and `failed` (failed-payment churn).
    pub revenue_movements: Vec<Total>,
    pub voluntary_churn_rate: Option<f64>,
    pub failed_payment_churn_rate: Option<f64>,
    pub first_attempted: Total,
    pub first_failed: Total,
    pub later_paid: Total,
    pub failure_rate: Option<f64>,
    pub recovery_rate: Option<f64>,
    /// The most frequent first. A part is a reason, or `not given`.
    pub failures_by_reason: Vec<Total>,
    /// A part is the number of the attempt that paid, or `elsewhere`.
    pub recovery_by_attempt: Vec<Total>,
    /// From today, whatever the period.
    pub forecast: Total,
    pub forecast_by_week: Vec<Total>,
    pub series: Vec<Point>,
    pub accounts: Vec<AccountTotals>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct Report {
    pub today: NaiveDate,
    /// The latest changes are still being added. A change is announced once they are.
    pub updating: bool,
    pub step: ChartStep,
    /// Those that have any figure.
    pub currencies: Vec<CurrencyReport>,
}

impl ChartStep {
    /// Cuts a period at this step's calendar boundaries.
    pub(super) fn cut(self, from: NaiveDate, to: NaiveDate) -> Vec<(NaiveDate, NaiveDate)> {
        let next = |day: NaiveDate| match self {
            Self::Day => day + Days::new(1),
            Self::Week => day + Days::new((7 - day.weekday().num_days_from_monday()).into()),
            Self::Month => day - Days::new(day.day0().into()) + Months::new(1),
            Self::Year => day - Days::new(day.ordinal0().into()) + Months::new(12),
        };
        let starts =
            std::iter::successors(Some(from), |day| Some(next(*day)).filter(|day| *day <= to));
        starts.map(|start| (start, to.min(next(start) - Days::new(1)))).collect()
    }
}

pub(super) fn series(
    collected: &Sums,
    refunded: &Sums,
    currency: Currency,
    cuts: &[(NaiveDate, NaiveDate)],
) -> Vec<Point> {
    let point = |&(from, to): &(NaiveDate, NaiveDate)| Point {
        collected: collected.between(currency, from, to),
        refunded: refunded.between(currency, from, to),
    };
    cuts.iter().map(point).collect()
}

struct Period {
    sums: BTreeMap<Figure, Sums>,
    revenue_at_start: Sums,
    churn: Churn,
    cuts: Vec<(NaiveDate, NaiveDate)>,
    weeks_ahead: Vec<(NaiveDate, NaiveDate)>,
}

pub(super) async fn report(engine: &Engine, request: ReportRequest) -> Result<Report> {
    check_period(request.from, request.to)?;
    let updating = catch_up_briefly(engine).await?;
    add_up(engine, request, updating).await
}

/// Waits for every change, however long that takes.
pub(crate) async fn final_report(engine: &Engine, request: ReportRequest) -> Result<Report> {
    check_period(request.from, request.to)?;
    catch_up(engine).await?;
    add_up(engine, request, false).await
}

async fn add_up(engine: &Engine, request: ReportRequest, updating: bool) -> Result<Report> {
    let ReportRequest { from, to, account } = request;
    let mut books = FactReader::open(engine, account.as_deref()).await?;
    let (today, mut sums) = (books.today, BTreeMap::new());
    let horizon = today + Days::new(FORECAST_DAYS - 1);
    for &figure in Figure::ALL {
        let (from, to) = match figure {
            Figure::Forecast => (today, horizon),
            Figure::Outstanding => (from.min(today), to.min(today)),
            _ => (from, to),
        };
        sums.insert(figure, books.sums(figure, from, to).await?);
    }
    let eve = from - Days::new(1);
    let step = match (to - from).num_days() {
        ..=45 => ChartStep::Day,
        46..=150 => ChartStep::Week,
        151..=1100 => ChartStep::Month,
        _ => ChartStep::Year,
    };
    let period = Period {
        sums,
        revenue_at_start: books.sums(Figure::Revenue, eve, eve).await?,
        churn: books.churn(from, to).await?,
        cuts: step.cut(from, to),
        weeks_ahead: ChartStep::Week.cut(today, horizon),
    };
    let mut currencies = books.currencies_in_use().await?;
    currencies.extend(period.sums.values().flat_map(Sums::currencies));
    let currencies =
        currencies.into_iter().map(|currency| period.in_currency(currency, &books)).collect();
    Ok(Report { today, updating, step, currencies })
}

fn rate(part: &Total, whole: &Total) -> Option<f64> {
    (whole.amount_minor > 0).then(|| part.amount_minor as f64 / whole.amount_minor as f64)
}

impl Period {
    fn in_currency(&self, currency: Currency, books: &FactReader) -> CurrencyReport {
        let sums = |figure| &self.sums[&figure];
        let total = |figure| sums(figure).total(currency);
        let movement =
            |movement: &Movement| sums(Figure::RevenueMovement).part(currency, movement.as_str());
        let revenue_at_start = self.revenue_at_start.total(currency);
        let churn = |how| self.churn.rate(currency, how, revenue_at_start.amount_minor);
        let mut failures_by_reason = sums(Figure::Failures).parts(currency);
        failures_by_reason.sort_by_key(|total| -total.count);
        let mut recovery_by_attempt = sums(Figure::LaterPaid).parts(currency);
        recovery_by_attempt.sort_by_key(|total| total.rows.part.as_ref().map(String::len));
        let accounts = books.accounts.iter().map(|account| AccountTotals {
            account: account.name.clone(),
            collected: sums(Figure::Collected).of_account(currency, account),
            refunded: sums(Figure::Refunded).of_account(currency, account),
            outstanding: sums(Figure::Outstanding).of_account(currency, account),
            revenue: sums(Figure::Revenue).of_account(currency, account),
        });
        let has_rows = |it: &AccountTotals| {
            [&it.collected, &it.refunded, &it.outstanding, &it.revenue]
                .iter()
                .any(|total| total.count > 0)
        };
        CurrencyReport {
            currency,
            collected: total(Figure::Collected),
            recovered: total(Figure::Recovered),
            refunded: total(Figure::Refunded),
            net_minor: total(Figure::Collected).amount_minor - total(Figure::Refunded).amount_minor,
            written_off: total(Figure::WrittenOff),
            forgiven: total(Figure::Forgiven),
            paid_elsewhere: total(Figure::PaidElsewhere),
            outstanding: total(Figure::Outstanding),
            outstanding_by_age: AGES
                .map(|(age, ..)| sums(Figure::Outstanding).part(currency, age))
                .into(),
            revenue_at_end: total(Figure::Revenue),
            revenue_movements: Movement::ALL.iter().map(movement).collect(),
            voluntary_churn_rate: churn(Movement::Canceled),
            failed_payment_churn_rate: churn(Movement::Failed),
            revenue_at_start,
            first_attempted: total(Figure::FirstAttempted),
            first_failed: total(Figure::FirstFailed),
            later_paid: total(Figure::LaterPaid),
            failure_rate: rate(&total(Figure::FirstFailed), &total(Figure::FirstAttempted)),
            recovery_rate: rate(&total(Figure::LaterPaid), &total(Figure::FirstFailed)),
            failures_by_reason,
            recovery_by_attempt,
            forecast: total(Figure::Forecast),
            forecast_by_week: (self.weeks_ahead.iter())
                .map(|(from, to)| sums(Figure::Forecast).between(currency, *from, *to))
                .collect(),
            series: series(sums(Figure::Collected), sums(Figure::Refunded), currency, &self.cuts),
            accounts: accounts.filter(has_rows).collect(),
        }
    }
}
