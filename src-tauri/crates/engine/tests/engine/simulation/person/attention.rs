//! Seeing to the iterations in Needs attention.

use serde_json::json;

use crate::simulation::provider::{Key, Origin};
use crate::simulation::world::World;

impl World {
    pub(super) async fn work_through_attention(&mut self) {
        let waiting: Vec<(String, u32, String, bool)> = self
            .select(
                "SELECT ulid, number, attention, hold IS 'chargeback' FROM iterations
                 JOIN subscriptions s ON s.id = subscription_id
                 WHERE attention IS NOT NULL AND runner = 'local'
                 ORDER BY due_at DESC, s.id",
            )
            .await;
        let most = (self.size.subscriptions / 8 + 2).min(30);
        let share = (100 * most / waiting.len().max(1)) as u32;
        for (id, number, attention, disputed) in waiting {
            let urgent = disputed || ["unknown", "reserved"].contains(&&*attention);
            if self.chance(if urgent { 50 } else { share.clamp(1, 50) }) {
                self.attend((id, number), &attention).await;
            }
        }
    }

    async fn attend(&mut self, key: Key, attention: &str) {
        let hold = "SELECT hold FROM iterations JOIN subscriptions s
                    ON s.id = subscription_id WHERE ulid = ? AND number = ?";
        let hold = self.select_for::<(Option<String>,)>(hold, &key).await.remove(0).0;
        // The portal is looked at only where Duebook asks for that.
        let restored = attention == "held" && hold.as_deref() == Some("restored");
        if restored {
            self.end_lost_transactions(&key);
        }
        let (paid, awaited) = {
            let record = &self.model.lock().record;
            (record.of(&key).any(|(_, it)| it.paid()), record.of(&key).any(|(_, it)| it.awaited))
        };
        let input = json!({"subscription": key.0, "iteration": key.1});
        let decided = match (attention, self.rng.u32(..10)) {
            ("paid_twice", _) => return self.settle_overpayment(key).await,
            ("reserved" | "reservation_ending", _) => return self.decide_on_reservation(key).await,
            ("unknown", _) if awaited => return,
            ("unknown", _) => return self.settle(key).await,
            _ if restored && awaited => return,
            _ if restored && paid => return self.confirm_lost_payment(key).await,
            (_, 0) => self.write_off(&key).await,
            (_, 1) => {
                self.command("mark_paid_elsewhere", input).await;
                return;
            }
            ("held", 2..5) => self.command("skip_iteration", input).await,
            ("held", 5..9) => self.command("approve_iteration", input).await,
            _ => self.retry(&key).await,
        };
        if decided && hold.as_deref() == Some("chargeback") {
            self.count("decisions after a chargeback");
            self.model.lock().record.decisions.disputed.remove(&key.0);
        }
    }

    /// The portal shows a payment that a restore has lost.
    async fn confirm_lost_payment(&mut self, key: Key) {
        let input = json!({"subscription": key.0, "iteration": key.1});
        if self.command("mark_paid_elsewhere", input).await {
            let record = &mut self.model.lock().record;
            let paid: Vec<_> =
                record.of(&key).filter(|(_, it)| it.paid()).map(|(id, _)| id).collect();
            record.history.confirmed.extend(paid);
        }
    }

    async fn settle(&mut self, key: Key) {
        let attempts = "SELECT t.number, t.status, provider_id FROM attempts t JOIN subscriptions s
                        ON s.id = subscription_id WHERE ulid = ? AND iteration = ?";
        let attempts: Vec<(u32, String, Option<String>)> = self.select_for(attempts, &key).await;
        let Some((number, _, id)) = attempts.iter().find(|it| it.1 == "unknown") else { return };
        let known = |id: usize| attempts.iter().any(|it| it.2 == Some(id.to_string()));
        let payment = {
            let record = &mut self.model.lock().record;
            let ours = record.of(&key).filter(|(other, it)| match id {
                Some(id) => *id == other.to_string(),
                None => it.is_attempt(*number) && !known(*other),
            });
            let ours: Vec<usize> = ours.map(|(id, _)| id).collect();
            for id in &ours {
                let take = self.rng.bool() && !record.of(&key).any(|(_, it)| it.paid());
                record.end_reservation_in_portal(*id, take);
            }
            ours.into_iter().find(|id| record.transactions[*id].paid())
        };
        self.model.lock().record.history.confirmed.extend(payment);
        let charged = payment.is_some();
        let input = json!({"subscription": key.0, "iteration": key.1, "attempt": number, "charged": charged});
        self.command("settle_attempt", input).await;
    }

    /// After a restore the portal may show reservations and first payments that Duebook no longer knows of.
    fn end_lost_transactions(&mut self, key: &Key) {
        let record = &mut self.model.lock().record;
        let lost = record.of(key).filter(|(_, it)| it.era < record.era).map(|(id, _)| id);
        for id in lost.collect::<Vec<_>>() {
            let take = self.rng.bool() && !record.of(key).any(|(_, it)| it.paid() || it.awaited);
            record.end_reservation_in_portal(id, take);
            if record.transactions[id].origin == Origin::OneOff && record.lists {
                record.cancel(id);
            }
        }
    }
}
