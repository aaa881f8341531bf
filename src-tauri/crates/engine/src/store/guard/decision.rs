//! The decisions that a restore must not undo, as a transaction gathers them for the mark.

use duebook_billing::{Change, PreAuthorise, Runner, Time};
use serde::{Deserialize, Serialize};

use crate::store::Record;

/// Stands for the operator of a decision that no person here made.
const NO_OPERATOR: &str = "Duebook";

/// One line of the mark.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Decision {
    pub at: Time,
    pub operator: String,
    #[serde(flatten)]
    pub decided: Decided,
}

/// Instruments go by their public ids, so that the mark holds no token.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Decided {
    Change {
        subscription: String,
        change: Change,
        /// The instrument that replaced the old one.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        instrument: Option<String>,
        /// Tells a settled attempt from one of the same number in another copy of the database.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        attempt_started_at: Option<Time>,
        /// The note or reason that came with it, until its payer is erased.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        text: Option<String>,
    },
    PreAuthorise {
        subscription: String,
        pre_authorise: PreAuthorise,
    },
    RemovedInstrument {
        removed_instrument: String,
    },
}

/// What one transaction has decided so far.
#[derive(Default)]
pub(crate) struct Decisions {
    pub(super) made: Vec<Decision>,
    /// For each of `made` that is a replacement, its position and the new instrument's row.
    pub(super) replacements: Vec<(usize, i64)>,
    /// The first subscription that the transaction entered. A restore that undoes a decision about
    /// it, or about a later one, loses the whole subscription.
    first_entered: Option<i64>,
}

impl Decisions {
    pub fn add(&mut self, at: Time, operator: Option<&str>, decided: Decided) {
        let operator = operator.unwrap_or(NO_OPERATOR).to_owned();
        self.made.push(Decision { at, operator, decided });
    }

    /// Saving calls it for every record, so no change can leave its decisions out.
    pub fn gather(&mut self, record: &Record, now: Time) {
        if record.events().any(|(_, change)| *change == Change::Created) {
            self.first_entered = self.first_entered.into_iter().chain([record.id]).min();
        }
        if self.first_entered.is_some_and(|first| record.id >= first) {
            return;
        }
        for (operator, change) in record.events().filter(|event| is_decision(record, *event)) {
            if let (Change::InstrumentReplaced, Some(id)) = (change, record.state.instrument_id) {
                self.replacements.push((self.made.len(), id));
            }
            let decided = Decided::Change {
                subscription: record.ulid.clone(),
                change: change.clone(),
                instrument: None,
                attempt_started_at: attempt_started_at(record, change),
                text: record.state.text_of(change).map(str::to_owned),
            };
            self.add(now, operator, decided);
        }
    }
}

fn is_decision(record: &Record, (operator, change): (Option<&str>, &Change)) -> bool {
    // The payment that comes with it is the decision. Only earlier marks have this change alone.
    if matches!(change, Change::PaidElsewhere { .. }) {
        return false;
    }
    let lasting = match record.state.runner {
        // The provider keeps every other decision, and the next sync brings it back.
        Runner::Provider => change.is_bookkeeping(),
        Runner::Local => change.outlives_restore(),
    };
    lasting && (operator.is_some() || change.needs_no_operator())
}

pub(super) fn attempt_started_at(record: &Record, change: &Change) -> Option<Time> {
    let (Change::AttemptPaid { iteration, attempt }
    | Change::AttemptCanceled { iteration, attempt }) = *change
    else {
        return None;
    };
    Some(record.state.iteration(iteration)?.attempt(attempt)?.started_at)
}
