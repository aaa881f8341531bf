//! What the database remembers of its mark.

use duebook_billing::Time;
use serde::{Deserialize, Serialize};
use sqlx::{Row, SqliteConnection};

use super::StopCause;
use crate::Result;
use crate::store::{Columns, json, settings};

/// Why charging is stopped. Stored as JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stoppage {
    pub cause: StopCause,
    pub at: Time,
    /// The mark's nonce when the database last caught up with it.
    pub nonce: i64,
    /// Iterations due by then may have been charged.
    pub gap_end: Option<Time>,
    /// The last event before the stop.
    pub last_event: i64,
}

/// The database's side of the mark.
pub(super) struct Position {
    pub database_id: String,
    pub mark_id: i64,
    pub sequence: i64,
    pub nonce: i64,
    pub charged_until: Option<Time>,
    pub decisions_seen: i64,
    pub stop: Option<Stoppage>,
    /// False until the instruments replaced under schema 12 have been added to the mark.
    pub replacements_marked: bool,
}

impl Position {
    pub async fn load(connection: &mut SqliteConnection) -> Result<Self> {
        let row = sqlx::query("SELECT * FROM guard").fetch_one(connection).await?;
        Ok(Self {
            database_id: row.try_get("database_id")?,
            mark_id: row.try_get("mark_id")?,
            sequence: row.try_get("sequence")?,
            nonce: row.try_get("nonce")?,
            charged_until: row.maybe_time("charged_until")?,
            decisions_seen: row.try_get("decisions_seen")?,
            stop: row.maybe_json("stop")?,
            replacements_marked: row.try_get("replacements_marked")?,
        })
    }

    /// Remembers how far each computer's mark was read, so that coming back to one does not apply
    /// its old decisions over newer ones.
    pub async fn change_marks(&mut self, connection: &mut SqliteConnection, id: i64) -> Result<()> {
        let key = |id: i64| format!("decisions_seen_in_mark_{id}");
        if self.decisions_seen > 0 {
            settings::set(connection, &key(self.mark_id), self.decisions_seen).await?;
        }
        self.decisions_seen = settings::get(connection, &key(id)).await?.unwrap_or(0);
        self.mark_id = id;
        Ok(())
    }

    pub async fn save(&self, connection: &mut SqliteConnection) -> Result<()> {
        sqlx::query(
            "UPDATE guard SET mark_id = ?, sequence = ?, nonce = ?, charged_until = ?,
                              decisions_seen = ?, stop = ?, replacements_marked = ?",
        )
        .bind(self.mark_id)
        .bind(self.sequence)
        .bind(self.nonce)
        .bind(self.charged_until.map(|time| time.timestamp()))
        .bind(self.decisions_seen)
        .bind(self.stop.as_ref().map(json).transpose()?)
        .bind(self.replacements_marked)
        .execute(connection)
        .await?;
        Ok(())
    }
}
