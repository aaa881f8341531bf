//! Which facts each figure is the sum of. A total and its rows share this one condition.

use chrono::{Days, NaiveDate};
use duebook_billing::{Currency, message, words};
use serde::{Deserialize, Serialize};
use sqlx::{QueryBuilder, Row, Sqlite};
use ts_rs::TS;

use super::FactReader;
use super::revenue::Movement;
use crate::store::Columns;
use crate::{Error, Result};

/// The parts of Outstanding: days since the due date.
pub(super) const AGES: [(&str, u64, u64); 4] =
    [("0-30", 0, 30), ("31-60", 31, 60), ("61-90", 61, 90), ("91+", 91, 36_500)];

words! {
    pub enum Figure {
        Collected = "collected",
        Recovered = "recovered",
        Refunded = "refunded",
        WrittenOff = "written_off",
        /// By a cancel.
        Forgiven = "forgiven",
        /// Every payment that a person recorded.
        PaidElsewhere = "paid_elsewhere",
        /// At the end of the period.
        Outstanding = "outstanding",
        /// Monthly recurring revenue at the end of the period.
        Revenue = "revenue",
        RevenueMovement = "revenue_movement",
        FirstAttempted = "first_attempted",
        FirstFailed = "first_failed",
        LaterPaid = "later_paid",
        Failures = "failures",
        Forecast = "forecast",
    }
}

/// Names a set of rows. Both days are included.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Selection {
    pub figure: Figure,
    /// An age, a movement, a reason or an attempt's number.
    pub part: Option<String>,
    pub from: NaiveDate,
    pub to: NaiveDate,
    pub currency: Currency,
    pub account: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Total {
    pub amount_minor: i64,
    /// How many rows.
    pub count: i64,
    /// Pass it to `report_rows`.
    pub rows: Selection,
}

pub(crate) fn check_period(from: NaiveDate, to: NaiveDate) -> Result<()> {
    use chrono::Datelike;
    for (field, date) in [("from", from), ("to", to)] {
        if !(1970..=2200).contains(&date.year()) {
            return Err(Error::field(field, message!("Give a date from 1970 to 2200.")));
        }
    }
    match from <= to {
        true => Ok(()),
        false => Err(Error::field("to", message!("The period ends before it starts."))),
    }
}

impl Figure {
    fn facts(self) -> &'static str {
        match self {
            Self::Collected => "f.kind = 'collected'",
            Self::Recovered => "f.kind = 'collected' AND f.part = 'recovered'",
            Self::Refunded => "f.kind = 'refunded'",
            Self::WrittenOff => "f.kind = 'resolved' AND f.part = 'written_off'",
            Self::PaidElsewhere => "f.kind = 'resolved' AND f.part = 'paid_elsewhere'",
            Self::Forgiven => "f.kind = 'resolved' AND f.part = 'forgiven'",
            Self::Outstanding => "f.kind = 'owed'",
            Self::Revenue | Self::RevenueMovement => "f.kind = 'revenue'",
            Self::FirstAttempted => "f.kind = 'first_attempt'",
            Self::FirstFailed => "f.kind = 'first_attempt' AND f.part != 'paid'",
            Self::LaterPaid => "f.kind = 'first_attempt' AND f.part NOT IN ('paid', 'unpaid')",
            Self::Failures => "f.kind = 'failure'",
            Self::Forecast => "f.kind = 'forecast'",
        }
    }

    /// Adds the `WHERE` clause on the table `f`.
    pub(super) fn filter(
        self,
        query: &mut QueryBuilder<Sqlite>,
        from: NaiveDate,
        to: NaiveDate,
        account: Option<i64>,
    ) {
        query.push(" WHERE ").push(self.facts()).push(" AND f.day <= ").push_bind(to.to_string());
        match self {
            Self::Outstanding => query.push(" AND f.until > ").push_bind(to.to_string()),
            Self::Revenue => &mut *query,
            _ => query.push(" AND f.day >= ").push_bind(from.to_string()),
        };
        if let Some(account) = account {
            query.push(" AND f.account_id = ").push_bind(account);
        }
    }
}

/// The due dates that have this age on `day`.
pub(super) fn due_dates(age: &str, day: NaiveDate) -> Option<(NaiveDate, NaiveDate)> {
    let (_, least, most) = AGES.into_iter().find(|(name, ..)| *name == age)?;
    Some((day - Days::new(most), day - Days::new(least)))
}

struct Cell {
    day: NaiveDate,
    account_id: i64,
    currency: Currency,
    part: String,
    count: i64,
    amount_minor: i64,
}

/// One figure over a period, by account, currency and part. Those that are charted are also by day.
pub(super) struct Sums {
    figure: Figure,
    from: NaiveDate,
    to: NaiveDate,
    account: Option<String>,
    cells: Vec<Cell>,
}

impl FactReader {
    pub(super) async fn sums(
        &mut self,
        figure: Figure,
        from: NaiveDate,
        to: NaiveDate,
    ) -> Result<Sums> {
        let owed = figure == Figure::Outstanding;
        let (select, end) = match figure {
            Figure::Outstanding => (
                "SELECT day, account_id, currency, '' AS part, count(*) AS count,
                        sum(amount_minor) AS amount_minor FROM facts f INDEXED BY facts_owed",
                " GROUP BY 1, 2, 3",
            ),
            Figure::Collected | Figure::Refunded | Figure::Forecast => {
                ("SELECT * FROM fact_totals f", " AND count > 0")
            }
            _ => (
                "SELECT min(day) AS day, account_id, currency, part, sum(count) AS count,
                        sum(amount_minor) AS amount_minor FROM fact_totals f",
                " AND f.count > 0 GROUP BY 2, 3, 4",
            ),
        };
        let mut query = QueryBuilder::new(select);
        figure.filter(&mut query, from, to, self.account_id());
        query.push(end);
        let mut cells = Vec::new();
        for row in query.build().fetch_all(&mut *self.read).await? {
            let (day, mut part, mut count): (NaiveDate, String, i64) =
                (row.parsed("day")?, row.try_get("part")?, row.try_get("count")?);
            if owed {
                let age = AGES.iter().rfind(|(_, least, _)| day + Days::new(*least) <= to);
                part = age.map_or("", |(name, ..)| name).to_owned();
            } else if figure == Figure::Revenue {
                count *= part.parse().map_or(0, Movement::subscriptions);
            }
            let (account_id, currency) = (row.try_get("account_id")?, row.parsed("currency")?);
            cells.push(Cell {
                day,
                account_id,
                currency,
                part,
                count,
                amount_minor: row.try_get("amount_minor")?,
            });
        }
        Ok(Sums { figure, from, to, account: self.account.clone(), cells })
    }
}

impl Sums {
    pub fn currencies(&self) -> impl Iterator<Item = Currency> {
        self.cells.iter().map(|cell| cell.currency)
    }

    fn add_up(&self, currency: Currency, wanted: impl Fn(&Cell) -> bool) -> Total {
        let cells = self.cells.iter().filter(|cell| cell.currency == currency && wanted(cell));
        let (count, amount_minor) =
            cells.fold((0, 0), |sum, cell| (sum.0 + cell.count, sum.1 + cell.amount_minor));
        let Self { figure, from, to, .. } = *self;
        let rows =
            Selection { figure, part: None, from, to, currency, account: self.account.clone() };
        Total { amount_minor, count, rows }
    }

    pub fn total(&self, currency: Currency) -> Total {
        self.add_up(currency, |_| true)
    }

    pub fn part(&self, currency: Currency, part: &str) -> Total {
        let mut total = self.add_up(currency, |cell| cell.part == part);
        total.rows.part = Some(part.to_owned());
        total
    }

    /// Every part that has rows.
    pub fn parts(&self, currency: Currency) -> Vec<Total> {
        let cells = self.cells.iter().filter(|cell| cell.currency == currency);
        let parts: std::collections::BTreeSet<&str> =
            cells.map(|cell| cell.part.as_str()).collect();
        parts.into_iter().map(|part| self.part(currency, part)).collect()
    }

    pub fn between(&self, currency: Currency, from: NaiveDate, to: NaiveDate) -> Total {
        let mut total = self.add_up(currency, |cell| (from..=to).contains(&cell.day));
        (total.rows.from, total.rows.to) = (from, to);
        total
    }

    pub fn of_account(&self, currency: Currency, account: &crate::accounts::Account) -> Total {
        let mut total = self.add_up(currency, |cell| cell.account_id == account.id);
        total.rows.account = Some(account.name.clone());
        total
    }
}
