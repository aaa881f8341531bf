//! Entering subscriptions and changing them.

use chrono::TimeDelta;
use duebook_billing::decimal_amount;
use serde_json::json;

use crate::simulation::Shop;
use crate::simulation::world::World;

/// The person cancels a subscription rather than see to more iterations than this.
const HOPELESS: u32 = 8;

impl World {
    pub(super) async fn tend_subscriptions(&mut self) {
        let all: Vec<(String, String, u32, bool, u32)> = self
            .select(
                "SELECT ulid, status, last_number,
                        instrument_id IS NULL AND status != 'awaiting_payer',
                        (SELECT count(*) FROM iterations INDEXED BY iterations_live
                         WHERE subscription_id = s.id AND live = 1)
                 FROM subscriptions s
                 WHERE status NOT IN ('canceled', 'finished') AND runner = 'local' ORDER BY id",
            )
            .await;
        for _ in all.len()..self.size.subscriptions {
            assert!(self.enter_subscription(None).await || self.computer.disk_full);
        }
        for (id, status, last_number, lost_instrument, live) in all {
            let chance = if status == "active" && !self.computer.disk_full { 25 } else { 300 };
            if live > HOPELESS && self.chance(70) {
                self.cancel_subscription(id).await;
            } else if lost_instrument && self.chance(50) {
                self.count("instruments lost in a restore");
                self.replace_instrument(id).await;
            } else if self.chance(4) && self.has_time() {
                self.replace_instrument(id).await;
            } else if self.chance(2) && self.has_time() {
                self.change_pre_authorisation(id).await;
            } else if self.rng.u32(..1000) < chance
                && (status != "active" || self.has_time())
                && !self.spared()
            {
                self.change_subscription(id, &status, last_number).await;
            }
        }
    }

    fn instrument(&mut self) -> (&'static str, String) {
        let number = self.rng.u32(..);
        if self.spared() {
            return ("card_token", format!("good-{number:x}x"));
        }
        match self.rng.u32(..20) {
            0..4 if self.provider.lists_payments() => ("blik_payid", format!("alias-{number:x}x")),
            // Shared by several subscriptions and nearly always declined, so they reach the cap.
            4..7 => {
                ("card_token", format!("empty-{}", self.rng.usize(..=self.entered as usize / 16)))
            }
            _ => ("card_token", format!("card-{number:x}x")),
        }
    }

    /// Returns whether the engine allowed it.
    pub(super) async fn enter_subscription(&mut self, saved: Option<String>) -> bool {
        self.entered += 1;
        let (kind, instrument) = self.instrument();
        let usual = self.spared();
        let wait = if usual { 0 } else { self.rng.i64(0..10_000) };
        let first = self.engine.now() + TimeDelta::minutes(wait);
        let end = (first + TimeDelta::days(self.rng.i64(1..300))).date_naive().to_string();
        let rhythms: &[&str] = match self.size.shop {
            Shop::Small => &["1 day", "2 days", "3 days", "3 days", "5 days", "7 days", "1 month"],
            Shop::Large => {
                &["5 days", "6 days", "7 days", "7 days", "7 days", "10 days", "1 month"]
            }
            Shop::Steady => &["28 days"],
        };
        let pre_authorise = self.pick_pre_authorisation();
        let ending = if usual { 2 } else { self.rng.u32(..8) };
        let price_minor = self.rng.i64(100..20_000);
        let retries = ["", "none", "10 minutes|12 hours|1 day", "1 day"];
        let input = json!({
            "account": "shop",
            "reference": format!("s{}", self.entered),
            "name": "Made-up Payer",
            "email": "payer@made-up.example",
            "amount": decimal_amount(price_minor),
            "currency": self.provider.currencies()[0],
            "every": self.rng.choice(rhythms),
            "first_charge": first.format("%Y-%m-%d %H:%M").to_string(),
            "count": if ending == 0 { self.rng.u32(1..30).to_string() } else { String::new() },
            "end_date": if ending == 1 { end } else { String::new() },
            "retry_intervals": if usual { Some("none") } else { self.rng.choice(retries) },
            "keep_billing": usual || self.chance(70),
            "pre_authorise": pre_authorise,
            "instrument_id": saved,
            "instrument_type": kind,
            "instrument": if saved.is_some() || !usual && self.chance(5) { String::new() } else { instrument },
        });
        let created = self.engine.dispatch("create_subscription", input).await;
        let Some(id) = self.expect_no_surprise("create_subscription", created) else {
            return false;
        };
        let id = id.as_str().unwrap().to_owned();
        let record = &mut self.model.lock().record;
        record.history.prices_minor.insert(id.clone(), vec![price_minor]);
        record.decisions.pre_authorise.insert(id, pre_authorise);
        true
    }

    async fn replace_instrument(&mut self, id: String) {
        let (kind, token) = self.instrument();
        let input = json!({"subscription": id, "instrument_type": kind, "instrument": token});
        if self.command("replace_instrument", input).await {
            self.count("replaced instruments");
            self.model.lock().record.decisions.replacements.insert(id, token);
        }
    }

    async fn change_subscription(&mut self, id: String, status: &str, last_number: u32) {
        let input = json!({"subscription": id, "iteration": last_number + 1});
        let name = match (self.rng.u32(..10), status == "active") {
            (0, _) | (1, true) => return self.cancel_subscription(id).await,
            (2 | 3, _) => return self.replace_instrument(id).await,
            (4, _) | (5, true) => return self.change_price(id, false).await,
            (6 | 7, true) => "pause_subscription",
            (_, true) => "skip_next_date",
            (_, false) => "resume_subscription",
        };
        if !self.command(name, input).await {
            return;
        }
        let paused = &mut self.model.lock().record.decisions.paused;
        match name {
            "pause_subscription" => drop(paused.insert(id)),
            "resume_subscription" => drop(paused.remove(&id)),
            _ => {}
        }
    }
}
