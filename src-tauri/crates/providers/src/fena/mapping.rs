//! Fena's records in the billing vocabulary.

use chrono::{NaiveDate, NaiveTime};
use chrono_tz::Europe::London;
use chrono_tz::Tz;
use duebook_billing::{
    Ending, Execution, ExecutionResult, InitialPayment, Message, Schedule, Snapshot,
    SubscriptionStatus, Time, due_time, message, parse_moment,
};
use serde_json::Value;

use super::wire::{Problem, Record, Transaction};
use super::{FenaFrequency, Order, OrderTerms};
use crate::json::Text;
use crate::reply::{Dialect, Reply};
use crate::{Provider, web_link};

const MAX_ID_BYTES: usize = 128;

/// `zone` is the one that its due dates are kept in. `None` if the record cannot be trusted.
pub fn order(record: &Record, zone: Tz) -> Option<Order> {
    let (id, raw_status) = (id(&record.id)?, record.status.code()?);
    let frequency: Option<FenaFrequency> = record.frequency.get().and_then(|it| it.parse().ok());
    let (cadence, first_date) =
        (frequency.map(FenaFrequency::cadence), day(&record.first_payment_date));
    let in_pounds = record.currency.get().is_none() || record.currency.is("GBP");
    let amount_minor = record.recurring_amount.minor().filter(|it| *it > 0 && in_pounds);
    let count = record.expected_number_of_payments.number().and_then(|it| u32::try_from(it).ok());
    let status = status(&raw_status);
    let mut executions = match record.transactions.as_deref().unwrap_or_default() {
        [] => Vec::new(),
        transactions => {
            let anchor = due_time(first_date?);
            executions(transactions, Schedule { cadence: cadence?, anchor, zone })?
        }
    };
    let waiting =
        matches!(status, Some(SubscriptionStatus::Draft | SubscriptionStatus::AwaitingPayer));
    // Fena can go on showing an order as waiting after its payer has authorised it.
    let begun = !executions.is_empty() || has_begun(&record.initial_payment);
    let ended = matches!(status, Some(SubscriptionStatus::Canceled | SubscriptionStatus::Finished));
    executions.retain(|it| !ended || it.result != ExecutionResult::Pending);
    let initial_payment = initial_payment(&record.initial_payment);
    let reference = record.invoice_ref_number.code().unwrap_or_default();
    let terms = || {
        Some(OrderTerms {
            reference: reference.clone(),
            amount_minor: amount_minor?,
            first_date: first_date?,
            count: Some(count?).filter(|count| *count > 0),
            frequency: frequency?,
            initial_minor: initial_payment.as_ref().map(|it| it.amount_minor),
            name: record.customer_name.owned().unwrap_or_default(),
            email: record.customer_email.owned().unwrap_or_default(),
        })
    };
    let terms = terms();
    let doubt = (waiting && begun).then(Order::may_be_authorised);
    let snapshot = Snapshot {
        status,
        warning: doubt.or_else(|| warning(&raw_status, &executions)),
        raw_status,
        link: record.link.owned(),
        amount_minor,
        cadence,
        first_date,
        ending: count.map(|count| if count == 0 { Ending::Never } else { Ending::After { count } }),
        initial_payment,
        executions,
        ..Snapshot::default()
    };
    let (unauthorised, bank_account) = (waiting && !begun, bank_account(&record.bank_account));
    Some(Order { id, reference, terms, snapshot, unauthorised, bank_account })
}

/// A row of the list. Its transactions are not needed, so their shape cannot make it unreadable.
pub fn listed_order(row: &Value) -> Option<Order> {
    let mut row = row.clone();
    row.as_object_mut()?.remove("transactions");
    order(&serde_json::from_str(&row.to_string()).ok()?, Tz::UTC)
}

fn bank_account(named: &Value) -> Option<String> {
    let id = [named, &named["id"], &named["_id"]].into_iter().find_map(Value::as_str)?;
    (1..=MAX_ID_BYTES).contains(&id.len()).then(|| id.to_owned())
}

/// Whether the payer has been to their bank for an initial payment. Only a status that is known
/// to say otherwise counts against it.
fn has_begun(payment: &Transaction) -> bool {
    let exists = payment.status.get().or(payment.amount.get()).is_some();
    let unpaid = ["draft", "sent", "overdue", "rejected", "cancelled"];
    payment.completed_at.get().is_some() || exists && !unpaid.iter().any(|it| payment.status.is(it))
}

fn status(word: &str) -> Option<SubscriptionStatus> {
    Some(match word {
        "draft" => SubscriptionStatus::Draft,
        "sent" | "overdue" | "rejected" => SubscriptionStatus::AwaitingPayer,
        "active" | "warning" => SubscriptionStatus::Active,
        "cancelled" => SubscriptionStatus::Canceled,
        "paid" => SubscriptionStatus::Finished,
        _ => return None,
    })
}

fn warning(status: &str, executions: &[Execution]) -> Option<Message> {
    let latest = executions.iter().rfind(|it| it.result != ExecutionResult::Pending);
    // A missed or short payment asks for attention by itself.
    let explained = latest
        .is_some_and(|it| matches!(it.result, ExecutionResult::Failed(_) | ExecutionResult::Short));
    match status {
        "overdue" => Some(message!(
            "The payer did not authorise the standing order in time. Edit it to start later, and share the link again."
        )),
        "rejected" => Some(message!(
            "The payer or their bank did not complete the authorisation. They can open the link and try again."
        )),
        "warning" if !explained => Some(message!(
            "Fena warns about this standing order. It may have lost its connection to your bank account: check that in Fena's dashboard."
        )),
        _ => None,
    }
}

/// Each cycle has one transaction, so their order gives their dates unless one names its own.
fn executions(transactions: &[Transaction], schedule: Schedule) -> Option<Vec<Execution>> {
    let mut transactions: Vec<&Transaction> = transactions.iter().collect();
    transactions.sort_by_key(|it| {
        let result_to_come =
            result(it.status.get().unwrap_or_default()) == ExecutionResult::Pending;
        (time(&it.created_at), day(&it.expected_completed_date), result_to_come, it.id.get())
    });
    let mut number = 0;
    let execution = |transaction: &Transaction| {
        // Counts the due dates up to the day that Fena names, which may be the working day after
        // the due date.
        let named = day(&transaction.expected_completed_date).and_then(|day| day.succ_opt());
        let named = named.map(|day| schedule.position_from(day.and_time(NaiveTime::MIN)).max(1));
        number = named.unwrap_or(number + 1);
        let raw_status = transaction.status.code().unwrap_or_default();
        let result = result(&raw_status);
        let arrived = matches!(result, ExecutionResult::Paid | ExecutionResult::Short);
        let completed_at = time(&transaction.completed_at).filter(|_| arrived);
        Some(Execution {
            key: id(&transaction.id)?,
            iteration: Some(number),
            attempt: None,
            at: completed_at.or(schedule.due_at(number - 1))?,
            amount_minor: transaction.amount.minor().filter(|_| arrived),
            asked_minor: None,
            result,
            raw_status,
        })
    };
    transactions.into_iter().map(execution).collect()
}

fn result(word: &str) -> ExecutionResult {
    match word {
        "completed" => ExecutionResult::Paid,
        "created" | "started" | "in_progress" | "pending" => ExecutionResult::Pending,
        "missed" | "rejected" | "aborted" | "cancelled" => ExecutionResult::Failed(None),
        "partially_paid" => ExecutionResult::Short,
        "unable_to_check" => ExecutionResult::Unverifiable,
        _ => ExecutionResult::Unrecognised,
    }
}

/// The initial payment is no standing order's, so its word for success is `paid`.
fn initial_payment(payment: &Transaction) -> Option<InitialPayment> {
    Some(InitialPayment {
        amount_minor: payment.amount.minor().filter(|minor| *minor > 0)?,
        paid: payment.status.is("paid") || payment.status.is("completed"),
        paid_at: time(&payment.completed_at),
    })
}

fn id(text: &Text) -> Option<String> {
    text.owned().filter(|id| id.len() <= MAX_ID_BYTES && !id.contains(char::is_control))
}

fn time(text: &Text) -> Option<Time> {
    Some(parse_moment(text.get()?, Tz::UTC).ok()?.and_utc())
}

/// Midnight in London is the evening before in UTC for half of the year.
fn day(text: &Text) -> Option<NaiveDate> {
    Some(parse_moment(text.get()?, London).ok()?.date())
}

/// The id in a payer's link, which Fena writes after `rp=` or `rp?=`.
pub fn link_id(link: &str) -> Option<String> {
    let url = url::Url::parse(link).ok()?;
    let is_id = |name: &str| name == "rp" || name.is_empty() && url.path().ends_with("rp");
    let id = url.query_pairs().find(|(name, _)| is_id(name))?.1;
    Some(id.into_owned()).filter(|id| !id.is_empty())
}

/// The bank's page in the reply to initiate, whose shape is not documented.
pub fn bank_link(reply: &Value) -> Option<String> {
    let fields = reply.as_object()?;
    let named = ["uri", "url", "link"].iter().find_map(|it| web_link(fields.get(*it)?.as_str()?));
    named.or_else(|| fields.values().find_map(bank_link))
}

pub const DIALECT: Dialect =
    Dialect { provider: Provider::Fena, status: |reply| reply.status, explain };

fn explain(reply: &Reply) -> Option<String> {
    reply.parse::<String>().or_else(|| {
        let Problem { message, error } = reply.parse()?;
        let lines: Vec<_> = message.0.iter().filter_map(Text::get).collect();
        if lines.is_empty() { error.owned() } else { Some(lines.join("; ")) }
    })
}
