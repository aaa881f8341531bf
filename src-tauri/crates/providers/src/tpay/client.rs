//! Charging a card token or BLIK alias at Tpay: create a transaction, then pay it.

use std::collections::HashSet;
use std::sync::Arc;

use async_trait::async_trait;
use duebook_billing::{Time, message};
use reqwest::Method;
use reqwest::header::HeaderMap;

use super::wire::{Page, Transaction};
use super::{declines, dialect, mapping, time};
use crate::http::Http;
use crate::login::{LoginRequest, Session, client_form};
use crate::{
    Charge, Charger, Client, ClientConfig, Credentials, Fault, FaultKind, Hosted, Payment,
    PaymentState, Secret, Transactions,
};

const PAGE_SIZE: u32 = 100;
const MAX_PAGES: u32 = 5_000;

pub struct TpayClient {
    pub(super) session: Session,
    pub(super) certificates: super::signature::Certificates,
}

impl TpayClient {
    pub fn new(config: ClientConfig) -> Result<Self, Fault> {
        let session = Session::new(&dialect::DIALECT, config, login)?;
        Ok(Self { session, certificates: Default::default() })
    }

    /// A client that never logs in, for any server that speaks Tpay's API and issues its own tokens.
    pub fn with_token(config: ClientConfig, token: &Secret) -> Result<Self, Fault> {
        let mut client = Self::new(config)?;
        client.session.use_token(token)?;
        Ok(client)
    }

    /// One page of payments, and the total that Tpay claims for all pages.
    async fn page(
        &self,
        from: &str,
        number: u32,
        rows_before: usize,
    ) -> Result<(Vec<Payment>, Option<u64>), Fault> {
        let paging = [("page", number), ("limit", PAGE_SIZE)];
        let sent = self.session.send(|http| {
            let request = http.request(Method::GET, &["transactions"])?;
            Ok(request.query(&[("from", from)]).query(&paging))
        });
        let reply = sent.await?;
        let page: Page = reply.json()?;
        let rows = dialect::rows(&reply, page.transactions, rows_before)?;
        let identified = |row| mapping::payment(row).filter(|payment| payment.id.is_some());
        let payments: Option<Vec<_>> = rows.iter().map(identified).collect();
        Ok((payments.ok_or_else(|| reply.unreadable())?, page.total.number()))
    }

    /// Reads the transaction for the code of a decline that came without one.
    pub(super) async fn with_cause(&self, payment: Payment, id: &str) -> Payment {
        match &payment.state {
            PaymentState::Declined(decline) if declines::is_unexplained(decline) => {
                payment.explained_by(self.read(id).await)
            }
            _ => payment,
        }
    }
}

fn login(http: &Http, credentials: &Credentials) -> Result<LoginRequest, Fault> {
    let request = http.request(Method::POST, &["oauth", "auth"])?.form(&client_form(credentials)?);
    Ok(LoginRequest { request, headers: HeaderMap::new() })
}

#[async_trait]
impl Client for TpayClient {
    async fn connect(&self, fresh: bool) -> Result<Option<Time>, Fault> {
        self.session.connect(fresh).await
    }

    fn charger(self: Arc<Self>) -> Option<Arc<dyn Charger>> {
        Some(self)
    }

    fn refunder(&self) -> Option<&dyn crate::Refunder> {
        Some(self)
    }

    fn hosted(self: Arc<Self>) -> Option<Arc<dyn Hosted>> {
        Some(self)
    }

    fn blik(self: Arc<Self>) -> Option<Arc<dyn crate::Blik>> {
        Some(self)
    }

    fn cards(self: Arc<Self>) -> Option<Arc<dyn crate::Cards>> {
        Some(self)
    }

    fn card_tokens(self: Arc<Self>) -> Option<Arc<dyn crate::CardTokens>> {
        Some(self)
    }

    fn notifications(self: Arc<Self>) -> Option<Arc<dyn crate::Notifications>> {
        Some(self)
    }

    fn recurring_engine(self: Arc<Self>) -> Option<Arc<dyn crate::RecurringEngine>> {
        Some(self)
    }
}

#[async_trait]
impl Charger for TpayClient {
    async fn pay(&self, charge: &Charge, transaction: Option<&str>) -> Result<Payment, Fault> {
        let Some(id) = transaction else {
            let message = message!("A Tpay transaction must be created before it is paid.");
            return Err(Fault::new(FaultKind::Refused, message));
        };
        let body = mapping::pay(&charge.instrument);
        let path = ["transactions", id, "pay"];
        let reply = self.session.post(&path, &body).await?.hiding([charge.instrument.secret()]);
        let payment = if matches!(reply.status, 400 | 404 | 409 | 410 | 422) {
            let payment = reply.parse().and_then(|it| mapping::rejected_payment(&it, id));
            payment.ok_or_else(|| reply.fault())?
        } else {
            let payment = mapping::payment(&reply.json()?).and_then(|payment| payment.with_id(id));
            payment.ok_or_else(|| reply.unreadable())?
        };
        Ok(self.with_cause(payment, id).await)
    }

    async fn read(&self, id: &str) -> Result<Option<Payment>, Fault> {
        let reply = self.session.get(&["transactions", id]).await?;
        if reply.status == 404 {
            return Ok(None);
        }
        let payment = mapping::payment(&reply.json()?).and_then(|payment| payment.with_id(id));
        payment.map(Some).ok_or_else(|| reply.unreadable())
    }

    fn transactions(&self) -> Option<&dyn Transactions> {
        Some(self)
    }
}

#[async_trait]
impl Transactions for TpayClient {
    async fn create(&self, charge: &Charge) -> Result<String, Fault> {
        let body = mapping::create(charge);
        let reply = self.session.post(&["transactions"], &body).await?;
        reply.json::<Transaction>()?.transaction_id.owned().ok_or_else(|| reply.unreadable())
    }

    async fn cancel(&self, id: &str) -> Result<(), Fault> {
        let body = serde_json::Map::new();
        let reply = self.session.post(&["transactions", id, "cancel"], &body).await?;
        if reply.is_success() {
            return Ok(());
        }
        // Not pending, not enabled for the account, or unknown: each is an answer.
        let fault = reply.fault();
        if fault.kind == FaultKind::Refused { Ok(()) } else { Err(fault) }
    }

    /// New transactions can only push rows onto later pages, where they are seen twice. A list
    /// that may be incomplete is a fault, because a missing row is read as "not charged".
    async fn list(&self, since: Time) -> Result<Vec<Payment>, Fault> {
        let from = time::lower_bound(since);
        let (mut payments, mut ids) = (Vec::new(), HashSet::new());
        let (mut rows_read, mut first_total) = (0, None);
        for number in 1..=MAX_PAGES {
            let (rows, total) = self.page(&from, number, payments.len()).await?;
            let expected = *first_total.get_or_insert(total.unwrap_or(0));
            rows_read += rows.len() as u64;
            // A full page is never taken for the last, in case `total` counts only that page.
            let short = rows.len() < PAGE_SIZE as usize;
            let last = rows.is_empty() || short && total.is_some_and(|total| rows_read >= total);
            let known = payments.len();
            payments.extend(rows.into_iter().filter(|row| ids.insert(row.id.clone())));
            if last && payments.len() as u64 >= expected {
                return Ok(payments);
            }
            // Rows repeated past the total mean that `page` is being ignored.
            let stuck = payments.len() == known && total.is_some_and(|total| rows_read > total);
            if last || stuck {
                break;
            }
        }
        let message = message!("Tpay's list of transactions could not be read to its end.");
        Err(Fault::new(FaultKind::Uncertain, message))
    }
}
