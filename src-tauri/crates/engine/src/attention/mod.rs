//! Needs attention: everything that waits for a person, or soon may.

mod bulk;
mod queue;
mod review;

use duebook_billing::{Attention, Message};
use serde::Serialize;
use sqlx::Row;
use ts_rs::TS;

pub use bulk::{BulkAction, BulkReport, BulkRequest, BulkRow};
pub(crate) use queue::each;
pub use queue::{AttentionFilter, AttentionItem};
pub use review::{Note, Review, Reviewed};

use crate::accounts::{self, Account};
use crate::commands::commands;
use crate::page::PAGE_SIZE;
use crate::store::{self, Columns};
use crate::subscriptions::IterationTarget;
use crate::{Engine, Page, Result};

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
    list_attention(AttentionFilter) -> Page<AttentionItem> = queue::list;
    /// Every charge that matches, for a bulk action. Refused if they are too many for one.
    select_attention(AttentionFilter) -> Vec<IterationTarget> = queue::select;
    /// Acts on many charges, each by itself, and says what became of each.
    bulk(BulkRequest) -> BulkReport = bulk::run;
    save_note(Note) -> () = review::save_note;
    mark_reviewed(Reviewed) -> () = review::mark;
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
                        UNION ALL SELECT id FROM subscriptions WHERE warning_from <= ?)
         ORDER BY s.id LIMIT ?",
    );
    let mut subscriptions = Vec::new();
    for row in
        query.bind(engine.now().timestamp()).bind(PAGE_SIZE as i64).fetch_all(&mut *read).await?
    {
        subscriptions.push(SubscriptionProblem {
            id: row.try_get("ulid")?,
            reference: row.try_get("reference")?,
            name: row.try_get("name")?,
            problem: row.json("problem")?,
        });
    }
    for it in crate::payments::strays(&mut read).await? {
        let (id, reference, name, problem) = (it.subscription, it.reference, it.name, it.advice);
        if subscriptions.iter().all(|listed| listed.id != id) {
            subscriptions.push(SubscriptionProblem { id, reference, name, problem });
        }
    }
    let refunds = crate::refunds::attention_count(&mut read).await?;
    Ok(AttentionSummary { refunds, counts: counts(&mut read).await?, accounts, subscriptions })
}
