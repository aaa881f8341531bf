//! What the commands that every subscription shares mean for a standing order.

use async_trait::async_trait;
use chrono::TimeDelta;
use duebook_billing::{Ending, Message, Subscription, message};
use duebook_providers::fena::{FenaFrequency, Order, OrderTerms};
use duebook_providers::{Fault, FaultKind};

use super::orders::still_unauthorised;
use super::rules::can_change;
use super::{Details, client};
use crate::subscriptions::hosted::{
    Action, CreateError, Created, Driver, HostedEdit, HostedSubscription, Recovery, Request,
};
use crate::{Engine, Error, Result};

/// From Good Friday to the Tuesday after, and a day for Fena to look.
const GRACE: TimeDelta = TimeDelta::days(5);
/// How long a new order may take to show in Fena's list.
const LIST_LAG: TimeDelta = TimeDelta::minutes(15);

pub(crate) struct StandingOrders;

/// The terms that Fena is sent for a draft.
fn terms(draft: &HostedSubscription) -> Result<OrderTerms> {
    let (record, terms) = (&draft.record, &draft.record.state.terms);
    Ok(OrderTerms {
        reference: record.reference.clone(),
        amount_minor: terms.amount_minor,
        first_date: terms.schedule.anchor.date(),
        count: if let Ending::After { count } = terms.ending { Some(count) } else { None },
        frequency: FenaFrequency::of(terms.schedule.cadence).map_err(Error::refused)?,
        initial_minor: draft.details::<Details>()?.initial_minor,
        name: record.payer_name.clone(),
        email: record.payer_email.clone(),
    })
}

fn created(order: Order) -> Created {
    Created { provider_id: order.id, snapshot: Some(order.snapshot) }
}

fn refused(error: Error) -> Fault {
    Fault::new(FaultKind::Refused, error.message)
}

#[async_trait]
impl Driver for StandingOrders {
    fn grace(&self) -> TimeDelta {
        GRACE
    }

    fn offers(&self, action: Action, state: &Subscription) -> Result<(), Message> {
        if action == Action::Retry {
            return Err(message!(
                "A standing order's payment cannot be tried again. Ask the payer for a bank transfer, then mark it as paid elsewhere."
            ));
        }
        can_change(state)?;
        match action {
            Action::Cancel => Ok(()),
            Action::ReplaceInstrument => {
                Err(message!("The payer chooses the bank account when they authorise the order."))
            }
            _ => Err(message!("Edit the standing order instead.")),
        }
    }

    async fn create(
        &self,
        engine: &Engine,
        draft: &HostedSubscription,
    ) -> Result<Created, CreateError> {
        let as_draft = draft.details::<Details>().map_err(CreateError::Refused)?.draft;
        let terms = terms(draft).map_err(CreateError::Refused)?;
        Ok(created(client(engine, &draft.account)?.create(&terms, as_draft).await?))
    }

    async fn recover(
        &self,
        engine: &Engine,
        draft: &HostedSubscription,
    ) -> Result<Recovery, Fault> {
        let (client, asked) = (client(engine, &draft.account)?, terms(draft).map_err(refused)?);
        let is_recent = engine.now() - draft.entered_at < LIST_LAG;
        let found = match client.search(|it| it.reference == asked.reference).await {
            Err(fault) if fault.kind == FaultKind::Refused => return Ok(Recovery::AskPerson),
            // The list may never work, and the order must not wait for it.
            Err(fault) if fault.kind == FaultKind::Uncertain && !is_recent => {
                return Ok(Recovery::AskPerson);
            }
            found => found?,
        };
        let key = |it: &OrderTerms| (it.amount_minor, it.first_date, it.frequency, it.count);
        match &found[..] {
            [] if is_recent => Err(Fault::new(
                FaultKind::Refused,
                message!(
                    "Fena did not confirm this standing order and does not list it yet. Do not enter it again: Duebook keeps looking."
                ),
            )),
            [] => Ok(Recovery::Absent(message!(
                "Fena never created this standing order. Enter it again."
            ))),
            [row] if row.terms.as_ref().map(key) == Some(key(&asked)) => {
                let whole = client.read(&row.id, draft.record.state.terms.schedule.zone).await?;
                Ok(whole.map_or(Recovery::AskPerson, |it| Recovery::Found(Box::new(created(it)))))
            }
            _ => Ok(Recovery::AskPerson),
        }
    }

    /// Canceling, the one action on offer, deletes an order that is not authorised.
    async fn send(
        &self,
        engine: &Engine,
        it: &HostedSubscription,
        request: Request<'_>,
    ) -> Result<(), Fault> {
        let (client, id) = (client(engine, &it.account)?, request.provider_id);
        // A 404 may only mean a wrong path, so the list must agree that the order has gone.
        let is_gone = async || Ok::<_, Fault>(client.search(|it| it.id == id).await?.is_empty());
        if still_unauthorised(engine, it).await.map_err(refused)?.is_some() {
            match client.delete(id).await {
                Err(fault) if fault.kind == FaultKind::Uncertain && is_gone().await == Ok(true) => {
                }
                deleted => deleted?,
            }
        } else if !is_gone().await? {
            let message = message!(
                "Fena lists this standing order but does not return it. Check the paths in the account's settings."
            );
            return Err(Fault::new(FaultKind::Refused, message));
        }
        let forget = async {
            let mut edit = HostedEdit::begin(engine, it).await?;
            edit.mark_absent(message!("The standing order was deleted at Fena."));
            edit.by(engine.operator());
            edit.commit().await
        };
        forget.await.map_err(|error| Fault::new(FaultKind::Uncertain, error.message))
    }
}
