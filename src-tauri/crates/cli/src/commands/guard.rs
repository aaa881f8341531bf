use clap::Subcommand;
use duebook_billing::{Change, Money};
use duebook_engine::guard::{Reapplied, RestoreReview, StopCause};
use serde_json::json;

use crate::context::Context;
use crate::failure::Outcome;
use crate::output::{count, time};

const EXAMPLES: &str = "\
A database that was restored or copied may not know of every charge, so it charges nothing until a
person resumes it. Make sure first that no other computer is charging from a copy.

Examples:
  duebook-cli guard status
  duebook-cli guard resume";

/// Review and resume charging after a restore or a copy
#[derive(Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum Command {
    /// Say whether charging is stopped, and what resuming would do
    Status,
    /// Let this database charge again
    Resume,
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let (engine, out) = (context.engine().await?, &context.out);
        let review = match self {
            Self::Status => engine.restore_review(()).await?,
            Self::Resume => {
                engine.resume_charging(()).await?;
                None
            }
        };
        match (review, self) {
            (review, _) if out.json => {
                out.value(&json!({ "stopped": review.is_some(), "review": review }));
            }
            (Some(review), _) => print(context, &review),
            (None, Self::Status) => out.line("Charging is not stopped."),
            (None, Self::Resume) => out.line("Charging is resumed."),
        }
        Ok(())
    }
}

fn print(context: &Context, review: &RestoreReview) {
    let out = &context.out;
    out.line(match review.cause {
        StopCause::Behind => "Charging is stopped: this database is older than this computer's last charge or decision.",
        StopCause::Moved => "Charging is stopped: this database has charged from somewhere else.",
    });
    if let Some(start) = review.gap_start {
        out.line(format_args!("It knows of charges up to {}.", time(start)));
    }
    if let Some(end) = review.gap_end {
        out.line(format_args!("Another copy may have charged up to {}.", time(end)));
    }
    let iterations = |number| count(number, "iteration");
    out.line(format_args!("To be looked up at the provider: {}.", iterations(review.to_look_up)));
    out.line(format_args!("Held, as the provider cannot be asked: {}.", iterations(review.held)));
    for it in &review.reapplied {
        out.line(format_args!(
            "Applied again to {} ({}): {}.",
            it.reference,
            it.name,
            decision(it)
        ));
    }
    out.line(format_args!("Once no other copy is charging: {}", context.suggest("guard resume")));
}

fn decision(reapplied: &Reapplied) -> String {
    let money = |minor: &i64| Money { minor: *minor, currency: reapplied.currency };
    match &reapplied.change {
        Change::Canceled => "canceled".to_owned(),
        Change::Paused => "paused".to_owned(),
        Change::Resumed => "resumed".to_owned(),
        Change::AmountChanged { to_minor, .. } => format!("amount changed to {}", money(to_minor)),
        Change::IterationSkipped { iteration } => format!("iteration {iteration} skipped"),
        Change::WrittenOff { iteration } => format!("iteration {iteration} written off"),
        Change::PaidElsewhere { iteration } => format!("iteration {iteration} paid elsewhere"),
        Change::InstrumentReplaced => "instrument replaced".to_owned(),
        Change::AttemptPaid { iteration, .. } => {
            format!("iteration {iteration} settled as charged")
        }
        Change::AttemptCanceled { iteration, .. } => {
            format!("iteration {iteration} settled as not charged")
        }
        Change::OverpaymentHandled { iteration } => {
            format!("overpayment of iteration {iteration} handled")
        }
        Change::OverpaymentKept { iteration } => {
            format!("overpayment of iteration {iteration} kept as credit")
        }
        Change::PaymentRecorded { amount_minor, method, .. } => {
            format!("payment of {} ({method}) recorded", money(amount_minor))
        }
        Change::PaymentUndone { amount_minor, .. } => {
            format!("payment of {} undone", money(amount_minor))
        }
        Change::PaidAtEnrolment { iteration, amount_minor, .. } => {
            format!("{} paid at enrolment for iteration {iteration}", money(amount_minor))
        }
        Change::CreditHandled { amount_minor, .. } => {
            format!("credit of {} handled", money(amount_minor))
        }
        Change::SurplusRefunded { amount_minor, .. } => {
            format!("{} of credit or an overpayment refunded", money(amount_minor))
        }
        Change::SurplusRestored { .. } => "a refund failed, so its money is there again".to_owned(),
        Change::WriteOffUndone { iteration } => format!("iteration {iteration} owed again"),
        Change::DebtKept { iteration } => format!("debt of iteration {iteration} kept"),
        Change::PriceCorrected { iteration, to_minor, .. } => {
            format!("iteration {iteration} corrected to {}", money(to_minor))
        }
        Change::NoteChanged { iteration } => format!("note on iteration {iteration} changed"),
        Change::ChargedBack => "next charge held after a chargeback".to_owned(),
        Change::Noted { note } => note.to_string().trim_end_matches('.').to_owned(),
        _ => "another change".to_owned(),
    }
}
