//! Recording money that arrived by transfer or in cash, and taking that back.

use duebook_billing::decimal_amount;
use serde_json::json;

use crate::simulation::database::Debt;
use crate::simulation::decisions::{Credit, LoweredDebt, RecordedPayment};
use crate::simulation::provider::Key;
use crate::simulation::world::World;

const RUNNING: &str = "SELECT ulid FROM subscriptions WHERE status = 'active' ORDER BY id";
const OWING: &str = "
    SELECT ulid FROM iterations i INDEXED BY iterations_live
    JOIN subscriptions s ON s.id = subscription_id
    WHERE i.live = 1 ORDER BY due_at DESC, s.id LIMIT 30";
const BEING_CHARGED: &str = "
    SELECT ulid FROM attempts t JOIN subscriptions s ON s.id = subscription_id
    WHERE t.status IN ('pending', 'unknown') ORDER BY s.id";
/// The price, the last number, and whether credit may pass over the next iteration.
const TERMS: &str = "
    SELECT amount_minor, last_number,
           EXISTS (SELECT 1 FROM one_off_attempts
                   WHERE subscription_id = s.id AND status IN ('pending', 'unknown'))
           OR coalesce(doubt_until, 0) > (SELECT coalesce(max(due_at), 0) FROM iterations
                                          WHERE subscription_id = s.id)
    FROM subscriptions s WHERE ulid = ?";

impl World {
    pub(super) async fn pick_debtor(&mut self) -> Option<String> {
        let among = self.rng.choice([RUNNING, OWING, OWING, BEING_CHARGED]).unwrap();
        let all = self.select::<(String,)>(among).await;
        self.rng.choice(all).map(|(id,)| id)
    }

    pub(super) async fn record_payment(&mut self) {
        let Some(id) = self.pick_debtor().await else { return };
        let (price_minor, last_number, passes_over) =
            self.select_of::<(i64, u32, bool)>(TERMS, &id).await[0];
        let (mut debts, waiting): (Vec<_>, Vec<_>) =
            self.debts(&id).await.into_iter().partition(|it| it.due && !it.in_doubt);
        let named = self.rng.choice(&debts).filter(|_| self.chance(40)).cloned();
        debts.retain(|it| named.as_ref().is_none_or(|named| named.key == it.key));
        let owed_minor: i64 = debts.iter().map(|it| it.owed_minor).sum();
        let amount_minor = match self.rng.u32(..3) {
            0 if owed_minor > 0 => owed_minor,
            1 if owed_minor > 0 => self.rng.i64(1..=owed_minor),
            _ => owed_minor + self.rng.i64(1..=price_minor * 2),
        };
        let iteration = named.as_ref().map(|it| it.key.1);
        let input = json!({"subscription": id, "amount": decimal_amount(amount_minor), "iteration": iteration});
        let recorded = self.engine.dispatch("record_payment", input).await;
        let Some(payment) = self.expect_no_surprise("record_payment", recorded) else { return };
        for (happened, what) in [
            (amount_minor < owed_minor, "payments recorded in part"),
            (amount_minor > owed_minor, "payments recorded in advance"),
            (named.is_some(), "payments recorded for a named iteration"),
            (debts.iter().any(|it| it.in_flight), "payments recorded during an attempt"),
        ] {
            happened.then(|| self.count(what));
        }
        let left_minor = self.pay_oldest_first(debts, amount_minor);
        let record = &mut self.model.lock().record;
        if left_minor > 0 && named.is_none() && waiting.is_empty() && !passes_over {
            let credit = Credit { after: last_number, price_minor, amount_minor: left_minor };
            record.decisions.credit.insert(id.clone(), credit);
        }
        record.history.adjusted.insert(id.clone());
        let (subscription, id) = (id, payment["id"].as_str().unwrap().to_owned());
        record.decisions.payments.push(RecordedPayment {
            id,
            subscription,
            amount_minor,
            undone: false,
        });
    }

    /// The person's own reckoning. Returns what is left over.
    fn pay_oldest_first(&self, debts: Vec<Debt>, mut left_minor: i64) -> i64 {
        let lowered = &mut self.model.lock().record.decisions.debts;
        for debt in debts {
            let part_minor = left_minor.min(debt.owed_minor);
            let unpaid = LoweredDebt { price_minor: debt.amount_minor, paid_minor: 0 };
            lowered.entry(debt.key).or_insert(unpaid).paid_minor += part_minor;
            left_minor -= part_minor;
        }
        left_minor
    }

    pub(super) async fn undo_payment(&mut self) {
        let count = self.model.lock().record.decisions.payments.len();
        let Some(chosen) = self.rng.choice(count.saturating_sub(8)..count) else { return };
        let payment = self.model.lock().record.decisions.payments[chosen].clone();
        // A restore may have lost its subscription.
        let exists =
            !self.select_of::<(i64, u32, bool)>(TERMS, &payment.subscription).await.is_empty();
        if exists && self.command("undo_payment", json!({"payment": payment.id})).await {
            self.count("payments undone");
            let decisions = &mut self.model.lock().record.decisions;
            decisions.payments[chosen].undone = true;
            decisions.forget_balance(&payment.subscription);
            decisions.reopened.insert(payment.subscription);
        }
    }

    pub(super) async fn settle_overpayment(&mut self, key: Key) {
        let kept = self.chance(60);
        let input = json!({"subscription": key.0, "iteration": key.1, "keep_as_credit": kept});
        if self.command("settle_overpayment", input).await && kept {
            self.count("overpayments kept as credit");
            self.model.lock().record.history.adjusted.insert(key.0);
        }
    }
}
