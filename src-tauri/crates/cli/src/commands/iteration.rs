//! A person's decisions about one iteration.

use clap::{ArgGroup, Args, Subcommand};
use duebook_billing::AttemptStatus;
use duebook_engine::Engine;
use duebook_engine::subscriptions::{
    IterationTarget, IterationView, Note, OverpaymentDecision, Settlement, Target, WriteOff,
    WriteOffUndo,
};

use super::books::{self, DryRun};
use super::card_wait;
use super::subscription::confirm;
use crate::context::Context;
use crate::failure::{Failure, Outcome};

const SETTLE_EXAMPLES: &str = "\
Look in the provider's portal first: after --not-charged the iteration may be charged again.
`attention` shows the reference to look for.

Example:
  duebook-cli settle GYM-002 3 --charged";

const WRITE_OFF_EXAMPLES: &str = "\
Examples:
  duebook-cli write-off GYM-002 3 --reason 'Moved abroad'
  duebook-cli write-off GYM-002 3 --undo";

#[derive(Subcommand)]
pub enum Command {
    /// Let the next pass charge a held iteration
    #[command(after_help = "Example:\n  duebook-cli approve GYM-002 3")]
    Approve(Which),
    /// Skip a held iteration, or the next date
    #[command(
        after_help = "`show` gives the next date's number.\n\nExample:\n  duebook-cli skip GYM-002 4"
    )]
    Skip(Which),
    /// Say whether an attempt with an unknown result was charged
    #[command(after_help = SETTLE_EXAMPLES)]
    #[command(group = ArgGroup::new("result").required(true).args(["charged", "not_charged"]))]
    Settle {
        #[command(flatten)]
        which: Which,
        /// The provider took the money
        #[arg(long)]
        charged: bool,
        /// The provider did not take the money
        #[arg(long)]
        not_charged: bool,
        /// The attempt's number, if more than one is unknown
        #[arg(long, value_name = "N")]
        attempt: Option<u32>,
    },
    /// Give up on what is still owed of an iteration
    #[command(after_help = WRITE_OFF_EXAMPLES)]
    WriteOff {
        #[command(flatten)]
        which: Which,
        /// Why, to be kept on the timeline
        #[arg(long, value_name = "TEXT")]
        reason: Option<String>,
        /// Make an iteration that was written off or forgiven owed again
        #[arg(long, conflicts_with = "reason")]
        undo: bool,
        #[command(flatten)]
        dry: DryRun,
    },
    /// Record that an iteration was paid outside Duebook
    #[command(after_help = "Example:\n  duebook-cli paid-elsewhere GYM-002 3")]
    PaidElsewhere(Which),
    /// Record that an iteration which was paid twice has been dealt with
    #[command(after_help = "Example:\n  duebook-cli overpayment-handled GYM-002 3")]
    OverpaymentHandled {
        #[command(flatten)]
        which: Which,
        /// Let what was paid too much pay the next iterations
        #[arg(long)]
        keep_as_credit: bool,
        #[command(flatten)]
        dry: DryRun,
    },
    /// Put a note on an iteration, in place of the one that it has
    #[command(after_help = "Example:\n  duebook-cli note GYM-002 3 'Will pay on Friday'")]
    Note {
        #[command(flatten)]
        which: Which,
        /// An empty one removes the note
        text: String,
        #[command(flatten)]
        dry: DryRun,
    },
}

#[derive(Args)]
pub struct Which {
    /// Its id or reference
    subscription: String,
    /// The iteration's number, from 1
    iteration: u32,
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let engine = context.engine().await?;
        let (which, done) = match self {
            Self::Approve(which) => {
                engine.approve_iteration(which.target()).await?;
                let target = Target { subscription: which.subscription.clone() };
                if let Some(wait) = card_wait::when_sent(&engine.show_subscription(target).await?) {
                    let done = format!("iteration {} is approved, and {wait}", which.iteration);
                    return confirm(context, &which.subscription, done).await;
                }
                (which, "is approved, and the next pass charges it")
            }
            Self::Skip(which) => {
                match which.view(engine).await? {
                    Some(_) => engine.skip_iteration(which.target()).await?,
                    None => engine.skip_next_date(which.target()).await?,
                }
                (which, "is skipped")
            }
            Self::Settle { which, charged, attempt, .. } => {
                let attempt = match attempt {
                    Some(attempt) => attempt,
                    None => which.unknown_attempt(engine).await?,
                };
                let IterationTarget { subscription, iteration } = which.target();
                let settlement = Settlement { subscription, iteration, attempt, charged };
                engine.settle_attempt(settlement).await?;
                (which, if charged { "is settled as charged" } else { "is settled as not charged" })
            }
            Self::WriteOff { which, undo: true, dry, .. } => {
                return which.undo_write_off(context, dry).await;
            }
            Self::WriteOff { which, reason, dry, .. } => {
                return which.write_off(context, reason, dry).await;
            }
            Self::PaidElsewhere(which) => {
                engine.mark_paid_elsewhere(which.target()).await?;
                (which, "is marked as paid elsewhere")
            }
            Self::OverpaymentHandled { which, keep_as_credit, dry } => {
                return which.settle_overpayment(context, keep_as_credit, dry).await;
            }
            Self::Note { which, text, dry } => return which.note(context, text, dry).await,
        };
        let done = format!("iteration {} {done}", which.iteration);
        confirm(context, &which.subscription, done).await?;
        books::offer_resume(context, &which.subscription).await
    }
}

impl Which {
    fn target(&self) -> IterationTarget {
        IterationTarget { subscription: self.subscription.clone(), iteration: self.iteration }
    }

    async fn write_off(self, context: &Context, reason: Option<String>, dry: DryRun) -> Outcome {
        let Self { subscription, iteration } = self;
        let input = WriteOff { subscription, iteration, reason, dry_run: dry.input() };
        let outcome = context.engine().await?.write_off_debt(input).await?;
        books::confirm(context, &outcome, format!("iteration {iteration} is written off")).await
    }

    async fn undo_write_off(self, context: &Context, dry: DryRun) -> Outcome {
        let Self { subscription, iteration } = self;
        let input = WriteOffUndo { subscription, iteration, dry_run: dry.input() };
        let outcome = context.engine().await?.undo_write_off(input).await?;
        books::confirm(context, &outcome, format!("iteration {iteration} is owed again")).await
    }

    async fn settle_overpayment(self, context: &Context, keep: bool, dry: DryRun) -> Outcome {
        let Self { subscription, iteration } = self;
        let (keep_as_credit, dry_run) = (Some(keep), dry.input());
        let input = OverpaymentDecision { subscription, iteration, keep_as_credit, dry_run };
        let outcome = context.engine().await?.settle_overpayment(input).await?;
        let done = match keep {
            true => format!("what was paid too much for iteration {iteration} is kept as credit"),
            false => format!("iteration {iteration} is no longer flagged as paid twice"),
        };
        books::confirm(context, &outcome, done).await
    }

    async fn note(self, context: &Context, note: String, dry: DryRun) -> Outcome {
        let done = if note.trim().is_empty() { "has no note" } else { "has the note" };
        let note = Note { target: self.target(), note };
        let outcome = context.engine().await?.change_note(note, dry.dry_run).await?;
        books::confirm(context, &outcome, format!("iteration {} {done}", self.iteration)).await
    }

    /// `None` for a date that has not come yet.
    async fn view(&self, engine: &Engine) -> Outcome<Option<IterationView>> {
        let target = Target { subscription: self.subscription.clone() };
        let iterations = engine.show_subscription(target).await?.iterations;
        Ok(iterations.into_iter().find(|it| it.number == self.iteration))
    }

    async fn unknown_attempt(&self, engine: &Engine) -> Outcome<u32> {
        let attempts = self.view(engine).await?.into_iter().flat_map(|it| it.attempts);
        let unknown = attempts.filter(|it| it.status == AttemptStatus::Unknown);
        let fault = match unknown.map(|it| it.number).collect::<Vec<_>>()[..] {
            [attempt] => return Ok(attempt),
            [] => "has no attempt with an unknown result.",
            _ => "has several unknown attempts. Name one with --attempt.",
        };
        Err(Failure::new(format_args!("Iteration {} {fault}", self.iteration)))
    }
}
