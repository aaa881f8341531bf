//! What a standing order's page shows besides its timeline, and what it offers.

use chrono::NaiveDate;
use duebook_providers::fena::{FenaApi, FenaCall};
use serde::Serialize;
use ts_rs::TS;

use super::rules::{can_edit, can_initiate, can_process};
use super::{Details, calendar};
use crate::base::availability::Availability;
use crate::store::target::Target;
use crate::subscriptions::hosted;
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
