//! The commands, one file a group. A group's doc comments and examples are its `--help`.

mod account;
mod attention;
mod backup;
mod books;
mod callback;
mod card_wait;
mod check;
mod credentials;
mod dates;
mod export;
mod guard;
mod health;
mod hosted;
mod import;
mod iteration;
mod list;
mod listener;
mod mail;
mod payer;
mod payment;
mod refund;
mod reservation;
mod run;
mod sandbox;
mod serve;
mod show;
mod subscription;
mod timeline;
mod token;

use clap::Subcommand;

use crate::context::Context;
use crate::failure::Outcome;

#[derive(Subcommand)]
pub enum Command {
    #[command(subcommand)]
    Account(account::Command),
    Import(import::Command),
    Export(export::Command),
    Run(run::Command),
    Serve(serve::Command),
    #[command(subcommand)]
    Listener(listener::Command),
    #[command(subcommand)]
    Mail(mail::Command),
    List(list::Command),
    Show(show::Command),
    Attention(attention::Command),
    #[command(flatten)]
    Subscription(subscription::Command),
    EditPayer(payer::Command),
    #[command(flatten)]
    Iteration(iteration::Command),
    #[command(flatten)]
    Payment(payment::Command),
    #[command(flatten)]
    Refund(refund::Command),
    #[command(flatten)]
    Reservation(reservation::Command),
    #[command(flatten)]
    Hosted(hosted::Command),
    #[command(subcommand)]
    Guard(guard::Command),
    #[command(subcommand)]
    Backup(backup::Command),
    #[command(subcommand)]
    Token(token::Command),
    #[command(subcommand)]
    Callback(callback::Command),
    Health(health::Command),
    Check(check::Command),
    Dates(dates::Command),
    Sandbox(sandbox::Command),
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Account(command) => command.run(context).await,
            Self::Import(command) => command.run(context).await,
            Self::Export(command) => command.run(context).await,
            Self::Run(command) => command.run(context).await,
            Self::Serve(command) => command.run(context).await,
            Self::Listener(command) => command.run(context).await,
            Self::Mail(command) => command.run(context).await,
            Self::List(command) => command.run(context).await,
            Self::Show(command) => command.run(context).await,
            Self::Attention(command) => command.run(context).await,
            Self::Subscription(command) => command.run(context).await,
            Self::EditPayer(command) => command.run(context).await,
            Self::Iteration(command) => command.run(context).await,
            Self::Payment(command) => command.run(context).await,
            Self::Refund(command) => command.run(context).await,
            Self::Reservation(command) => command.run(context).await,
            Self::Hosted(command) => command.run(context).await,
            Self::Guard(command) => command.run(context).await,
            Self::Backup(command) => command.run(context).await,
            Self::Token(command) => command.run(context).await,
            Self::Callback(command) => command.run(context).await,
            Self::Health(command) => command.run(context).await,
            Self::Check(command) => command.run(context).await,
            Self::Dates(command) => command.run(context),
            Self::Sandbox(command) => command.run(context).await,
        }
    }
}
