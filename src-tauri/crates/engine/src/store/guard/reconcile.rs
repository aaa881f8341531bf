//! Bringing a restored database as close to the truth as the mark allows.

use std::collections::HashMap;

use duebook_billing::{Change, Time, message};

use super::StopCause;
use super::decision::{Decided, Decision, attempt_started_at};
use super::position::Stoppage;
use crate::Result;
use crate::store::{self, Record, Scope, Write};

const BATCH: usize = 500;

pub(super) async fn announce_stop(write: &mut Write, cause: StopCause) -> Result<Stoppage> {
    tracing::warn!(%cause, "charging stopped: the database disagrees with its mark");
    write
        .note(None, message!("Charging stopped, because this database was restored or copied."))
        .await?;
    let last_event =
        sqlx::query_scalar("SELECT max(id) FROM events").fetch_one(&mut **write).await?;
    Ok(Stoppage { cause, at: write.now, nonce: 0, gap_end: None, last_event })
}

/// Puts everything due by `gap_end` in doubt, and repeats the decisions made in the gap.
pub(super) async fn catch_up(
    write: &mut Write,
    gap_end: Option<Time>,
    decisions: Vec<Decision>,
) -> Result<()> {
    let mut by_subscription = HashMap::<String, Vec<Decision>>::new();
    for decision in decisions {
        let subscriptions = match &decision.decided {
            Decided::Change { subscription, .. } | Decided::PreAuthorise { subscription, .. } => {
                vec![subscription.clone()]
            }
            Decided::RemovedInstrument { removed_instrument: id } => remove(write, id).await?,
        };
        for subscription in subscriptions {
            by_subscription.entry(subscription).or_default().push(decision.clone());
        }
    }
    let ids: Vec<i64> = sqlx::query_scalar("SELECT id FROM subscriptions ORDER BY id")
        .fetch_all(&mut **write)
        .await?;
    let now = write.now;
    for ids in ids.chunks(BATCH) {
        let mut loaded = store::load(write, ids, Scope::Live, now).await?;
        for record in &mut loaded.records {
            let decisions = by_subscription.remove(&record.ulid).unwrap_or_default();
            // Undoing a payment, or adding a note, can concern an iteration that is long closed.
            if !decisions.is_empty()
                && let Some(fuller) = store::load_fullest(write, record.id, now).await?
            {
                *record = fuller;
            }
            replay(write, record, gap_end, &decisions).await?;
        }
        store::save(write, &mut loaded.records).await?;
        for (id, _) in &loaded.unreadable {
            doubt_unreadable(write, *id, gap_end, &by_subscription).await?;
        }
        store::stop_unreadable(write, loaded.unreadable).await?;
    }
    Ok(())
}

/// Returns the subscriptions that use the instrument.
async fn remove(write: &mut Write, public_id: &str) -> Result<Vec<String>> {
    let query = sqlx::query_scalar(
        "UPDATE instruments SET status = 'removed', for_subscription = NULL WHERE public_id = ?1;
         SELECT s.ulid FROM subscriptions s JOIN instruments n ON n.id = s.instrument_id
         WHERE n.public_id = ?1",
    );
    Ok(query.bind(public_id).fetch_all(&mut **write).await?)
}

/// The rules cannot run on a damaged record, yet it must not be charged blindly once repaired. So
/// what it owes is held, it is paused if a decision about it cannot be applied, and it loses an
/// instrument that was replaced.
async fn doubt_unreadable(
    write: &mut Write,
    id: i64,
    gap_end: Option<Time>,
    decisions: &HashMap<String, Vec<Decision>>,
) -> Result<()> {
    let replaces = |it: &Decision| {
        matches!(it.decided, Decided::Change { change: Change::InstrumentReplaced, .. })
    };
    let replaced = decisions.iter().filter(|(_, it)| it.iter().any(replaces)).map(|(id, _)| id);
    let (to_pause, replaced): (Vec<_>, Vec<_>) = (decisions.keys().collect(), replaced.collect());
    store::hold_unreadable(write, id, gap_end, &to_pause, &replaced).await
}

async fn replay(
    write: &mut Write,
    record: &mut Record,
    gap_end: Option<Time>,
    decisions: &[Decision],
) -> Result<()> {
    let now = write.now;
    if let Some(gap_end) = gap_end {
        record.state.doubt(gap_end, &record.context(now));
    }
    for Decision { at, operator, decided } in decisions {
        record.state.add_due(&record.context(*at));
        record.attribute(None);
        reapply(write, record, decided, *at).await?;
        record.attribute(Some(operator));
    }
    // Dates are added only up to a time that the mark has seen, because no provider has confirmed
    // the clock yet.
    if let Some(until) = gap_end.or(decisions.last().map(|last| last.at)) {
        record.state.add_due(&record.context(until));
        record.advance(until.min(now));
    }
    Ok(())
}

async fn reapply(
    write: &mut Write,
    record: &mut Record,
    decided: &Decided,
    at: Time,
) -> Result<()> {
    match decided {
        Decided::Change { change: Change::InstrumentReplaced, instrument, .. } => {
            let known = sqlx::query_scalar("SELECT id FROM instruments WHERE public_id = ?");
            let known: Option<i64> = known.bind(instrument).fetch_optional(&mut **write).await?;
            record.state.reapply_replacement(known, at);
            record.instrument = match record.state.instrument_id {
                Some(id) => store::load_instrument(write, id, at).await?,
                None => None,
            };
        }
        // Earlier marks do not name the payment. If its attempt is known, it must not count twice.
        &Decided::Change {
            change: Change::PaidAtEnrolment { iteration, amount_minor, payment: None, .. },
            ..
        } => {
            let known = sqlx::query_scalar(
                "SELECT ulid FROM one_off_attempts
                 WHERE subscription_id = ? AND iteration = ? AND amount_minor = ? ORDER BY id DESC",
            );
            let known = known.bind(record.id).bind(iteration).bind(amount_minor);
            let payment = known.fetch_optional(&mut **write).await?;
            let change =
                Change::PaidAtEnrolment { iteration, amount_minor, payment, discount_minor: None };
            record.state.reapply(&change, &record.context(at));
        }
        Decided::Change { change, attempt_started_at: started_at, text, .. } => {
            if *started_at == attempt_started_at(record, change) {
                let (text, context) = (text.as_deref().unwrap_or(""), record.context(at));
                record.state.reapply_with_text(change, text, &context);
            }
        }
        Decided::PreAuthorise { pre_authorise, .. } => {
            store::set_card_options(write, &record.ulid, *pre_authorise, None).await?;
            record.state.changes.push(Change::Noted { note: pre_authorise.change_note() });
        }
        Decided::RemovedInstrument { .. } => {
            let note = message!("Its payment method was removed.");
            record.state.changes.push(Change::Noted { note });
        }
    }
    Ok(())
}
