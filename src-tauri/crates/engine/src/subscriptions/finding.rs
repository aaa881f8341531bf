//! Which subscriptions a filter matches, and in which order. It reads `listing`, as `l`.

use duebook_billing::{SubscriptionStatus, words};
use serde::Deserialize;
use sqlx::{QueryBuilder, Sqlite};
use ts_rs::TS;

use crate::Result;
use crate::base::page::{Count, PAGE_LIMIT};
use crate::store::Read;
use crate::store::search::{FEW, Matches, Search};

words! {
    pub enum SubscriptionSort {
        Name = "name",
        Amount = "amount",
        NextCharge = "next_charge",
        Created = "created",
    }
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct SubscriptionFilter {
    /// Every word must be in the payer's name or address, the reference or the description.
    pub search: Option<String>,
    pub status: Option<SubscriptionStatus>,
    pub account: Option<String>,
    pub payer: Option<i64>,
    pub sort: Option<SubscriptionSort>,
    pub descending: Option<bool>,
    pub cursor: Option<String>,
}

/// A row's place in the order: a text, a number and its id. A sort may leave either of the first
/// two empty.
pub(super) type Place = (String, i64, i64);

pub(super) struct Finder {
    search: Search,
    status: Option<SubscriptionStatus>,
    payer: Option<i64>,
    /// The accounts that the filter allows, and whether it names one.
    accounts: Vec<i64>,
    by_account: bool,
    sort: SubscriptionSort,
    descending: bool,
}

/// Every match, in the list's order.
pub(crate) async fn matching_ids(read: &mut Read, filter: &SubscriptionFilter) -> Result<Vec<i64>> {
    let mut query = Finder::new(read, filter).await?.in_order(None, None, false);
    Ok(query.build_query_scalar().fetch_all(&mut **read).await?)
}

impl Finder {
    pub async fn new(read: &mut Read, filter: &SubscriptionFilter) -> Result<Self> {
        let accounts = sqlx::query_scalar("SELECT id FROM accounts WHERE ?1 IS NULL OR name = ?1");
        Ok(Self {
            search: Search::new(filter.search.as_deref())?,
            status: filter.status,
            payer: filter.payer,
            accounts: accounts.bind(&filter.account).fetch_all(&mut **read).await?,
            by_account: filter.account.is_some(),
            sort: filter.sort.unwrap_or(SubscriptionSort::Name),
            descending: filter.descending == Some(true),
        })
    }

    /// A page's places. `known` is the count from an earlier page.
    pub async fn page(
        &self,
        read: &mut Read,
        known: Option<Count>,
        after: Option<&Place>,
    ) -> Result<(Vec<Place>, Count)> {
        let known = match known {
            None if self.search.is_empty() && self.payer.is_none() => Some(self.count(read).await?),
            known => known,
        };
        let (count, few) = match known {
            Some(count) if count.total > FEW as i64 => (count, None),
            _ => {
                let matches = self.matches(read).await?;
                (known.unwrap_or(matches.count()), Some(matches).filter(Matches::is_few))
            }
        };
        let places = match (few, self.sort) {
            (None, SubscriptionSort::NextCharge) => self.by_next_charge(read, after).await?,
            (few, _) => fetch(read, self.in_order(few.as_ref(), after, true)).await?,
        };
        Ok((places, count))
    }

    fn is_filtered(&self) -> bool {
        self.status.is_some() || self.by_account || self.payer.is_some()
    }

    fn push_filter(&self, query: &mut QueryBuilder<Sqlite>) {
        query.push(" WHERE true");
        if let Some(status) = self.status {
            query.push(" AND l.status = ").push_bind(status.as_str());
        }
        if self.by_account {
            query.push(" AND l.account_id = ").push_bind(self.accounts.first().copied());
        }
        if let Some(payer) = self.payer {
            query.push(" AND l.id IN (SELECT id FROM subscriptions WHERE payer_id = ");
            query.push_bind(payer).push(")");
        }
        self.search.push(query, "l.words");
    }

    async fn count(&self, read: &mut Read) -> Result<Count> {
        let mut query = QueryBuilder::new("SELECT count(*) FROM listing l");
        // With no condition at all, SQLite counts pages and not rows.
        if self.is_filtered() {
            self.push_filter(&mut query);
        }
        Ok(query.build_query_scalar::<i64>().fetch_one(&mut **read).await?.into())
    }

    async fn matches(&self, read: &mut Read) -> Result<Matches> {
        let among = match self.search.indexed(read).await? {
            Some(found) if self.search.is_all_indexed() && !self.is_filtered() => return Ok(found),
            found => found.filter(Matches::is_whole),
        };
        let select = |query: &mut QueryBuilder<Sqlite>| {
            match &among {
                Some(among) => push_among(query.push("SELECT l.id"), among),
                None => _ = query.push("SELECT l.id FROM listing l"),
            }
            self.push_filter(query);
        };
        Matches::find(read, select).await
    }

    /// Those with no next charge come last in either direction.
    fn undated(&self) -> i64 {
        if self.descending { -i64::MAX } else { i64::MAX }
    }

    /// The direction, and the comparison that a later row passes.
    fn direction(&self) -> (&'static str, &'static str) {
        if self.descending { ("DESC", "<") } else { ("ASC", ">") }
    }

    /// Sorts the rows in `among`, or else goes along the sort's index. Unless it is `paged`, it
    /// selects ids only.
    fn in_order(
        &self,
        among: Option<&Matches>,
        after: Option<&Place>,
        paged: bool,
    ) -> QueryBuilder<Sqlite> {
        let next_charge = format!(
            "coalesce((SELECT next_charge_at FROM subscriptions WHERE id = l.id), {})",
            self.undated()
        );
        let (text, number, index) = match self.sort {
            SubscriptionSort::Name => (Some("l.words"), None, "INDEXED BY listing_by_name"),
            SubscriptionSort::Amount => {
                (Some("l.currency"), Some("l.amount_minor"), "INDEXED BY listing_by_amount")
            }
            SubscriptionSort::NextCharge => (None, Some(&*next_charge), ""),
            SubscriptionSort::Created => (None, None, "NOT INDEXED"),
        };
        let mut query = QueryBuilder::new("SELECT ");
        if paged {
            query.push(format_args!("{}, {}, ", text.unwrap_or("''"), number.unwrap_or("0")));
        }
        match among {
            Some(among) => push_among(query.push("l.id"), among),
            None => _ = query.push("l.id FROM listing l ").push(index),
        }
        self.push_filter(&mut query);
        let keys: Vec<&str> = [text, number, Some("l.id")].into_iter().flatten().collect();
        let (direction, later) = self.direction();
        if let Some(after) = after {
            query.push(format_args!(" AND ({}) {later} (", keys.join(", ")));
            if text.is_some() {
                query.push_bind(&after.0).push(", ");
            }
            if number.is_some() {
                query.push_bind(after.1).push(", ");
            }
            query.push_bind(after.2).push(")");
        }
        query.push(format_args!(" ORDER BY {} {direction}", keys.join(&format!(" {direction}, "))));
        if paged {
            query.push(format_args!(" LIMIT {PAGE_LIMIT}"));
        }
        query
    }

    async fn by_next_charge(&self, read: &mut Read, after: Option<&Place>) -> Result<Vec<Place>> {
        let start = -self.undated();
        let (at, id) = after.map_or((start, start), |(_, at, id)| (*at, *id));
        let mut places = Vec::new();
        // Only an active subscription has a next charge.
        if at != self.undated() && self.status.is_none_or(|it| it == SubscriptionStatus::Active) {
            places = fetch(read, self.merged(Some(at), id)).await?;
        }
        if places.len() < PAGE_LIMIT as usize {
            let id = if at == self.undated() { id } else { start };
            places.extend(fetch(read, self.merged(None, id)).await?);
        }
        Ok(places)
    }

    /// The rows with a next charge from `at` on, or with none. An index of next charges would slow
    /// every charge, so this merges each account's waking times with the few that differ from theirs.
    fn merged(&self, at: Option<i64>, id: i64) -> QueryBuilder<Sqlite> {
        let (direction, later) = self.direction();
        let mut query = QueryBuilder::new(format!("SELECT '', coalesce(at, {}), ", self.undated()));
        query.push("l.id FROM (");
        let mut branch = |column: &str, rows: &str| {
            let apart = column != "wake_at";
            query.push(format_args!(
                "SELECT {column} AS at, id, {apart} AS apart FROM subscriptions {rows} AND "
            ));
            match at {
                Some(at) => {
                    query.push(format_args!("({column}, id) {later} (")).push_bind(at).push(", ")
                }
                None => query.push(format_args!("{column} IS NULL AND id {later} (")),
            };
            query.push_bind(id).push(if apart { ")" } else { ") UNION ALL " });
        };
        for account in &self.accounts {
            branch("wake_at", &format!("WHERE account_id = {account}"));
        }
        branch(
            "next_charge_at",
            "INDEXED BY subscriptions_waking_apart WHERE next_charge_at IS NOT wake_at",
        );
        // The inner limit keeps the filter outside, where it cannot send one branch far ahead.
        query.push(format_args!(" ORDER BY 1 {direction}, 2 {direction} LIMIT -1) merged"));
        self.push_filter(query.push(" CROSS JOIN listing l ON l.id = merged.id"));
        // Last, because it reads the subscription's wide row.
        query.push(
            " AND (apart OR (SELECT next_charge_at IS wake_at FROM subscriptions WHERE id = l.id))",
        );
        query.push(format_args!(" LIMIT {PAGE_LIMIT}"));
        query
    }
}

fn push_among(query: &mut QueryBuilder<Sqlite>, among: &Matches) {
    query.push(" FROM json_each(").push_bind(&among.ids);
    query.push(") among CROSS JOIN listing l ON l.id = among.value");
}

async fn fetch(read: &mut Read, mut query: QueryBuilder<Sqlite>) -> Result<Vec<Place>> {
    Ok(query.build_query_as().fetch_all(&mut **read).await?)
}
