//! What a standing order's page shows besides its timeline, and what it offers.

use chrono::NaiveDate;
use duebook_billing::{Message, SubscriptionStatus, Time, message};
use duebook_providers::fena::{FenaApi, FenaCall};
use serde::Serialize;
use ts_rs::TS;

use super::driver::can_change;
use super::{Details, calendar};
use crate::hosted::{self, HostedView, Mirrored};
use crate::subscriptions::{Availability, Target};
use crate::{Engine, Result};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct FenaOrderView {
    pub first_date: NaiveDate,
    /// The first date that an edit may have.
    pub earliest_date: NaiveDate,
    pub initial_minor: Option<i64>,
    pub initial_paid: bool,
    /// Also whether it can be deleted.
    pub edit: Availability,
    pub process: Availability,
    /// Whether its link works, and so whether a bank can be chosen for it.
    pub initiate: Availability,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct FenaRoute {
    pub call: FenaCall,
    pub merchant: String,
    pub partner: String,
}

fn can_edit(it: &Mirrored) -> Result<(), Message> {
    can_change(&it.record.state)?;
    it.linked_id().map(drop).map_err(|error| error.message)
}

pub(super) fn can_process(it: &Mirrored, now: Time) -> Result<(), Message> {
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
    it: &Mirrored,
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

pub(super) async fn show(engine: &Engine, input: Target) -> Result<FenaOrderView> {
    let (it, now) = (super::order(engine, &input.subscription).await?, engine.now());
    let mut read = engine.read().await?;
    let view = hosted::view(&mut read, it.record.id).await?;
    let paid = hosted::initial_payment(&mut read, &it.record).await?;
    Ok(FenaOrderView {
        first_date: it.record.state.terms.schedule.anchor.date(),
        earliest_date: calendar(&it.account)?.earliest_first_date(now),
        initial_minor: paid.or(it.details::<Details>()?.initial_minor),
        initial_paid: paid.is_some(),
        edit: can_edit(&it).into(),
        process: can_process(&it, now).into(),
        initiate: can_initiate(&it, view.as_ref()).map(drop).into(),
    })
}

pub(super) async fn routes(_: &Engine, (): ()) -> Result<Vec<FenaRoute>> {
    let route = |&call: &FenaCall| FenaRoute {
        call,
        merchant: call.default_route(FenaApi::Merchant),
        partner: call.default_route(FenaApi::Partner),
    };
    Ok(FenaCall::ALL.iter().map(route).collect())
}
