//! What Tpay's recurring engine can do, and how it is asked.

use async_trait::async_trait;
use chrono::TimeDelta;
use duebook_billing::{
    BlikModel, Ending, Message, Money, Subscription, SubscriptionStatus, local_time, message,
};
use duebook_providers::{
    ChargeInstrument, Client, Fault, FaultKind, NewRecurring, RecurringCreation, Secret,
};

use super::Details;
use crate::subscriptions::hosted::{
    Action, CreateError, Created, Driver, HostedSubscription, Recovery, Request,
};
use crate::{Engine, Error};

/// How long a create may still be on its way through Tpay after its reply was lost.
const CREATE_SHOWS_WITHIN: TimeDelta = TimeDelta::hours(1);

pub(crate) struct TpayDriver;

#[async_trait]
impl Driver for TpayDriver {
    fn grace(&self) -> TimeDelta {
        TimeDelta::days(2)
    }

    fn offers(&self, action: Action, state: &Subscription) -> Result<(), Message> {
        match state.status {
            SubscriptionStatus::Active => {}
            SubscriptionStatus::Draft => {
                return Err(message!("Tpay has not confirmed this subscription yet."));
            }
            SubscriptionStatus::Canceled => return Err(message!("The subscription is canceled.")),
            _ => {
                return Err(message!(
                    "Tpay has ended this subscription. Create a new one to charge again."
                ));
            }
        }
        match action {
            Action::Retry | Action::Cancel | Action::ReplaceInstrument => Ok(()),
            Action::Resume => Err(message!("Only a paused or failed subscription can be resumed.")),
            Action::Pause | Action::SkipNext => Err(message!(
                "Tpay's engine cannot pause or skip. Cancel the subscription, and create a new one that starts later."
            )),
            Action::ChangeAmount => Err(message!(
                "Tpay's engine cannot change an amount. Cancel the subscription, and create a new one."
            )),
        }
    }

    async fn create(
        &self,
        engine: &Engine,
        draft: &HostedSubscription,
    ) -> Result<Created, CreateError> {
        let client = engine.ability(&draft.account, Client::recurring_engine)?;
        match client.create_recurring(&new_recurring(draft)?).await? {
            RecurringCreation::Created | RecurringCreation::Repeated => {
                Ok(Created { provider_id: draft.record.ulid.clone(), snapshot: None })
            }
            RecurringCreation::Conflict => Err(CreateError::Refused(Error::refused(message!(
                "Tpay already has another recurring payment with this id. Nothing was created; try again."
            )))),
            // The id is new, so it cannot be another merchant's.
            RecurringCreation::Denied => Err(CreateError::Refused(Error::field(
                "runner",
                message!(
                    "This Tpay account has no recurring engine. Let Duebook run the subscription instead, or ask Tpay to switch the engine on."
                ),
            ))),
        }
    }

    /// Repeats the create, which is safe. Once its first date has passed it is only looked for,
    /// because nothing says what Tpay would then charge.
    async fn recover(
        &self,
        engine: &Engine,
        draft: &HostedSubscription,
    ) -> Result<Recovery, Fault> {
        let client = engine.ability(&draft.account, Client::recurring_engine)?;
        let (new, now) = (new_recurring(draft)?, engine.now());
        // After a restore, the draft may be one that a person has given up since.
        let stopped = crate::store::guard::inspect(engine).await.unwrap_or(true);
        if new.first_charge > now && !stopped {
            match client.create_recurring(&new).await {
                Err(fault) if fault.kind != FaultKind::Refused => return Err(fault),
                // Whatever the answer, the first request may have worked: the read decides.
                _ => {}
            }
        }
        match client.read_recurring(&new.id).await? {
            Some(found) => {
                let created = Created { provider_id: new.id, snapshot: Some(found.snapshot) };
                Ok(Recovery::Found(Box::new(created)))
            }
            None if now < draft.entered_at + CREATE_SHOWS_WITHIN => Err(Fault::new(
                FaultKind::Refused,
                message!("Tpay has not confirmed this subscription yet."),
            )),
            None => Ok(Recovery::Absent(message!(
                "Tpay never created this subscription, so nothing is charged. Enter it again."
            ))),
        }
    }

    async fn send(
        &self,
        engine: &Engine,
        it: &HostedSubscription,
        request: Request<'_>,
    ) -> Result<(), Fault> {
        let (client, id) =
            (engine.ability(&it.account, Client::recurring_engine)?, request.provider_id);
        match (request.action, request.instrument) {
            (Action::Retry, _) => client.retry_recurring(id).await,
            (Action::Cancel, _) => client.cancel_recurring(id).await,
            (Action::ReplaceInstrument, Some(new)) => {
                let new = instrument(&new.value, new.blik_model, details(it)?.no_delay);
                client.replace_recurring_instrument(id, &new).await
            }
            _ => Err(Fault::new(FaultKind::Refused, message!("Tpay's engine cannot do this."))),
        }
    }
}

fn details(it: &HostedSubscription) -> Result<Details, Fault> {
    it.details().map_err(|error| Fault::new(FaultKind::Refused, error.message))
}

fn instrument(value: &Secret, model: Option<BlikModel>, no_delay: bool) -> ChargeInstrument {
    match model {
        Some(model) => {
            ChargeInstrument::BlikPayid { alias: value.clone(), model, no_delay, key: None }
        }
        None => ChargeInstrument::Card { token: value.clone() },
    }
}

fn new_recurring(draft: &HostedSubscription) -> Result<NewRecurring, Fault> {
    let (record, Details { payer, no_delay, callback_url }) = (&draft.record, details(draft)?);
    let (terms, schedule) = (&record.state.terms, record.state.terms.schedule);
    let stored = record.instrument.as_ref().ok_or_else(|| {
        Fault::new(
            FaultKind::Refused,
            message!("The subscription has no instrument to charge yet."),
        )
    })?;
    let no_delay = no_delay && !stored.asks_payer(terms.amount_minor);
    let description =
        [&record.description, &record.reference].into_iter().find(|it| !it.is_empty());
    Ok(NewRecurring {
        id: record.ulid.clone(),
        description: description.cloned().unwrap_or_default(),
        hidden_description: record.reference.clone(),
        payer_name: record.payer_name.clone(),
        payer_email: record.payer_email.clone(),
        payer,
        money: Money { minor: terms.amount_minor, currency: record.currency },
        first_charge: local_time(schedule.anchor, schedule.zone)
            .with_timezone(&schedule.zone)
            .fixed_offset(),
        cadence: schedule.cadence,
        count: if let Ending::After { count } = terms.ending { Some(count) } else { None },
        retry_policy: terms.retry_policy.clone(),
        instrument: instrument(&stored.value, stored.blik_model, no_delay),
        callback_url,
    })
}
