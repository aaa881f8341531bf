//! The client that the engine is given. Each request crosses the network to the provider's record.

use std::sync::{Arc, Mutex, MutexGuard};

use async_trait::async_trait;
use chrono::TimeDelta;
use duebook_billing::{LIST_LAG, Returned, Snapshot, Standing, Time};
use duebook_providers::{
    AliasKind, AliasState, Blik, BlikCode, BlikOrder, BlikWay, CardFacts, CardPage, CardPayment,
    CardPayments, CardRequest, Cards, Charge, ChargeInstrument, Charger, Client, Fault, FaultKind,
    Hosted, Invitation, ListedRefund, NewRecurring, Payment, Recurring, RecurringCreation,
    RecurringEngine, RefundLists, Refunder, Remote, Reserver, Secret, Transactions,
};

use super::network::{Network, fault};
use super::provider::ProviderRecord;

const PAYMENT_PAGE: &str = "https://pay.made-up.example/";

#[derive(Clone)]
pub struct ModelClient {
    network: Arc<Mutex<Network>>,
    /// A copy of [`ProviderRecord::lists`], which never changes.
    lists: bool,
}

impl ModelClient {
    pub fn new(record: ProviderRecord) -> Self {
        let lists = record.lists;
        Self { network: Arc::new(Mutex::new(Network::new(record))), lists }
    }

    pub fn lock(&self) -> MutexGuard<'_, Network> {
        self.network.lock().unwrap()
    }

    /// A request that the provider refuses by answering `None`.
    fn refusable<T>(
        &self,
        handle: impl FnOnce(&mut ProviderRecord) -> Option<T>,
    ) -> Result<T, Fault> {
        self.lock().request(handle)?.ok_or_else(|| fault(FaultKind::Refused))
    }

    /// The computer's clock. After a crash it unwinds whoever reads it, which ends the pass.
    pub fn local_now(&self) -> Time {
        let now = self.lock().read_clock();
        now.unwrap_or_else(|| std::panic::resume_unwind(Box::new("crash")))
    }
}

#[async_trait]
impl Client for ModelClient {
    async fn connect(&self, fresh: bool) -> Result<Option<Time>, Fault> {
        let mut network = self.lock();
        if let Some((path, content)) = &mut network.mark {
            *content = std::fs::read(path).unwrap();
        }
        // A login that is cached hides an outage.
        let cached = !fresh && network.record.chance(50);
        match network.outage.filter(|_| !cached) {
            Some(FaultKind::Uncertain) => Err(fault(FaultKind::Unavailable)),
            Some(kind) => Err(fault(kind)),
            None => Ok(Some(network.record.now)),
        }
    }

    fn charger(self: Arc<Self>) -> Option<Arc<dyn Charger>> {
        Some(self)
    }

    fn refunder(&self) -> Option<&dyn Refunder> {
        Some(self)
    }

    fn reserver(&self) -> Option<&dyn Reserver> {
        (!self.lists).then_some(self)
    }

    fn blik(self: Arc<Self>) -> Option<Arc<dyn Blik>> {
        Some(self)
    }

    fn cards(self: Arc<Self>) -> Option<Arc<dyn Cards>> {
        Some(self)
    }

    fn card_payments(self: Arc<Self>) -> Option<Arc<dyn CardPayments>> {
        Some(self)
    }

    fn hosted(self: Arc<Self>) -> Option<Arc<dyn Hosted>> {
        Some(self)
    }

    fn recurring_engine(self: Arc<Self>) -> Option<Arc<dyn RecurringEngine>> {
        Some(self)
    }
}

#[async_trait]
impl Charger for ModelClient {
    async fn pay(&self, charge: &Charge, transaction: Option<&str>) -> Result<Payment, Fault> {
        self.lock().request(|record| {
            let id = transaction.map_or_else(|| record.create(charge), |id| id.parse().unwrap());
            record.pay(id, charge);
            let stale = record.chance(3);
            record.view(id, stale)
        })
    }

    async fn read(&self, id: &str) -> Result<Option<Payment>, Fault> {
        let id: usize = id.parse().unwrap();
        self.lock().request(|record| {
            // Nothing could be safe if the reading that follows a cancel were out of date.
            let stale = !record.transactions[id].cancel_asked && record.chance(5);
            record.transactions[id].read_at = Some(record.local_now());
            Some(record.view(id, stale))
        })
    }

    fn transactions(&self) -> Option<&dyn Transactions> {
        self.lists.then_some(self)
    }
}

#[async_trait]
impl Transactions for ModelClient {
    async fn create(&self, charge: &Charge) -> Result<String, Fault> {
        self.lock().request(|record| record.create(charge).to_string())
    }

    async fn cancel(&self, id: &str) -> Result<(), Fault> {
        let (mut network, id) = (self.lock(), id.parse::<usize>().unwrap());
        let cancels = network.cancels;
        network.record.transactions[id].cancel_asked = true;
        network.request(|record| {
            if cancels {
                record.cancel(id);
            }
        })
    }

    /// It lags, and has rows that are stale or repeated.
    async fn list(&self, since: Time) -> Result<Vec<Payment>, Fault> {
        self.lock().request(|record| {
            let lag = TimeDelta::seconds(record.rng.i64(0..LIST_LAG.num_seconds()));
            let before = |time| record.transactions.partition_point(|it| it.created_at < time);
            let mut rows = Vec::new();
            for id in before(since)..before(record.now - lag) {
                for _ in 0..1 + u32::from(record.chance(3)) {
                    let stale = record.chance(5);
                    rows.push(record.view(id, stale));
                }
            }
            rows
        })
    }
}

#[async_trait]
impl Refunder for ModelClient {
    async fn refund(&self, payment: &str, amount_minor: i64, whole: bool) -> Result<(), Fault> {
        self.lock().request(|record| record.refund(payment.parse().unwrap(), amount_minor, whole))
    }

    async fn returned(&self, payment: &str) -> Result<Option<Returned>, Fault> {
        self.lock().request(|record| Some(record.returned(payment.parse().unwrap())))
    }

    fn lists(&self) -> Option<&dyn RefundLists> {
        self.lists.then_some(self)
    }
}

#[async_trait]
impl RefundLists for ModelClient {
    async fn refunds(&self, since: Time) -> Result<Vec<ListedRefund>, Fault> {
        self.lock().request(|record| record.list_refunds(since))
    }

    async fn refunded_payments(&self, since: Time) -> Result<Vec<String>, Fault> {
        self.lock().request(|record| record.list_refunded(since))
    }
}

#[async_trait]
impl Reserver for ModelClient {
    async fn standing(&self, payment: &str) -> Result<Standing, Fault> {
        self.lock().request(|record| record.standing(payment.parse().unwrap()))
    }

    async fn complete(&self, payment: &str, amount_minor: i64) -> Result<Standing, Fault> {
        self.lock().request(|record| record.complete(payment.parse().unwrap(), amount_minor))
    }

    async fn release(&self, payment: &str) -> Result<(), Fault> {
        self.lock().request(|record| record.release(payment.parse().unwrap()))
    }
}

#[async_trait]
impl Blik for ModelClient {
    async fn pay_by_blik(&self, order: &BlikOrder) -> Result<(Payment, Option<String>), Fault> {
        self.lock().request(|record| {
            let id = record.start_blik_payment(order);
            (
                record.view(id, false),
                matches!(order.way, BlikWay::Link).then(|| PAYMENT_PAGE.into()),
            )
        })
    }

    async fn register_alias(&self, _: &BlikCode, _: &Invitation) -> Result<(), Fault> {
        unreachable!("the person enrols only with a payment")
    }

    async fn read_alias(&self, alias: &Secret, _: AliasKind) -> Result<AliasState, Fault> {
        self.lock().request(|record| match record.enrolment_of(alias.expose()) {
            Some(payment) if payment.paid() => AliasState::Active { label: None, expires_at: None },
            _ => AliasState::Unlisted,
        })
    }

    async fn remove_alias(&self, _: &Secret, _: AliasKind) -> Result<(), Fault> {
        unreachable!("the person removes no alias")
    }
}

#[async_trait]
impl Cards for ModelClient {
    async fn open_page(&self, request: &CardRequest) -> Result<CardPage, Fault> {
        let id = self.lock().request(|record| record.open_card_page(request))?;
        Ok(CardPage { id: id.to_string(), link: PAYMENT_PAGE.into(), lifetime: None })
    }

    async fn delete(&self, _: &Secret) -> Result<(), Fault> {
        unreachable!("the person deletes no card")
    }
}

#[async_trait]
impl CardPayments for ModelClient {
    async fn read_card_payment(&self, id: &str) -> Result<Option<CardPayment>, Fault> {
        let id: usize = id.parse().unwrap();
        self.lock().request(|record| {
            let it = &record.transactions[id];
            let token = it.token.clone().filter(|_| it.paid());
            let card = token.map(|token| (Secret::new(token), CardFacts::default()));
            Some(CardPayment { payment: record.view(id, false), card })
        })
    }
}

#[async_trait]
impl RecurringEngine for ModelClient {
    async fn create_recurring(&self, new: &NewRecurring) -> Result<RecurringCreation, Fault> {
        self.refusable(|record| record.create_recurring(new))
    }

    async fn read_recurring(&self, id: &str) -> Result<Option<Recurring>, Fault> {
        self.lock().request(|record| record.read_recurring(id))
    }

    async fn retry_recurring(&self, id: &str) -> Result<(), Fault> {
        self.refusable(|record| record.retry_recurring(id))
    }

    async fn cancel_recurring(&self, id: &str) -> Result<(), Fault> {
        self.refusable(|record| record.cancel_recurring(id))
    }

    async fn replace_recurring_instrument(
        &self,
        _: &str,
        _: &ChargeInstrument,
    ) -> Result<(), Fault> {
        unreachable!("the person replaces only the instruments that Duebook charges")
    }
}

#[async_trait]
impl Hosted for ModelClient {
    async fn snapshot(&self, remote: &Remote) -> Result<Option<Snapshot>, Fault> {
        Ok(self.read_recurring(&remote.id).await?.map(|it| it.snapshot))
    }
}
