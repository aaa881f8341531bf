//! A person's actions. The billing rules decide; this loads, saves and marks.

use serde::Deserialize;
use ts_rs::TS;

use super::action::{Action, act};
use super::{InstrumentInput, Target, hosted};
use crate::payers::instruments;
use crate::store::Scope;
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, Deserialize, TS)]
pub struct IterationTarget {
    pub subscription: String,
    pub iteration: u32,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct RetryTarget {
    pub subscription: String,
    /// By default, the newest one that was tried and is still owed.
    #[ts(optional)]
    pub iteration: Option<u32>,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct AmountChange {
    pub subscription: String,
    pub amount: String,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct InstrumentChange {
    pub subscription: String,
    #[serde(flatten)]
    pub instrument: InstrumentInput,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct Settlement {
    pub subscription: String,
    pub iteration: u32,
    pub attempt: u32,
    pub charged: bool,
}

pub(super) async fn pause(engine: &Engine, input: Target) -> Result<()> {
    if let Some(it) = hosted::find(engine, &input.subscription).await? {
        return hosted::act(engine, &it, hosted::Action::Pause).await;
    }
    act(engine, &input.subscription, |it, _| it.pause()).await
}

pub(super) async fn resume(engine: &Engine, input: Target) -> Result<()> {
    if let Some(it) = hosted::find(engine, &input.subscription).await? {
        return hosted::act(engine, &it, hosted::Action::Resume).await;
    }
    act(engine, &input.subscription, |it, _| it.resume()).await
}

pub(super) async fn skip_next(engine: &Engine, input: IterationTarget) -> Result<()> {
    act(engine, &input.subscription, |it, context| it.skip_next(input.iteration, context.now)).await
}

pub(super) async fn replace_instrument(engine: &Engine, input: InstrumentChange) -> Result<()> {
    if let Some(it) = hosted::find(engine, &input.subscription).await? {
        return hosted::replace_instrument(engine, &it, input.instrument).await;
    }
    let mut action = Action::begin(engine, &input.subscription, Scope::Live).await?;
    let Action { write, record } = &mut action;
    let instrument = instruments::replacement(write, record, input.instrument).await?;
    let id = instruments::ids(write, record.account_id, &[(record.payer_id, &instrument)])
        .await?
        .remove(0);
    let id = id.map_err(|why| Error::field("blik_model", why))?;
    instruments::assign(write, record, id).await?;
    action.commit(engine).await
}

pub(super) async fn retry(engine: &Engine, input: RetryTarget) -> Result<()> {
    if let Some(it) = hosted::find(engine, &input.subscription).await? {
        return hosted::retry(engine, &it, input.iteration).await;
    }
    act(engine, &input.subscription, |it, context| {
        let iteration = input.iteration.map_or_else(|| it.last_tried(), Ok)?;
        it.retry(iteration, context)
    })
    .await
}

pub(super) async fn approve(engine: &Engine, input: IterationTarget) -> Result<()> {
    act(engine, &input.subscription, |it, context| it.approve(input.iteration, context)).await
}

pub(super) async fn skip(engine: &Engine, input: IterationTarget) -> Result<()> {
    act(engine, &input.subscription, |it, context| it.skip(input.iteration, context)).await
}

pub(super) async fn settle(engine: &Engine, input: Settlement) -> Result<()> {
    let Settlement { subscription, iteration, attempt, charged } = input;
    act(engine, &subscription, |it, context| it.settle(iteration, attempt, charged, context)).await
}
