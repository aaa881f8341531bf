//! What can be done to a standing order now, and why not the rest.

use duebook_billing::{Message, Subscription, SubscriptionStatus, Time, message};
use duebook_providers::fena::Order;

use super::calendar;
use crate::subscriptions::hosted::{HostedSubscription, HostedView};

pub(super) fn authorised() -> Message {
    message!(
        "The payer has authorised this standing order, so only they can stop or change it. Ask them to do that in their banking app."
    )
}

/// Fena would delete some orders that a bank is paying, and the payments would go on unseen.
pub(super) fn can_change(state: &Subscription) -> Result<(), Message> {
    use SubscriptionStatus::{Active, AwaitingPayer, Canceled, Draft, Failed, Finished, Paused};
    let doubt = Order::may_be_authorised();
    match state.status {
        Draft | AwaitingPayer if state.problem.as_ref() == Some(&doubt) => Err(doubt),
        Draft | AwaitingPayer if state.last_number == 0 => Ok(()),
        Canceled | Finished => Err(message!("This standing order has ended.")),
        Draft | AwaitingPayer | Active | Paused | Failed => Err(authorised()),
    }
}

pub(super) fn can_edit(it: &HostedSubscription) -> Result<(), Message> {
    can_change(&it.record.state)?;
    it.linked_id().map(drop).map_err(|error| error.message)
}

pub(super) fn can_process(it: &HostedSubscription, now: Time) -> Result<(), Message> {
    can_edit(it)?;
    let state = &it.record.state;
    if state.status != SubscriptionStatus::Draft {
        return Err(message!("This standing order has its link already."));
    }
    let calendar = calendar(&it.account).map_err(|error| error.message)?;
    calendar.check_first_date(state.terms.schedule.anchor.date(), now).map_err(|_| {
        message!(
            "The first payment must now be on a working day from {date} on. Edit the draft first.",
            date = calendar.earliest_first_date(now)
        )
    })
}

/// Returns the order's link.
pub(super) fn can_initiate<'a>(
    it: &HostedSubscription,
    view: Option<&'a HostedView>,
) -> Result<&'a str, Message> {
    can_edit(it)?;
    if it.record.state.status == SubscriptionStatus::Draft {
        return Err(message!("A draft has no link yet. Create its link first."));
    }
    if view.and_then(|it| it.raw_status.as_deref()) == Some("overdue") {
        return Err(message!("It is too late to authorise this order. Edit it to start later."));
    }
    let none = || message!("Fena did not give this order's link. Copy it from Fena's dashboard.");
    view.and_then(|it| it.link.as_deref()).ok_or_else(none)
}
