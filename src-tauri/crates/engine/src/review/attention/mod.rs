//! Needs attention: everything that waits for a person, or soon may.

mod bulk;
mod queue;
mod review;

use duebook_billing::Attention;
use serde::Serialize;
use sqlx::Row;
use ts_rs::TS;

pub use crate::subscriptions::Note;
use crate::waiting::problems;
pub use crate::waiting::problems::{
    ProblemFilter, SubscriptionProblem, SubscriptionProblemKind, awaiting_payers_title,
};
pub use bulk::{BulkAction, BulkReport, BulkRequest, BulkRow};
pub(crate) use queue::each;
pub use queue::{AttentionFilter, AttentionItem};
pub use review::{Review, Reviewed};

use crate::accounts::{self, Account};
use crate::base::commands::commands;
use crate::store::{self, Columns};
use crate::subscriptions::{IterationTarget, Target};
use crate::{Engine, Page, Result};

#[derive(Clone, Debug, Serialize, TS)]
pub struct AttentionCount {
    pub kind: Attention,
    pub count: i64,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct AttentionSummary {
    /// The kinds that have any, the most urgent first.
    pub counts: Vec<AttentionCount>,
    /// Refunds and chargebacks that are unknown or not reviewed.
    pub refunds: i64,
    /// Accounts that have a problem.
    pub accounts: Vec<Account>,
    /// The first hundred of `problems`.
    pub subscriptions: Vec<SubscriptionProblem>,
    pub problems: i64,
    /// Payers who cannot be charged yet. Together they are one item.
    pub awaiting_payers: i64,
    /// One-off and enrolment payments whose result is unknown.
    pub unknown_payments: i64,
}

commands! {
    for Engine;
    attention_summary(()) -> AttentionSummary = summary;
    /// The most urgent kind first, and the oldest first within a kind.
    list_attention(AttentionFilter) -> Page<AttentionItem> = queue::list;
    /// Why subscriptions are not charged, then stray payments, then possible duplicates.
    list_problems(ProblemFilter) -> Page<SubscriptionProblem> = problems::list;
    /// Takes a possible duplicate out of Needs attention for good.
    mark_not_duplicate(Target) -> () = review::mark_not_duplicate;
    /// Every charge that matches, for a bulk action. Refused if they are too many for one.
    select_attention(AttentionFilter) -> Vec<IterationTarget> = queue::select;
    /// Acts on many charges, each by itself, and says what became of each.
    bulk(BulkRequest) -> BulkReport = bulk::run;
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
    let problems = problems::page(&mut read, None, engine.now()).await?;
    let unknown =
        sqlx::query_scalar("SELECT count(*) FROM one_off_attempts WHERE status = 'unknown'");
    Ok(AttentionSummary {
        counts: counts(&mut read).await?,
        refunds: crate::money::refunds::attention_count(&mut read).await?,
        accounts,
        subscriptions: problems.items,
        problems: problems.total,
        awaiting_payers: problems::awaiting_payers(&mut read).await?,
        unknown_payments: unknown.fetch_one(&mut *read).await?,
    })
}
