//! Charging a stored instrument: the interface that the local runner uses.

use async_trait::async_trait;
use duebook_billing::{
    BlikModel, Decline, DeclineClass, Finding, Money, Outcome, Reason, Time, decimal_amount,
    message,
};

use crate::{Client, Fault, Secret};

#[derive(Clone, Debug)]
pub enum ChargeInstrument {
    Card {
        token: Secret,
    },
    BlikPayid {
        alias: Secret,
        model: BlikModel,
        /// Model A: fail at once rather than let the bank wait for the payer.
        no_delay: bool,
        /// The chosen [`Alternative::code`].
        key: Option<String>,
    },
}

impl ChargeInstrument {
    pub(crate) fn secret(&self) -> &Secret {
        let (Self::Card { token: secret } | Self::BlikPayid { alias: secret, .. }) = self;
        secret
    }
}

/// One of several registrations of the same BLIK alias.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub name: String,
    pub code: String,
}

#[derive(Clone, Debug)]
pub struct Charge {
    /// Unique to the attempt: `SUBSCRIPTION-ITERATION-ATTEMPT`, ASCII, at most 52 characters.
    pub reference: String,
    pub money: Money,
    /// Shown to the payer. Never empty.
    pub description: String,
    pub payer_name: String,
    pub payer_email: String,
    pub instrument: ChargeInstrument,
    /// Only reserve the money, for [`crate::Reserver`] to take.
    pub reserve: bool,
    /// Text for the account statement.
    pub statement: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PaymentState {
    /// The money was taken, even if it has been given back since.
    Paid,
    /// Also for a transaction that was canceled after its decline.
    Declined(Decline),
    /// Declined because the BLIK alias is not unique. Only the reply to the charge says so.
    Ambiguous(Vec<Alternative>),
    /// Neither paid nor declined so far.
    Waiting,
    /// Canceled without having been paid or declined.
    Canceled,
    /// A status that says nothing certain about the money. It never counts as paid or declined.
    Unrecognised(String),
}

/// The provider's record of a charge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Payment {
    /// Absent when a decline comes as an error reply.
    pub id: Option<String>,
    /// [`Charge::reference`], where the provider gives it back.
    pub reference: Option<String>,
    pub state: PaymentState,
    /// It could still be paid, and should be canceled when no longer wanted.
    pub payable: bool,
    pub amount_minor: Option<i64>,
    pub created_at: Option<Time>,
}

impl Payment {
    /// What it means for the attempt. A payment of another amount is left to a person.
    pub fn finding(self, asked_minor: i64) -> Finding {
        let outcome = match self.state {
            PaymentState::Paid => match self.amount_minor.filter(|amount| *amount != asked_minor) {
                None => Outcome::Paid,
                Some(amount) => Outcome::Unknown(message!(
                    "The provider reports a payment of {amount}, which is not the amount charged.",
                    amount = decimal_amount(amount)
                )),
            },
            PaymentState::Declined(decline) => Outcome::Declined(decline),
            // Blocked until a person chooses.
            PaymentState::Ambiguous(_) => Outcome::Declined(Decline {
                reason: Reason::InstrumentRejected,
                class: DeclineClass::Block,
                code: "alias_not_unique".to_owned(),
            }),
            PaymentState::Waiting => Outcome::Waiting,
            PaymentState::Canceled => Outcome::Lapsed,
            PaymentState::Unrecognised(status) => Outcome::Unknown(message!(
                "The provider answered “{status}”, which does not say whether it was paid.",
                status = status
            )),
        };
        Finding { outcome, askable: self.id.is_some(), provider_id: self.id, payable: self.payable }
    }

    /// `None` if the provider answered about another payment than `id`.
    pub(crate) fn with_id(mut self, id: &str) -> Option<Self> {
        (self.id.get_or_insert_with(|| id.to_owned()) == id).then_some(self)
    }

    /// Completes a decline that came without a code. It stands if the read adds nothing.
    pub(crate) fn explained_by(self, read: Result<Option<Self>, Fault>) -> Self {
        let adds = |it: &Self| !matches!(it.state, PaymentState::Waiting | PaymentState::Canceled);
        read.ok().flatten().filter(adds).unwrap_or(self)
    }
}

/// No method ever repeats a request that may have moved money.
#[async_trait]
pub trait Charger: Client {
    /// Moves the money. `transaction` is the id from [`Transactions::create`], if there is one.
    async fn pay(&self, charge: &Charge, transaction: Option<&str>) -> Result<Payment, Fault>;

    /// `None` if the provider does not know the id.
    async fn read(&self, id: &str) -> Result<Option<Payment>, Fault>;

    fn transactions(&self) -> Option<&dyn Transactions>;
}

/// For a provider whose transactions exist before they are paid, and can be listed.
#[async_trait]
pub trait Transactions: Send + Sync {
    /// Creates an unpaid transaction and returns its id. No money moves.
    async fn create(&self, charge: &Charge) -> Result<String, Fault>;

    /// `Ok` means only that the provider answered: it may be unable to cancel, so read it again.
    async fn cancel(&self, id: &str) -> Result<(), Fault>;

    /// Every transaction created since `since`. The newest may be missing.
    async fn list(&self, since: Time) -> Result<Vec<Payment>, Fault>;
}
