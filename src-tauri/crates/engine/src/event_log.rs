//! Everything that has happened, newest first, and who did it.
//!
//! Charging writes millions of events, and an index of their words would slow it. But nearly all of
//! them are usual ones, made of a few words. Any other word leads to some subscriptions' events, or
//! to an unusual event, and both of those have an index.

use duebook_billing::{Change, Currency, Reason, Trigger};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite};
use ts_rs::TS;

use crate::commands::commands;
use crate::page::{self, Cursor, push_newest};
use crate::search::{Matches, Search};
use crate::store::{Columns, Read, json};
use crate::subscriptions::Event;
use crate::{Engine, Page, Result};

/// The condition of the index `events_unusual`.
const UNUSUAL: &str = r#"
    NOT (instr(change, '"kind":"attempt_started"') OR instr(change, '"kind":"attempt_paid"')
         OR instr(change, '"kind":"attempt_failed"') OR change = '{"kind":"created"}')"#;
/// A longer number is not taken for that of an iteration or an attempt.
const MAX_USUAL_DIGITS: usize = 3;

/// Steps from each name to the next, instead of reading every event of each.
const OPERATORS: &str = "
    WITH RECURSIVE names (name) AS (
        SELECT '' UNION ALL
        SELECT (SELECT min(operator) FROM events WHERE operator > name) FROM names WHERE name NOT NULL)
    SELECT lower(group_concat(name, ' ')) FROM names";

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct EventFilter {
    /// Every word must be in the payer, the reference, the operator or the event's English words.
    pub search: Option<String>,
    /// Leave out what Duebook did by itself.
    pub by_people: Option<bool>,
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct EventSubject {
    pub subscription: String,
    pub reference: String,
    pub name: String,
    pub currency: Currency,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct LoggedEvent {
    #[serde(flatten)]
    pub event: Event,
    /// `None` for an event that belongs to no subscription.
    pub subject: Option<EventSubject>,
}

commands! {
    for Engine;
    /// Its `total` counts this page only, because counting a long log would take seconds.
    list_events(EventFilter) -> Page<LoggedEvent> = list;
}

struct Wanted {
    search: Search,
    by_people: bool,
    before: Option<i64>,
}

async fn list(engine: &Engine, filter: EventFilter) -> Result<Page<LoggedEvent>> {
    let wanted = Wanted {
        search: Search::new(filter.search.as_deref())?,
        by_people: filter.by_people == Some(true),
        before: Cursor::parse(filter.cursor.as_deref())?.after,
    };
    let mut read = engine.read().await?;
    let ids = wanted.ids(&mut read).await?;
    let rows = sqlx::query(
        "SELECT e.*, s.ulid, s.reference, s.currency, p.name FROM events e
         LEFT JOIN subscriptions s ON s.id = e.subscription_id LEFT JOIN payers p ON p.id = s.payer_id
         WHERE e.id IN (SELECT value FROM json_each(?)) ORDER BY e.id DESC LIMIT ?",
    );
    let rows = rows.bind(json(&ids)?).bind(page::PAGE_LIMIT).fetch_all(&mut *read).await?;
    let count = rows.len().min(page::PAGE_SIZE) as i64;
    page::newest(rows, count.into(), logged)
}

impl Wanted {
    /// The page's events are the newest of these.
    async fn ids(&self, read: &mut Read) -> Result<Vec<i64>> {
        let usual = usual_words(read).await?;
        let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        let telling = self.search.keeping(|word| {
            !(usual.contains(word) || is_number(word) && word.len() <= MAX_USUAL_DIGITS)
        });
        let Some(subjects) = subjects(read, &telling).await? else {
            return self
                .newest(read, QueryBuilder::new("SELECT id FROM events e WHERE true"))
                .await;
        };
        let mut theirs = QueryBuilder::new(
            "SELECT id FROM events e INDEXED BY events_by_subscription
             WHERE subscription_id IN (SELECT value FROM json_each(",
        );
        theirs.push_bind(subjects.ids).push("))");
        let mut unusual = QueryBuilder::new("SELECT id FROM events e INDEXED BY events_unusual");
        unusual.push(" WHERE ").push(UNUSUAL).push(" AND (false");
        telling.words().for_each(|word| push_in_event(unusual.push(" OR "), word));
        unusual.push(")");
        Ok([self.newest(read, theirs).await?, self.newest(read, unusual).await?].concat())
    }

    async fn newest(&self, read: &mut Read, mut query: QueryBuilder<Sqlite>) -> Result<Vec<i64>> {
        query.push(if self.by_people { " AND operator IS NOT NULL" } else { "" });
        for word in self.search.words() {
            push_in_event(query.push(" AND ("), word);
            query.push(" OR (SELECT instr(words, ").push_bind(word);
            query.push(") FROM listing WHERE id = e.subscription_id))");
        }
        push_newest(&mut query, "e.id", self.before);
        Ok(query.build_query_scalar().fetch_all(&mut **read).await?)
    }
}

fn push_in_event(query: &mut QueryBuilder<Sqlite>, word: &str) {
    let pattern = format!("%{}%", word.replace('!', "!!").replace('%', "!%").replace('_', "!_"));
    query.push("change LIKE ").push_bind(&pattern).push(" ESCAPE '!'");
    query.push(" OR operator LIKE ").push_bind(pattern).push(" ESCAPE '!'");
}

/// All that a usual event can say, apart from its numbers.
async fn usual_words(read: &mut Read) -> Result<String> {
    let (iteration, attempt) = (1, 1);
    let started = |&trigger| Change::AttemptStarted { iteration, attempt, trigger };
    let failed = |&reason| Change::AttemptFailed { iteration, attempt, reason };
    let mut usual = vec![Change::Created, Change::AttemptPaid { iteration, attempt }];
    usual.extend(Trigger::ALL.iter().map(started).chain(Reason::ALL.iter().map(failed)));
    let operators: String = sqlx::query_scalar(OPERATORS).fetch_one(&mut **read).await?;
    Ok(json(&usual)? + &operators)
}

/// The subscriptions that have all these words, unless so many do that their events are common.
async fn subjects(read: &mut Read, search: &Search) -> Result<Option<Matches>> {
    let found = match search.indexed(read).await? {
        None if !search.is_empty() => {
            let select = |query: &mut QueryBuilder<Sqlite>| {
                search.push(query.push("SELECT id FROM listing WHERE true"), "words");
            };
            Some(Matches::find(read, select).await?)
        }
        found => found,
    };
    Ok(found.filter(Matches::is_few))
}

fn logged(row: &SqliteRow) -> sqlx::Result<LoggedEvent> {
    let subject = |subscription| -> sqlx::Result<_> {
        let (reference, name) = (row.try_get("reference")?, row.try_get("name")?);
        Ok(EventSubject { subscription, reference, name, currency: row.parsed("currency")? })
    };
    let subject = row.try_get::<Option<String>, _>("ulid")?.map(subject).transpose()?;
    Ok(LoggedEvent { event: Event::from_row(row)?, subject })
}
