//! Charging a saved card at TBC.

use std::sync::Arc;

use async_trait::async_trait;
use duebook_billing::{Message, Time, message};
use reqwest::Method;
use reqwest::header::HeaderMap;

use super::mapping;
use super::wire::{Details, Execute, Money};
use crate::http::{Http, secret_header};
use crate::json::Amount;
use crate::login::{LoginRequest, Session, client_form};
use crate::{
    Charge, ChargeInstrument, Charger, Client, ClientConfig, CredentialField, Credentials, Fault,
    FaultKind, Payment, PaymentState, Provider, Transactions,
};

pub struct TbcClient {
    pub(super) session: Session,
}

impl TbcClient {
    pub fn new(config: ClientConfig) -> Result<Self, Fault> {
        Ok(Self { session: Session::new(Provider::Tbc, config, login)? })
    }
}

pub fn cards_only() -> Message {
    message!("TBC Bank can charge only saved cards.")
}

fn login(http: &Http, credentials: &Credentials) -> Result<LoginRequest, Fault> {
    let key = secret_header(credentials.get(CredentialField::ApiKey)?).ok_or_else(|| {
        let message = message!("The API key has a line break or another control character.");
        Fault::new(FaultKind::Credentials, message)
    })?;
    let mut headers = HeaderMap::new();
    headers.insert("apikey", key);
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
            // Unlike `merchantPaymentId`, this is known to come back in a payment's details.
            extra2: &charge.reference,
        };
        let path = ["payments", "execution"];
        let sent = self.session.send(|http| Ok(http.request(Method::POST, &path)?.json(&body)));
        let reply = sent.await?.hiding([token]);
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
            // Without an id it could never be asked about again.
            (PaymentState::Waiting, None) => Err(reply.unreadable()),
            _ => Ok(payment),
        }
    }

    async fn read(&self, id: &str) -> Result<Option<Payment>, Fault> {
        let reply = self.session.send(|http| http.request(Method::GET, &["payments", id])).await?;
        if reply.status == 404 {
            return Ok(None);
        }
        let payment = mapping::payment(&reply.json()?).and_then(|payment| payment.with_id(id));
        payment.map(Some).ok_or_else(|| reply.unreadable())
    }

    fn transactions(&self) -> Option<&dyn Transactions> {
        None
    }
}
