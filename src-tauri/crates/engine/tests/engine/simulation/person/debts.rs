//! Deciding what is owed: prices, write-offs, cancels, retries by hand, and notes.

use duebook_billing::decimal_amount;
use serde_json::json;

use crate::simulation::decisions::LoweredDebt;
use crate::simulation::provider::Key;
use crate::simulation::world::World;

impl World {
    pub(super) async fn correct_price(&mut self) {
        if let Some(id) = self.pick_debtor().await {
            self.change_price(id, true).await;
        }
    }

    pub(super) async fn change_price(&mut self, id: String, correct_owed: bool) {
        let present = "SELECT amount_minor FROM subscriptions WHERE ulid = ?";
        let (present_minor,) = self.select_of::<(i64,)>(present, &id).await[0];
        let (debts, price_minor) = (self.debts(&id).await, self.rng.i64(100..20_000));
        let input = json!({"subscription": id, "amount": decimal_amount(price_minor), "correct_owed": correct_owed});
        if !self.command("change_price", input).await {
            return;
        }
        let record = &mut self.model.lock().record;
        record.decisions.credit.remove(&id);
        for debt in debts.into_iter().filter(|it| correct_owed || !it.due) {
            let before = record.decisions.debts.remove(&debt.key);
            if debt.due && debt.amount_minor == present_minor {
                record.count("corrected prices");
                let paid_minor = before.map_or(0, |it| it.paid_minor);
                record.decisions.debts.insert(debt.key, LoweredDebt { price_minor, paid_minor });
            }
        }
        record.history.adjusted.extend(correct_owed.then(|| id.clone()));
        record.history.prices_minor.entry(id).or_default().push(price_minor);
    }

    pub(super) async fn write_off(&mut self, key: &Key) -> bool {
        let input = json!({"subscription": key.0, "iteration": key.1, "reason": "Moved away"});
        let done = self.command("write_off_debt", input).await;
        self.model.lock().record.decisions.written_off.extend(done.then(|| key.clone()));
        done
    }

    pub(super) async fn undo_write_off(&mut self) {
        let given_up = "
            SELECT ulid, number FROM iterations i JOIN subscriptions s ON s.id = subscription_id
            WHERE resolution = 'written_off' ORDER BY closed_at DESC, s.id, number LIMIT 8";
        let given_up = self.select::<Key>(given_up).await;
        let Some(key) = self.rng.choice(given_up) else { return };
        if self.command("undo_write_off", json!({"subscription": key.0, "iteration": key.1})).await
        {
            self.count("write-offs undone");
            let decisions = &mut self.model.lock().record.decisions;
            decisions.written_off.remove(&key);
            decisions.credit.remove(&key.0);
            decisions.reopened.insert(key.0);
        }
    }

    pub(super) async fn cancel_subscription(&mut self, id: String) {
        let keep_debt = self.chance(30) && self.has_time();
        let debts = if keep_debt { self.debts(&id).await } else { Vec::new() };
        if self
            .command("cancel_with_debt", json!({"subscription": id, "keep_debt": keep_debt}))
            .await
        {
            keep_debt.then(|| self.count("cancels that keep the debt"));
            self.computer.canceled.insert(id.clone());
            let decisions = &mut self.model.lock().record.decisions;
            decisions.kept_debts.extend(debts.into_iter().filter(|it| it.due).map(|it| it.key));
            decisions.canceled.insert(id);
        }
    }

    pub(super) async fn retry_while_stopped(&mut self) {
        let declined = "
            SELECT ulid, number FROM iterations i JOIN subscriptions s ON s.id = subscription_id
            WHERE s.status IN ('paused', 'failed') AND runner = 'local'
              AND attention IN ('unpaid', 'retrying', 'waiting') ORDER BY s.id, number";
        let declined = self.select::<Key>(declined).await;
        if let Some(key) = self.rng.choice(declined) {
            self.retry(&key).await;
        }
    }

    pub(super) async fn retry(&mut self, key: &Key) -> bool {
        if !self.command("retry", json!({"subscription": key.0, "iteration": key.1})).await {
            return false;
        }
        let stopped = "SELECT status IN ('paused', 'failed') FROM subscriptions WHERE ulid = ?";
        let (stopped,) = self.select_of::<(bool,)>(stopped, &key.0).await[0];
        let record = &mut self.model.lock().record;
        record.history.retried.insert(key.clone());
        if stopped {
            record.count("retries while paused or failed");
            record.history.retried_while_stopped.insert(key.clone());
        }
        true
    }

    pub(super) async fn write_note(&mut self) {
        let Some(id) = self.pick_debtor().await else { return };
        let last = "SELECT last_number FROM subscriptions WHERE ulid = ?";
        let (last,) = self.select_of::<(u32,)>(last, &id).await[0];
        let Some(number) = self.rng.choice(1..last + 1) else { return };
        let note = format!("Rang the payer, call {}", self.rng.u32(..));
        if self
            .command("save_note", json!({"subscription": id, "iteration": number, "note": note}))
            .await
        {
            self.count("notes");
            self.model.lock().record.decisions.notes.insert((id, number), note);
        }
    }
}
