//! Needs attention: everything that waits for a person, or soon may.

use duebook_billing::{Attention, Message};
use serde::{Deserialize, Serialize};
use sqlx::Row;
use ts_rs::TS;

use crate::accounts::{self, Account};
use crate::commands::commands;
use crate::page::{PAGE_SIZE, offset};
use crate::store::{self, Columns, Scope};
use crate::subscriptions::{Instruments, IterationView, SubscriptionBrief};
use crate::{Engine, Page, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct AttentionFilter {
    pub kind: Option<Attention>,
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct AttentionItem {
    pub kind: Attention,
    pub subscription: SubscriptionBrief,
    pub iteration: IterationView,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct AttentionCount {
    pub kind: Attention,
    pub count: i64,
}

/// A subscription that the provider refuses, whose instrument cannot pay for it, or whose records
/// cannot be read.
#[derive(Clone, Debug, Serialize, TS)]
pub struct SubscriptionProblem {
    pub id: String,
    pub reference: String,
    pub name: String,
    pub problem: Message,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct AttentionSummary {
    /// The kinds that have any, the most urgent first.
    pub counts: Vec<AttentionCount>,
    /// Refunds and chargebacks that are unknown or not reviewed.
    pub refunds: i64,
    /// Accounts that have a problem.
    pub accounts: Vec<Account>,
    /// The first hundred.
    pub subscriptions: Vec<SubscriptionProblem>,
}

commands! {
    for Engine;
    attention_summary(()) -> AttentionSummary = summary;
    /// The most urgent kind first, and the oldest first within a kind.
    list_attention(AttentionFilter) -> Page<AttentionItem> = list;
}

async fn counts(read: &mut store::Read) -> Result<Vec<AttentionCount>> {
    let query = "SELECT attention, count(*) AS count FROM iterations
                 WHERE attention IS NOT NULL GROUP BY attention";
    let mut counts = Vec::new();
    for row in sqlx::query(query).fetch_all(&mut **read).await? {
        counts
            .push(AttentionCount { kind: row.parsed("attention")?, count: row.try_get("count")? });
    }
    counts.sort_by_key(|count| count.kind);
    Ok(counts)
}

async fn summary(engine: &Engine, (): ()) -> Result<AttentionSummary> {
    let mut read = engine.read().await?;
    let mut accounts = accounts::all(&mut read).await?;
    accounts.retain(|account| account.problem.is_some());
    let query = sqlx::query(
        "SELECT s.ulid, s.reference, p.name, coalesce(s.problem, s.warning) AS problem
         FROM subscriptions s JOIN payers p ON p.id = s.payer_id
         WHERE s.id IN (SELECT id FROM subscriptions WHERE problem IS NOT NULL
                        UNION SELECT id FROM subscriptions WHERE warning_from <= ?)
         ORDER BY s.id LIMIT ?",
    );
    let mut subscriptions = Vec::new();
    for row in query.bind(engine.now().timestamp()).bind(PAGE_SIZE).fetch_all(&mut *read).await? {
        subscriptions.push(SubscriptionProblem {
            id: row.try_get("ulid")?,
            reference: row.try_get("reference")?,
            name: row.try_get("name")?,
            problem: row.json("problem")?,
        });
    }
    let refunds = crate::refunds::attention_count(&mut read).await?;
    Ok(AttentionSummary { refunds, counts: counts(&mut read).await?, accounts, subscriptions })
}

async fn list(engine: &Engine, filter: AttentionFilter) -> Result<Page<AttentionItem>> {
    let (mut read, now) = (engine.read().await?, engine.now());
    let offset = offset(filter.cursor.as_deref())?;
    let mut counts = counts(&mut read).await?;
    counts.retain(|count| filter.kind.is_none_or(|kind| kind == count.kind));
    let kinds: Vec<Attention> = counts.iter().map(|count| count.kind).collect();
    let keys: Vec<(i64, u32)> = sqlx::query_as(
        "SELECT subscription_id, number FROM json_each(?) kind
         CROSS JOIN iterations ON attention = kind.value
         ORDER BY kind.key, due_at, subscription_id LIMIT ? OFFSET ?",
    )
    .bind(store::json(&kinds)?)
    .bind(PAGE_SIZE)
    .bind(offset)
    .fetch_all(&mut *read)
    .await?;
    let mut ids: Vec<i64> = keys.iter().map(|(id, _)| *id).collect();
    ids.sort_unstable();
    ids.dedup();
    let records = store::load(&mut read, &ids, Scope::Live, now).await?.records;
    let instruments = Instruments::of(&mut read, &records).await?;
    let item = |(id, number): (i64, u32)| {
        let record = records.iter().find(|record| record.id == id)?;
        let iteration = record.state.iteration(number)?;
        Some(AttentionItem {
            kind: iteration.attention()?,
            subscription: SubscriptionBrief::new(record),
            iteration: IterationView::new(record, iteration, &instruments, &record.context(now)),
        })
    };
    let total = counts.iter().map(|count| count.count).sum();
    Ok(Page::at(offset, keys.into_iter().filter_map(item).collect(), total))
}
