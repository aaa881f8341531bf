//! The restore and copy guard: a database may charge only while it agrees with its mark.

mod mark;
mod reconcile;
mod review;

use duebook_billing::{Time, message, words};
use serde::{Deserialize, Serialize};
use sqlx::{Row, SqliteConnection};

pub use review::{Reapplied, RestoreReview};

use crate::commands::commands;
use crate::store::{Columns, Record, Write, json};
use crate::{Engine, Error, ErrorCode, Result, settings};
use mark::{Decision, Head, Mark};

words! {
    pub enum StopCause {
        /// More has happened on this computer than the database knows.
        Behind = "behind",
        /// The database has charged, but not on this computer, or not only here.
        Moved = "moved",
    }
}

const LAST_GAP_END: &str = "last_gap_end";

commands! {
    for Engine;
    /// What a person should know before resuming; `None` unless charging is stopped.
    restore_review(()) -> Option<RestoreReview> = review::review;
}

/// Why charging is stopped. Stored as JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Stoppage {
    cause: StopCause,
    at: Time,
    /// The mark's nonce when the database last caught up with it.
    nonce: i64,
    /// Iterations due by then may have been charged.
    gap_end: Option<Time>,
    /// The last event before the stop.
    last_event: i64,
}

/// The database's side of the mark.
struct Position {
    database_id: String,
    mark_id: i64,
    sequence: i64,
    nonce: i64,
    charged_until: Option<Time>,
    decisions_seen: i64,
    stop: Option<Stoppage>,
}

impl Position {
    async fn load(connection: &mut SqliteConnection) -> Result<Self> {
        let row = sqlx::query("SELECT * FROM guard").fetch_one(connection).await?;
        Ok(Self {
            database_id: row.try_get("database_id")?,
            mark_id: row.try_get("mark_id")?,
            sequence: row.try_get("sequence")?,
            nonce: row.try_get("nonce")?,
            charged_until: row.maybe_time("charged_until")?,
            decisions_seen: row.try_get("decisions_seen")?,
            stop: row.maybe_json("stop")?,
        })
    }

    /// Remembers how far each computer's mark was read, so that coming back to one does not apply
    /// its old decisions over newer ones.
    async fn change_marks(&mut self, connection: &mut SqliteConnection, id: i64) -> Result<()> {
        let key = |id: i64| format!("decisions_seen_in_mark_{id}");
        if self.decisions_seen > 0 {
            settings::set(connection, &key(self.mark_id), self.decisions_seen).await?;
        }
        self.decisions_seen = settings::get(connection, &key(id)).await?.unwrap_or(0);
        self.mark_id = id;
        Ok(())
    }

    async fn save(&self, connection: &mut SqliteConnection) -> Result<()> {
        sqlx::query(
            "UPDATE guard SET mark_id = ?, sequence = ?, nonce = ?, charged_until = ?,
                              decisions_seen = ?, stop = ?",
        )
        .bind(self.mark_id)
        .bind(self.sequence)
        .bind(self.nonce)
        .bind(self.charged_until.map(|time| time.timestamp()))
        .bind(self.decisions_seen)
        .bind(self.stop.as_ref().map(json).transpose()?)
        .execute(connection)
        .await?;
        Ok(())
    }
}

/// Holds the mark's lock from inside a write until after its commit. A second one would wait for it,
/// even in the same task.
pub(crate) struct Guard {
    mark: Mark,
    position: Position,
}

pub(crate) fn stopped_error() -> Error {
    let message = message!(
        "Charging is stopped: this database was restored or copied, so it may not know of every charge. Review it and resume charging, in the window or with “duebook-cli guard resume”."
    );
    Error::new(ErrorCode::Restored, message)
}

pub(crate) async fn is_stopped(connection: &mut SqliteConnection) -> Result<bool> {
    Ok(Position::load(connection).await?.stop.is_some())
}

impl Guard {
    /// Compares the database with its mark. If they disagree, `write` stops charging and catches up.
    pub async fn inspect(engine: &Engine, write: &mut Write) -> Result<Self> {
        let mut position = Position::load(write).await?;
        let state_dir = &engine.options().state_dir;
        let mark = Mark::open(state_dir, &position.database_id, position.sequence == 0).await?;
        let other_mark = position.mark_id != mark.head.id;
        let moved = other_mark && position.sequence > 0;
        if other_mark {
            position.change_marks(write, mark.head.id).await?;
        }
        let mut guard = Self { mark, position };
        let unseen = guard.mark.decisions_end > guard.position.decisions_seen;
        let cause = match &guard.position.stop {
            // Whatever this mark says, the other computer may have gone on charging.
            _ if moved => Some(StopCause::Moved),
            None => guard.disagreement()?.or(unseen.then_some(StopCause::Behind)),
            // Another copy has gone on since the stop.
            Some(stop) => (unseen || stop.nonce != guard.mark.head.nonce).then_some(stop.cause),
        };
        if let Some(cause) = cause {
            guard.catch_up(write, cause).await?;
        }
        Ok(guard)
    }

    fn disagreement(&mut self) -> Result<Option<StopCause>> {
        let (ours, head) = (&self.position, self.mark.head);
        Ok(match ours.sequence - head.sequence {
            _ if !head.adopted => Some(StopCause::Moved),
            0 if ours.nonce == head.nonce => None,
            ..=0 => Some(StopCause::Behind),
            // A crash came between the commit and the mark, before anything was sent.
            1 => self.write_head().map(|()| None)?,
            2.. => Some(StopCause::Moved),
        })
    }

    async fn catch_up(&mut self, write: &mut Write, cause: StopCause) -> Result<()> {
        let stop = match self.position.stop.take() {
            Some(stop) => stop,
            None => reconcile::announce_stop(write, cause).await?,
        };
        // With no mark to say when the charging elsewhere ended, it may still be going on.
        let elsewhere = (cause == StopCause::Moved).then_some(write.now);
        let gap_end = self.mark.head.charged_until.max(elsewhere);
        let decisions = self.mark.decisions_from(self.position.decisions_seen)?;
        reconcile::catch_up(write, gap_end, decisions).await?;
        if let Some(gap_end) = gap_end {
            settings::set(write, LAST_GAP_END, gap_end.timestamp()).await?;
        }
        self.position.stop = Some(Stoppage { cause, nonce: self.mark.head.nonce, gap_end, ..stop });
        self.position.decisions_seen = self.mark.decisions_end;
        self.position.save(write).await
    }

    pub fn stopped(&self) -> bool {
        self.position.stop.is_some()
    }

    fn write_head(&mut self) -> Result<()> {
        let Position { sequence, nonce, charged_until, .. } = self.position;
        self.mark.set_head(Head { adopted: true, sequence, nonce, charged_until, ..self.mark.head })
    }

    /// Commits new attempts and then moves the mark. They may be sent only if both succeed; the
    /// inner error means that they were committed and the mark could not be written.
    pub async fn commit_charges(self, write: Write) -> Result<Result<()>> {
        self.commit_charges_beside(write, async {}).await
    }

    /// The same, with other work for the time in which the disk is waited for.
    pub async fn commit_charges_beside(
        mut self,
        mut write: Write,
        meanwhile: impl Future<Output = ()>,
    ) -> Result<Result<()>> {
        let now = write.now;
        self.step_forward(&mut write, Some(now)).await?;
        tokio::join!(self.commit_step(write), meanwhile).0
    }

    /// Commits a subscription that its provider will charge and then moves the mark, so that a
    /// restore which loses the record of it is noticed. While stopped, the mark stays as it is.
    pub async fn commit_handover(self, write: Write) -> Result<()> {
        match self.stopped() {
            true => write.commit().await,
            false => self.move_mark(write, None).await?,
        }
    }

    /// Lifts the stop. [`Self::commit_resumed`] must follow.
    pub async fn resume(&mut self, write: &mut Write) -> Result<()> {
        match self.position.stop.as_ref().map(|stop| stop.cause) {
            None => return Err(Error::refused(message!("Charging is not stopped."))),
            Some(StopCause::Moved) => self.catch_up(write, StopCause::Moved).await?,
            Some(StopCause::Behind) => {}
        }
        let gap_end = self.position.stop.take().and_then(|stop| stop.gap_end);
        self.position.charged_until = self.position.charged_until.max(gap_end);
        Ok(())
    }

    /// Moving the mark makes this the one copy that may charge here.
    pub async fn commit_resumed(self, write: Write) -> Result<()> {
        self.move_mark(write, None).await?
    }

    async fn move_mark(mut self, mut write: Write, until: Option<Time>) -> Result<Result<()>> {
        self.step_forward(&mut write, until).await?;
        self.commit_step(write).await
    }

    async fn step_forward(&mut self, write: &mut Write, until: Option<Time>) -> Result<()> {
        let (position, head) = (&mut self.position, self.mark.head);
        position.sequence = position.sequence.max(head.sequence) + 1;
        position.nonce = fastrand::i64(1..);
        position.charged_until = position.charged_until.max(head.charged_until).max(until);
        position.save(write).await
    }

    async fn commit_step(mut self, write: Write) -> Result<Result<()>> {
        write.commit().await?;
        Ok(self.write_head())
    }

    /// Commits a person's changes to saved records, after noting those a restore must not undo.
    pub async fn commit_decisions(mut self, mut write: Write, records: &[Record]) -> Result<()> {
        let mut decisions = Vec::new();
        for record in records {
            for (operator, change) in
                record.events().filter(|(_, change)| change.outlives_restore())
            {
                decisions.extend(operator.map(|operator| Decision {
                    subscription: record.ulid.clone(),
                    // A clock that was set back must not put it before charges already made.
                    at: self.position.charged_until.map_or(write.now, |at| at.max(write.now)),
                    operator: operator.to_owned(),
                    change: change.clone(),
                }));
            }
        }
        if !decisions.is_empty() {
            self.mark.append(&decisions)?;
            self.position.decisions_seen = self.mark.decisions_end;
            self.position.save(&mut write).await?;
        }
        write.commit().await
    }
}

/// Inspects in a transaction of its own. Returns whether charging is stopped.
pub(crate) async fn inspect(engine: &Engine) -> Result<bool> {
    let mut write = engine.write().await?;
    let guard = Guard::inspect(engine, &mut write).await?;
    if guard.stopped() {
        write.commit().await?;
    }
    Ok(guard.stopped())
}

/// Until when another copy may have charged, if this database was ever restored or moved.
pub(crate) async fn last_gap_end(connection: &mut SqliteConnection) -> Result<Option<Time>> {
    let seconds = settings::get(connection, LAST_GAP_END).await?;
    Ok(seconds.and_then(|seconds| Time::from_timestamp(seconds, 0)))
}
