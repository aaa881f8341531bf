//! What the person has entered in the books on this computer is there, whatever was restored.

use std::collections::{HashMap, HashSet};

use crate::simulation::world::World;

const ITERATIONS: &str = "
    SELECT ulid, number, i.status, resolution NOTNULL, note
    FROM iterations i JOIN subscriptions s ON s.id = subscription_id";
const RECORDED: &str =
    "SELECT public_id, amount_minor, status = 'undone' FROM payments WHERE source = 'person'";

impl World {
    pub(super) async fn audit_bookkeeping(&self) {
        let subscriptions = self.select::<(String,)>("SELECT ulid FROM subscriptions").await;
        let subscriptions: HashSet<String> = subscriptions.into_iter().map(|(id,)| id).collect();
        let recorded = self.select::<(String, i64, bool)>(RECORDED).await.into_iter();
        let recorded: HashMap<_, _> = recorded.map(|it| (it.0, (it.1, it.2))).collect();
        let iterations =
            self.select::<(String, u32, String, bool, Option<String>)>(ITERATIONS).await;
        let decisions = &self.model.lock().record.decisions;
        // A restore loses a subscription that was entered after its backup, with all that it had.
        for it in decisions.payments.iter().filter(|it| subscriptions.contains(&it.subscription)) {
            assert_eq!(recorded.get(&it.id), Some(&(it.amount_minor, it.undone)), "{it:?}");
        }
        for (id, number, status, resolved, note) in iterations {
            let key = (id, number);
            let owed = ["open", "held", "unpaid"].contains(&&*status) && !resolved;
            let noted = decisions.notes.get(&key).is_none_or(|it| note.as_ref() == Some(it));
            for (holds, otherwise) in [
                (!owed || !decisions.written_off.contains(&key), "is owed after its write-off"),
                (status != "canceled" || !decisions.kept_debts.contains(&key), "was not kept"),
                (noted, "has lost its note"),
            ] {
                assert!(holds, "{key:?} {otherwise}: it is {status}, with the note {note:?}");
            }
        }
    }
}
