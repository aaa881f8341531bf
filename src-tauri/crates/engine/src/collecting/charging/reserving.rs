//! Asking about a reservation, and carrying the order that was committed for this request.

use duebook_billing::{Attempt, Delivery, Order, Stage, Standing};
use duebook_providers::{Fault, FaultKind, Reserver};

use super::jobs::Answer;

pub(super) async fn ask(
    provider: &dyn Reserver,
    attempt: &Attempt,
    id: &str,
) -> (Answer, Option<Fault>) {
    let order = attempt.reservation.as_ref().and_then(|it| it.order);
    let order = order.filter(|(_, stage)| matches!(stage, Stage::Sending(_))).map(|(it, _)| it);
    let unsent = |standing| Answer::Standing(standing, Delivery::NotSent);
    // Read first: it may have been completed in the portal, or before a restore.
    let order = match (provider.standing(id).await, order) {
        (Ok(Standing::Reserved), Some(order)) => order,
        (Ok(standing), _) => return (unsent(standing), None),
        (Err(fault), _) => {
            let answer = match fault.kind {
                FaultKind::Uncertain | FaultKind::Refused => {
                    unsent(Standing::Unclear(fault.message.clone()))
                }
                _ if order.is_some() => unsent(Standing::Processing),
                _ => Answer::Postponed,
            };
            return (answer, Some(fault));
        }
    };
    match send(provider, id, order).await {
        Ok(standing) => (Answer::Standing(standing, Delivery::Sent), None),
        Err(fault) => {
            let delivery = match fault.kind {
                FaultKind::Uncertain => Delivery::Sent,
                FaultKind::Refused => Delivery::Refused(fault.message.clone()),
                _ => Delivery::NotSent,
            };
            (Answer::Standing(Standing::Reserved, delivery), Some(fault))
        }
    }
}

async fn send(provider: &dyn Reserver, id: &str, order: Order) -> Result<Standing, Fault> {
    match order {
        Order::Complete { amount_minor } => provider.complete(id, amount_minor).await,
        Order::Release => {
            provider.release(id).await?;
            Ok(provider.standing(id).await.unwrap_or(Standing::Processing))
        }
    }
}
