//! A lane's transactions. One commit records the answers that have come in and the attempts that
//! take their places, so durability costs one sync a batch rather than two a charge.

use std::collections::{HashMap, HashSet};

use duebook_billing::{Step, Time};
use duebook_providers::{Fault, FaultKind};

use super::jobs::{Answer, Answered, Job};
use super::sweeps::update;
use super::{PassReport, due};
use crate::payers::blik;
use crate::store::guard::Guard;
use crate::store::{Record, Write};
use crate::{Engine, Result};

/// The new work that a lane can take on.
pub(super) struct Vacancies<'a> {
    pub account_id: i64,
    pub slots: usize,
    /// Subscriptions to leave alone.
    pub busy: &'a HashSet<i64>,
}

#[derive(Default)]
pub(super) struct Batch {
    /// Committed, and to be started now.
    pub jobs: Vec<Job>,
    /// Committed, but never to be started, because the mark could not be moved.
    pub unsent: Vec<Answered>,
    /// Subscriptions that are due, but must wait for the answers to other requests.
    pub deferred: Vec<i64>,
    /// More may be due than this batch had room for.
    pub more: bool,
    pub stopped_by_guard: bool,
    pub report: PassReport,
}

/// Records the answers, fills the vacant slots with what is due, and commits `write`.
pub(super) async fn commit(
    engine: &Engine,
    mut write: Write,
    answers: &[Answered],
    vacancies: Vacancies<'_>,
) -> Result<Batch> {
    let mut batch = Batch::default();
    batch.record(&mut write, answers).await?;
    let due = batch.find_due(&mut write, vacancies).await?;
    if due.is_empty() {
        if !answers.is_empty() {
            write.commit().await?;
        }
        return Ok(batch);
    }
    let guard = Guard::inspect(engine, &mut write).await?;
    if guard.stopped() {
        write.commit().await?;
        return Ok(Batch { stopped_by_guard: true, more: false, ..batch });
    }
    let claimed = batch.claim(&mut write, &due).await?;
    let marked = match claimed.iter().any(Job::is_send) {
        true => guard.commit_charges(write).await?,
        false => Ok(write.commit().await?),
    };
    match marked {
        Ok(()) => batch.jobs.extend(claimed),
        Err(error) => {
            let fault = Fault::new(FaultKind::Unavailable, error.message);
            batch.unsent = claimed.into_iter().map(|it| it.failed(fault.clone(), false)).collect();
        }
    }
    Ok(batch)
}

impl Batch {
    async fn record(&mut self, write: &mut Write, answers: &[Answered]) -> Result<()> {
        let ids: Vec<i64> = answers.iter().map(|it| it.job.subscription_id).collect();
        let by_id: HashMap<i64, &Answered> = ids.iter().copied().zip(answers).collect();
        let records = update(write, &ids, &mut self.report, |record, now| {
            self.jobs.extend(by_id.get(&record.id).and_then(|it| record_answer(record, it, now)));
            record.advance(now);
        })
        .await?;
        blik::doubt_declined_aliases(write, &records).await?;
        for answered in answers {
            if let Answer::Ambiguous(_, Some(alias), choices) = &answered.answer {
                crate::payers::instruments::store_alternatives(write, *alias, choices).await?;
            }
        }
        let refused = |it: &&Answered| {
            matches!(it.answer, Answer::LookupFailed(_))
                || it.fault.as_ref().is_some_and(|fault| fault.kind == FaultKind::Refused)
        };
        self.report.subscription_problems += answers.iter().filter(refused).count() as u64;
        Ok(())
    }

    /// A transaction that has just been created keeps its slot, to be paid.
    async fn find_due(&mut self, write: &mut Write, vacant: Vacancies<'_>) -> Result<Vec<i64>> {
        let slots = vacant.slots.saturating_sub(self.jobs.len());
        if slots == 0 {
            return Ok(Vec::new());
        }
        let paying = self.jobs.iter().map(|job| job.subscription_id);
        let busy: Vec<i64> = vacant.busy.iter().copied().chain(paying).collect();
        let due = due::longest(write, vacant.account_id, &busy, slots).await?;
        self.more = due.len() == slots;
        Ok(due)
    }

    /// Asks the rules for each subscription's next request.
    async fn claim(&mut self, write: &mut Write, due: &[i64]) -> Result<Vec<Job>> {
        // Attempts of this batch are not stored yet, but count towards their card's cap.
        let (mut sending, mut claimed) = (HashMap::<i64, u32>::new(), Vec::new());
        update(write, due, &mut self.report, |record, now| {
            let mut context = record.context(now);
            if let Some(instrument) = &mut context.instrument {
                instrument.sending += sending.get(&instrument.id).copied().unwrap_or(0);
            }
            match record.state.next_step(&context).and_then(|step| Job::new(record, step)) {
                Some(job) => {
                    if let Some(instrument) = context.instrument.filter(|_| job.is_send()) {
                        *sending.entry(instrument.id).or_default() += 1;
                    }
                    claimed.push(job);
                }
                None if record.state.wake_at().is_some_and(|at| at <= now) => {
                    self.deferred.push(record.id)
                }
                None => {}
            }
        })
        .await?;
        Ok(claimed)
    }
}

/// Returns the job that pays a transaction which has just been created.
fn record_answer(record: &mut Record, answered: &Answered, now: Time) -> Option<Job> {
    let (context, state) = (record.context(now), &mut record.state);
    match (answered.answer.clone(), answered.job.step) {
        (Answer::Created(id), Step::Send { iteration, attempt }) => {
            let mut job = answered.job.clone();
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
