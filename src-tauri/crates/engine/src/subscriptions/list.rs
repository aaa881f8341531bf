//! The list of subscriptions: search, filters and sorting.

use duebook_billing::{
    Attention, Cadence, Currency, IterationStatus, Message, Runner, SubscriptionStatus, Time, words,
};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite};
use ts_rs::TS;

use crate::page::{PAGE_SIZE, offset};
use crate::store::{Columns, Read};
use crate::{Engine, Page, Result, text};

words! {
    pub enum SubscriptionSort {
        Name = "name",
        Amount = "amount",
        NextCharge = "next_charge",
        Created = "created",
    }
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct SubscriptionFilter {
    /// Every word must be in the payer's name or address, the reference or the description.
    pub search: Option<String>,
    pub status: Option<SubscriptionStatus>,
    pub account: Option<String>,
    pub payer: Option<i64>,
    pub sort: Option<SubscriptionSort>,
    pub descending: Option<bool>,
    pub cursor: Option<String>,
}

/// How one recent iteration went.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Mark {
    pub number: u32,
    pub status: IterationStatus,
    pub attention: Option<Attention>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct SubscriptionRow {
    pub id: String,
    pub reference: String,
    pub status: SubscriptionStatus,
    pub name: String,
    pub email: String,
    pub description: String,
    pub account: String,
    pub provider: Provider,
    pub runner: Runner,
    pub amount_minor: i64,
    pub currency: Currency,
    /// `None` if the stored schedule cannot be read; `problem` then says so.
    pub cadence: Option<Cadence>,
    pub timezone: String,
    pub next_charge_at: Option<Time>,
    pub problem: Option<Message>,
    /// Oldest first.
    pub marks: Vec<Mark>,
}

const COLUMNS: &str = "
    SELECT s.*, p.name, p.email, a.name AS account, a.provider,
           (SELECT json_group_array(json_object('number', number, 'status', status, 'attention', attention))
            FROM iterations WHERE subscription_id = s.id AND number > s.last_number - 6) AS marks";

impl SubscriptionFilter {
    fn query(&self, select: &'static str, search: &str) -> QueryBuilder<Sqlite> {
        let mut query = QueryBuilder::new(select);
        query.push(
            " FROM subscriptions s JOIN payers p ON p.id = s.payer_id
              JOIN accounts a ON a.id = s.account_id WHERE true",
        );
        for word in search.split_whitespace() {
            query
                .push(" AND instr(p.search_text || ' ' || s.search_text, ")
                .push_bind(word)
                .push(")");
        }
        if let Some(status) = self.status {
            query.push(" AND s.status = ").push_bind(status.as_str());
        }
        if let Some(payer) = self.payer {
            query.push(" AND s.payer_id = ").push_bind(payer);
        }
        if let Some(account) = &self.account {
            query.push(" AND a.name = ").push_bind(account);
        }
        query
    }

    fn order(&self, query: &mut QueryBuilder<Sqlite>) {
        query.push(match self.sort.unwrap_or(SubscriptionSort::Name) {
            SubscriptionSort::Name => " ORDER BY p.search_text",
            SubscriptionSort::Amount => " ORDER BY s.currency, s.amount_minor",
            SubscriptionSort::NextCharge => " ORDER BY s.next_charge_at IS NULL, s.next_charge_at",
            SubscriptionSort::Created => " ORDER BY s.id",
        });
        query.push(if self.descending == Some(true) { " DESC" } else { "" });
        query.push(", s.id");
    }
}

/// Every match, in the list's order.
pub(crate) async fn matching_ids(read: &mut Read, filter: &SubscriptionFilter) -> Result<Vec<i64>> {
    let mut query = filter.query("SELECT s.id", &text::searched(filter.search.as_deref())?);
    filter.order(&mut query);
    Ok(query.build_query_scalar().fetch_all(&mut **read).await?)
}

pub(super) async fn list(
    engine: &Engine,
    filter: SubscriptionFilter,
) -> Result<Page<SubscriptionRow>> {
    let search = text::searched(filter.search.as_deref())?;
    let (mut read, offset) = (engine.read().await?, offset(filter.cursor.as_deref())?);
    let total =
        filter.query("SELECT count(*)", &search).build_query_scalar().fetch_one(&mut *read).await?;
    let mut query = filter.query(COLUMNS, &search);
    filter.order(&mut query);
    query.push(" LIMIT ").push_bind(PAGE_SIZE).push(" OFFSET ").push_bind(offset);
    let rows = query.build().fetch_all(&mut *read).await?;
    Ok(Page::at(offset, rows.iter().map(row).collect::<sqlx::Result<_>>()?, total))
}

fn row(row: &SqliteRow) -> sqlx::Result<SubscriptionRow> {
    Ok(SubscriptionRow {
        id: row.try_get("ulid")?,
        reference: row.try_get("reference")?,
        status: row.parsed("status")?,
        name: row.try_get("name")?,
        email: row.try_get("email")?,
        description: row.try_get("description")?,
        account: row.try_get("account")?,
        provider: row.parsed("provider")?,
        runner: row.parsed("runner")?,
        amount_minor: row.try_get("amount_minor")?,
        currency: row.parsed("currency")?,
        cadence: row.parsed("every").ok(),
        timezone: row.try_get("timezone")?,
        next_charge_at: row.maybe_time("next_charge_at")?,
        problem: row.maybe_json("problem")?,
        marks: row.json("marks").unwrap_or_default(),
    })
}
