//! The outbox as screens show it.

use duebook_billing::{Message, Time, message};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite};
use ts_rs::TS;

use super::occasions;
use super::settings::SavedMailSettings;
use super::{MailKind, MailStatus};
use crate::base::page::{self, Cursor};
use crate::payers::PayerBrief;
use crate::store::Columns;
use crate::{Engine, Error, Page, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct MailFilter {
    pub payer: Option<i64>,
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct MailTarget {
    pub mail: String,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct MailRow {
    pub id: String,
    pub kind: MailKind,
    pub payer: PayerBrief,
    pub status: MailStatus,
    pub changed_at: Time,
    /// The next try, while it waits.
    pub send_at: Option<Time>,
    /// Why it has its status.
    pub note: Option<Message>,
    /// These three are known once it has been handed to the server.
    pub recipient: Option<String>,
    pub subject: Option<String>,
    pub body: Option<String>,
    /// Whether a person can ask for it to be sent again.
    pub resendable: bool,
}

impl MailFilter {
    fn query(&self, select: &'static str) -> QueryBuilder<Sqlite> {
        let mut query = QueryBuilder::new(select);
        query.push(" WHERE true");
        if let Some(payer) = self.payer {
            query.push(" AND o.payer_id = ").push_bind(payer);
        }
        query
    }
}

pub(super) async fn list(engine: &Engine, filter: MailFilter) -> Result<Page<MailRow>> {
    let (mut read, cursor) = (engine.read().await?, Cursor::parse(filter.cursor.as_deref())?);
    let count = cursor.counted(&mut read, filter.query("SELECT count(*) FROM outbox o")).await?;
    let mut query = filter.query(
        "SELECT o.*, p.name AS payer_name, p.email AS payer_email
         FROM outbox o JOIN payers p ON p.id = o.payer_id",
    );
    page::push_newest(&mut query, "o.id", cursor.after);
    page::newest(query.build().fetch_all(&mut *read).await?, count, row)
}

fn row(row: &SqliteRow) -> sqlx::Result<MailRow> {
    let status = row.parsed("status")?;
    Ok(MailRow {
        id: row.try_get("ulid")?,
        kind: row.parsed("kind")?,
        payer: PayerBrief::from_row(row)?,
        status,
        changed_at: row.time("changed_at")?,
        send_at: row.maybe_time("send_at")?,
        note: row.maybe_json("note")?,
        recipient: row.try_get("recipient")?,
        subject: row.try_get("subject")?,
        body: row.try_get("body")?,
        resendable: matches!(status, MailStatus::Failed | MailStatus::Unknown),
    })
}

pub(super) async fn resend(engine: &Engine, input: MailTarget) -> Result<()> {
    let mut write = engine.write().await?;
    let now = write.now;
    let queued = sqlx::query_as(
        "UPDATE outbox SET status = 'waiting', send_at = ?1, changed_at = ?1, tries = 0, note = NULL
         WHERE ulid = ?2 AND status IN ('failed', 'unknown') RETURNING occasion, payer_id",
    );
    let queued: Option<(String, i64)> =
        queued.bind(now.timestamp()).bind(&input.mail).fetch_all(&mut *write).await?.pop();
    let (key, payer) = queued.ok_or_else(|| {
        Error::refused(message!("Only a message that failed or is unknown can be sent again."))
    })?;
    let stored = SavedMailSettings::load(&mut write).await?;
    let current = occasions::current(&mut write, &stored, Some(payer), now).await?;
    if !current.iter().any(|it| it.key == key) {
        return Err(Error::refused(message!("This message is out of date, so it is not sent.")));
    }
    write.note(Some(engine.operator()), message!("An e-mail was queued again.")).await?;
    write.commit().await
}
