//! Charging a saved card at TBC.

use std::sync::Arc;

use async_trait::async_trait;
use duebook_billing::{Message, Time, message};
use reqwest::Method;
use reqwest::header::HeaderMap;

use super::mapping;
use super::wire::{Details, Envelope, Execute, Money};
use crate::calls::{accepted, key_header};
use crate::http::Http;
use crate::json::Amount;
use crate::login::{LoginRequest, Session, client_form};
use crate::reply::Reply;
use crate::{
    Charge, ChargeInstrument, Charger, Client, ClientConfig, CredentialField, Credentials, Fault,
    FaultKind, Payment, PaymentState, Transactions, WallClock,
};

pub struct TbcClient {
    pub(super) session: Session,
    pub(super) clock: WallClock,
}

impl TbcClient {
    pub(crate) fn new(config: ClientConfig) -> Result<Self, Fault> {
        Ok(Self {
            clock: config.clock.clone(),
            session: Session::new(&mapping::DIALECT, config, login)?,
        })
    }

    /// What `map` makes of a payment's details. `None` if the bank does not know the id.
    pub(super) async fn read_as<T>(
        &self,
        id: &str,
        map: impl FnOnce(&Details) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        let reply = self.session.get(&["payments", id]).await?;
        if reply.status == 404 {
            return Ok(None);
        }
        let details: Details = reply.json()?;
        let same = details.pay_id.get().is_none_or(|answered| answered == id);
        map(&details).filter(|_| same).map(Some).ok_or_else(|| reply.unreadable())
    }
}

/// The body may be empty. One that contradicts the status settles nothing.
pub(super) fn confirmed(reply: &Reply) -> Result<(), Fault> {
    accepted(reply)?;
    let inner = reply.parse().and_then(|it: Envelope| it.http_status_code.number());
    if inner.is_some_and(|status| status >= 300) { Err(reply.unreadable()) } else { Ok(()) }
}

pub fn cards_only() -> Message {
    message!("TBC Bank can charge only saved cards.")
}

fn login(http: &Http, credentials: &Credentials) -> Result<LoginRequest, Fault> {
    let mut headers = HeaderMap::new();
    headers.insert("apikey", key_header(credentials, CredentialField::ApiKey)?);
    let request = http.request(Method::POST, &["access-token"])?.form(&client_form(credentials)?);
    Ok(LoginRequest { request, headers })
}

#[async_trait]
impl Client for TbcClient {
    async fn connect(&self, fresh: bool) -> Result<Option<Time>, Fault> {
        self.session.connect(fresh).await
    }

    fn charger(self: Arc<Self>) -> Option<Arc<dyn Charger>> {
        Some(self)
    }

    fn refunder(&self) -> Option<&dyn crate::Refunder> {
        Some(self)
    }

    fn reserver(&self) -> Option<&dyn crate::Reserver> {
        Some(self)
    }

    fn cards(self: Arc<Self>) -> Option<Arc<dyn crate::Cards>> {
        Some(self)
    }

    fn card_payments(self: Arc<Self>) -> Option<Arc<dyn crate::CardPayments>> {
        Some(self)
    }
}

#[async_trait]
impl Charger for TbcClient {
    async fn pay(&self, charge: &Charge, _transaction: Option<&str>) -> Result<Payment, Fault> {
        let ChargeInstrument::Card { token } = &charge.instrument else {
            return Err(Fault::new(FaultKind::Refused, cards_only()));
        };
        let currency = charge.money.currency.as_str();
        let body = Execute {
            rec_id: token.expose(),
            money: Money { amount: Amount(charge.money.minor), currency },
            initiator: "merchant",
            merchant_payment_id: &charge.reference,
            pre_auth: charge.reserve,
            extra: charge.statement.as_deref(),
            // Unlike `merchantPaymentId`, this is reported to come back in a payment's details.
            extra2: &charge.reference,
        };
        let reply = self.session.post(&["payments", "execution"], &body).await?.hiding([token]);
        if reply.status == 400 {
            let payment = reply.parse().and_then(|problem| mapping::rejected_payment(&problem));
            return payment.ok_or_else(|| reply.fault());
        }
        let details: Details = reply.json()?;
        let payment = mapping::payment(&details).ok_or_else(|| reply.unreadable())?;
        match (&payment.state, &payment.id) {
            (PaymentState::Declined(_), Some(id)) if details.result_code.get().is_none() => {
                Ok(payment.clone().explained_by(self.read(id).await))
            }
            // A waiting payment without an id could never be asked about again.
            (PaymentState::Waiting, None) => Err(reply.unreadable()),
            _ => Ok(payment),
        }
    }

    async fn read(&self, id: &str) -> Result<Option<Payment>, Fault> {
        self.read_as(id, |details| mapping::payment(details)?.with_id(id)).await
    }

    fn transactions(&self) -> Option<&dyn Transactions> {
        None
    }
}
