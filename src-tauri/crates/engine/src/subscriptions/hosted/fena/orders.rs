//! Creating, editing, processing and initiating an order.

use duebook_billing::{Message, SubscriptionStatus, message};
use duebook_providers::fena::{FenaBank, Order, OrderTerms};
use duebook_providers::{Fault, FaultKind};
use serde::Deserialize;
use serde_json::json;
use ts_rs::TS;

use super::rules::{authorised, can_change, can_initiate, can_process};
use super::{Details, FenaEdit, NewFenaOrder, calendar, client, duplicates, input};
use crate::accounts::AccountName;
use crate::base::error::Checks;
use crate::base::text;
use crate::store::guard;
use crate::store::target::Target;
use crate::subscriptions::hosted::{self, HostedEdit, HostedSubscription, NewHosted};
use crate::{Engine, Error, ErrorCode, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct FenaInitiation {
    pub subscription: String,
    /// An id from `list_fena_banks`.
    pub bank: String,
}

pub(super) async fn create(engine: &Engine, new: NewFenaOrder) -> Result<String> {
    let account = super::account(engine, &new.account).await?;
    let (terms, description) = new.check(&calendar(&account)?, engine.now())?;
    let details = json!(Details { initial_minor: terms.initial_minor, draft: new.draft });
    let known: Option<String> =
        sqlx::query_scalar("SELECT ulid FROM subscriptions WHERE account_id = ? AND reference = ?")
            .bind(account.id)
            .bind(&terms.reference)
            .fetch_optional(&mut *engine.read().await?)
            .await?;
    match known {
        None => duplicates::refuse(engine, &account, &terms, new.checked_at_fena).await?,
        Some(id) if hosted::get(engine, &id).await?.details != details => {
            return Err(hosted::reference_taken());
        }
        Some(_) => {}
    }
    let entry = input::entry(&account, &terms, description)?;
    hosted::create(engine, &account, NewHosted { entry, details }).await
}

/// The order as Fena has it now, since the payer may have authorised it since the last sync.
/// `None` if Fena does not know it.
pub(super) async fn still_unauthorised(
    engine: &Engine,
    it: &HostedSubscription,
) -> Result<Option<Order>> {
    can_change(&it.record.state).map_err(Error::refused)?;
    let zone = it.record.state.terms.schedule.zone;
    let Some(order) = client(engine, &it.account)?.read(it.linked_id()?, zone).await? else {
        return Ok(None);
    };
    // A recorded payment proves that the order was authorised, whatever Fena shows later.
    let booked = hosted::initial_payment(&mut *engine.read().await?, &it.record).await?;
    if !order.unauthorised || booked.is_some() {
        hosted::sync(engine, it).await?;
        return Err(Error::refused(match order.snapshot.status {
            Some(SubscriptionStatus::Draft | SubscriptionStatus::AwaitingPayer) => {
                Order::may_be_authorised()
            }
            Some(_) => authorised(),
            None => message!(
                "The provider gives it the status “{status}”, which Duebook does not know. Check it with the provider.",
                status = order.snapshot.raw_status
            ),
        }));
    }
    let mut edit = HostedEdit::begin(engine, it).await?;
    take_in(&mut edit, &order)?;
    edit.commit().await.map(|()| Some(order))
}

fn take_in(edit: &mut HostedEdit, order: &Order) -> Result<()> {
    let initial_minor = order.snapshot.initial_payment.map(|it| it.amount_minor);
    edit.it.details = json!(Details { initial_minor, ..edit.it.details()? });
    edit.mirror(&order.snapshot);
    Ok(())
}

async fn require_unauthorised(engine: &Engine, it: &HostedSubscription) -> Result<Order> {
    still_unauthorised(engine, it).await?.ok_or_else(|| {
        let gone = message!("Fena no longer has this standing order. Delete it here too.");
        Error::new(ErrorCode::Provider, gone)
    })
}

pub(super) async fn edit(engine: &Engine, input: FenaEdit) -> Result<()> {
    let it = super::order(engine, &input.subscription).await?;
    can_change(&it.record.state).map_err(Error::refused)?;
    let mut checks = Checks::default();
    let terms = input.terms.check(&calendar(&it.account)?, engine.now(), &mut checks);
    let terms = checks.finish(terms)?;
    let before = require_unauthorised(engine, &it).await?;
    let (name, email) = before.terms.clone().map(|it| (it.name, it.email)).unwrap_or_default();
    let terms = OrderTerms { reference: before.reference.clone(), name, email, ..terms };
    let sent = client(engine, &it.account)?.change_terms(&before, &terms).await;
    record(engine, &it, sent, message!("The standing order was edited.")).await
}

pub(super) async fn process(engine: &Engine, input: Target) -> Result<()> {
    guard::refuse_if_stopped(engine).await?;
    let it = super::order(engine, &input.subscription).await?;
    let order = require_unauthorised(engine, &it).await?;
    let it = super::order(engine, &it.record.ulid).await?;
    can_process(&it, engine.now()).map_err(Error::refused)?;
    let sent = client(engine, &it.account)?.process(&order.id).await;
    record(engine, &it, sent, message!("The draft was processed.")).await
}

/// Records Fena's answer to a person's change.
async fn record(
    engine: &Engine,
    it: &HostedSubscription,
    sent: Result<Order, Fault>,
    done: Message,
) -> Result<()> {
    if let Some(fault) = sent.as_ref().err().filter(|it| it.kind != FaultKind::Uncertain) {
        return Err(fault.clone().into());
    }
    let unconfirmed = hosted::unconfirmed(it.account.provider);
    let mut edit = HostedEdit::begin(engine, it).await?;
    edit.it.note(if sent.is_ok() { done } else { unconfirmed.clone() });
    if let Ok(order) = &sent {
        take_in(&mut edit, order)?;
    }
    edit.by(engine.operator());
    edit.commit().await?;
    sent.map(drop).map_err(|_| Error::new(ErrorCode::Provider, unconfirmed))
}

pub(super) async fn banks(engine: &Engine, input: AccountName) -> Result<Vec<FenaBank>> {
    Ok(client(engine, &super::account(engine, &input.account).await?)?.banks().await?)
}

pub(super) async fn initiate(engine: &Engine, input: FenaInitiation) -> Result<String> {
    guard::refuse_if_stopped(engine).await?;
    let bank = text::one_line(&input.bank, 64).map_err(|why| Error::field("bank", why))?;
    let it = super::order(engine, &input.subscription).await?;
    // A second authorisation could set up a second standing order at the bank.
    require_unauthorised(engine, &it).await?;
    let it = super::order(engine, &it.record.ulid).await?;
    let view = hosted::view(&mut *engine.read().await?, it.record.id).await?;
    let link = can_initiate(&it, view.as_ref()).map_err(Error::refused)?;
    Ok(client(engine, &it.account)?.initiate(link, bank).await?)
}
