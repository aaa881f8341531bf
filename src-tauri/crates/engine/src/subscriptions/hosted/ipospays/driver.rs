//! What the commands that every subscription shares mean at iPOSpays.

use async_trait::async_trait;
use chrono::TimeDelta;
use duebook_billing::{Message, Subscription, SubscriptionStatus, message};
use duebook_providers::Fault;
use duebook_providers::ipospays::{SetupError, Subject};

use super::{Details, client};
use crate::subscriptions::hosted::{
    Action, CreateError, Created, Driver, HostedSubscription, Recovery, Request,
};
use crate::{Engine, Error, FieldError};

/// A payment that is due on a long weekend may be made on the day after it.
const GRACE: TimeDelta = TimeDelta::days(4);

pub(crate) struct IposDriver;

/// Turns a 412 reply into errors at the form's fields.
pub(super) fn at_fields(violations: Vec<(String, String)>) -> Error {
    let error = |(field, text): (String, String)| FieldError {
        field: if field.ends_with("_token") { "method".to_owned() } else { field },
        row: None,
        message: message!("iPOSpays refused this: {text}", text = text),
    };
    Error::invalid(violations.into_iter().map(error).collect())
}

pub(super) fn can_edit(it: &HostedSubscription) -> Result<(), Message> {
    it.linked_id().map_err(|error| error.message)?;
    match it.record.state.status {
        // Nothing says what an edit would do to a canceled subscription.
        SubscriptionStatus::Canceled => Err(message!("Resume it first.")),
        _ => Ok(()),
    }
}

#[async_trait]
impl Driver for IposDriver {
    fn grace(&self) -> TimeDelta {
        GRACE
    }

    fn offers(&self, action: Action, state: &Subscription) -> Result<(), Message> {
        use SubscriptionStatus::{Canceled, Draft};
        Err(match (action, state.status) {
            (Action::Retry, _) => message!(
                "iPOSpays cannot be asked to try again. Take the payment in its portal, then mark it as paid elsewhere."
            ),
            (_, Draft) => {
                message!("{provider} has not confirmed this subscription.", provider = "iPOSpays")
            }
            (Action::Resume, Canceled) => return Ok(()),
            (Action::Resume, _) => message!("Only a canceled subscription can be resumed."),
            (_, Canceled) => message!("It is canceled. Resume it first."),
            // A finished subscription can be canceled too: only Duebook, not iPOSpays, says that it
            // has finished.
            (Action::Cancel, _) => return Ok(()),
            (Action::Pause, _) => {
                message!("iPOSpays has no pause. Cancel it now, and resume it later.")
            }
            (Action::SkipNext | Action::ChangeAmount | Action::ReplaceInstrument, _) => {
                message!("Edit the subscription instead.")
            }
        })
    }

    async fn create(
        &self,
        engine: &Engine,
        draft: &HostedSubscription,
    ) -> Result<Created, CreateError> {
        let details: Details = draft.details().map_err(CreateError::Refused)?;
        let (Some(plan), Some(instrument)) = (&details.plan, &draft.record.instrument) else {
            return Err(CreateError::Refused(Error::damaged("a draft has no terms")));
        };
        let subject = Subject::NewFor { customer_id: &details.customer_id };
        let method = (instrument.facts.kind, &instrument.value);
        match client(engine, &draft.account)?.set_up(subject, plan, method).await {
            Ok(provider_id) => Ok(Created { provider_id, snapshot: None }),
            Err(SetupError::Invalid(violations)) => {
                Err(CreateError::Refused(at_fields(violations)))
            }
            Err(SetupError::Fault(fault)) => Err(fault.into()),
        }
    }

    /// There is no call to list or search subscriptions.
    async fn recover(&self, _: &Engine, _: &HostedSubscription) -> Result<Recovery, Fault> {
        Ok(Recovery::AskPerson)
    }

    async fn send(
        &self,
        engine: &Engine,
        it: &HostedSubscription,
        request: Request<'_>,
    ) -> Result<(), Fault> {
        let active = request.action == Action::Resume;
        client(engine, &it.account)?.set_active(request.provider_id, active).await
    }
}
