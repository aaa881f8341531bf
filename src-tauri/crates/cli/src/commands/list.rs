use std::fmt::Display;

use clap::{Args, Subcommand};
use duebook_billing::{
    AttemptStatus, IterationStatus, PaymentStatus, SubscriptionStatus, decimal_amount,
};
use duebook_engine::ledger::{
    AttemptLine, IterationLine, LedgerFilter, ReceivedFilter, ReceivedPayment, SubscriptionLine,
};

use super::show;
use crate::arguments::one_of;
use crate::context::Context;
use crate::failure::Outcome;
use crate::output::account_time;
use crate::table::{Column, Table};

const EXAMPLES: &str = "\
With --json the result is one array, and its rows have more fields than the table shows.

Examples:
  duebook-cli list subscriptions --account shop
  duebook-cli list iterations --status held
  duebook-cli list attempts --subscription GYM-002 --json
  duebook-cli list payments --search TR-4H2";

/// List all subscriptions, iterations, attempts or payments
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Command {
    #[command(subcommand)]
    rows: Rows,
    /// Only this account's
    #[arg(long, global = true, value_name = "NAME")]
    account: Option<String>,
    /// Only this subscription's, by id or reference
    #[arg(long, global = true)]
    subscription: Option<String>,
}

#[derive(Subcommand)]
enum Rows {
    /// Subscriptions, in the order they were created
    Subscriptions {
        /// Only those with this status
        #[arg(long, value_parser = one_of(SubscriptionStatus::ALL, SubscriptionStatus::as_str))]
        status: Option<SubscriptionStatus>,
    },
    /// Each subscription's due dates so far
    Iterations {
        /// Only those with this status
        #[arg(long, value_parser = one_of(IterationStatus::ALL, IterationStatus::as_str))]
        status: Option<IterationStatus>,
    },
    /// Each try to collect an iteration
    Attempts {
        /// Only those with this status
        #[arg(long, value_parser = one_of(AttemptStatus::ALL, AttemptStatus::as_str))]
        status: Option<AttemptStatus>,
    },
    /// All money that arrived, oldest first
    Payments {
        /// Only those with this status
        #[arg(long, value_parser = one_of(PaymentStatus::ALL, PaymentStatus::as_str))]
        status: Option<PaymentStatus>,
        /// The start of the provider's id, or words of the payer's name or the reference
        #[arg(long, value_name = "TEXT")]
        search: Option<String>,
        /// Only those that a person recorded
        #[arg(long)]
        recorded: bool,
    },
}

const SUBSCRIPTIONS: &[Column<SubscriptionLine>] = &[
    Column::left("REFERENCE", |it| it.reference.clone()),
    Column::left("NAME", |it| it.name.clone()),
    Column::left("STATUS", |it| show::status(it).to_owned()),
    Column::right("AMOUNT", |it| format!("{} {}", it.amount, it.currency)),
    Column::left("EVERY", |it| it.every.clone()),
    Column::left("NEXT CHARGE", |it| match it.arrears.charge_late {
        true => "due now".to_owned(),
        false => account_time(it.next_charge_at, &it.account_timezone),
    }),
    Column::right("OWED", |it| unless_zero(it.arrears.owed_minor, &it.currency)),
    Column::right("OVERDUE", |it| unless_zero(it.arrears.overdue_minor, &it.currency)),
    Column::right("CREDIT", |it| unless_zero(it.arrears.credit_minor, &it.currency)),
    Column::left("PAID UNTIL", |it| {
        it.arrears.paid_until.map(|day| day.to_string()).unwrap_or_default()
    }),
    Column::left("ACCOUNT", |it| it.account.clone()),
    Column::left("ID", |it| it.id.clone()),
];

const ITERATIONS: &[Column<IterationLine>] = &[
    Column::left("REFERENCE", |it| it.reference.clone()),
    Column::left("NAME", |it| it.name.clone()),
    Column::right("ITERATION", |it| it.number.to_string()),
    Column::left("DUE", |it| account_time(it.due_at, &it.account_timezone)),
    Column::right("AMOUNT", |it| format!("{} {}", it.amount, it.currency)),
    Column::right("PAID", |it| unless_zero(it.paid_minor, &it.currency)),
    Column::left("STATUS", |it| it.status.clone()),
    Column::left("DETAIL", |it| {
        let detail = [&it.hold, &it.attention, &it.resolution].into_iter().flatten().next();
        detail.filter(|detail| **detail != it.status).cloned().unwrap_or_default()
    }),
];

const ATTEMPTS: &[Column<AttemptLine>] = &[
    Column::left("REFERENCE", |it| it.reference.clone()),
    Column::right("ITERATION", |it| it.iteration.to_string()),
    Column::right("ATTEMPT", |it| it.number.to_string()),
    Column::left("STARTED", |it| account_time(it.started_at, &it.account_timezone)),
    Column::right("AMOUNT", |it| format!("{} {}", it.amount, it.currency)),
    Column::left("TRIGGER", |it| it.trigger.clone()),
    Column::left("STATUS", |it| it.status.clone()),
    Column::left("REASON", |it| it.reason.clone().or_else(|| it.note.clone()).unwrap_or_default()),
];

const PAYMENTS: &[Column<ReceivedPayment>] = &[
    Column::left("REFERENCE", |it| it.reference.clone().unwrap_or_default()),
    Column::left("NAME", |it| it.name.clone()),
    Column::left("RECEIVED", |it| account_time(it.received_at, it.account_timezone.name())),
    Column::right("AMOUNT", |it| format!("{} {}", it.amount, it.currency)),
    Column::left("METHOD", |it| it.method.to_string()),
    Column::left("STATUS", |it| it.status.to_string()),
    Column::right("REFUNDED", |it| unless_zero(it.refunded_minor, it.currency)),
    Column::left("PROVIDER ID", |it| it.provider_id.clone().unwrap_or_default()),
    Column::left("ID", |it| it.id.clone()),
];

fn unless_zero(minor: i64, currency: impl Display) -> String {
    if minor == 0 { String::new() } else { format!("{} {currency}", decimal_amount(minor)) }
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let (engine, out) = (context.engine().await?, &context.out);
        let Self { rows, account, subscription } = self;
        let filter = |status: Option<&str>| LedgerFilter {
            status: status.map(String::from),
            account: account.clone(),
            subscription: subscription.clone(),
        };
        match rows {
            Rows::Subscriptions { status } => {
                let filter = filter(status.map(SubscriptionStatus::as_str));
                let mut table = Table::new(out, SUBSCRIPTIONS);
                engine.each_subscription(&filter, |row| table.add(&row)).await?;
                table.finish("There are no subscriptions to list.");
            }
            Rows::Iterations { status } => {
                let filter = filter(status.map(IterationStatus::as_str));
                let mut table = Table::new(out, ITERATIONS);
                engine.each_iteration(&filter, |row| table.add(&row)).await?;
                table.finish("There are no iterations to list.");
            }
            Rows::Attempts { status } => {
                let filter = filter(status.map(AttemptStatus::as_str));
                let mut table = Table::new(out, ATTEMPTS);
                engine.each_attempt(&filter, |row| table.add(&row)).await?;
                table.finish("There are no attempts to list.");
            }
            Rows::Payments { status, search, recorded } => {
                let recorded = Some(recorded);
                let filter = ReceivedFilter {
                    search,
                    account,
                    subscription,
                    status,
                    recorded,
                    ..Default::default()
                };
                let mut table = Table::new(out, PAYMENTS);
                engine.each_payment(filter, |row| table.add(&row)).await?;
                table.finish("There are no payments to list.");
            }
        }
        Ok(())
    }
}
