//! Having the provider run subscriptions, and adopting those that a restore has lost.

use chrono::TimeDelta;
use duebook_billing::decimal_amount;
use serde_json::json;

use crate::simulation::world::World;

impl World {
    pub(super) async fn tend_provider_run(&mut self) {
        self.adopt_lost_subscriptions().await;
        let running = "SELECT ulid FROM subscriptions
                       WHERE runner = 'provider' AND status IN ('draft', 'active') ORDER BY id";
        let running = self.select::<(String,)>(running).await;
        for _ in running.len()..self.size.subscriptions / 2 {
            self.hand_over_subscription().await;
        }
        for (id,) in running {
            if self.chance(4) {
                self.request("cancel_subscription", json!({"subscription": id})).await;
            } else if self.chance(50) {
                self.request("sync_subscription", json!({"subscription": id})).await;
            }
        }
        let waiting = "
            SELECT ulid, number, attention FROM iterations JOIN subscriptions s
            ON s.id = subscription_id WHERE attention NOTNULL AND runner = 'provider'
            ORDER BY attention = 'retrying' DESC, due_at DESC, s.id LIMIT 6";
        for (id, number, attention) in self.select::<(String, u32, String)>(waiting).await {
            let input = json!({"subscription": id, "iteration": number});
            match (&*attention, self.rng.u32(..10)) {
                ("paid_twice", _) => self.settle_overpayment((id, number)).await,
                ("retrying", 0..8) => {
                    self.model.lock().record.decisions.retry = Some(id);
                    self.request("retry", input).await;
                    self.model.lock().record.decisions.retry = None;
                }
                (_, 0..2) => drop(self.command("write_off", input).await),
                (_, 2..4) => drop(self.command("mark_paid_elsewhere", input).await),
                _ => {}
            }
        }
    }

    async fn hand_over_subscription(&mut self) {
        self.entered += 1;
        let first = self.engine.now() + TimeDelta::minutes(self.rng.i64(5..5000));
        let input = json!({
            "account": "shop",
            "reference": format!("s{}", self.entered),
            "name": "Made-up Payer",
            "email": "payer@made-up.example",
            "amount": decimal_amount(self.rng.i64(100..20_000)),
            "currency": self.provider.currencies()[0],
            "every": self.rng.choice(["4 days", "5 days", "10 days"]),
            "first_charge": first.format("%Y-%m-%d %H:%M").to_string(),
            "count": if self.chance(40) { self.rng.u32(1..10).to_string() } else { String::new() },
            "retry_intervals": "1 day|1 day",
            "instrument_type": "card_token",
            "instrument": format!("card-{:x}x", self.rng.u32(..)),
        });
        self.request("create_tpay_subscription", input).await;
    }

    async fn adopt_lost_subscriptions(&mut self) {
        let known = "SELECT coalesce(provider_id, ulid) FROM hosted
                     JOIN subscriptions s ON s.id = subscription_id";
        let known = self.select::<(String,)>(known).await;
        let lost: Vec<_> = {
            let all = &self.model.lock().record.recurring;
            let lost =
                all.iter().enumerate().filter(|(_, it)| !known.contains(&(it.terms.id.clone(),)));
            lost.map(|(index, it)| (index, it.terms.clone())).collect()
        };
        for (index, terms) in lost {
            let first = terms.first_charge.format("%Y-%m-%d %H:%M").to_string();
            let input = json!({"account": "shop", "provider_id": terms.id, "first_charge": first});
            if let Some(id) = self.request("adopt_tpay_subscription", input).await {
                self.count("adoptions after a restore");
                self.model.lock().record.recurring[index]
                    .known_as
                    .push(id.as_str().unwrap().into());
            }
        }
    }
}
