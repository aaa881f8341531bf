//! Saying what a change did to a subscription's books, or would do.

use std::fmt::Display;

use chrono::NaiveDate;
use clap::Args;
use duebook_billing::{Arrears, Currency, Money};
use duebook_engine::ledger::SubscriptionLine;
use duebook_engine::payers::PayerBalance;
use duebook_engine::subscriptions::{LedgerOutcome, Target};
use serde::Serialize;

use super::show;
use crate::context::Context;
use crate::failure::Outcome;
use crate::output::tell;

#[derive(Args, Clone, Copy)]
pub struct DryRun {
    /// Say what would happen, and change nothing
    #[arg(long)]
    pub dry_run: bool,
}

impl DryRun {
    /// As the engine's commands take it.
    pub fn input(self) -> Option<bool> {
        Some(self.dry_run)
    }
}

/// `owes 19.00 PLN, credit 5.00 PLN, paid until 2027-02-04`.
fn describe(currency: Currency, sums: &[(&str, i64)], paid_until: Option<NaiveDate>) -> String {
    let sums = sums.iter().filter(|(_, minor)| *minor > 0);
    let mut parts: Vec<_> =
        sums.map(|&(word, minor)| format!("{word} {}", Money { minor, currency })).collect();
    if parts.is_empty() {
        parts.push("owes nothing".to_owned());
    }
    parts.extend(paid_until.map(|day| format!("paid until {day}")));
    parts.join(", ")
}

pub fn balance(it: &Arrears, currency: Currency) -> String {
    let sums =
        [("owes", it.owed_minor), ("credit", it.credit_minor), ("overpaid", it.overpaid_minor)];
    describe(currency, &sums, it.paid_until)
}

pub fn payer_balance(balances: &[PayerBalance]) -> String {
    let one = |it: &PayerBalance| {
        let sums = [("owes", it.owed_minor), ("credit", it.credit_minor)];
        describe(it.currency, &sums, it.paid_until)
    };
    balances.iter().map(one).collect::<Vec<_>>().join("; ")
}

/// Prints `json`, or else `text` and the balance afterwards.
pub fn report(
    context: &Context,
    outcome: &LedgerOutcome,
    json: &impl Serialize,
    text: impl Display,
) {
    context.out.result(json, format_args!("{}{text}", prefix(outcome.dry_run)));
    if !context.out.json && outcome.balance != Arrears::default() {
        let balance = balance(&outcome.balance, outcome.currency);
        context.out.line(format_args!("Balance: {balance}."));
    }
    if outcome.resumable && !outcome.dry_run {
        tell_resumable(context, &outcome.subscription);
    }
}

/// Goes before the text that says what was done.
pub fn prefix(dry_run: bool) -> &'static str {
    if dry_run { "Dry run, nothing is changed. " } else { "" }
}

/// With `--json`, gives the subscription as `list` now would. A dry run adds what it would become.
pub async fn confirm(context: &Context, outcome: &LedgerOutcome, done: impl Display) -> Outcome {
    #[derive(Serialize)]
    struct Answer<'a> {
        #[serde(flatten)]
        line: &'a SubscriptionLine,
        #[serde(skip_serializing_if = "Option::is_none")]
        outcome: Option<&'a LedgerOutcome>,
    }
    let line = &show::line(context.engine().await?, &outcome.subscription).await?;
    let answer = Answer { line, outcome: outcome.dry_run.then_some(outcome) };
    report(context, outcome, &answer, format_args!("{} ({}): {done}.", line.reference, line.name));
    Ok(())
}

/// After a change that may have settled the debt of a failed subscription.
pub async fn offer_resume(context: &Context, subscription: &str) -> Outcome {
    let target = Target { subscription: subscription.to_owned() };
    let detail = context.engine().await?.show_subscription(target).await?;
    if detail.resumable {
        tell_resumable(context, &detail.brief.id);
    }
    Ok(())
}

fn tell_resumable(context: &Context, id: &str) {
    let command = context.suggest(&format!("resume {id}"));
    tell(format_args!(
        "The subscription has failed, and its debt is settled. To charge it again: {command}"
    ));
}
