//! Records that a lane keeps between its transactions, so that these seldom have to load any.

use std::collections::{HashMap, HashSet};

use duebook_billing::{InstrumentKind, Time};

use super::jobs::Job;
use crate::store::{self, Loaded, Record, Scope, Turn, Write};
use crate::{Engine, Result};

/// Worth something only if the transaction that filled it committed, so it is passed by value.
#[derive(Default)]
pub(super) struct Kept {
    /// Their charges are in flight.
    sent: HashMap<i64, Record>,
    /// Next in line, read while the disk was being waited for.
    ahead: HashMap<i64, Record>,
    /// The instruments of every record that the present transaction has saved.
    changed: HashSet<i64>,
    turn: Option<Turn>,
    /// Whether nobody else wrote between the lane's last two transactions.
    undisturbed: bool,
}

impl Kept {
    /// Forgets everything if anyone else has written since the lane's last transaction.
    pub async fn renew(&mut self, write: &mut Write) -> Result<()> {
        let turn = write.turn().await?;
        self.undisturbed = self.turn.replace(turn).is_some_and(|last| turn.follows(last));
        self.changed.clear();
        if !self.undisturbed {
            self.sent.clear();
            self.ahead.clear();
        }
        Ok(())
    }

    /// How many to read ahead. Beside another writer they would only be thrown away.
    pub fn room_ahead(&self, slots: usize) -> usize {
        if self.undisturbed { slots } else { 0 }
    }

    /// Runs while the transaction commits, so it may or may not see what that changed. What it
    /// leaves out or fails to read, the next transaction loads.
    pub async fn read_ahead(&mut self, engine: &Engine, ids: &[i64], now: Time) {
        self.ahead.clear();
        let Some(mut read) = engine.store().free_reader() else { return };
        let Ok(loaded) = store::load(&mut read, ids, Scope::Live, now).await else { return };
        let records = loaded.records.into_iter();
        let clean = records.filter(|it| has_clean_card(it) && !uses_any(it, &self.changed));
        self.ahead.extend(clean.map(|record| (record.id, record)));
    }

    /// Takes every record that the lane saves. A mandate's use is changed by the lane's other
    /// charges and decides a warning, so only cards are kept: recording an answer reads nothing of a
    /// card that may have changed. Deciding on a charge does, so what shares a card is read again.
    pub fn saved(&mut self, records: Vec<Record>, jobs: &[Job]) {
        self.changed.extend(records.iter().flat_map(instruments));
        self.ahead.retain(|_, record| !uses_any(record, &self.changed));
        for mut record in records {
            let by_card = record.instrument.as_ref().is_some_and(|it| it.facts.mandate.is_none());
            if by_card && jobs.iter().any(|job| job.subscription_id == record.id && job.is_send()) {
                record.forget_changes();
                self.sent.insert(record.id, record);
            }
        }
    }

    /// Whether it has an instrument of a record that the present transaction has saved.
    pub fn shares_with_saved(&self, record: &Record) -> bool {
        uses_any(record, &self.changed)
    }

    /// The records that answers have come for.
    pub async fn answered(&mut self, write: &mut Write, ids: &[i64]) -> Result<Loaded> {
        load(&mut self.sent, write, ids, |kept, fresh| kept.state == fresh.state).await
    }

    /// The records that are due.
    pub async fn due(&mut self, write: &mut Write, ids: &[i64]) -> Result<Loaded> {
        let same = |kept: &Record, fresh: &Record| {
            let [ours, theirs] = [kept, fresh].map(|it| it.instrument.as_ref().map(|it| it.facts));
            kept.state == fresh.state && ours == theirs
        };
        load(&mut self.ahead, write, ids, same).await
    }
}

/// The present one, and those of its attempts.
fn instruments(record: &Record) -> impl Iterator<Item = i64> {
    let attempts = record.state.iterations.iter().flat_map(|it| &it.attempts);
    attempts.filter_map(|it| it.instrument_id).chain(record.state.instrument_id)
}

fn uses_any(record: &Record, ids: &HashSet<i64>) -> bool {
    instruments(record).any(|id| ids.contains(&id))
}

/// With no decline to count, since that count depends on when it is read.
fn has_clean_card(record: &Record) -> bool {
    let card = record.instrument.as_ref().map(|it| it.facts);
    card.is_some_and(|it| it.kind == InstrumentKind::CardToken && it.declines + it.sending == 0)
}

/// Like `store::load`, from `kept` where it can. A debug build checks that those are the `same`.
async fn load(
    kept: &mut HashMap<i64, Record>,
    write: &mut Write,
    ids: &[i64],
    same: fn(&Record, &Record) -> bool,
) -> Result<Loaded> {
    let (known, missing): (Vec<i64>, Vec<i64>) = ids.iter().partition(|id| kept.contains_key(id));
    let now = write.now;
    if cfg!(debug_assertions) {
        for fresh in store::load(write, &known, Scope::Live, now).await?.records {
            assert!(same(&kept[&fresh.id], &fresh), "the kept record {} is stale", fresh.ulid);
        }
    }
    let mut loaded = store::load(write, &missing, Scope::Live, now).await?;
    kept.extend(loaded.records.drain(..).map(|record| (record.id, record)));
    loaded.records.extend(ids.iter().filter_map(|id| kept.remove(id)));
    Ok(loaded)
}
