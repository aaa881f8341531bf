//! Needs attention: everything that waits for a person, or soon may.

mod bulk;
mod needs;
mod queue;
mod review;

use duebook_billing::Attention;
use serde::Serialize;
use ts_rs::TS;

pub use crate::subscriptions::Note;
use crate::waiting::kind::Subject;
pub use crate::waiting::kind::{NeedKind, SubscriptionProblemKind};
pub use crate::waiting::problems::{ProblemFilter, SubscriptionProblem, awaiting_payers_title};
pub use crate::waiting::query::NeedCount;
use crate::waiting::{problems, query};
pub use bulk::{BulkAction, BulkReport, BulkRequest, BulkRow, BulkWriteOff};
pub use needs::{Need, NeedDetails, NeedFilter};
pub(crate) use queue::each;
pub use queue::{AttentionFilter, AttentionItem};
pub use review::{Review, Reviewed};

use crate::accounts::Account;
use crate::base::commands::commands;
use crate::subscriptions::{IterationTarget, Target};
use crate::{Engine, Page, Result};

#[derive(Clone, Debug, Serialize, TS)]
pub struct AttentionCount {
    pub kind: Attention,
    pub count: i64,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct AttentionSummary {
    /// How many items there are, of all kinds.
    pub total: i64,
    /// The kinds that have any, the most urgent first. The other fields are parts of this.
    pub kinds: Vec<NeedCount>,
    /// The kinds of charge that have any, the most urgent first.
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
    /// Items of every kind, the most urgent kind first.
    list_needs(NeedFilter) -> Page<Need> = needs::list;
    /// Charges only: the most urgent kind first, and the oldest first within a kind.
    list_attention(AttentionFilter) -> Page<AttentionItem> = queue::list;
    /// Why subscriptions are not charged, then those to resume, stray payments and possible duplicates.
    list_problems(ProblemFilter) -> Page<SubscriptionProblem> = problems::list;
    /// Takes a possible duplicate out of Needs attention for good.
    mark_not_duplicate(Target) -> () = review::mark_not_duplicate;
    /// Every charge that matches, for a bulk action. Refused if they are too many for one.
    select_attention(AttentionFilter) -> Vec<IterationTarget> = queue::select;
    /// Acts on many charges, each by itself, and says what became of each.
    bulk(BulkRequest) -> BulkReport = bulk::run;
    /// The bulk write-off, with a reason.
    bulk_write_off(BulkWriteOff) -> BulkReport = bulk::write_off;
    mark_reviewed(Reviewed) -> () = review::mark;
}

async fn summary(engine: &Engine, (): ()) -> Result<AttentionSummary> {
    let (mut read, now) = (engine.read().await?, engine.now());
    let (mut kinds, problems) = problems::first_page(&mut read, now).await?;
    let mut others = NeedKind::ALL.to_vec();
    others.retain(|kind| kind.subject() != Subject::Subscription);
    kinds.extend(query::counts(&mut read, &others, now).await?);
    kinds.sort_by_key(|it| it.kind);
    let count = |kind: NeedKind| kinds.iter().find(|it| it.kind == kind).map_or(0, |it| it.count);
    let charges =
        Attention::ALL.iter().map(|&kind| AttentionCount { kind, count: count(kind.into()) });
    let accounts = query::items(&mut read, NeedKind::Account, None, None, now).await?;
    let awaiting = query::items(&mut read, NeedKind::AwaitingPayers, None, None, now).await?;
    Ok(AttentionSummary {
        total: kinds.iter().map(|it| it.count).sum(),
        counts: charges.filter(|it| it.count > 0).collect(),
        refunds: count(NeedKind::Refund),
        accounts: needs::accounts(&mut read, &accounts).await?,
        subscriptions: problems.items,
        problems: problems.total,
        awaiting_payers: awaiting.iter().map(|it| it.position.other).sum(),
        unknown_payments: count(NeedKind::UnknownPayment),
        kinds,
    })
}
