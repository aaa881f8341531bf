//! Every one-off or first payment is on record or in doubt, and every recorded one was taken.

use std::collections::HashMap;

use crate::simulation::world::World;

impl World {
    pub(super) async fn audit_one_offs(&self, settled: bool) {
        let stored = "SELECT ulid, status, amount_minor, check_at NOTNULL FROM one_off_attempts";
        let stored = self.select::<(String, String, i64, bool)>(stored).await;
        let booked = "SELECT public_id, amount_minor FROM payments WHERE source = 'one_off'";
        let booked: HashMap<String, i64> = self.select(booked).await.into_iter().collect();
        let record = &self.model.lock().record;
        let sent = record.one_offs.iter().map(|id| &record.transactions[*id]);
        let mut sent: HashMap<_, _> = sent.map(|it| (it.reference.clone().unwrap(), it)).collect();
        for (reference, booked_minor) in &booked {
            let taken = sent.get(reference).filter(|it| it.paid()).map(|it| it.amount_minor);
            assert_eq!(Some(*booked_minor), taken, "what {reference} brought");
        }
        for (reference, status, amount_minor, watched) in stored {
            let paid = sent.remove(&reference).filter(|it| it.paid());
            let agrees = match (&*status, paid) {
                ("correct", _) => booked.get(&reference) == Some(&amount_minor),
                ("pending" | "unknown", _) | (_, None) => true,
                (_, Some(it)) => watched && (!settled || it.era < record.era),
            };
            let paid = paid.map(|it| (it.amount_minor, it.created_at));
            assert!(agrees, "payment {reference} is {status}, but the provider took {paid:?}");
        }
        // A restore loses the records that were made after its backup.
        sent.retain(|_, it| it.era == record.era);
        assert!(sent.is_empty(), "sent, and not on record: {:?}", sent.keys());
    }
}
