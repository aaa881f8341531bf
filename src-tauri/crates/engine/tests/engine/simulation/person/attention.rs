//! Seeing to the iterations in Needs attention.

use serde_json::json;

use crate::simulation::provider::{Key, Origin};
use crate::simulation::world::World;

impl World {
    pub(super) async fn work_through_attention(&mut self) {
        let waiting: Vec<(String, u32, String)> = self
            .select(
                "SELECT ulid, number, attention FROM iterations
                 JOIN subscriptions s ON s.id = subscription_id
                 WHERE attention IS NOT NULL AND runner = 'local'
                 ORDER BY due_at DESC, s.id",
            )
            .await;
        let most = (self.size.subscriptions / 8 + 2).min(30);
        let share = (100 * most / waiting.len().max(1)) as u32;
        for (id, number, attention) in waiting {
            let urgent = ["unknown", "reserved"].contains(&&*attention);
            if self.chance(if urgent { 50 } else { share.clamp(1, 50) }) {
                self.attend((id, number), &attention).await;
            }
        }
    }

    async fn attend(&mut self, key: Key, attention: &str) {
        let hold = "SELECT hold IS 'restored' FROM iterations JOIN subscriptions s
                    ON s.id = subscription_id WHERE ulid = ? AND number = ?";
        // The portal is looked at only where Duebook asks for that.
        let restored = attention == "held" && self.select_for::<(bool,)>(hold, &key).await[0].0;
        if restored {
            self.end_lost_transactions(&key);
        }
        let (paid, awaited) = {
            let record = &self.model.lock().record;
            (record.of(&key).any(|(_, it)| it.paid()), record.of(&key).any(|(_, it)| it.awaited))
        };
        let name = match (attention, self.rng.u32(..10)) {
            ("paid_twice", _) => "mark_overpayment_handled",
            ("reserved" | "reservation_ending", _) => return self.decide_on_reservation(key).await,
            ("unknown", _) if awaited => return,
            ("unknown", _) => return self.settle(key).await,
            _ if restored && awaited => return,
            _ if restored && paid => return self.mark_paid_elsewhere(key).await,
            (_, 0) => "write_off",
            (_, 1) => return self.mark_paid_elsewhere(key).await,
            ("held", 2..5) => "skip_iteration",
            ("held", 5..9) => "approve_iteration",
            _ => "retry",
        };
        self.command(name, json!({"subscription": key.0, "iteration": key.1})).await;
    }

    pub(super) async fn mark_paid_elsewhere(&mut self, key: Key) {
        self.command("mark_paid_elsewhere", json!({"subscription": key.0, "iteration": key.1}))
            .await;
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
        self.confirmed.extend(payment);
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
