//! What is wrong with an iteration, in words, and the commands that would put it right.

use duebook_billing::{
    AttemptStatus, Attention, Hold, Money, Runner, SubscriptionStatus, Time, decimal_amount,
};
use duebook_engine::attention::AttentionItem;
use duebook_engine::subscriptions::{AttemptView, IterationView};

use crate::commands::card_wait;
use crate::output::time;

fn unknown(iteration: &IterationView) -> Option<&AttemptView> {
    iteration.attempts.iter().find(|attempt| attempt.status == AttemptStatus::Unknown)
}

pub fn explain(item: &AttentionItem) -> String {
    let (kind, iteration) = (item.kind, &item.iteration);
    let note = iteration.attempts.iter().rev().find_map(|attempt| attempt.note.as_ref());
    let note = note.map(ToString::to_string).unwrap_or_default();
    let text = match kind {
        Attention::PaidTwice => format!(
            "{} was paid too much. Refund it, keep it as credit, or mark it as handled.",
            Money { minor: iteration.overpaid_minor, currency: item.subscription.currency }
        ),
        Attention::Unknown if item.subscription.runner == Runner::Provider => {
            format!("{note} Look in its portal.")
        }
        Attention::Unknown => unknown(iteration).map_or(note, |it| {
            may_have_been_charged(it.started_at, it.check_at.is_some(), &it.reference)
        }),
        Attention::Reversed | Attention::Short => note,
        Attention::Unreported => {
            "The provider has reported nothing. Look in its portal.".to_owned()
        }
        Attention::ReservationEnding | Attention::Reserved => {
            iteration.reservation.as_ref().map_or(note, |it| {
                let problem = it.problem.as_ref().map(|it| format!(" {it}")).unwrap_or_default();
                format!("The money is reserved until {}.{problem}", time(it.until))
            })
        }
        Attention::Held => format!("Held: {}.", iteration.hold.map_or("", why_held)),
        Attention::Waiting => failed(iteration, " It is not retried automatically."),
        Attention::Unpaid if iteration.attempts.is_empty() => "It is still owed.".to_owned(),
        Attention::Unpaid if item.subscription.status == SubscriptionStatus::Canceled => {
            failed(iteration, " It is still owed.")
        }
        Attention::Unpaid => failed(iteration, " Its retries have run out."),
        Attention::Retrying if iteration.retry_requested => {
            failed(iteration, " The next pass sends a retry.")
        }
        Attention::Retrying => {
            let next =
                iteration.next_attempt_at.map(|at| format!(" It is retried at {}.", time(at)));
            failed(iteration, &next.unwrap_or_default())
        }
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

fn may_have_been_charged(at: Time, asked_later: bool, reference: &str) -> String {
    let look = match asked_later {
        true => "A later pass asks the provider. Or look in its portal",
        false => "Look in the provider's portal",
    };
    format!("It may have been charged at {}. {look} for {reference}.", time(at))
}

/// Why it failed, and then `outlook`, unless it waits for its card.
fn failed(iteration: &IterationView, outlook: &str) -> String {
    let reason = iteration.attempts.iter().rev().find_map(|attempt| attempt.reason);
    let failed = reason.map_or("Failed".to_owned(), |reason| format!("Failed ({reason})"));
    match &iteration.card_wait {
        Some(wait) => format!("{failed}. {}", card_wait::describe(wait)),
        None => format!("{failed}.{outlook}"),
    }
}

fn why_held(hold: Hold) -> &'static str {
    match hold {
        Hold::Late => "it is too late to be charged without approval",
        Hold::Superseded => "a newer iteration fell due before it was tried",
        Hold::NotActive => "it fell due while the subscription was not active",
        Hold::EnteredOverdue => "it was overdue when the subscription was entered",
        Hold::InstrumentLost => "its instrument was replaced, and a restore lost the new one",
        Hold::InstrumentUnusable => "the instrument could not be charged",
        Hold::CardCap => "the card was at its limit of declines",
        Hold::NotCovered => "its amount or date is outside the BLIK mandate",
        Hold::ReservationEnded => "the money reserved for it was not taken, and is free again",
        Hold::Restored => "it may have been charged before the restore, so ask the provider first",
        Hold::Chargeback => "the payer has disputed an earlier payment, so ask them first",
        Hold::OwedAgain => {
            "its payment or write-off was undone, so record the right one or approve a charge"
        }
        Hold::PaidInPart => {
            "its attempt took less than is owed, and the rest is charged only if you approve"
        }
    }
}

/// By id, which no two accounts share and no shell misreads.
pub fn choices(item: &AttentionItem) -> Vec<String> {
    let (kind, id, iteration) = (item.kind, &item.subscription.id, &item.iteration);
    let (number, actions) = (iteration.number, &iteration.actions);
    let (held, unknown) = (kind == Attention::Held, unknown(iteration).is_some());
    let failed = matches!(kind, Attention::Waiting | Attention::Unpaid);
    let unusable = matches!(iteration.hold, Some(Hold::InstrumentUnusable | Hold::InstrumentLost));
    let reserved = iteration.reservation.as_ref().is_some_and(|it| it.settle.allowed);
    let (overpaid, owed_again) =
        (kind == Attention::PaidTwice, iteration.hold == Some(Hold::OwedAgain));
    let canceled = item.subscription.status == SubscriptionStatus::Canceled;
    let owed = decimal_amount(iteration.owed_minor);
    let choices = [
        (owed_again, format!("record-payment {id} {owed} --iteration {number}")),
        (reserved, format!("complete {id} {number}")),
        (reserved, format!("release {id} {number}")),
        (overpaid, format!("overpayment-handled {id} {number}")),
        (overpaid, format!("overpayment-handled {id} {number} --keep-as-credit")),
        (unknown, format!("settle {id} {number} --charged")),
        (unknown, format!("settle {id} {number} --not-charged")),
        (actions.approve.allowed, format!("approve {id} {number}")),
        (actions.skip.allowed, format!("skip {id} {number}")),
        (actions.retry.allowed && !held, format!("retry {id} {number}")),
        ((failed || unusable) && !canceled, format!("replace-instrument {id}")),
        (actions.resolve.allowed, format!("paid-elsewhere {id} {number}")),
        (
            actions.resolve.allowed && (!held || owed_again || iteration.paid_minor > 0),
            format!("write-off {id} {number}"),
        ),
    ];
    choices.into_iter().filter_map(|(offered, command)| offered.then_some(command)).collect()
}
