//! The few figures that the first screen shows.

use std::collections::BTreeSet;

use chrono::{Datelike, Days, Months, NaiveDate};
use duebook_billing::Currency;
use serde::Serialize;
use ts_rs::TS;

use super::catch_up::catch_up_briefly;
use super::figure::Sums;
use super::report::series;
use super::{ChartStep, FactReader, Figure, Point, Total};
use crate::{Engine, Result};

const DUE_SOON_DAYS: u64 = 30;

#[derive(Clone, Debug, Serialize, TS)]
pub struct CurrencyOverview {
    pub currency: Currency,
    /// This month.
    pub collected: Total,
    /// This month.
    pub recovered: Total,
    /// In 30 days, from today.
    pub due_soon: Total,
    /// Outstanding today.
    pub at_risk: Total,
    /// Twelve, ending with this one.
    pub months: Vec<Point>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct Overview {
    pub today: NaiveDate,
    /// The latest changes are still being added. A change is announced once they are.
    pub updating: bool,
    /// The one with the most charges first.
    pub currencies: Vec<CurrencyOverview>,
}

pub(super) async fn overview(engine: &Engine, (): ()) -> Result<Overview> {
    let updating = catch_up_briefly(engine).await?;
    let mut books = FactReader::open(engine, None).await?;
    let today = books.today;
    let month = today - Days::new(today.day0().into());
    let year = month - Months::new(11);
    let collected = books.sums(Figure::Collected, year, today).await?;
    let refunded = books.sums(Figure::Refunded, year, today).await?;
    let recovered = books.sums(Figure::Recovered, month, today).await?;
    let due_soon =
        books.sums(Figure::Forecast, today, today + Days::new(DUE_SOON_DAYS - 1)).await?;
    let at_risk = books.sums(Figure::Outstanding, today, today).await?;
    let used = [&collected, &refunded, &due_soon, &at_risk].into_iter().flat_map(Sums::currencies);
    let mut used: Vec<Currency> = used.collect::<BTreeSet<_>>().into_iter().collect();
    used.sort_by_key(|currency| -collected.total(*currency).count);
    let months = ChartStep::Month.cut(year, today);
    let in_currency = |currency| CurrencyOverview {
        currency,
        collected: collected.between(currency, month, today),
        recovered: recovered.total(currency),
        due_soon: due_soon.total(currency),
        at_risk: at_risk.total(currency),
        months: series(&collected, &refunded, currency, &months),
    };
    Ok(Overview { today, updating, currencies: used.into_iter().map(in_currency).collect() })
}
