//! Comparing the database with its mark, and committing to both.

use duebook_billing::{Change, Time, message};

use super::decision::{Decided, Decision};
use super::mark::{Head, Mark};
use super::position::{Position, Stoppage};
use super::{LAST_GAP_END, StopCause, reconcile};
use crate::store::{Write, settings};
use crate::{Error, Result};

/// Holds the mark's lock, from inside a write until after its commit.
pub(crate) struct Inspection {
    mark: Mark,
    position: Position,
    /// The database disagreed with the mark, so the write has something to commit.
    pub(super) caught_up: bool,
}

impl Inspection {
    /// The inspection that `write` already has, or else a new one.
    pub(super) async fn take(write: &mut Write) -> Result<Self> {
        match write.inspection.take() {
            Some(inspection) => Ok(inspection),
            None => Self::compare(write).await,
        }
    }

    /// Compares the database with the mark. If they disagree, `write` stops charging and catches
    /// up.
    async fn compare(write: &mut Write) -> Result<Self> {
        let mut position = Position::load(write).await?;
        let never_charged = position.sequence == 0;
        let mut mark = Mark::open(&write.state_dir, &position.database_id, never_charged).await?;
        let other_mark = position.mark_id != mark.head.id;
        if other_mark {
            position.change_marks(write, mark.head.id).await?;
        }
        // A crash came between the commit of a decision and the head that makes it count.
        if position.decisions_seen > mark.head.decided && position.decisions_seen <= mark.written {
            mark.set_head(Head { decided: position.decisions_seen, ..mark.head })?;
        }
        let mut it = Self { mark, position, caught_up: false };
        let unseen = it.mark.head.decided > it.position.decisions_seen;
        let cause = match &it.position.stop {
            // Whatever this mark says, the other computer may have gone on charging.
            _ if other_mark && !never_charged => Some(StopCause::Moved),
            None => it.disagreement()?.or(unseen.then_some(StopCause::Behind)),
            Some(stop) if stop.cause == StopCause::Behind && !it.mark.head.adopted => {
                Some(StopCause::Moved)
            }
            // Another copy has gone on since the stop.
            Some(stop) => (unseen || stop.nonce != it.mark.head.nonce).then_some(stop.cause),
        };
        if let Some(cause) = cause {
            it.catch_up(write, cause).await?;
        } else if !it.position.replacements_marked && !it.stopped() {
            it.mark_earlier_replacements(write).await?;
        }
        Ok(it)
    }

    async fn mark_earlier_replacements(&mut self, write: &mut Write) -> Result<()> {
        let query = sqlx::query_as(
            r#"SELECT s.ulid, n.public_id FROM subscriptions s
               JOIN instruments n ON n.id = s.instrument_id
               WHERE s.runner = 'local' AND s.status != 'canceled' AND s.id IN (
                   SELECT subscription_id FROM events WHERE change = '{"kind":"instrument_replaced"}')"#,
        );
        let replaced: Vec<(String, String)> = query.fetch_all(&mut **write).await?;
        for (subscription, instrument) in replaced {
            let (change, instrument) = (Change::InstrumentReplaced, Some(instrument));
            let decided = Decided::Change {
                subscription,
                change,
                instrument,
                attempt_started_at: None,
                text: None,
            };
            write.decisions.add(write.now, None, decided);
        }
        self.position.replacements_marked = true;
        self.position.save(write).await
    }

    fn knows_every_charge(&self) -> bool {
        let (ours, head) = (&self.position, self.mark.head);
        (ours.sequence, ours.nonce) == (head.sequence, head.nonce)
    }

    fn disagreement(&mut self) -> Result<Option<StopCause>> {
        Ok(match self.position.sequence - self.mark.head.sequence {
            _ if !self.mark.head.adopted => Some(StopCause::Moved),
            0 if self.knows_every_charge() => None,
            ..=0 => Some(StopCause::Behind),
            // A crash came between the commit and the mark, before anything was sent.
            1 => self.mark.set_head(self.moved_head()).map(|()| None)?,
            2.. => Some(StopCause::Moved),
        })
    }

    async fn catch_up(&mut self, write: &mut Write, cause: StopCause) -> Result<()> {
        let stop = match self.position.stop.take() {
            Some(stop) => stop,
            None => reconcile::announce_stop(write, cause).await?,
        };
        let gap_end = match cause {
            // With no mark to say when the charging elsewhere ended, it may still be going on.
            StopCause::Moved => self.mark.head.charged_until.max(Some(write.now)),
            StopCause::Behind if self.knows_every_charge() => None,
            StopCause::Behind => self.mark.head.charged_until,
        };
        let mut decisions = self.mark.decisions_from(self.position.decisions_seen)?;
        // This transaction's own decisions are newer than the mark's, so they are applied last.
        name_replacements(write).await?;
        let own = std::mem::take(&mut write.decisions);
        decisions.extend(own.made.iter().cloned());
        reconcile::catch_up(write, gap_end, decisions).await?;
        write.decisions = own;
        if let Some(gap_end) = gap_end {
            settings::set(write, LAST_GAP_END, gap_end.timestamp()).await?;
        }
        self.position.stop = Some(Stoppage { cause, nonce: self.mark.head.nonce, gap_end, ..stop });
        self.position.decisions_seen = self.mark.head.decided;
        self.caught_up = true;
        self.position.save(write).await
    }

    pub(super) fn erase_texts(&self, subscriptions: &[String]) -> Result<()> {
        self.mark.erase_texts(subscriptions)
    }

    pub(super) fn stopped(&self) -> bool {
        self.position.stop.is_some()
    }

    pub(super) async fn lift_stop(&mut self, write: &mut Write) -> Result<()> {
        match self.position.stop.as_ref().map(|stop| stop.cause) {
            None => return Err(Error::refused(message!("Charging is not stopped."))),
            Some(StopCause::Moved) => self.catch_up(write, StopCause::Moved).await?,
            Some(StopCause::Behind) => {}
        }
        let gap_end = self.position.stop.take().and_then(|stop| stop.gap_end);
        self.position.charged_until = self.position.charged_until.max(gap_end);
        Ok(())
    }

    fn moved_head(&self) -> Head {
        let Position { sequence, nonce, charged_until, .. } = self.position;
        Head { adopted: true, sequence, nonce, charged_until, ..self.mark.head }
    }

    /// Writes the transaction's decisions to the mark, and returns the head that makes them count.
    async fn write_ahead(&mut self, write: &mut Write, head: Head) -> Result<Head> {
        name_replacements(write).await?;
        let mut decisions = std::mem::take(&mut write.decisions.made);
        let mut decided = head.decided;
        if !decisions.is_empty() {
            // A clock that was set back must not put them before charges already made.
            let at = self.position.charged_until.map_or(write.now, |at| at.max(write.now));
            decisions.iter_mut().for_each(|decision| decision.at = at);
            decided = self.mark.append(&decisions)?;
            self.position.decisions_seen = decided;
        }
        self.position.save(write).await?;
        Ok(Head { decided, ..head })
    }

    pub(super) async fn commit_decisions(mut self, mut write: Write) -> Result<()> {
        let head = self.write_ahead(&mut write, self.mark.head).await?;
        write.commit_database().await?;
        if let Err(error) = self.mark.set_head(head) {
            tracing::warn!(%error, "a decision is saved, and counts from the next inspection");
        }
        Ok(())
    }

    /// Commits and then moves the mark. The inner error means that only the commit was made.
    pub(super) async fn move_mark(
        mut self,
        mut write: Write,
        until: Option<Time>,
    ) -> Result<Result<()>> {
        let (position, head) = (&mut self.position, self.mark.head);
        position.sequence = position.sequence.max(head.sequence) + 1;
        position.nonce = fastrand::i64(1..);
        position.charged_until = position.charged_until.max(head.charged_until).max(until);
        let head = self.write_ahead(&mut write, self.moved_head()).await?;
        write.commit_database().await?;
        Ok(self.mark.set_head(head))
    }
}

/// Puts the public id of the new instrument into each replacement that `write` has decided on.
async fn name_replacements(write: &mut Write) -> Result<()> {
    for (position, id) in std::mem::take(&mut write.decisions.replacements) {
        let query = sqlx::query_scalar("SELECT public_id FROM instruments WHERE id = ?");
        let public_id = query.bind(id).fetch_one(&mut **write).await?;
        if let Decision { decided: Decided::Change { instrument, .. }, .. } =
            &mut write.decisions.made[position]
        {
            *instrument = Some(public_id);
        }
    }
    Ok(())
}
