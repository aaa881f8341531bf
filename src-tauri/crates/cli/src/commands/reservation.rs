//! Charges that first only reserve the money.

use clap::{ArgGroup, Subcommand};
use duebook_engine::reservations::{CardOptionsChange, Completion};
use duebook_engine::subscriptions::CardOptionsInput;
use duebook_engine::subscriptions::IterationTarget;

use super::subscription::confirm;
use crate::context::Context;
use crate::failure::Outcome;

#[derive(Subcommand)]
pub enum Command {
    /// Let the next pass take money that is reserved on a card
    #[command(after_help = "Example:\n  duebook-cli complete GYM-002 3 --amount 30.00")]
    Complete {
        /// Its id or reference
        subscription: String,
        /// The iteration's number, from 1
        iteration: u32,
        /// How much; by default all of it. The rest is released
        #[arg(long)]
        amount: Option<String>,
    },
    /// Let the next pass release reserved money, which skips the iteration
    #[command(after_help = "Example:\n  duebook-cli release GYM-002 3")]
    Release {
        /// Its id or reference
        subscription: String,
        /// The iteration's number, from 1
        iteration: u32,
    },
    /// Set a TBC subscription's pre-authorisation and statement text
    #[command(after_help = "Example:\n  duebook-cli card-options GYM-002 --pre-authorise manual")]
    #[command(group = ArgGroup::new("options").required(true).multiple(true).args(["pre_authorise", "statement_text"]))]
    CardOptions {
        /// Its id or reference
        subscription: String,
        /// Whether charges first reserve the money, and who completes them
        #[arg(long, value_parser = ["no", "automatic", "manual"])]
        pre_authorise: Option<String>,
        /// At most 25 ASCII characters
        #[arg(long, value_name = "TEXT")]
        statement_text: Option<String>,
    },
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let engine = context.engine().await?;
        let (key, done) = match self {
            Self::Complete { subscription: key, iteration, amount } => {
                let completion = Completion { subscription: key.clone(), iteration, amount };
                engine.complete_reservation(completion).await?;
                (key, format!("the next pass completes iteration {iteration}"))
            }
            Self::Release { subscription: key, iteration } => {
                let target = IterationTarget { subscription: key.clone(), iteration };
                engine.release_reservation(target).await?;
                (key, format!("the next pass releases iteration {iteration}"))
            }
            Self::CardOptions { subscription: key, pre_authorise, statement_text } => {
                let options = CardOptionsInput { pre_authorise, statement_text };
                let change = CardOptionsChange { subscription: key.clone(), options };
                engine.change_card_options(change).await?;
                (key, "its card options are saved".to_owned())
            }
        };
        confirm(context, &key, done).await
    }
}
