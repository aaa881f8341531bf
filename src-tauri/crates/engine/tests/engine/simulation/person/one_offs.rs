//! Taking one-off payments, and enrolling an instrument with a first payment.

use std::collections::HashMap;

use duebook_billing::decimal_amount;
use serde_json::{Value, json};

use crate::simulation::provider::Key;
use crate::simulation::world::World;

impl World {
    pub(super) async fn tend_one_offs(&mut self) {
        self.settle_one_offs().await;
        for _ in 0..self.errands(20) {
            if self.provider.profile().has_blik {
                let (way, amount_minor) =
                    (self.rng.choice(["code", "link"]), self.rng.i64(100..9000));
                let mut input = self.payer_form(amount_minor);
                input["way"] = json!(way);
                self.start_one_off("start_blik_payment", input, way == Some("link")).await;
            }
        }
        for _ in 0..self.errands(45) {
            self.enrol().await;
        }
        let unclaimed = "
            SELECT public_id FROM one_off_attempts m JOIN instruments n ON n.id = instrument_id
            WHERE purpose = 'first_charge' AND subscription_id IS NULL AND n.status = 'active'
              AND n.id NOT IN (SELECT instrument_id FROM subscriptions WHERE instrument_id NOTNULL)
            ORDER BY m.id";
        for (instrument,) in self.select::<(String,)>(unclaimed).await {
            if self.chance(60) && self.enter_subscription(Some(instrument)).await {
                self.count("first payments claimed by a new subscription");
                self.learn_what_enrolments_pay().await;
            }
        }
    }

    fn payer_form(&self, amount_minor: i64) -> Value {
        json!({
            "account": "shop",
            "name": "Made-up Payer",
            "email": "payer@made-up.example",
            "amount": decimal_amount(amount_minor),
            "description": "Membership",
            "label": "Membership",
            "model": "M",
            "code": "777123",
            "ip": "127.0.0.1",
        })
    }

    async fn enrol(&mut self) {
        let running = "SELECT ulid, amount_minor FROM subscriptions
                       WHERE status NOT IN ('canceled', 'finished') AND runner = 'local' ORDER BY id";
        let running = self.select::<(String, i64)>(running).await;
        let Some((subscription, price_minor)) = self.rng.choice(running) else { return };
        let (named, smaller) = (self.chance(75), self.chance(30));
        let amount_minor = if smaller { self.rng.i64(1..price_minor) } else { price_minor };
        let mut input = self.payer_form(amount_minor);
        if named {
            input["subscription"] = json!(subscription);
        }
        self.model.lock().record.decisions.credit.remove(&subscription);
        let started = match self.provider.profile().has_blik {
            true => self.start_one_off("register_blik_alias", input, false).await,
            false => self.start_one_off("enrol_card", input, true).await,
        };
        let Some(id) = started.filter(|_| named) else { return };
        if smaller {
            self.count("enrolments for a smaller amount");
        }
        self.model.lock().record.decisions.enrolments.insert(id);
        self.learn_what_enrolments_pay().await;
        if self.chance(30) {
            self.cancel_subscription(subscription).await;
        }
    }

    /// Returns the transaction, if the request reached the provider.
    async fn start_one_off(
        &mut self,
        name: &'static str,
        input: Value,
        by_link: bool,
    ) -> Option<usize> {
        let id = self.model.lock().record.transactions.len();
        let answered = self.request(name, input).await.is_some();
        let linked =
            "SELECT provider_id FROM one_off_attempts WHERE link NOTNULL ORDER BY id DESC LIMIT 1";
        let has_link = self.select::<(String,)>(linked).await == [(id.to_string(),)];
        let record = &mut self.model.lock().record;
        if by_link && answered && has_link {
            record.await_payer(id);
        }
        (id < record.transactions.len()).then_some(id)
    }

    /// Duebook chooses the iteration that a first payment is for, and shows it. If a restore has
    /// lost the payment, only the mark of the computer that took it still knows.
    pub async fn learn_what_enrolments_pay(&self) {
        let chosen = "SELECT m.ulid, s.ulid, iteration FROM one_off_attempts m
                      JOIN subscriptions s ON s.id = subscription_id WHERE iteration NOTNULL";
        let chosen = self.select::<(String, String, u32)>(chosen).await.into_iter();
        let mut chosen: HashMap<String, Key> = chosen.map(|it| (it.0, (it.1, it.2))).collect();
        let record = &mut self.model.lock().record;
        for id in record.one_offs.clone() {
            let key = chosen.remove(record.transactions[id].reference.as_ref().unwrap());
            if key.is_some() || !record.decisions.enrolments.contains(&id) {
                record.tie(id, key);
            }
        }
    }

    async fn settle_one_offs(&mut self) {
        let unknown = "SELECT ulid FROM one_off_attempts WHERE status = 'unknown' ORDER BY id";
        for (payment,) in self.select::<(String,)>(unknown).await {
            let (charged, awaited) = {
                let record = &self.model.lock().record;
                let it = record.one_off(&payment).map(|id| &record.transactions[id]);
                it.map_or((false, false), |it| (it.paid(), it.awaited))
            };
            if !awaited && self.chance(50) {
                self.command("settle_payment", json!({"payment": payment, "charged": charged}))
                    .await;
            }
        }
    }
}
