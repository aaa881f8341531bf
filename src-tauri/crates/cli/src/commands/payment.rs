//! A person's decisions about payments.

use clap::{ArgGroup, Args, Subcommand};
use duebook_billing::{Change, Money};
use duebook_engine::Engine;
use duebook_engine::ledger::{ReceivedFilter, ReceivedPayment};
use duebook_engine::payments::{PaymentSettlement, PaymentTarget};
use duebook_engine::subscriptions::{
    PaymentDecision, PaymentEntry, PaymentOutcome, RecordedMethod,
};

use super::books::{self, DryRun};
use crate::arguments::one_of;
use crate::context::Context;
use crate::failure::Outcome;
use crate::output::tell;
use crate::pages::keep;

const RECORD_EXAMPLES: &str = "\
It pays what is owed, the oldest first. The rest is credit, which pays the next iterations.
Each run records another payment; `undo-payment` takes one back.

Examples:
  duebook-cli record-payment GYM-002 149.00
  duebook-cli record-payment GYM-002 50 --date 2027-02-03 --method cash --note 'At the desk'";

const SETTLE_EXAMPLES: &str = "\
Look in the provider's portal first. `attention` shows the id to look for.

Example:
  duebook-cli settle-payment 01JGZ8Q4V6N2R7T9W3X5Y1B0CD --charged";

#[derive(Subcommand)]
pub enum Command {
    /// Record a transfer or cash, in full, in part or in advance
    #[command(name = "record-payment", after_help = RECORD_EXAMPLES)]
    Record(Entry),
    /// Take back a payment that a person recorded. What it paid is owed again, and held
    #[command(
        name = "undo-payment",
        after_help = "Example:\n  duebook-cli undo-payment 01JGZ8Q4V6N2R7T9W3X5Y1B0CD"
    )]
    Undo(Which),
    /// Record that what is left of a payment as credit was given back by hand, or is yours to keep
    #[command(after_help = "Example:\n  duebook-cli credit-handled 01JGZ8Q4V6N2R7T9W3X5Y1B0CD")]
    CreditHandled(Which),
    /// Say whether a one-off or enrolment payment with an unknown result was charged
    #[command(name = "settle-payment", after_help = SETTLE_EXAMPLES)]
    #[command(group = ArgGroup::new("result").required(true).args(["charged", "not_charged"]))]
    Settle {
        /// Its id, from `attention`
        payment: String,
        /// The provider took the money
        #[arg(long)]
        charged: bool,
        /// The provider did not take the money
        #[arg(long)]
        not_charged: bool,
        #[command(flatten)]
        dry: DryRun,
    },
}

#[derive(Args)]
pub struct Entry {
    /// Its id or reference
    subscription: String,
    /// In the subscription's currency, like 59.00
    #[arg(allow_negative_numbers = true)]
    amount: String,
    /// The day on which it arrived, like 2027-02-03 [default: today]
    #[arg(long)]
    date: Option<String>,
    /// How it was paid [default: transfer]
    #[arg(long, value_parser = one_of(RecordedMethod::ALL, RecordedMethod::as_str))]
    method: Option<RecordedMethod>,
    /// The iteration that it is for
    #[arg(long, value_name = "N")]
    iteration: Option<u32>,
    /// Kept with the payment
    #[arg(long, value_name = "TEXT")]
    note: Option<String>,
    #[command(flatten)]
    dry: DryRun,
}

#[derive(Args)]
pub struct Which {
    /// Its id, from `list payments`
    payment: String,
    #[command(flatten)]
    dry: DryRun,
}

impl From<Which> for PaymentDecision {
    fn from(Which { payment, dry }: Which) -> Self {
        Self { payment, dry_run: dry.input() }
    }
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let engine = context.engine().await?;
        let result = match self {
            Self::Record(Entry { subscription, amount, date, method, iteration, note, dry }) => {
                let dry_run = dry.input();
                let entry =
                    PaymentEntry { subscription, amount, date, method, iteration, note, dry_run };
                engine.record_payment(entry).await?
            }
            Self::Undo(which) => engine.undo_payment(which.into()).await?,
            Self::CreditHandled(which) => engine.mark_credit_handled(which.into()).await?,
            Self::Settle { payment, charged, dry, .. } => {
                return settle(context, PaymentSettlement { payment, charged }, dry).await;
            }
        };
        result.warnings.iter().for_each(|warning| tell(format_args!("warning: {warning}")));
        let (outcome, name) = (&result.outcome, &result.payment.name);
        let text = format_args!("{} ({name}): {}.", outcome.reference, effects(&result));
        books::report(context, outcome, &result, text);
        Ok(())
    }
}

fn effects(PaymentOutcome { payment, outcome, .. }: &PaymentOutcome) -> String {
    let (id, money) = (&payment.id, |minor| Money { minor, currency: outcome.currency });
    let effect = |change: &Change| match *change {
        // A dry run's id is never stored.
        Change::PaymentRecorded { amount_minor, .. } if outcome.dry_run => {
            Some(format!("{} is recorded", money(amount_minor)))
        }
        Change::PaymentRecorded { amount_minor, .. } => {
            Some(format!("{} is recorded as payment {id}", money(amount_minor)))
        }
        Change::PaymentUndone { amount_minor, .. } => {
            Some(format!("the payment of {} is undone", money(amount_minor)))
        }
        Change::CreditHandled { amount_minor, .. } => {
            Some(format!("credit of {} is marked as handled", money(amount_minor)))
        }
        Change::PaymentAllocated { iteration, amount_minor, .. } => {
            Some(format!("{} goes to iteration {iteration}", money(amount_minor)))
        }
        Change::AllocationRemoved { iteration, amount_minor } => {
            Some(format!("{} comes off iteration {iteration}", money(amount_minor)))
        }
        Change::IterationHeld { iteration, .. } => Some(format!("iteration {iteration} is held")),
        _ => None,
    };
    outcome.changes.iter().filter_map(effect).collect::<Vec<_>>().join("; ")
}

async fn settle(context: &Context, settlement: PaymentSettlement, dry: DryRun) -> Outcome {
    let engine = context.engine().await?;
    let result = if settlement.charged { "charged" } else { "not charged" };
    let target = PaymentTarget { payment: settlement.payment.clone() };
    match dry.dry_run {
        true => engine.can_settle_payment(settlement).await?,
        false => engine.settle_payment(settlement).await?,
    }
    let it = engine.show_payment(target).await?;
    let money = Money { minor: it.amount_minor, currency: it.currency };
    let (prefix, name) = (books::prefix(dry.dry_run), &it.payer.name);
    let text = format_args!("{prefix}{name}: the payment of {money} is settled as {result}.");
    context.out.result(&it, text);
    match &it.subscription {
        Some(subscription) => books::offer_resume(context, subscription).await,
        None => Ok(()),
    }
}

/// A subscription's payments, oldest first.
pub async fn of(engine: &Engine, subscription: &str) -> Outcome<Vec<ReceivedPayment>> {
    let filter =
        ReceivedFilter { subscription: Some(subscription.to_owned()), ..Default::default() };
    let mut payments = Vec::new();
    engine.each_payment(filter, keep(&mut payments)).await?;
    Ok(payments)
}
