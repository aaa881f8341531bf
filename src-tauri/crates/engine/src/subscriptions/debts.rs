//! A person's decisions on what is owed or overpaid: write-offs, corrections, cancels and notes.

use duebook_billing::{Change, parse_amount};
use serde::Deserialize;
use ts_rs::TS;
use ulid::Ulid;

use super::action::{Action, LedgerOutcome, act, book};
use super::recording::MAX_NOTE_CHARS;
use super::{AmountChange, IterationTarget, Target, hosted};
use crate::base::text;
use crate::money::one_off;
use crate::store::Scope;
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct Cancellation {
    pub subscription: String,
    /// By default the open and held iterations are forgiven.
    pub keep_debt: Option<bool>,
    pub dry_run: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct WriteOff {
    pub subscription: String,
    pub iteration: u32,
    pub reason: Option<String>,
    pub dry_run: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct WriteOffUndo {
    pub subscription: String,
    pub iteration: u32,
    pub dry_run: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct OverpaymentDecision {
    pub subscription: String,
    pub iteration: u32,
    /// By default it was settled outside Duebook.
    pub keep_as_credit: Option<bool>,
    pub dry_run: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct PriceChange {
    pub subscription: String,
    pub amount: String,
    /// Also give the new price to the iterations that are owed at the old one.
    pub correct_owed: Option<bool>,
    pub dry_run: Option<bool>,
}

#[derive(Clone, Debug, Deserialize, TS)]
#[ts(rename = "ChargeNote")]
pub struct Note {
    #[serde(flatten)]
    pub target: IterationTarget,
    /// Empty removes it.
    pub note: String,
}

pub(super) async fn cancel(engine: &Engine, Target { subscription }: Target) -> Result<()> {
    cancel_with_debt(engine, Cancellation { subscription, ..Default::default() }).await.map(drop)
}

pub(super) async fn cancel_with_debt(
    engine: &Engine,
    input: Cancellation,
) -> Result<LedgerOutcome> {
    let (keep_debt, dry_run) = (input.keep_debt == Some(true), input.dry_run == Some(true));
    let mirrored = hosted::find(engine, &input.subscription).await?;
    match &mirrored {
        Some(it) if dry_run => {
            hosted::offers(&it.record, hosted::Action::Cancel).map_err(Error::refused)?
        }
        Some(it) => return cancel_at_provider(engine, it, keep_debt).await,
        None => {}
    }
    let mut action = Action::begin(engine, &input.subscription, Scope::All).await?;
    action.apply(|it, context| {
        if keep_debt {
            it.keep_debt(context.now);
        }
        match mirrored {
            Some(_) => it.follow_cancel(context.now),
            None => it.cancel()?,
        }
        Ok(())
    })?;
    one_off::withdraw_links(&mut action.write, action.record.id).await?;
    action.finish(engine, dry_run).await
}

async fn cancel_at_provider(
    engine: &Engine,
    it: &hosted::HostedSubscription,
    keep_debt: bool,
) -> Result<LedgerOutcome> {
    let changes: Vec<Change> = hosted::cancel(engine, it, keep_debt).await?;
    let afterwards = book(engine, &it.record.ulid, true, |_, _| Ok(())).await?;
    Ok(LedgerOutcome { changes, dry_run: false, ..afterwards })
}

/// Cancels a subscription that Duebook runs. One that has ended is left as it is, so this is safe
/// to repeat.
pub(crate) async fn cancel_unless_ended(engine: &Engine, subscription: &str) -> Result<()> {
    let mut action = Action::begin(engine, subscription, Scope::Live).await?;
    if action.record.state.cancel().is_ok() {
        one_off::withdraw_links(&mut action.write, action.record.id).await?;
    }
    action.commit(engine).await
}

pub(super) async fn change_amount(engine: &Engine, input: AmountChange) -> Result<()> {
    let AmountChange { subscription, amount } = input;
    change_price(engine, PriceChange { subscription, amount, ..Default::default() }).await.map(drop)
}

pub(super) async fn change_price(engine: &Engine, input: PriceChange) -> Result<LedgerOutcome> {
    let amount = parse_amount(&input.amount).map_err(|why| Error::field("amount", why))?;
    book(engine, &input.subscription, input.dry_run == Some(true), |it, context| {
        it.can_change()?;
        let mandate = context.instrument.and_then(|instrument| instrument.mandate);
        mandate.map_or(Ok(()), |mandate| mandate.allows_amount(amount))?;
        let owed = it.correctable(amount, context.now).into_iter();
        for number in owed.filter(|_| input.correct_owed == Some(true)) {
            it.correct_price(number, amount, context.now)?;
        }
        it.change_amount(amount, context.now)
    })
    .await
}

pub(super) async fn write_off(engine: &Engine, input: IterationTarget) -> Result<()> {
    act(engine, &input.subscription, |it, context| it.write_off(input.iteration, "", context.now))
        .await
}

pub(super) async fn write_off_debt(engine: &Engine, input: WriteOff) -> Result<LedgerOutcome> {
    let reason = text::optional(input.reason.as_deref().unwrap_or(""), MAX_NOTE_CHARS);
    let reason = reason.map_err(|why| Error::field("reason", why))?;
    book(engine, &input.subscription, input.dry_run == Some(true), |it, context| {
        it.write_off(input.iteration, reason, context.now)
    })
    .await
}

pub(super) async fn undo_write_off(engine: &Engine, input: WriteOffUndo) -> Result<LedgerOutcome> {
    book(engine, &input.subscription, input.dry_run == Some(true), |it, context| {
        it.undo_write_off(input.iteration, context)
    })
    .await
}

pub(super) async fn paid_elsewhere(engine: &Engine, input: IterationTarget) -> Result<()> {
    act(engine, &input.subscription, |it, context| {
        it.pay_elsewhere(input.iteration, Ulid::generate().to_string(), context.now)
    })
    .await
}

pub(super) async fn overpayment_handled(engine: &Engine, input: IterationTarget) -> Result<()> {
    act(engine, &input.subscription, |it, _| it.mark_overpayment_handled(input.iteration)).await
}

pub(super) async fn settle_overpayment(
    engine: &Engine,
    input: OverpaymentDecision,
) -> Result<LedgerOutcome> {
    book(engine, &input.subscription, input.dry_run == Some(true), |it, context| {
        match input.keep_as_credit == Some(true) {
            true => it.keep_overpayment_as_credit(input.iteration, context.now),
            false => it.mark_overpayment_handled(input.iteration),
        }
    })
    .await
}

pub(super) async fn save_note(engine: &Engine, note: Note) -> Result<()> {
    engine.change_note(note, false).await.map(drop)
}

impl Engine {
    /// [`Self::save_note`], or a dry run of it.
    pub async fn change_note(&self, input: Note, dry_run: bool) -> Result<LedgerOutcome> {
        let Note { target, note } = input;
        let note =
            text::optional(&note, MAX_NOTE_CHARS).map_err(|why| Error::field("note", why))?;
        book(self, &target.subscription, dry_run, |it, _| it.set_note(target.iteration, note)).await
    }
}
