//! A lane's transactions. One commit records the answers that have come in and the attempts that
//! take their places, so durability costs one sync a batch rather than two a charge.

use std::collections::{HashMap, HashSet};

use duebook_billing::{Step, Time};
use duebook_providers::{Fault, FaultKind};

use super::PassReport;
use super::jobs::{Answer, Done, Job};
use super::kept::Kept;
use crate::guard::Guard;
use crate::store::{self, Loaded, Record, Scope, Write};
use crate::{Engine, Error, Result};

const SWEEP_BATCH: usize = 500;

/// Which new work a batch may take on.
pub(super) struct Room<'a> {
    pub account_id: i64,
    pub slots: usize,
    /// Subscriptions to leave alone.
    pub busy: &'a HashSet<i64>,
    /// Whether the time of the batch can be trusted to charge by.
    pub trusts: &'a (dyn Fn(Time) -> bool + Sync),
}

#[derive(Default)]
pub(super) struct Batch {
    /// Committed, and to be started now.
    pub jobs: Vec<Job>,
    /// Committed, but never to be started, because the mark could not be moved.
    pub unsent: Vec<Done>,
    /// Due, but with nothing to start until other requests are answered.
    pub deferred: Vec<i64>,
    /// More may be due than this batch had room for.
    pub more: bool,
    pub stopped_by_guard: bool,
    pub report: PassReport,
    pub kept: Kept,
}

pub(super) async fn commit(
    engine: &Engine,
    answers: &[Done],
    kept: Kept,
    room: Room<'_>,
) -> Result<Batch> {
    let mut write = engine.write().await?;
    let mut batch = Batch { kept, ..Batch::default() };
    batch.kept.renew(&mut write).await?;
    record_answers(&mut write, answers, &mut batch).await?;
    let slots = room.slots.saturating_sub(batch.jobs.len());
    let mut due = match (room.trusts)(write.now) && slots > 0 {
        true => due(&mut write, &room, &batch.jobs, slots + batch.kept.room_ahead(slots)).await?,
        false => Vec::new(),
    };
    let next = due.split_off(due.len().min(slots));
    if due.is_empty() {
        if !answers.is_empty() {
            write.commit().await?;
        }
        return Ok(batch);
    }
    let guard = Guard::inspect(engine, &mut write).await?;
    if guard.stopped() {
        // Catching up with the mark has changed records.
        (batch.stopped_by_guard, batch.kept) = (true, Kept::default());
        return write.commit().await.map(|()| batch);
    }
    batch.more = due.len() == slots;
    let claimed = claim(&mut write, &due, &mut batch).await?;
    if !claimed.iter().any(Job::is_send) {
        batch.jobs.extend(claimed);
        return write.commit().await.map(|()| batch);
    }
    let ahead = batch.kept.read_ahead(engine, &next, write.now);
    if let Err(error) = guard.commit_charges_beside(write, ahead).await? {
        let fault = Fault::new(FaultKind::Unavailable, error.message);
        batch.unsent = claimed.into_iter().map(|job| job.failed(fault.clone(), false)).collect();
        return Ok(batch);
    }
    batch.jobs.extend(claimed);
    Ok(batch)
}

async fn record_answers(write: &mut Write, answers: &[Done], batch: &mut Batch) -> Result<()> {
    let by_id: HashMap<i64, &Done> =
        answers.iter().map(|done| (done.job.subscription_id, done)).collect();
    let ids: Vec<i64> = answers.iter().map(|done| done.job.subscription_id).collect();
    let loaded = batch.kept.answered(write, &ids).await?;
    let records = update(write, loaded, &mut batch.report, |record, now| {
        batch.jobs.extend(by_id.get(&record.id).and_then(|done| record_answer(record, done, now)));
        record.advance(now);
    })
    .await?;
    batch.kept.saved(records, &batch.jobs);
    for done in answers {
        if let Answer::Ambiguous(_, Some(alias), choices) = &done.answer {
            crate::blik::store_alternatives(write, *alias, choices).await?;
        }
    }
    let refused = |done: &&Done| {
        matches!(done.answer, Answer::LookupFailed(_))
            || done.fault.as_ref().is_some_and(|fault| fault.kind == FaultKind::Refused)
    };
    batch.report.subscription_problems += answers.iter().filter(refused).count() as u64;
    Ok(())
}

/// Returns the job that pays a transaction which has just been created.
fn record_answer(record: &mut Record, done: &Done, now: Time) -> Option<Job> {
    let (context, state) = (record.context(now), &mut record.state);
    match (done.answer.clone(), done.job.step) {
        (Answer::Created(id), Step::Send { iteration, attempt }) => {
            let mut job = done.job.clone();
            job.transaction = Some(id.clone());
            return state.record_created(iteration, attempt, id, now).then_some(job);
        }
        (
            Answer::Finding(finding) | Answer::Ambiguous(finding, ..),
            Step::Send { iteration, attempt } | Step::Ask { iteration, attempt, .. },
        ) => {
            state.record(iteration, attempt, finding, now);
        }
        (Answer::Found(found), Step::Search { iteration }) => {
            state.record_search(iteration, found, &context)
        }
        (Answer::Standing(standing, delivery), step) => {
            if let Step::Ask { iteration, attempt, .. } = step {
                state.record_standing((iteration, attempt), standing, delivery, &context);
            }
        }
        (Answer::LookupFailed(problem), step) => state.record_failed_lookup(step, problem, now),
        (Answer::Ambiguous(..), _) => {}
        (Answer::Postponed | Answer::Created(_) | Answer::Finding(_) | Answer::Found(_), _) => {}
    }
    None
}

/// The longest due first.
async fn due(
    write: &mut Write,
    room: &Room<'_>,
    continuing: &[Job],
    most: usize,
) -> Result<Vec<i64>> {
    let busy = room.busy.iter().copied().chain(continuing.iter().map(|job| job.subscription_id));
    // One row, as each is a message between threads. A bare `LIMIT ?` is compiled at every call.
    let ids: String = sqlx::query_scalar(
        "SELECT json_group_array(id) FROM (
             SELECT id FROM subscriptions
             WHERE account_id = ? AND wake_at <= ? AND id NOT IN (SELECT value FROM json_each(?))
             ORDER BY wake_at, id LIMIT ? + 0)",
    )
    .bind(room.account_id)
    .bind(write.now.timestamp())
    .bind(store::json(&busy.collect::<Vec<_>>())?)
    .bind(most as i64)
    .fetch_one(&mut **write)
    .await?;
    serde_json::from_str(&ids).map_err(Error::damaged)
}

async fn claim(write: &mut Write, due: &[i64], batch: &mut Batch) -> Result<Vec<Job>> {
    let mut jobs = Vec::new();
    // Attempts of this batch are not stored yet, but count towards their card's cap.
    let mut claimed = HashMap::<i64, u32>::new();
    let loaded = batch.kept.due(write, due).await?;
    let records = update(write, loaded, &mut batch.report, |record, now| {
        let mut context = record.context(now);
        if let Some(instrument) = &mut context.instrument {
            instrument.sending += claimed.get(&instrument.id).copied().unwrap_or(0);
        }
        match record.state.next_step(&context).and_then(|step| Job::new(record, step)) {
            Some(job) => {
                if let Some(instrument) = context.instrument.filter(|_| job.is_send()) {
                    *claimed.entry(instrument.id).or_default() += 1;
                }
                jobs.push(job);
            }
            None if record.state.wake_at().is_some_and(|at| at <= now) => {
                batch.deferred.push(record.id)
            }
            None => {}
        }
    })
    .await?;
    batch.kept.saved(records, &jobs);
    Ok(jobs)
}

async fn update(
    write: &mut Write,
    mut loaded: Loaded,
    report: &mut PassReport,
    mut change: impl FnMut(&mut Record, Time),
) -> Result<Vec<Record>> {
    loaded.records.iter_mut().for_each(|record| change(record, write.now));
    store::save(write, &mut loaded.records).await?;
    report.count(&loaded.records);
    report.subscription_problems += loaded.unreadable.len() as u64;
    store::stop_unreadable(write, loaded.unreadable).await?;
    Ok(loaded.records)
}

async fn sweep(engine: &Engine, ids: &[i64], change: fn(&mut Record, Time)) -> Result<PassReport> {
    let mut report = PassReport::default();
    for ids in ids.chunks(SWEEP_BATCH) {
        let mut write = engine.write().await?;
        let now = write.now;
        let loaded = store::load(&mut write, ids, Scope::Live, now).await?;
        update(&mut write, loaded, &mut report, change).await?;
        write.commit().await?;
    }
    Ok(report)
}

/// Turns attempts that nothing is waiting on any more into `unknown` ones, and gives unreadable
/// records another chance. The caller holds the charger lock, and the account has no running lane.
pub(super) async fn recover(engine: &Engine, account_id: Option<i64>) -> Result<PassReport> {
    let ids: Vec<i64> = sqlx::query_scalar(
        "SELECT id FROM subscriptions
         WHERE id IN (SELECT subscription_id FROM attempts WHERE sending = 1
                      UNION SELECT id FROM subscriptions WHERE problem IS NOT NULL AND unreadable)
           AND (?1 IS NULL OR account_id = ?1)",
    )
    .bind(account_id)
    .fetch_all(&mut *engine.read().await?)
    .await?;
    sweep(engine, &ids, |record, now| record.state.record_crash(&record.context(now))).await
}

/// Keeps the books of an account that cannot be reached, so that what it misses is seen. Paused
/// subscriptions wait: nobody vouches for the clock, and a skipped date cannot be brought back.
pub(super) async fn advance_only(engine: &Engine, account_id: i64) -> Result<PassReport> {
    let ids: Vec<i64> = sqlx::query_scalar(
        "SELECT id FROM subscriptions WHERE account_id = ? AND wake_at <= ? AND status != 'paused'",
    )
    .bind(account_id)
    .bind(engine.now().timestamp())
    .fetch_all(&mut *engine.read().await?)
    .await?;
    sweep(engine, &ids, Record::advance).await
}

/// Wakes the subscriptions that a clock which was ahead has left asleep until a wrong time.
pub(super) async fn undo_clock_lead(engine: Engine) -> Result<()> {
    let ids: Vec<i64> = sqlx::query_scalar(
        "SELECT DISTINCT s.id FROM iterations i INDEXED BY iterations_live
         CROSS JOIN subscriptions s ON s.id = i.subscription_id
         WHERE i.live = 1 AND s.status = 'active' AND s.runner = 'local'
           AND (i.hold IN ('late', 'superseded') AND i.due_at > ?1
                OR iif(i.approved, i.next_attempt_at, i.requested_at) > max(?1, i.due_at))",
    )
    .bind(engine.now().timestamp())
    .fetch_all(&mut *engine.store().reader().await?)
    .await?;
    sweep(&engine, &ids, Record::advance).await.map(drop)
}

pub(super) async fn has_due(engine: &Engine, account_id: i64) -> Result<bool> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM subscriptions WHERE account_id = ? AND wake_at <= ?)",
    );
    let query = query.bind(account_id).bind(engine.now().timestamp());
    Ok(query.fetch_one(&mut *engine.store().reader().await?).await?)
}
