//! One action on many charges. Each goes through the ordinary command, so the same rules hold.

use std::collections::{BTreeMap, HashSet};

use duebook_billing::{
    Currency, Message, Money, Reason, Runner, SubscriptionStatus, message, words,
};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Reviewed;
use super::queue::at_stake_minor;
use super::review::needs_no_attention;
use crate::base::text;
use crate::subscriptions::{
    IterationTarget, IterationView, MAX_NOTE_CHARS, RetryTarget, SubscriptionDetail, Target,
    WriteOff,
};
use crate::{Engine, Error, Result};

pub(super) const MAX_ROWS: usize = 2000;

words! {
    pub enum BulkAction {
        Retry = "retry",
        Approve = "approve",
        Skip = "skip",
        /// Resumes the whole subscription, if it has failed.
        Resume = "resume",
        /// Cancels the whole subscription.
        Cancel = "cancel",
        WriteOff = "write_off",
        PaidElsewhere = "paid_elsewhere",
        MarkReviewed = "mark_reviewed",
    }
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct BulkRequest {
    pub action: BulkAction,
    pub charges: Vec<IterationTarget>,
    /// Only say what would be done.
    pub dry_run: bool,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct BulkWriteOff {
    pub charges: Vec<IterationTarget>,
    /// Kept with each of them.
    pub reason: String,
    /// Only say what would be done.
    pub dry_run: bool,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct BulkRow {
    pub charge: IterationTarget,
    /// Empty, with no amount, if the subscription cannot be found or read.
    pub name: String,
    pub amount: Option<Money>,
    /// What canceling its subscription forgives. Only a cancel has it.
    pub forgiven: Option<Money>,
    /// Why it was, or would be, left as it is.
    pub refusal: Option<Message>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct BulkReport {
    pub rows: Vec<BulkRow>,
    /// The rows with no refusal, and their amounts by currency.
    pub count: usize,
    pub totals: Vec<Money>,
    /// What those rows forgive, by currency.
    pub forgiven: Vec<Money>,
}

impl BulkAction {
    fn refusal(
        self,
        subscription: &SubscriptionDetail,
        iteration: &IterationView,
    ) -> Option<Message> {
        let availability = match self {
            Self::Retry
                if iteration.actions.retry.allowed && marked_invalid(subscription, iteration) =>
            {
                return Some(message!(
                    "Its payment method was declined as invalid. Replace it, or retry this charge by itself."
                ));
            }
            Self::Retry if subscription.brief.status == SubscriptionStatus::Paused => {
                return Some(message!(
                    "The subscription is paused, so retry this charge by itself."
                ));
            }
            Self::Retry => &iteration.actions.retry,
            // Such a charge may have been made already, which somebody must check one by one.
            Self::Approve if iteration.hold == Some(duebook_billing::Hold::Restored) => {
                return Some(message!(
                    "It may have been charged before the restore, so approve it by itself."
                ));
            }
            Self::Approve => &iteration.actions.approve,
            Self::Skip => &iteration.actions.skip,
            // Somebody chose to pause or cancel it, which a retry of many must not undo.
            Self::Resume if subscription.brief.status != SubscriptionStatus::Failed => {
                return Some(message!("Only failed subscriptions are resumed in bulk."));
            }
            Self::Resume => &subscription.actions.resume,
            Self::Cancel => &subscription.actions.cancel,
            Self::WriteOff | Self::PaidElsewhere => &iteration.actions.resolve,
            Self::MarkReviewed => {
                return iteration.attention.is_none().then(|| needs_no_attention(iteration.number));
            }
        };
        availability.why_not.clone()
    }

    async fn apply(self, engine: &Engine, target: IterationTarget, reason: &str) -> Result<()> {
        let IterationTarget { subscription, iteration } = target.clone();
        match self {
            Self::Retry => {
                engine.retry(RetryTarget { subscription, iteration: Some(iteration) }).await
            }
            Self::Approve => engine.approve_iteration(target).await,
            Self::Skip => engine.skip_iteration(target).await,
            Self::Resume => engine.resume_subscription(Target { subscription }).await,
            Self::Cancel => engine.cancel_subscription(Target { subscription }).await,
            Self::WriteOff => {
                let reason = Some(reason.to_owned());
                let input = WriteOff { subscription, iteration, reason, dry_run: None };
                engine.write_off_debt(input).await.map(drop)
            }
            Self::PaidElsewhere => engine.mark_paid_elsewhere(target).await,
            Self::MarkReviewed => engine.mark_reviewed(Reviewed { target, reviewed: true }).await,
        }
    }
}

/// Card networks forbid trying such a card again, so it takes a decision of its own.
fn marked_invalid(subscription: &SubscriptionDetail, iteration: &IterationView) -> bool {
    let instrument = &subscription.instrument;
    // A provider that runs the subscription reports only the reason, which blocks nothing here.
    let reported = subscription.brief.runner == Runner::Provider
        && iteration.attempts.last().is_some_and(|last| {
            last.reason == Some(Reason::InstrumentInvalid) && last.instrument == *instrument
        });
    reported || instrument.as_ref().is_some_and(|it| it.blocked)
}

async fn preview(engine: &Engine, action: BulkAction, charge: IterationTarget) -> BulkRow {
    let detail =
        engine.show_subscription(Target { subscription: charge.subscription.clone() }).await;
    let detail = match detail {
        Ok(detail) => detail,
        Err(error) => {
            return BulkRow {
                charge,
                name: String::new(),
                amount: None,
                forgiven: None,
                refusal: Some(error.message),
            };
        }
    };
    let iteration = detail.iterations.iter().find(|it| it.number == charge.iteration);
    BulkRow {
        amount: iteration
            .map(|it| Money { minor: at_stake_minor(it), currency: detail.brief.currency }),
        forgiven: (action == BulkAction::Cancel).then_some(Money {
            minor: detail.cancel_debt.forgivable_minor,
            currency: detail.brief.currency,
        }),
        refusal: iteration.map_or_else(
            || Some(needs_no_attention(charge.iteration)),
            |it| action.refusal(&detail, it),
        ),
        charge: IterationTarget { subscription: detail.brief.id, ..charge },
        name: detail.brief.name,
    }
}

pub(super) async fn run(engine: &Engine, request: BulkRequest) -> Result<BulkReport> {
    act_on_each(engine, request, "").await
}

pub(super) async fn write_off(engine: &Engine, input: BulkWriteOff) -> Result<BulkReport> {
    let BulkWriteOff { charges, reason, dry_run } = input;
    let reason =
        text::optional(&reason, MAX_NOTE_CHARS).map_err(|why| Error::field("reason", why))?;
    act_on_each(engine, BulkRequest { action: BulkAction::WriteOff, charges, dry_run }, reason)
        .await
}

/// `reason` is that of a write-off.
async fn act_on_each(engine: &Engine, request: BulkRequest, reason: &str) -> Result<BulkReport> {
    let BulkRequest { action, charges, dry_run } = request;
    if charges.len() > MAX_ROWS {
        return Err(Error::field(
            "charges",
            message!("Choose at most {max} charges at once.", max = MAX_ROWS),
        ));
    }
    let (mut rows, mut seen) = (Vec::new(), HashSet::new());
    for charge in charges {
        let row = preview(engine, action, charge).await;
        // A charge named twice is acted on once, and so is a whole subscription.
        let whole = matches!(action, BulkAction::Resume | BulkAction::Cancel);
        let number = (!whole).then_some(row.charge.iteration);
        if seen.insert((row.charge.subscription.clone(), number)) {
            rows.push(row);
        }
    }
    for row in rows.iter_mut().filter(|row| row.refusal.is_none() && !dry_run) {
        let applied = action.apply(engine, row.charge.clone(), reason).await;
        row.refusal = applied.err().map(|error| error.message);
    }
    let done = || rows.iter().filter(|row| row.refusal.is_none());
    Ok(BulkReport {
        count: done().count(),
        totals: by_currency(done().filter_map(|row| row.amount)),
        forgiven: by_currency(done().filter_map(|row| row.forgiven).filter(|it| it.minor > 0)),
        rows,
    })
}

fn by_currency(amounts: impl Iterator<Item = Money>) -> Vec<Money> {
    let mut totals = BTreeMap::<Currency, i64>::new();
    for Money { minor, currency } in amounts {
        *totals.entry(currency).or_default() += minor;
    }
    totals.into_iter().map(|(currency, minor)| Money { minor, currency }).collect()
}
