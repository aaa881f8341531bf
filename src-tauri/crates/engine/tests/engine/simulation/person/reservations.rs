//! Choosing pre-authorisation, and deciding what becomes of reserved money.

use duebook_billing::{Order, PreAuthorise, decimal_amount};
use serde_json::json;

use crate::simulation::provider::Key;
use crate::simulation::world::World;

impl World {
    pub(super) fn pick_pre_authorisation(&mut self) -> PreAuthorise {
        match self.rng.u32(..10) {
            _ if !self.provider.has_card_options() || self.spared() => PreAuthorise::No,
            0..2 => PreAuthorise::Automatic,
            2..4 => PreAuthorise::Manual,
            _ => PreAuthorise::No,
        }
    }

    pub(super) async fn change_pre_authorisation(&mut self, id: String) {
        let choice = self.pick_pre_authorisation();
        let stored = "SELECT pre_authorise FROM subscriptions WHERE ulid = ?";
        let differs = self.select_of::<(String,)>(stored, &id).await[0].0 != choice.as_str();
        let input = json!({"subscription": id, "pre_authorise": choice});
        if differs && self.command("change_card_options", input).await {
            self.model.lock().record.decisions.pre_authorise.insert(id, choice);
        }
    }

    pub(super) async fn decide_on_reservation(&mut self, key: Key) {
        let reserved = "
            SELECT provider_id, reservation->>'amount_minor' FROM attempts t
            JOIN subscriptions s ON s.id = subscription_id
            WHERE ulid = ? AND iteration = ? AND t.status = 'pending' AND reservation IS NOT NULL";
        let Some((id, reserved_minor)) =
            self.select_for::<(String, i64)>(reserved, &key).await.pop()
        else {
            return;
        };
        let id: usize = id.parse().unwrap();
        let order = match self.rng.u32(..10) {
            0 => return self.model.lock().record.end_reservation_in_portal(id, self.rng.bool()),
            1..3 => Order::Release,
            3..6 => Order::Complete { amount_minor: self.rng.i64(1..=reserved_minor) },
            _ => Order::Complete { amount_minor: reserved_minor },
        };
        let (name, amount) = match order {
            Order::Release => ("release_reservation", None),
            Order::Complete { amount_minor } => {
                ("complete_reservation", Some(decimal_amount(amount_minor)))
            }
        };
        let input = json!({"subscription": key.0, "iteration": key.1, "amount": amount});
        if self.command(name, input).await {
            let record = &mut self.model.lock().record;
            record.transactions[id].reservation.as_mut().unwrap().orders.push(order);
        }
    }
}
