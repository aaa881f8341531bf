use clap::Args;
use duebook_billing::{AttemptStatus, Attention, Hold, Money, RefundKind, RefundStatus, Runner};
use duebook_engine::Engine;
use duebook_engine::attention::{AttentionFilter, AttentionItem};
use duebook_engine::refunds::{RefundFilter, RefundView};
use duebook_engine::subscriptions::{AttemptView, IterationView};
use serde::Serialize;

use super::refund;
use crate::context::Context;
use crate::failure::Outcome;
use crate::output::{shell_word, tell, time};

/// Show what needs a person, the most urgent first, with the commands to run
#[derive(Args)]
#[command(after_help = "Examples:\n  duebook-cli attention\n  duebook-cli attention --json")]
pub struct Command {}

/// Scripts depend on these field names.
#[derive(Default, Serialize)]
struct Need {
    kind: &'static str,
    account: Option<String>,
    subscription: Option<String>,
    reference: Option<String>,
    iteration: Option<u32>,
    title: String,
    message: String,
    /// The choices: run one.
    commands: Vec<String>,
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let (engine, out) = (context.engine().await?, &context.out);
        let mut needs = stoppages(engine).await?;
        let refunds = RefundFilter { needs_attention: Some(true), ..RefundFilter::default() };
        needs.extend(refund::all(engine, refunds).await?.into_iter().map(Need::from));
        let mut filter = AttentionFilter::default();
        loop {
            let page = engine.list_attention(filter.clone()).await?;
            needs.extend(page.items.into_iter().map(Need::from));
            filter.cursor = page.next;
            if filter.cursor.is_none() {
                break;
            }
        }
        for command in needs.iter_mut().flat_map(|need| &mut need.commands) {
            *command = context.suggest(command);
        }
        if out.json {
            out.value(&needs);
            return Ok(());
        }
        if needs.is_empty() {
            tell("Nothing needs attention.");
        }
        for need in needs {
            out.line(need.title);
            out.line(format_args!("  {}", need.message));
            need.commands.iter().for_each(|command| out.line(format_args!("    {command}")));
            out.line("");
        }
        Ok(())
    }
}

/// What stops all charging, an account's, or a subscription's.
async fn stoppages(engine: &Engine) -> Outcome<Vec<Need>> {
    let guard = engine.restore_review(()).await?.map(|_| Need {
        kind: "guard",
        title: "Charging is stopped".to_owned(),
        message: "This database was restored or copied. Review it, then resume.".to_owned(),
        commands: vec!["guard status".to_owned(), "guard resume".to_owned()],
        ..Need::default()
    });
    let summary = engine.attention_summary(()).await?;
    let accounts = summary.accounts.into_iter().map(|account| Need {
        kind: "account",
        title: format!("Account {}", account.name),
        message: account.problem.map(|it| it.message.to_string()).unwrap_or_default(),
        commands: vec![format!("account test {}", shell_word(&account.name))],
        account: Some(account.name),
        ..Need::default()
    });
    let subscriptions = summary.subscriptions.into_iter().map(|it| Need {
        kind: "subscription",
        title: format!("{} ({})", it.reference, it.name),
        message: it.problem.to_string(),
        commands: vec![format!("show {}", it.id)],
        subscription: Some(it.id),
        reference: Some(it.reference),
        ..Need::default()
    });
    Ok(guard.into_iter().chain(accounts).chain(subscriptions).collect())
}

impl From<AttentionItem> for Need {
    fn from(AttentionItem { kind, subscription, iteration, .. }: AttentionItem) -> Self {
        let money = Money { minor: iteration.amount_minor, currency: subscription.currency };
        Self {
            kind: kind.as_str(),
            title: format!(
                "{} ({}), iteration {}: {money}, due {}",
                subscription.reference,
                subscription.name,
                iteration.number,
                time(iteration.due_at)
            ),
            message: explain(kind, subscription.runner, &iteration),
            commands: choices(kind, &subscription.id, &iteration),
            account: Some(subscription.account),
            subscription: Some(subscription.id),
            reference: Some(subscription.reference),
            iteration: Some(iteration.number),
        }
    }
}

impl From<RefundView> for Need {
    fn from(it: RefundView) -> Self {
        let which = format!("{} {}", it.payment, it.number);
        let message = match (it.kind, it.status) {
            (_, RefundStatus::Unknown) => "It may have been made. Look in the provider's portal.",
            (RefundKind::Refund, _) => "It was not made.",
            (_, RefundStatus::Pending) => "The payer disputes the payment. Answer the provider.",
            (_, RefundStatus::Done) => "The money went back to the payer.",
            (_, RefundStatus::Failed) => "The dispute has ended, and the money stays.",
        };
        let commands = match it.status {
            RefundStatus::Unknown => ["refunded", "not-refunded"]
                .map(|word| format!("settle-refund {which} --{word}"))
                .into(),
            _ => vec![format!("refund-reviewed {which}")],
        };
        Self {
            kind: it.kind.as_str(),
            title: format!("{}: {} of {}", it.name, it.kind, refund::money(&it)),
            message: message.to_owned(),
            commands,
            account: Some(it.account),
            subscription: it.subscription,
            reference: it.reference,
            iteration: it.iteration,
        }
    }
}

fn unknown(iteration: &IterationView) -> Option<&AttemptView> {
    iteration.attempts.iter().find(|attempt| attempt.status == AttemptStatus::Unknown)
}

fn explain(kind: Attention, runner: Runner, iteration: &IterationView) -> String {
    let reason = iteration.attempts.iter().rev().find_map(|attempt| attempt.reason);
    let failed = reason.map_or("Failed".to_owned(), |reason| format!("Failed ({reason})"));
    let note = iteration.attempts.iter().rev().find_map(|attempt| attempt.note.as_ref());
    let note = note.map(ToString::to_string).unwrap_or_default();
    let text = match (kind, unknown(iteration)) {
        (Attention::PaidTwice, _) => "Paid twice. Refund or credit one payment.".to_owned(),
        (_, Some(_)) if runner == Runner::Provider => format!("{note} Look in its portal."),
        (Attention::Reversed | Attention::Short, _) => note,
        (Attention::Unreported, _) => {
            "The provider has reported nothing. Look in its portal.".to_owned()
        }
        (_, Some(attempt)) => format!(
            "It may have been charged at {}. {} for {}.",
            time(attempt.started_at),
            match attempt.check_at {
                Some(_) => "A later pass asks the provider. Or look in its portal",
                None => "Look in the provider's portal",
            },
            attempt.reference
        ),
        _ if let Some(reserved) = &iteration.reservation => {
            let problem = reserved.problem.as_ref().map(|it| format!(" {it}")).unwrap_or_default();
            format!("The money is reserved until {}.{problem}", time(reserved.until))
        }
        (Attention::Held, _) => format!("Held: {}.", iteration.hold.map_or("", why_held)),
        (Attention::Waiting, _) => format!("{failed}. It is not retried automatically."),
        (Attention::Unpaid, _) => format!("{failed}. Its retries have run out."),
        _ if iteration.retry_requested => format!("{failed}. The next pass sends a retry."),
        _ => match iteration.next_attempt_at {
            Some(at) => format!("{failed}. It is retried at {}.", time(at)),
            None => format!("{failed}."),
        },
    };
    let charge =
        if kind == Attention::Held { &iteration.actions.approve } else { &iteration.actions.retry };
    match &charge.why_not {
        Some(obstacle) if kind >= Attention::Held && !iteration.retry_requested => {
            format!("{text} {obstacle}")
        }
        _ => text,
    }
}

fn why_held(hold: Hold) -> &'static str {
    match hold {
        Hold::Late => "it is too late to be charged without approval",
        Hold::Superseded => "a newer iteration fell due before it was tried",
        Hold::NotActive => "it fell due while the subscription was not active",
        Hold::EnteredOverdue => "it was overdue when the subscription was entered",
        Hold::InstrumentUnusable => "the instrument could not be charged",
        Hold::CardCap => "the card was at its limit of declines",
        Hold::NotCovered => "its amount or date is outside the BLIK mandate",
        Hold::ReservationEnded => "the money reserved for it was not taken, and is free again",
        Hold::Restored => "it may have been charged before the restore, so ask the provider first",
    }
}

/// By id, which no two accounts share and no shell misreads.
fn choices(kind: Attention, id: &str, iteration: &IterationView) -> Vec<String> {
    let (number, actions) = (iteration.number, &iteration.actions);
    let (held, unknown) = (kind == Attention::Held, unknown(iteration).is_some());
    let failed = matches!(kind, Attention::Waiting | Attention::Unpaid);
    let unusable = iteration.hold == Some(Hold::InstrumentUnusable);
    let reserved = iteration.reservation.as_ref().is_some_and(|it| it.settle.allowed);
    let paid = iteration.attempts.iter().rfind(|it| it.status == AttemptStatus::Correct);
    let extra = paid.filter(|_| kind == Attention::PaidTwice).map(|it| it.reference.as_str());
    let choices = [
        (extra.is_some(), format!("refund {}", extra.unwrap_or_default())),
        (reserved, format!("complete {id} {number}")),
        (reserved, format!("release {id} {number}")),
        (kind == Attention::PaidTwice, format!("overpayment-handled {id} {number}")),
        (unknown, format!("settle {id} {number} --charged")),
        (unknown, format!("settle {id} {number} --not-charged")),
        (actions.approve.allowed, format!("approve {id} {number}")),
        (actions.skip.allowed, format!("skip {id} {number}")),
        (actions.retry.allowed && !held, format!("retry {id} {number}")),
        (failed || unusable, format!("replace-instrument {id}")),
        (actions.resolve.allowed, format!("paid-elsewhere {id} {number}")),
        (actions.resolve.allowed && !held, format!("write-off {id} {number}")),
    ];
    choices.into_iter().filter_map(|(offered, command)| offered.then_some(command)).collect()
}
