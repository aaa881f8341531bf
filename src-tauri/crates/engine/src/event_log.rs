//! Everything that has happened, newest first, and who did it.

use duebook_billing::{Currency, message};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row};
use ts_rs::TS;

use crate::commands::commands;
use crate::page::PAGE_SIZE;
use crate::store::Columns;
use crate::subscriptions::Event;
use crate::{Engine, Error, Page, Result, text};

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

async fn list(engine: &Engine, filter: EventFilter) -> Result<Page<LoggedEvent>> {
    let before = filter.cursor.as_deref().map_or(Ok(i64::MAX), str::parse);
    let before =
        before.map_err(|_| Error::field("cursor", message!("This is not a page cursor.")))?;
    let mut query = QueryBuilder::new(
        "SELECT e.*, s.ulid, s.reference, s.currency, p.name FROM events e
         LEFT JOIN subscriptions s ON s.id = e.subscription_id LEFT JOIN payers p ON p.id = s.payer_id
         WHERE e.id < ",
    );
    query.push_bind(before);
    query.push(if filter.by_people == Some(true) { " AND e.operator IS NOT NULL" } else { "" });
    for word in text::searched(filter.search.as_deref())?.split_whitespace() {
        query.push(" AND instr(lower(concat_ws(' ', p.search_text, s.search_text, e.operator, e.change)), ");
        query.push_bind(word).push(")");
    }
    query.push(" ORDER BY e.id DESC LIMIT ").push_bind(PAGE_SIZE);
    let rows = query.build().fetch_all(&mut *engine.read().await?).await?;
    let items = rows.iter().map(logged).collect::<sqlx::Result<Vec<_>>>()?;
    let total = items.len() as i64;
    let next = items.last().filter(|_| total == PAGE_SIZE).map(|last| last.event.id.to_string());
    Ok(Page { items, total, next })
}

fn logged(row: &SqliteRow) -> sqlx::Result<LoggedEvent> {
    let subject = |subscription| -> sqlx::Result<_> {
        let (reference, name) = (row.try_get("reference")?, row.try_get("name")?);
        Ok(EventSubject { subscription, reference, name, currency: row.parsed("currency")? })
    };
    let subject = row.try_get::<Option<String>, _>("ulid")?.map(subject).transpose()?;
    Ok(LoggedEvent { event: Event::from_row(row)?, subject })
}
