//! What the provider runs is known to Duebook, which mirrors each of its payments once.

use std::collections::HashMap;

use duebook_billing::ExecutionResult;
use serde_json::json;

use crate::simulation::world::World;

const FOLLOWED: &str = "
    SELECT ulid, coalesce(provider_id, ulid), status FROM hosted
    JOIN subscriptions s ON s.id = subscription_id WHERE stage != 'absent' ORDER BY s.id";
const MIRRORED: &str = "
    SELECT t.provider_id, h.provider_id, iteration,
           (SELECT sum(amount_minor) FROM payments m
            WHERE (m.subscription_id, m.iteration, m.attempt)
                = (t.subscription_id, t.iteration, t.number) AND m.status = 'received')
    FROM attempts t JOIN hosted h USING (subscription_id)";

impl World {
    pub(super) async fn audit_provider_run(&self, settled: bool) {
        // One that has ended is read only weekly.
        for (id, _, status) in self.select::<(String, String, String)>(FOLLOWED).await {
            if settled && ["canceled", "finished"].contains(&&*status) {
                self.engine
                    .dispatch("sync_subscription", json!({"subscription": id}))
                    .await
                    .unwrap();
            }
        }
        let followed = self.select::<(String, String, String)>(FOLLOWED).await;
        let mut mirrored = HashMap::new();
        for (key, of, iteration, booked) in
            self.select::<(String, String, u32, Option<i64>)>(MIRRORED).await
        {
            let earlier = mirrored.insert(key.clone(), (of, iteration, booked));
            assert!(earlier.is_none(), "try {key} is mirrored twice: {earlier:?}");
        }
        let record = &self.model.lock().record;
        for it in &record.recurring {
            let id = &it.terms.id;
            let Some((.., status)) = followed.iter().find(|it| it.1 == *id) else {
                assert!(it.era < record.era, "the provider runs {id}, and Duebook does not know");
                continue;
            };
            assert!(
                !settled || status == it.status.as_str(),
                "{id} is {}, not {status}",
                it.status
            );
            for tried in &it.tries {
                let Some((of, iteration, booked)) = mirrored.remove(&tried.key) else {
                    assert!(!settled, "not mirrored: {tried:?} of {id}");
                    continue;
                };
                let payment = &record.transactions[tried.key.parse::<usize>().unwrap()];
                let agrees = match (payment.paid(), booked) {
                    (true, None) => !settled,
                    (false, None) => true,
                    (true, Some(booked)) => booked == payment.amount_minor,
                    (false, Some(_)) => tried.result == ExecutionResult::Returned && !settled,
                };
                let placed = (&of, Some(iteration)) == (id, tried.iteration);
                assert!(
                    agrees && placed,
                    "{tried:?} of {id} brought {booked:?}, for {of}-{iteration}"
                );
            }
        }
        assert!(mirrored.is_empty(), "the provider never made these: {mirrored:?}");
    }
}
