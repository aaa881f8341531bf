//! Everything that has happened, newest first, and who did it.
//!
//! Charging writes millions of events, and an index of their words would slow it. But nearly all of
//! them are made of a few words. Any other word leads to some subscriptions' events, or to a rarer
//! event, and both of those have an index.

use duebook_billing::{Change, Currency, Reason, Trigger};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite};
use ts_rs::TS;

use crate::base::commands::commands;
use crate::base::page::{self, Cursor, push_newest};
use crate::store::search::{Matches, Search};
use crate::store::{Columns, Read, json};
use crate::subscriptions::Event;
use crate::{Engine, Page, Result};

/// A partial index of events, and the events that it leaves out.
struct PartialIndex {
    index: &'static str,
    condition: &'static str,
    left_out: fn() -> Vec<Change>,
}

/// The smallest first.
const RARE: [PartialIndex; 2] = [
    PartialIndex {
        index: "events_unusual",
        condition: r#"
            NOT (instr(change, '"kind":"attempt_started"') OR instr(change, '"kind":"attempt_paid"')
                 OR instr(change, '"kind":"attempt_failed"') OR change = '{"kind":"created"}')"#,
        left_out: usual_events,
    },
    PartialIndex {
        index: "events_occasional",
        condition: r#"
            NOT (instr(change, '"kind":"attempt_paid"') OR instr(change, '"trigger":"schedule"'))"#,
        left_out: || vec![started(Trigger::Schedule), PAID],
    },
];
const PAID: Change = Change::AttemptPaid { iteration: 1, attempt: 1 };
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

struct EventQuery {
    search: Search,
    by_people: bool,
    before: Option<i64>,
}

async fn list(engine: &Engine, filter: EventFilter) -> Result<Page<LoggedEvent>> {
    let wanted = EventQuery {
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

impl EventQuery {
    /// The page's events are the newest of these.
    async fn ids(&self, read: &mut Read) -> Result<Vec<i64>> {
        let operators: String = sqlx::query_scalar(OPERATORS).fetch_one(&mut **read).await?;
        let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        let mut words_tried = 0;
        for rare in &RARE {
            let common = json(&(rare.left_out)())? + &operators;
            let telling = self.search.keeping(|word| {
                !(common.contains(word) || is_number(word) && word.len() <= MAX_USUAL_DIGITS)
            });
            // A larger index is tried only if it can look for more of the search's words.
            if telling.words().count() == words_tried {
                continue;
            }
            words_tried = telling.words().count();
            if let Some(subjects) = subjects(read, &telling).await? {
                let theirs = self.newest_of(read, &subjects).await?;
                return Ok([theirs, self.newest_rare(read, rare, &telling).await?].concat());
            }
        }
        self.newest(read, QueryBuilder::new("SELECT id FROM events e WHERE true"), "id").await
    }

    async fn newest_of(&self, read: &mut Read, subjects: &Matches) -> Result<Vec<i64>> {
        // Sorted from the index alone, so that no more of the events are read than fill a page.
        let mut query = QueryBuilder::new(
            "SELECT e.id FROM (SELECT id FROM events INDEXED BY events_by_subscription
                               WHERE subscription_id IN (SELECT value FROM json_each(",
        );
        query.push_bind(&subjects.ids).push(")) ORDER BY id DESC LIMIT -1) theirs");
        query.push(" CROSS JOIN events e ON e.id = +theirs.id WHERE true");
        self.newest(read, query, "theirs.id").await
    }

    async fn newest_rare(
        &self,
        read: &mut Read,
        rare: &PartialIndex,
        telling: &Search,
    ) -> Result<Vec<i64>> {
        let PartialIndex { index, condition, .. } = rare;
        let select = format!("SELECT id FROM events e INDEXED BY {index} WHERE {condition}");
        let mut query = QueryBuilder::new(select);
        query.push(" AND (false");
        // No operator's name has a telling word.
        telling.words().for_each(|word| push_has(query.push(" OR "), "change", word));
        query.push(")");
        self.newest(read, query, "id").await
    }

    async fn newest(
        &self,
        read: &mut Read,
        mut query: QueryBuilder<Sqlite>,
        id: &'static str,
    ) -> Result<Vec<i64>> {
        query.push(if self.by_people { " AND operator IS NOT NULL" } else { "" });
        for word in self.search.words() {
            push_has(query.push(" AND ("), "change", word);
            push_has(query.push(" OR "), "operator", word);
            query.push(" OR (SELECT instr(words, ").push_bind(word);
            query.push(") FROM listing WHERE id = e.subscription_id))");
        }
        push_newest(&mut query, id, self.before);
        Ok(query.build_query_scalar().fetch_all(&mut **read).await?)
    }
}

fn push_has(query: &mut QueryBuilder<Sqlite>, column: &'static str, word: &str) {
    let pattern = format!("%{}%", word.replace('!', "!!").replace('%', "!%").replace('_', "!_"));
    query.push(column).push(" LIKE ").push_bind(pattern).push(" ESCAPE '!'");
}

fn started(trigger: Trigger) -> Change {
    Change::AttemptStarted { iteration: 1, attempt: 1, trigger }
}

fn usual_events() -> Vec<Change> {
    let failed = |&reason| Change::AttemptFailed { iteration: 1, attempt: 1, reason };
    let attempts = Trigger::ALL.iter().copied().map(started).chain(Reason::ALL.iter().map(failed));
    attempts.chain([Change::Created, PAID]).collect()
}

/// The subscriptions that have all these words, unless so many do that their events are common.
async fn subjects(read: &mut Read, search: &Search) -> Result<Option<Matches>> {
    if search.is_indexed() {
        return search.few_indexed(read).await;
    }
    let select = |query: &mut QueryBuilder<Sqlite>| {
        search.push(query.push("SELECT id FROM listing WHERE true"), "words");
    };
    Ok(Some(Matches::find(read, select).await?).filter(Matches::is_few))
}

fn logged(row: &SqliteRow) -> sqlx::Result<LoggedEvent> {
    let subject = |subscription| -> sqlx::Result<_> {
        let (reference, name) = (row.try_get("reference")?, row.try_get("name")?);
        Ok(EventSubject { subscription, reference, name, currency: row.parsed("currency")? })
    };
    let subject = row.try_get::<Option<String>, _>("ulid")?.map(subject).transpose()?;
    Ok(LoggedEvent { event: Event::from_row(row)?, subject })
}
