//! The restore and copy guard: a database may charge only while it agrees with its mark.

mod computer;
mod decision;
mod inspection;
mod mark;
mod position;
mod reconcile;
mod review;

use duebook_billing::{Message, Time, message, words};
use sqlx::SqliteConnection;

pub(crate) use decision::{Decided, Decisions};
pub(crate) use inspection::Inspection;
pub use review::{Reapplied, RestoreReview};

use crate::base::commands::commands;
use crate::store::{Write, settings};
use crate::{Engine, Error, ErrorCode, Result};
use position::Position;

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

/// Proof that a write has been compared with the mark, which stays locked until the write ends.
pub(crate) struct Guard {
    stopped: bool,
    /// An error if the database is known to be damaged.
    sound: Result<()>,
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

/// The same in every copy and backup of a database.
pub(crate) async fn database_id(connection: &mut SqliteConnection) -> Result<String> {
    let stored = Position::load(connection).await?.database_id;
    Ok(stored.chars().filter(char::is_ascii_alphanumeric).collect())
}

impl Guard {
    /// Compares the database with its mark. If they disagree, `write` stops charging and catches up.
    pub async fn inspect(engine: &Engine, write: &mut Write) -> Result<Self> {
        let inspection = Inspection::take(write).await?;
        let stopped = write.inspection.insert(inspection).stopped();
        Ok(Self { stopped, sound: engine.damage().refuse_if_found() })
    }

    pub fn stopped(&self) -> bool {
        self.stopped
    }

    /// Commits new attempts and then moves the mark. They may be sent only if both succeed; the
    /// inner error means that they were committed and the mark could not be written.
    pub async fn commit_charges(self, mut write: Write) -> Result<Result<()>> {
        // Moving the mark would end the stop without a person.
        if self.stopped {
            return Err(stopped_error());
        }
        self.sound?;
        let now = write.now;
        Inspection::take(&mut write).await?.move_mark(write, Some(now)).await
    }

    /// Commits something that a provider will charge and then moves the mark, so that a restore
    /// which loses the record of it is noticed. While stopped, the mark stays as it is.
    pub async fn commit_handover(self, mut write: Write) -> Result<()> {
        self.sound?;
        match self.stopped {
            true => write.commit().await,
            false => Inspection::take(&mut write).await?.move_mark(write, None).await?,
        }
    }
}

/// Lifts the stop and commits. Moving the mark makes this the one copy that may charge here.
pub(crate) async fn commit_resumed(mut write: Write) -> Result<()> {
    let mut inspection = Inspection::take(&mut write).await?;
    inspection.lift_stop(&mut write).await?;
    inspection.move_mark(write, None).await?
}

/// Commits a write, and notes in the mark whatever it has decided.
pub(crate) async fn commit(mut write: Write) -> Result<()> {
    match write.decisions.made.is_empty() {
        true => write.commit_database().await,
        false => {
            Box::pin(async { Inspection::take(&mut write).await?.commit_decisions(write).await })
                .await
        }
    }
}

/// Removes from the mark what people wrote about a payer's subscriptions.
pub(crate) async fn erase_texts(write: &mut Write, payer_id: i64) -> Result<()> {
    let theirs = sqlx::query_scalar("SELECT ulid FROM subscriptions WHERE payer_id = ?");
    let theirs: Vec<String> = theirs.bind(payer_id).fetch_all(&mut **write).await?;
    let inspection = Inspection::take(write).await?;
    write.inspection.insert(inspection).erase_texts(&theirs)
}

/// Inspects in a transaction of its own. Returns whether charging is stopped.
pub(crate) async fn inspect(engine: &Engine) -> Result<bool> {
    let mut write = engine.write().await?;
    let guard = Guard::inspect(engine, &mut write).await?;
    // Only if need be: a screen that inspects, and refreshes on commits, would loop.
    let caught_up = write.inspection.as_ref().is_some_and(|it| it.caught_up);
    if caught_up || !write.decisions.made.is_empty() {
        write.commit().await?;
    }
    Ok(guard.stopped())
}

/// For a request that would make money move.
pub(crate) async fn refuse_if_stopped(engine: &Engine) -> Result<()> {
    engine.damage().refuse_if_found()?;
    if inspect(engine).await? { Err(stopped_error()) } else { Ok(()) }
}

/// Until when another copy may have charged, if this database was ever restored or moved.
pub(crate) async fn last_gap_end(connection: &mut SqliteConnection) -> Result<Option<Time>> {
    let seconds = settings::get(connection, LAST_GAP_END).await?;
    Ok(seconds.and_then(|seconds| Time::from_timestamp(seconds, 0)))
}

/// Stored events are found by these words, so they must not change.
pub(crate) fn resumed_note() -> Message {
    message!("Charging was resumed after a restore or a copy.")
}

/// Whether this database was ever restored or copied, and so may lack what a provider has.
pub(crate) async fn was_ever_resumed(connection: &mut SqliteConnection) -> Result<bool> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM events
                        WHERE subscription_id IS NULL AND change->>'$.note.template' = ?)",
    );
    Ok(query.bind(resumed_note().template).fetch_one(connection).await?)
}
