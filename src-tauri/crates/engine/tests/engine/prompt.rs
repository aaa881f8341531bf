//! A provider that answers at once, so that each answer meets the claim of the next charge.

use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use duebook_billing::{Decline, DeclineClass, Reason, Time, message};
use duebook_engine::Stop;
use duebook_providers::{
    Charge, ChargeInstrument, Charger, Client, Fault, FaultKind, Payment, PaymentState,
    Transactions,
};
use tokio::sync::Notify;

use crate::backlog::queue;
use crate::mishaps::eventually;
use crate::support::{Shop, target};

/// What it does depends on how a card's token starts. Even the sandbox is too slow for this.
#[derive(Default)]
struct Bank {
    asked: Mutex<Vec<String>>,
    release: Notify,
}

#[async_trait]
impl Client for Bank {
    async fn connect(&self, _fresh: bool) -> Result<Option<Time>, Fault> {
        Ok(None)
    }

    fn charger(self: Arc<Self>) -> Option<Arc<dyn Charger>> {
        Some(self)
    }
}

#[async_trait]
impl Charger for Bank {
    async fn pay(&self, charge: &Charge, _transaction: Option<&str>) -> Result<Payment, Fault> {
        let ChargeInstrument::Card { token } = &charge.instrument else { panic!("not a card") };
        let token = token.expose();
        self.asked.lock().unwrap().push(token.to_owned());
        let mut state = PaymentState::Paid;
        match token.split('-').next().unwrap() {
            "slow" => self.release.notified().await,
            "down" => return Err(Fault::new(FaultKind::Unavailable, message!("Simulated."))),
            "stolen" => {
                let (reason, class) = (Reason::InstrumentRejected, DeclineClass::Block);
                state = PaymentState::Declined(Decline { reason, class, code: "stolen".into() });
            }
            _ => {}
        }
        let (id, reference, payable, amount_minor, created_at) = Default::default();
        Ok(Payment { id, reference, state, payable, amount_minor, created_at })
    }

    async fn read(&self, _id: &str) -> Result<Option<Payment>, Fault> {
        Ok(None)
    }

    fn transactions(&self) -> Option<&dyn Transactions> {
        None
    }
}

/// Eight are due, and are charged one at a time. The fifth has `card`, as has the sixth if `shared`.
async fn shop(card: &str, shared: bool) -> (Shop, Arc<Bank>) {
    let odd = |number| number == 5 || shared && number == 6;
    let token =
        |number| if odd(number) { format!("{card}-card") } else { format!("good-{number}") };
    let (mut shop, bank) = (queue(8, token).await, Arc::<Bank>::default());
    let client = bank.clone();
    shop.options.connector = Arc::new(move |_, _| Ok(client.clone()));
    shop.restart().await;
    (shop, bank)
}

#[tokio::test]
async fn an_answer_that_is_late_leaves_the_next_charge_unclaimed_and_the_store_free() {
    let (shop, bank) = shop("slow", false).await;
    let pass = shop.start_pass(Stop::never());
    eventually("the fifth charge", async || bank.asked.lock().unwrap().len() >= 5).await;
    shop.engine.cancel_subscription(target("6")).await.unwrap();
    assert_eq!(shop.timeline("5").await, ["open: pending"]);
    assert_eq!(bank.asked.lock().unwrap().len(), 5);

    bank.release.notify_one();
    assert_eq!(pass.await.unwrap().unwrap().paid, 7);
    assert_eq!(bank.asked.lock().unwrap()[4..], ["slow-card", "good-7", "good-8"]);
    shop.assert_sound().await;
}

#[tokio::test]
async fn a_card_that_the_answer_blocks_is_not_charged_by_the_next_batch() {
    let (shop, bank) = shop("stolen", true).await;
    let report = shop.run().await;
    assert_eq!((report.started, report.paid, report.failed), (7, 6, 1));
    assert_eq!(bank.asked.lock().unwrap()[4..], ["stolen-card", "good-7", "good-8"]);
    shop.assert_sound().await;
}

#[tokio::test]
async fn an_outage_leaves_no_attempt_of_the_next_batch() {
    let (shop, bank) = shop("down", false).await;
    assert_eq!(shop.run().await.paid, 4);
    assert_eq!(bank.asked.lock().unwrap().len(), 5);
    assert_eq!(shop.timeline("6").await, ["open"]);
    shop.assert_sound().await;
}
