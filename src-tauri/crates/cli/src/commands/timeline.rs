//! A subscription's iterations, oldest first, each with what was tried, paid and noted.

use duebook_billing::{Money, PaidBy, Time};
use duebook_engine::ledger::ReceivedPayment;
use duebook_engine::subscriptions::{AttemptView, IterationView, SubscriptionDetail};

use super::card_wait;
use crate::output::{Output, account_time};

const INDENT: &str = "      ";

pub fn print(out: &Output, detail: &SubscriptionDetail, payments: &[ReceivedPayment]) {
    let zone = detail.brief.timezone.name();
    let money = |minor| Money { minor, currency: detail.brief.currency };
    let date = |number: u32, due_at, minor, status: &str| {
        let due = account_time(due_at, zone);
        out.line(format_args!("{number:>4}  {due}  {}  {status}", money(minor)));
    };
    let received = |at: Time, minor, method: PaidBy, id: &str, note: &str| {
        let (at, note) = (account_time(at, zone), labelled(": ", note).unwrap_or_default());
        format!("{at}  {} from payment {id} ({method}){note}", money(minor))
    };
    for it in detail.iterations.iter().rev() {
        date(it.number, it.due_at, it.amount_minor, &status(it, money));
        let attempts = it.attempts.iter().map(|attempt| describe(attempt, zone));
        // An attempt that paid it all needs no second line.
        let parts = it.payments.iter();
        let parts =
            parts.filter(|part| part.attempt.is_none() || part.allocated_minor < it.amount_minor);
        let parts = parts
            .map(|it| received(it.received_at, it.allocated_minor, it.method, &it.id, &it.note));
        let remarks = [
            it.card_wait.as_ref().map(card_wait::describe),
            labelled("Written off: ", &it.write_off_reason),
            labelled("Note: ", &it.note),
        ];
        for line in attempts.chain(parts).chain(remarks.into_iter().flatten()) {
            out.line(format_args!("{INDENT}{line}"));
        }
    }
    for it in payments.iter().filter(|it| it.credit_minor > 0) {
        let note = it.note.as_deref().unwrap_or_default();
        let credit = received(it.received_at, it.credit_minor, it.method, &it.id, note);
        out.line(format_args!("{INDENT}Credit: {credit}"));
    }
    detail.upcoming.iter().for_each(|it| date(it.number, it.due_at, it.amount_minor, "upcoming"));
}

fn labelled(label: &str, text: &str) -> Option<String> {
    (!text.is_empty()).then(|| format!("{label}{text}"))
}

fn status(it: &IterationView, money: impl Fn(i64) -> Money) -> String {
    let why = it.hold.map(|it| it.as_str()).or(it.resolution.map(|it| it.as_str()));
    let mut status = why.map_or(it.status.to_string(), |why| format!("{} ({why})", it.status));
    if it.paid_minor > 0 && it.owed_minor > 0 {
        status += &format!(", {} still owed", money(it.owed_minor));
    }
    if it.overpaid_minor > 0 {
        status += &format!(", {} overpaid", money(it.overpaid_minor));
    }
    status
}

fn describe(attempt: &AttemptView, zone: &str) -> String {
    let AttemptView { number, status, trigger, started_at, .. } = attempt;
    let why = attempt.reason.map(|it| it.to_string());
    let why = why.or_else(|| attempt.note.as_ref().map(ToString::to_string));
    let why = why.map(|why| format!(": {why}")).unwrap_or_default();
    format!("{}  attempt {number} ({trigger}) {status}{why}", account_time(*started_at, zone))
}
