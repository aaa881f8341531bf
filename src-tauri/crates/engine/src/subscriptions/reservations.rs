//! Pre-authorisation and the statement text: the setting, and a person's orders.

use duebook_billing::{Change, Order, message, parse_amount};
use serde::Deserialize;
use ts_rs::TS;

use crate::base::commands::commands;
use crate::base::error::Checks;
use crate::store::guard::Decided;
use crate::store::{self, Scope, target};
use crate::subscriptions::entry::CardOptionsInput;
use crate::subscriptions::{IterationTarget, act};
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct CardOptionsChange {
    pub subscription: String,
    #[serde(flatten)]
    pub options: CardOptionsInput,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct Completion {
    pub subscription: String,
    pub iteration: u32,
    /// By default, all that is reserved.
    #[ts(optional)]
    pub amount: Option<String>,
}

commands! {
    for Engine;
    /// Applies to later attempts.
    change_card_options(CardOptionsChange) -> () = change;
    /// Asks to take reserved money, which the charger does next. The rest is released.
    complete_reservation(Completion) -> () = complete;
    /// Asks to let reserved money go, which skips the iteration.
    release_reservation(IterationTarget) -> () = release;
}

async fn change(engine: &Engine, input: CardOptionsChange) -> Result<()> {
    let mut write = engine.write().await?;
    let (id, now) = (target::find(&mut write, &input.subscription).await?, write.now);
    let mut record = store::load_one(&mut write, id, Scope::Live, now).await?;
    record.state.can_change().map_err(Error::refused)?;
    let mut checks = Checks::default();
    let CardOptionsInput { mut pre_authorise, mut statement_text } = input.options;
    pre_authorise.get_or_insert_with(|| record.state.pre_authorise.to_string());
    statement_text.get_or_insert_with(|| record.statement_text.clone());
    let options =
        CardOptionsInput { pre_authorise, statement_text }.check(record.provider, &mut checks);
    let options = checks.finish(options)?;
    options.save(&mut write, &record.ulid).await?;
    let (changes, pre_authorise) = (&mut record.state.changes, options.pre_authorise);
    if pre_authorise != record.state.pre_authorise {
        changes.push(Change::Noted { note: pre_authorise.change_note() });
        let decided = Decided::PreAuthorise { subscription: record.ulid.clone(), pre_authorise };
        write.decisions.add(now, Some(engine.operator()), decided);
    }
    if options.statement_text != record.statement_text {
        let note = message!("The statement text is now “{text}”.", text = options.statement_text);
        changes.push(Change::Noted { note });
    }
    record.attribute(Some(engine.operator()));
    store::save(&mut write, &mut [record]).await?;
    write.commit().await
}

async fn complete(engine: &Engine, input: Completion) -> Result<()> {
    let amount = input.amount.as_deref().map(parse_amount).transpose();
    let amount = amount.map_err(|why| Error::field("amount", why))?;
    act(engine, &input.subscription, |it, context| {
        let reserved = it.can_order(input.iteration, context.now)?.reserved();
        let amount_minor = amount.or(reserved.map(|it| it.amount_minor)).unwrap_or_default();
        it.order(input.iteration, Order::Complete { amount_minor }, context.now)
    })
    .await
}

async fn release(engine: &Engine, input: IterationTarget) -> Result<()> {
    act(engine, &input.subscription, |it, context| {
        it.order(input.iteration, Order::Release, context.now)
    })
    .await
}
