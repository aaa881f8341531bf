use clap::Args;
use duebook_billing::{Money, SubscriptionStatus};
use duebook_engine::Engine;
use duebook_engine::hosted::HostedView;
use duebook_engine::ledger::{LedgerFilter, SubscriptionLine};
use duebook_engine::payers::{PayerBalance, PayerTarget};
use duebook_engine::subscriptions::{SubscriptionDetail, Target};
use serde_json::json;

use super::{books, card_wait, payment, timeline};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::output::{Output, account_time, tell, time};
use crate::pages::keep;

/// Show one subscription with its timeline and its next dates
#[derive(Args)]
#[command(after_help = "Example:\n  duebook-cli show GYM-002")]
pub struct Command {
    /// Its id or reference
    subscription: String,
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let engine = context.engine().await?;
        let line = line(engine, &self.subscription).await?;
        let detail = engine.show_subscription(Target { subscription: line.id.clone() }).await?;
        let payer = engine.show_payer(PayerTarget { payer: detail.payer }).await?.row.balances;
        let payments = payment::of(engine, &line.id).await?;
        if !context.out.json {
            print_facts(&context.out, &line, &detail, &payer);
            context.out.line("");
            timeline::print(&context.out, &detail, &payments);
            return Ok(());
        }
        let (filter, mut iterations, mut attempts) = (only(&line.id), Vec::new(), Vec::new());
        engine.each_iteration(&filter, keep(&mut iterations)).await?;
        engine.each_attempt(&filter, keep(&mut attempts)).await?;
        context.out.value(&json!({
            "subscription": line,
            "iterations": iterations,
            "attempts": attempts,
            "payments": payments,
            "payer_balances": payer,
            "upcoming": detail.upcoming,
            "hosted": detail.hosted,
            "card_wait": card_wait::of(&detail),
            "warnings": Vec::from_iter(detail.warnings().map(ToString::to_string)),
        }));
        Ok(())
    }
}

/// The subscription as `list` gives it.
pub async fn line(engine: &Engine, subscription: &str) -> Outcome<SubscriptionLine> {
    let mut lines = Vec::new();
    engine.each_subscription(&only(subscription), keep(&mut lines)).await?;
    lines.pop().ok_or_else(|| Failure::new("There is no such subscription."))
}

/// Its status for a person to read: an active one that is behind reads as overdue.
pub fn status(line: &SubscriptionLine) -> &str {
    let active = line.status == SubscriptionStatus::Active.as_str();
    if active && line.arrears.overdue_minor > 0 { "overdue" } else { &line.status }
}

/// After a change that may have left the subscription unable to charge, or repeating another.
pub async fn tell_warnings(engine: &Engine, subscription: &str) -> Outcome {
    let detail = engine.show_subscription(Target { subscription: subscription.to_owned() }).await?;
    for warning in detail.warnings() {
        tell(format_args!("warning: {}: {warning}", detail.brief.reference));
    }
    Ok(())
}

fn only(subscription: &str) -> LedgerFilter {
    LedgerFilter { subscription: Some(subscription.to_owned()), ..LedgerFilter::default() }
}

fn print_facts(
    out: &Output,
    line: &SubscriptionLine,
    detail: &SubscriptionDetail,
    payer: &[PayerBalance],
) {
    let money = |minor| Money { minor, currency: detail.brief.currency };
    let zone = &line.account_timezone;
    let instrument = detail.instrument.as_ref().map(|it| match &it.token_tail {
        Some(tail) => format!("{} (token …{tail})", it.kind),
        None => format!("{} {}", it.kind, it.masked),
    });
    let run_by = |it: &HostedView| {
        let provider = detail.brief.provider.title();
        match &it.provider_id {
            Some(id) => format!("{provider} as {id}, last synced {}", time(it.synced_at)),
            None => format!("{provider}, not confirmed"),
        }
    };
    let (arrears, stored) = (detail.arrears, detail.brief.status);
    let status = arrears.overdue_since.map_or(stored.to_string(), |since| {
        let day = since.with_timezone(&detail.brief.timezone).date_naive();
        let overdue = format!("overdue: {} since {day}", money(arrears.overdue_minor));
        if stored == SubscriptionStatus::Active { overdue } else { format!("{stored}, {overdue}") }
    });
    let next_charge = match arrears.charge_late {
        true => "due now".to_owned(),
        false => account_time(detail.next_charge_at, zone),
    };
    let facts = [
        ("Subscription", format!("{} ({})", line.reference, line.id)),
        ("Status", status),
        ("Balance", books::balance(&arrears, detail.brief.currency)),
        ("Payer", format!("{} <{}>", line.name, line.email)),
        ("Payer in all", books::payer_balance(payer)),
        ("Description", line.description.clone()),
        ("Account", line.account.clone()),
        ("Amount", money(detail.amount_minor).to_string()),
        ("Every", format!("{} ({})", line.every, line.timezone)),
        ("Run by", detail.hosted.as_ref().map(run_by).unwrap_or_default()),
        ("Instrument", instrument.unwrap_or_default()),
        ("Next charge", next_charge),
        ("Problem", line.problem.clone().unwrap_or_default()),
    ];
    let warnings = detail.warnings().map(|warning| ("Warning", warning.to_string()));
    for (label, fact) in facts.into_iter().chain(warnings).filter(|(_, fact)| !fact.is_empty()) {
        out.line(format_args!("{label:<14}{fact}"));
    }
}
