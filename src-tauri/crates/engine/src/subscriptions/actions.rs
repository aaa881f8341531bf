//! A person's actions. The billing rules decide; this loads, saves and marks.

use duebook_billing::{Context, Message, Resolution, Subscription, parse_amount};
use serde::Deserialize;
use ts_rs::TS;

use super::{InstrumentInput, Target};
use crate::money::payments;
use crate::payers::instruments;
use crate::store::guard::Guard;
use crate::store::{self, Record, Scope, Write, target};
use crate::subscriptions::hosted;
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

/// One subscription, brought up to now and held for a person's change.
struct Action {
    write: Write,
    record: Record,
}

impl Action {
    async fn begin(engine: &Engine, subscription: &str) -> Result<Self> {
        let mut write = engine.write().await?;
        Guard::inspect(engine, &mut write).await?;
        let (id, now) = (target::find(&mut write, subscription).await?, write.now);
        let mut record = store::load_one(&mut write, id, Scope::Live, now).await?;
        record.advance(now);
        record.attribute(None);
        Ok(Self { write, record })
    }

    async fn cancel(mut self, engine: &Engine) -> Result<()> {
        self.record.state.cancel().map_err(Error::refused)?;
        payments::withdraw_links(&mut self.write, self.record.id).await?;
        self.commit(engine).await
    }

    async fn commit(self, engine: &Engine) -> Result<()> {
        let Self { mut write, mut record } = self;
        record.attribute(Some(engine.operator()));
        record.advance(write.now);
        store::save(&mut write, &mut [record]).await?;
        write.commit().await
    }
}

pub(crate) async fn act(
    engine: &Engine,
    subscription: &str,
    rule: impl FnOnce(&mut Subscription, &Context) -> Result<(), Message>,
) -> Result<()> {
    let mut action = Action::begin(engine, subscription).await?;
    let context = action.record.context(action.write.now);
    rule(&mut action.record.state, &context).map_err(Error::refused)?;
    action.commit(engine).await
}

pub(super) async fn cancel(engine: &Engine, input: Target) -> Result<()> {
    if let Some(it) = hosted::find(engine, &input.subscription).await? {
        return hosted::act(engine, &it, hosted::Action::Cancel).await;
    }
    Action::begin(engine, &input.subscription).await?.cancel(engine).await
}

/// For one that Duebook runs. One that has ended is left as it is, so this is safe to repeat.
pub(crate) async fn cancel_unless_ended(engine: &Engine, subscription: &str) -> Result<()> {
    let action = Action::begin(engine, subscription).await?;
    match action.record.state.can_change() {
        Ok(()) => action.cancel(engine).await,
        Err(_) => action.commit(engine).await,
    }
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

pub(super) async fn change_amount(engine: &Engine, input: AmountChange) -> Result<()> {
    let amount = parse_amount(&input.amount).map_err(|why| Error::field("amount", why))?;
    act(engine, &input.subscription, |it, context| {
        it.can_change()?;
        let mandate = context.instrument.and_then(|instrument| instrument.mandate);
        mandate.map_or(Ok(()), |mandate| mandate.allows_amount(amount))?;
        it.change_amount(amount, context.now)
    })
    .await
}

pub(super) async fn replace_instrument(engine: &Engine, input: InstrumentChange) -> Result<()> {
    if let Some(it) = hosted::find(engine, &input.subscription).await? {
        return hosted::replace_instrument(engine, &it, input.instrument).await;
    }
    let mut action = Action::begin(engine, &input.subscription).await?;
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

pub(super) async fn write_off(engine: &Engine, input: IterationTarget) -> Result<()> {
    resolve(engine, input, Resolution::WrittenOff).await
}

pub(super) async fn paid_elsewhere(engine: &Engine, input: IterationTarget) -> Result<()> {
    resolve(engine, input, Resolution::PaidElsewhere).await
}

async fn resolve(engine: &Engine, input: IterationTarget, resolution: Resolution) -> Result<()> {
    act(engine, &input.subscription, |it, context| {
        it.resolve(input.iteration, resolution, context.now)
    })
    .await
}

pub(super) async fn overpayment_handled(engine: &Engine, input: IterationTarget) -> Result<()> {
    act(engine, &input.subscription, |it, _| it.mark_overpayment_handled(input.iteration)).await
}

pub(super) async fn settle(engine: &Engine, input: Settlement) -> Result<()> {
    let Settlement { subscription, iteration, attempt, charged } = input;
    act(engine, &subscription, |it, context| it.settle(iteration, attempt, charged, context)).await
}
