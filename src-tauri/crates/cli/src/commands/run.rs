use std::collections::BTreeMap;

use clap::Args;
use duebook_billing::Money;
use duebook_engine::attention::NeedKind;
use duebook_engine::{Engine, ErrorCode, PassReport};
use serde_json::{Value, json};

use crate::context::Context;
use crate::failure::Outcome;
use crate::output::{count, tell};
use crate::signals::stop_on_signal;

const EXAMPLES: &str = "\
Declined charges are not a failure. The exit status is 1 if `health` would fail after the pass, as for
an account with a problem, a damaged database or a stop after a restore, or if another Duebook is
charging from the data folder. After SIGINT or SIGTERM nothing new is started, and replies are
awaited for up to 5 seconds.

Examples:
  duebook-cli run
  duebook-cli --data ./trial --now 2027-02-05T12:00:00Z run --json";

/// One pass: settle what is unknown, charge what is due, mirror, and exit
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Command {}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let engine = context.engine().await?;
        let stop = stop_on_signal()?;
        let report = match engine.run_pass(stop.clone()).await {
            Ok(report) => report,
            // Other accounts may have been charged, which the error alone does not say.
            Err(error) if error.code == ErrorCode::Storage => {
                super::health::conclude(context, &engine.health(()).await?)?;
                return Err(error.into());
            }
            Err(error) => return Err(error.into()),
        };
        context.out.result(&to_json(&report, stop.requested()), summary(&report));
        let printed = context.out.flush();
        if stop.requested() {
            tell("Stopped early. The next pass charges what is still due.");
        }
        let concluded = super::health::conclude(context, &engine.health(()).await?);
        concluded.and(advise(context, engine).await).and(printed)
    }
}

fn to_json(report: &PassReport, interrupted: bool) -> Value {
    let problems = report.account_problems.iter().map(|(name, it)| (name, it.to_string()));
    json!({
        "started": report.started,
        "paid": report.paid,
        "failed": report.failed,
        "unknown": report.unknown,
        "canceled": report.canceled,
        "held": report.held,
        "synced": report.synced,
        "collected_minor": report.collected,
        "account_problems": problems.collect::<BTreeMap<_, _>>(),
        "subscription_problems": report.subscription_problems,
        "warnings": report.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "interrupted": interrupted,
    })
}

fn summary(report: &PassReport) -> String {
    let counts = [
        (report.paid, "paid"),
        (report.failed, "failed"),
        (report.unknown, "unknown"),
        (report.canceled, "not charged"),
        (report.held, "held"),
    ];
    let counts = counts.iter().filter(|(number, _)| *number > 0);
    let counts: Vec<String> = counts.map(|(number, word)| format!("{number} {word}")).collect();
    let money = |(&currency, &minor)| Money { minor, currency }.to_string();
    let collected: Vec<String> = report.collected.iter().map(money).collect();
    let mut text = format!("Started {}", count(report.started, "attempt"));
    for (lead, parts) in [(": ", counts), (". Collected ", collected)] {
        if !parts.is_empty() {
            text += &format!("{lead}{}", parts.join(", "));
        }
    }
    if report.synced > 0 {
        text += &format!(". Synced {}", count(report.synced, "provider-run subscription"));
    }
    text + "."
}

/// A pass that leaves money uncollected must not look like a quiet day.
async fn advise(context: &Context, engine: &Engine) -> Outcome {
    if engine.list_accounts(()).await?.is_empty() {
        let folder = context.options()?.data_dir;
        tell(format_args!("warning: There are no accounts in {}.", folder.display()));
    }
    let summary = engine.attention_summary(()).await?;
    // A retry needs nobody, and the pass itself reports an account's problem.
    if summary.kinds.iter().any(|it| !matches!(it.kind, NeedKind::Retrying | NeedKind::Account)) {
        tell(format_args!("Something needs a person. See: {}", context.suggest("attention")));
    }
    Ok(())
}
