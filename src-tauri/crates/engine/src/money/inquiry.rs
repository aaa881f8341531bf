//! Asking a provider what became of an attempt, whether it is a scheduled or a one-off one.

use duebook_billing::{Attempt, Finding, LIST_LAG, Message, Outcome, message};
use duebook_providers::{Charger, Fault, Transactions};

use super::provider_list::Listed;

/// The provider answered. `Err` says why the answer tells nothing.
pub(crate) type Reply = Result<Finding, Message>;

pub(crate) fn unlisted() -> Message {
    message!("The provider shows no record of it.")
}

/// With `cancel`, its transaction is canceled first. `list` gives the provider's transactions that
/// could be the attempt's, for when its id was lost.
pub(crate) async fn ask<'a, List: Future<Output = Result<Listed, Fault>>>(
    charger: &'a dyn Charger,
    attempt: &Attempt,
    cancel: bool,
    list: impl FnOnce(&'a dyn Transactions) -> List,
) -> Result<Reply, Fault> {
    let without_id = |outcome, payable, askable| {
        Ok(Ok(Finding { outcome, provider_id: None, payable, askable }))
    };
    let transactions = charger.transactions();
    let id = match (&attempt.provider_id, transactions) {
        (Some(id), _) => id.clone(),
        (None, None) => {
            let note = message!("Duebook stopped before the reply was recorded.");
            return without_id(Outcome::Unknown(note), false, false);
        }
        (None, Some(transactions)) => {
            let Listed { payments, at } = list(transactions).await?;
            let mut ours = payments.into_iter().filter(|(number, _)| *number == attempt.number);
            match ours.find_map(|(_, payment)| payment.id) {
                Some(id) => id,
                None if at < attempt.started_at + LIST_LAG => {
                    return without_id(Outcome::Unknown(unlisted()), attempt.payable, true);
                }
                None => return without_id(Outcome::NotCharged(unlisted()), false, true),
            }
        }
    };
    let canceling = transactions.filter(|_| cancel);
    if let Some(transactions) = canceling {
        transactions.cancel(&id).await?;
    }
    let Some(mut payment) = charger.read(&id).await? else {
        return without_id(Outcome::Unknown(unlisted()), false, true);
    };
    payment.id = Some(id);
    let mut finding = payment.finding(attempt.amount_minor);
    match finding.outcome {
        // It could not be canceled, so it stays payable and is watched.
        Outcome::Waiting if canceling.is_some() => finding.outcome = Outcome::Lapsed,
        // A declined transaction that now shows something strange may have been paid.
        Outcome::Unknown(doubt) if !attempt.unsettled() => return Ok(Err(doubt)),
        _ => {}
    }
    Ok(Ok(finding))
}
