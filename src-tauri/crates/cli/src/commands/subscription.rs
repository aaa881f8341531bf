//! A person's decisions about a whole subscription.

use std::fmt::Display;

use clap::{Args, Subcommand};
use duebook_billing::{Change, Money};
use duebook_engine::blik::MandateQuestion;
use duebook_engine::subscriptions::{
    Cancellation, InstrumentChange, InstrumentInput, LedgerOutcome, PriceChange, RetryTarget,
    SharedInstrumentChange, Target,
};

use super::books::{self, DryRun};
use super::card_wait;
use super::{credentials, show};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::output::{shell_word, tell};

const INSTRUMENT_EXAMPLES: &str = "\
The token or alias is asked for, or read from stdin, so that it stays out of the shell's history.

Examples:
  duebook-cli replace-instrument GYM-002
  duebook-cli replace-instrument GYM-002 --all
  duebook-cli replace-instrument GYM-003 --type blik_payid --blik-model O < alias.txt";

const CANCEL_EXAMPLES: &str = "\
Open and held iterations are forgiven. Unpaid ones, and those that may have been charged, stay owed.

Examples:
  duebook-cli cancel GYM-002 --dry-run
  duebook-cli cancel GYM-002 --keep-debt";

#[derive(Subcommand)]
pub enum Command {
    /// Retry a failed charge. The next pass sends it
    #[command(after_help = "Examples:\n  duebook-cli retry GYM-002\n  duebook-cli retry GYM-002 3")]
    Retry {
        #[command(flatten)]
        which: Which,
        /// [default: the newest that was tried and is still owed]
        iteration: Option<u32>,
    },
    /// Stop all later attempts for good. Nothing is refunded
    #[command(after_help = CANCEL_EXAMPLES)]
    Cancel {
        #[command(flatten)]
        which: Which,
        /// Forgive nothing: all that is due stays owed
        #[arg(long)]
        keep_debt: bool,
        #[command(flatten)]
        dry: DryRun,
    },
    /// Pause a subscription. Dates that pass meanwhile are skipped
    #[command(after_help = "Example:\n  duebook-cli pause GYM-002")]
    Pause(Which),
    /// Resume a paused or failed subscription
    #[command(after_help = "Example:\n  duebook-cli resume GYM-002")]
    Resume(Which),
    /// Change the amount from the next iteration on
    #[command(after_help = "Example:\n  duebook-cli change-amount GYM-002 59.00")]
    ChangeAmount {
        #[command(flatten)]
        which: Which,
        /// In the subscription's currency, like 59.00
        #[arg(allow_negative_numbers = true)]
        amount: String,
        /// Also give the new amount to the iterations that are owed at the old one
        #[arg(long)]
        correct_owed: bool,
        #[command(flatten)]
        dry: DryRun,
    },
    /// Charge another card token or BLIK alias from the next attempt on
    #[command(after_help = INSTRUMENT_EXAMPLES)]
    ReplaceInstrument {
        #[command(flatten)]
        which: Which,
        /// card_token or blik_payid. A TBC recId is a card_token
        #[arg(long = "type", value_name = "TYPE", default_value = "card_token")]
        kind: String,
        /// A, M or O, for a BLIK alias [default: M]
        #[arg(long, value_name = "MODEL")]
        blik_model: Option<String>,
        /// Also move every other subscription that is charged to the old one
        #[arg(long)]
        all: bool,
    },
    /// Take a possible duplicate out of `attention`, because both subscriptions are meant
    #[command(after_help = "Example:\n  duebook-cli not-duplicate GYM-002")]
    NotDuplicate(Which),
}

#[derive(Args)]
pub struct Which {
    /// Its id or reference
    subscription: String,
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let engine = context.engine().await?;
        let target = |which: &Which| Target { subscription: which.subscription.clone() };
        let (which, done) = match self {
            Self::Retry { which, iteration } => {
                let subscription = which.subscription.clone();
                engine.retry(RetryTarget { subscription, iteration }).await?;
                let detail = engine.show_subscription(target(&which)).await?;
                if let Some(wait) = card_wait::when_sent(&detail) {
                    return confirm(context, &which.subscription, format!("the retry {wait}"))
                        .await;
                }
                let local = detail.hosted.is_none();
                (
                    which,
                    if local {
                        "the next pass sends the retry"
                    } else {
                        "the provider took the retry"
                    },
                )
            }
            Self::Cancel { which, keep_debt, dry } => {
                return cancel(context, which.subscription, keep_debt, dry).await;
            }
            Self::Pause(which) => {
                engine.pause_subscription(target(&which)).await?;
                (which, "paused")
            }
            Self::Resume(which) => {
                engine.resume_subscription(target(&which)).await?;
                show::tell_warnings(engine, &which.subscription).await?;
                (which, "resumed")
            }
            Self::ChangeAmount { which: Which { subscription }, amount, correct_owed, dry } => {
                let (correct_owed, dry_run) = (Some(correct_owed), dry.input());
                let change = PriceChange { subscription, amount, correct_owed, dry_run };
                return change_amount(context, change).await;
            }
            Self::ReplaceInstrument { which, kind, blik_model, all } => {
                let subscription = show::line(engine, &which.subscription).await?.id;
                let instrument = InstrumentInput {
                    instrument_id: None,
                    instrument_type: kind,
                    instrument: credentials::secret("The new instrument")?,
                    blik_model: blik_model.unwrap_or_default(),
                };
                return replace(context, InstrumentChange { subscription, instrument }, all).await;
            }
            Self::NotDuplicate(which) => {
                engine.mark_not_duplicate(target(&which)).await?;
                (which, "marked as not a duplicate")
            }
        };
        confirm(context, &which.subscription, done).await
    }
}

async fn cancel(context: &Context, subscription: String, keep_debt: bool, dry: DryRun) -> Outcome {
    let engine = context.engine().await?;
    let before = engine.show_subscription(Target { subscription: subscription.clone() }).await?;
    let input = Cancellation { subscription, keep_debt: Some(keep_debt), dry_run: dry.input() };
    let outcome = engine.cancel_with_debt(input).await?;
    let forgiven = before
        .iterations
        .iter()
        .filter(|it| outcome.changes.contains(&Change::IterationCanceled { iteration: it.number }));
    let forgiven_minor: i64 = forgiven.map(|it| it.owed_minor).sum();
    let mut done = "canceled".to_owned();
    for (minor, fate) in
        [(forgiven_minor, "is forgiven"), (outcome.balance.owed_minor, "stays owed")]
    {
        if minor > 0 {
            done += &format!("; {} {fate}", Money { minor, currency: outcome.currency });
        }
    }
    books::confirm(context, &outcome, done).await
}

async fn change_amount(context: &Context, change: PriceChange) -> Outcome {
    let engine = context.engine().await?;
    let (subscription, amount) = (change.subscription.clone(), change.amount.clone());
    let question = MandateQuestion { subscription, amount, ..MandateQuestion::default() };
    let notice = engine.mandate_notice(question).await?;
    let outcome = engine.change_price(change.clone()).await?;
    // Its stored warning is only the most urgent one, and may be this one.
    let target = Target { subscription: outcome.subscription.clone() };
    let stored = engine.show_subscription(target).await?.warning;
    if let Some(notice) = notice.filter(|it| Some(it) != stored.as_ref()) {
        tell(format_args!("warning: {notice}"));
    }
    show::tell_warnings(engine, &outcome.subscription).await?;
    if change.correct_owed != Some(true) {
        let trial = PriceChange { correct_owed: Some(true), dry_run: Some(true), ..change };
        tell_owed_at_old_price(context, &trial.amount, &engine.change_price(trial.clone()).await?);
    }
    let mut done = "the new amount applies from the next iteration".to_owned();
    for (iteration, old) in corrections(&outcome) {
        done += &format!("; iteration {iteration} is corrected from {old}");
    }
    books::confirm(context, &outcome, done).await
}

/// Each iteration whose price was corrected, with its old price.
fn corrections(outcome: &LedgerOutcome) -> Vec<(u32, Money)> {
    let correction = |change: &Change| match *change {
        Change::PriceCorrected { iteration, from_minor, .. } => {
            Some((iteration, Money { minor: from_minor, currency: outcome.currency }))
        }
        _ => None,
    };
    outcome.changes.iter().filter_map(correction).collect()
}

/// `trial` is a dry run of correcting what is owed.
fn tell_owed_at_old_price(context: &Context, amount: &str, trial: &LedgerOutcome) {
    let owed = corrections(trial);
    for (iteration, old) in &owed {
        tell(format_args!("warning: Iteration {iteration} is still owed at the old price, {old}."));
    }
    if !owed.is_empty() {
        let (id, amount) = (&trial.subscription, shell_word(amount));
        let command = context.suggest(&format!("change-amount {id} {amount} --correct-owed"));
        tell(format_args!("To correct what is owed too: {command}"));
    }
}

async fn replace(context: &Context, change: InstrumentChange, all: bool) -> Outcome {
    const DONE: &str = "the next attempt uses the new instrument";
    let (engine, id) = (context.engine().await?, change.subscription.clone());
    let others = engine.sharing_instrument(Target { subscription: id.clone() }).await?;
    let also = others.iter().filter(|_| all).map(|other| other.id.clone()).collect();
    let moves = engine.replace_shared_instrument(SharedInstrumentChange { change, also }).await?;
    confirm(context, &id, DONE).await?;
    show::tell_warnings(engine, &id).await?;
    if let Some(first) = others.first().filter(|_| !all) {
        let names: Vec<_> =
            others.iter().map(|it| format!("{} ({})", it.reference, it.name)).collect();
        let command = context.suggest(&format!("replace-instrument {} --all", first.id));
        tell(format_args!("warning: Still on the old instrument: {}.", names.join(", ")));
        tell(format_args!("To move what is left on it: {command}"));
    }
    let mut refused = Vec::new();
    for it in moves {
        let name = format!("{} ({})", it.subscription.reference, it.subscription.name);
        match it.refusal {
            Some(why) => refused.push(format!("{name}: {why}")),
            None if context.out.json => {}
            None => context.out.line(format_args!("{name}: {DONE}.")),
        }
    }
    match refused.is_empty() {
        true => Ok(()),
        false => Err(Failure::new("Not every subscription was moved.").with_details(refused)),
    }
}

/// Says what was done. With `--json`, gives the subscription as `list` now would.
pub async fn confirm(context: &Context, subscription: &str, done: impl Display) -> Outcome {
    let line = show::line(context.engine().await?, subscription).await?;
    context.out.result(&line, format_args!("{} ({}): {done}.", line.reference, line.name));
    Ok(())
}
