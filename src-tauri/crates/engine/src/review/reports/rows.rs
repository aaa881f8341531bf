//! The rows behind a figure.

use std::ops::ControlFlow;

use chrono::NaiveDate;
use duebook_billing::{Currency, message};
use futures_util::TryStreamExt;
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite};
use ts_rs::TS;

use super::catch_up::{catch_up, catch_up_briefly};
use super::figure::{check_period, due_dates};
use super::{FactReader, Figure, Selection};
use crate::base::page::{Count, Cursor, PAGE_LIMIT, cut};
use crate::store::Columns;
use crate::{Engine, Error, Page, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct RowsRequest {
    pub rows: Selection,
    #[ts(optional)]
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ReportRow {
    pub day: NaiveDate,
    pub amount_minor: i64,
    pub currency: Currency,
    /// Which part of the figure it is: a movement, a reason, `recovered`, `payment`; or empty.
    pub part: String,
    pub account: String,
    pub name: String,
    /// The subscription's id and reference. A one-off payment has neither.
    pub subscription: Option<String>,
    pub reference: Option<String>,
    pub description: String,
    pub iteration: Option<u32>,
    pub attempt: Option<u32>,
    /// The provider's id for the attempt, payment or refund.
    pub provider_id: Option<String>,
}

/// The order of the rows, which is that of `fact_totals` and then of the index under each total.
const ORDER: &str = "day, account_id, part, source, id, number, serial";
type Place = (NaiveDate, i64, String, String, i64, i64, i64);

const DETAILS: &str = "
    SELECT f.*, a.name AS account, p.name, s.ulid, s.reference,
           coalesce(o.description, s.description, '') AS description,
           coalesce(r.iteration, m.iteration, iif(f.number > 0, f.number), iif(f.kind = 'forecast', f.serial))
               AS iteration,
           coalesce(r.attempt, t.number) AS attempt,
           coalesce(r.provider_id, m.provider_id, t.provider_id) AS provider_id
    FROM (";

const JOINS: &str = ") f
    LEFT JOIN payments m ON f.source = 'payment' AND m.id = f.id
    LEFT JOIN one_off_attempts o ON o.ulid = m.public_id
    LEFT JOIN refunds r ON f.source = 'refund' AND r.id = f.id
    LEFT JOIN subscriptions s
           ON s.id = iif(f.source = 'subscription', f.id, coalesce(m.subscription_id, r.subscription_id))
    LEFT JOIN attempts t
           ON f.source = 'subscription' AND f.kind != 'owed'
      AND (t.subscription_id, t.iteration, t.number) = (f.id, f.number, f.serial)
    LEFT JOIN payers p ON p.id = coalesce(m.payer_id, r.payer_id, s.payer_id)
    LEFT JOIN accounts a ON a.id = f.account_id";

impl Selection {
    /// Adds a query for the facts. Those before the day `from` may be left out.
    fn facts(
        &self,
        query: &mut QueryBuilder<Sqlite>,
        books: &FactReader,
        from: NaiveDate,
    ) -> Result<()> {
        // Revenue's rows are its subscriptions, each with its movements added up.
        let by_subscription = self.figure == Figure::Revenue;
        query.push(match self.figure {
            Figure::Revenue => {
                "SELECT source, id, number, kind, 0 AS serial, '' AS part, max(day) AS day, account_id,
                        currency, sum(amount_minor) AS total FROM facts f INDEXED BY facts_of_revenue"
            }
            Figure::Outstanding => {
                "SELECT *, amount_minor AS total FROM facts f INDEXED BY facts_owed"
            }
            _ => {
                "SELECT source, id, number, f.kind, serial, f.part, f.day, f.account_id, f.currency,
                        d.amount_minor AS total
                 FROM fact_totals f CROSS JOIN facts d USING (kind, day, account_id, currency, part)"
            }
        });
        self.figure.filter(query, from, self.to, books.account_id());
        query.push(" AND f.currency = ").push_bind(self.currency.as_str());
        match (&self.part, self.figure) {
            (None, _) => {}
            (Some(age), Figure::Outstanding) => {
                let (first, last) = due_dates(age, self.to)
                    .ok_or_else(|| Error::field("part", message!("There is no such age.")))?;
                query.push(" AND f.day BETWEEN ").push_bind(first.to_string());
                query.push(" AND ").push_bind(last.to_string());
            }
            (Some(part), _) => drop(query.push(" AND f.part = ").push_bind(part)),
        }
        query.push(if by_subscription { " GROUP BY f.id HAVING total != 0" } else { "" });
        Ok(())
    }

    /// Oldest first. A `limit` of -1 is all of them.
    fn rows(
        &self,
        books: &FactReader,
        after: Option<Place>,
        limit: i64,
    ) -> Result<QueryBuilder<Sqlite>> {
        let mut query = QueryBuilder::new(DETAILS);
        let from = after.as_ref().map_or(self.from, |(day, ..)| self.from.max(*day));
        self.facts(query.push("SELECT * FROM ("), books, from)?;
        query.push(")");
        if let Some((day, account_id, part, source, id, number, serial)) = after {
            let mut values = query.push(format_args!(" WHERE ({ORDER}) > (")).separated(", ");
            values.push_bind(day.to_string()).push_bind(account_id).push_bind(part);
            values.push_bind(source).push_bind(id).push_bind(number).push_bind(serial);
            query.push(")");
        }
        query.push(format_args!(" ORDER BY {ORDER} LIMIT {limit}")).push(JOINS);
        Ok(query)
    }

    async fn count(&self, books: &mut FactReader) -> Result<Count> {
        let sums = books.sums(self.figure, self.from, self.to).await?;
        let total = match &self.part {
            Some(part) => sums.part(self.currency, part),
            None => sums.total(self.currency),
        };
        Ok(total.count.into())
    }
}

fn place(row: &SqliteRow) -> sqlx::Result<Place> {
    let (day, part, source) = (row.parsed("day")?, row.try_get("part")?, row.try_get("source")?);
    let [account_id, id, number, serial] =
        ["account_id", "id", "number", "serial"].map(|column| row.try_get(column));
    Ok((day, account_id?, part, source, id?, number?, serial?))
}

fn row(row: &SqliteRow) -> sqlx::Result<ReportRow> {
    Ok(ReportRow {
        day: row.parsed("day")?,
        amount_minor: row.try_get("total")?,
        currency: row.parsed("currency")?,
        part: row.try_get("part")?,
        account: row.try_get("account")?,
        name: row.try_get("name")?,
        subscription: row.try_get("ulid")?,
        reference: row.try_get("reference")?,
        description: row.try_get("description")?,
        iteration: row.try_get("iteration")?,
        attempt: row.try_get("attempt")?,
        provider_id: row.try_get("provider_id")?,
    })
}

pub(super) async fn page(engine: &Engine, request: RowsRequest) -> Result<Page<ReportRow>> {
    let (selection, cursor) = (request.rows, Cursor::parse(request.cursor.as_deref())?);
    check_period(selection.from, selection.to)?;
    catch_up_briefly(engine).await?;
    let mut books = FactReader::open(engine, selection.account.as_deref()).await?;
    let count = match cursor.count {
        Some(count) => count,
        None => selection.count(&mut books).await?,
    };
    let mut query = selection.rows(&books, cursor.after, PAGE_LIMIT)?;
    let mut rows = query.build().fetch_all(&mut *books.read).await?;
    let page = cut(&mut rows, count, place)?;
    Ok(page.with(rows.iter().map(row).collect::<sqlx::Result<_>>()?))
}

impl Engine {
    /// Calls `visit` for every row of a figure, oldest first, until it breaks.
    pub async fn each_report_row(
        &self,
        selection: &Selection,
        mut visit: impl FnMut(ReportRow) -> ControlFlow<()>,
    ) -> Result<()> {
        check_period(selection.from, selection.to)?;
        catch_up(self).await?;
        let mut books = FactReader::open(self, selection.account.as_deref()).await?;
        let mut query = selection.rows(&books, None, -1)?;
        let mut rows = query.build().fetch(&mut *books.read);
        while let Some(next) = rows.try_next().await? {
            if visit(row(&next)?).is_break() {
                break;
            }
        }
        Ok(())
    }
}
