//! The records whose charges are in flight, kept so that their answers need no second load.

use std::collections::HashMap;

use super::jobs::Job;
use crate::Result;
use crate::store::{self, Record, Scope, Turn, Write};

/// Worth something only if the transaction that filled it committed, so it is passed by value.
#[derive(Default)]
pub(super) struct Kept {
    records: HashMap<i64, Record>,
    turn: Option<Turn>,
}

impl Kept {
    /// Forgets everything if anyone else has written since the lane's last transaction.
    pub async fn renew(&mut self, write: &mut Write) -> Result<()> {
        let turn = write.turn().await?;
        if !self.turn.replace(turn).is_some_and(|last| turn.follows(last)) {
            self.records.clear();
        }
        Ok(())
    }

    /// Takes saved records. A mandate's use is changed by the lane's other charges, and decides a
    /// warning, so those are loaded again. Nothing that recording an answer reads of a card is.
    pub fn keep(&mut self, records: Vec<Record>, jobs: &[Job]) {
        for mut record in records {
            let by_card = record.instrument.as_ref().is_some_and(|it| it.facts.mandate.is_none());
            if by_card && jobs.iter().any(|job| job.subscription_id == record.id && job.is_send()) {
                record.forget_changes();
                self.records.insert(record.id, record);
            }
        }
    }

    /// Like `store::load`, from memory where it can.
    pub async fn load(&mut self, write: &mut Write, ids: &[i64]) -> Result<store::Loaded> {
        let (kept, missing): (Vec<i64>, Vec<i64>) =
            ids.iter().partition(|id| self.records.contains_key(id));
        let now = write.now;
        if cfg!(debug_assertions) {
            for fresh in store::load(write, &kept, Scope::Live, now).await?.records {
                assert_eq!(self.records[&fresh.id].state, fresh.state, "a kept record is stale");
            }
        }
        let mut loaded = store::load(write, &missing, Scope::Live, now).await?;
        loaded.records.extend(kept.iter().filter_map(|id| self.records.remove(id)));
        Ok(loaded)
    }
}
