use clap::{ArgGroup, Args};
use duebook_engine::payers::{PayerChange, PayerTarget};
use duebook_engine::subscriptions::Target;

use super::books;
use super::subscription::confirm;
use crate::context::Context;
use crate::failure::Outcome;

/// Correct the name or e-mail address of a subscription's payer, on all their subscriptions
#[derive(Args)]
#[command(
    after_help = "Example:\n  duebook-cli edit-payer GYM-002 --email anna@example.com",
    group = ArgGroup::new("details").required(true).multiple(true)
)]
pub struct Command {
    /// Its id or reference
    subscription: String,
    /// The new name
    #[arg(long, group = "details")]
    name: Option<String>,
    /// The new address
    #[arg(long, value_name = "ADDRESS", group = "details")]
    email: Option<String>,
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let engine = context.engine().await?;
        let target = Target { subscription: self.subscription.clone() };
        let payer = engine.show_subscription(target).await?.payer;
        let stored = engine.show_payer(PayerTarget { payer }).await?.row;
        let (name, email) = (self.name.unwrap_or(stored.name), self.email.unwrap_or(stored.email));
        engine.edit_payer(PayerChange { payer, name, email, language: stored.language }).await?;
        confirm(context, &self.subscription, "the payer's details are saved").await?;
        if !context.out.json {
            context
                .out
                .line(format_args!("Payer in all: {}.", books::payer_balance(&stored.balances)));
        }
        Ok(())
    }
}
