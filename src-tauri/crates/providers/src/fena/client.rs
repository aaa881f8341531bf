//! Fena's calls. There is no login: the key goes with every request.

use std::collections::HashSet;
use std::sync::Arc;

use async_trait::async_trait;
use chrono_tz::Tz;
use duebook_billing::{Snapshot, Time, decimal_amount, message};
use reqwest::RequestBuilder;
use serde_json::json;
use tokio::sync::Mutex;
use url::Url;

use super::routes::Route;
use super::wire::{Banks, Body, Data, Deleted, Page, Wrapped};
use super::{FenaBank, FenaCall, FenaOptions, Order, OrderPage, OrderTerms, Search, mapping};
use crate::calls::{empty, key_header};
use crate::http::Http;
use crate::login::load_credentials;
use crate::reply::Reply;
use crate::{
    Charger, Client, ClientConfig, CredentialField, CredentialSource, Credentials, Fault,
    FaultKind, Hosted, ProviderOptions, Remote,
};

/// 25,000 orders at Fena's page size.
const MAX_PAGES: u32 = 1_000;
/// An id of the right shape that no order has.
const NO_ORDER: &str = "000000000000000000000000";

pub struct FenaClient {
    http: Http,
    /// For routes that start at the host.
    root: Http,
    options: FenaOptions,
    source: Arc<dyn CredentialSource>,
    /// The key is kept until Fena refuses it, because a keychain is slow.
    key: Mutex<Option<Credentials>>,
}

impl FenaClient {
    pub(crate) fn new(config: ClientConfig) -> Result<Self, Fault> {
        let http = Http::new(&mapping::DIALECT, &config)?;
        let origin = Url::parse(&config.base_url).map(|url| url.origin().ascii_serialization());
        let root = ClientConfig { base_url: origin.unwrap_or_default(), ..config };
        let options = match &root.options {
            ProviderOptions::Fena(options) => options.clone(),
            _ => FenaOptions::default(),
        };
        let source = root.credentials.clone();
        Ok(Self {
            http,
            root: Http::new(&mapping::DIALECT, &root)?,
            options,
            source,
            key: Mutex::default(),
        })
    }

    /// A draft has no link until it is processed. Fena makes another order for a repeated request.
    pub async fn create(&self, terms: &OrderTerms, as_draft: bool) -> Result<Order, Fault> {
        let call = if as_draft { FenaCall::Draft } else { FenaCall::Create };
        order_in(&self.send(call, "", |it| it.json(&self.body(terms))).await?, None, Tz::UTC)
    }

    /// `None` if Fena does not know the id. Its executions are due in `zone`.
    pub async fn read(&self, id: &str, zone: Tz) -> Result<Option<Order>, Fault> {
        let reply = self.send(FenaCall::Read, id, |it| it).await?;
        (reply.status != 404).then(|| order_in(&reply, Some(id), zone)).transpose()
    }

    /// Pages are numbered from 1.
    pub async fn list(&self, page: u32) -> Result<OrderPage, Fault> {
        let reply = self.send(FenaCall::List, "", |it| it.query(&[("page", page)])).await?;
        let Page { docs, has_next_page, total_docs } = reply.json::<Data<Page>>()?.data;
        let orders: Vec<_> = docs.iter().filter_map(mapping::listed_order).collect();
        let whole = orders.len() == docs.len();
        Ok(OrderPage { orders, total: total_docs.number(), has_next: has_next_page, whole })
    }

    /// Reads the whole list, which has no filter. An order that is not returned was not in it.
    pub async fn search(&self, wanted: impl Fn(&Order) -> bool) -> Result<Vec<Order>, Fault> {
        let Search { found, failure } = self.search_readable(wanted).await;
        failure.map_or(Ok(found), Err)
    }

    /// Reads as much of the list as Fena gives.
    pub async fn search_readable(&self, wanted: impl Fn(&Order) -> bool) -> Search {
        let (mut seen, mut found) = (HashSet::new(), Vec::new());
        let (mut totals, mut all_read) = (HashSet::new(), true);
        for number in 1..=MAX_PAGES {
            let (page, before) = match self.list(number).await {
                Ok(page) => (page, seen.len()),
                Err(fault) => return Search { found, failure: Some(fault) },
            };
            totals.extend(page.total);
            all_read &= page.whole;
            let new = page.orders.into_iter().filter(|it| seen.insert(it.id.clone()));
            found.extend(new.filter(&wanted));
            // A change between two pages moves the rows, and can hide one.
            let whole = all_read && totals.iter().all(|total| *total == seen.len() as u64);
            if !page.has_next && whole {
                return Search { found, failure: None };
            }
            if !page.has_next || seen.len() == before {
                break;
            }
        }
        let message =
            message!("Fena's list of standing orders could not be read whole. Try again.");
        Search { found, failure: Some(Fault::new(FaultKind::Uncertain, message)) }
    }

    /// The order is to pay into the receiving account of this client's options.
    pub async fn edit(&self, id: &str, terms: &OrderTerms) -> Result<Order, Fault> {
        self.send_edit(id, self.body(terms)).await
    }

    /// Unlike [`Self::edit`], this keeps the order's receiving account, if Fena has named it.
    pub async fn change_terms(&self, order: &Order, terms: &OrderTerms) -> Result<Order, Fault> {
        let bank_account = order.bank_account.as_ref().unwrap_or(&self.options.bank_account);
        self.send_edit(&order.id, Body { bank_account, ..self.body(terms) }).await
    }

    async fn send_edit(&self, id: &str, body: Body<'_>) -> Result<Order, Fault> {
        order_in(&self.send(FenaCall::Edit, id, |it| it.json(&body)).await?, Some(id), Tz::UTC)
    }

    pub async fn process(&self, id: &str) -> Result<Order, Fault> {
        order_in(&self.send(FenaCall::Process, id, empty).await?, Some(id), Tz::UTC)
    }

    /// Makes Fena forget the order. It does not stop one that a bank has accepted.
    pub async fn delete(&self, id: &str) -> Result<(), Fault> {
        let reply = self.send(FenaCall::Delete, id, empty).await?;
        let Deleted { deleted } = reply.json()?;
        deleted.then_some(()).ok_or_else(|| reply.fault_of(FaultKind::Refused))
    }

    /// By name, without those that Fena has withdrawn.
    pub async fn banks(&self) -> Result<Vec<FenaBank>, Fault> {
        let banks: Banks = self.send(FenaCall::Banks, "", |it| it).await?.json()?;
        let mut ids = HashSet::new();
        let mut banks: Vec<_> = (banks.data.0.iter())
            .filter(|it| it.deleted_at.get().is_none())
            .filter_map(|it| Some(FenaBank { id: it.external_id.code()?, name: it.name.code()? }))
            .filter(|it| ids.insert(it.id.clone()))
            .collect();
        banks.sort_by_key(|it| it.name.to_lowercase());
        Ok(banks)
    }

    /// Starts the authorisation of the order behind `link` at a bank. Returns the bank's page.
    pub async fn initiate(&self, link: &str, bank: &str) -> Result<String, Fault> {
        let refused = |message| Fault::new(FaultKind::Refused, message);
        let no_page = || {
            refused(message!("Fena gave no link to this bank. Share the order's own link instead."))
        };
        let id = mapping::link_id(link).ok_or_else(no_page)?;
        let body = json!({ "type": "recurring", "id": id, "provider": bank });
        let reply = self.send(FenaCall::Initiate, "", |it| it.json(&body)).await?;
        if !reply.is_success() {
            return Err(reply.fault());
        }
        reply.parse().as_ref().and_then(mapping::bank_link).ok_or_else(no_page)
    }

    fn body<'a>(&'a self, terms: &'a OrderTerms) -> Body<'a> {
        Body {
            reference: &terms.reference,
            recurring_amount: decimal_amount(terms.amount_minor),
            recurring_payment_date: format!("{}T00:00:00Z", terms.first_date),
            number_of_payments: terms.count.unwrap_or(0),
            frequency: terms.frequency.as_str(),
            initial_payment_amount: terms.initial_minor.map(decimal_amount),
            customer_name: &terms.name,
            customer_email: &terms.email,
            integration: &self.options.integration,
            bank_account: &self.options.bank_account,
        }
    }

    async fn send(
        &self,
        call: FenaCall,
        id: &str,
        finish: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Result<Reply, Fault> {
        let route = self.options.route(call);
        let route = Route::parse(&route, call, self.options.api);
        let route = route.map_err(|why| Fault::new(FaultKind::Refused, why))?;
        let fill = |segment| match segment {
            "{id}" => id,
            "{company}" => self.options.company_id.as_str(),
            word => word,
        };
        let path: Vec<_> = route.segments.into_iter().map(fill).collect();
        let http = if route.from_root { &self.root } else { &self.http };
        let request = finish(http.request(route.method, &path)?);
        if !call.needs_key() {
            return http.send(request).await;
        }
        let key = self.key().await?;
        let reply = http.send(sign(request, &key)?).await?.hiding(key.0.values());
        if reply.status == 401 {
            *self.key.lock().await = None;
        }
        Ok(reply)
    }

    async fn key(&self) -> Result<Credentials, Fault> {
        let mut kept = self.key.lock().await;
        match &*kept {
            Some(key) => Ok(key.clone()),
            None => Ok(kept.insert(load_credentials(&self.source).await?).clone()),
        }
    }

    async fn test_key(&self) -> Result<(), Fault> {
        let reply = self.send(FenaCall::Connect, "", |it| it).await?;
        if reply.status == 403 {
            return Err(reply.fault_of(FaultKind::Credentials));
        }
        let by_list = self.options.route(FenaCall::Connect) == self.options.route(FenaCall::List);
        match reply.json::<serde::de::IgnoredAny>() {
            // A broken list must not stop the account. A wrong key would get 401 here, not 404.
            Err(fault) if by_list && fault.kind == FaultKind::Uncertain => {
                self.read(NO_ORDER, Tz::UTC).await.map(drop)
            }
            tested => tested.map(drop),
        }
    }

    fn provider_time(&self) -> Option<Time> {
        self.http.provider_time().max(self.root.provider_time())
    }
}

/// Fena's reference names the key's headers in one way and its SDK in another, so both are sent.
fn sign(request: RequestBuilder, key: &Credentials) -> Result<RequestBuilder, Fault> {
    let id = key_header(key, CredentialField::TerminalId)?;
    let secret = key_header(key, CredentialField::TerminalSecret)?;
    let request = request.header("terminal-id", id.clone()).header("integration-id", id);
    Ok(request.header("terminal-secret", secret.clone()).header("secret-key", secret))
}

fn order_in(reply: &Reply, id: Option<&str>, zone: Tz) -> Result<Order, Fault> {
    let record = reply.json::<Wrapped>().map(|it| it.result).or_else(|_| reply.json())?;
    let order = mapping::order(&record, zone).filter(|it| id.is_none_or(|id| id == it.id));
    order.ok_or_else(|| reply.unreadable())
}

#[async_trait]
impl Client for FenaClient {
    async fn connect(&self, fresh: bool) -> Result<Option<Time>, Fault> {
        if fresh {
            *self.key.lock().await = None;
        }
        let untested = self.key.lock().await.is_none();
        if untested && let Err(fault) = self.test_key().await {
            *self.key.lock().await = None;
            return Err(fault);
        }
        Ok(self.provider_time())
    }

    fn charger(self: Arc<Self>) -> Option<Arc<dyn Charger>> {
        None
    }

    fn hosted(self: Arc<Self>) -> Option<Arc<dyn Hosted>> {
        Some(self)
    }
}

#[async_trait]
impl Hosted for FenaClient {
    async fn snapshot(&self, remote: &Remote) -> Result<Option<Snapshot>, Fault> {
        Ok(self.read(&remote.id, remote.schedule.zone).await?.map(|order| order.snapshot))
    }
}
