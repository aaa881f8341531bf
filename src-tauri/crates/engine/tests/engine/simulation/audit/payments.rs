//! Every payment is on record or in doubt, and every recorded payment was taken.

use std::collections::{HashMap, HashSet};

use crate::simulation::provider::{Key, Origin, ProviderRecord, Transaction};
use crate::simulation::world::World;

const ITERATIONS: &str = "
    SELECT ulid, number, i.status, doubted OR hold IS 'restored', overpaid_minor > 0,
           resolution NOTNULL OR i.status IN ('paid', 'skipped', 'canceled')
    FROM iterations i JOIN subscriptions s ON s.id = subscription_id WHERE runner = 'local'";
const ATTEMPTS: &str = "
    SELECT ulid, iteration, number, t.status, provider_id, check_at IS NOT NULL,
           (SELECT sum(amount_minor) FROM payments m
            WHERE (m.subscription_id, m.iteration, m.attempt) = (s.id, t.iteration, t.number)
              AND m.status = 'received')
    FROM attempts t JOIN subscriptions s ON s.id = subscription_id WHERE runner = 'local'";

#[derive(Debug)]
struct Iteration {
    status: String,
    /// It waits for a look-up or for a person, because of a restore.
    in_doubt: bool,
    overpaid: bool,
    closed: bool,
    attempts: Vec<Attempt>,
}

#[derive(Debug)]
struct Attempt {
    number: u32,
    status: String,
    transaction: Option<usize>,
    watched: bool,
    /// The money that the ledger holds for it.
    booked_minor: Option<i64>,
}

impl Attempt {
    fn is(&self, id: usize, transaction: &Transaction) -> bool {
        self.transaction.map_or(transaction.is_attempt(self.number), |ours| ours == id)
    }
}

struct StoredIterations {
    iterations: HashMap<Key, Iteration>,
    /// Every subscription, and whether it ends after a count.
    counted: HashMap<String, bool>,
    canceled_by_restore: HashSet<String>,
}

impl StoredIterations {
    /// `settled` asks for more: the engine has had the time to see late payments.
    fn accounts_for(&self, record: &ProviderRecord, id: usize, settled: bool) -> bool {
        let payment = &record.transactions[id];
        let before_a_restore = payment.era < record.era;
        let key = payment.key.as_ref().unwrap();
        let iteration = self.iterations.get(key);
        // Nothing tells a backup that its cancel was lost in a move, and charged past.
        if before_a_restore
            && self.canceled_by_restore.contains(&key.0)
            && iteration.is_none_or(|it| it.status == "canceled")
        {
            return true;
        }
        let Some(iteration) = iteration else {
            // Entered after the snapshot, or added to a count by a skip that was lost in a move.
            return before_a_restore && self.counted.get(&key.0) != Some(&false);
        };
        let recorded = iteration.attempts.iter().filter(|it| it.is(id, payment)).any(|it| {
            let unseen_yet = it.watched && (!settled || before_a_restore);
            ["correct", "pending", "unknown"].contains(&&*it.status) || unseen_yet
        });
        // Without a look-up, a pause that ended after the snapshot still skips its dates.
        let skipped = !record.lists && iteration.status == "skipped";
        let entered_by_hand = record.history.confirmed.contains(&id);
        // A closed iteration is in no doubt. A move may have lost the undo that let it be charged,
        // and with no look-up, the person's repeated entries may close one that was also charged.
        let beyond_doubt = record.history.reopened_elsewhere.contains(&key.0)
            || !record.lists && record.history.adjusted.contains(&key.0);
        let closed = iteration.closed && (entered_by_hand || beyond_doubt);
        recorded || before_a_restore && (iteration.in_doubt || closed || skipped)
    }
}

impl World {
    async fn stored_iterations(&self) -> StoredIterations {
        let mut iterations = HashMap::new();
        for (id, number, status, in_doubt, overpaid, closed) in
            self.select::<(String, u32, String, bool, bool, bool)>(ITERATIONS).await
        {
            let attempts = Vec::new();
            iterations
                .insert((id, number), Iteration { status, in_doubt, overpaid, closed, attempts });
        }
        type Columns = (String, u32, u32, String, Option<String>, bool, Option<i64>);
        for (id, iteration, number, status, transaction, watched, booked_minor) in
            self.select::<Columns>(ATTEMPTS).await
        {
            let transaction = transaction.map(|id| id.parse().unwrap());
            let attempt = Attempt { number, status, transaction, watched, booked_minor };
            iterations.get_mut(&(id, iteration)).unwrap().attempts.push(attempt);
        }
        let counted = self.select("SELECT ulid, ends_after IS NOT NULL FROM subscriptions").await;
        let canceled_by_restore = self.computer.canceled_by_restore.clone();
        StoredIterations { iterations, counted: counted.into_iter().collect(), canceled_by_restore }
    }

    pub(super) async fn audit_payments(&self, settled: bool) {
        let stored = self.stored_iterations().await;
        let record = &self.model.lock().record;
        for (id, it) in record
            .transactions
            .iter()
            .enumerate()
            .filter(|(_, it)| it.paid() && matches!(it.origin, Origin::Charge { .. }))
        {
            assert!(
                stored.accounts_for(record, id, settled),
                "payment {id} ({:?}, late: {}) is not on record: {:#?}",
                it.reference,
                it.paid_late,
                stored.iterations.get(it.key.as_ref().unwrap())
            );
        }
        for (key, iteration) in &stored.iterations {
            let booked = iteration
                .attempts
                .iter()
                .filter(|it| it.status == "correct" || it.booked_minor.is_some());
            for attempt in booked.clone() {
                let taken = record.of(key).any(|(id, it)| {
                    let right = attempt.booked_minor.is_some_and(|booked| {
                        booked == it.amount_minor || record.history.confirmed.contains(&id)
                    });
                    attempt.is(id, it) && it.paid() && right
                });
                assert!(
                    taken,
                    "{key:?} is booked otherwise than the provider took: {iteration:#?}"
                );
            }
            let taken = record.of(key).filter(|(_, it)| it.paid()).count();
            assert!(booked.count() <= taken, "{key:?} counts a payment twice: {iteration:#?}");
            assert!(
                !iteration.overpaid || iteration.status == "paid",
                "{key:?} is overpaid and not paid: {iteration:#?}"
            );
        }
    }
}
