//! What differs between the providers that run subscriptions.

use async_trait::async_trait;
use chrono::TimeDelta;
use duebook_billing::{Message, Snapshot, Subscription};
use duebook_providers::{Fault, FaultKind};

use super::HostedSubscription;
use crate::payers::instruments::GivenInstrument;
use crate::{Engine, Error};

/// What the commands that every subscription shares can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Retry,
    Cancel,
    Pause,
    Resume,
    SkipNext,
    ChangeAmount,
    ReplaceInstrument,
}

impl Action {
    /// Whether it makes the provider charge where it otherwise would not.
    pub(super) fn starts_charges(self) -> bool {
        match self {
            Self::Retry | Self::Resume => true,
            Self::Cancel
            | Self::Pause
            | Self::SkipNext
            | Self::ChangeAmount
            | Self::ReplaceInstrument => false,
        }
    }
}

pub(super) struct Request<'a> {
    pub action: Action,
    pub provider_id: &'a str,
    /// The new one, for [`Action::ReplaceInstrument`].
    pub instrument: Option<&'a GivenInstrument>,
}

pub(super) struct Created {
    pub provider_id: String,
    /// If the reply describes the subscription. Without one, it is taken to be active.
    pub snapshot: Option<Snapshot>,
}

pub(super) enum CreateError {
    /// Certainly not created. The draft is removed, and the form is given this error.
    Refused(Error),
    /// It may have been created. The draft stays until [`Driver::recover`] or a person settles it.
    Lost(Message),
}

impl From<Fault> for CreateError {
    fn from(fault: Fault) -> Self {
        match fault.kind {
            FaultKind::Uncertain => Self::Lost(fault.message),
            _ => Self::Refused(fault.into()),
        }
    }
}

/// What became of a create whose reply was lost.
pub(super) enum Recovery {
    Found(Box<Created>),
    /// The provider certainly does not have it, for this reason.
    Absent(Message),
    /// A person must look in the provider's portal. The driver is asked again daily meanwhile.
    AskPerson,
}

#[async_trait]
pub(super) trait Driver: Sync {
    /// How long after a due date the provider may take to report on it.
    fn grace(&self) -> TimeDelta;

    /// Whether [`Self::send`] can do this now. If not, says why and what to do instead.
    fn offers(&self, action: Action, state: &Subscription) -> Result<(), Message>;

    /// Sends a draft that has been committed. It is called once for each.
    async fn create(
        &self,
        engine: &Engine,
        draft: &HostedSubscription,
    ) -> Result<Created, CreateError>;

    async fn recover(&self, engine: &Engine, draft: &HostedSubscription)
    -> Result<Recovery, Fault>;

    /// `Ok` means that the provider has agreed to it.
    async fn send(
        &self,
        engine: &Engine,
        it: &HostedSubscription,
        request: Request<'_>,
    ) -> Result<(), Fault>;
}
