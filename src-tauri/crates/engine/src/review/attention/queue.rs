//! The charges that need attention, filtered and in order.

use std::collections::HashMap;
use std::ops::ControlFlow;

use chrono::{Days, NaiveDate, NaiveTime};
use duebook_billing::{AttemptStatus, Attention, Reason, Time, local_time, message};
use serde::{Deserialize, Serialize};
use sqlx::{QueryBuilder, Sqlite};
use ts_rs::TS;

use super::bulk::MAX_ROWS;
use super::review::{self, Review};
use crate::base::page::{Cursor, PAGE_LIMIT, PAGE_SIZE, cut};
use crate::store::search::{Matches, Search};
use crate::store::{self, Read, Scope};
use crate::subscriptions::{
    AttemptView, Instruments, IterationTarget, IterationView, SubscriptionBrief,
};
use crate::waiting::query::charge_rows;
use crate::{Engine, Error, Page, Result, accounts};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct AttentionFilter {
    pub kind: Option<Attention>,
    /// Every word must be in the payer's name or address, the reference or the description.
    pub search: Option<String>,
    pub account: Option<String>,
    /// Why its last failed attempt failed.
    pub reason: Option<Reason>,
    /// The first and last due date, in the account's zone.
    pub from: Option<NaiveDate>,
    pub to: Option<NaiveDate>,
    pub reviewed: Option<bool>,
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct AttentionItem {
    pub kind: Attention,
    pub subscription: SubscriptionBrief,
    pub iteration: IterationView,
    /// What was paid too much, or else what is still owed.
    pub at_stake_minor: i64,
    pub review: Review,
}

/// A closed iteration is listed for an attempt that may yet take money, so that amount counts.
pub(super) fn at_stake_minor(iteration: &IterationView) -> i64 {
    let unsettled =
        |it: &&AttemptView| matches!(it.status, AttemptStatus::Pending | AttemptStatus::Unknown);
    let asked = iteration.attempts.iter().find(unsettled).map(|it| it.amount_minor);
    let amounts = [iteration.overpaid_minor, iteration.owed_minor];
    amounts.into_iter().chain(asked).find(|it| *it > 0).unwrap_or(iteration.amount_minor)
}

/// A subscription's row and an iteration's number.
type Key = (i64, i64);
/// The order of the queue: kind, due time and key.
type Place = (Attention, i64, Key);

/// A filter with its words folded and its days turned into each account's times.
struct Matching {
    filter: AttentionFilter,
    search: Search,
    /// The subscriptions that the search may match, if they are few.
    among: Option<Matches>,
    /// Account, first second and end. Empty if the filter names no account and no day.
    spans: Vec<(i64, i64, i64)>,
}

impl Matching {
    async fn new(read: &mut Read, filter: AttentionFilter) -> Result<Self> {
        let (first, last) = (NaiveDate::default(), NaiveDate::default() + Days::new(80_000));
        let (from, to) = (filter.from.unwrap_or(first), filter.to.unwrap_or(last));
        crate::review::reports::check_period(from, to)?;
        let accounts = match &filter.account {
            Some(name) => vec![accounts::named(read, name).await?],
            None if filter.from.or(filter.to).is_some() => accounts::all(read).await?,
            None => Vec::new(),
        };
        let midnight =
            |day: NaiveDate, zone| local_time(day.and_time(NaiveTime::MIN), zone).timestamp();
        let span = |it: &accounts::Account| {
            (it.id, midnight(from, it.timezone), midnight(to + Days::new(1), it.timezone))
        };
        let search = Search::new(filter.search.as_deref())?;
        let among = search.few_indexed(read).await?;
        Ok(Self { filter, search, among, spans: accounts.iter().map(span).collect() })
    }

    fn query(&self, select: &'static str, kind: Attention) -> QueryBuilder<Sqlite> {
        let mut query = QueryBuilder::new(select);
        query.push(" FROM ").push(charge_rows(kind));
        if let Some(reason) = self.filter.reason {
            query.push(" AND i.failure = ").push_bind(reason.as_str());
        }
        query.push(if self.spans.is_empty() { " AND (true" } else { " AND (false" });
        for (account, from, end) in &self.spans {
            query.push(" OR i.account_id = ").push_bind(account);
            query.push(" AND +i.due_at BETWEEN ").push_bind(from).push(" AND ").push_bind(end - 1);
        }
        query.push(")");
        if let Some(among) = &self.among {
            query.push(" AND +i.subscription_id IN (SELECT value FROM json_each(");
            query.push_bind(&among.ids).push("))");
        }
        if !self.search.is_empty() {
            query.push(" AND (SELECT true FROM listing WHERE id = i.subscription_id");
            self.search.push(&mut query, "words");
            query.push(")");
        }
        if let Some(reviewed) = self.filter.reviewed {
            query.push(
                " AND EXISTS (SELECT 1 FROM reviews r WHERE (r.subscription_id, r.iteration, r.reviewed_kind)
                              = (i.subscription_id, i.number, i.attention)) = ",
            );
            query.push_bind(reviewed);
        }
        query
    }

    /// The most urgent first.
    fn kinds(&self) -> impl Iterator<Item = Attention> + use<> {
        let wanted = self.filter.kind;
        Attention::ALL.iter().copied().filter(move |kind| wanted.is_none_or(|it| it == *kind))
    }

    /// Those that have any match, and the number of matches in all.
    async fn count(&self, read: &mut Read) -> Result<(Vec<Attention>, i64)> {
        let (mut kinds, mut total) = (Vec::new(), 0);
        for kind in self.kinds() {
            let mut query = self.query("SELECT count(*)", kind);
            let count: i64 = query.build_query_scalar().fetch_one(&mut **read).await?;
            kinds.extend((count > 0).then_some(kind));
            total += count;
        }
        Ok((kinds, total))
    }

    /// The next [`PAGE_LIMIT`] of these kinds.
    async fn places(
        &self,
        read: &mut Read,
        kinds: &[Attention],
        after: Option<Place>,
    ) -> Result<Vec<Place>> {
        let mut places = Vec::new();
        for &kind in kinds.iter().filter(|kind| after.is_none_or(|(last, ..)| last <= **kind)) {
            let mut query = self.query("SELECT i.due_at, i.subscription_id, i.number", kind);
            if let Some((_, due_at, (id, number))) = after.filter(|(last, ..)| *last == kind) {
                query.push(" AND (i.due_at, i.subscription_id, i.number) > (");
                query.separated(", ").push_bind(due_at).push_bind(id).push_bind(number);
                query.push(")");
            }
            query.push(" ORDER BY i.due_at, i.subscription_id, i.number LIMIT ");
            query.push_bind(PAGE_LIMIT - places.len() as i64);
            let rows: Vec<(i64, i64, i64)> = query.build_query_as().fetch_all(&mut **read).await?;
            places
                .extend(rows.into_iter().map(|(due_at, id, number)| (kind, due_at, (id, number))));
            if places.len() > PAGE_SIZE {
                break;
            }
        }
        Ok(places)
    }
}

async fn items(read: &mut Read, places: &[Place], now: Time) -> Result<Vec<AttentionItem>> {
    let keys: Vec<Key> = places.iter().map(|(.., key)| *key).collect();
    describe(read, &keys, now).await
}

/// In the order given, without those whose subscription cannot be read.
pub(super) async fn describe(
    read: &mut Read,
    keys: &[Key],
    now: Time,
) -> Result<Vec<AttentionItem>> {
    let mut ids: Vec<i64> = keys.iter().map(|(id, _)| *id).collect();
    ids.sort_unstable();
    ids.dedup();
    let records = store::load(read, &ids, Scope::Live, now).await?.records;
    let instruments = Instruments::of(read, &records).await?;
    let mut reviews = review::of(read, keys).await?;
    let by_id: HashMap<i64, _> = records.iter().map(|record| (record.id, record)).collect();
    let item = |key: &Key| {
        let record = by_id.get(&key.0)?;
        let iteration = record.state.iteration(key.1.try_into().ok()?)?;
        let view = IterationView::new(record, iteration, &instruments, &record.context(now));
        Some(AttentionItem {
            kind: iteration.attention()?,
            subscription: SubscriptionBrief::new(record),
            at_stake_minor: at_stake_minor(&view),
            iteration: view,
            review: reviews.remove(key).unwrap_or_default(),
        })
    };
    Ok(keys.iter().filter_map(item).collect())
}

pub(super) async fn list(engine: &Engine, filter: AttentionFilter) -> Result<Page<AttentionItem>> {
    let (mut read, cursor) = (engine.read().await?, Cursor::parse(filter.cursor.as_deref())?);
    let matching = Matching::new(&mut read, filter).await?;
    let (kinds, total) = match cursor.count {
        Some(count) => (matching.kinds().collect(), count.total),
        None => matching.count(&mut read).await?,
    };
    let mut places = matching.places(&mut read, &kinds, cursor.after).await?;
    let page = cut(&mut places, total.into(), |place| Ok(*place))?;
    Ok(page.with(items(&mut read, &places, engine.now()).await?))
}

/// Visits every match, from one consistent view.
pub(crate) async fn each(
    engine: &Engine,
    filter: AttentionFilter,
    mut visit: impl FnMut(AttentionItem) -> ControlFlow<()>,
) -> Result<()> {
    let mut read = engine.read().await?;
    let matching = Matching::new(&mut read, filter).await?;
    let (kinds, mut after) = (Vec::from_iter(matching.kinds()), None);
    loop {
        let places = matching.places(&mut read, &kinds, after).await?;
        let items = items(&mut read, &places, engine.now()).await?;
        after = places.last().copied();
        if items.into_iter().try_for_each(&mut visit).is_break() || places.len() <= PAGE_SIZE {
            return Ok(());
        }
    }
}

pub(super) async fn select(
    engine: &Engine,
    filter: AttentionFilter,
) -> Result<Vec<IterationTarget>> {
    let mut targets = Vec::new();
    each(engine, filter, |item| {
        targets.push(IterationTarget {
            subscription: item.subscription.id,
            iteration: item.iteration.number,
        });
        if targets.len() > MAX_ROWS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })
    .await?;
    if targets.len() > MAX_ROWS {
        let message = message!(
            "At most {max} charges can be chosen at once. Narrow the filter.",
            max = MAX_ROWS
        );
        return Err(Error::refused(message));
    }
    Ok(targets)
}
